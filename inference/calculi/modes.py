"""The mode calculus: its sugar, on the way in and on the way out."""

from pathlib import Path
from typing import Any

from relations.core import OMITTED, Term, hole
from relations.core.notation import ATOM
from relations.modes import syntax as s
from relations.modes import system

from ..calculus import Calculus
from ..syntax.parsing import Grammar, Malformed
from ..syntax.printing import Layout, Part, declared, is_a, prints

_WORDS = {
    "global": s.GLOBAL, "local": s.LOCAL, "many": s.MANY, "once": s.ONCE,
    "unique": s.UNIQUE, "shared": s.SHARED, "aliased": s.SHARED,
}  # fmt: skip


def _axis(word: str) -> Term:
    if word not in _WORDS:
        raise Malformed(f"`{word}` is not a mode; the modes are {', '.join(_WORDS)}")
    return _WORDS[word]


def _mode(*axes: Term) -> Term:
    """Words go in any order. A hole stands for the axis at its position."""
    chosen: dict[Any, Term] = {}
    for position, axis in enumerate(axes):
        if axis[0].is_hole and len(axes) != 3:
            raise Malformed(
                "a mode with a hole needs all three axes: <locality, linearity, uniqueness>"
            )
        sort = s.Mode.sorts[position] if axis[0].is_hole else axis[0].sort
        if chosen.setdefault(sort, axis) is not axis:
            raise Malformed(f"this mode gives its {sort} twice")
    return s.Mode(*map(chosen.get, s.Mode.sorts, s.DEFAULT_MODE[1:]))


def _bracketed_type(moded: Term) -> Term:
    if moded[2] != s.DEFAULT_MODE:
        raise Malformed("a mode belongs to a parameter, a result or a whole type, not to a part")
    return moded[1]


def _ascription(term: Term, moded: Term) -> Term:
    """An ascription directly on a closure or a cell says how it is allocated."""
    if term[0] in (s.Lam, s.Ref) and term[-1] is OMITTED:
        return term[0](*term[1:-1], moded)
    return s.Ascribe(term, moded)


def _variable(name: str, aliasing: Term = OMITTED) -> Term:
    if name == "_":
        raise Malformed("`_` binds nothing, so it cannot be used")
    return s.Occurrence(name, aliasing)


_ACTIONS: dict[str, Any] = {
    "variable": _variable,
    "aliased_variable": lambda name: _variable(name, s.ALIASED),
    "function": lambda x, moded, body: s.Lam(x, moded, body, OMITTED),
    "new_ref": lambda contents: s.Ref(contents, OMITTED),
    "let": lambda x, bound, body: s.LetPair(x, "_", s.Pair(bound, s.Unit), body),
    "ascription": _ascription,
    "function_type": lambda parameter, result: s.At(s.Arrow(parameter, result), s.DEFAULT_MODE),
    "just": lambda moded: moded,
    "operand": lambda type, mode: s.At(type, s.DEFAULT_MODE if mode is OMITTED else mode),
    "sum_type": s.Sum,
    "product_type": s.Product,
    "bracketed_type": _bracketed_type,
    "axis": _axis,
    "words": _mode,
    "axes": _mode,
    "unknown_mode": lambda found: found if found[1] else s.Mode(hole(), hole(), hole()),
}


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


modes = Calculus(
    system, Grammar(Path(__file__).with_suffix(".lark"), system.constructors, _ACTIONS)
)
