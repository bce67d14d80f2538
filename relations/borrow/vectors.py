"""The evaluation of vectors."""

from ..core import (
    INT,
    NO_ENTRIES,
    TABLE,
    Judgement,
    Rule,
    Term,
    absent,
    add,
    drop,
    get,
    given,
    metavariables,
    panic,
    put,
)
from ..core.sorts import Constructor
from .evaluation import Eval, Filling, Only, Return, Second, step
from .memory import NOTHING, WHOLE, Cell, Element, Items, Number, Pointer, derive, touch, value
from .syntax import EMPTY_VECTOR, MUT, SHR, Get, GetMut, Last, More, Pop, Push, Vector

appended = Judgement("appended", "{v} + {v1} = {v2}", v=value, v1=value, v2=value)
shortened = Judgement("shortened", "{v} = {v2} + {v1}", v=value, v1=value, v2=value)
in_range = Judgement("in_range", "{i} ∈ {items}", i=INT, items=TABLE)

H, H1, E, K, p, k, m, tag, child, cell = metavariables("H H1 E K p k m tag child cell")
t, t1, t2, ts, v, v1, v2, i, n, n1 = metavariables("t t1 t2 ts v v1 v2 i n n1")
items, items1, grants, tags = metavariables("items items1 grants tags")

NO_ITEMS = Items(0, NO_ENTRIES)

step.fact("E-Empty-Vector", Eval(EMPTY_VECTOR, E, K, H), Return(NO_ITEMS, K, H))

for _first in (Last(t), More(t, ts)):
    step.fact(
        f"E-Vector-{_first[0].name}",
        Eval(Vector(_first), E, K, H),
        Eval(t, E, Filling(NO_ITEMS, _first, E, K), H),
    )


def _next_element(following: Term) -> None:
    @step.rule(f"E-Element-{following[0].name}")
    def _() -> Rule:
        before = Return(v1, Filling(v, More(t1, following), E, K), H)
        return given(
            appended(v, v1, v2),
        ).conclude(step(before, Eval(t, E, Filling(v2, following, E, K), H)))


_next_element(Last(t))
_next_element(More(t, ts))


@step.rule("E-Vector")
def _() -> Rule:
    return given(
        appended(v, v1, v2),
    ).conclude(step(Return(v1, Filling(v, Last(t), E, K), H), Return(v2, K, H)))


def _indexing(form: Constructor, needs: Term, gives: Term) -> None:
    @step.rule(f"E-{form.name}")
    def _() -> Rule:
        frame = Second(form(t1, t2), Pointer(needs, p, WHOLE, tag), K)
        vector = Cell(Items(n, items), k, grants, tags)
        return given(
            touch(H, gives, p, tag, vector),
            in_range(i, items),
            derive(gives, vector, child, cell),
            put(H, p, cell, H1),
        ).conclude(
            step(Return(Number(i), frame, H), Return(Pointer(gives, p, Element(i), child), K, H1))
        )


_indexing(Get, m, SHR)
_indexing(GetMut, MUT, MUT)


@step.rule("E-Push")
def _() -> Rule:
    frame = Second(Push(t1, t2), Pointer(MUT, p, WHOLE, tag), K)
    return given(
        touch(H, MUT, p, tag, Cell(v, k, grants, tags)),
        appended(v, v1, v2),
        put(H, p, Cell(v2, k, grants, tags), H1),
    ).conclude(step(Return(v1, frame, H), Return(NOTHING, K, H1)))


@step.rule("E-Pop")
def _() -> Rule:
    before = Return(Pointer(MUT, p, WHOLE, tag), Only(Pop(t), E, K), H)
    return given(
        touch(H, MUT, p, tag, Cell(v, k, grants, tags)),
        shortened(v, v1, v2),
        put(H, p, Cell(v2, k, grants, tags), H1),
    ).conclude(step(before, Return(v1, K, H1)))


@appended.rule("Append")
def _() -> Rule:
    return given(
        put(items, n, i, items1),
        add(n, 1, n1),
    ).conclude(appended(Items(n, items), Number(i), Items(n1, items1)))


@shortened.rule("Shorten")
def _() -> Rule:
    return given(
        add(n1, 1, n),
        get(items, n1, i),
        drop(items, n1, items1),
    ).conclude(shortened(Items(n, items), Number(i), Items(n1, items1)))


@shortened.rule("Nothing-To-Pop")
def _() -> Rule:
    return given(panic("pop from an empty vector")).conclude(shortened(Items(0, items), v1, v2))


@in_range.rule("In-Range")
def _() -> Rule:
    return given(get(items, i, n)).conclude(in_range(i, items))


@in_range.rule("Out-Of-Range")
def _() -> Rule:
    return given(absent(items, i), panic("index out of range")).conclude(in_range(i, items))
