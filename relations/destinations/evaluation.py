"""Evaluation with effects: a machine with environments, call by value, left to right.

It evaluates a term, returns a value to a stack of frames, or yields an effect beside the value.
"""

from collections.abc import Callable
from typing import Any

from ..core import (
    NO_ENTRIES,
    SCOPE,
    TABLE,
    Bind,
    Empty,
    Judgement,
    Rule,
    Semantics,
    Sort,
    allocate,
    axiom,
    eq,
    given,
    lookup,
    metavariables,
    put,
)
from . import syntax as s
from .store import (
    OPEN,
    SHUT,
    Assign,
    At,
    Closure,
    DestValue,
    InlAt,
    InlValue,
    InrAt,
    InrValue,
    PairAt,
    PairValue,
    StructureValue,
    UnitValue,
    Vacant,
    Whole,
    applies,
    becomes,
    beside,
    effect,
    finished,
    root,
    value,
)

Gap = s.term.constant("Gap", "[ ]", invented=False)
Value = s.term.form("Value", "{v}", invented=False, v=value)

stack = Sort("stack", letter="K", opaque=True)
Top = stack.constant("Top", "·")
Frame = stack.form("Frame", "({t})[{E}] :: {K}", t=s.term, E=SCOPE, K=stack)
"""`t` has a `Gap` where its operand is being evaluated."""
Inside = stack.form("Inside", "([ ] | {w}) :: {K}", w=root, K=stack)
"""The structure `w` is open."""

configuration = Sort("configuration", letter="c")
Eval = configuration.form(
    "Eval", "⟨{t}, {E}, {K}, {H}, {S}⟩", t=s.term, E=SCOPE, K=stack, H=TABLE, S=TABLE
)
Return = configuration.form("Return", "⟨{v}, {K}, {H}, {S}⟩", v=value, K=stack, H=TABLE, S=TABLE)
Yield = configuration.form(
    "Yield", "⟨{v} with {e}, {K}, {H}, {S}⟩", v=value, e=effect, K=stack, H=TABLE, S=TABLE
)

printed = Sort("printed value")
UnitText, FunText = printed.constant("UnitText", "()"), printed.constant("FunText", "<fun>")
StructureText = printed.constant("StructureText", "<incomplete>")
DestText = printed.constant("DestText", "<destination>")
PairText = printed.form("PairText", "({p1}, {p2})", p1=printed, p2=printed)
InlText = printed.form("InlText", "Inl {p:4}", level=2, p=printed)
InrText = printed.form("InrText", "Inr {p:4}", level=2, p=printed)

load = Judgement("load", routine=True, t=s.term, c=configuration)
step = Judgement("step", "{c} ↦ {c1}", c=configuration, c1=configuration)
result = Judgement("result", "{c} ends with {p}", c=configuration, p=printed)
prints = Judgement("prints", "{v} prints {p}", routine=True, v=value, p=printed)

H, H1, H2, S, S1, E, E1, K, A, e = metavariables("H H1 H2 S S1 E E1 K A e")
x, y, k, t, u, u1, u2, h, h1, h2 = metavariables("x y k t u u1 u2 h h1 h2")
v, v1, v2, w, p, p1, p2 = metavariables("v v1 v2 w p p1 p2")


def _returns(operand: Any, to: Any) -> Any:
    return Return(operand, Frame(to, E, K), H, S)


load.fact("Load", t, Eval(t, Empty, Top, NO_ENTRIES, NO_ENTRIES))

# Evaluation contexts: the first operand of each form, and then the second of three.
_CONTEXTS: list[Callable[[Any], Any]] = [
    s.Inl, s.Inr, s.Into, s.From, s.FillUnit, s.FillInl, s.FillInr, s.FillPair,
    lambda t: s.Pair(t, u),
    lambda t: s.App(t, u),
    lambda t: s.Compose(t, u),
    lambda t: s.Seq(t, u),
    lambda t: s.Let(x, t, u, k),
    lambda t: s.CaseSum(t, x, u1, y, u2, k),
    lambda t: s.CasePair(t, x, y, u, k),
    lambda t: s.Open(t, x, u),
]  # fmt: skip

for _around in _CONTEXTS:
    step.fact(
        f"E-{_around(t)[0].name}-Operand",
        Eval(_around(t), E, K, H, S),
        Eval(t, E, Frame(_around(Gap), E, K), H, S),
    )

for _form in (s.Pair, s.App, s.Compose):
    step.fact(
        f"E-{_form.name}-Right",
        _returns(v, _form(Gap, u)),
        Eval(u, E, Frame(_form(Value(v), Gap), E, K), H, S),
    )


@step.rule("E-Var")
def _() -> Rule:
    return given(lookup(E, x, v)).conclude(
        step(Eval(s.Variable(x), E, K, H, S), Return(v, K, H, S))
    )


