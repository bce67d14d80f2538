"""The nonlinear language: ``Γ ⊢ e ⇔ A [i]``, where ⇔ is ⇐ (check) or ⇒ (synthesise).

There is one rule for each form, and it serves both directions. A form that synthesises ends in
`gives`, which is subsumption when a type is expected. One that checks starts with `guess`, which
makes its type a new unknown when none is.
"""

from ..contexts import Slot
from ..core import (
    INT,
    SCOPE,
    Cons,
    Judgement,
    Mark,
    Rule,
    add,
    derive,
    eq,
    given,
    lookup_past,
    metavariables,
    unless,
)
from ..toolkit.inspection import is_solved
from .coverage import covers
from .datatypes import constructs
from .directions import CHECK, SYNTH, annotates, direction, domain, enclosed, gives, guess, opening
from .hypotheses import PURIFY, Dynamic, Resource, Stable, assume, available
from .patterns import MISCOUNTED, arity, binds
from .prelude import ALLOC, builtin, narrowed, signature
from .syntax import (
    FALSE,
    TRUE,
    UNANNOTATED,
    Annotated,
    App,
    Ascribe,
    Binary,
    Box,
    Builtin,
    Construct,
    Embed,
    If,
    Lam,
    Last,
    Let,
    LetAt,
    LetInt,
    Loop,
    More,
    Mu,
    Next,
    Number,
    Run,
    StreamCons,
    Text,
    TokenCons,
    Tuple,
    Unit,
    Variable,
    name,
    term,
)
from .types import (
    NONLINEAR,
    Arrow,
    Bool,
    Data,
    Later,
    Num,
    Product,
    Pure,
    Stream,
    String,
    UnitType,
    type_,
    types,
)
from .unknowns import exposed, view

direct = Judgement(
    "direct", "{G} ⊢ {e} {d} {A} [{i}]", subject="e", G=SCOPE, e=term, d=direction, A=type_, i=INT
)
typing = opening(
    direct,
    "",
    foreign=(Embed, Run, LetInt, LetAt),
    because="{e} is a linear term, but stands outside any `G`",
)

components = Judgement(
    "components", "{G} ⊢ {es} ⇐ {As:* × } [{i}]", subject="es", G=SCOPE, es=term, As=types, i=INT
)
recursion = Judgement(
    "recursion", "{G}, rec {x} : {A} [{i}] = {G1}", G=SCOPE, x=name, A=type_, i=INT, G1=SCOPE
)

A, A1, As, B, C, D, F, F1, G, G1, T, U, V, X, d = metavariables("A A1 As B C D F F1 G G1 T U V X ⇔")
d1, d2, e, e1, e2, es, h, i, j, n, p, s, x = metavariables("⇔1 ⇔2 e e1 e2 es h i j n p s x")
answer, barriers, op, siblings, tag, text = metavariables("answer barriers op siblings tag text")


@direct.rule("Var", weight=3)
def variable() -> Rule:
    return given(
        lookup_past(G, x, Slot(n, h), barriers),
        unless(eq(h, Resource(x, X, j))).because(
            "`{x}` is linear, so nonlinear code cannot use it"
        ),
        available(x, h, barriers, A, i),
        gives(A, d, B),
    ).conclude(direct(G, Variable(x), d, B, i))


@direct.rule("Builtin", weight=0.4)
def prelude_name() -> Rule:
    return given(
        is_solved(x, answer),
        view(B, V),
        narrowed(answer, V, A),
        builtin(x, A),
        gives(A, d, B),
    ).conclude(direct(G, Builtin(x), d, B, i))


for _literal, _type in (
    (TRUE, Bool),
    (FALSE, Bool),
    (Number(n), Num),
    (Text(text), String),
    (Unit, UnitType),
):
    derive(_literal[0].name, direct(G, _literal, d, _type, i))


@direct.rule("Operator", weight=0.2)
def operation() -> Rule:
    return given(
        signature(op, A, B),
        gives(B, d, C),
        typing(G, e1, CHECK, A, i),
        typing(G, e2, CHECK, A, i),
    ).conclude(direct(G, Binary(op, e1, e2), d, C, i))


@direct.rule("Lam", weight=3)
def abstraction() -> Rule:
    return given(
        annotates(G, NONLINEAR, T, d1, A1),
        domain(d, d1, A, A1),
        guess(d, B),
        binds(G, p, A1, i, G1, s),
        covers([s]),
        typing(G1, e, CHECK, B, i),
    ).conclude(direct(G, Lam(p, T, e), d, Arrow(A, B), i))


