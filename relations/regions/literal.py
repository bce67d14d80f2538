"""The source's own reading of contexts: every split is tried, and weakening is a rule.

The typing rules stay as they are. Only the judgements of `environments.py` are defined anew. This
takes exponential time, and is the standard that the fast reading is tested against.
"""

from ..core import (
    ANY,
    INT,
    NO_ENTRIES,
    SCOPE,
    Bind,
    Cons,
    Empty,
    Judgement,
    Nil,
    Rule,
    Sort,
    Variant,
    add,
    axiom,
    given,
    lookup,
    metavariables,
    rule,
)
from ..toolkit.alternatives import Never
from .environments import (
    Env,
    Unused,
    absorb,
    assume,
    assume_location,
    capture,
    closed,
    empty,
    location,
    share,
    split,
    variable,
)
from .splitting import PAIRS, context_bounded, context_join, store_bounded, store_join
from .syntax import A
from .typing import typing

Lists = Sort("literal context", opaque=True).form(
    "Lists", "{G}; {S}", names=SCOPE, depth=INT, G=PAIRS, S=PAIRS
)
"""Γ is keyed by depth, which `names` gives, so that a shadowed variable keeps its place."""

extended = Judgement("extended", "{M}, {entry} = {M1}", routine=True, M=PAIRS, entry=ANY, M1=PAIRS)
without = Judgement("without", "{M} ∖ {entry} = {M1}", routine=True, M=PAIRS, entry=ANY, M1=PAIRS)

D, N, G, G1, G2, S, S1, S2, T = metavariables("D N G G1 G2 S S1 S2 T")
x, l, e, q, n, n1, key, entry, first = metavariables("x l e q n n1 key entry first")


def _env(variables: object, locations: object, names: object = N, depth: object = n) -> object:
    return Env(D, Lists(names, depth, variables, locations), Unused, Never, Never)


extended.fact("Extended-Empty", Nil, entry, [entry])


@extended.rule("Extended")
def _() -> Rule:
    return given(extended(G, entry, G1)).conclude(extended(Cons(first, G), entry, Cons(first, G1)))


without.fact("Without-First", Cons(entry, G), entry, G)


@without.rule("Without-Later")
def _() -> Rule:
    return given(without(G, entry, G1)).conclude(without(Cons(first, G), entry, Cons(first, G1)))


@rule("Closed")
def nothing() -> Rule:
    return axiom(closed(Env(NO_ENTRIES, Lists(Empty, 0, Nil, Nil), Unused, Never, Never)))


@rule("Empty")
def emptiness() -> Rule:
    return axiom(empty(_env(Nil, Nil)))


@rule("Split")
def splitting() -> Rule:
    return given(
        context_join(G1, G2, G),
        store_join(S1, S2, S),
    ).conclude(split(_env(G, S), _env(G1, S1), _env(G2, S2)))


@rule("Share")
def sharing() -> Rule:
    return axiom(share(G, G, G))


@rule("Capture")
def capturing() -> Rule:
    return given(absorb(G, q)).conclude(capture(G, q, G))


@rule("Absorbing")
def absorbing() -> Rule:
    return given(context_bounded(G, q), store_bounded(S, q)).conclude(absorb(_env(G, S), q))


@rule("Assume")
def assuming() -> Rule:
    return given(
        add(n, 1, n1),
        extended(G, (n, T), G1),
    ).conclude(assume(_env(G, S), x, T, _env(G1, S, Bind(N, x, n), n1)))


@rule("Assume-Location")
def assuming_a_location() -> Rule:
    return given(extended(S, (l, T), S1)).conclude(assume_location(_env(G, S), l, T, _env(G, S1)))


@rule("Use-Variable")
def using_a_variable() -> Rule:
    return given(lookup(N, x, key)).conclude(variable(_env([(key, T)], Nil), x, T))


@rule("Use-Location")
def using_a_location() -> Rule:
    return axiom(location(_env(Nil, [(l, T)]), l, T))


# The source weakens by any part of a context. One entry at a time derives the same judgements,
# and comes to an end.
@rule("Weaken-Variable")
def weakening_a_variable() -> Rule:
    return given(
        without(G, entry, G2),
        context_join([entry], G2, G),
        context_bounded([entry], A),
        typing(_env(G2, S), e, T),
    ).conclude(typing(_env(G, S), e, T))


@rule("Weaken-Location")
def weakening_a_location() -> Rule:
    return given(
        without(S, entry, S2),
        store_join([entry], S2, S),
        store_bounded([entry], A),
        typing(_env(G, S2), e, T),
    ).conclude(typing(_env(G, S), e, T))


literal = Variant(
    replace=[
        nothing, emptiness, splitting, sharing, capturing, absorbing, assuming,
        assuming_a_location, using_a_variable, using_a_location,
    ],
    add=[weakening_a_variable, weakening_a_location],
)  # fmt: skip
