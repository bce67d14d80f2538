"""Evaluation within a tick: call by value, left to right. Types play no part.

After Krishnaswami's "Higher-order functional reactive programming without spacetime leaks".
"""

import operator as operators
from typing import Any

from ..core import (
    NUMBER,
    SCOPE,
    TEXT,
    Bind,
    Cons,
    Judgement,
    Nil,
    Term,
    add,
    derive,
    eq,
    fault,
    function,
    lookup,
    metavariables,
    once,
    panic,
    unless,
)
from ..toolkit.inspection import NO, YES
from .machine import (
    Callee,
    Component,
    Eval,
    LastComponent,
    Operand,
    Return,
    RightOf,
    configuration,
    stack,
    step,
)
from .matching import matching
from .prelude import signature
from .store import Thunk, Timer, burn, now, schedule, state
from .syntax import (
    FALSE,
    OPERATORS,
    TRUE,
    Abstract,
    App,
    Arm,
    Ascribe,
    Assume,
    Binary,
    Box,
    Builtin,
    Case,
    Construct,
    Datatype,
    Embed,
    File,
    If,
    Lam,
    Last,
    LastArm,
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
    operator,
    term,
)
from .types import Num
from .unknowns import times
from .values import (
    UNDEFINED,
    Action,
    Afresh,
    Awaits,
    Closure,
    Command,
    Constant,
    Delayed,
    Embedded,
    FrameValue,
    Function,
    Holds,
    Looping,
    Operation,
    StreamValue,
    Suspension,
    Tagged,
    TupleValue,
    Unfolds,
    binding,
    captured,
    pointer,
    value,
    values,
)
from .widgets import computes, names_value, operates, performs

reads = Judgement("reads", "{b} ↦ {c}", b=binding, K=stack, S=state, c=configuration)
calls = Judgement("calls", "{f} {v} ↦ {c}", f=value, v=value, K=stack, S=state, c=configuration)
boxes = Judgement("boxes", "!{e} = {v}", routine=True, E=SCOPE, e=term, v=value)
delays = Judgement(
    "delays", "{e} is stored at {l}", routine=True, E=SCOPE, e=term, S=state, l=pointer, S1=state
)
assumed = Judgement("assumed", "{x} is {b}", routine=True, x=TEXT, b=binding)
reversed_onto = Judgement(
    "reversed_onto",
    "reverse({vs}) ++ {rest} = {vs1}",
    routine=True,
    vs=values,
    rest=values,
    vs1=values,
)

C, E, E1, K, K0, S, S1, S2, T, U, a, a1, b, c = metavariables("C E E1 K K0 S S1 S2 T U a a1 b c")
e, e0, e1, e2, es, f, h, k, k1, l, n, p, s, t = metavariables("e e0 e1 e2 es f h k k1 l n p s t")
t1, v, v1, vs, vs1, x = metavariables("t1 v v1 vs vs1 x")
arms, fields, op, params, rest = metavariables("arms fields op params rest")

_ARITHMETIC = {
    "+": operators.add, "-": operators.sub, "*": operators.mul, "=": operators.eq,
    "<": operators.lt, "<=": operators.le, ">": operators.gt, ">=": operators.ge,
}  # fmt: skip
_MEANING = {OPERATORS[symbol][0]: meaning for symbol, meaning in _ARITHMETIC.items()}


@function("{a} {op} {b} = {e}", op=operator, a=NUMBER, b=NUMBER, e=term)
def _calculated(op: Term, a: float, b: float) -> Term:
    answer = _MEANING[op[0]](float(a), float(b))
    return (TRUE if answer else FALSE) if isinstance(answer, bool) else Number(answer)


def _returns(label: str, term: Any, v: Any, *premises: Any, state: Any = S) -> None:
    derive(label, step(Eval(term, E, K, S), Return(v, K, state)), *premises)


def _given(v: Any, term: Term) -> Term:
    """`term` has the value of its first operand."""
    return Return(v, Operand(term, E, K), S)


for _literal in (TRUE, FALSE, Number(k), Text(s), Unit):
    _returns(f"E-{_literal[0]}", _literal, Constant(_literal))
