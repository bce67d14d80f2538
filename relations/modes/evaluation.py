"""The instrumented semantics: an abstract machine with environments, call by value, left to right.

It either evaluates a term (▷) or returns a value (◁) to a stack of frames. `r` is the innermost
open region, and `H` the heap.
"""

from ..core import (
    INT,
    NO_ENTRIES,
    SCOPE,
    TABLE,
    Bind,
    Empty,
    Judgement,
    Rule,
    Semantics,
    Sort,
    add,
    allocate,
    get,
    given,
    lookup,
    metavariables,
    put,
)
from .heap import (
    Cell,
    Closure,
    Code,
    Ended,
    InlValue,
    InrValue,
    Open,
    PairValue,
    Pointer,
    UnitValue,
    call,
    owner,
    printed,
    prints,
    unwrap,
    value,
    viewed,
)
from .syntax import (
    App,
    Ascribe,
    Assign,
    At,
    Borrow,
    Case,
    Deref,
    Inl,
    Inr,
    Lam,
    LetPair,
    Mode,
    Occurrence,
    Pair,
    Ref,
    Region,
    Reuse,
    Seq,
    Unit,
    term,
)

stack = Sort("stack", letter="K", opaque=True)
Top = stack.constant("Top", "·")
Only = stack.form("Only", "[{e}] :: {K}", e=term, E=SCOPE, K=stack)
"""`e` waits for the one operand that it evaluates before it acts."""
First = stack.form("First", "[{e}]₁ :: {K}", e=term, e2=term, E=SCOPE, K=stack)
Second = stack.form("Second", "[{e}]₂ :: {K}", e=term, v=value, K=stack)
Leave = stack.form("Leave", "leave to {r} :: {K}", r=INT, K=stack)

configuration = Sort("configuration")
Eval = configuration.form("Eval", "▷ {e}   heap {H}", e=term, E=SCOPE, K=stack, r=INT, H=TABLE)
Return = configuration.form("Return", "◁ {v}   heap {H}", v=value, K=stack, r=INT, H=TABLE)

load = Judgement("load", routine=True, e=term, c=configuration)
step = Judgement("step", "{c} ↦ {c1}", c=configuration, c1=configuration)
result = Judgement("result", "{c} ends with {w}", c=configuration, w=printed)

H, H1, E, K, b, r, r1, p, n, n1 = metavariables("H H1 E K b r r1 p n n1")
x, y, a, e, e1, e2, e3, A, T, own, l, o, u = metavariables("x y a e e1 e2 e3 A T own l o u")
v, v1, v2, v3, v4, w, views = metavariables("v v1 v2 v3 v4 w views")


@load.rule("Load")
def _() -> Rule:
    return given(put(NO_ENTRIES, 0, Open, H)).conclude(load(e, Eval(e, Empty, Top, 0, H)))


@result.rule("Result")
def _() -> Rule:
    return given(prints(H, v, w)).conclude(result(Return(v, Top, r, H), w))


for _form in (App, Pair, Assign, Reuse):
    step.fact(
        f"E-{_form.name}-Left",
        Eval(_form(e1, e2), E, K, r, H),
        Eval(e1, E, First(_form(e1, e2), e2, E, K), r, H),
    )

step.fact("E-Right", Return(v, First(e, e2, E, K), r, H), Eval(e2, E, Second(e, v, K), r, H))

for _term in (
    Seq(e1, e2), LetPair(x, y, e1, e2), Inl(e1), Inr(e1), Case(e1, x, e2, y, e3),
    Borrow(e1, x, e2), Ref(e1, own), Deref(e1),
):  # fmt: skip
    step.fact(
        f"E-{_term[0].name}-Operand", Eval(_term, E, K, r, H), Eval(e1, E, Only(_term, E, K), r, H)
    )

step.fact("E-Ascribe", Eval(Ascribe(e, A), E, K, r, H), Eval(e, E, K, r, H))
step.fact("E-Unit", Eval(Unit, E, K, r, H), Return(UnitValue, K, r, H))
step.fact("E-Inl", Return(v, Only(Inl(e), E, K), r, H), Return(InlValue(v), K, r, H))
step.fact("E-Inr", Return(v, Only(Inr(e), E, K), r, H), Return(InrValue(v), K, r, H))
step.fact(
    "E-Pair", Return(v2, Second(Pair(e1, e2), v1, K), r, H), Return(PairValue(v1, v2), K, r, H)
)


