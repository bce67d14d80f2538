"""The tick machine: its configurations, and how it passes from one tick to the next.

Tick 0 evaluates the program. Each later tick does its jobs, the oldest first. A variable that waits
is filled by a job older than any that can read it, so nothing need be forced on demand.
"""

from ..core import (
    ANY,
    INT,
    NO_ENTRIES,
    SCOPE,
    TABLE,
    Cons,
    Empty,
    Judgement,
    ListOf,
    Nil,
    Rule,
    Semantics,
    Sort,
    absent,
    add,
    derive,
    every,
    get,
    given,
    metavariables,
    put,
    unless,
)
from ..toolkit.inspection import ANSWER, NO, YES
from .output import Sees, closes, observe, observers, output
from .store import (
    Each,
    Fill,
    Into,
    Listen,
    Meter,
    Onward,
    Ready,
    Retire,
    Settings,
    State,
    Store,
    Thunk,
    Timer,
    World,
    arrived,
    job,
    pending,
    schedule,
    state,
    target,
)
from .syntax import Run, Unit, arm_list, operator, pattern, term
from .unknowns import times
from .values import UNIT, Action, Command, Delayed, Handle, StreamValue, TupleValue, value, values
from .widgets import event_key, reports, spend

stack = Sort("stack", letter="K", opaque=True)

Main = stack.form("Main", "·", runs_gui=ANSWER)
Forcing = stack.form("Forcing", "job {n}", n=INT, into=value, Os=observers, w=output)
"""The bottom of the stack in later ticks. It keeps the observers, and the output so far."""

Operand = stack.form("Operand", "[{e}] :: {K}", e=term, E=SCOPE, K=stack)
"""`e` waits for the operand that it evaluates first."""
Callee = stack.form("Callee", "{v} [] :: {K}", v=value, K=stack)
RightOf = stack.form("RightOf", "{v} {op} [] :: {K}", op=operator, v=value, K=stack)
Component = stack.form("Component", "(…) :: {K}", done=values, es=term, E=SCOPE, K=stack)
LastComponent = stack.form("LastComponent", "(…) :: {K}", done=values, K=stack)

tests = ListOf(ANY)
attempt = Sort("attempt", opaque=True)
Attempt = attempt.form("Attempt", "{e}", e=term, v=value, arms=arm_list, E=SCOPE, K=stack)
"""The body of the arm being tried, and what is needed to try the other `arms`."""
Unboxing = stack.form("Unboxing", "!{p}", p=pattern, rest=tests, E=SCOPE, attempt=attempt)

configuration = Sort("configuration")
Eval = configuration.form("Eval", "▷ {e}   {S}", e=term, E=SCOPE, K=stack, S=state)
Return = configuration.form("Return", "◁ {v}   {S}", v=value, K=stack, S=state)
Match = configuration.form(
    "Match", "match {tests:*, }   {S}", tests=tests, E=SCOPE, attempt=attempt, S=state
)
Work = configuration.form("Work", "job {n}   {S}", n=INT, Os=observers, w=output, S=state)
TickEnd = configuration.form("TickEnd", "end of {S}", Os=observers, w=output, S=state)
Done = configuration.form("Done", "{w}", w=output)

script = ListOf(ANY)
"""Events, each a tuple of its tick, node, kind and key."""

load = Judgement(
    "load", routine=True,
    e=term, ticks=INT, events=script, fuel=INT, excuse_loops=INT, c=configuration,
)  # fmt: skip
step = Judgement("step", "{c} ↦ {c1}", c=configuration, c1=configuration)
result = Judgement("result", "{c} ends with {w}", routine=True, c=configuration, w=output)

indexed = Judgement("indexed", "{events} = {table}", routine=True, events=script, table=TABLE)
is_gui = Judgement("is_gui", "{v} can be run", routine=True, v=value)
runs = Judgement("runs", "{v} is run", routine=True, runs_gui=ANSWER, v=value)
works = Judgement("works", "{job} ↦ {c}", job=job, K=stack, S=state, c=configuration)
fill = Judgement("fill", "{target} := {v}", routine=True, target=target, v=value, S=state, S1=state)
fill_each = Judgement(
    "fill_each", "{targets} := {vs}", routine=True,
    targets=ListOf(target), vs=values, S=state, S1=state,
)  # fmt: skip
advances = Judgement(
    "advances", "{S} is followed by {c}", S=state, Os=observers, w=output, c=configuration
)

FUEL = 100_000
"""What a tick may spend on calls and unfoldings, by default."""

semantics = Semantics(
    load, step, result, {"ticks": 1, "events": [], "fuel": FUEL, "excuse_loops": 0}
)

