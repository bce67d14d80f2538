"""The typing rules of the mode calculus.

Subsumption is applied once above every other rule, which makes the system syntax-directed:
`typing` has the one rule Sub, and `direct` has the rest.
"""

from ..contexts import CLOSED, CONTEXT, bind, mark, nothing_used, split, use
from ..core import Judgement, ListOf, Rule, axiom, eq, every, given, metavariables
from .syntax import (
    ALIASED,
    GLOBAL,
    LOCAL,
    MANY,
    SHARED,
    UNALIASED,
    UNIQUE,
    App,
    Arrow,
    Ascribe,
    Assign,
    At,
    Borrow,
    Case,
    Deref,
    Inl,
    Inr,
    Lam,
    LetPair,
    Lock,
    Mode,
    Occurrence,
    One,
    Pair,
    Product,
    Ref,
    RefType,
    Region,
    Reuse,
    Seq,
    Sum,
    Unit,
    aliasing,
    dual_leq,
    linearities,
    linearity,
    localities,
    locality,
    lock,
    mode,
    moded,
    term,
    uniqueness,
    uniquenesses,
)
from .usage import UNUSED, lending, occurs, share

typeo = Judgement("typeo", "⊢ {e} : {A}", routine=True, e=term, A=moded)
typing = Judgement("typing", "{G} ⊢ {e} : {A}", G=CONTEXT, e=term, A=moded)
direct = Judgement("direct", "{G} ⊢ {e} : {A}", subject="e", G=CONTEXT, e=term, A=moded)
submode = Judgement("submode", "{m1} ≤ {m2}", m1=mode, m2=mode)
passes = Judgement(
    "passes", "{l}, {o} pass {lock} as {u}", lock=lock, l=locality, o=linearity, u=uniqueness
)
stays = Judgement("stays", "{l} passes {lock}", lock=lock, l=locality)
aliased = Judgement(
    "aliased", "{a}: {m1} past {locks} is {m2}", waits="a", unresolved="first",
    a=aliasing, m1=mode, locks=ListOf(lock), m2=mode,
)  # fmt: skip

G, G1, G2, G3, G4, G5, G6 = metavariables("G G1 G2 G3 G4 G5 G6")
x, y, a, e, e1, e2, e3, locks = metavariables("x y a e e1 e2 e3 locks")
A, B, own, T, T1, T2, m, m1, m2 = metavariables("A B own T T1 T2 m m1 m2")
l, l1, l2, o, o1, o2, u, u1, u2 = metavariables("l l1 l2 o o1 o2 u u1 u2")
old, new, used, used1 = metavariables("old new used used1")

CAPTURED = "only a local closure can capture a local {x}"
ALIASED_USE = "this use of {x} is aliased"
STORED = "a cell holds only global, many values"


@typeo.rule("Program")
def program() -> Rule:
    return given(typing(CLOSED, e, A)).conclude(typeo(e, A))


@typing.rule("Sub")
def subsumption() -> Rule:
    return given(
        submode(m1, m2),
        direct(G, e, At(T, m1)),
    ).conclude(typing(G, e, At(T, m2)))


@submode.rule("Submode")
def _() -> Rule:
    return given(
        localities.leq(l1, l2),
        linearities.leq(o1, o2),
        uniquenesses.leq(u1, u2),
    ).conclude(submode(Mode(l1, o1, u1), Mode(l2, o2, u2)))


@direct.rule("Var")
def variable() -> Rule:
    # The aliased rule asks all that this one does and more. So these premises can be imposed
    # at once, before it is known whether the occurrence meets another.
    return given(
        use(G, x, At(T, Mode(l1, o1, u1)), locks, old, new),
        submode(Mode(l1, o1, u1), Mode(l2, o2, u2)),
        every(passes)(locks, l1, o1, u2),
        occurs(old, a, new),
        aliased(a, Mode(l1, o1, u1), locks, Mode(l2, o2, u2)),
    ).conclude(direct(G, Occurrence(x, a), At(T, Mode(l2, o2, u2))))


@passes.rule("Lock")
def _() -> Rule:
    return given(
        localities.leq(l1, l).because(CAPTURED),
        linearities.leq(o1, o).because("only a once closure can capture a once {x}"),
        dual_leq(o, u2).because("only a once closure can use {x} as unique"),
    ).conclude(passes(Lock(l, o), l1, o1, u2))


@aliased.rule("Unaliased")
def _() -> Rule:
    return axiom(aliased(UNALIASED, m1, locks, m2))


@aliased.rule("Var-Aliased")
def aliased_variable() -> Rule:
    return given(
        eq(o1, MANY).because(ALIASED_USE),
        eq(u2, SHARED).because(ALIASED_USE),
        localities.leq(l1, l2),
        every(stays)(locks, l1),
    ).conclude(aliased(ALIASED, Mode(l1, o1, u1), locks, Mode(l2, o2, u2)))


@stays.rule("Lock-Aliased")
def _() -> Rule:
    return given(
        localities.leq(l1, l).because(CAPTURED),
    ).conclude(stays(Lock(l, o), l1))


