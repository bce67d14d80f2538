"""Contexts that track how their variables are used, shared by the substructural calculi.

Trying every split of Γ is exponential. So a context carries the usage of each variable before
and after the term that it types, and a split only passes the first term's "after" on to the second.
What a usage is, and what may follow what, is for each calculus to say.
"""

from collections.abc import Callable, Iterator
from typing import Any

from .core import (
    ANY,
    INT,
    NO_ENTRIES,
    SCOPE,
    TABLE,
    Bind,
    Cons,
    Empty,
    Judgement,
    ListOf,
    Mark,
    Nil,
    Rule,
    Sort,
    add,
    axiom,
    eq,
    get,
    given,
    hole,
    lookup_past,
    metavariables,
    put,
)
from .core.machine import Machine
from .core.primitives import Primitive, needs_input
from .core.sorts import from_list
from .core.unknowns import Var, identical, items, walk

__all__ = ["CLOSED", "CONTEXT", "bind", "find", "mark", "nothing_used", "sharing", "split", "use"]

CONTEXT = Sort("context", letter="Γ", opaque=True)
LEDGER = Sort("ledger", opaque=True)
SLOT = Sort("slot")

Ledger = LEDGER.form("Ledger", usages=TABLE, changed=ListOf(ANY))
"""The usage of each slot, and the slots that have changed since the enclosing branch began."""

Settled = Sort("settled slots").form("Settled", count=INT, changed=ListOf(ANY))
"""In a list of changed slots: some that need not be joined with a branch that leaves them alone."""

Slot = SLOT.form("Slot", "{entry}", number=INT, entry=ANY)
"""A binding. Its number is its depth, so it tells apart variables of the same name."""

Context = CONTEXT.form("Context", "{scope}", scope=SCOPE, depth=INT, before=LEDGER, after=LEDGER)


CLOSED = Context(Empty, 0, Ledger(NO_ENTRIES, Nil), hole())
"""The context of a closed program."""

S, n, n1, x, entry, marker, markers = metavariables("S n n1 x entry marker markers")
L, L0, L1, L2, U, U0, U1, U2 = metavariables("L L0 L1 L2 U U0 U1 U2")
slot, slots, changed, changed1, changed2 = metavariables("slot slots changed changed1 changed2")
usage, initial, final, old, new = metavariables("usage initial final old new")
left, right, both = metavariables("left right both")


split = Judgement("split", "{G} = {G1} ⊞ {G2}", routine=True, G=CONTEXT, G1=CONTEXT, G2=CONTEXT)
nothing_used = Judgement("nothing_used", "{G} unused", routine=True, G=CONTEXT)
mark = Judgement("mark", "{G}, {marker} = {G1}", routine=True, G=CONTEXT, marker=ANY, G1=CONTEXT)
bind = Judgement(
    "bind", "{G}, {x} : {entry} = {G1}", routine=True,
    G=CONTEXT, x=ANY, entry=ANY, initial=ANY, final=ANY, G1=CONTEXT,
)  # fmt: skip
"""`G1` is `G` with `x` bound. Its usage starts as `initial`, and is `final` after `G1`."""

find = Judgement(
    "find", "{x} : {entry} ∈ {G} past {markers}", routine=True,
    G=CONTEXT, x=ANY, entry=ANY, markers=ListOf(ANY), usage=ANY,
)  # fmt: skip
"""Look at a variable and its usage so far. `G` is not used up."""

use = Judgement(
    "use", "{x} : {entry} ∈ {G} past {markers}", routine=True,
    G=CONTEXT, x=ANY, entry=ANY, markers=ListOf(ANY), old=ANY, new=ANY,
)  # fmt: skip
"""Use up `G` by changing the usage of one variable from `old` to `new`."""

_usage = Judgement("usage", routine=True, waits="ledger", ledger=LEDGER, slot=INT, usage=ANY)
_change = Judgement(
    "change", routine=True, waits="before", before=LEDGER, slot=INT, old=ANY, new=ANY, after=LEDGER
)


@split.rule("Split")
def _() -> Rule:
    return axiom(split(Context(S, n, L0, L2), Context(S, n, L0, L1), Context(S, n, L1, L2)))


@nothing_used.rule("Nothing-Used")
def _() -> Rule:
    return axiom(nothing_used(Context(S, n, L, L)))


@mark.rule("Mark")
def _() -> Rule:
    return axiom(mark(Context(S, n, L0, L1), marker, Context(Mark(S, marker), n, L0, L1)))


@bind.rule("Bind")
def _() -> Rule:
    inner = Context(Bind(S, x, Slot(n, entry)), n1, Ledger(U1, changed), L1)
    return given(
        add(n, 1, n1),
        put(U0, n, (entry, initial), U1),
        _usage(L1, n, final),
    ).conclude(bind(Context(S, n, Ledger(U0, changed), L1), x, entry, initial, final, inner))


@find.rule("Find")
def _() -> Rule:
    return given(
        lookup_past(S, x, Slot(slot, entry), markers),
        _usage(L0, slot, usage),
    ).conclude(find(Context(S, n, L0, L1), x, entry, markers, usage))


