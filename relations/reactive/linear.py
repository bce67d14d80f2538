"""The linear language of widgets: ``Γ; Δ ⊢ e ⇔ A [i]``. One context `D` holds both Γ and Δ."""

from ..contexts import CONTEXT, Context, Ledger, Slot, nothing_used, sharing, split, use
from ..core import (
    INT,
    NO_ENTRIES,
    SCOPE,
    Cons,
    Judgement,
    Mark,
    Nil,
    Rule,
    add,
    derive,
    eq,
    given,
    lookup_past,
    metavariables,
    written,
)
from ..toolkit.inspection import ANSWER, NO, YES, is_solved
from .coverage import covers
from .directions import CHECK, SYNTH, annotates, direction, domain, enclosed, gives, guess, opening
from .hypotheses import GUI_EDGE, PURIFY, Dynamic, Resource, assume, barrier, hypothesis
from .kinding import abbreviates
from .patterns import MISCOUNTED, UNUSED, USED, arity, nonlinear, own, rescoped, takes, usage
from .prelude import ALLOC
from .syntax import (
    FALSE,
    TRUE,
    Annotated,
    App,
    Ascribe,
    Binary,
    Box,
    Builtin,
    Case,
    Construct,
    Datatype,
    Embed,
    If,
    Lam,
    Last,
    Let,
    LetAt,
    LetInt,
    LetType,
    Loop,
    More,
    Mu,
    Next,
    Number,
    Run,
    StreamCons,
    Suspend,
    Text,
    TokenCons,
    Tuple,
    Unit,
    Variable,
    term,
)
from .types import LINEAR, Bool, Dom, Frame, Free, Gui, Later, Lolli, One, Tensor, type_, types
from .typing import direct, typing
from .unknowns import exposed

linear_direct = Judgement(
    "linear", "{G} ⊢ {e} {d} {A} [{i}]", subject="e", G=CONTEXT, e=term, d=direction, A=type_, i=INT
)
linear = opening(
    linear_direct,
    "L-",
    foreign=(
        Builtin,
        TRUE[0],
        FALSE[0],
        Number,
        Text,
        Construct,
        Binary,
        Case,
        Loop,
        Box,
        Suspend,
        Datatype,
    ),
    because="{e} is nonlinear, but stands among linear terms: put it under `F` or `run`",
)

sealed = Judgement("sealed", "{G}, {b}; · = {D}", routine=True, G=SCOPE, b=barrier, D=CONTEXT)
"""A context in which no linear variable can be seen."""
outside = Judgement(
    "outside",
    "{D} ⊢ {e} {d} {A} [{i}]",
    routine=True,
    D=CONTEXT,
    e=term,
    d=direction,
    A=type_,
    i=INT,
)
"""A nonlinear operand. It leaves the usage of Δ to the rule that has it."""
linear_components = Judgement(
    "linear_components", "{D} ⊢ {es} ⇐ {As:* ⊗ } [{i}]", subject="es",
    D=CONTEXT, es=term, As=types, i=INT,
)  # fmt: skip
lag = Judgement("lag", "{k} ticks", routine=True, answer=ANSWER, k=INT)
agree = Judgement(
    "agree", "{h} is {left} and {right}", h=hypothesis, left=usage, right=usage, both=usage
)
share = sharing(agree)

A, A1, As, B, C, D, D1, D2, D3, F, F1, G, G1 = metavariables("A A1 As B C D D1 D2 D3 F F1 G G1")
K, T, U, a, b, d, d1, d2, e, e1, e2, es, h, i = metavariables("K T U a b ⇔ ⇔1 ⇔2 e e1 e2 es h i")
j, k, n, p, s, x = metavariables("j k n p s x")
after, answer, barriers, left, old, right = metavariables("after answer barriers left old right")

