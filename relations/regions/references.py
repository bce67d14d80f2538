"""§3.15, continued: the typing of regions and references.

The weights are high because these rules seldom can apply: they need a capability at hand.
"""

from ..core import Judgement, Rule, given, metavariables
from ..toolkit.alternatives import DIFFERENT, LIKENESS, SAME, compared
from ..toolkit.nameless import Index
from .bounds import bounded, leq, may_store
from .environments import empty, kinded, split
from .syntax import (
    QUAL,
    RGN,
    A,
    Cap,
    Exists,
    Free,
    FreeRgn,
    Hnd,
    L,
    New,
    NewRgn,
    One,
    Qualified,
    R,
    Read,
    Ref,
    Swap,
    Tensor,
    qualifier,
    type_,
)
from .typing import typing

swappable = Judgement(
    "swappable", "{q} reference: {T2} to {T3}", waits="types", unresolved="all",
    types=LIKENESS, q=qualifier, T2=type_, T3=type_,
)  # fmt: skip

G, G1, G2, G3, G4, e1, e2, e3 = metavariables("G G1 G2 G3 G4 e1 e2 e3")
T, T2, T3, r, q, qc, qh, types = metavariables("T T2 T3 r q qc qh types")

SAME_REGION = "the reference must point into the capability's region"
capability, handle = Qualified(qc, Cap(r)), Qualified(qh, Hnd(r))


def reference(contents: object) -> object:
    return Qualified(q, Ref(r, contents))


def linear_pair(first: object, second: object) -> object:
    return Qualified(L, Tensor(first, second))


def region_package(qc: object, qh: object) -> object:
    return Exists(RGN, linear_pair(Qualified(qc, Cap(Index(0))), Qualified(qh, Hnd(Index(0)))))


@typing.rule("New-Rgn", weight=3)
def new_region() -> Rule:
    return given(
        kinded(G, QUAL, qc),
        kinded(G, QUAL, qh),
        empty(G),
    ).conclude(typing(G, NewRgn(qc, qh), Qualified(L, region_package(qc, qh))))


@typing.rule("Free-Rgn", weight=4)
def free_region() -> Rule:
    return given(
        split(G, G1, G2),
        leq(A, qc).because("freeing a region takes its only capability, which must be A or L"),
        typing(G1, e1, capability),
        typing(G2, e2, handle).because("the handle must be of the capability's region"),
    ).conclude(typing(G, FreeRgn(e1, e2), Qualified(L, One)))


@typing.rule("New", weight=40)
def new() -> Rule:
    return given(
        kinded(G, QUAL, q),
        split(G, G1, G4),
        split(G4, G2, G3),
        typing(G1, e1, capability),
        typing(G2, e2, handle).because("the handle must be of the capability's region"),
        typing(G3, e3, T),
        may_store(T, q).because(
            "a reference that may be dropped can hold only what may be dropped"
        ),
    ).conclude(typing(G, New(q, e1, e2, e3), linear_pair(capability, reference(T))))


@typing.rule("Free", weight=40)
def free() -> Rule:
    return given(
        split(G, G1, G2),
        leq(A, q).because("freeing a cell takes its only reference, which must be A or L"),
        typing(G1, e1, capability),
        typing(G2, e2, reference(T)).because(SAME_REGION),
    ).conclude(typing(G, Free(e1, e2), linear_pair(capability, T)))


@typing.rule("Read", weight=60)
def read() -> Rule:
    return given(
        split(G, G1, G2),
        typing(G1, e1, capability),
        typing(G2, e2, reference(T)).because(SAME_REGION),
        bounded(T, R).because("read copies the contents, so they must be U or R"),
    ).conclude(typing(G, Read(e1, e2), linear_pair(linear_pair(capability, reference(T)), T)))


@typing.rule("Swap", weight=60)
def swap() -> Rule:
    result = linear_pair(linear_pair(capability, reference(T3)), T2)
    return given(
        split(G, G1, G4),
        split(G4, G2, G3),
        typing(G1, e1, capability),
        typing(G2, e2, reference(T2)).because(SAME_REGION),
        typing(G3, e3, T3),
        compared(T2, T3, types),
        swappable(types, q, T2, T3),
    ).conclude(typing(G, Swap(e1, e2, e3), result))


swappable.fact("Swap-Weak", SAME, q, T2, T3)


@swappable.rule("Swap-Strong")
def strong_swap() -> Rule:
    return given(
        leq(A, q).because("a swap that changes the cell's type takes its only reference: A or L"),
        bounded(T3, q).because("a reference that may be dropped can hold only what may be dropped"),
    ).conclude(swappable(DIFFERENT, q, T2, T3))
