"""Moves and loans: what each variable has been through, and what that still allows.

Both are lifetimes. A variable has its value for the lifetime `owned`, which a move ends. Its
shared loans, and its mutable loans, are each summed up by one lifetime that outlives them all, so
to end that one is to end every loan.
"""

from ..core import (
    ANY,
    INT,
    Cons,
    Judgement,
    ListOf,
    Nil,
    Rule,
    Sort,
    axiom,
    eq,
    every,
    given,
    metavariables,
    once,
)
from ..toolkit.inspection import known
from .lifetimes import STATIC, Alive, Ended, Lent, lifetime, outlives
from .subtyping import holds, mentions, signature_of
from .syntax import BASE_TYPES, Affine, Copy, Fn, Poly, Ref, kind, type_

loans = Sort("loans", letter="B")
NO_LOANS = loans.constant("NoLoans", "·")
Loans = loans.form("Loans", "{a}", a=lifetime)

usage = Sort("usage")
Usage = usage.form(
    "Usage", "⟨{owned}, {shared}, {mutable}⟩", owned=lifetime, shared=loans, mutable=loans
)
UNUSED = Usage(STATIC, NO_LOANS, NO_LOANS)

moment = Sort("moment")
Now = moment.form("Now", "{n}", block=lifetime, depth=INT, n=INT)

closure = Sort("closure", letter="F", summarised=True)
Closure = closure.form("Closure", "λ", held=lifetime, signature=lifetime, body=lifetime)
"""The two lifetimes of its type, and `body`, which ends where its text does."""

live = Judgement("live", "{owned} is live at {now}", owned=lifetime, now=moment)
repaid = Judgement(
    "repaid", "{B} is repaid at {now}", waits="B", implicit=True, B=loans, now=moment
)
lend = Judgement("lend", "{B}, {a} = {B1} at {now}", B=loans, a=lifetime, B1=loans, now=moment)
take = Judgement(
    "take",
    "{k}: {old} ↝ {new} at {now}",
    waits="k",
    implicit=True,
    k=kind,
    old=usage,
    new=usage,
    now=moment,
)
look = Judgement(
    "look", "{k} past {F}: {old} ↝ {new} at {now}",
    F=ListOf(closure), k=kind, old=usage, new=usage, now=moment,
)  # fmt: skip
"""A dereference, which leaves its variable in place unless a closure has to capture it."""
seize = Judgement(
    "seize", "{k} into {F}: {old} ↝ {new} at {now}", waits="k", implicit=True,
    k=kind, F=closure, old=usage, new=usage, now=moment,
)  # fmt: skip
captured = Judgement("captured", "{F} capture {T}", F=ListOf(closure), T=type_)
captures = Judgement("captures", "{F} captures {T}", F=closure, T=type_)
release = Judgement(
    "release", "{final} ends at {now}, giving {T}", final=usage, now=moment, T=type_
)
join = Judgement("join", routine=True, entry=ANY, left=usage, right=usage, both=usage)

_carried = Judgement("carried", routine=True, waits="T", implicit=True, T=type_, F=ListOf(closure))
_innermost = Judgement("innermost", routine=True, F=ListOf(closure), last=closure)
_sooner = Judgement("sooner", routine=True, a=lifetime, b=lifetime, c=lifetime)
_either = Judgement("either", routine=True, waits="left", left=loans, right=loans, both=loans)
summed = Judgement("summed", routine=True, waits="B", B=loans, a=lifetime, sum=lifetime)

a, b, c, h, g, block, depth, n, now, k, shape = metavariables("a b c h g block depth n now k shape")
owned, owned1, owned2, body, old, new = metavariables("owned owned1 owned2 body old new")
B, S, S1, S2, M, M1, M2, F, rest, last = metavariables("B S S1 S2 M M1 M2 F rest last")
A, T, m, names, entry = metavariables("A T m names entry")


@live.rule("Live")
def _() -> Rule:
    return given(outlives(owned, Alive(n))).conclude(live(owned, Now(block, depth, n)))


@repaid.rule("No-Loans")
def _() -> Rule:
    return axiom(repaid(NO_LOANS, now))


@repaid.rule("Repaid")
def repaid_loans() -> Rule:
    # Every open block outlives the innermost, so a loan that one of them holds cannot end here.
    return given(
        outlives(block, Alive(n)),
        outlives(Ended(n), a),
    ).conclude(repaid(Loans(a), Now(block, depth, n)))


