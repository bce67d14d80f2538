"""Run-time values, and the heap that notices when one is used wrongly."""

from ..core import (
    INT,
    SCOPE,
    TABLE,
    Cons,
    Judgement,
    ListOf,
    Nil,
    Rule,
    Sort,
    axiom,
    derive,
    fault,
    get,
    given,
    metavariables,
    neq,
    put,
    unless,
)
from .syntax import GLOBAL, LOCAL, MANY, ONCE, linearity, locality, term

value = Sort("value", opaque=True)
UnitValue = value.constant("UnitValue", "()")
PairValue = value.form("PairValue", "({v1}, {v2})", v1=value, v2=value)
InlValue = value.form("InlValue", "inl {v:4}", level=3, v=value)
InrValue = value.form("InrValue", "inr {v:4}", level=3, v=value)
Pointer = value.form("Pointer", "#{p}.{version}", p=INT, version=INT)
Closure = value.form("Closure", "<fun #{p}>", p=INT, E=SCOPE, code=term)
View = value.form("View", "view({r}, {v})", r=INT, v=value)

# The heap holds regions as well as allocations. Region 0 is outermost, and never ends.
block = Sort("block")
Open, Ended = block.constant("Open", "open"), block.constant("Ended", "ended")
Cell = block.form("Cell", "cell.{version}({v}) in {r}", r=INT, version=INT, v=value)
Code = block.form("Code", "{o} closure in {r}", r=INT, o=linearity)
Called = block.form("Called", "called closure in {r}", r=INT)

printed = Sort("printed value")
UnitText, FunText = printed.constant("UnitText", "()"), printed.constant("FunText", "<fun>")
PairText = printed.form("PairText", "({w1}, {w2})", w1=printed, w2=printed)
InlText = printed.form("InlText", "inl {w:4}", level=3, w=printed)
InrText = printed.form("InrText", "inr {w:4}", level=3, w=printed)
RefText = printed.form("RefText", "ref {w:4}", level=3, w=printed)

owner = Judgement("owner", "{l} in {r} belongs to {r1}", l=locality, r=INT, r1=INT)
alive = Judgement("alive", "{H} ⊢ {r} alive", H=TABLE, r=INT)
still_open = Judgement("still_open", "{b} is open", b=block)
current = Judgement("current", "{n} is the version {n1}", n=INT, n1=INT)
unwrap = Judgement(
    "unwrap", "{H} ⊢ {v} is {v1} under {views}", H=TABLE, v=value, v1=value, views=ListOf(INT)
)
usable = Judgement("usable", "{H} ⊢ {v} usable", H=TABLE, v=value)
viewed = Judgement(
    "viewed", "{H} ⊢ {v} under {views} is {v1}", H=TABLE, views=ListOf(INT), v=value, v1=value
)
underlying = Judgement("underlying", routine=True, H=TABLE, v=value, v1=value)
"""Regions end in stack order, so a view that is open now will outlast a new view of it."""
open_view = Judgement("open_view", routine=True, H=TABLE, v=value, v1=value)
call = Judgement("call", "{H} calls {p}, {b}: {H1}", H=TABLE, p=INT, b=block, H1=TABLE)
prints = Judgement("prints", "{H} ⊢ {v} prints {w}", H=TABLE, v=value, w=printed)
spells = Judgement("spells", "{H} ⊢ {v} is spelt {w}", H=TABLE, v=value, w=printed)

H, H1, E, b, e, o, p, r, n, n1 = metavariables("H H1 E b e o p r n n1")
v, v1, v2, w, w1, w2, views = metavariables("v v1 v2 w w1 w2 views")


@owner.rule("Global-Allocation")
def _() -> Rule:
    return axiom(owner(GLOBAL, r, 0))


@owner.rule("Local-Allocation")
def _() -> Rule:
    return axiom(owner(LOCAL, r, r))


@alive.rule("Alive")
def _() -> Rule:
    return given(get(H, r, b), still_open(b)).conclude(alive(H, r))


still_open.fact("Open", Open)


@still_open.rule("Dangling")
def _() -> Rule:
    return given(fault("dangling")).conclude(still_open(Ended))


@current.rule("Current")
def _() -> Rule:
    return axiom(current(n, n))


@current.rule("Stale")
def _() -> Rule:
    return given(neq(n, n1), fault("stale")).conclude(current(n, n1))


@unwrap.rule("Use-View")
def _() -> Rule:
    return given(
        alive(H, r),
        unwrap(H, v, v1, views),
    ).conclude(unwrap(H, View(r, v), v1, Cons(r, views)))


@unwrap.rule("Use")
def _() -> Rule:
    return given(usable(H, v)).conclude(unwrap(H, v, v, Nil))


for _shape in (UnitValue, PairValue(v1, v2), InlValue(v), InrValue(v)):
    usable.fact(f"Usable-{_shape[0].name.removesuffix('Value')}", H, _shape)


@usable.rule("Usable-Pointer")
def _() -> Rule:
    return given(
        get(H, p, Cell(r, n1, v)),
        alive(H, r),
        current(n, n1),
    ).conclude(usable(H, Pointer(p, n)))


@usable.rule("Usable-Closure")
def _() -> Rule:
    return given(get(H, p, Code(r, o)), alive(H, r)).conclude(usable(H, Closure(p, E, e)))


@usable.rule("Usable-Called")
def _() -> Rule:
    return given(get(H, p, Called(r)), alive(H, r)).conclude(usable(H, Closure(p, E, e)))


@viewed.rule("Unviewed")
def _() -> Rule:
    return axiom(viewed(H, Nil, v, v))


@viewed.rule("Viewed")
def _() -> Rule:
    return given(
        viewed(H, views, v, v1),
        underlying(H, v1, v2),
    ).conclude(viewed(H, Cons(r, views), v, View(r, v2)))


derive("Open-View", open_view(H, View(r, v), v), get(H, r, Open))
derive("Under-View", underlying(H, v, v1), open_view(H, v, v1))
derive("Itself", underlying(H, v, v), unless(open_view(H, v, v1)))


@call.rule("Call-Many")
def _() -> Rule:
    return axiom(call(H, p, Code(r, MANY), H))


@call.rule("Call-Once")
def _() -> Rule:
    return given(put(H, p, Called(r), H1)).conclude(call(H, p, Code(r, ONCE), H1))


@call.rule("Once-Twice")
def _() -> Rule:
    return given(fault("once-twice")).conclude(call(H, p, Called(r), H))


@prints.rule("Print")
def _() -> Rule:
    return given(unwrap(H, v, v1, views), spells(H, v1, w)).conclude(prints(H, v, w))


spells.fact("Print-Unit", H, UnitValue, UnitText)
spells.fact("Print-Closure", H, Closure(p, E, e), FunText)


@spells.rule("Print-Pair")
def _() -> Rule:
    return given(
        prints(H, v1, w1),
        prints(H, v2, w2),
    ).conclude(spells(H, PairValue(v1, v2), PairText(w1, w2)))


@spells.rule("Print-Inl")
def _() -> Rule:
    return given(prints(H, v, w)).conclude(spells(H, InlValue(v), InlText(w)))


@spells.rule("Print-Inr")
def _() -> Rule:
    return given(prints(H, v, w)).conclude(spells(H, InrValue(v), InrText(w)))


@spells.rule("Print-Cell")
def _() -> Rule:
    return given(
        get(H, p, Cell(r, n, v)),
        prints(H, v, w),
    ).conclude(spells(H, Pointer(p, n), RefText(w)))
