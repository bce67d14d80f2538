"""Judgements on types: subtyping, Copy, and the lifetimes that a type contains.

Each sleeps while its type is unknown, so none of them enumerates types.
"""

from typing import Any

from ..core import Judgement, Rule, eq, given, metavariables
from ..core.sorts import Constructor
from .lifetimes import lifetime, outlives
from .syntax import (
    BASE_TYPES,
    BOOL,
    MUT,
    NAT,
    NATVEC,
    SHR,
    UNIT,
    Affine,
    Copy,
    Fn,
    Poly,
    Ref,
    kind,
    mutabilities,
    mutability,
    type_,
)

subtype = Judgement("subtype", "{T1} <: {T2}", waits="T1 T2", T1=type_, T2=type_)
referent = Judgement(
    "referent", "{T1} = {T2} if {m} is mut", waits="m", m=mutability, T1=type_, T2=type_
)
alike = Judgement("alike", "{T1} <: {T2}", routine=True, waits="T1 T2", T1=type_, T2=type_)
least = Judgement(
    "least", "{T} = {T1} ⊔ {T2}", routine=True, waits="T", T1=type_, T2=type_, T=type_
)
"""Of the common supertypes, `T` is one that gives up no more mutability than it must."""
kinded = Judgement("kinded", "{T} is {k}", routine=True, waits="T", T=type_, k=kind)
copyable = Judgement("copyable", "{T} ∈ Copy", waits="T", T=type_)
holds = Judgement("holds", "loans({T}) ≤ {a}", routine=True, waits="T", T=type_, a=lifetime)
"""The loans that a value of type `T` holds last for `a`."""
mentions = Judgement("mentions", "{T} ≤ {a}", routine=True, waits="T", T=type_, a=lifetime)
"""As `holds`, and so do the lifetimes in a function's signature."""
signature_of = Judgement("signature_of", "signature({T}) ≤ {a}", routine=True, T=type_, a=lifetime)
"""Only the lifetimes that `holds` leaves out. `T` is a reference or a function."""
declared = Judgement("declared", "all of {T} ≤ {a}", routine=True, waits="T", T=type_, a=lifetime)
"""As `mentions`, for a type that no value has had yet, so that its parts must be visited."""

_reference_kind = Judgement("reference_kind", routine=True, waits="m", m=mutability, k=kind)
_joined = Judgement("joined", routine=True, waits="m1", m1=mutability, m2=mutability, m=mutability)
_kept = Judgement("kept", routine=True, waits="m1", m1=mutability, m2=mutability)
_preferably_mutable = Judgement("preferably_mutable", routine=True, waits="m", m=mutability)

for _bookkeeping in (
    referent, least, kinded, holds, mentions, declared, _reference_kind, _joined, _kept,
    _preferably_mutable,
):  # fmt: skip
    _bookkeeping.implicit = True

a, b, h, h1, h2, g, m, m1, m2, k = metavariables("a b h h1 h2 g m m1 m2 k")
A, B, T, T1, T2, names = metavariables("A B T T1 T2 names")

# When nothing decides a type, the first rule of each judgement does: so `nat` comes first.
for _base in BASE_TYPES:
    _name = _base[0].name
    subtype.fact(f"Sub-{_name}", _base, _base)
    alike.fact(f"Alike-{_name}", _base, _base)
    least.fact(f"Least-{_name}", T1, T2, _base)
    holds.fact(f"Holds-{_name}", _base, a)
    mentions.fact(f"Mentions-{_name}", _base, a)
    declared.fact(f"Declared-{_name}", _base, a)


@subtype.rule("Sub-Ref")
def reference_subtyping() -> Rule:
    return given(
        outlives(a, b),
        mutabilities.leq(m1, m2).because("a shared reference cannot be used as a mutable one"),
        _kept(m1, m2),
        referent(m2, T1, T2),
        alike(T1, T2),
    ).conclude(subtype(Ref(a, m1, T1), Ref(b, m2, T2)))


referent.fact("Covariant", SHR, T1, T2)


@referent.rule("Invariant")
def _() -> Rule:
    return given(
        eq(T1, T2).because("what a mutable reference points to keeps its type exactly"),
    ).conclude(referent(MUT, T1, T2))


