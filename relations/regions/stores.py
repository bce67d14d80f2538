"""§3.16–3.26: the typing of values, stores, regions and heaps.

Σ is a context of `environments.py`, and is inferred. A stored value draws on the locations that
are older than it, and the heap and then the term draw on what is left. `P` is a heap typing Ψ.
"""

from typing import Any

from ..core import (
    INT,
    TABLE,
    Cons,
    Judgement,
    Nil,
    Rule,
    absent,
    entries,
    get,
    given,
    metavariables,
    once,
)
from .bounds import leq, storable
from .environments import assume_location, closed, empty, environment, location, split
from .memory import (
    DEAD,
    USED,
    Capability,
    Cell,
    Cells,
    Entry,
    Handle,
    Heap,
    Live,
    Reference,
    Region,
    Store,
    entry,
    heap,
    mark,
    store,
)
from .reduction import VALUES
from .splitting import ABSENT, PAIRS, CellType, Present, RegionType, heap_join, precedes, token
from .syntax import A, Cap, Hnd, Qualified, R, Ref, RegionId, qualifier, region, term, type_
from .typing import typing

cap_typing = Judgement("cap_typing", "{P} ⊢cap {r} : {q}", P=PAIRS, r=region, q=qualifier)
hnd_typing = Judgement("hnd_typing", "{P} ⊢hnd {r}", P=PAIRS, r=region)
ref_typing = Judgement(
    "ref_typing", "{P} ⊢ref ({r}, {p}) : ({q}, {T})", P=PAIRS, r=region, p=INT, q=qualifier, T=type_
)
value_typing = Judgement(
    "value_typing", "{G}; {P} ⊢ {v} : {T}", G=environment, P=PAIRS, v=term, T=type_
)
skeleton = Judgement("skeleton", "⊢ {P} skel", H=PAIRS, P=PAIRS)
"""`P` says nothing of the regions in `H`."""
store_typing = Judgement(
    "store_typing", "{P1} ⊢ {S} : {G1}",
    V=TABLE, P=PAIRS, G=environment, S=PAIRS, P1=PAIRS, G1=environment,
)  # fmt: skip
"""The entries `S` extend the typings `P` and `G` of older ones. `V` has those to be typed."""
droppable = Judgement("droppable", "{a} may be dropped", a=entry)
region_typing = Judgement("region_typing", "{G} ⊢ {C} : {Q}", G=environment, C=PAIRS, Q=PAIRS)
mark_typing = Judgement("mark_typing", "⊢ {m} : {Y}", m=mark, Y=token)
heap_typing = Judgement("heap_typing", "{G} ⊢ {H} : {P}", G=environment, H=PAIRS, P=PAIRS)
state_typing = Judgement(
    "state_typing", "⊢ ({S}, {H}) : {G}", V=TABLE, S=store, H=heap, G=environment
)

G, G1, G2, G3, G4, P, P1, P2, Pv, Q = metavariables("G G1 G2 G3 G4 P P1 P2 Pv Q")
S, S1, H, H1, C, C1, V, T, Y = metavariables("S S1 H H1 C C1 V T Y")
a, l, q, v, f, r, p, m, n = metavariables("a l q v f r p m n")

cap_typing.fact("Cap", [(r, RegionType(Present(q), Nil))], RegionId(r), q)
hnd_typing.fact("Hnd", [(r, RegionType(ABSENT, Nil))], RegionId(r))
ref_typing.fact("Ref", [(r, RegionType(ABSENT, [(p, CellType(q, T))]))], RegionId(r), p, q, T)


def _typed_as_a_term(value: Any) -> None:
    """These rules of §3.19 are those of §3.15, with locations for the parts."""

    @value_typing.rule(f"Value-{value[0].name}")
    def _() -> Rule:
        return given(typing(G, value, T)).conclude(value_typing(G, Nil, value, T))


for _value in VALUES:
    _typed_as_a_term(_value)


