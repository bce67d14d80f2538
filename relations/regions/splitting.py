"""§3.3–3.12 as the source has them: bounds and splits of contexts, and of heap typings.

Each context is a list of ``(key, entry)`` pairs, in the order of their keys. That order stands
for the source's convention that no key occurs twice.
"""

from ..core import (
    ANY,
    INT,
    Cons,
    Judgement,
    ListOf,
    Naturals,
    Nil,
    Rule,
    Sort,
    given,
    metavariables,
)
from .bounds import bounded, leq
from .syntax import R, qualifier, type_

PAIRS = ListOf(ANY)

token = Sort("capability token", letter="Υ")
Present, ABSENT = token.form("Present", "{q} pre", q=qualifier), token.constant("Absent", "abs")
cell_type = Sort("cell type")
CellType = cell_type.form("CellType", "({q}, {T})", q=qualifier, T=type_)
region_type = Sort("region type")
RegionType = region_type.form("RegionType", "({Y}, {C})", Y=token, C=PAIRS)

T, Y, Y1, Y2, C, C1, C2, q, q1 = metavariables("T Y Y1 Y2 C C1 C2 q q1")
key, key1, a, a1, a2, M, M1, M2 = metavariables("key key1 a a1 a2 M M1 M2")

_less = Naturals("key").less
precedes = Judgement("precedes", "{key} ∉ {M}", routine=True, waits="M", key=INT, M=PAIRS)
precedes.fact("Precedes-All", key, Nil)


@precedes.rule("Precedes-First")
def _() -> Rule:
    return given(_less(key, key1)).conclude(precedes(key, Cons((key1, a), M)))


def _bounding(name: str, entry_bounded: Judgement) -> Judgement:
    """A context is below a qualifier when each of its entries is."""
    below = Judgement(f"{name.lower()}_bounded", "{M} ⪯ {q}", M=PAIRS, q=qualifier)
    below.fact(f"{name}-Bound-Empty", Nil, q)

    @below.rule(f"{name}-Bound-Entry")
    def _() -> Rule:
        return given(entry_bounded(a, q), below(M, q)).conclude(below(Cons((key, a), M), q))

    return below


def _joining(name: str, symbol: str, entry_join: Judgement) -> Judgement:
    """Each entry goes to the left, to the right, or to both sides as `entry_join` allows."""
    notation = f"{{M1}} {symbol} {{M2}} ↝ {{M}}"
    join = Judgement(f"{name.lower()}_join", notation, M1=PAIRS, M2=PAIRS, M=PAIRS)
    join.fact(f"{name}-Empty", Nil, Nil, Nil)

    @join.rule(f"{name}-Left")
    def _() -> Rule:
        return given(precedes(key, M2), join(M1, M2, M)).conclude(
            join(Cons((key, a), M1), M2, Cons((key, a), M))
        )

    @join.rule(f"{name}-Right")
    def _() -> Rule:
        return given(precedes(key, M1), join(M1, M2, M)).conclude(
            join(M1, Cons((key, a), M2), Cons((key, a), M))
        )

    @join.rule(f"{name}-Both")
    def _() -> Rule:
        return given(entry_join(a1, a2, a), join(M1, M2, M)).conclude(
            join(Cons((key, a1), M1), Cons((key, a2), M2), Cons((key, a), M))
        )

    return join


def _entry_join(name: str, sort: Sort) -> Judgement:
    return Judgement(name, "{a1} ⊙ {a2} ↝ {a}", a1=sort, a2=sort, a=sort)


type_join = _entry_join("type_join", type_)
token_join = _entry_join("token_join", token)
cell_join = _entry_join("cell_join", cell_type)
region_entry_join = _entry_join("region_entry_join", region_type)
token_bounded = Judgement("token_bounded", "{Y} ⪯ {q}", Y=token, q=qualifier)
cell_bounded = Judgement("cell_bounded", "{a} ⪯ {q}", a=cell_type, q=qualifier)
region_entry_bounded = Judgement("region_entry_bounded", "{a} ⪯ {q}", a=region_type, q=qualifier)

context_bounded = _bounding("Context", bounded)
store_bounded = _bounding("Store", bounded)
region_bounded = _bounding("Region", cell_bounded)
heap_bounded = _bounding("Heap", region_entry_bounded)

context_join = _joining("Context", "⊞", type_join)
store_join = _joining("Store", "⊙", type_join)
region_join = _joining("Region", "⊙", cell_join)
heap_join = _joining("Heap", "⊙", region_entry_join)


@cell_bounded.rule("Cell-Bound")
def _() -> Rule:
    return given(leq(q1, q)).conclude(cell_bounded(CellType(q1, T), q))


token_bounded.fact("Token-Bound-Absent", ABSENT, q)


@token_bounded.rule("Token-Bound-Present")
def _() -> Rule:
    return given(leq(q1, q)).conclude(token_bounded(Present(q1), q))


@region_entry_bounded.rule("Region-Entry-Bound")
def _() -> Rule:
    return given(
        token_bounded(Y, q),
        region_bounded(C, q),
    ).conclude(region_entry_bounded(RegionType(Y, C), q))


@type_join.rule("Type-Copy")
def _() -> Rule:
    return given(bounded(T, R)).conclude(type_join(T, T, T))


@token_join.rule("Token-Both")
def _() -> Rule:
    return given(leq(q, R)).conclude(token_join(Present(q), Present(q), Present(q)))


token_join.fact("Token-Left", Present(q), ABSENT, Present(q))
token_join.fact("Token-Right", ABSENT, Present(q), Present(q))
token_join.fact("Token-Neither", ABSENT, ABSENT, ABSENT)


@cell_join.rule("Cell-Copy")
def _() -> Rule:
    return given(leq(q, R)).conclude(cell_join(CellType(q, T), CellType(q, T), CellType(q, T)))


@region_entry_join.rule("Region-Entry-Join")
def _() -> Rule:
    return given(
        token_join(Y1, Y2, Y),
        region_join(C1, C2, C),
    ).conclude(region_entry_join(RegionType(Y1, C1), RegionType(Y2, C2), RegionType(Y, C)))
