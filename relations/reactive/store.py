"""The state of the machine. Its store has the jobs of this tick and of the next, and no others."""

from ..core import (
    INT,
    SCOPE,
    TABLE,
    TEXT,
    Judgement,
    ListOf,
    Rule,
    Sort,
    add,
    allocate,
    derive,
    fault,
    get,
    given,
    metavariables,
    panic,
)
from ..toolkit.inspection import ANSWER, NO, YES
from .syntax import term
from .unknowns import times
from .values import Pointer, pointer, value

target = Sort("target")
"""The variables of a pattern that waits for a pointer."""
Into = target.form("Into", "_", v=value)
Each = target.form("Each", "({targets:*, })", targets=ListOf(target))
Onward = target.form("Onward", "•{target}", target=target)

job = Sort("job", opaque=True)
Thunk = job.form("Thunk", "{e}", E=SCOPE, e=term)
Ready = job.form("Ready", "{v}", v=value)
Fill = job.form("Fill", "fill {target} from {l}", target=target, l=pointer)
Timer = job.form("Timer", "[{k}] {e}", k=INT, E=SCOPE, e=term, v=value)
"""Evaluate `e` into the waiting variable `v`, in `k` more ticks."""
Listen = job.form("Listen", "{event} of {node}", node=INT, event=TEXT)
Retire = job.form("Retire", "merge {l}", node=INT, l=pointer)

store = Sort("store", opaque=True)
Store = store.form("Store", "tick {t}, next {future}", t=INT, present=TABLE, future=TABLE)

meter = Sort("meter")
Meter = meter.form("Meter", fuel=INT, looped=ANSWER)
"""The fuel that this tick has left, and whether it has called a `loop`."""

world = Sort("world", opaque=True)
World = world.form("World", nodes=TABLE, live=TABLE, serial=INT)
"""The widget tree, and the serial numbers of the handles that are not yet spent."""

settings = Sort("settings", opaque=True)
Settings = settings.form("Settings", ticks=INT, events=TABLE, fuel=INT, excuse_loops=INT)

state = Sort("state", letter="σ", opaque=True)
State = state.form("State", "{store}", store=store, meter=meter, world=world, settings=settings)

now = Judgement("now", "{S} is at tick {t}", routine=True, S=state, t=INT)
schedule = Judgement(
    "schedule", "{S}, {l} ↦ {job} = {S1}", routine=True, S=state, job=job, l=pointer, S1=state
)
pending = Judgement("pending", "{l} is still to come in {S}", S=state, l=pointer, t=INT)
arrived = Judgement("arrived", "{S}({l}) = {v}", routine=True, S=state, l=pointer, v=value)
burn = Judgement("burn", "{S} makes a call", routine=True, S=state, loops=ANSWER, S1=state)
spare = Judgement("spare", "{m} allows a call", m=meter, excuse_loops=INT)
price = Judgement("price", "a call costs {n}", routine=True, looped=ANSWER, n=INT)
either = Judgement("either", "{a} or {b} is {c}", routine=True, a=ANSWER, b=ANSWER, c=ANSWER)

H, R, S, W, j, m, n, t, t1, v = metavariables("H R S W j m n t t1 v")
events, excuse, fuel, fuel1, full, future = metavariables("events excuse fuel fuel1 full future")
future1, looped, looped1, loops = metavariables("future1 looped looped1 loops")
present, ticks = metavariables("present ticks")

now.fact("Now", State(Store(t, present, future), m, W, R), t)

derive(
    "Schedule",
    schedule(
        State(Store(t, present, future), m, W, R),
        j,
        Pointer(t1, n),
        State(Store(t, present, future1), m, W, R),
    ),
    add(t, 1, t1),
    allocate(future, j, n, future1),
)

derive("Pending", pending(S, Pointer(t1, n), t1), now(S, t), times.less(t, t1))
derive("Past", pending(S, Pointer(t1, n), t1), now(S, t), times.leq(t1, t), fault("past"))

derive(
    "Arrived",
    arrived(State(Store(t, present, future), m, W, R), Pointer(t, n), v),
    get(present, n, Ready(v)),
)


@burn.rule("Burn")
def _() -> Rule:
    limits = Settings(ticks, events, full, excuse)
    return given(
        either(loops, looped, looped1),
        spare(Meter(fuel, looped1), excuse),
        price(looped1, n),
        add(fuel1, n, fuel),
    ).conclude(
        burn(
            State(H, Meter(fuel, looped), W, limits),
            loops,
            State(H, Meter(fuel1, looped1), W, limits),
        )
    )


either.fact("Either-First", YES, looped, YES)
either.fact("Either-Second", NO, looped, looped)

# Only a `loop` gives a tick good reason to be long, so it makes the fuel go further.
price.fact("Price-Looping", YES, 1)
price.fact("Price", NO, 5)

derive("Fuel", spare(Meter(fuel, looped), excuse), times.less(0, fuel))
derive("Excused", spare(Meter(fuel, YES), 1), times.leq(fuel, 0), panic("a loop ran out of fuel"))
derive(
    "Unproductive", spare(Meter(fuel, looped), excuse), times.leq(fuel, 0), fault("unproductive")
)