@lend.rule("Lend", because="{x} is borrowed here")
def lending() -> Rule:
    return given(
        outlives(Lent(depth), a).because("a reference to {x} cannot outlive it"),
        summed(B, a, b),
    ).conclude(lend(B, a, Loans(b), Now(block, depth, n)))


@take.rule("Copy")
def copy() -> Rule:
    state = Usage(owned, S, M)
    return given(
        repaid(M, now).because("{x} cannot be read while it is mutably borrowed"),
    ).conclude(take(Copy(shape), state, state, now))


@take.rule("Move", because="{x} is moved here")
def move() -> Rule:
    here = Now(block, depth, n)
    return given(
        repaid(S, here).because("{x} cannot be moved while it is borrowed"),
        repaid(M, here).because("{x} cannot be moved while it is mutably borrowed"),
    ).conclude(take(Affine(shape), Usage(owned, S, M), Usage(Ended(n), S, M), here))


@look.rule("Look")
def _() -> Rule:
    return axiom(look(Nil, k, old, old, now))


@look.rule("Look-Captured")
def _() -> Rule:
    return given(
        _innermost(Cons(F, rest), last),
        seize(k, last, old, new, now),
    ).conclude(look(Cons(F, rest), k, old, new, now))


@seize.rule("Capture-Copy")
def _() -> Rule:
    return axiom(seize(Copy(shape), F, old, old, now))


@seize.rule("Capture-Move")
def _() -> Rule:
    # The rest of the closure's body may still use the variable.
    before, after = Usage(owned, S, M), Usage(owned1, S, M)
    return given(
        repaid(S, now).because("{x} cannot be moved into a closure while it is borrowed"),
        outlives(owned, owned1),
        outlives(body, owned1).because("{x} is moved into the closure that mentions it here"),
    ).conclude(seize(Affine(shape), Closure(h, g, body), before, after, now))


@captured.rule("Local")
def _() -> Rule:
    return axiom(captured(Nil, T))


@captured.rule("Captured")
def _() -> Rule:
    return given(_carried(T, Cons(F, rest))).conclude(captured(Cons(F, rest), T))


@captures.rule("Capture")
def _() -> Rule:
    return given(
        holds(T, h).because("a closure holds the loans of {x}, which it captures"),
        signature_of(T, g),
    ).conclude(captures(Closure(h, g, body), T))


@release.rule("Release")
def releasing() -> Rule:
    here = Now(block, depth, n)
    return given(
        mentions(T, Alive(n)).because("the result leaves the scope of {x}"),
        repaid(S, here).because("the scope of {x} ends while it is still borrowed"),
        repaid(M, here).because("the scope of {x} ends while it is still mutably borrowed"),
    ).conclude(release(Usage(owned, S, M), here, T))


@join.rule("Join")
def _() -> Rule:
    return given(
        once(_sooner(owned1, owned2, owned)),
        _either(S1, S2, S),
        _either(M1, M2, M),
    ).conclude(join(entry, Usage(owned1, S1, M1), Usage(owned2, S2, M2), Usage(owned, S, M)))


@_sooner.rule("Both-Arms-Agree")
def _() -> Rule:
    return given(known(a), known(b), eq(a, b)).conclude(_sooner(a, b, a))


@_sooner.rule("Moved-In-Either-Arm")
def _() -> Rule:
    return given(outlives(a, c), outlives(b, c)).conclude(_sooner(a, b, c))


_either.fact("Right-Loans", NO_LOANS, B, B)
summed.fact("First-Loan", NO_LOANS, a, a)
_innermost.fact("Innermost", [F], F)


@_either.rule("Left-Loans")
def _() -> Rule:
    return given(summed(B, a, b)).conclude(_either(Loans(a), B, Loans(b)))


@summed.rule("Another-Loan")
def _() -> Rule:
    return given(outlives(c, a), outlives(c, b)).conclude(summed(Loans(a), b, c))


@_innermost.rule("Further-In")
def _() -> Rule:
    return given(
        _innermost(Cons(F, rest), last),
    ).conclude(_innermost(Cons(entry, Cons(F, rest)), last))


for _base in BASE_TYPES:
    _carried.fact(f"Carry-{_base[0].name}", _base, F)

for _type in (Ref(a, m, T), Fn(A, T, h, g), Poly(names, T, h, g)):

    @_carried.rule(f"Carry-{_type[0].name}")
    def _() -> Rule:
        return given(every(captures)(F, _type)).conclude(_carried(_type, F))  # noqa: B023
