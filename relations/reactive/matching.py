"""Matching at run time: a list of tests, each a pattern and a value, taken from the left."""

from typing import Any

from ..core import (
    INT,
    SCOPE,
    Bind,
    Cons,
    Judgement,
    Nil,
    Sort,
    Term,
    add,
    derive,
    fault,
    metavariables,
    neq,
)
from .machine import Attempt, Eval, Match, Return, Unboxing, step, tests
from .store import Each, Fill, Into, Onward, pending, schedule, state, target
from .syntax import (
    NO_ARMS,
    Arm,
    LastArm,
    PCons,
    PConstruct,
    PFree,
    PLast,
    PLater,
    PLaterVar,
    PMore,
    PPure,
    PPureVar,
    PTuple,
    PUnit,
    PVar,
    pattern,
)
from .values import (
    UNIT,
    Afresh,
    Awaits,
    Delayed,
    Embedded,
    Handle,
    Holds,
    StreamValue,
    Suspension,
    Tagged,
    TupleValue,
    pointer,
    value,
    values,
)
from .widgets import operates

Against = Sort("test").form("Against", "{p} = {v}", p=pattern, v=value)

paired = Judgement(
    "paired", "{ps} = {vs}", routine=True, ps=pattern, vs=values, rest=tests, tests=tests
)
awaiting = Judgement(
    "awaiting", "{p} waits for {l}", routine=True,
    p=pattern, l=pointer, E=SCOPE, S=state, E1=SCOPE, S1=state,
)  # fmt: skip
waits = Judgement(
    "waits",
    "{p} waits for tick {t}",
    routine=True,
    p=pattern,
    t=INT,
    E=SCOPE,
    E1=SCOPE,
    into=target,
)

C, C1, E, E0, E1, E2, K, S, S1, a, c, e, e1, h = metavariables("C C1 E E0 E1 E2 K S S1 a c e e1 h")
l, l1, n, p, ps, q, t, t1, v, v0, v1, vs, x = metavariables("l l1 n p ps q t t1 v v0 v1 vs x")
arms, into, rest, rest1, targets = metavariables("arms into rest rest1 targets")


def matching(p: Any, v: Any, e: Any, E: Any, K: Any, S: Any, arms: Any = NO_ARMS) -> Term:
    """The configuration that goes on with `e` if `v` matches `p`, and otherwise with `arms`."""
    return Match([Against(p, v)], E, Attempt(e, v, arms, E, K), S)


def _testing(p: Any, v: Any, tried: Any = a) -> Term:
    return Match(Cons(Against(p, v), rest), E, tried, S)


def _then(*first: Term, scope: Any = E, state: Any = S) -> Term:
    remaining = rest
    for test in reversed(first):
        remaining = Cons(test, remaining)
    return Match(remaining, scope, a, state)


step.fact("E-Matched", Match(Nil, E, Attempt(e, v, arms, E0, K), S), Eval(e, E, K, S))

step.fact("M-Var", _testing(PVar(x), v), _then(scope=Bind(E, x, Holds(v))))
step.fact("M-Unit", _testing(PUnit, UNIT), _then())
step.fact("M-F", _testing(PFree(p), Embedded(v)), _then(Against(p, v)))
step.fact(
    "M-Pure-Var", _testing(PPureVar(x), Suspension(E0, e)), _then(scope=Bind(E, x, Afresh(E0, e)))
)
step.fact("M-Pure", _testing(PPure(p), Suspension(E0, e)), Eval(e, E0, Unboxing(p, rest, E, a), S))
step.fact("M-Unboxed", Return(v, Unboxing(p, rest, E, a), S), _testing(p, v))
step.fact("M-Constructor", _testing(PConstruct(C, p), Tagged(C, v)), _then(Against(p, v)))
step.fact(
    "M-Cons",
    _testing(PCons(p, q), StreamValue(v, l)),
    _then(Against(p, v), Against(PLater(q), Delayed(l))),
)
derive(
    "M-Tuple",
    step(
        _testing(PTuple(p, ps), TupleValue(Cons(v, vs))), Match(Cons(Against(p, v), rest1), E, a, S)
    ),
    paired(ps, vs, rest, rest1),
)
derive(
    "M-Split",
    step(
        _testing(PCons(p, q), Handle(n, h)), _then(Against(p, v), Against(PLater(q), v1), state=S1)
    ),
    operates("split", "", Handle(n, h), S, TupleValue([v, v1]), S1),
)
for _label, _later, _inner in (("M-Next-Var", PLaterVar(x), PVar(x)), ("M-Next", PLater(p), p)):
    derive(
        _label,
        step(_testing(_later, Delayed(l)), _then(scope=E1, state=S1)),
        awaiting(_inner, l, E, S, E1, S1),
    )


def _mismatch(arms: Any) -> Term:
    return _testing(PConstruct(C, p), Tagged(C1, v), Attempt(e, v0, arms, E0, K))


for _arms, _rest in ((Arm(q, e1, arms), arms), (LastArm(q, e1), NO_ARMS)):
    derive(
        f"M-{_arms[0]}", step(_mismatch(_arms), matching(q, v0, e1, E0, K, S, _rest)), neq(C, C1)
    )
derive("M-No-Arm", step(_mismatch(NO_ARMS), c), neq(C, C1), fault("match"))

paired.fact("Last", PLast(p), [v], rest, Cons(Against(p, v), rest))
derive(
    "More",
    paired(PMore(p, ps), Cons(v, vs), rest, Cons(Against(p, v), rest1)),
    paired(ps, vs, rest, rest1),
)

derive(
    "Await",
    awaiting(p, l, E, S, E1, S1),
    pending(S, l, t),
    waits(p, t, E, E1, into),
    schedule(S, Fill(into, l), l1, S1),
)

waits.fact("Wait-Var", PVar(x), t, E, Bind(E, x, Awaits(t, v)), Into(v))
waits.fact("Wait-Unit", PUnit, t, E, E, Each(Nil))
for _later, _inner in ((PLaterVar(x), PVar(x)), (PLater(p), p)):
    derive(
        f"Wait-{_later[0]}",
        waits(_later, t, E, E1, Onward(into)),
        add(t, 1, t1),
        waits(_inner, t1, E, E1, into),
    )
for _form in (PTuple, PMore):
    derive(
        f"Wait-{_form}",
        waits(_form(p, ps), t, E, E2, Each(Cons(into, targets))),
        waits(p, t, E, E1, into),
        waits(ps, t, E1, E2, Each(targets)),
    )
derive("Wait-Last", waits(PLast(p), t, E, E1, Each([into])), waits(p, t, E, E1, into))