@step.rule("E-Var")
def _() -> Rule:
    return given(
        lookup(E, x, v),
    ).conclude(step(Eval(Occurrence(x, a), E, K, r, H), Return(v, K, r, H)))


@step.rule("E-Lam")
def _() -> Rule:
    code = Lam(x, A, e, At(T, Mode(l, o, u)))
    return given(
        owner(l, r, r1),
        allocate(H, Code(r1, o), p, H1),
    ).conclude(step(Eval(code, E, K, r, H), Return(Closure(p, E, code), K, r, H1)))


@step.rule("E-App")
def _() -> Rule:
    return given(
        unwrap(H, v1, Closure(p, E, Lam(x, A, e, own)), views),
        get(H, p, b),
        call(H, p, b, H1),
    ).conclude(
        step(Return(v2, Second(App(e1, e2), v1, K), r, H), Eval(e, Bind(E, x, v2), K, r, H1))
    )


@step.rule("E-Seq")
def _() -> Rule:
    return given(
        unwrap(H, v, UnitValue, views),
    ).conclude(step(Return(v, Only(Seq(e1, e2), E, K), r, H), Eval(e2, E, K, r, H)))


@step.rule("E-Let-Pair")
def _() -> Rule:
    body = Eval(e2, Bind(Bind(E, x, v3), y, v4), K, r, H)
    return given(
        unwrap(H, v, PairValue(v1, v2), views),
        viewed(H, views, v1, v3),
        viewed(H, views, v2, v4),
    ).conclude(step(Return(v, Only(LetPair(x, y, e1, e2), E, K), r, H), body))


@step.rule("E-Case-Left")
def _() -> Rule:
    frame = Only(Case(e1, x, e2, y, e3), E, K)
    return given(
        unwrap(H, v, InlValue(v1), views),
        viewed(H, views, v1, v2),
    ).conclude(step(Return(v, frame, r, H), Eval(e2, Bind(E, x, v2), K, r, H)))


@step.rule("E-Case-Right")
def _() -> Rule:
    frame = Only(Case(e1, x, e2, y, e3), E, K)
    return given(
        unwrap(H, v, InrValue(v1), views),
        viewed(H, views, v1, v2),
    ).conclude(step(Return(v, frame, r, H), Eval(e3, Bind(E, y, v2), K, r, H)))


@step.rule("E-Region")
def _() -> Rule:
    return given(
        allocate(H, Open, r1, H1),
    ).conclude(step(Eval(Region(e), E, K, r, H), Eval(e, E, Leave(r, K), r1, H1)))


@step.rule("E-Borrow")
def _() -> Rule:
    body = Eval(e2, Bind(E, x, v1), Leave(r, K), r1, H1)
    return given(
        allocate(H, Open, r1, H1),
        viewed(H, [r1], v, v1),
    ).conclude(step(Return(v, Only(Borrow(e1, x, e2), E, K), r, H), body))


@step.rule("E-Leave")
def _() -> Rule:
    return given(
        put(H, r1, Ended, H1),
    ).conclude(step(Return(v, Leave(r, K), r1, H), Return(v, K, r, H1)))


@step.rule("E-Ref")
def _() -> Rule:
    frame = Only(Ref(e, At(T, Mode(l, o, u))), E, K)
    return given(
        owner(l, r, r1),
        allocate(H, Cell(r1, 0, v), p, H1),
    ).conclude(step(Return(v, frame, r, H), Return(Pointer(p, 0), K, r, H1)))


@step.rule("E-Deref")
def _() -> Rule:
    return given(
        unwrap(H, v, Pointer(p, n), views),
        get(H, p, Cell(r1, n, v1)),
    ).conclude(step(Return(v, Only(Deref(e), E, K), r, H), Return(v1, K, r, H)))


@step.rule("E-Assign")
def _() -> Rule:
    return given(
        unwrap(H, v1, Pointer(p, n), views),
        get(H, p, Cell(r1, n, v)),
        put(H, p, Cell(r1, n, v2), H1),
    ).conclude(step(Return(v2, Second(Assign(e1, e2), v1, K), r, H), Return(UnitValue, K, r, H1)))


@step.rule("E-Reuse")
def _() -> Rule:
    frame = Second(Reuse(e1, e2), v1, K)
    return given(
        unwrap(H, v1, Pointer(p, n), views),
        get(H, p, Cell(r1, n, v)),
        add(n, 1, n1),
        put(H, p, Cell(r1, n1, v2), H1),
    ).conclude(step(Return(v2, frame, r, H), Return(Pointer(p, n1), K, r, H1)))


semantics = Semantics(load, step, result)
