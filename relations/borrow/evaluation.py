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
    eq,
    function,
    get,
    given,
    lookup,
    metavariables,
    neq,
    once,
    put,
    unless,
)  # fmt: skip
from ..core.substitution import free_names
from .memory import (
    FREED,
    NO,
    NOTHING,
    OWNER,
    WHOLE,
    YES,
    Cell,
    Element,
    Function,
    Items,
    Number,
    Pointer,
    derive,
    fetch,
    leaves,
    new,
    present,
    stored,
    target,
    touch,
    value,
)  # fmt: skip
from .syntax import (
    FALSE,
    MUT,
    SHR,
    TRUE,
    UNCHECKED,
    UNIT_TERM,
    ZERO,
    App,
    Ascribe,
    Assign,
    Borrow,
    BorrowMut,
    Copy,
    Deref,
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
    mutability,
    name,
    term,
    type_,
)  # fmt: skip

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
reads = Judgement("reads", "{H} ⊢ *{v} = {v1}, leaving {H1}", H=TABLE, v=value, v1=value, H1=TABLE)

_peek = Judgement("peek", routine=True, H=TABLE, m=mutability, p=INT, v=value, H1=TABLE)
"""Look at a variable, which stays where it is."""
_part = Judgement("part", routine=True, at=target, whole=value, part=value)
_with_part = Judgement(
    "with_part", routine=True, at=target, k=kind, whole=value, part=value, changed=value
)
_capture = Judgement(
    "capture", routine=True, names=ListOf(name), E=SCOPE, H=TABLE, captures=ListOf(ANY), H1=TABLE
)
_enter = Judgement("enter", routine=True, bindings=ListOf(ANY), c=configuration, c1=configuration)
_ascribed = Judgement("ascribed", routine=True, T=type_, k=kind)

H, H1, H2, E, E1, K, c, c1, p, q, tag, at = metavariables("H H1 H2 E E1 K c c1 p q tag at")
x, t, t1, t2, t3, T, W, k, m, a, n, n1, i = metavariables("x t t1 t2 t3 T W k m a n n1 i")
v, v1, v2, v3, items, items1, grants, tags = metavariables("v v1 v2 v3 items items1 grants tags")
names, captures, rest, cell = metavariables("names captures rest cell")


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
    code = Lam(x, W, t, k)
    return given(
        _free_variables(code, names),
        _capture(names, E, H, captures, H1),
    ).conclude(step(Eval(code, E, K, H), Return(Function(code, captures), K, H1)))


@step.rule("E-App")
def _() -> Rule:
    frame = Second(App(t1, t2), Function(Lam(x, W, t, k), captures), K)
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


def _borrowing(title: str, borrow: Term, how: Term) -> None:
    @step.rule(title)
    def _() -> Rule:
        owned = Cell(v, k, grants, tags)
        return given(
            lookup(E, x, p),
            touch(H, how, p, OWNER, owned),
            present(v),
            derive(how, owned, tag, cell),
            put(H, p, cell, H1),
        ).conclude(step(Eval(borrow, E, K, H), Return(Pointer(how, p, WHOLE, tag), K, H1)))


_borrowing("E-Borrow", Borrow(x), SHR)
_borrowing("E-Borrow-Mut", BorrowMut(x), MUT)


@step.rule("E-Assign")
def _() -> Rule:
    return given(
        lookup(E, x, p),
        touch(H, MUT, p, OWNER, Cell(v1, k, grants, tags)),
        stored(k, v, v2),
        put(H, p, Cell(v2, k, grants, tags), H1),
    ).conclude(step(Return(v, Only(Assign(x, t), E, K), H), Return(NOTHING, K, H1)))


@step.rule("E-Deref-Variable")
def _() -> Rule:
    return given(
        lookup(E, x, p),
        _peek(H, SHR, p, v, H1),
        reads(H1, v, v1, H2),
    ).conclude(step(Eval(Deref(Var(x)), E, K, H), Return(v1, K, H2)))


@step.rule("E-Deref-Operand")
def _() -> Rule:
    return given(
        unless(eq(t, Var(x))),
    ).conclude(step(Eval(Deref(t), E, K, H), Eval(t, E, Only(Deref(t), E, K), H)))


@step.rule("E-Deref")
def _() -> Rule:
    return given(
        reads(H, v, v1, H1),
    ).conclude(step(Return(v, Only(Deref(t), E, K), H), Return(v1, K, H1)))


@step.rule("E-Store")
def _() -> Rule:
    return given(
        lookup(E, x, p),
        _peek(H, MUT, p, Pointer(MUT, q, at, tag), H1),
        touch(H1, MUT, q, tag, Cell(v1, k, grants, tags)),
        _with_part(at, k, v1, v, v2),
        put(H1, q, Cell(v2, k, grants, tags), H2),
    ).conclude(step(Return(v, Only(Store(x, t), E, K), H), Return(NOTHING, K, H2)))


@_peek.rule("Peek")
def _() -> Rule:
    return given(
        touch(H, m, p, OWNER, Cell(v1, k, grants, tags)),
        present(v1),
        eq(v1, v),
        put(H, p, Cell(v, k, grants, tags), H1),
    ).conclude(_peek(H, m, p, v, H1))


@reads.rule("Read")
def _() -> Rule:
    return given(
        touch(H, SHR, p, tag, Cell(v, k, grants, tags)),
        _part(at, v, v1),
        leaves(v1, SHR, v1),
        put(H, p, Cell(v, k, grants, tags), H1),
    ).conclude(reads(H, Pointer(m, p, at, tag), v1, H1))


_part.fact("Whole", WHOLE, v, v)


@_part.rule("Part")
def _() -> Rule:
    return given(get(items, i, n1)).conclude(_part(Element(i), Items(n, items), Number(n1)))


@_with_part.rule("Replace-Whole")
def _() -> Rule:
    return given(stored(k, v1, v2)).conclude(_with_part(WHOLE, k, v, v1, v2))


@_with_part.rule("Replace-Part")
def _() -> Rule:
    return given(
        put(items, i, n1, items1),
    ).conclude(_with_part(Element(i), k, Items(n, items), Number(n1), Items(n, items1)))