_returns("E-Builtin", Builtin(x), v, names_value(x, v))
_returns("E-Lam", Lam(p, T, e), Closure(E, p, e))
_returns("E-Loop", Loop(x, p, e), Looping(E, x, p, e))
_returns("E-G", Suspend(e), Command(E, e))
_returns("E-Pure", Box(e), v, once(boxes(E, e, v)))
_returns("E-Next", Next(e), Delayed(l), delays(E, e, S, l, S1), state=S1)

for _term in (
    Ascribe(e, U), LetType(a, K0, U, e), Datatype(a, params, a1, fields, e), Abstract(a, K0, e),
    File(e),
):  # fmt: skip
    step.fact(f"E-{_term[0]}", Eval(_term, E, K, S), Eval(e, E, K, S))

for _term in (
    App(e, e1), Binary(op, e, e1), If(e, e1, e2), Case(e, arms), Let(p, T, e, e1), LetInt(x, e, e1),
    LetAt(0, x, e, e1), Construct(C, e), StreamCons(e, e1), Embed(e), Run(e),
):  # fmt: skip
    step.fact(f"E-{_term[0]}-Operand", Eval(_term, E, K, S), Eval(e, E, Operand(_term, E, K), S))

derive("E-Var", step(Eval(Variable(x), E, K, S), c), lookup(E, x, b), reads(b, K, S, c))
reads.fact("Value", Holds(v), K, S, Return(v, K, S))
reads.fact("Afresh", Afresh(E, e), K, S, Eval(e, E, K, S))
derive("Filled", reads(Awaits(t1, v), K, S, Return(v, K, S)), now(S, t), times.leq(t1, t))
derive("Future", reads(Awaits(t1, v), K, S, c), now(S, t), times.less(t, t1), fault("future"))
derive("Undefined", reads(UNDEFINED, K, S, c), panic("a `val` without a definition was used"))
derive(
    "Unfold",
    reads(Unfolds(E, x, e), K, S, Eval(e, Bind(E, x, Unfolds(E, x, e)), K, S1)),
    burn(S, NO, S1),
)

derive(
    "E-Mu",
    step(Eval(Mu(x, e), E, K, S), Eval(e, Bind(E1, x, Unfolds(E1, x, e)), K, S)),
    captured(E, Mu(x, e), E1),
)
derive(
    "E-Assume",
    step(Eval(Assume(x, U, e), E, K, S), Eval(e, Bind(E, x, b), K, S)),
    once(assumed(x, b)),
)
derive("Assumed-Builtin", assumed(x, Holds(v)), names_value(x, v))
assumed.fact("Assumed", x, UNDEFINED)

# A loop that passes `!x` on from tick to tick must not wrap it once more each time.
derive("Box-Again", boxes(E, Variable(x), Suspension(E1, e)), lookup(E, x, Afresh(E1, e)))
derive("Box", boxes(E, e, Suspension(E1, e)), captured(E, e, E1))
derive("Delay", delays(E, e, S, l, S1), captured(E, e, E1), schedule(S, Thunk(E1, e), l, S1))

step.fact("E-Argument", _given(f, App(e, e1)), Eval(e1, E, Callee(f, K), S))
derive("E-App", step(Return(v, Callee(f, K), S), c), calls(f, v, K, S, c))
derive("Call", calls(Closure(E, p, e), v, K, S, matching(p, v, e, E, K, S1)), burn(S, NO, S1))
derive(
    "Call-Loop",
    calls(
        Looping(E, x, p, e),
        v,
        K,
        S,
        matching(p, v, e, Bind(E, x, Holds(Looping(E, x, p, e))), K, S1),
    ),
    burn(S, YES, S1),
)
derive("Call-Builtin", calls(Function(x), v, K, S, Return(v1, K, S)), computes(x, v, v1))
derive(
    "Call-Operation",
    calls(Operation(x, s), v, K, S, Return(v1, K, S1)),
    operates(x, s, v, S, v1, S1),
)

