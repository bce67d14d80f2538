"""§3.1, §3.2 and §3.22: the order on qualifiers, and what it says of types.

§3.1 is the lattice's own constraint, in which a qualifier variable lies between U and L.
"""

from ..core import Judgement, Rule, eq, given, metavariables, unless
from ..toolkit.alternatives import CONDITION, AtMost, Meets, Never, Or, Ordered
from ..toolkit.nameless import Name
from .syntax import A, L, Qualified, R, U, qualifier, qualifiers, type_

leq = qualifiers.leq
meets = Meets(qualifiers)

bounded = Judgement("bounded", "{T} ⪯ {q}", waits="T", T=type_, q=qualifier)
least_bound = Judgement("least_bound", "{T} is {q}", waits="T", routine=True, T=type_, q=qualifier)
storable = Judgement("storable", "{T} ↓ {q}", T=type_, q=qualifier)
may_store = Judgement("may_store", "{T} ⪯ A or R ⪯ {q}", T=type_, q=qualifier)
"""`storable` for a qualifier that may be a variable, or not known yet."""
dropped = Judgement("dropped", "{T} is dropped", waits="slack", slack=CONDITION, T=type_)
"""A variable of type `T` goes unused, in a term whose ``⟨⟩``s absorb what meets `slack`."""

T, P, n, q, q1, slack = metavariables("T P n q q1 slack")


@bounded.rule("Bound")
def _() -> Rule:
    return given(least_bound(T, q1), leq(q1, q)).conclude(bounded(T, q))


least_bound.fact("Least-Qualified", Qualified(q, P), q)


@least_bound.rule("Least-Variable", because="a type variable may stand for a linear type")
def _() -> Rule:
    # An unknown name fails this, so no variable is made up for an unknown type.
    return given(unless(eq(n, "_"))).conclude(least_bound(Name(n), L))


for _droppable in (U, A):

    @storable.rule(f"Storable-{_droppable[0].name}")
    def _() -> Rule:
        return given(bounded(T, A)).conclude(storable(T, _droppable))  # noqa: B023


storable.fact("Storable-R", T, R)
storable.fact("Storable-L", T, L)


@may_store.rule("May-Store")
def _() -> Rule:
    return given(
        least_bound(T, q1),
        meets(q1, Or(AtMost(A), Ordered(R, q))),
    ).conclude(may_store(T, q))


@dropped.rule("Weaken")
def weakening() -> Rule:
    return given(
        bounded(T, A).because("only U and A values may be dropped"),
    ).conclude(dropped(Never, T))


@dropped.rule("Absorb")
def absorption() -> Rule:
    return given(
        unless(eq(slack, Never)),
        least_bound(T, q),
        meets(q, Or(AtMost(A), slack)).because(
            "{x} is unused, so it must be U or A, or be absorbed by a `<>` that is as high"
        ),
    ).conclude(dropped(slack, T))
