"""Run-time values, and the memory that notices when one is used wrongly.

As in Stacked Borrows, a reference carries a tag, and a cell keeps a stack of the tags that may
still use it. An access through one tag pops those above it that it conflicts with.
"""

from ..core import (
    ANY,
    INT,
    TABLE,
    Cons,
    Judgement,
    ListOf,
    Nil,
    Rule,
    Sort,
    add,
    allocate,
    axiom,
    eq,
    fault,
    get,
    given,
    metavariables,
    neq,
    put,
    unless,
)
from .syntax import MUT, SHR, Copy, kind, mutability, term

target = Sort("target")
WHOLE = target.constant("Whole")
Element = target.form("Element", "[{i}]", i=INT)

value = Sort("value", letter="v", opaque=True)
Number = value.form("Number", "{n}", n=INT)
YES, NO = value.constant("Yes", "true"), value.constant("No", "false")
NOTHING = value.constant("Nothing", "unit")
Items = value.form("Items", "natvec{items}", length=INT, items=TABLE)
Pointer = value.form("Pointer", "&{m} #{p}{at}@{tag}", m=mutability, p=INT, at=target, tag=INT)
Function = value.form("Function", "<fun>", code=term, captures=ListOf(ANY))
MOVED = value.constant("Moved", "moved")

grant = Sort("grant")
Grant = grant.form("Grant", "{m} {tag}", m=mutability, tag=INT)
OWNER = 0

cell = Sort("cell")
Cell = cell.form("Cell", "{v} {stack}", v=value, k=kind, stack=ListOf(grant), tags=INT)
FREED = cell.constant("Freed", "freed")

new = Judgement("new", "{H}, {p} ↦ {v} = {H1}", H=TABLE, v=value, k=kind, p=INT, H1=TABLE)
touch = Judgement(
    "touch",
    "{H} ⊢ {m} access to {p} by {tag} finds {c}",
    H=TABLE,
    m=mutability,
    p=INT,
    tag=INT,
    c=cell,
)
"""`c` is the cell as the access leaves it."""
present = Judgement("present", "{v} is present", v=value)
fetch = Judgement(
    "fetch", "{H} ⊢ {p} gives {v}, leaving {H1}", H=TABLE, p=INT, v=value, k=kind, H1=TABLE
)
"""Copy or move the value of a variable."""
derive = Judgement(
    "derive", "{c} grants {m} {tag}, leaving {c1}", m=mutability, c=cell, tag=INT, c1=cell
)
stored = Judgement("stored", "{v} as {k} is {v1}", routine=True, k=kind, v=value, v1=value)
"""A mutable reference becomes shared when it is given to a variable of a shared type."""

_open = Judgement("open", routine=True, c=cell)
_pop = Judgement("pop", m=mutability, tag=INT, stack=ListOf(grant), stack1=ListOf(grant))
_spares = Judgement("spares", routine=True, m=mutability, top=grant, tag=INT, below=ListOf(grant))
leaves = Judgement(
    "leaves", "using {v} is a {m} access, and leaves {v1}", v=value, m=mutability, v1=value
)

H, H1, p, c, k, v, v1, m, m1, at, shape = metavariables("H H1 p c k v v1 m m1 at shape")
tag, other, tags, tags1, top, stack, stack1 = metavariables("tag other tags tags1 top stack stack1")
n, items, code, captures = metavariables("n items code captures")

_COPIED = Number(n), YES, NO, NOTHING, Pointer(SHR, p, at, tag)
_MOVING = Items(n, items), Function(code, captures), Pointer(MUT, p, at, tag)


@new.rule("New")
def _() -> Rule:
    return given(
        stored(k, v, v1),
        allocate(H, Cell(v1, k, [Grant(MUT, OWNER)], 1), p, H1),
    ).conclude(new(H, v, k, p, H1))


@stored.rule("Freeze")
def _() -> Rule:
    return axiom(stored(Copy(shape), Pointer(MUT, p, at, tag), Pointer(SHR, p, at, tag)))


@stored.rule("As-It-Is")
def _() -> Rule:
    return given(
        unless(eq((k, v), (Copy(shape), Pointer(MUT, p, at, tag)))),
    ).conclude(stored(k, v, v))


@touch.rule("Touch")
def _() -> Rule:
    return given(
        get(H, p, c),
        _open(c),
        eq(c, Cell(v, k, stack, tags)),
        _pop(m, tag, stack, stack1),
    ).conclude(touch(H, m, p, tag, Cell(v, k, stack1, tags)))


_open.fact("Open", Cell(v, k, stack, tags))


@_open.rule("Dangling")
def _() -> Rule:
    return given(fault("dangling")).conclude(_open(FREED))


_pop.fact("Write-Granted", MUT, tag, Cons(Grant(MUT, tag), stack), Cons(Grant(MUT, tag), stack))
_pop.fact("Read-Granted", SHR, tag, Cons(Grant(m, tag), stack), Cons(Grant(m, tag), stack))
_spares.fact("Reader-Spared", SHR, Grant(SHR, other), tag, Cons(Grant(MUT, tag), stack))


@_pop.rule("Read-Beside-Readers")
def _() -> Rule:
    return given(
        _spares(m, top, tag, stack),
    ).conclude(_pop(m, tag, Cons(top, stack), Cons(top, stack)))


@_pop.rule("Invalidate")
def _() -> Rule:
    return given(
        neq(tag, other),
        unless(_spares(m, Grant(m1, other), tag, stack)),
        _pop(m, tag, stack, stack1),
    ).conclude(_pop(m, tag, Cons(Grant(m1, other), stack), stack1))


@_pop.rule("Aliasing")
def _() -> Rule:
    return given(fault("aliasing")).conclude(_pop(m, tag, Nil, stack))


@derive.rule("Join-Readers")
def _() -> Rule:
    shared = Cell(v, k, Cons(Grant(SHR, tag), stack), tags)
    return axiom(derive(SHR, shared, tag, shared))


@derive.rule("New-Tag")
def _() -> Rule:
    before = Cons(Grant(MUT, other), stack)
    after = Cell(v, k, Cons(Grant(m, tag), before), tags1)
    return given(add(tag, 1, tags1)).conclude(derive(m, Cell(v, k, before, tag), tag, after))


@present.rule("Present")
def _() -> Rule:
    return given(neq(v, MOVED)).conclude(present(v))


@present.rule("Use-After-Move")
def _() -> Rule:
    return given(fault("moved")).conclude(present(MOVED))


for _value in _COPIED:
    leaves.fact(f"Copy-{_value[0].name}", _value, SHR, _value)
for _value in _MOVING:
    leaves.fact(f"Move-{_value[0].name}", _value, MUT, MOVED)


@fetch.rule("Fetch")
def _() -> Rule:
    return given(
        get(H, p, Cell(v, k, stack, tags)),
        present(v),
        leaves(v, m, v1),
        _pop(m, OWNER, stack, stack1),
        put(H, p, Cell(v1, k, stack1, tags), H1),
    ).conclude(fetch(H, p, v, k, H1))
