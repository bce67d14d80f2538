"""§3.15: ``Δ; Γ; Σ ⊢ e : τ``. One `G` stands for all three contexts.

The rules for quantified and recursive types are in `polymorphism.py`, and those for regions and
references in `references.py`.
"""

from ..core import Judgement, Rule, given, metavariables, unless
from .bounds import bounded
from .environments import (
    absorb,
    assume,
    capture,
    closed,
    empty,
    environment,
    kinded,
    location,
    share,
    split,
    variable,
)
from .syntax import (
    QUAL,
    TYPE,
    Abort,
    App,
    Ascribe,
    Case,
    Fst,
    Inl,
    Inr,
    Lam,
    LazyPair,
    LazyUnit,
    Let,
    LetPair,
    LetUnit,
    Location,
    Lolli,
    One,
    Pair,
    Qualified,
    Snd,
    Sum,
    Tensor,
    Top,
    Unit,
    Variable,
    With,
    Zero,
    term,
    type_,
)

typeo = Judgement("typeo", "⊢ {e} : {T}", routine=True, e=term, T=type_)
typing = Judgement("typing", "{G} ⊢ {e} : {T}", subject="e", G=environment, e=term, T=type_)
ill_formed = Judgement(
    "ill_formed", "{G} ⊢ {T} is ill formed", routine=True, G=environment, T=type_
)

G, G1, G2, G3, G4, G5, G6 = metavariables("G G1 G2 G3 G4 G5 G6")
x, y, l, e, e1, e2 = metavariables("x y l e e1 e2")
T, T1, T2, q = metavariables("T T1 T2 q")

KINDED = "each name in a type must be bound, and used at its own kind"
HELD = "a value's qualifier must be above those of its parts"


@typeo.rule("Program")
def program() -> Rule:
    return given(
        closed(G),
        unless(ill_formed(G, T)).because("a program's type must be closed and well kinded"),
        typing(G, e, T),
    ).conclude(typeo(e, T))


@ill_formed.rule("Ill-Formed")
def _() -> Rule:
    # This looks only at what is known beforehand. Each rule answers for what it adds to the type.
    return given(unless(kinded(G, TYPE, T))).conclude(ill_formed(G, T))


@typing.rule("Var")
def _() -> Rule:
    return given(variable(G, x, T)).conclude(typing(G, Variable(x), T))


@typing.rule("Loc")
def _() -> Rule:
    return given(location(G, l, T)).conclude(typing(G, Location(l), T))


@typing.rule("Ascribe")
def ascription() -> Rule:
    return given(
        kinded(G, TYPE, T).because(KINDED),
        typing(G, e, T),
    ).conclude(typing(G, Ascribe(e, T), T))


@typing.rule("Lam")
def abstraction() -> Rule:
    return given(
        kinded(G, QUAL, q),
        kinded(G, TYPE, T1).because(KINDED),
        capture(G, q, G1),
        assume(G1, x, T1, G2),
        typing(G2, e, T2),
    ).conclude(typing(G, Lam(q, x, T1, e), Qualified(q, Lolli(T1, T2))))


@typing.rule("App")
def application() -> Rule:
    return given(
        split(G, G1, G2),
        typing(G1, e1, Qualified(q, Lolli(T1, T2))),
        typing(G2, e2, T1),
    ).conclude(typing(G, App(e1, e2), T2))


@typing.rule("Let", weight=0.7)
def let() -> Rule:
    return given(
        split(G, G1, G2),
        typing(G1, e1, T1),
        assume(G2, x, T1, G3),
        typing(G3, e2, T2),
    ).conclude(typing(G, Let(x, e1, e2), T2))


@typing.rule("Unit", weight=3)
def unit() -> Rule:
    return given(kinded(G, QUAL, q), empty(G)).conclude(typing(G, Unit(q), Qualified(q, One)))


@typing.rule("Let-Unit", weight=2)
def let_unit() -> Rule:
    return given(
        split(G, G1, G2),
        typing(G1, e1, Qualified(q, One)),
        typing(G2, e2, T),
    ).conclude(typing(G, LetUnit(e1, e2), T))


@typing.rule("Pair", weight=0.5)
def pair() -> Rule:
    return given(
        kinded(G, QUAL, q),
        split(G, G1, G2),
        bounded(T1, q).because(HELD),
        typing(G1, e1, T1),
        bounded(T2, q).because(HELD),
        typing(G2, e2, T2),
    ).conclude(typing(G, Pair(q, e1, e2), Qualified(q, Tensor(T1, T2))))


@typing.rule("Let-Pair", weight=12)
def let_pair() -> Rule:
    return given(
        split(G, G1, G2),
        typing(G1, e1, Qualified(q, Tensor(T1, T2))),
        assume(G2, x, T1, G3),
        assume(G3, y, T2, G4),
        typing(G4, e2, T),
    ).conclude(typing(G, LetPair(x, y, e1, e2), T))


@typing.rule("Lazy-Unit", weight=3)
def lazy_unit() -> Rule:
    return given(
        kinded(G, QUAL, q),
        absorb(G, q),
    ).conclude(typing(G, LazyUnit(q), Qualified(q, Top)))


@typing.rule("Lazy-Pair")
def lazy_pair() -> Rule:
    return given(
        kinded(G, QUAL, q),
        capture(G, q, G1),
        share(G1, G2, G3),
        typing(G2, e1, T1),
        typing(G3, e2, T2),
    ).conclude(typing(G, LazyPair(q, e1, e2), Qualified(q, With(T1, T2))))


@typing.rule("Fst")
def first() -> Rule:
    return given(typing(G, e, Qualified(q, With(T1, T2)))).conclude(typing(G, Fst(e), T1))


@typing.rule("Snd")
def second() -> Rule:
    return given(typing(G, e, Qualified(q, With(T1, T2)))).conclude(typing(G, Snd(e), T2))


@typing.rule("Abort", weight=0.5)
def abort() -> Rule:
    return given(
        kinded(G, TYPE, T),
        typing(G, e, Qualified(q, Zero)),
    ).conclude(typing(G, Abort(e, T), T))


@typing.rule("Inl")
def left_injection() -> Rule:
    return given(
        kinded(G, QUAL, q),
        kinded(G, TYPE, T2),
        bounded(T1, q).because(HELD),
        typing(G, e, T1),
    ).conclude(typing(G, Inl(q, e, T2), Qualified(q, Sum(T1, T2))))


@typing.rule("Inr")
def right_injection() -> Rule:
    return given(
        kinded(G, QUAL, q),
        kinded(G, TYPE, T1),
        bounded(T2, q).because(HELD),
        typing(G, e, T2),
    ).conclude(typing(G, Inr(q, e, T1), Qualified(q, Sum(T1, T2))))


@typing.rule("Case")
def case() -> Rule:
    return given(
        split(G, G1, G2),
        typing(G1, e, Qualified(q, Sum(T1, T2))),
        share(G2, G3, G4),
        assume(G3, x, T1, G5),
        typing(G5, e1, T),
        assume(G4, y, T2, G6),
        typing(G6, e2, T).because("both arms of a case have the same type"),
    ).conclude(typing(G, Case(e, x, e1, y, e2), T))