@use.rule("Use")
def _() -> Rule:
    return given(
        lookup_past(S, x, Slot(slot, entry), markers),
        _change(L0, slot, old, new, L1),
    ).conclude(use(Context(S, n, L0, L1), x, entry, markers, old, new))


@_usage.rule("Usage")
def _() -> Rule:
    return given(get(U, slot, (entry, usage))).conclude(_usage(Ledger(U, changed), slot, usage))


@_change.rule("Change")
def _() -> Rule:
    return given(
        get(U0, slot, (entry, old)),
        put(U0, slot, (entry, new), U1),
        eq(L1, Ledger(U1, Cons(slot, changed))),  # last, since it wakes all who wait for the ledger
    ).conclude(_change(Ledger(U0, changed), slot, old, new, L1))


def _comparing(settles: Callable[[Any], bool]) -> Primitive:
    def compare(
        m: Machine, depth: Any, before: Any, left: Any, right: Any, slots: Any, after: Any
    ) -> Any:
        """The `slots` whose usages have to be joined, and the ledger `after`, but for those joins.

        It starts from the arm that has changed more. What is settled there is not visited, so a
        variable is not joined again at every branch around its use.
        """
        old, *tables = (walk(ledger[1]) for ledger in (before, left, right))
        if missing := [part for part in (depth, old, *tables) if type(part) is Var]:
            return (missing[0],)
        logs = [list(map(walk, items(arm[2]))) for arm in (left, right)]
        busier = int(_size(logs[0]) < _size(logs[1]))
        settled = [change for change in logs[busier] if _is_settled(change)]
        logged = {change for change in logs[busier] if not _is_settled(change)}
        joined, log = [], before[2]
        for slot in sorted(slot for slot in logged.union(_slots(logs[1 - busier])) if slot < depth):
            if changes := [arm[slot] for arm in tables if not identical(old[slot], arm[slot])]:
                joined.append(slot)
                if len(changes) == 1 and settles(walk(walk(changes[0])[2])):
                    settled.append(slot)
                else:
                    log = Cons, slot, log
        if settled:
            log = Cons, Settled(_size(settled), from_list(settled)), log
        return m.unify(slots, from_list(joined)) and m.unify(after, (Ledger, tables[busier], log))

    ledgers = {"before": LEDGER, "left": LEDGER, "right": LEDGER}
    return needs_input(
        Primitive(compare, "", "", depth=INT, **ledgers, slots=ListOf(INT), after=LEDGER)
    )


def _is_settled(change: Any) -> bool:
    return isinstance(change, tuple)


def _size(log: list[Any]) -> int:
    return sum(change[1] if _is_settled(change) else 1 for change in log)


def _slots(log: list[Any]) -> Iterator[int]:
    pending = list(log)
    for change in pending:
        if _is_settled(change):
            pending += items(change[2])
        else:
            yield change


def sharing(join: Judgement, settles: Callable[[Any], bool] = lambda usage: False) -> Judgement:
    """``share(G, G1, G2)``: two branches start from the same usage, and only one of them runs.

    Afterwards ``join(entry, left, right, both)`` merges the usages of each variable that either
    branch touched.

    `settles` only saves time. It is asked about the usage that one branch leaves, where the other
    has not touched the variable. To say yes is to say that after this join, one with another
    branch that has not touched the variable would add nothing.
    """
    share = Judgement("share", "{G} = {G1} & {G2}", routine=True, G=CONTEXT, G1=CONTEXT, G2=CONTEXT)
    branches = Judgement(
        "branches", routine=True, waits="right",
        depth=INT, before=LEDGER, left=LEDGER, right=LEDGER, after=LEDGER,
    )  # fmt: skip
    merge = Judgement(
        "merge", routine=True, waits="slots",
        slots=ListOf(INT), left=TABLE, right=TABLE, before=LEDGER, after=LEDGER,
    )  # fmt: skip
    compare = _comparing(settles)

    @share.rule("Share")
    def _() -> Rule:
        start = Ledger(U, Nil)
        whole = Context(S, n, Ledger(U, changed), L)
        return given(branches(n, Ledger(U, changed), L1, L2, L)).conclude(
            share(whole, Context(S, n, start, L1), Context(S, n, start, L2))
        )

    @branches.rule("Branches")
    def _() -> Rule:
        arms = Ledger(U1, changed1), Ledger(U2, changed2)
        return given(
            compare(n, L0, *arms, slots, L1),
            merge(slots, U1, U2, L1, L),
        ).conclude(branches(n, L0, *arms, L))

    @merge.rule("Merged")
    def _() -> Rule:
        return axiom(merge(Nil, U1, U2, L, L))

    @merge.rule("Merge")
    def _() -> Rule:
        return given(
            get(U1, slot, (entry, left)),
            get(U2, slot, (entry, right)),
            join(entry, left, right, both),
            put(U0, slot, (entry, both), U),
            merge(slots, U1, U2, Ledger(U, changed), L),
        ).conclude(merge(Cons(slot, slots), U1, U2, Ledger(U0, changed), L))

    return share
