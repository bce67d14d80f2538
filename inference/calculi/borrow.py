"""The borrow calculus: its two spellings, and its way out to Rust."""

from pathlib import Path
from typing import Any

from relations.borrow import syntax as s
from relations.borrow import system
from relations.borrow.lifetimes import CALL, Bound, Named, Rigid
from relations.borrow.memory import WHOLE
from relations.core import OMITTED, Term
from relations.core.budget import Budget
from relations.core.notation import ATOM

from ..calculus import STEPS, Calculus
from ..queries.inputs import Program
from ..syntax.parsing import Grammar, Malformed
from ..syntax.printing import Layout, Part, is_a, prints
from .borrow_quantifiers import quantified


def _variable(name: str) -> str:
    if name == "_":
        raise Malformed("`_` binds nothing, so it cannot be used")
    return name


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


_ACTIONS: dict[str, Any] = {
    "program": quantified,
    "variable": _variable,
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


class BorrowCalculus(Calculus):
    """A calculus whose programs can also be written in Rust."""

    def to_rust(
        self, program: Program, type: Program | None = None, *,
        budget: float = STEPS, seconds: float | None = None,
    ) -> str:  # fmt: skip
        """A Rust program that prints what `run` gives.

        Moves and loans are left for rustc to judge, so a program that breaks only their rules
        is exported too. Any other type error raises `IllTyped`.
        """
        from .borrow_rust import to_rust

        limit = Budget(budget, seconds)
        return to_rust(self.system, *self._read(program, type, limit), limit)

    exports = {"rust": to_rust}


borrow = BorrowCalculus(
    system, Grammar(Path(__file__).with_suffix(".lark"), system.constructors, _ACTIONS)
)
