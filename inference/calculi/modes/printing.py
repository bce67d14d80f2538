"""The sugar of the mode calculus, put back on the way out."""

from typing import Any

from relations.core import Term
from relations.core.notation import ATOM
from relations.modes import syntax as s

from ...syntax.printing import Layout, Part, declared, is_a, prints


@prints(s.Occurrence)
def _print_occurrence(term: Term) -> Layout:
    return Layout(ATOM, [Part(term[1]), "ₐ" * is_a(term[2], s.ALIASED[0])])


@prints(s.Lam, s.Ref)
def _print_allocation(term: Term) -> Layout | None:
    if not is_a(term[-1], s.At):
        return None
    return Layout(ATOM, ["(", *declared(term).pieces, " : ", Part(term[-1]), ")"])


@prints(s.LetPair)
def _print_let(term: Term) -> Layout | None:
    _, x, y, bound, body = term
    if y != "_" or not is_a(bound, s.Pair) or not is_a(bound[2], s.Unit[0]):
        return None
    return Layout(0, ["let ", Part(x), " = ", Part(bound[1]), " in ", Part(body)])


@prints(s.At)
def _print_moded(term: Term) -> Any:
    return term[1] if term[2] == s.DEFAULT_MODE else None


@prints(s.Mode)
def _print_mode(term: Term) -> Layout | None:
    if all(isinstance(axis, Term) and axis[0].is_hole and not any(axis[1:]) for axis in term[1:]):
        return Layout(ATOM, ["?"])
    if type(term) is not Term or term == s.DEFAULT_MODE:
        return None
    unusual = [axis[0].name for axis in term[1:] if axis not in s.DEFAULT_MODE[1:]]
    return Layout(ATOM, [" ".join(unusual)])
