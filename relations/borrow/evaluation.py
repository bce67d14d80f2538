"""The instrumented semantics: an abstract machine, call by value, left to right.

It either evaluates a term (▷) or returns a value (◁) to a stack of frames. `E` gives each variable
its cell in the heap `H`.
"""

from ..core import (
    ANY,
    INT,
    SCOPE,
    TABLE,
    Bind,
    Cons,
    Empty,
    Judgement,
    ListOf,
    Nil,
    Rule,
    Sort,
    Term,
    add,
    function,
    given,
    lookup,
    metavariables,
    neq,
    once,
    put,
)
from ..core.substitution import free_names
from .memory import FREED, NO, NOTHING, YES, Function, Number, fetch, new, stored, value
from .syntax import (
    FALSE,
    SHR,
    TRUE,
    UNCHECKED,
    UNIT_TERM,
    ZERO,
    App,
    Ascribe,
    Assign,
    Copy,
    Get,
    GetMut,
    If,
    IsZero,
    Lam,
    Let,
    Numeral,
    Pop,
    Pred,
    Push,
    Ref,
    Store,
    Succ,
    Var,
    elements,
    kind,
    name,
    term,
    type_,
)

stack = Sort("stack", letter="K", opaque=True)
Top = stack.constant("Top", "·")
Only = stack.form("Only", "[{t}] :: {K}", t=term, E=SCOPE, K=stack)
"""`t` waits for the one operand that it evaluates before it acts."""
First = stack.form("First", "[{t}]₁ :: {K}", t=term, t2=term, E=SCOPE, K=stack)
Second = stack.form("Second", "[{t}]₂ :: {K}", t=term, v=value, K=stack)
Filling = stack.form("Filling", "{v} + [{ts}] :: {K}", v=value, ts=elements, E=SCOPE, K=stack)
Free = stack.form("Free", "free #{p} :: {K}", p=INT, K=stack)

configuration = Sort("configuration")
Eval = configuration.form("Eval", "▷ {t}   heap {H}", t=term, E=SCOPE, K=stack, H=TABLE)
Return = configuration.form("Return", "◁ {v}   heap {H}", v=value, K=stack, H=TABLE)

step = Judgement("step", "{c} ↦ {c1}", c=configuration, c1=configuration)
_capture = Judgement(
    "capture", routine=True, names=ListOf(name), E=SCOPE, H=TABLE, captures=ListOf(ANY), H1=TABLE
)
_enter = Judgement("enter", routine=True, bindings=ListOf(ANY), c=configuration, c1=configuration)
_ascribed = Judgement("ascribed", routine=True, T=type_, k=kind)

H, H1, H2, E, K, c, p, a, n, n1 = metavariables("H H1 H2 E K c p a n n1")
x, t, t1, t2, t3, T, W, k, v, v1 = metavariables("x t t1 t2 t3 T W k v v1")
names, captures, rest, own = metavariables("names captures rest own")


@function("fv({t}) = {names}", t=term, names=ListOf(name))
def _free_variables(t: Term) -> list[str]:
    return sorted(free for sort, free in free_names(t) if sort is name)


for _title, _term, _value in (
    ("Zero", ZERO, Number(0)), ("Numeral", Numeral(n), Number(n)), ("Unit", UNIT_TERM, NOTHING),
    ("True", TRUE, YES), ("False", FALSE, NO),
):  # fmt: skip
    step.fact(f"E-{_title}", Eval(_term, E, K, H), Return(_value, K, H))

for _term in (
    Let(x, t1, t2, k), If(t1, t2, t3), Assign(x, t1), Store(x, t1), Ascribe(t1, T), Succ(t1),
    Pred(t1), IsZero(t1), Pop(t1),
):  # fmt: skip
    step.fact(f"E-{_term[0].name}-Operand", Eval(_term, E, K, H), Eval(t1, E, Only(_term, E, K), H))