@alike.rule("Alike-Ref")
def _() -> Rule:
    # Variance stops here. So a step costs the same however deep the type is, and a cyclic
    # constraint such as &T <: T fails the occurs check.
    return given(outlives(a, b)).conclude(alike(Ref(a, m, T), Ref(b, m, T)))


def _declare_function_rules(title: str, form: Constructor, first: Any) -> None:
    """The rules that treat monomorphic and polymorphic functions alike."""
    function, longer, shorter = (form(first, B, held, g) for held in (h, h1, h2))
    for relation in (subtype, alike):

        @relation.rule(f"{'Sub' if relation is subtype else 'Alike'}-{title}")
        def _() -> Rule:
            return given(outlives(h1, h2)).conclude(relation(longer, shorter))  # noqa: B023

    least.fact(f"Least-{title}", T1, T2, function)

    @holds.rule(f"Holds-{title}")
    def _() -> Rule:
        return given(outlives(h, a)).conclude(holds(function, a))

    @signature_of.rule(f"Signature-{title}")
    def _() -> Rule:
        return given(outlives(g, a)).conclude(signature_of(function, a))

    @mentions.rule(f"Mentions-{title}")
    def _() -> Rule:
        return given(outlives(h, a), outlives(g, a)).conclude(mentions(function, a))


_declare_function_rules("Fn", Fn, A)
_declare_function_rules("Poly", Poly, names)


signature_of.fact("Signature-Ref", Ref(b, m, T), a)


@least.rule("Least-Ref")
def _() -> Rule:
    return given(
        _joined(m1, m2, m),
    ).conclude(least(Ref(a, m1, T1), Ref(b, m2, T2), Ref(h, m, T)))


@holds.rule("Holds-Ref")
def _() -> Rule:
    # A borrow makes the referent's loans outlive the reference, so there is no need to go deeper.
    return given(outlives(b, a)).conclude(holds(Ref(b, m, T), a))


@mentions.rule("Mentions-Ref")
def _() -> Rule:
    return given(outlives(b, a)).conclude(mentions(Ref(b, m, T), a))


@declared.rule("Declared-Ref")
def _() -> Rule:
    return given(outlives(b, a), declared(T, a)).conclude(declared(Ref(b, m, T), a))


@declared.rule("Declared-Fn")
def _() -> Rule:
    return given(
        mentions(Fn(A, B, h, g), a),
        declared(A, g),
        declared(B, g),
    ).conclude(declared(Fn(A, B, h, g), a))


@declared.rule("Declared-Poly")
def _() -> Rule:
    return given(mentions(Poly(names, T, h, g), a)).conclude(declared(Poly(names, T, h, g), a))


for _base in (NAT, BOOL, UNIT):
    copyable.fact(f"Copy-{_base[0].name}", _base)
    kinded.fact(f"Kind-{_base[0].name}", _base, Copy(_base[0].name.lower()))
copyable.fact("Copy-Ref", Ref(a, SHR, T))
kinded.fact("Kind-NatVec", NATVEC, Affine("natvec"))
kinded.fact("Kind-Fn", Fn(A, B, h, g), Affine("function"))
kinded.fact("Kind-Poly", Poly(names, T, h, g), Affine("function"))


@kinded.rule("Kind-Ref")
def _() -> Rule:
    return given(_reference_kind(m, k)).conclude(kinded(Ref(a, m, T), k))


_reference_kind.fact("Kind-Shared", SHR, Copy("reference"))
_reference_kind.fact("Kind-Mutable", MUT, Affine("reference"))

_joined.fact("Join-Shared", SHR, m, SHR)
_joined.fact("Join-Mutable", MUT, m, m)

# These two forbid nothing. They leave a reference mutable if nothing asks for it to be shared.
_kept.fact("Kept-Shared", SHR, m)


@_kept.rule("Kept-Mutable")
def _() -> Rule:
    return given(_preferably_mutable(m)).conclude(_kept(MUT, m))


_preferably_mutable.fact("Still-Mutable", MUT)
_preferably_mutable.fact("Now-Shared", SHR)
