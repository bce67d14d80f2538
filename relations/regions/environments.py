"""``Δ; Γ; Σ`` without the search for splits: §3.3, §3.4, §3.8, §3.9, §3.13, §3.14 and weakening.

Variables and locations share one context, whose usages are threaded from left to right:

- a second use of a variable is the contraction of ``⊞``, and needs ``τ ⪯ R``;
- a use from inside a closure of qualifier `q` is its part of ``Γ ⪯ q``;
- a variable that ends unused is weakened, or else absorbed by a ``⟨⟩`` in its scope.

What a term's ``⟨⟩``s can absorb is its *slack*, a condition on qualifiers that is threaded too.
`literal.py` gives these judgements the source's own definitions.
"""

from .. import contexts
from ..core import (
    ANY,
    INT,
    NO_ENTRIES,
    TABLE,
    Judgement,
    Rule,
    Sort,
    add,
    every,
    function,
    given,
    hole,
    metavariables,
)
from ..core.unknowns import identical
from ..toolkit.alternatives import CONDITION, And, AtMost, Never, Or
from ..toolkit.nameless import type_name
from .bounds import bounded, dropped
from .syntax import R, kind, kinding, name, qualifier, type_

usage = Sort("usage")
Unused = usage.constant("Unused", "unused")
Used = usage.form("Used", "used", depth=INT, rival=CONDITION, outside=usage)
"""Last used in an arm that is `depth` branches deep, whose `rival` arm has that slack."""

environment = Sort("environment", letter="Γ", opaque=True)
Env = environment.form("Env", "{D}; {G}", D=TABLE, G=ANY, arm=usage, s0=CONDITION, s1=CONDITION)
"""A term whose uses are recorded as `arm`. The slack is `s0` before the term, and `s1` after it."""

closure = Sort("closure", summarised=True)
Closure = closure.form("Closure", "closure({q})", q=qualifier)


def _judgement(name: str, notation: str, routine: bool = True, **fields: Sort) -> Judgement:
    return Judgement(name, notation, routine=routine, G=environment, **fields)  # type: ignore[arg-type]


closed = _judgement("closed", "{G} = •")
empty = _judgement("empty", "{G} is •")
split = _judgement("split", "{G} = {G1} ⊞ {G2}", G1=environment, G2=environment)
share = _judgement("share", "{G} = {G1} & {G2}", G1=environment, G2=environment)
capture = _judgement("capture", "{G} ⪯ {q}, as {G1}", q=qualifier, G1=environment)
"""``Γ ⪯ q`` and ``Σ ⪯ q``. `G1` is `G`, as the body of the closure sees it."""
absorb = _judgement("absorb", "{G} ⪯ {q}", q=qualifier)
assume = _judgement("assume", "{G}, {x} : {T} = {G1}", x=name, T=type_, G1=environment)
assume_location = _judgement(
    "assume_location", "{G}, {l} ↦ {T} = {G1}", l=INT, T=type_, G1=environment
)
variable = _judgement("variable", "{x} : {T} ∈ {G}", x=name, T=type_)
location = _judgement("location", "{l} ↦ {T} ∈ {G}", l=INT, T=type_)
declare = _judgement("declare", "{G}, {n} : {k} = {G1}", n=type_name, k=kind, G1=environment)
kinded = _judgement("kinded", "{G} ⊢ {X} : {k}", k=kind, X=ANY)
argument = _judgement("argument", "{G} ⊢ {X} : {k}", k=kind, X=ANY)

captured = Judgement("captured", "{T} is captured by {closure}", closure=closure, T=type_)
follows = Judgement("follows", "{T} is used after it was {u}", waits="u", u=usage, T=type_)
released = Judgement(
    "released", "{x} : {T} ends {u}", waits="u", u=usage, x=ANY, T=type_, s=CONDITION
)
join = Judgement(
    "join", routine=True, waits="right", entry=ANY, left=usage, right=usage, both=usage
)
one_sided = Judgement(
    "one_sided", routine=True, T=type_, sign=INT, left=usage, right=usage, u=usage
)
arm_depth = Judgement("arm_depth", routine=True, u=usage, depth=INT)
either, both = (
    Judgement(connective, routine=True, waits="s2", s1=CONDITION, s2=CONDITION, s=CONDITION)
    for connective in ("either", "both")
)

# A variable that is dropped with no slack is U or A, so it may be dropped anywhere else. Its usage
# is then left deeper than it should be, which can only demand that it be dropped again.
branch = contexts.sharing(join, settles=lambda used: identical(used[2], Never))

D, D1, G, G1, G2, T, X, x, n, k, q = metavariables("D D1 G G1 G2 T X x n k q")
s, s0, s1, s2, s3, s4 = metavariables("s s0 s1 s2 s3 s4")
arm, u, left, right, d, d1, d2, sign, closures = metavariables(
    "arm u left right d d1 d2 sign closures"
)

_TRUNK = Used(1, Never, Unused)
closed.fact("Closed", Env(NO_ENTRIES, contexts.CLOSED, _TRUNK, Never, hole()))