sealed.fact("Sealed", G, b, Context(Mark(G, b), 0, Ledger(NO_ENTRIES, Nil), after))
derive("Outside", outside(D, e, d, A, i), nonlinear(D, G), typing(G, e, d, A, i))
lag.fact("Lag-Written", YES, k)
lag.fact("Lag-One", NO, 1)


@agree.rule("Agree")
def _() -> Rule:
    return given(
        eq(left, right).because(
            "both arms of `if` must use the same linear variables, but only one uses {x}"
        )
    ).conclude(agree(Resource(x, A, i), left, right, left))


@direct.rule("G", weight=3)
def suspension() -> Rule:
    return given(
        guess(d, A),
        sealed(G, GUI_EDGE, D),
        linear(D, e, CHECK, A, i),
    ).conclude(direct(G, Suspend(e), d, Gui(A), i))


@linear_direct.rule("L-Var")
def variable() -> Rule:
    return given(
        nonlinear(D, G),
        lookup_past(G, x, Slot(n, h), barriers),
        eq(h, Resource(x, A, j)).because("`{x}` is not linear: put it under `F` or `run`"),
        eq(barriers, Nil).because("`{x}` is linear, so it is hidden inside `G` and recursion"),
        eq(j, i).because("`{x}` belongs to time {j}, but is used at time {i}"),
        use(D, x, h, barriers, old, USED),
        eq(old, UNUSED).because("`{x}` is linear, but is used twice"),
        gives(A, d, B),
    ).conclude(linear_direct(D, Variable(x), d, B, i))


@linear_direct.rule("L-Unit")
def unit() -> Rule:
    return given(nothing_used(D)).conclude(linear_direct(D, Unit, d, One, i))


@linear_direct.rule("L-F")
def embedding() -> Rule:
    return given(
        guess(d, A),
        outside(D, e, CHECK, A, i),
        nothing_used(D),
    ).conclude(linear_direct(D, Embed(e), d, Free(A), i))


@linear_direct.rule("L-Run", weight=3)
def running() -> Rule:
    return given(
        outside(D, e, SYNTH, F, i),
        nothing_used(D),
        exposed(F, F1),
        eq(F1, Gui(A)).because("`run` needs a `G`, but `{e}` has type `{F1}`"),
        gives(A, d, B),
    ).conclude(linear_direct(D, Run(e), d, B, i))


@linear_direct.rule("L-Lam", weight=2)
def abstraction() -> Rule:
    return given(
        nonlinear(D, G),
        annotates(G, LINEAR, T, d1, A1),
        domain(d, d1, A, A1),
        guess(d, B),
        takes(D, p, A1, i, D1, s),
        covers([s]),
        linear(D1, e, CHECK, B, i),
    ).conclude(linear_direct(D, Lam(p, T, e), d, Lolli(A, B), i))


@linear_direct.rule("L-App", weight=3)
def application() -> Rule:
    return given(
        split(D, D1, D2),
        linear(D1, e1, SYNTH, F, i),
        exposed(F, F1),
        eq(F1, Lolli(A, B)).because("`{e1}` is applied, but its type `{F1}` is not a function's"),
        linear(D2, e2, CHECK, A, i),
        gives(B, d, C),
    ).conclude(linear_direct(D, App(e1, e2), d, C, i))


@linear_direct.rule("L-Tuple")
def tensor() -> Rule:
    return given(
        arity(es, As).because(MISCOUNTED),
        guess(d, Tensor(Cons(A, As))),
        split(D, D1, D2),
        linear(D1, e, CHECK, A, i),
        linear_components(D2, es, As, i),
    ).conclude(linear_direct(D, Tuple(e, es), d, Tensor(Cons(A, As)), i))


derive("L-Last", linear_components(D, Last(e), [A], i), linear(D, e, CHECK, A, i))
derive(
    "L-More",
    linear_components(D, More(e, es), Cons(A, Cons(B, As)), i),
    split(D, D1, D2),
    linear(D1, e, CHECK, A, i),
    linear_components(D2, es, Cons(B, As), i),
    weight=0.2,
)


