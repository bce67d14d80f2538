"""A grammar made from the notations of a calculus's constructors."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from relations.core import OMITTED, ListOf, Names, Sort, System
from relations.core.notation import ATOM, Optional, Piece, Slot
from relations.core.sorts import Atoms, Constructor

from .parsing import Grammar
from .printing import ASCII

_TOKEN = re.compile(r"[λΛμ]|(?:(?![λΛμ])\w)+|[()\[\]{},.]|[^\w\s()\[\]{},.]+")


def derive_grammar(system: System) -> Grammar:
    return _Deriver(system).grammar()


class _Deriver:
    def __init__(self, system: System) -> None:
        self.system = system
        self.forms = system.constructors
        self.sorts = list(dict.fromkeys([system.program_sort, system.type_sort]))
        self.lines: list[str] = []
        self.actions: dict[str, Callable[..., Any]] = {"items": lambda *items: list(items)}

    def grammar(self) -> Grammar:
        self.lines += [
            f"program: {self._symbol(self.system.program_sort, 0)}",
            f"type: {self._symbol(self.system.type_sort, 0)}",
        ]
        for sort in self.sorts:  # grows as fields mention more
            self._define(sort)
        return Grammar("\n".join(self.lines), (), self.actions)

    def _levels(self, sort: Sort) -> list[int]:
        return sorted({ATOM, *(_level(form) for form in self.forms if form.sort is sort)})

    def _symbol(self, sort: Sort, level: int) -> str:
        if isinstance(sort, Names):
            return "TYPE_VARIABLE" if sort.stock[0].startswith("'") else "NAME"
        if isinstance(sort, Atoms):
            return "NAME" if sort.python_type is str else "INT"
        if sort not in self.sorts:
            self.sorts.append(sort)
        nearest = min(found for found in self._levels(sort) if found >= min(level, ATOM))
        return f"s{self.sorts.index(sort)}_{nearest}"

    def _define(self, sort: Sort) -> None:
        for level in self._levels(sort):
            options = [
                self._option(form)
                for form in self.forms
                if form.sort is sort and _level(form) == level
            ]
            if level < ATOM:
                options.append(self._symbol(sort, level + 1))
            else:
                options += ["HOLE", f'"(" {self._symbol(sort, 0)} ")"']
            self.lines.append(f"?{self._symbol(sort, level)}: {' | '.join(options)}")

    def _option(self, form: Constructor) -> str:
        name = f"form{len(self.actions)}"
        positions = [slot.position for slot in _slots(form.notation)]

        def build(*values: Any) -> Any:
            written = dict(zip(positions, values, strict=True))
            return form(*(written.get(i, OMITTED) for i in range(1, len(form.fields) + 1)))

        self.actions[name] = build
        return f"{' '.join(self._pieces(form, form.notation))} -> {name}"

    def _pieces(self, form: Constructor, notation: Sequence[Piece]) -> Iterator[str]:
        for piece in notation:
            if isinstance(piece, str):
                yield from self._literal(piece)
            elif isinstance(piece, Optional):
                yield f"[{' '.join(self._pieces(form, piece.pieces))}]"
            elif isinstance(sort := form.sorts[piece.position - 1], ListOf):
                yield self._list(self._symbol(sort.element, piece.level or 0), piece.separator)
            else:
                yield self._symbol(sort, piece.level or 0)

    def _list(self, item: str, separator: str | None) -> str:
        between = " ".join(self._literal("," if separator is None else separator))
        items = f"({item} ({between} {item})*)?"
        name = f"list{len(self.lines)}"
        self.lines.append(
            f'{name}: "[" {items} "]" -> items'
            if separator is None
            else f"{name}: {items} -> items"
        )
        return name

    def _literal(self, text: str) -> Iterator[str]:
        for token in _TOKEN.findall(text):
            spellings = dict.fromkeys([token.translate(ASCII).strip(), token])
            yield "(" + " | ".join(json.dumps(s, ensure_ascii=False) for s in spellings) + ")"


def _level(form: Constructor) -> int:
    """A loosest form that starts with a keyword is read as an atom: it extends to the right."""
    return ATOM if form.level == 0 and isinstance(form.notation[0], str) else form.level


def _slots(notation: Sequence[Piece]) -> Iterator[Slot]:
    for piece in notation:
        if isinstance(piece, Optional):
            yield from _slots(piece.pieces)
        elif isinstance(piece, Slot):
            yield piece