E, K, Os, Os1, R, S, S1, S2, W, c, e, h, j, k = metavariables("E K Os Os1 R S S1 S2 W c e h j k")
k1, l, l1, m, n, n1, s, t, t1, v, vs, w, x = metavariables("k1 l l1 m n n1 s t t1 v vs w x")
answer, event, events, excuse, fuel = metavariables("answer event events excuse fuel")
future, into, key, present, present1 = metavariables("future into key present present1")
table, table1, targets, ticks = metavariables("table table1 targets ticks")


@load.rule("Load")
def _() -> Rule:
    start = State(
        Store(0, NO_ENTRIES, NO_ENTRIES),
        Meter(fuel, NO),
        World(NO_ENTRIES, NO_ENTRIES, 0),
        Settings(ticks, table, fuel, excuse),
    )
    return given(indexed(events, table)).conclude(
        load(e, ticks, events, fuel, excuse, Eval(e, Empty, Main(YES), start))
    )


indexed.fact("No-Events", Nil, NO_ENTRIES)
derive(
    "Index",
    indexed(Cons((t, n, event, s), events), table1),
    indexed(events, table),
    event_key(t, n, event, key),
    put(table, key, s, table1),
)

result.fact("Result", Done(w), w)

is_gui.fact("Command", Command(E, e))
is_gui.fact("Action", Action(x, s))

derive(
    "E-Run-Result",
    step(Return(v, Main(YES), S), Return(v, Operand(Run(Unit), Empty, Main(NO)), S)),
    is_gui(v),
)
derive(
    "E-Result",
    step(Return(v, Main(answer), S), TickEnd([Sees(v, w)], w, S)),
    unless(runs(answer, v)),
)
derive("Runs", runs(YES, v), is_gui(v))

_state = State(Store(t, present, future), m, W, R)

derive(
    "E-Job",
    step(Work(n, Os, w, _state), c),
    get(present, n, j),
    works(j, Forcing(n, v, Os, w), _state, c),
)
derive("E-No-Jobs", step(Work(n, Os, w, _state), TickEnd(Os, w, _state)), absent(present, n))
derive(
    "E-Job-Done",
    step(
        Return(v, Forcing(n, v, Os, w), _state),
        Work(n1, Os, w, State(Store(t, present1, future), m, W, R)),
    ),
    put(present, n, Ready(v), present1),
    add(n, 1, n1),
)

works.fact("Force", Thunk(E, e), K, S, Eval(e, E, K, S))
works.fact("Ready", Ready(v), K, S, Return(v, K, S))
derive(
    "Fill", works(Fill(into, l), K, S, Return(UNIT, K, S1)), arrived(S, l, v), fill(into, v, S, S1)
)
works.fact(
    "Timer-Due", Timer(1, E, e, v), Forcing(n, v, Os, w), S, Eval(e, E, Forcing(n, v, Os, w), S)
)
derive(
    "Timer",
    works(Timer(k, E, e, v), K, S, Return(UNIT, K, S1)),
    times.less(1, k),
    add(k1, 1, k),
    schedule(S, Timer(k1, E, e, v), l, S1),
)
derive(
    "Listen",
    works(Listen(n, event), K, S, Return(StreamValue(v, l), K, S1)),
    reports(S, n, event, v),
    schedule(S, Listen(n, event), l, S1),
)
derive(
    "Retire",
    works(Retire(n, l), K, S, Return(UNIT, K, S1)),
    arrived(S, l, Handle(n, h)),
    spend(S, h, S1),
)

fill.fact("Fill-Variable", Into(v), v, S, S)
fill.fact("Fill-Unit", Each(Nil), UNIT, S, S)
derive("Fill-Tuple", fill(Each(targets), TupleValue(vs), S, S1), fill_each(targets, vs, S, S1))
derive(
    "Fill-Later",
    fill(Onward(into), Delayed(l), S, S1),
    pending(S, l, t),
    schedule(S, Fill(into, l), l1, S1),
)
fill_each.fact("None-Left", Nil, Nil, S, S)
derive(
    "Each",
    fill_each(Cons(into, targets), Cons(v, vs), S, S2),
    fill(into, v, S, S1),
    fill_each(targets, vs, S1, S2),
)

derive("E-Tick", step(TickEnd(Os, w, S), c), observe(S, Os, Nil, Os1), advances(S, Os1, w, c))

_limits = Settings(ticks, table, fuel, excuse)
_before = State(Store(t, present, future), m, W, _limits)
# The present is dropped here: that is the deletion of old ticks.
_after = State(Store(t1, future, NO_ENTRIES), Meter(fuel, NO), W, _limits)

derive(
    "Next-Tick",
    advances(_before, Os, w, Work(0, Os, w, _after)),
    add(t, 1, t1),
    times.less(t1, ticks),
)
derive("Last-Tick", advances(_before, Os, w, Done(w)), add(t, 1, ticks), every(closes)(Os))
