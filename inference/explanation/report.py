"""An explanation, and its layout as text."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from textwrap import wrap

from relations.core.terms import Span

from ..display import Displayed
from ..syntax.errors import line_of
from ..syntax.spelling import columns, to_ascii

_WIDTH = 100
_WINDOW = 84  # how much of a long line is shown


@dataclass(frozen=True)
class Note:
    """One link in the chain of reasons. `in_type` says that its span is in the expected type."""

    message: str
    span: Span | None = None
    in_type: bool = False


@dataclass(frozen=True, repr=False)
class Explanation(Displayed):
    """Why a program is ill typed.

    `message` says what is wrong at `span`, where `premise` of `rule` could not be met. The `notes`
    trace each end of the conflict back to its source. Code in any of them stands in backticks.
    """

    message: str
    span: Span | None
    rule: str | None
    premise: str = ""
    notes: tuple[Note, ...] = ()

    def __repr__(self) -> str:
        return self.text()

    def text(self, unicode: bool = False) -> str:
        """The message, then the source with each place underlined and labelled."""
        spell: Callable[[str], str] = str if unicode else to_ascii
        needs = f"rule {self.rule} needs `{self.premise}`" if self.rule and self.premise else ""
        place = f"line {self.span.line}, column {self.span.column}: " if self.span else ""
        labels = [Note(needs, self.span), *sorted(self.notes, key=lambda note: note.in_type)]
        rows = [row for row in _rows(labels, spell) if row != ("=", "")]
        gutter = max((len(margin) for margin, _ in rows), default=0)
        lines = [f"  {margin:>{gutter}} {row}".rstrip() for margin, row in rows]
        return "\n".join([spell(place + self.message), *lines])


def _rows(labels: list[Note], spell: Callable[[str], str]) -> Iterator[tuple[str, str]]:
    """Each row with its margin. Labels in a row that lie in one window share a copy of it."""
    window = previous = None
    margin = ""
    for label in labels:
        span, message = label.span, spell(label.message)
        if span is None:
            yield "=", message
            continue
        if not (window and window.source == span.source and _shows(window, span)):
            window, previous = _window(span, [other.span for other in labels if other.span]), None
            yield "type |" if label.in_type else f"{span.line} |", spell(_text(window))
        indent = columns(spell(_lead(window) + span.source[window.start : span.start]))
        width = columns(spell(span.source[span.start : min(span.end, window.end)]))
        underline = " " * indent + "-^"[label is labels[0]] * max(1, width)
        if span != previous and len(underline) + len(message) < _WIDTH:
            yield "|", f"{underline} {message}"
            margin = " " * (len(underline) + 1 if message else indent)
        else:
            if span != previous:
                yield "|", underline
                margin = " " * indent
            margin = margin[: max(_WIDTH - len(message), 8)]
            lines = wrap(message, _WIDTH - len(margin), break_on_hyphens=False)
            yield from (("|", margin + line) for line in lines)
        previous = span


def _window(span: Span, others: list[Span]) -> Span:
    """The line on which a span starts, or the part of it near the span if it is long."""
    source = span.source
    _, start, end = line_of(span)
    if end - start > _WINDOW:
        reach = range(span.start - _WINDOW + 16, span.start + 1)
        leftmost = min(o.start for o in others if o.start in reach and o.source == source)
        start = max(start, min(leftmost - 8, end - _WINDOW))
    return Span(source, start, min(end, start + _WINDOW))


def _shows(window: Span, span: Span) -> bool:
    near = min(span.end, span.start + 8)
    return window.start <= span.start < window.end and (near <= window.end or not _trail(window))


def _text(window: Span) -> str:
    return _lead(window) + window.text.replace("\t", " ").rstrip() + _trail(window)


def _lead(window: Span) -> str:
    return "… " * (window.column > 1)


def _trail(window: Span) -> str:
    return " …" * (window.source[window.end : window.end + 1] not in ("", "\n"))
