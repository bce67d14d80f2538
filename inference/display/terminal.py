"""Blocks as lines of text."""

import re
import shutil
from collections.abc import Iterable, Iterator, Sequence

from rich.cells import cell_len, chop_cells

from ..syntax.spelling import ASCII, to_ascii
from . import blocks as b
from .formulas import GREEK
from .lemmas import GAP, cut

MIN_WIDTH = 20

_ASCII = (
    {ord(greek): name[0] for name, greek in GREEK.items()}
    | str.maketrans("₀₁₂₃₄₅₆₇₈₉′─✓✗", "0123456789'-+x")
    | ASCII
)
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")

Box = list[str]


def render(blocks: Iterable[b.Block], unicode: bool, width: int | None) -> str:
    page = _Page(unicode, max(MIN_WIDTH, width or shutil.get_terminal_size((100, 24)).columns))
    return "\n".join(line.replace(b.TIE, " ").rstrip() for line in page.blocks(blocks))


class _Page:
    def __init__(self, unicode: bool, width: int) -> None:
        self.unicode = unicode
        self.width = width

    def blocks(self, blocks: Iterable[b.Block]) -> Box:
        lines: Box = []
        previous = None
        for block in blocks:
            if drawn := self._block(block):
                runs_on = isinstance(previous, b.Line) and isinstance(block, b.Line | b.Verbatim)
                lines += [""] * bool(lines and not runs_on) + drawn
                previous = block
        return lines

    def _block(self, block: b.Block) -> Box:
        match block:
            case b.Line(phrase):
                return _wrapped(self._text(phrase), self.width)
            case b.Heading(title, phrase):
                heading = _wrapped(f"{title}   {self._text(phrase)}".strip(), self.width)
                return [*heading, "=" * _width(heading)]
            case b.Verbatim(text, ascii):
                return _CONTROL.sub(" ", text if self.unicode else ascii).splitlines()
            case b.Proof(root):
                return self._proof(root)
            case b.Gallery(rules):
                return _flowed(
                    [self._tree(rule) for rule in rules], self.width, 2 * GAP, spaced=True
                )
            case b.Table(header, rows):
                return self._table(header, [[self._text(c.phrase) for c in row] for row in rows])
            case b.Steps(steps):
                return self._table(
                    (),
                    [[*map(self._spell, (s.number, s.rules)), self._text(s.state)] for s in steps],
                )
            case b.Fold(_, inside, essential=True):
                return self.blocks(inside)
            case b.Beside(left, right):
                return self.blocks([*left, *right])
        return []

    def _spell(self, text: str) -> str:
        return text if self.unicode else to_ascii(text.translate(_ASCII))

    def _text(self, phrase: b.Phrase) -> str:
        return _CONTROL.sub(" ", "".join(map(self._run, phrase)))

    def _run(self, run: b.Run) -> str:
        if run.kind == "name":
            return run.text
        return self._spell(f"`{run.text}`" if run.kind == "quotation" else run.text)

    def _proof(self, root: b.Inference) -> Box:
        lines: Box = []
        for name, part in cut(root, self.width, 40, lambda phrase: cell_len(self._text(phrase))):
            lines += ["", f"{self._text(name)}:"] * bool(name) + self._tree(part)
        return lines

    def _tree(self, root: b.Inference) -> Box:
        boxes: dict[b.Inference, Box] = {}
        for node in reversed(root.nodes()):
            label = f" {self._spell(node.label)}"[: self.width // 2] if node.label else ""
            room = self.width - cell_len(label)
            below = _wrapped(self._text(node.conclusion), room)
            if node.label is None:
                boxes[node] = below
                continue
            above = [
                boxes[premise] if premise.label else _wrapped(self._text(premise.conclusion), room)
                for premise in node.premises
            ]
            reach = self.width if node.premises and node.premises[-1].label else room
            row = _flowed(above, reach, GAP)
            # The line spans the premises' conclusions, not all that stands above them.
            is_one_row = sum(_width(box) + GAP for box in above) - GAP <= reach
            spanned = [line for line in (row[-1:] if is_one_row else row) if line.strip()]
            start = min((len(line) - len(line.lstrip()) for line in spanned), default=0)
            span = min(_width([line.rstrip() for line in spanned]) - start, room)
            length = max(span, _width(below))
            start -= (length - span) // 2
            shift = min(max(-start, 0), max(self.width - _width(row), 0))
            start = min(max(start, 0), room - length)
            boxes[node] = [
                *(" " * shift + line for line in row),
                " " * start + self._spell("─") * length + label,
                *(" " * (start + (length - _width(below)) // 2) + line for line in below),
            ]
        return boxes[root]

    def _table(self, header: Sequence[str], rows: list[list[str]]) -> Box:
        rows = [list(map(self._spell, header)), *rows] if header else rows
        columns = [column for column in zip(*rows, strict=True) if any(column)]
        widths = [_width(column) for column in columns]
        room = self.width - 2 * (len(widths) - 1)
        cap = next((n for n in range(room, 1, -1) if sum(min(w, n) for w in widths) <= room), 2)
        widths = [min(width, cap) for width in widths]
        lines: Box = []
        for number, row in enumerate(zip(*columns, strict=True)):
            cells = [_wrapped(cell, width) for cell, width in zip(row, widths, strict=True)]
            for depth in range(max(map(len, cells))):
                parts = (cell[depth] if depth < len(cell) else "" for cell in cells)
                lines.append("  ".join(map(_padded, parts, widths)))
            if header and not number:
                lines.append("  ".join(self._spell("─") * width for width in widths))
        return lines


def _width(box: Iterable[str]) -> int:
    return max(map(cell_len, box), default=0)


def _padded(line: str, width: int) -> str:
    return line + " " * (width - cell_len(line))


def _wrapped(text: str, width: int) -> Box:
    if cell_len(text) <= width:
        return [text]
    lines, used = [""], 0
    for word in re.findall(r"[^ ]+ *", text):
        for piece in chop_cells(word, width) if cell_len(word.rstrip()) > width else [word]:
            if used and used + cell_len(piece.rstrip()) > width:
                lines, used = [*lines, ""], 0
            lines[-1] += piece
            used += cell_len(piece)
    return [line.rstrip() for line in lines]


def _flowed(boxes: Sequence[Box], width: int, gap: int, spaced: bool = False) -> Box:
    """Boxes side by side on their last lines, in as many rows as it takes."""
    lines: Box = []
    for row in _rows(boxes, width, gap):
        height, widths = max(map(len, row)), list(map(_width, row))
        lines += [""] * bool(lines and (spaced or height > 1))
        for parts in zip(*([""] * (height - len(box)) + box for box in row), strict=True):
            lines.append((" " * gap).join(map(_padded, parts, widths)).rstrip())
    return lines


def _rows(boxes: Sequence[Box], width: int, gap: int) -> Iterator[list[Box]]:
    row: list[Box] = []
    for box in boxes:
        if row and sum(_width(earlier) + gap for earlier in row) + _width(box) > width:
            yield row
            row = []
        row.append(box)
    if row:
        yield row
