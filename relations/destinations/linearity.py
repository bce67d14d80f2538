"""Linear contexts, and the source's two ways of joining them.

Its disjoint union ⊔ is the shared `split`. The join that cancels holes is `cancels`.
"""

from ..contexts import CONTEXT, bind, sharing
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
    given,
    metavariables,
)
from .syntax import Destination, Hole, Inl, Inr, Lam, Pair, Structure, Unit, level, term, type_

entry = Sort("entry", opaque=True)
Bound = entry.form("Bound", "{A} at {l}", A=type_, l=level)
"""A variable, with the level at which it was bound."""
Lacking = entry.form("Lacking", "hole for {A}", A=type_)
"""The source's ``h : A``."""
Owed = entry.form("Owed", "destination for {A} at {n}", A=type_, n=level)
"""The source's ``-h :ⁿ A``."""

usage = Sort("usage")
UNUSED, USED = usage.constant("Unused", "unused"), usage.constant("Used", "used")

agree = Judgement(
    "agree", "the arms leave a variable {left} and {right}", waits="right",
    entry=ANY, left=usage, right=usage, both=usage,
)  # fmt: skip
share = sharing(agree)

holes = Judgement(
    "holes", "holes({w}) ++ {rest} = {hs}", routine=True, w=term, hs=ListOf(INT), rest=ListOf(INT)
)

cancels = Judgement(
    "cancels", "{G3} ⊟ {G4} cancels {hs} at {n}, leaving {G1} and {G2}", routine=True,
    hs=ListOf(INT), n=level, G1=CONTEXT, G2=CONTEXT, G3=CONTEXT, G4=CONTEXT,
)  # fmt: skip
"""`G3` is `G1` with a destination for each hole, and `G4` is `G2` with the holes. All get used."""

G1, G2, G3, G4, G5, G6, A, x, t, u, n = metavariables("G1 G2 G3 G4 G5 G6 A x t u n")
h, hs, middle, rest, held, left, right = metavariables("h hs middle rest held left right")


@agree.rule("Arms")
def _() -> Rule:
    return given(
        eq(left, right).because("{x} must be used in both arms or in neither"),
    ).conclude(agree(held, left, right, left))


holes.fact("Holes-Hole", Hole(h), Cons(h, rest), rest)

# The holes of a structure that is stored in another are its own affair.
for _whole in (Unit, Lam(x, A, t), Destination(h), Structure(t, u)):
    holes.fact(f"Holes-{_whole[0].name}", _whole, rest, rest)


@holes.rule("Holes-Inl")
def _() -> Rule:
    return given(holes(t, hs, rest)).conclude(holes(Inl(t), hs, rest))


@holes.rule("Holes-Inr")
def _() -> Rule:
    return given(holes(t, hs, rest)).conclude(holes(Inr(t), hs, rest))


@holes.rule("Holes-Pair")
def _() -> Rule:
    return given(
        holes(t, hs, middle),
        holes(u, middle, rest),
    ).conclude(holes(Pair(t, u), hs, rest))


@cancels.rule("Cancelled")
def _() -> Rule:
    return axiom(cancels(Nil, n, G1, G2, G1, G2))


@cancels.rule("Cancel")
def _() -> Rule:
    return given(
        bind(G1, h, Owed(A, n), UNUSED, USED, G3),
        bind(G2, h, Lacking(A), UNUSED, USED, G4),
        cancels(hs, n, G3, G4, G5, G6),
    ).conclude(cancels(Cons(h, hs), n, G1, G2, G5, G6))