step.fact("E-Run", _given(Command(E1, e1), Run(e)), Eval(e1, E1, K, S))
derive(
    "E-Run-Builtin", step(_given(Action(x, s), Run(e)), Return(v, K, S1)), performs(x, s, S, v, S1)
)

step.fact("E-If-True", _given(Constant(TRUE), If(e, e1, e2)), Eval(e1, E, K, S))
step.fact("E-If-False", _given(Constant(FALSE), If(e, e1, e2)), Eval(e2, E, K, S))
step.fact("E-Construct", _given(v, Construct(C, e)), Return(Tagged(C, v), K, S))
step.fact("E-F", _given(v, Embed(e)), Return(Embedded(v), K, S))
step.fact("E-Let", _given(v, Let(p, T, e, e1)), matching(p, v, e1, E, K, S))
step.fact("E-Case", _given(v, Case(e, Arm(p, e1, arms))), matching(p, v, e1, E, K, S, arms))
step.fact("E-Case-Last", _given(v, Case(e, LastArm(p, e1))), matching(p, v, e1, E, K, S))
step.fact("E-Let-Int", _given(v, LetInt(x, e, e1)), Eval(e1, Bind(E, x, Holds(v)), K, S))
step.fact("E-Let-Now", _given(v, LetAt(0, x, e, e1)), Eval(e1, Bind(E, x, Holds(v)), K, S))
derive(
    "E-Let-Later",
    step(Eval(LetAt(k, x, e, e1), E, K, S), Eval(e1, Bind(E, x, Awaits(t1, v)), K, S1)),
    times.less(0, k),
    now(S, t),
    add(t, k, t1),
    captured(E, e, E1),
    schedule(S, Timer(k, E1, e, v), l, S1),
)

step.fact("E-Token", Eval(TokenCons(e0, e, e1), E, K, S), Eval(StreamCons(e, e1), E, K, S))
derive(
    "E-Cons",
    step(_given(v, StreamCons(e, e1)), Return(StreamValue(v, l), K, S1)),
    unless(eq(v, FrameValue(n, h))),
    delays(E, e1, S, l, S1),
)
derive(
    "E-Merge",
    step(_given(FrameValue(n, h), StreamCons(e, e1)), Return(v, K, S2)),
    delays(E, e1, S, l, S1),
    operates("merge", "", TupleValue([FrameValue(n, h), Delayed(l)]), S1, v, S2),
)

for _symbol, _decides, _defers in (("&&", FALSE, TRUE), ("||", TRUE, FALSE)):
    _operator = OPERATORS[_symbol]
    _term = Binary(_operator, e, e1)
    _left = Constant(_decides)
    step.fact(f"E-{_operator[0]}-Left", _given(_left, _term), Return(_left, K, S))
    step.fact(f"E-{_operator[0]}-Right", _given(Constant(_defers), _term), Eval(e1, E, K, S))
derive(
    "E-Right",
    step(
        _given(Constant(Number(k)), Binary(op, e, e1)),
        Eval(e1, E, RightOf(op, Constant(Number(k)), K), S),
    ),
    signature(op, Num, U),
)
derive(
    "E-Operator",
    step(
        Return(Constant(Number(k1)), RightOf(op, Constant(Number(k)), K), S),
        Return(Constant(e), K, S),
    ),
    _calculated(op, k, k1, e),
)

step.fact("E-Tuple", Eval(Tuple(e, es), E, K, S), Eval(e, E, Component(Nil, es, E, K), S))
step.fact(
    "E-Component",
    Return(v, Component(vs, More(e, es), E, K), S),
    Eval(e, E, Component(Cons(v, vs), es, E, K), S),
)
step.fact(
    "E-Last-Component",
    Return(v, Component(vs, Last(e), E, K), S),
    Eval(e, E, LastComponent(Cons(v, vs), K), S),
)
derive(
    "E-Tuple-Done",
    step(Return(v, LastComponent(vs, K), S), Return(TupleValue(vs1), K, S)),
    reversed_onto(vs, [v], vs1),
)
reversed_onto.fact("Reversed", Nil, vs, vs)
derive("Reverse", reversed_onto(Cons(v, vs), rest, vs1), reversed_onto(vs, Cons(v, rest), vs1))