@empty.rule("Empty")
def _() -> Rule:
    return given(contexts.nothing_used(G)).conclude(empty(Env(D, G, arm, s, s)))


@split.rule("Split")
def _() -> Rule:
    return given(contexts.split(G, G1, G2)).conclude(
        split(Env(D, G, arm, s0, s2), Env(D, G1, arm, s0, s1), Env(D, G2, arm, s1, s2))
    )


@share.rule("Share")
def _() -> Rule:
    whole = Env(D, G, Used(d, s, u), s0, s4)
    first = Env(D, G1, Used(d1, s2, Used(d, s, u)), Never, s1)
    second = Env(D, G2, Used(d1, s1, Used(d, s, u)), Never, s2)
    return given(
        add(d, 1, d1),
        branch(G, G1, G2),
        both(s1, s2, s3),
        either(s0, s3, s4),
    ).conclude(share(whole, first, second))


@capture.rule("Capture")
def _() -> Rule:
    return given(
        contexts.mark(G, Closure(q), G1),
        both(AtMost(q), s1, s2),
        either(s0, s2, s3),
    ).conclude(capture(Env(D, G, arm, s0, s3), q, Env(D, G1, arm, Never, s1)))


@absorb.rule("Absorbing")
def _() -> Rule:
    return given(
        contexts.nothing_used(G),
    ).conclude(absorb(Env(D, G, arm, s, Or(AtMost(q), s)), q))


def _binding(judgement: Judgement) -> Rule:
    return given(
        contexts.bind(G, x, T, Unused, u, G1),
        released(u, x, T, s1),
        either(s0, s1, s2),
    ).conclude(judgement(Env(D, G, arm, s0, s2), x, T, Env(D, G1, arm, Never, s1)))


def _use(judgement: Judgement) -> Rule:
    return given(
        contexts.use(G, x, T, closures, u, arm),
        every(captured)(closures, T),
        follows(u, T),
    ).conclude(judgement(Env(D, G, arm, s, s), x, T))


assume.rule("Assume")(lambda: _binding(assume))
assume_location.rule("Assume-Location")(lambda: _binding(assume_location))
variable.rule("Use-Variable")(lambda: _use(variable))
location.rule("Use-Location")(lambda: _use(location))


@declare.rule("Declare")
def _() -> Rule:
    return given(
        kinding.declares(D, n, k, D1),
    ).conclude(declare(Env(D, G, arm, s0, s1), n, k, Env(D1, G, arm, s0, s1)))


@kinded.rule("Kinded")
def _() -> Rule:
    return given(kinding.well_kinded(D, k, X)).conclude(kinded(Env(D, G, arm, s0, s1), k, X))


@argument.rule("Argument")
def _() -> Rule:
    return given(kinding.argument(D, k, X)).conclude(argument(Env(D, G, arm, s0, s1), k, X))


@captured.rule("Captured")
def capturing() -> Rule:
    return given(
        bounded(T, q).because("a closure that captures {x} must have a qualifier as high"),
    ).conclude(captured(Closure(q), T))


follows.fact("First-Use", Unused, T)


@follows.rule("Contract")
def contraction() -> Rule:
    return given(
        bounded(T, R).because("{x} is used more than once, and only U and R values may be copied"),
    ).conclude(follows(Used(d, s, u), T))


released.fact("Was-Used", Used(d, s1, u), x, T, s)


@released.rule("Never-Used")
def _() -> Rule:
    return given(dropped(s, T).because("{x} is never used")).conclude(released(Unused, x, T, s))


@function(a=INT, b=INT, sign=INT)
def _compare(a: int, b: int) -> int:
    return (a > b) - (a < b)


@join.rule("Join")
def _() -> Rule:
    # A use from before the branch is less deep than a use in one of its arms.
    return given(
        arm_depth(left, d1),
        arm_depth(right, d2),
        _compare(d1, d2, sign),
        one_sided(T, sign, left, right, u),
    ).conclude(join(T, left, right, u))


arm_depth.fact("Depth-Unused", Unused, 0)
arm_depth.fact("Depth-Used", Used(d, s, u), d)
one_sided.fact("Both-Arms", T, 0, Used(d, s, u), right, u)


@one_sided.rule("Left-Arm")
def _() -> Rule:
    return given(
        dropped(s, T).because("only the first branch uses {x}"),
    ).conclude(one_sided(T, 1, Used(d, s, u), right, u))


@one_sided.rule("Right-Arm")
def _() -> Rule:
    return given(
        dropped(s, T).because("only the second branch uses {x}"),
    ).conclude(one_sided(T, -1, left, Used(d, s, u), u))


either.fact("Either-None", s, Never, s)
both.fact("Both-None", s, Never, Never)

for _relation, _connective in ((either, Or), (both, And)):
    for _slack in (Or(s3, s4), And(s3, s4)):
        _relation.fact(
            f"{_relation.name.title()}-{_slack[0].name}", s, _slack, _connective(_slack, s)
        )
