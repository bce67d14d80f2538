"""Which entries of a store need a type.

§3.21 and §3.23 may leave out what can be dropped, and do not say when. To leave out all that
nothing points to asks the least of the rest, so no other choice need be tried.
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
    Term,
    absent,
    eq,
    function,
    get,
    given,
    metavariables,
    put,
    unless,
)
from ..core.sorts import to_list
from ..core.terms import subterms
from .memory import UNUSED, Cell, Cells, Entry, Reference, Region, entry
from .syntax import L, Location, R, RegionId, substitution, term

LOCATIONS = ListOf(INT)

undroppable = Judgement("undroppable", "{a} cannot be dropped", routine=True, a=entry)
roots = Judgement("roots", routine=True, entries=ListOf(ANY), ls=LOCATIONS, ls1=LOCATIONS)
"""`ls1` adds to `ls` the entries that cannot be dropped."""
reach = Judgement("reach", routine=True, S=TABLE, H=TABLE, ls=LOCATIONS, V=TABLE, V1=TABLE)
"""`V1` adds to `V` the value of each location that can be reached from `ls`."""
leads = Judgement("leads", routine=True, H=TABLE, v=term, ls=LOCATIONS, ls1=LOCATIONS)

S, H, C, V, V1, V2, ls, ls1, rest = metavariables("S H C V V1 V2 ls ls1 rest")
a, l, q, q1, v, v1, f, r, p, n, mark = metavariables("a l q q1 v v1 f r p n mark")


@function(e=term, ls=LOCATIONS, ls1=LOCATIONS)
def mentions(e: Term, ls: Term) -> list[int]:
    """The locations in a term, before some others."""
    found = [part[1] for part in subterms(e) if isinstance(part, Term) and part[0] is Location]
    return found + to_list(ls)


undroppable.fact("Undroppable-L", Entry(L, v, f))
undroppable.fact("Undroppable-R", Entry(R, v, UNUSED))
roots.fact("Roots-None", Nil, ls, ls)


@roots.rule("Root")
def _() -> Rule:
    return given(
        undroppable(a),
        roots(rest, Cons(l, ls), ls1),
    ).conclude(roots(Cons((l, a), rest), ls, ls1))


@roots.rule("No-Root")
def _() -> Rule:
    return given(
        unless(undroppable(a)),
        roots(rest, ls, ls1),
    ).conclude(roots(Cons((l, a), rest), ls, ls1))


reach.fact("Reached-All", S, H, Nil, V, V)


@reach.rule("Reach")
def _() -> Rule:
    return given(
        absent(V, l),
        get(S, l, Entry(q, v, f)),
        substitution.flush(v, v1),
        put(V, l, v1, V1),
        leads(H, v1, ls, ls1),
        reach(S, H, ls1, V1, V2),
    ).conclude(reach(S, H, Cons(l, ls), V, V2))


@reach.rule("Reached-Before")
def _() -> Rule:
    return given(get(V, l, v), reach(S, H, ls, V, V1)).conclude(reach(S, H, Cons(l, ls), V, V1))


@leads.rule("Leads-Through-Cell")
def _() -> Rule:
    return given(
        get(H, r, Region(mark, Cells(C, n))),
        get(C, p, Cell(q1, l)),
    ).conclude(leads(H, Reference(q, RegionId(r), p), ls, Cons(l, ls)))


@leads.rule("Leads-Directly")
def _() -> Rule:
    return given(
        unless(eq(v, Reference(q, r, p))),
        mentions(v, ls, ls1),
    ).conclude(leads(H, v, ls, ls1))
