"""How a constructor or a judgement is written, as data for printers and parsers.

A notation is text with fields: ``"λ{x}«: {A}». {e}"``.

- ``{e:11}`` takes only forms of level 11 or tighter without brackets.
- ``{es:*, }`` is a list with a separator, and ``{es:11*, }`` is both.
- ``«…»`` is optional. It is left out when its fields are.
- ``{{`` and ``}}`` are literal braces.
"""

import re
from collections.abc import Iterator, Sequence
from string import Formatter
from typing import NamedTuple

from .errors import RuleError

ATOM = 100
"""The level of a form that never needs brackets."""


class Slot(NamedTuple):
    position: int  # in the term, whose position 0 is its constructor
    level: int | None = None
    separator: str | None = None


class Optional(NamedTuple):
    pieces: tuple["str | Slot", ...]


Piece = str | Slot | Optional


def read_notation(
    text: str, fields: Sequence[str], level: int = ATOM, assoc: str | None = None
) -> tuple[Piece, ...]:
    """Split a notation into pieces. Fields at its edges get their level from `assoc`."""
    pieces: list[Piece] = []
    for number, part in enumerate(re.split("[«»]", text)):
        inner = tuple(_pieces(part, fields))
        pieces += [Optional(inner)] if number % 2 else inner
    if len(pieces) > 1:
        is_prefix = assoc is None and not isinstance(pieces[0], Slot)
        for edge, loose in ((0, assoc == "left"), (-1, assoc == "right" or is_prefix)):
            slot = pieces[edge]
            if isinstance(slot, Slot) and slot.level is None and level < ATOM:
                pieces[edge] = slot._replace(level=level if loose else level + 1)
    return tuple(pieces)


def _pieces(text: str, fields: Sequence[str]) -> Iterator[str | Slot]:
    for literal, field, spec, _ in Formatter().parse(text):
        if literal:
            yield literal
        if field is None:
            continue
        if field not in fields:
            raise RuleError(f"the notation mentions {{{field}}}, which is not a field")
        level, star, separator = (spec or "").partition("*")
        yield Slot(
            fields.index(field) + 1, int(level) if level else None, separator if star else None
        )


def call_notation(name: str, fields: Sequence[str]) -> str:
    """The notation of something that declares none: ``name(a, b)``."""
    return f"{name}({', '.join(f'{{{field}}}' for field in fields)})" if fields else name
