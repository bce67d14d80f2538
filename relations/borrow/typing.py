"""The typing rules of the borrow calculus.

`typing` gives a term its least type. Subsumption is a premise of the rules that pass a value on,
and comes before the value's own premise, so that search knows what type to aim for.
"""

from ..core import Judgement, Rule, eq, given, metavariables, unless, written
from ..toolkit.inspection import known
from .annotations import OUTERMOST, Annotation, means
from .blocks import block, pending
from .lifetimes import Ended, Outside, lifetime, outlives
from .ownership import Closure, Now, release
from .polymorphism import AsRigid, choose, instance, opened, polymorphic, returns
from .sites import SITE, TOP, Place, Variable, bind, enclose, idle, moved_to, placed, share, split
from .subtyping import declared, holds, kinded, least, mentions, subtype
from .syntax import (
    BASE_TYPES,
    BOOL,
    UNSIGNED,
    App,
    Ascribe,
    Fn,
    If,
    Lam,
    Let,
    Poly,
    Ref,
    Signed,
    Var,
    term,
    type_,
)

typeo = Judgement("typeo", "⊢ {t} : {T}", routine=True, t=term, T=type_)
typing = Judgement("typing", "{G} ⊢ {t} : {T}", subject="t", G=SITE, t=term, T=type_)
converts = Judgement("converts", "{G} ⊢ {S} serves as {T}", G=SITE, S=type_, T=type_)
yields = Judgement("yields", "{G} ⊢ {S} serves as {T}", routine=True, G=SITE, S=type_, T=type_)
"""A value of type `S` serves as a `T`, perhaps at other lifetimes."""
result = Judgement(
    "result",
    "{B} <: {T}",
    waits="B T",
    B=type_,
    h=lifetime,
    A=type_,
    T=type_,
)

G, G0, G1, G2, G3, G4 = metavariables("G G0 G1 G2 G3 G4")
x, t, t1, t2, t3, k, k1, n, now, final = metavariables("x t t1 t2 t3 k k1 n now final")
A, A1, B, B1, S, T, T1, T2, W = metavariables("A A1 B B1 S T T1 T2 W")
a, b, c, h, h1, h2, g, g1, m, body = metavariables("a b c h h1 h2 g g1 m body")
depth, inner, names, table, table1 = metavariables("depth inner names table table1")


@typeo.rule("Program")
def program() -> Rule:
    return given(
        means(OUTERMOST, W, T),
        returns(T1, T),
        typing(TOP, t, T1),
    ).conclude(typeo(t, W))


@typing.rule("Let", weight=2)
def let() -> Rule:
    return given(
        block(G, b, G0),
        split(G0, G1, G2),
        typing(G1, t1, T1),
        subtype(T1, A),
        least(T1, T1, A),
        kinded(A, k),
        holds(A, b).because("{x} holds the loan until its scope ends"),
        bind(G2, x, Variable(A, k), G3, final, now),
        typing(G3, t2, T),
        release(final, now, T),
    ).conclude(typing(G, Let(x, t1, t2, k), T))


@typing.rule("If", weight=0.6)
def conditional() -> Rule:
    return given(
        block(G, b, G0),
        split(G0, G1, G2),
        typing(G1, t1, BOOL).because("a condition must be a `bool`"),
        share(G2, G3, G4),
        subtype(T1, T),
        typing(G3, t2, T1),
        subtype(T2, T),
        typing(G4, t3, T2).because("the two arms of an `if` must have the same type"),
        least(T1, T2, T),
    ).conclude(typing(G, If(t1, t2, t3), T))