@value_typing.rule("Value-Cap")
def _() -> Rule:
    return given(
        empty(G),
        cap_typing(P, r, q),
    ).conclude(value_typing(G, P, Capability(q, r), Qualified(q, Cap(r))))


@value_typing.rule("Value-Hnd")
def _() -> Rule:
    return given(
        empty(G),
        hnd_typing(P, r),
    ).conclude(value_typing(G, P, Handle(q, r), Qualified(q, Hnd(r))))


@value_typing.rule("Value-Ref")
def _() -> Rule:
    return given(
        empty(G),
        ref_typing(P, r, p, q, T),
    ).conclude(value_typing(G, P, Reference(q, r, p), Qualified(q, Ref(r, T))))


skeleton.fact("Skel-Empty", Nil, Nil)


@skeleton.rule("Skel-Region")
def _() -> Rule:
    return given(skeleton(H, P)).conclude(
        skeleton(Cons((r, a), H), Cons((r, RegionType(ABSENT, Nil)), P))
    )


store_typing.fact("Store-Typed", V, P, G, Nil, P, G)


@store_typing.rule("Store-Entry")
def _() -> Rule:
    return given(
        get(V, l, v),
        split(G, G1, G2),
        value_typing(G1, Pv, v, T),
        once(heap_join(P, Pv, P1)),
        assume_location(G2, l, T, G3),
        store_typing(V, P1, G3, S, P2, G4),
    ).conclude(store_typing(V, P, G, Cons((l, a), S), P2, G4))


@store_typing.rule("Store-Garbage")
def _() -> Rule:
    return given(
        absent(V, l),
        once(droppable(a)),
        store_typing(V, P, G, S, P1, G1),
    ).conclude(store_typing(V, P, G, Cons((l, a), S), P1, G1))


@droppable.rule("Drop-Used")
def _() -> Rule:
    return given(leq(q, R)).conclude(droppable(Entry(q, v, USED)))


@droppable.rule("Drop-Affine")
def _() -> Rule:
    return given(leq(q, A)).conclude(droppable(Entry(q, v, f)))


@region_typing.rule("Region-Typed")
def _() -> Rule:
    return given(empty(G)).conclude(region_typing(G, Nil, Nil))


@region_typing.rule("Region-Cell")
def _() -> Rule:
    return given(
        split(G, G1, G2),
        location(G1, l, T),
        storable(T, q),
        region_typing(G2, C, Q),
    ).conclude(region_typing(G, Cons((p, Cell(q, l)), C), Cons((p, CellType(q, T)), Q)))


@region_typing.rule("Region-Garbage")
def _() -> Rule:
    return given(
        precedes(p, Q),
        leq(q, A),
        region_typing(G, C, Q),
    ).conclude(region_typing(G, Cons((p, Cell(q, l)), C), Q))


mark_typing.fact("Mark-Live", Live(q), Present(q))
mark_typing.fact("Mark-Dead", DEAD, ABSENT)


@mark_typing.rule("Mark-Abandoned")
def _() -> Rule:
    return given(leq(q, A)).conclude(mark_typing(Live(q), ABSENT))


@heap_typing.rule("Heap-Typed")
def _() -> Rule:
    return given(empty(G)).conclude(heap_typing(G, Nil, Nil))


@heap_typing.rule("Heap-Region")
def _() -> Rule:
    return given(
        mark_typing(m, Y),
        split(G, G1, G2),
        entries(C, C1),
        region_typing(G1, C1, Q),
        heap_typing(G2, H, P),
    ).conclude(heap_typing(G, Cons((r, Region(m, Cells(C, n))), H), Cons((r, RegionType(Y, Q)), P)))


@state_typing.rule("State")
def _() -> Rule:
    return given(
        entries(S, S1),
        entries(H, H1),
        skeleton(H1, P),
        closed(G),
        store_typing(V, P, G, S1, P1, G1),
        split(G1, G2, G3),
        heap_typing(G2, H1, P1),
    ).conclude(state_typing(V, Store(S, n), Heap(H), G3))