@direct.rule("App", weight=2)
def application() -> Rule:
    return given(
        typing(G, e1, SYNTH, F, i),
        exposed(F, F1),
        eq(F1, Arrow(A, B)).because("`{e1}` is applied, but its type `{F1}` is not a function's"),
        typing(G, e2, CHECK, A, i),
        gives(B, d, C),
    ).conclude(direct(G, App(e1, e2), d, C, i))


@direct.rule("Next")
def delay() -> Rule:
    return given(
        guess(d, A),
        add(i, 1, j),
        typing(G, e, CHECK, A, j),
    ).conclude(direct(G, Next(e), d, Later(A), i))


@direct.rule("Cons")
def stream() -> Rule:
    return given(
        guess(d, A),
        typing(G, e1, CHECK, A, i),
        add(i, 1, j),
        typing(G, e2, CHECK, Stream(A), j),
    ).conclude(direct(G, StreamCons(e1, e2), d, Stream(A), i))


@direct.rule("Cons-Token")
def stream_with_token() -> Rule:
    return given(
        typing(G, e, CHECK, ALLOC, i),
        direct(G, StreamCons(e1, e2), d, Stream(A), i),
    ).conclude(direct(G, TokenCons(e, e1, e2), d, Stream(A), i))


@direct.rule("Pure")
def purity() -> Rule:
    return given(
        guess(d, A),
        typing(Mark(G, PURIFY), e, CHECK, A, i),
    ).conclude(direct(G, Box(e), d, Pure(A), i))


@direct.rule("Mu", weight=0.25)
def fixed_point() -> Rule:
    return given(
        guess(d, A),
        recursion(Mark(G, PURIFY), x, A, i, G1),
        typing(G1, e, CHECK, A, i),
    ).conclude(direct(G, Mu(x, e), d, A, i))


@recursion.rule("Guarded-Recursion")
def _() -> Rule:
    return given(add(i, 1, j), assume(G, x, Stable(A, j), G1)).conclude(recursion(G, x, A, i, G1))


@direct.rule("Loop", weight=0.3)
def loop() -> Rule:
    return given(
        guess(d, A),
        assume(G, x, Dynamic(A, i), G1),
        typing(G1, Lam(p, UNANNOTATED, e), CHECK, A, i),
    ).conclude(direct(G, Loop(x, p, e), d, A, i))


@direct.rule("Tuple", weight=5)
def tuple_() -> Rule:
    return given(
        arity(es, As).because(MISCOUNTED),
        guess(d, Product(Cons(A, As))),
        typing(G, e, CHECK, A, i),
        components(G, es, As, i),
    ).conclude(direct(G, Tuple(e, es), d, Product(Cons(A, As)), i))


derive("Last", components(G, Last(e), [A], i), typing(G, e, CHECK, A, i))
derive(
    "More",
    components(G, More(e, es), Cons(A, Cons(B, As)), i),
    typing(G, e, CHECK, A, i),
    components(G, es, Cons(B, As), i),
    weight=0.2,
)


@direct.rule("Constructor", weight=2)
def construction() -> Rule:
    return given(
        guess(d, Data(D, As)),
        constructs(G, tag, B, Data(D, As), siblings),
        typing(G, e, CHECK, B, i),
    ).conclude(direct(G, Construct(tag, e), d, Data(D, As), i))


@direct.rule("If", weight=0.2)
def conditional() -> Rule:
    return given(
        guess(d, A),
        typing(G, e, CHECK, Bool, i),
        typing(G, e1, CHECK, A, i),
        typing(G, e2, CHECK, A, i),
    ).conclude(direct(G, If(e, e1, e2), d, A, i))


@direct.rule("Let")
def let() -> Rule:
    return given(
        annotates(G, NONLINEAR, T, d1, A),
        typing(G, e1, d1, A, i),
        enclosed(d, B, d2),
        binds(G, p, A, i, G1, s),
        covers([s]),
        typing(G1, e2, d2, B, i),
    ).conclude(direct(G, Let(p, T, e1, e2), d, B, i))


@direct.rule("Ascribe")
def ascription() -> Rule:
    return given(
        annotates(G, NONLINEAR, Annotated(U), d1, A),
        typing(G, e, d1, A, i),
        gives(A, d, B),
    ).conclude(direct(G, Ascribe(e, U), d, B, i))
