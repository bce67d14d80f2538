"""How a run starts, and what it prints."""

from ..core import (
    INT,
    NO_ENTRIES,
    TABLE,
    Cons,
    Empty,
    Judgement,
    ListOf,
    Nil,
    Rule,
    Semantics,
    Sort,
    add,
    get,
    given,
    metavariables,
)
from .evaluation import Eval, Return, Top, configuration, step
from .memory import NO, NOTHING, YES, Cell, Function, Items, Number, Pointer, touch, value
from .syntax import SHR, term

printed = Sort("printed value")
NumberText = printed.form("NumberText", "{n}", n=INT)
VectorText = printed.form("VectorText", "[{ns:*, }]", ns=ListOf(INT))
TRUE_TEXT, FALSE_TEXT = printed.constant("TrueText", "true"), printed.constant("FalseText", "false")
UNIT_TEXT, FUN_TEXT = printed.constant("UnitText", "unit"), printed.constant("FunText", "<fun>")

load = Judgement("load", routine=True, t=term, c=configuration)
result = Judgement("result", "{c} ends with {w}", c=configuration, w=printed)
prints = Judgement("prints", "{H} ⊢ {v} prints {w}", H=TABLE, v=value, w=printed)
_listed = Judgement("listed", routine=True, items=TABLE, i=INT, n=INT, ns=ListOf(INT))

H, t, v, w, n, n1, ns, i, i1, items = metavariables("H t v w n n1 ns i i1 items")
m, p, at, tag, k, grants, tags, captures = metavariables("m p at tag k grants tags captures")

load.fact("Load", t, Eval(t, Empty, Top, NO_ENTRIES))


@result.rule("Result")
def _() -> Rule:
    return given(prints(H, v, w)).conclude(result(Return(v, Top, H), w))


prints.fact("Print-Number", H, Number(n), NumberText(n))
prints.fact("Print-True", H, YES, TRUE_TEXT)
prints.fact("Print-False", H, NO, FALSE_TEXT)
prints.fact("Print-Unit", H, NOTHING, UNIT_TEXT)
prints.fact("Print-Function", H, Function(t, captures), FUN_TEXT)


@prints.rule("Print-Vector")
def _() -> Rule:
    return given(_listed(items, 0, n, ns)).conclude(prints(H, Items(n, items), VectorText(ns)))


@prints.rule("Print-Reference")
def _() -> Rule:
    # Every scope has ended by now, so this is where a returned reference is found to dangle.
    return given(
        touch(H, SHR, p, tag, Cell(v, k, grants, tags)),
        prints(H, v, w),
    ).conclude(prints(H, Pointer(m, p, at, tag), w))


_listed.fact("All-Listed", items, n, n, Nil)


@_listed.rule("List")
def _() -> Rule:
    return given(
        get(items, i, n1),
        add(i, 1, i1),
        _listed(items, i1, n, ns),
    ).conclude(_listed(items, i, n, Cons(n1, ns)))


semantics = Semantics(load, step, result)
