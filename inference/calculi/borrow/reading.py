"""The sugar of the borrow calculus, removed on the way in."""

from typing import Any

from relations.borrow import syntax as s
from relations.borrow.lifetimes import Named
from relations.core import OMITTED, Term

from ...syntax.parsing import Malformed, mentioned
from .quantifiers import quantified


def _assignment(target: Term, value: Term) -> Term:
    form, place = (s.Store, target[1]) if target[0] is s.Deref else (s.Assign, target)
    if place[0] is s.Var:
        return form(place[1], value)
    if place[0].is_hole:
        return form(place, value)
    raise Malformed("only `x` or `*x` can be assigned to")


def _vector(*items: Term) -> Term:
    elements = s.Last(items[-1])
    for item in reversed(items[:-1]):
        elements = s.More(item, elements)
    return s.Vector(elements)


def _reference(lifetime: Any, mutability: Term, referent: Term) -> Term:
    if isinstance(lifetime, str):
        lifetime = OMITTED if lifetime == "'_" else Named(lifetime)
    return s.Ref(lifetime, mutability, referent)


def _forall(*parts: Any) -> Term:
    *names, function = parts
    if function[0] is not s.Arrow:
        raise Malformed("`forall` must be followed by a function type")
    return s.Forall(list(dict.fromkeys(names)), function)


ACTIONS: dict[str, Any] = {
    "program": quantified,
    "variable": mentioned,
    "number": lambda n: s.Numeral(n) if n else s.ZERO,
    "sequence": lambda first, second: s.Let("_", first, second, OMITTED),
    "binding": lambda x, bound, body: s.Let(x, bound, body, OMITTED),
    "function": lambda x, type, body: s.Lam(x, type, body, OMITTED, s.UNSIGNED),
    "assignment_to": _assignment,
    "vector": _vector,
    "arrow_type": s.Arrow,
    "quantified": _forall,
    "shared": lambda referent: s.Ref(OMITTED, s.SHR, referent),
    "mutable": lambda referent: s.Ref(OMITTED, s.MUT, referent),
    "shared_for": lambda lifetime, referent: _reference(lifetime, s.SHR, referent),
    "mutable_for": lambda lifetime, referent: _reference(lifetime, s.MUT, referent),
    "reference": _reference,
}
