"""§2.9: the rules of ``(σ, ψ, e) ↦ (σ', ψ', e')`` that do something. `S` is σ, and `H` is ψ."""

from typing import Any

from ..core import NO_ENTRIES, Judgement, Rule, Sort, given, metavariables
from ..toolkit.nameless import Name
from .memory import (
    Capability,
    Handle,
    Reference,
    alloc,
    fetch,
    free,
    freergn,
    heap,
    new,
    newrgn,
    read,
    store,
    swap,
)
from .references import region_package
from .syntax import (
    App,
    Ascribe,
    Case,
    Fold,
    Free,
    FreeRgn,
    Fst,
    Inl,
    Inr,
    Inst,
    L,
    Lam,
    LazyPair,
    LazyUnit,
    Let,
    LetPack,
    LetPair,
    LetUnit,
    Location,
    New,
    NewRgn,
    Pack,
    Pair,
    Poly,
    Read,
    Snd,
    Swap,
    Unfold,
    Unit,
    Variable,
    kinding,
    substitution,
    term,
)

configuration = Sort("configuration")
Configuration = configuration.form(
    "Configuration", "{e}   store {S}   heap {H}", S=store, H=heap, e=term
)
reduces = Judgement("reduces", "{c} ↦ {c1}", c=configuration, c1=configuration)
substitute = substitution.delay

S, S1, S2, S3, S4, S5, S6, H, H1 = metavariables("S S1 S2 S3 S4 S5 S6 H H1")
x, y, e, e1, e2, n, k, T, X, own = metavariables("x y e e1 e2 n k T X own")
l, l1, l2, l3, l4, l5, l6, l7 = metavariables("l l1 l2 l3 l4 l5 l6 l7")
q, qc, qh, r, rc, p, v, v1, v2 = metavariables("q qc qh r rc p v v1 v2")


def _steps(before: Any, store: Any, heap: Any, after: Any) -> Any:
    return reduces(Configuration(S, H, before), Configuration(store, heap, after))


VALUES = (
    Lam(q, x, T, e), Unit(q), Pair(q, Location(l1), Location(l2)), LazyUnit(q), LazyPair(q, e1, e2),
    Inl(q, Location(l1), own), Inr(q, Location(l1), own), Poly(q, n, k, e),
    Pack(q, X, Location(l1), own), Fold(q, Location(l1), own),
)  # fmt: skip
"""The terms that are stored as they stand."""


def _allocation(value: Any) -> None:
    @reduces.rule(f"E-{value[0].name}")
    def _() -> Rule:
        return given(alloc(S, q, value, S1, l)).conclude(_steps(value, S1, H, Location(l)))


for _value in VALUES:
    _allocation(_value)

reduces.fact("E-Ascribe", *_steps(Ascribe(Location(l), T), S, H, Location(l)).arguments)


@reduces.rule("E-App")
def _() -> Rule:
    return given(
        fetch(S, l1, S1, Lam(q, x, T, e)),
        substitute(e, Variable(x), Location(l2), e1),
    ).conclude(_steps(App(Location(l1), Location(l2)), S1, H, e1))


@reduces.rule("E-Let")
def _() -> Rule:
    return given(
        substitute(e, Variable(x), Location(l), e1),
    ).conclude(_steps(Let(x, Location(l), e), S, H, e1))


@reduces.rule("E-Let-Unit")
def _() -> Rule:
    return given(fetch(S, l, S1, Unit(q))).conclude(_steps(LetUnit(Location(l), e), S1, H, e))


@reduces.rule("E-Let-Pair")
def _() -> Rule:
    return given(
        fetch(S, l, S1, Pair(q, v1, v2)),
        substitute(e, Variable(x), v1, e1),
        substitute(e1, Variable(y), v2, e2),
    ).conclude(_steps(LetPair(x, y, Location(l), e), S1, H, e2))


@reduces.rule("E-Fst")
def _() -> Rule:
    return given(fetch(S, l, S1, LazyPair(q, e1, e2))).conclude(_steps(Fst(Location(l)), S1, H, e1))


@reduces.rule("E-Snd")
def _() -> Rule:
    return given(fetch(S, l, S1, LazyPair(q, e1, e2))).conclude(_steps(Snd(Location(l)), S1, H, e2))