step.fact("E-Ascribe", Eval(s.Ascribe(t, A), E, K, H, S), Eval(t, E, K, H, S))
step.fact("E-Unit", Eval(s.Unit, E, K, H, S), Return(UnitValue, K, H, S))
step.fact("E-Lam", Eval(s.Lam(x, A, t), E, K, H, S), Return(Closure(x, t, E), K, H, S))
step.fact("E-Inl", _returns(v, s.Inl(Gap)), Return(InlValue(v), K, H, S))
step.fact("E-Inr", _returns(v, s.Inr(Gap)), Return(InrValue(v), K, H, S))
step.fact("E-Pair", _returns(v2, s.Pair(Value(v1), Gap)), Return(PairValue(v1, v2), K, H, S))
step.fact(
    "E-App", _returns(v, s.App(Value(Closure(x, t, E1)), Gap)), Eval(t, Bind(E1, x, v), K, H, S)
)
step.fact("E-Seq", _returns(UnitValue, s.Seq(Gap, u)), Eval(u, E, K, H, S))
step.fact("E-Let", _returns(v, s.Let(x, Gap, u, k)), Eval(u, Bind(E, x, v), K, H, S))
step.fact(
    "E-Case-Inl",
    _returns(InlValue(v), s.CaseSum(Gap, x, u1, y, u2, k)),
    Eval(u1, Bind(E, x, v), K, H, S),
)
step.fact(
    "E-Case-Inr",
    _returns(InrValue(v), s.CaseSum(Gap, x, u1, y, u2, k)),
    Eval(u2, Bind(E, y, v), K, H, S),
)
step.fact(
    "E-Case-Pair",
    _returns(PairValue(v1, v2), s.CasePair(Gap, x, y, u, k)),
    Eval(u, Bind(Bind(E, x, v1), y, v2), K, H, S),
)
step.fact("E-Into", _returns(v, s.Into(Gap)), Return(StructureValue(UnitValue, Whole(v)), K, H, S))


@step.rule("E-Alloc")
def _() -> Rule:
    return given(
        allocate(H, Vacant(h), h, H1),
        put(S, h, SHUT, S1),
    ).conclude(
        step(Eval(s.Alloc, E, K, H, S), Return(StructureValue(DestValue(h), At(h)), K, H1, S1))
    )


@step.rule("E-From")
def _() -> Rule:
    return given(
        finished(H, w, v),
        eq(v1, UnitValue),
    ).conclude(step(_returns(StructureValue(v1, w), s.From(Gap)), Return(v, K, H, S)))


@step.rule("E-Open")
def _() -> Rule:
    body = Eval(u, Bind(E, x, v), Inside(w, K), H, S1)
    return given(
        becomes(S, w, OPEN, S1),
    ).conclude(step(_returns(StructureValue(v, w), s.Open(Gap, x, u)), body))


@step.rule("E-Close")
def _() -> Rule:
    return given(
        becomes(S, w, SHUT, S1),
    ).conclude(step(Return(v, Inside(w, K), H, S), Return(StructureValue(v, w), K, H, S1)))


@step.rule("E-Fill-Unit")
def _() -> Rule:
    filled = Yield(UnitValue, [Assign(h, Whole(UnitValue))], K, H, S)
    return axiom(step(_returns(DestValue(h), s.FillUnit(Gap)), filled))


@step.rule("E-Fill-Inl")
def _() -> Rule:
    filled = Yield(DestValue(h1), [Assign(h, InlAt(h1))], K, H1, S)
    return given(beside(H, h, h1, H1)).conclude(
        step(_returns(DestValue(h), s.FillInl(Gap)), filled)
    )


@step.rule("E-Fill-Inr")
def _() -> Rule:
    filled = Yield(DestValue(h1), [Assign(h, InrAt(h1))], K, H1, S)
    return given(beside(H, h, h1, H1)).conclude(
        step(_returns(DestValue(h), s.FillInr(Gap)), filled)
    )


@step.rule("E-Fill-Pair")
def _() -> Rule:
    filled = Yield(PairValue(DestValue(h1), DestValue(h2)), [Assign(h, PairAt(h1, h2))], K, H2, S)
    return given(
        beside(H, h, h1, H1),
        beside(H1, h, h2, H2),
    ).conclude(step(_returns(DestValue(h), s.FillPair(Gap)), filled))


@step.rule("E-Fill-Comp")
def _() -> Rule:
    operands = _returns(StructureValue(v, w), s.Compose(Value(DestValue(h)), Gap))
    return axiom(step(operands, Yield(v, [Assign(h, w)], K, H, S)))


@step.rule("E-Effect")
def _() -> Rule:
    return given(
        applies(e, H, S, H1, S1),
    ).conclude(step(Yield(v, e, K, H, S), Return(v, K, H1, S1)))


@result.rule("Result")
def _() -> Rule:
    return given(prints(v, p)).conclude(result(Return(v, Top, H, S), p))


prints.fact("Print-Unit", UnitValue, UnitText)
prints.fact("Print-Closure", Closure(x, t, E), FunText)
prints.fact("Print-Structure", StructureValue(v, w), StructureText)
prints.fact("Print-Destination", DestValue(h), DestText)


@prints.rule("Print-Inl")
def _() -> Rule:
    return given(prints(v, p)).conclude(prints(InlValue(v), InlText(p)))


@prints.rule("Print-Inr")
def _() -> Rule:
    return given(prints(v, p)).conclude(prints(InrValue(v), InrText(p)))


@prints.rule("Print-Pair")
def _() -> Rule:
    return given(
        prints(v1, p1),
        prints(v2, p2),
    ).conclude(prints(PairValue(v1, v2), PairText(p1, p2)))


semantics = Semantics(load, step, result)
