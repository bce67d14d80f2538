"""§3.3 and §3.4, one variable at a time: a use is below each closure that lies round it.

Under `n` closures, `n` variables would need `n²` constraints. So each long run of closures has a
summary, an unknown qualifier below all of theirs, and a use needs only a few summaries.
"""

from ..core import (
    INT,
    NO_ENTRIES,
    TABLE,
    Judgement,
    ListOf,
    Rule,
    Sort,
    add,
    every,
    function,
    get,
    given,
    metavariables,
    put,
)  # fmt: skip
from .bounds import bounded, leq
from .syntax import qualifier, type_

_RUN = 8

closures = Sort("closures")
Closures = closures.form("Closures", depth=INT, qualifiers=TABLE)
"""Key `n` has the qualifier of the closure at depth `n`, and `-n` the summary that ends there."""
OUTSIDE = Closures(0, NO_ENTRIES)

encloses = Judgement("encloses", routine=True, C=closures, q=qualifier, C1=closures)
crosses = Judgement("crosses", routine=True, C=closures, depth=INT, T=type_)
"""A variable of type `T` is used inside `C`, and was bound inside only `depth` of them."""
captured = Judgement("captured", "{T} is captured", key=INT, B=TABLE, T=type_)
summarises = Judgement("summarises", routine=True, key=INT, B=TABLE, m=qualifier)

B, B1, B2, T, d, d1, key, keys, m, q = metavariables("B B1 B2 T d d1 key keys m q")


def _run_ending_at(depth: int) -> int:
    length = 1
    while depth % (length * _RUN) == 0:
        length *= _RUN
    return length


def _cover(outer: int, inner: int) -> list[int]:
    keys = []
    while inner > outer:
        length = _run_ending_at(inner)
        is_summarised = 1 < length <= inner - outer
        keys.append(-inner if is_summarised else inner)
        inner -= length if is_summarised else 1
    return keys[::-1]


@function(outer=INT, inner=INT, keys=ListOf(INT))
def _between(outer: int, inner: int) -> list[int]:
    return _cover(outer, inner)


@function(depth=INT, keys=ListOf(INT))
def _summarised(depth: int) -> list[int]:
    length = _run_ending_at(depth)
    return [*_cover(depth - length, depth - 1), depth] if length > 1 else []


@encloses.rule("Enclose")
def _() -> Rule:
    return given(
        add(d, 1, d1),
        add(key, d1, 0),
        put(B, d1, q, B1),
        put(B1, key, m, B2),
        _summarised(d1, keys),
        every(summarises)(keys, B1, m),
    ).conclude(encloses(Closures(d, B), q, Closures(d1, B2)))


@summarises.rule("Summarise")
def _() -> Rule:
    return given(get(B, key, q), leq(m, q)).conclude(summarises(key, B, m))


@crosses.rule("Cross")
def _() -> Rule:
    return given(
        _between(d, d1, keys),
        every(captured)(keys, B, T),
    ).conclude(crosses(Closures(d1, B), d, T))


@captured.rule("Captured")
def _() -> Rule:
    return given(
        get(B, key, q),
        bounded(T, q).because("a closure that captures {x} must have a qualifier as high"),
    ).conclude(captured(key, B, T))