@direct.rule("Lam")
def abstraction() -> Rule:
    closure = At(Arrow(A, B), Mode(l, o, u))
    return given(
        eq(own, closure),
        mark(G, Lock(l, o), G1),
        bind(G1, x, A, UNUSED, used, G2),
        typing(G2, e, B),
    ).conclude(direct(G, Lam(x, A, e, own), closure))


@direct.rule("App")
def application() -> Rule:
    return given(
        split(G, G1, G2),
        typing(G1, e1, At(Arrow(A, B), m)),
        typing(G2, e2, A),
    ).conclude(direct(G, App(e1, e2), B))


@direct.rule("Pair")
def pair() -> Rule:
    return given(
        split(G, G1, G2),
        typing(G1, e1, At(T1, m)),
        typing(G2, e2, At(T2, m)),
    ).conclude(direct(G, Pair(e1, e2), At(Product(T1, T2), m)))


@direct.rule("Let-Pair")
def let_pair() -> Rule:
    return given(
        split(G, G1, G2),
        typing(G1, e1, At(Product(T1, T2), m)),
        bind(G2, x, At(T1, m), UNUSED, used, G3),
        bind(G3, y, At(T2, m), UNUSED, used1, G4),
        typing(G4, e2, B),
    ).conclude(direct(G, LetPair(x, y, e1, e2), B))


@direct.rule("Unit")
def unit() -> Rule:
    return given(nothing_used(G)).conclude(direct(G, Unit, At(One, m)))


@direct.rule("Seq")
def sequence() -> Rule:
    return given(
        split(G, G1, G2),
        typing(G1, e1, At(One, m)),
        typing(G2, e2, B),
    ).conclude(direct(G, Seq(e1, e2), B))


@direct.rule("Inl")
def left_injection() -> Rule:
    return given(typing(G, e, At(T1, m))).conclude(direct(G, Inl(e), At(Sum(T1, T2), m)))


@direct.rule("Inr")
def right_injection() -> Rule:
    return given(typing(G, e, At(T2, m))).conclude(direct(G, Inr(e), At(Sum(T1, T2), m)))


@direct.rule("Case")
def case() -> Rule:
    return given(
        split(G, G1, G2),
        typing(G1, e1, At(Sum(T1, T2), m)),
        share(G2, G3, G4),
        bind(G3, x, At(T1, m), UNUSED, used, G5),
        typing(G5, e2, B),
        bind(G4, y, At(T2, m), UNUSED, used1, G6),
        typing(G6, e3, B),
    ).conclude(direct(G, Case(e1, x, e2, y, e3), B))


@direct.rule("Region")
def region() -> Rule:
    return given(
        eq(l, GLOBAL).because("a local value cannot leave its region"),
        typing(G, e, At(T, Mode(l, o, u))),
    ).conclude(direct(G, Region(e), At(T, Mode(l, o, u))))


@direct.rule("Borrow")
def borrow() -> Rule:
    return given(
        split(G, G1, G2),
        eq(o1, MANY).because("what is borrowed must be many"),
        typing(G1, e1, At(T1, Mode(l1, o1, u1))),
        lending(G1, e1, G2, G3),
        eq(l2, LOCAL).because("a borrowed view is local"),
        eq(u2, SHARED).because("a borrowed view is shared"),
        bind(G3, x, At(T1, Mode(l2, o2, u2)), UNUSED, used, G4),
        eq(l, GLOBAL).because("a local value cannot leave the body of a borrow"),
        typing(G4, e2, At(T2, Mode(l, o, u))),
    ).conclude(direct(G, Borrow(e1, x, e2), At(T2, Mode(l, o, u))))


@direct.rule("Ref")
def reference() -> Rule:
    return given(
        eq(own, At(RefType(T), m)),
        typing(G, e, At(T, Mode(GLOBAL, MANY, u))).because(STORED),
    ).conclude(direct(G, Ref(e, own), At(RefType(T), m)))


@direct.rule("Deref")
def dereference() -> Rule:
    return given(
        eq(u, SHARED).because("what is read from a cell is shared"),
        typing(G, e, At(RefType(T), m)),
    ).conclude(direct(G, Deref(e), At(T, Mode(l, o, u))))


@direct.rule("Assign")
def assignment() -> Rule:
    return given(
        split(G, G1, G2),
        typing(G1, e1, At(RefType(T), m1)),
        typing(G2, e2, At(T, Mode(GLOBAL, MANY, u))).because(STORED),
    ).conclude(direct(G, Assign(e1, e2), At(One, m2)))


@direct.rule("Reuse")
def reuse() -> Rule:
    return given(
        split(G, G1, G2),
        eq(u1, UNIQUE).because("`reuse` overwrites the cell"),
        typing(G1, e1, At(RefType(T1), Mode(l, o1, u1))),
        typing(G2, e2, At(T2, Mode(GLOBAL, MANY, u2))).because(STORED),
    ).conclude(direct(G, Reuse(e1, e2), At(RefType(T2), Mode(l, o, u))))


@direct.rule("Ascribe")
def ascription() -> Rule:
    return given(typing(G, e, A)).conclude(direct(G, Ascribe(e, A), A))
