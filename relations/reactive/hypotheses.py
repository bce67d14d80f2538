"""What a context holds, and when a variable may be used.

One scope holds Γ and Δ, so that either shadows the other. `Purify` is a marker in it, and `Merge`
is going on with the scope from before the marker.
"""

from ..contexts import Slot
from ..core import (
    INT,
    SCOPE,
    TEXT,
    Bind,
    Cons,
    Judgement,
    ListOf,
    Nil,
    Rule,
    Sort,
    derive,
    every,
    function,
    given,
    metavariables,
    neq,
)
from ..toolkit.inspection import YES, is_solved
from .syntax import name, variant
from .types import (
    QUANTIFIERS,
    Bool,
    Data,
    Declared,
    Num,
    Product,
    Pure,
    String,
    UnitType,
    declaration,
    kind,
    type_,
    type_name,
)
from .unknowns import times, unpacked

hypothesis = Sort("hypothesis")
Dynamic = hypothesis.form("Dynamic", "{A} [{i}]", A=type_, i=INT)
Stable = hypothesis.form("Stable", "stable {A} [{i}]", A=type_, i=INT)
Resource = hypothesis.form("Resource", "linear {A} [{i}]", x=name, A=type_, i=INT)

meaning = Sort("meaning")
Abbreviation = meaning.form("Abbreviation", "{K} = {A}", K=kind, A=type_)
Former = meaning.form("Former", "datatype", D=declaration, kinds=ListOf(kind))
ConstructorOf = meaning.form("ConstructorOf", "{D}", D=declaration)
Definition = meaning.form(
    "Definition", "[{fields:* | }]", params=ListOf(type_name), fields=ListOf(variant)
)
"""It is bound under its datatype's stamp, where nothing shadows it."""

barrier = Sort("barrier", summarised=True)
PURIFY, GUI_EDGE = barrier.constant("Purify", "purify"), barrier.constant("GuiEdge", "G")

assume = Judgement(
    "assume", "{G}, {x} : {h} = {G1}", routine=True, G=SCOPE, x=name, h=hypothesis, G1=SCOPE
)
available = Judgement(
    "available", "{x} : {h} gives {A} [{j}]",
    x=name, h=hypothesis, barriers=ListOf(barrier), A=type_, j=INT,
)  # fmt: skip
lasts = Judgement("lasts", "{x} : {A} lasts from {i} to {j}", x=name, A=type_, i=INT, j=INT)
crosses = Judgement(
    "crosses", "{x} : {A} passes {barriers}", barriers=ListOf(barrier), x=name, A=type_
)
stable = Judgement("stable", "{A} stable", routine=True, A=type_)
stable_form = Judgement("stable_form", "{A} stable", A=type_)

A, As, B, G, K, a, d, i, j, n, x = metavariables("A As B G K a d i j n x")
barriers, sides = metavariables("barriers sides")

TOO_EARLY = "`{x}` does not arrive until time {i}, but is used at time {j}"


@function("type {a} = {key}", a=type_name, key=TEXT)
def type_key(a: str) -> str:
    """What the name of a type is bound under: types and terms do not shadow each other."""
    return f"type {a}"


# Binding a variable opens its leading ∃s. Only linear variables have a slot in the ledger.
for _form in (Dynamic, Stable):
    derive(
        f"Assume-{_form}",
        assume(G, x, _form(A, i), Bind(G, x, Slot(-1, _form(B, i)))),
        unpacked(x, A, B),
    )


@available.rule("Var-Stable")
def _() -> Rule:
    return given(times.leq(i, j).because(TOO_EARLY)).conclude(
        available(x, Stable(A, i), barriers, A, j)
    )


@available.rule("Var-Dynamic")
def _() -> Rule:
    return given(
        times.leq(i, j).because(TOO_EARLY),
        lasts(x, A, i, j),
        crosses(barriers, x, A),
    ).conclude(available(x, Dynamic(A, i), barriers, A, j))


lasts.fact("Now", x, A, i, i)


@lasts.rule("Kept")
def _() -> Rule:
    return given(
        neq(i, j),
        stable(A).because(
            "`{x}` belongs to time {i}, but is used at time {j}, and its type `{A}` is not stable"
        ),
    ).conclude(lasts(x, A, i, j))


crosses.fact("No-Barrier", Nil, x, A)
derive("Into-G", crosses(Cons(GUI_EDGE, barriers), x, A), crosses(barriers, x, A))


@crosses.rule("Purify")
def _() -> Rule:
    return given(
        stable(A).because(
            "`{x}` is hidden inside `!` and recursion, since its type `{A}` is not stable"
        )
    ).conclude(crosses(Cons(PURIFY, barriers), x, A))


derive("Stable", stable(A), is_solved(A, YES), stable_form(A))
for _type in (Bool, Num, String, UnitType, Pure(A)):
    stable_form.fact(f"Stable-{_type[0]}", _type)
for _form in QUANTIFIERS:
    derive(f"Stable-{_form}", stable_form(_form(a, K, A)), stable(A))
derive("Stable-Product", stable_form(Product(As)), every(stable)(As))


@stable_form.rule("Stable-Data")
def _() -> Rule:
    return given(every(stable)(As)).conclude(stable_form(Data(Declared(d, n, YES, sides), As)))
