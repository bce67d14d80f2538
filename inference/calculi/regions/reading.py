"""What the grammar of λrgnURAL builds."""

from functools import partial
from typing import Any

from relations.core import OMITTED, Term, hole
from relations.core.terms import make
from relations.regions import syntax as s
from relations.toolkit.nameless import Name

from ...syntax.parsing import Malformed, mentioned
from .names import Named, nameless

_QUALIFIERS = {str(q[0].name): q for q in (s.U, s.R, s.A, s.L)}
_KINDS = {"pre": s.PRE, "type": s.TYPE, "rgn": s.RGN}


def _kinded_binder(name: str, kind: str) -> tuple[str, Term]:
    if kind not in _KINDS:
        raise Malformed(f"`{kind}` is not a kind; the kinds are {', '.join(_KINDS)}")
    return name, _KINDS[kind]


def _type(found: Term) -> Term:
    if found[0].sort is s.pretype:
        shown = f"{s.Qualified(s.U, nameless(found))}"[:60]
        raise Malformed(f"this pretype needs a qualifier to be a type, as in `{shown}`")
    return found


def _qualified(qualifier: Term, pretype: Term) -> Term:
    if pretype[0].sort is s.type_:
        raise Malformed("a type has one qualifier, and this has two")
    return s.Qualified(qualifier, pretype)


def _of_types(form: Any) -> Any:
    return lambda first, second: form(_type(first), _type(second))


def _quantified(form: Any, binder: tuple[str, Term], body: Term) -> Term:
    return make(Named, form, *binder, _type(body))


def _with_own(form: Any) -> Any:
    return lambda *fields: form(*fields, OMITTED)


ACTIONS: dict[str, Any] = {
    "program": nameless,
    "type": nameless,
    "name": str,
    "variable": lambda name: s.Variable(mentioned(name)),
    "type_name": lambda name: Name(mentioned(name)),
    "known_qualifier": lambda text: _QUALIFIERS.get(text) or Name(text),
    "qualifier_hole": lambda text: hole(text[1:]),
    "kinded_binder": _kinded_binder,
    "qualifier_binder": lambda name: (name, s.QUAL),
    "poly": lambda qualifier, binder, body: s.Poly(qualifier, *binder, body),
    **{form.name.lower(): _with_own(form) for form in (s.Abort, s.Inl, s.Inr, s.Pack, s.Fold)},
    "sorted_type": _type,
    "qualified": _qualified,
    **{form.name.lower(): _of_types(form) for form in (s.Lolli, s.Tensor, s.With, s.Sum)},
    "cap": s.Cap,
    "hnd": s.Hnd,
    "ref": lambda region, contents: s.Ref(region, _type(contents)),
    "forall": partial(_quantified, s.Forall),
    "exists": partial(_quantified, s.Exists),
    "mu": lambda name, body: _quantified(s.Mu, (name, s.PRE), body),
}
