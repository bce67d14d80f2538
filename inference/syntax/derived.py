"""A grammar made from the notations of a calculus's constructors."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from lark.exceptions import GrammarError

from relations.core import ANY, OMITTED, TABLE, ListOf, Names, RuleError, Sort, System
from relations.core.notation import ATOM, Optional, Piece, Slot
from relations.core.ruleset import DECLARED
from relations.core.sorts import Atoms, Constructor

from .ambiguity import require_unambiguous
from .parsing import Grammar, mentioned
from .printing import slots
from .spelling import ASCII

_TOKEN = re.compile(r"[λΛμₐ]|(?:(?![λΛμₐ])\w)+|[()\[\]{},.⟨⟩]|[^\w\s()\[\]{},.⟨⟩]+")
_RESERVED = {"?": "a hole", "//": "a comment"}


def derive_grammar(system: System) -> Grammar:
    """Raises `RuleError`, at a constructor, if some program would not be read as it prints."""
    deriver = _Deriver(system)
    grammar = deriver.grammar()
    try:
        require_unambiguous(grammar, system, deriver.forms)
    except GrammarError as error:
        raise deriver.collision(str(error)) from None
    return grammar


def _writable_forms(system: System) -> list[Constructor]:
    """Those of the rules, even of rules that a variant removes, and all that are not programs."""
    forms = [*replace(system, rules=DECLARED).constructors, *system.constructors]
    sorts = list(dict.fromkeys([system.program_sort, system.type_sort]))
    for sort in sorts:  # grows as fields mention more
        named = {form.name for form in forms if form.sort is sort}
        others = {form.name: form for form in sort.constructors if form.name not in named}
        forms += () if sort.program else others.values()
        inner = (s.innermost for form in forms if form.sort is sort for s in _written_sorts(form))
        sorts += [found for found in dict.fromkeys(inner) if found not in sorts]
    return [form for form in dict.fromkeys(forms) if all(map(_is_writable, _written_sorts(form)))]


def _written_sorts(form: Constructor) -> list[Sort]:
    return [form.sorts[slot.position - 1] for slot in slots(form.notation)]


def _is_writable(sort: Sort) -> bool:
    return sort.innermost not in (ANY, TABLE) and not sort.innermost.opaque


class _Deriver:
    def __init__(self, system: System) -> None:
        self.system = system
        self.forms = _writable_forms(system)
        self.sorts = list(dict.fromkeys([system.program_sort, system.type_sort]))
        self.lines: list[str] = []
        self.literals: set[str] = set()
        self.owners: dict[str, Constructor] = {}  # by the name of their rule in the grammar
        self.actions: dict[str, Callable[..., Any]] = {"items": lambda *items: list(items)}

    def grammar(self) -> Grammar:
        self.lines.append(f"program: {self._symbol(self.system.program_sort, 0)}")
        self.lines.append(f"type: {self._symbol(self.system.type_sort, 0)}")
        for sort in self.sorts:  # grows as fields mention more
            self._define(sort)
        self._define_numbers()
        taken = "λΛ" + "".join(letter for letter in "μₐ" if letter in self.literals)
        self.lines.append(f"%override NAME_LETTER: /(?![{taken}])\\w/")
        return Grammar("\n".join(self.lines), (), self.actions)

    def collision(self, report: str) -> RuleError:
        names = re.findall(r"<(form\d+) :", report)
        forms = list(dict.fromkeys(self.owners[name] for name in names))[:2] or self.forms[:1]
        rivals = " from ".join(form.name for form in forms)
        rivals += " from what else can stand in its place" * (len(forms) == 1)
        return RuleError(
            f"the notation is ambiguous: one token of lookahead cannot tell {rivals}; "
            "give one of them a keyword or a symbol of its own",
            forms[-1].place,
        )

    def _levels(self, sort: Sort) -> list[int]:
        return sorted({ATOM, *(_level(form) for form, _ in self._forms_of(sort))})

    def _forms_of(self, sort: Sort) -> list[tuple[Constructor, tuple[Constructor, ...]]]:
        """The forms that spell a sort, each with the invisible forms that carry it there."""
        found = [(form, tuple[Constructor, ...]()) for form in self.forms if form.sort is sort]
        for form, around in found:
            if (inner := _included(form)) and form not in around:
                found += [(f, (form, *around)) for f in self.forms if f.sort is inner]
        return [(form, around) for form, around in found if not _included(form)]

    def _symbol(self, sort: Sort, level: int) -> str:
        if isinstance(sort, Names):
            return "TYPE_VARIABLE" if sort.stock[0].startswith("'") else "NAME"
        if isinstance(sort, Atoms):
            return {str: "NAME", int: "integer"}.get(sort.python_type, "number")
        if sort not in self.sorts:
            self.sorts.append(sort)
        nearest = min(found for found in self._levels(sort) if found >= min(level, ATOM))
        return f"s{self.sorts.index(sort)}_{self._levels(sort).index(nearest)}"

    def _define(self, sort: Sort) -> None:
        for level in self._levels(sort):
            forms = self._forms_of(sort)
            options = [self._rule(form, around) for form, around in forms if _level(form) == level]
            if level < ATOM:
                options.append(self._symbol(sort, level + 1))
            else:
                options += ["HOLE", f'"(" {self._symbol(sort, -ATOM)} ")"']
            self.lines.append(f"?{self._symbol(sort, level)}: {' | '.join(options)}")

    def _define_numbers(self) -> None:
        """A digit that is also a keyword is still a number. A sign is one if no form wants it."""
        digits = ["INT", *(f'"{word}"' for word in sorted(self.literals) if word.isdecimal())]
        sign = '"-"? ' * ("-" not in self.literals)
        self.lines += [
            f"!integer: {sign}({' | '.join(digits)})",
            f"!number: {sign}DECIMAL | integer",
            r"DECIMAL.2: /[0-9]+\.[0-9]+/",
        ]
        self.actions["integer"] = lambda *parts: int("".join(map(str, parts)))
        self.actions["number"] = lambda *parts: (
            parts[0] if type(parts[0]) is int else float("".join(parts))
        )

    def _rule(self, form: Constructor, around: Sequence[Constructor]) -> str:
        first = form.notation[0]
        is_operator = isinstance(first, Slot) and form.sorts[first.position - 1] is form.sort
        if is_operator and form.level >= ATOM:
            advice = f"give {form.name} a level, and an assoc if it can be chained"
            raise RuleError(
                f"the notation is ambiguous: it starts with a {form.sort}; {advice}", form.place
            )
        name = f"form{len(self.owners)}"
        self.owners[name] = form

        def build(*values: Any) -> Any:
            if form is form.sort.variable:
                mentioned(*values)
            for each in (form, *around):
                positions = (slot.position for slot in slots(each.notation))
                written = dict(zip(positions, values, strict=True))
                values = (each(*(written.get(i + 1, OMITTED) for i in range(len(each.fields)))),)
            return values[0]

        self.actions[name] = build
        self.lines.append(f"{name}: {' '.join(self._pieces(form, form.notation))}")
        return name

    def _pieces(self, form: Constructor, notation: Sequence[Piece]) -> Iterator[str]:
        for piece in notation:
            if isinstance(piece, str):
                yield from self._literal(form, piece)
            elif isinstance(piece, Optional):
                yield f"[{' '.join(self._pieces(form, piece.pieces))}]"
            elif isinstance(sort := form.sorts[piece.position - 1], ListOf):
                yield self._list(form, sort, piece)
            elif isinstance(sort, Atoms) and sort.order and len(form.notation) > 1:
                yield f"({self._symbol(sort, 0)} | HOLE)"
            else:
                yield self._symbol(sort, piece.level or 0)

    def _list(self, form: Constructor, sort: ListOf, slot: Slot) -> str:
        if isinstance(sort.element, ListOf):
            item = self._list(form, sort.element, Slot(slot.position))
        else:
            item = self._symbol(sort.element, 0 if slot.separator is None else slot.level or 0)
        between = " ".join(self._literal(form, "," if slot.separator is None else slot.separator))
        items = f"({item} ({between} {item})*)?"
        items = f'"[" {items} "]"' if slot.separator is None else items
        # Forms that start alike must share the rule, or the parser would have to choose too soon.
        line = f": {items} -> items"
        known = next((old for old in self.lines if old.endswith(line)), None)
        if known is None:
            self.lines.append(known := f"list{len(self.lines)}{line}")
        return known.removesuffix(line)

    def _literal(self, form: Constructor, text: str) -> Iterator[str]:
        for token in _TOKEN.findall(text):
            if token in _RESERVED:
                message = f"the notation of {form.name} has `{token}`, which is {_RESERVED[token]}"
                raise RuleError(message, form.place)
            spellings = dict.fromkeys([token.translate(ASCII).strip(), token])
            self.literals.update(spellings)
            yield "(" + " | ".join(json.dumps(s, ensure_ascii=False) for s in spellings) + ")"


def _included(form: Constructor) -> Sort | None:
    """The sort that a form takes in with no notation of its own, as values among terms."""
    if len(form.notation) != 1 or not isinstance(form.notation[0], Slot):
        return None
    (sort,) = _written_sorts(form)
    return None if isinstance(sort, Atoms | ListOf) else sort


def _level(form: Constructor) -> int:
    """A loosest form that starts with a keyword is read as an atom: it extends to the right."""
    is_open_prefix = form.level == 0 and isinstance(form.notation[0], str)
    return ATOM if is_open_prefix else min(form.level, ATOM)
