"""The typing rules. ``Γ ⊢[m] t : A`` says that `t` holds nothing younger than scope `m`.

Only the rules that make up a type ask that it exists at `m`. The others keep that true. `W` is a
type as the program writes it, and `rho` says whether a variable has been used.
"""

from ..contexts import CLOSED, CONTEXT, bind, mark, nothing_used, split, use
from ..core import Judgement, Nil, Rule, eq, every, given, metavariables
from . import syntax as s
from .ages import Drop, reaches
from .indices import denotes, formed, substituted, successor
from .linearity import UNUSED, USED, Bound, Lacking, Owed, cancels, holes, share
from .syntax import Dest, Incomplete, Index, Lolli, One, Own, Product, Sum, levels

typeo = Judgement("typeo", "⊢ {t} : {A}", routine=True, t=s.term, A=s.type_)
typing = Judgement(
    "typing", "{G} ⊢[{m}] {t} : {A}", subject="t", G=CONTEXT, m=s.level, t=s.term, A=s.type_
)
lowered = Judgement(
    "lowered", "{G} ⊢[{m} ≥ {k}] {t} : {A}", G=CONTEXT, m=s.level, k=s.level, t=s.term, A=s.type_
)
"""`t` is typed at level `m` by typing it at `k`."""

G, G1, G2, G3, G4, G5, G6 = metavariables("G G1 G2 G3 G4 G5 G6")
A, B, C, B1, C1, W = metavariables("A B C B1 C1 W")
x, y, h, hs, t, u, u1, u2, w = metavariables("x y h hs t u u1 u2 w")
i, k, l, m, n, drops, rho, rho1 = metavariables("s k l m n drops rho rho1")

X_DROPPED = "{x} is never used, and a variable must be used exactly once"
Y_DROPPED = "{y} is never used, and a variable must be used exactly once"
STORED = "what `◁.` stores must come from a level below the scope of its destination"


@typeo.rule("Program")
def program() -> Rule:
    return given(denotes(W, A), typing(CLOSED, 0, t, A)).conclude(typeo(t, W))


# The source's rules for values. Var and Hole are the two readings of its VarHole.


@lowered.rule("WeakenIdx")
def weaken_index() -> Rule:
    # The marker stays between `t` and its free variables, even under a scope that `t` opens.
    return given(
        levels.leq(k, m),
        mark(G, Drop(k), G1),
        typing(G1, k, t, A),
    ).conclude(lowered(G, m, k, t, A))


@typing.rule("Var")
def variable() -> Rule:
    # Its age is checked before its type, so that an escape is blamed on what escapes.
    return given(
        use(G, x, Bound(B, l), drops, rho, USED),
        eq(rho, UNUSED).because("{x} is used twice, and a variable must be used exactly once"),
        every(reaches)(drops, l, B),
        eq(B, A),
    ).conclude(typing(G, m, s.Variable(x), A))


@typing.rule("Hole")
def hole() -> Rule:
    return given(use(G, h, Lacking(A), drops, UNUSED, USED)).conclude(typing(G, m, s.Hole(h), A))


@typing.rule("Dest")
def destination() -> Rule:
    return given(
        use(G, h, Owed(A, n), drops, UNUSED, USED),
        levels.leq(n, m),
        every(reaches)(drops, n, Dest(Index(n), A)),
    ).conclude(typing(G, m, s.Destination(h), Dest(Index(n), A)))


@typing.rule("Unit")
def unit() -> Rule:
    return given(nothing_used(G)).conclude(typing(G, m, s.Unit, One))


@typing.rule("Inl", weight=0.5)
def left_injection() -> Rule:
    return given(formed(B, m), typing(G, m, t, A)).conclude(typing(G, m, s.Inl(t), Sum(A, B)))


@typing.rule("Inr", weight=0.5)
def right_injection() -> Rule:
    return given(formed(A, m), typing(G, m, t, B)).conclude(typing(G, m, s.Inr(t), Sum(A, B)))


@typing.rule("Prod")
def pair() -> Rule:
    return given(
        split(G, G1, G2),
        typing(G1, m, t, A),
        typing(G2, m, u, B),
    ).conclude(typing(G, m, s.Pair(t, u), Product(A, B)))


@typing.rule("Incomplete")
def incomplete() -> Rule:
    return given(
        split(G, G1, G2),
        successor(m, n),
        holes(w, hs, Nil),
        cancels(hs, n, G1, G2, G3, G4),
        substituted(B, n, B1),
        typing(G3, n, t, B1),
        typing(G4, m, w, A),
    ).conclude(typing(G, m, s.Structure(t, w), Incomplete(B, A)))


# The rules for structures and destinations.


@typing.rule("Alloc", weight=4)
def allocation() -> Rule:
    return given(
        nothing_used(G),
        formed(A, m),
    ).conclude(typing(G, m, s.Alloc, Incomplete(Dest(Own, A), A)))


@typing.rule("Into", weight=2)
def into() -> Rule:
    return given(typing(G, m, t, A)).conclude(typing(G, m, s.Into(t), Incomplete(One, A)))


