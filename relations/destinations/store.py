"""Run-time values, and the structures that effects are applied to.

Substituting into a structure at each fill would cost its whole size. So `H` keeps what has been
written to each hole, and a structure is read through it. `S` says which structures are open. A
structure is known by the number of its first hole.
"""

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
    allocate,
    fault,
    get,
    given,
    metavariables,
    put,
)
from .syntax import name, term

value = Sort("value", letter="v", opaque=True)
root = Sort("root", letter="w", opaque=True)

UnitValue = value.constant("UnitValue", "()")
InlValue = value.form("InlValue", "Inl {v:4}", level=2, v=value)
InrValue = value.form("InrValue", "Inr {v:4}", level=2, v=value)
PairValue = value.form("PairValue", "({v1}, {v2})", v1=value, v2=value)
Closure = value.form("Closure", "(λ{x}. {t})[{E}]", x=name, t=term, E=SCOPE)
DestValue = value.form("DestValue", "@{h}", h=INT)
StructureValue = value.form("StructureValue", "({v} | {w})", v=value, w=root)

Whole = root.form("Whole", "{v}", v=value)
At = root.form("At", "{h}", h=INT)
InlAt = root.form("InlAt", "Inl {h}", h=INT)
InrAt = root.form("InrAt", "Inr {h}", h=INT)
PairAt = root.form("PairAt", "({h1}, {h2})", h1=INT, h2=INT)

substitution = Sort("substitution")
Assign = substitution.form("Assign", "{h} := {w}", h=INT, w=root)
effect = ListOf(substitution)

cell = Sort("cell")
Vacant = cell.form("Vacant", "vacant in {s}", s=INT)
Written = cell.form("Written", "{w} in {s}", s=INT, w=root)

state = Sort("state")
OPEN, SHUT = state.constant("Opened", "open"), state.constant("Shut", "closed")
Joined = state.form("Joined", "part of {s}", s=INT)

beside = Judgement("beside", "{H} with {h1} beside {h} = {H1}", H=TABLE, h=INT, h1=INT, H1=TABLE)
"""`h1` is a fresh hole of the structure that has `h`."""
made_in = Judgement("made_in", routine=True, cell=cell, s=INT)
owner = Judgement("owner", "{S} ⊢ {s} is in {r}, {state}", S=TABLE, s=INT, r=INT, state=state)
leads = Judgement("leads", routine=True, found=state, S=TABLE, s=INT, r=INT, state=state)
becomes = Judgement("becomes", "{S}[{w} ↦ {state}] = {S1}", S=TABLE, w=root, state=state, S1=TABLE)
adopts = Judgement("adopts", "{S} with {w} in {r} = {S1}", w=root, r=INT, S=TABLE, S1=TABLE)
vacant = Judgement("vacant", "{cell} is vacant in {s}", cell=cell, s=INT)
is_open = Judgement("is_open", "{state} is open", state=state)
applies = Judgement(
    "applies", "{H}, {S} after {e} = {H1}, {S1}", e=effect, H=TABLE, S=TABLE, H1=TABLE, S1=TABLE
)
finished = Judgement("finished", "{H} ⊢ {w} is {v}", H=TABLE, w=root, v=value)
contents = Judgement("contents", "{cell} holds {w}", cell=cell, w=root)

H, H1, H2, S, S1, S2, c, e, h, h1, h2 = metavariables("H H1 H2 S S1 S2 c e h h1 h2")
r, r1, s, s1, found, now, v, v1, v2, w = metavariables("r r1 s s1 found now v v1 v2 w")


made_in.fact("Made-Vacant", Vacant(s), s)
made_in.fact("Made-Written", Written(s, w), s)


@beside.rule("Fresh-Hole")
def _() -> Rule:
    return given(
        get(H, h, c),
        made_in(c, s),
        allocate(H, Vacant(s), h1, H1),
    ).conclude(beside(H, h, h1, H1))


@owner.rule("Owner")
def _() -> Rule:
    return given(get(S, s, found), leads(found, S, s, r, now)).conclude(owner(S, s, r, now))


leads.fact("Owner-Open", OPEN, S, s, s, OPEN)
leads.fact("Owner-Closed", SHUT, S, s, s, SHUT)


@leads.rule("Owner-Joined")
def _() -> Rule:
    return given(owner(S, s1, r, now)).conclude(leads(Joined(s1), S, s, r, now))


becomes.fact("No-Holes", S, Whole(v), now, S)


@becomes.rule("Become")
def _() -> Rule:
    return given(owner(S, s, r, found), put(S, r, now, S1)).conclude(becomes(S, At(s), now, S1))


for _part in (Whole(v), InlAt(h), InrAt(h), PairAt(h1, h2)):
    adopts.fact(f"Adopt-{_part[0].name}", _part, r, S, S)


@adopts.rule("Adopt-Structure")
def _() -> Rule:
    return given(
        owner(S, s, r1, SHUT),
        put(S, r1, Joined(r), S1),
    ).conclude(adopts(At(s), r, S, S1))


applies.fact("No-Effect", Nil, H, S, H, S)


@applies.rule("Apply")
def _() -> Rule:
    return given(
        get(H, h, c),
        vacant(c, s),
        owner(S, s, r, now),
        is_open(now),
        put(H, h, Written(s, w), H1),
        adopts(w, r, S, S1),
        applies(e, H1, S1, H2, S2),
    ).conclude(applies(Cons(Assign(h, w), e), H, S, H2, S2))


vacant.fact("Vacant", Vacant(s), s)
is_open.fact("Is-Open", OPEN)
contents.fact("Contents", Written(s, w), w)


@vacant.rule("Double-Fill")
def _() -> Rule:
    return given(fault("double-fill")).conclude(vacant(Written(s, w), s))


@is_open.rule("Dangling")
def _() -> Rule:
    return given(fault("dangling")).conclude(is_open(SHUT))


@contents.rule("Hole-Read")
def _() -> Rule:
    return given(fault("hole-read")).conclude(contents(Vacant(s), w))


finished.fact("Read-Whole", H, Whole(v), v)


@finished.rule("Read-Hole")
def _() -> Rule:
    return given(get(H, h, c), contents(c, w), finished(H, w, v)).conclude(finished(H, At(h), v))


@finished.rule("Read-Inl")
def _() -> Rule:
    return given(finished(H, At(h), v)).conclude(finished(H, InlAt(h), InlValue(v)))


@finished.rule("Read-Inr")
def _() -> Rule:
    return given(finished(H, At(h), v)).conclude(finished(H, InrAt(h), InrValue(v)))


@finished.rule("Read-Pair")
def _() -> Rule:
    return given(
        finished(H, At(h1), v1),
        finished(H, At(h2), v2),
    ).conclude(finished(H, PairAt(h1, h2), PairValue(v1, v2)))