@reduces.rule("E-Case-Left")
def _() -> Rule:
    return given(
        fetch(S, l, S1, Inl(q, v, own)),
        substitute(e1, Variable(x), v, e),
    ).conclude(_steps(Case(Location(l), x, e1, y, e2), S1, H, e))


@reduces.rule("E-Case-Right")
def _() -> Rule:
    return given(
        fetch(S, l, S1, Inr(q, v, own)),
        substitute(e2, Variable(y), v, e),
    ).conclude(_steps(Case(Location(l), x, e1, y, e2), S1, H, e))


@reduces.rule("E-Inst")
def _() -> Rule:
    return given(
        fetch(S, l, S1, Poly(q, n, k, e)),
        kinding.well_kinded(NO_ENTRIES, k, X),
        substitute(e, Name(n), X, e1),
    ).conclude(_steps(Inst(Location(l), X), S1, H, e1))


@reduces.rule("E-Let-Pack")
def _() -> Rule:
    return given(
        fetch(S, l, S1, Pack(q, X, v, own)),
        substitute(e, Name(n), X, e1),
        substitute(e1, Variable(x), v, e2),
    ).conclude(_steps(LetPack(n, x, Location(l), e), S1, H, e2))


@reduces.rule("E-Unfold")
def _() -> Rule:
    return given(fetch(S, l, S1, Fold(q, v, own))).conclude(_steps(Unfold(Location(l)), S1, H, v))


def _pair(before: Any, first: Any, second: Any, after: Any, location: Any) -> Any:
    return alloc(before, L, Pair(L, Location(first), Location(second)), after, location)


@reduces.rule("E-New-Rgn")
def _() -> Rule:
    return given(
        newrgn(H, qc, H1, r),
        alloc(S, qc, Capability(qc, r), S1, l1),
        alloc(S1, qh, Handle(qh, r), S2, l2),
        _pair(S2, l1, l2, S3, l3),
        alloc(S3, L, Pack(L, r, Location(l3), region_package(qc, qh)), S4, l),
    ).conclude(_steps(NewRgn(qc, qh), S4, H1, Location(l)))


@reduces.rule("E-Free-Rgn")
def _() -> Rule:
    return given(
        fetch(S, l1, S1, Capability(qc, rc)),
        fetch(S1, l2, S2, Handle(qh, r)),
        freergn(H, r, H1),
        alloc(S2, L, Unit(L), S3, l),
    ).conclude(_steps(FreeRgn(Location(l1), Location(l2)), S3, H1, Location(l)))


@reduces.rule("E-New")
def _() -> Rule:
    return given(
        fetch(S, l1, S1, Capability(qc, rc)),
        fetch(S1, l2, S2, Handle(qh, r)),
        new(H, r, q, l3, H1, p),
        alloc(S2, qc, Capability(qc, rc), S3, l4),
        alloc(S3, q, Reference(q, r, p), S4, l5),
        _pair(S4, l4, l5, S5, l),
    ).conclude(_steps(New(q, Location(l1), Location(l2), Location(l3)), S5, H1, Location(l)))


_FETCH_OPERANDS = fetch(S, l1, S1, Capability(qc, rc)), fetch(S1, l2, S2, Reference(q, r, p))
_RETURN_OPERANDS = (
    alloc(S2, qc, Capability(qc, rc), S3, l4),
    alloc(S3, q, Reference(q, r, p), S4, l5),
    _pair(S4, l4, l5, S5, l6),
    _pair(S5, l6, l7, S6, l),
)


@reduces.rule("E-Free")
def _() -> Rule:
    return given(
        *_FETCH_OPERANDS,
        free(H, r, p, H1, l3),
        alloc(S2, qc, Capability(qc, rc), S3, l4),
        _pair(S3, l4, l3, S4, l),
    ).conclude(_steps(Free(Location(l1), Location(l2)), S4, H1, Location(l)))


@reduces.rule("E-Read")
def _() -> Rule:
    return given(
        *_FETCH_OPERANDS,
        read(H, r, p, l7),
        *_RETURN_OPERANDS,
    ).conclude(_steps(Read(Location(l1), Location(l2)), S6, H, Location(l)))


@reduces.rule("E-Swap")
def _() -> Rule:
    return given(
        *_FETCH_OPERANDS,
        swap(H, r, p, l3, H1, l7),
        *_RETURN_OPERANDS,
    ).conclude(_steps(Swap(Location(l1), Location(l2), Location(l3)), S6, H1, Location(l)))