for _form in (App, Get, GetMut, Push):
    _term = _form(t1, t2)
    step.fact(f"E-{_form.name}-Left", Eval(_term, E, K, H), Eval(t1, E, First(_term, t2, E, K), H))

step.fact("E-Right", Return(v, First(t, t2, E, K), H), Eval(t2, E, Second(t, v, K), H))
step.fact("E-If-True", Return(YES, Only(If(t1, t2, t3), E, K), H), Eval(t2, E, K, H))
step.fact("E-If-False", Return(NO, Only(If(t1, t2, t3), E, K), H), Eval(t3, E, K, H))
step.fact("E-Pred-Zero", Return(Number(0), Only(Pred(t), E, K), H), Return(Number(0), K, H))
step.fact("E-IsZero-Zero", Return(Number(0), Only(IsZero(t), E, K), H), Return(YES, K, H))


@step.rule("E-Succ")
def _() -> Rule:
    return given(
        add(n, 1, n1),
    ).conclude(step(Return(Number(n), Only(Succ(t), E, K), H), Return(Number(n1), K, H)))


@step.rule("E-Pred")
def _() -> Rule:
    return given(
        neq(n, 0),
        add(n1, 1, n),
    ).conclude(step(Return(Number(n), Only(Pred(t), E, K), H), Return(Number(n1), K, H)))


@step.rule("E-IsZero")
def _() -> Rule:
    return given(
        neq(n, 0),
    ).conclude(step(Return(Number(n), Only(IsZero(t), E, K), H), Return(NO, K, H)))


@step.rule("E-Ascribe")
def _() -> Rule:
    return given(
        once(_ascribed(T, k)),
        stored(k, v, v1),
    ).conclude(step(Return(v, Only(Ascribe(t, T), E, K), H), Return(v1, K, H)))


_ascribed.fact("Ascribed-Shared", Ref(a, SHR, T), Copy("reference"))
_ascribed.fact("Ascribed-Other", T, UNCHECKED)


@step.rule("E-Var")
def _() -> Rule:
    return given(
        lookup(E, x, p),
        fetch(H, p, v, k, H1),
    ).conclude(step(Eval(Var(x), E, K, H), Return(v, K, H1)))


@step.rule("E-Let")
def _() -> Rule:
    return given(
        _enter([(x, k, v)], Eval(t2, E, K, H), c),
    ).conclude(step(Return(v, Only(Let(x, t1, t2, k), E, K), H), c))


@step.rule("E-Free")
def _() -> Rule:
    return given(put(H, p, FREED, H1)).conclude(step(Return(v, Free(p, K), H), Return(v, K, H1)))


@step.rule("E-Lam")
def _() -> Rule:
    code = Lam(x, W, t, k, own)
    return given(
        _free_variables(code, names),
        _capture(names, E, H, captures, H1),
    ).conclude(step(Eval(code, E, K, H), Return(Function(code, captures), K, H1)))


@step.rule("E-App")
def _() -> Rule:
    frame = Second(App(t1, t2), Function(Lam(x, W, t, k, own), captures), K)
    return given(
        _enter(Cons((x, k, v), captures), Eval(t, Empty, K, H), c),
    ).conclude(step(Return(v, frame, H), c))


_capture.fact("All-Captured", Nil, E, H, Nil, H)
_enter.fact("Entered", Nil, c, c)


@_capture.rule("Capture-Value")
def _() -> Rule:
    return given(
        lookup(E, x, p),
        fetch(H, p, v, k, H1),
        _capture(names, E, H1, captures, H2),
    ).conclude(_capture(Cons(x, names), E, H, Cons((x, k, v), captures), H2))


@_enter.rule("Enter")
def _() -> Rule:
    return given(
        new(H, v, k, p, H1),
        _enter(rest, Eval(t, Bind(E, x, p), Free(p, K), H1), c),
    ).conclude(_enter(Cons((x, k, v), rest), Eval(t, E, K, H), c))
