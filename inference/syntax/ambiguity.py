"""Finds notation that does not read back, by printing each form inside each other one."""

from collections.abc import Sequence
from typing import Any

from relations.core import OMITTED, ListOf, Names, RuleError, Sort, System, Term, hole
from relations.core.notation import ATOM
from relations.core.sorts import Atoms, Constructor

from .errors import ParseError
from .parsing import Grammar
from .printing import slots


def require_unambiguous(grammar: Grammar, system: System, forms: Sequence[Constructor]) -> None:
    for start, sort in (("program", system.program_sort), ("type", system.type_sort)):
        own = [form for form in forms if form.sort is sort]
        for form in own:
            _read_back(grammar, start, _sample(form), form, form)
        for outer in own:
            for position in (slot.position for slot in slots(outer.notation)):
                for inner in forms:
                    if inner.sort is outer.sorts[position - 1] and _has_an_open_end(inner):
                        nested = _sample(outer, {position: _sample(inner)})
                        _read_back(grammar, start, nested, outer, inner)


def _has_an_open_end(form: Constructor) -> bool:
    ends = form.notation[0], form.notation[-1]
    return len(form.notation) > 1 and not all(isinstance(end, str) for end in ends)


def _sample(form: Constructor, given: dict[int, Term] | None = None) -> Term:
    """The form, with a simple thing in each field that is written."""
    fields = {
        slot.position: _simple(form.sorts[slot.position - 1], form.fields[slot.position - 1])
        for slot in slots(form.notation)
    } | (given or {})
    return form(*(fields.get(at + 1, OMITTED) for at in range(len(form.fields))))


def _simple(sort: Sort, field: str) -> Any:
    if isinstance(sort, ListOf):
        return [_simple(sort.element, f"{field}{n}") for n in (1, 2)]
    if isinstance(sort, Names):
        return sort.stock[0]
    if isinstance(sort, Atoms):
        return "text_" if sort.python_type is str else 7
    return hole(field)


def _read_back(
    grammar: Grammar, start: str, term: Term, outer: Constructor, inner: Constructor
) -> None:
    try:
        read = grammar.parse(str(term), start)
    except ParseError as error:
        problem = f"{_structure(term)} prints as `{term}`, which cannot be read: {error.message}"
    else:
        # A form with no notation of its own is not seen around a hole.
        if read == term or (len(outer.notation) == 1 and outer is inner):
            return
        problem = f"`{term}` is both {_structure(term)} and {_structure(read)}"
    unranked = [form for form in (outer, inner) if form.level >= ATOM and _has_an_open_end(form)]
    if unranked:
        advice = f"give {unranked[0].name} a level, and an assoc if it is an operator"
    else:
        advice = "give the forms different levels, or a field a level of its own, as in {e:11}"
    place = (unranked or [outer])[0].place
    raise RuleError(f"the notation is ambiguous: {problem}; {advice}", place)


def _structure(term: Any) -> str:
    """A sample in terms of its constructors. It is two levels deep."""
    if not isinstance(term, Term) or term[0].is_hole or not term[1:]:
        return str(term)
    return f"{term[0].name}({', '.join(map(_structure, term[1:]))})"
