"""The sugar of the mode calculus, removed on the way in."""

from typing import Any

from relations.core import OMITTED, Term, hole
from relations.modes import syntax as s

from ...syntax.parsing import Malformed, mentioned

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


ACTIONS: dict[str, Any] = {
    "variable": lambda name: s.Occurrence(mentioned(name), OMITTED),
    "aliased_variable": lambda name: s.Occurrence(mentioned(name), s.ALIASED),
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