@linear_direct.rule("L-Next")
def delay() -> Rule:
    return given(
        guess(d, A),
        add(i, 1, j),
        linear(D, e, CHECK, A, j),
    ).conclude(linear_direct(D, Next(e), d, Later(A), i))


@linear_direct.rule("L-Merge", weight=3)
def merging() -> Rule:
    return given(
        guess(d, A),
        split(D, D1, D2),
        linear(D1, e1, CHECK, Frame(A), i),
        add(i, 1, j),
        linear(D2, e2, CHECK, Dom(A), j),
    ).conclude(linear_direct(D, StreamCons(e1, e2), d, Dom(A), i))


@linear_direct.rule("L-Merge-Token")
def merging_with_token() -> Rule:
    return given(
        outside(D, e, CHECK, ALLOC, i),
        linear_direct(D, StreamCons(e1, e2), d, Dom(A), i),
    ).conclude(linear_direct(D, TokenCons(e, e1, e2), d, Dom(A), i))


@linear_direct.rule("L-If", weight=2)
def conditional() -> Rule:
    return given(
        guess(d, A),
        outside(D, e, CHECK, Bool, i),
        share(D, D1, D2),
        linear(D1, e1, CHECK, A, i),
        linear(D2, e2, CHECK, A, i),
    ).conclude(linear_direct(D, If(e, e1, e2), d, A, i))


@linear_direct.rule("L-Mu", weight=3)
def fixed_point() -> Rule:
    return given(
        guess(d, A),
        nonlinear(D, G),
        sealed(G, PURIFY, D1),
        add(i, 1, j),
        own(D1, x, A, j, D2),
        linear(D2, e, CHECK, A, i),
        nothing_used(D),
    ).conclude(linear_direct(D, Mu(x, e), d, A, i))


@linear_direct.rule("L-Let")
def let() -> Rule:
    return given(
        nonlinear(D, G),
        annotates(G, LINEAR, T, d1, A),
        split(D, D1, D2),
        linear(D1, e1, d1, A, i),
        enclosed(d, B, d2),
        takes(D2, p, A, i, D3, s),
        covers([s]),
        linear(D3, e2, d2, B, i),
    ).conclude(linear_direct(D, Let(p, T, e1, e2), d, B, i))


@linear_direct.rule("L-Let-Later")
def let_later() -> Rule:
    return given(
        is_solved(k, answer),
        lag(answer, k),
        add(i, k, j),
        split(D, D1, D2),
        linear(D1, e1, SYNTH, A, j),
        enclosed(d, B, d2),
        own(D2, x, A, j, D3),
        linear(D3, e2, d2, B, i),
    ).conclude(linear_direct(D, LetAt(k, x, e1, e2), d, B, i))


@linear_direct.rule("L-Let-Int")
def let_nonlinear() -> Rule:
    return given(
        nonlinear(D, G),
        typing(G, e1, SYNTH, A, i),
        enclosed(d, B, d2),
        assume(G, x, Dynamic(A, i), G1),
        rescoped(D, G1, D1),
        linear(D1, e2, d2, B, i),
    ).conclude(linear_direct(D, LetInt(x, e1, e2), d, B, i))


@linear_direct.rule("L-Let-Type", weight=0.05)
def abbreviation() -> Rule:
    return given(
        nonlinear(D, G),
        written([a]),
        abbreviates(G, a, K, U, G1),
        rescoped(D, G1, D1),
        linear(D1, e, d, A, i),
    ).conclude(linear_direct(D, LetType(a, K, U, e), d, A, i))


@linear_direct.rule("L-Ascribe")
def ascription() -> Rule:
    return given(
        nonlinear(D, G),
        annotates(G, LINEAR, Annotated(U), d1, A),
        linear(D, e, d1, A, i),
        gives(A, d, B),
    ).conclude(linear_direct(D, Ascribe(e, U), d, B, i))