@typing.rule("From", weight=2)
def from_() -> Rule:
    return given(
        typing(G, m, t, Incomplete(One, A)).because(
            "`from` needs a finished structure, with only `()` on its left"
        ),
    ).conclude(typing(G, m, s.From(t), A))


@typing.rule("Fill-Comp", weight=3)
def composition() -> Rule:
    # The first premise follows from the others. It tells search at once that level 0 will not do.
    return given(
        levels.less(k, m).because(STORED),
        split(G, G1, G2),
        typing(G1, m, t, Dest(Index(n), A)),
        successor(k, n).because(STORED),
        substituted(B, n, B1),
        lowered(G2, m, k, u, Incomplete(B, A)),
    ).conclude(typing(G, m, s.Compose(t, u), B1))


@typing.rule("Fill-Unit", weight=2)
def fill_unit() -> Rule:
    return given(typing(G, m, t, Dest(i, One))).conclude(typing(G, m, s.FillUnit(t), One))


@typing.rule("Fill-Inl")
def fill_left() -> Rule:
    return given(
        typing(G, m, t, Dest(i, Sum(A, B))),
    ).conclude(typing(G, m, s.FillInl(t), Dest(i, A)))


@typing.rule("Fill-Inr")
def fill_right() -> Rule:
    return given(
        typing(G, m, t, Dest(i, Sum(A, B))),
    ).conclude(typing(G, m, s.FillInr(t), Dest(i, B)))


@typing.rule("Fill-Pair", weight=3)
def fill_pair() -> Rule:
    return given(
        typing(G, m, t, Dest(i, Product(A, B))),
    ).conclude(typing(G, m, s.FillPair(t), Product(Dest(i, A), Dest(i, B))))


@typing.rule("Open", weight=4)
def opening() -> Rule:
    return given(
        split(G, G1, G2),
        typing(G1, m, t, Incomplete(B, A)),
        successor(m, n).because("this opens scope {n}"),
        substituted(B, n, B1),
        substituted(C, n, C1),
        bind(G2, x, Bound(B1, n), UNUSED, rho, G3),
        typing(G3, n, u, C1),
        eq(rho, USED).because(X_DROPPED),
    ).conclude(typing(G, m, s.Open(t, x, u), Incomplete(C, A)))


# The linear λ-calculus.


@typing.rule("Lam")
def abstraction() -> Rule:
    return given(
        denotes(W, A),
        formed(A, m),
        bind(G, x, Bound(A, m), UNUSED, rho, G1),
        typing(G1, m, t, B),
        eq(rho, USED).because(X_DROPPED),
    ).conclude(typing(G, m, s.Lam(x, W, t), Lolli(A, B)))


@typing.rule("App")
def application() -> Rule:
    return given(
        split(G, G1, G2),
        typing(G1, m, t, Lolli(A, B)),
        typing(G2, m, u, A),
    ).conclude(typing(G, m, s.App(t, u), B))


@typing.rule("Seq")
def sequence() -> Rule:
    return given(
        split(G, G1, G2),
        typing(G1, m, t, One).because("only `()` can be discarded by `;`"),
        typing(G2, m, u, A),
    ).conclude(typing(G, m, s.Seq(t, u), A))


@typing.rule("Let")
def let() -> Rule:
    return given(
        split(G, G1, G2),
        lowered(G1, m, k, t, A),
        bind(G2, x, Bound(A, k), UNUSED, rho, G3),
        typing(G3, m, u, B),
        eq(rho, USED).because(X_DROPPED),
    ).conclude(typing(G, m, s.Let(x, t, u, k), B))


@typing.rule("Case-Pair")
def case_pair() -> Rule:
    return given(
        split(G, G1, G2),
        lowered(G1, m, k, t, Product(A, B)),
        bind(G2, x, Bound(A, k), UNUSED, rho, G3),
        bind(G3, y, Bound(B, k), UNUSED, rho1, G4),
        typing(G4, m, u, C),
        eq(rho, USED).because(X_DROPPED),
        eq(rho1, USED).because(Y_DROPPED),
    ).conclude(typing(G, m, s.CasePair(t, x, y, u, k), C))


@typing.rule("Case-Sum", weight=0.5)
def case_sum() -> Rule:
    return given(
        split(G, G1, G2),
        lowered(G1, m, k, t, Sum(A, B)),
        share(G2, G3, G4),
        bind(G3, x, Bound(A, k), UNUSED, rho, G5),
        typing(G5, m, u1, C),
        eq(rho, USED).because(X_DROPPED),
        bind(G4, y, Bound(B, k), UNUSED, rho1, G6),
        typing(G6, m, u2, C),
        eq(rho1, USED).because(Y_DROPPED),
    ).conclude(typing(G, m, s.CaseSum(t, x, u1, y, u2, k), C))


@typing.rule("Ascribe")
def ascription() -> Rule:
    return given(
        denotes(W, A),
        typing(G, m, t, A),
    ).conclude(typing(G, m, s.Ascribe(t, W), A))