@typing.rule("Generalise")
def generalisation() -> Rule:
    # The lifetime variables belong to the function, so they cannot be stored outside it. They
    # are one level deeper than its surroundings, and its own variables one deeper still.
    escapes = "a lifetime variable cannot leave the function that is polymorphic in it"
    return given(
        polymorphic(T),
        eq(T, Poly(names, S, h, g)),
        enclose(G, Closure(h, g, body), inner, G0),
        placed(G, Place(b, depth, table)),
        choose(names, AsRigid(inner), table, table1).because("the caller chooses this lifetime"),
        opened(table1, S, Fn(A, B, h2, g1)),
        outlives(h1, g),
        outlives(g, Outside(inner)).because(escapes),
        moved_to(G0, Place(b, inner, table1), G1),
        typing(G1, Lam(x, W, t, k, UNSIGNED), Fn(A, B, h1, g1)),
    ).conclude(typing(G, Lam(x, W, t, k, UNSIGNED), T))


@typing.rule("Lam", weight=1.5)
def abstraction() -> Rule:
    escapes = "a function cannot let out a reference to one of its own variables"
    return given(
        enclose(G, Closure(h, g, body), inner, G1),
        placed(G, Place(c, depth, table)),
        means(Annotation(table), W, A),
        declared(A, g),
        mentions(B, g),
        outlives(g, Outside(inner)).because(escapes),
        outlives(h, Outside(inner)).because(escapes),
        block(G1, b, G2),
        kinded(A, k),
        holds(A, b).because("{x} holds the loan until its scope ends"),
        bind(G2, x, Variable(A, k), G3, final, Now(b, inner, n)),
        returns(T, B),
        typing(G3, t, T),
        release(final, Now(b, inner, n), T),
        outlives(Ended(n), body).because("this closure takes what it mentions"),
    ).conclude(typing(G, Lam(x, W, t, k, UNSIGNED), Fn(A, B, h, g)))


@typing.rule("App")
def application() -> Rule:
    return given(
        split(G, G1, G2),
        result(B, h, T2, T),
        typing(G1, t1, Fn(A, B, h, g)).because("only a function can be applied"),
        pending(G2, Fn(A, B, h, g), G3),
        subtype(T2, A),
        typing(G3, t2, T2),
    ).conclude(typing(G, App(t1, t2), T))


for _type in (*BASE_TYPES, Ref(a, m, T), Poly(names, S, h1, g)):
    result.fact(f"Result-{_type[0].name}", _type, h, A, _type)


@result.rule("Result-Fn")
def _() -> Rule:
    return given(
        outlives(h1, h2),
        outlives(h, h2).because("a function that a call returns may hold what the callee held"),
        holds(A, h2).because("a function that a call returns may hold the argument's loans"),
    ).conclude(result(Fn(A1, B1, h1, g), h, A, Fn(A1, B1, h2, g)))


@typing.rule("Ascribe")
def ascription() -> Rule:
    return given(
        split(G, G1, G2),
        placed(G, Place(b, depth, table)),
        means(Annotation(table), W, S),
        yields(G1, S, T),
        subtype(T1, S),
        typing(G2, t, T1),
    ).conclude(typing(G, Ascribe(t, W), T))


@typing.rule("Lam-Signed", weight=1.5)
def signed_abstraction() -> Rule:
    return given(
        written([S]),
        typing(G, Ascribe(Lam(x, W, t, k, UNSIGNED), S), T),
    ).conclude(typing(G, Lam(x, W, t, k, Signed(S)), T))


@yields.rule("Convert")
def _() -> Rule:
    return given(
        polymorphic(S),
        known(T),
        unless(eq(S, T)),
        converts(G, S, T),
    ).conclude(yields(G, S, T))


@yields.rule("Same")
def _() -> Rule:
    return given(idle(G)).conclude(yields(G, T, T))


@converts.rule("Specialise")
def _() -> Rule:
    return given(instance(S, Fn(A, B, h, g)), idle(G)).conclude(converts(G, S, Fn(A, B, h, g)))


@converts.rule("Regeneralise")
def _() -> Rule:
    # One polymorphic type serves as another if wrapping the function in a λ would show it.
    wanted = Poly(names, B, h, g)
    return given(
        kinded(S, k),
        bind(G, "f", Variable(S, k), G1, final, now),
        typing(G1, Lam("x", W, App(Var("f"), Var("x")), k1, UNSIGNED), wanted),
    ).conclude(converts(G, S, wanted))
