"""The evaluation of borrows, dereferences and assignments."""

from ..core import (
    INT,
    TABLE,
    Judgement,
    Rule,
    Term,
    eq,
    get,
    given,
    lookup,
    metavariables,
    put,
    unless,
)
from .evaluation import Eval, Only, Return, step
from .memory import (
    NOTHING,
    OWNER,
    WHOLE,
    Cell,
    Element,
    Items,
    Number,
    Pointer,
    derive,
    leaves,
    present,
    stored,
    target,
    touch,
    value,
)
from .syntax import MUT, SHR, Assign, Borrow, BorrowMut, Deref, Store, Var, kind, mutability

reads = Judgement("reads", "{H} ⊢ *{v} = {v1}, leaving {H1}", H=TABLE, v=value, v1=value, H1=TABLE)

_peek = Judgement("peek", routine=True, H=TABLE, m=mutability, p=INT, v=value, H1=TABLE)
"""Look at a variable, which stays where it is."""
_part = Judgement("part", routine=True, at=target, whole=value, part=value)
_with_part = Judgement(
    "with_part", routine=True, at=target, k=kind, whole=value, part=value, changed=value
)

H, H1, H2, E, K, p, q, tag, at, cell = metavariables("H H1 H2 E K p q tag at cell")
x, t, k, m, i, n, n1, v, v1, v2 = metavariables("x t k m i n n1 v v1 v2")
items, items1, grants, tags = metavariables("items items1 grants tags")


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
