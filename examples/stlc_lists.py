"""`stlc` extended with annotated binders, integers and lists, and nine bugs to plant in it.

The language and the bugs are those of "stlc+lists" in the PLT Redex benchmark.
"""

from inference import Calculus, stlc
from relations.core import (
    INT,
    Bind,
    Property,
    Rule,
    add,
    axiom,
    given,
    lookup,
    metavariables,
    panic,
    rule,
    substitute,
)
from relations.stlc.evaluation import step, value
from relations.stlc.syntax import App, Arrow, Variable, name, term, type_
from relations.stlc.typing import typeo, typing

Int, List = type_.constant("Int", "int"), type_.constant("List", "list")
Fun = term.form("Fun", "λ{x}: {A}. {e}", level=0, binds={"x": "e"}, x=name, A=type_, e=term)
Number = term.form("Number", "{n}", n=INT)
PLUS, CONS, NIL = term.constant("Plus", "+"), term.constant("cons"), term.constant("nil")
HD, TL = term.constant("hd"), term.constant("tl")

G, x, y, e, e1, e2, v, v1, v2, A, B, k, m, n = metavariables("G x y e e1 e2 v v1 v2 A B k m n")
cell = App(App(CONS, v1), v2)


def named(name: str, made: Rule) -> Rule:
    return rule(name)(lambda: made)


def has_type(name: str, constant: object, its_type: object) -> Rule:
    return named(name, axiom(typing(G, constant, its_type)))


typing_rules = [
    named("Fun", given(typing(Bind(G, x, A), e, B)).conclude(typing(G, Fun(x, A, e), Arrow(A, B)))),
    has_type("Number", Number(n), Int),
    has_type("Plus", PLUS, Arrow(Int, Arrow(Int, Int))),
    has_type("Cons", CONS, Arrow(Int, Arrow(List, List))),
    has_type("Nil", NIL, List),
    has_type("Hd", HD, Arrow(List, Int)),
    has_type("Tl", TL, Arrow(List, List)),
]

value_rules = [
    named("V-Fun", axiom(value(Fun(x, A, e)))),
    named("V-Number", axiom(value(Number(n)))),
    *(named(f"V-{c[0].name.title()}", axiom(value(c))) for c in (PLUS, CONS, NIL, HD, TL)),
    named("V-Plus-1", given(value(v)).conclude(value(App(PLUS, v)))),
    named("V-Cons-1", given(value(v)).conclude(value(App(CONS, v)))),
    named("V-Cons-2", given(value(v1), value(v2)).conclude(value(cell))),
]

beta = given(value(v), substitute(e, Variable(x), v, e1)).conclude(step(App(Fun(x, A, e), v), e1))
sum_ = given(add(m, n, k)).conclude(step(App(App(PLUS, Number(m)), Number(n)), Number(k)))
step_rules = [
    named("E-Fun", beta),
    named("E-Plus", sum_),
    named("E-Hd", given(value(v1), value(v2)).conclude(step(App(HD, cell), v1))),
    named("E-Tl", given(value(v1), value(v2)).conclude(step(App(TL, cell), v2))),
    named("E-Hd-Nil", given(panic("hd of nil")).conclude(step(App(HD, NIL), e))),
    named("E-Tl-Nil", given(panic("tl of nil")).conclude(step(App(TL, NIL), e))),
]

calculus = stlc.variant(
    remove=["Lam", "V-Lam", "E-Beta"], add=[*typing_rules, *value_rules, *step_rules]
)

ONE_TYPED_STEP = Property("soundness", faults=None, invariant=typeo, deterministic=True)
"""A well-typed term that is not a value takes exactly one step, and keeps its type."""


def application(function_type: object, argument_type: object) -> Rule:
    premises = given(typing(G, e1, function_type), typing(G, e2, argument_type))
    return named("App", premises.conclude(typing(G, App(e1, e2), B)))


def replacing(replacement: Rule) -> Calculus:
    return calculus.variant(replace=[replacement])


BUGS = {
    "application checks its argument against the result type": replacing(
        application(Arrow(A, B), B)
    ),
    "a full cons is not a value": calculus.variant(remove=["V-Cons-2"]),
    "application swaps the function's two types": replacing(application(Arrow(B, A), A)),
    "cons returns int": replacing(has_type("Cons", CONS, Arrow(Int, Arrow(List, Int)))),
    "tl returns the head": replacing(
        named("E-Tl", given(value(v1), value(v2)).conclude(step(App(TL, cell), v1)))
    ),
    "hd reduces on a partial cons": replacing(
        named("E-Hd", given(value(v1)).conclude(step(App(HD, App(CONS, v1)), v1)))
    ),
    "arguments are not evaluated": calculus.variant(remove=["E-Argument"]),
    "look-up always gives int": replacing(
        named("Var", given(lookup(G, x, A)).conclude(typing(G, Variable(x), Int)))
    ),
    "look-up ignores the name": replacing(
        named("Var", axiom(typing(Bind(G, y, A), Variable(x), A)))
    ),
}
