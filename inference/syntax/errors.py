"""The error for text that cannot be read."""

from relations.core.errors import Reported
from relations.core.terms import Span

from .spelling import columns

_WINDOW = 100  # how much of a long line is shown


class ParseError(Reported, ValueError):
    """Bad input, with its place: `line`, `column`, and what was `expected` there, if anything."""

    def __init__(self, message: str, span: Span, expected: tuple[str, ...] = ()) -> None:
        super().__init__(message, span, expected)
        self.message = message
        self.span = span
        self.expected = expected
        self.line = span.line
        self.column = span.column

    def __str__(self) -> str:
        if not self.span.source.strip():
            return f"line 1, column 1: {self.message}"
        lines = [f"line {self.line}, column {self.column}: {self.message}", _excerpt(self.span)]
        if self.expected:
            *others, last = self.expected
            lines.append(f"expected {', '.join(others)}{' or ' * bool(others)}{last}")
        return "\n".join(lines)


def line_of(span: Span) -> Span:
    """The line on which a span starts."""
    end = span.source.find("\n", span.start)
    return Span(span.source, span.start - span.column + 1, len(span.source) if end < 0 else end)


def _excerpt(span: Span) -> str:
    """The line on which a span starts, with carets under the span."""
    _, start, end = line_of(span)
    left = start if span.start - start < _WINDOW * 0.8 else span.start - _WINDOW // 2
    right = min(end, left + _WINDOW)
    before = "... " * (left > start) + span.source[left : span.start]
    line = before + span.source[span.start : right] + " ..." * (right < end)
    carets = "^" * max(1, columns(span.source[span.start : min(span.end, right)]))
    line = "".join(character if character.isprintable() else " " for character in line)
    return f"  {line}\n  {' ' * columns(before)}{carets}"
