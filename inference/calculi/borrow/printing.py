"""The sugar of the borrow calculus, put back on the way out."""

from typing import Any

from relations.borrow import syntax as s
from relations.borrow.lifetimes import CALL, Bound, Named, Rigid
from relations.borrow.memory import WHOLE
from relations.core import Term
from relations.core.notation import ATOM

from ...syntax.printing import Layout, Part, is_a, prints


@prints(s.Let)
def _print_sequence(term: Term) -> Layout | None:
    return Layout(0, [Part(term[2], 1), "; ", Part(term[3])]) if term[1] == "_" else None


@prints(s.Lam)
def _print_function(term: Term) -> Term | None:
    _, x, parameter, body, kind, own = term
    if is_a(own, s.Signed):
        return s.Ascribe(s.Lam(x, parameter, body, kind, s.UNSIGNED), _unquantified(own[1]))
    if is_a(parameter, s.Forall):
        return s.Lam(x, _unquantified(parameter), body, kind, own)
    return None


@prints(s.Ascribe)
def _print_ascription(term: Term) -> Term | None:
    # Without its `forall`, an ascription on a plain λ would be read back as the λ's signature.
    _, inner, type_ = term
    if not is_a(type_, s.Forall) or (is_a(inner, s.Lam) and not is_a(inner[-1], s.Signed)):
        return None
    return s.Ascribe(inner, _unquantified(type_))


def _unquantified(type_: Term) -> Term:
    return type_[2] if is_a(type_, s.Forall) else type_


@prints(WHOLE[0])
def _print_whole(target: Term) -> Layout:
    return Layout(ATOM, [])


@prints(s.Ref)
def _print_reference(type_: Term) -> Layout:
    _, lifetime, mutability, referent = type_
    is_known = is_a(mutability, s.MUT[0]) or is_a(mutability, s.SHR[0])
    pieces: list[str | Part] = ["&"]
    if not _goes_unsaid(lifetime):
        pieces += [Part(lifetime), " "]
    elif not is_known:
        pieces += ["'_ "]
    if not is_a(mutability, s.SHR[0]):
        pieces += [Part(mutability), " "]
    return Layout(1, [*pieces, Part(referent, 1)])


def _goes_unsaid(lifetime: Any) -> bool:
    if not isinstance(lifetime, Term):
        return False
    if lifetime[0] in (Named, Bound, Rigid):
        return lifetime[1] == CALL
    return not (lifetime[0].is_hole and any(lifetime[1:]))
