"""The builtins at run time: strings, the widget tree, and its events."""

from math import isfinite, isnan
from typing import Any

from ..core import (
    INT,
    NO_ENTRIES,
    NUMBER,
    TABLE,
    TEXT,
    Cons,
    Judgement,
    LimitError,
    ListOf,
    Nil,
    Sort,
    Term,
    absent,
    add,
    allocate,
    derive,
    drop,
    fault,
    function,
    get,
    metavariables,
    put,
)
from .prelude import BUILTINS, STYLES
from .store import Listen, Ready, Retire, Settings, State, Store, World, pending, schedule, state
from .syntax import FALSE, TRUE, Builtin, Number, Text
from .types import Arrow, Gui
from .values import (
    UNIT,
    Action,
    Constant,
    Delayed,
    Embedded,
    FrameValue,
    Function,
    Handle,
    Operation,
    StreamValue,
    Tagged,
    TupleValue,
    value,
)

node = Sort("node")
Node = node.form("Node", tag=TEXT, text=ListOf(TEXT), styles=TABLE, children=ListOf(INT))
"""Its text is a list of at most one, and its children are in reverse."""

names_value = Judgement("names_value", "{x} is {v}", routine=True, x=TEXT, v=value)
computes = Judgement("computes", "{x} {v} = {v1}", x=TEXT, v=value, v1=value)
performs = Judgement("performs", "run {x} = {v}", x=TEXT, argument=TEXT, S=state, v=value, S1=state)
operates = Judgement(
    "operates", "run {x} {v} = {v1}", x=TEXT, argument=TEXT, v=value, S=state, v1=value, S1=state
)
reports = Judgement("reports", "{event} of {n} is {v}", S=state, n=INT, event=TEXT, v=value)
event_value = Judgement(
    "event_value", "{event} gives {v}", routine=True, event=TEXT, keys=ListOf(TEXT), v=value
)

issue = Judgement("issue", "{serial} is new", routine=True, S=state, serial=INT, S1=state)
spend = Judgement("spend", "{serial} is spent", S=state, serial=INT, S1=state)
renew = Judgement(
    "renew", "{serial} is traded for {serial1}", routine=True,
    S=state, serial=INT, serial1=INT, S1=state,
)  # fmt: skip
create = Judgement("create", "{new} is {v}", routine=True, S=state, new=node, v=value, S1=state)
alter = Judgement(
    "alter", "node {n} becomes {new}", routine=True, S=state, n=INT, old=node, new=node, S1=state
)

EVENTS = "clicks", "mouseover", "keypress"
MAX_STRING = 10_000_000

H, R, S, S1, S2, S3, W, h, h1, h2, k, l, l1, m = metavariables("H R S S1 S2 S3 W h h1 h2 k l l1 m")
n, n1, s, s1, s2, t, v = metavariables("n n1 s s1 s2 t v")
event, events, excuse, fuel, future, key = metavariables("event events excuse fuel future key")
kids, live, live1, new, nodes, nodes1, old = metavariables("kids live live1 new nodes nodes1 old")
present, styles, styles1, tag, text, ticks = metavariables("present styles styles1 tag text ticks")


def numeral(n: float) -> str:
    """A number as JavaScript, which AdjS compiles to, would mostly write it."""
    if not isfinite(n):
        return "NaN" if isnan(n) else "Infinity" if n > 0 else "-Infinity"
    return str(int(n)) if n == int(n) and abs(n) < 1e21 else repr(n)


_numeral = function("{n} reads {s}", n=NUMBER, s=TEXT)(numeral)


@function("{a} ++ {b} = {c}", a=TEXT, b=TEXT, c=TEXT)
def _joined(a: str, b: str, /) -> str:
    if len(a) + len(b) > MAX_STRING:
        raise LimitError(f"gave up: a string has more than {MAX_STRING:,} characters")
    return a + b


@function("({t}, {n}, {event}) = {key}", t=INT, n=INT, event=TEXT, key=TEXT)
def event_key(t: int, n: int, event: str) -> str:
    return f"{t} {n} {event}"


names_value.fact("Token", "token", Constant(Builtin("token")))
for _name, _type in BUILTINS.items():
    if _type[0] in (Arrow, Gui):
        _value = Function(_name) if _type[0] is Arrow else Action(_name, "")
        names_value.fact(f"Builtin-{_name}", _name, _value)

derive("To-String", computes("toString", Constant(Number(k)), Constant(Text(s))), _numeral(k, s))
derive(
    "Cat",
    computes("cat", TupleValue([Constant(Text(s1)), Constant(Text(s2))]), Constant(Text(s))),
    _joined(s1, s2, s),
)
for _name in ("mkText", "text", *STYLES):
    computes.fact(f"Prepare-{_name}", _name, Constant(Text(s)), Action(_name, s))

for _name, _tag in {"mkText": "text", "mkButton": "button", "vbox": "vbox", "hbox": "hbox"}.items():
    _node = Node(_tag, [s] if _name == "mkText" else [], NO_ENTRIES, [])
    derive(f"Make-{_tag}", performs(_name, s, S, v, S1), create(S, _node, v, S1))
for _name in ("attach", "split", "merge", "text", *STYLES, *EVENTS):
    performs.fact(f"Ready-{_name}", _name, s, S, Operation(_name, s), S)

derive(
    "Attach",
    operates("attach", s, TupleValue([Handle(n, h), Handle(n1, h1)]), S, Handle(n, h2), S3),
    spend(S, h1, S1),
    renew(S1, h, h2, S2),
    alter(S2, n, Node(tag, text, styles, kids), Node(tag, text, styles, Cons(n1, kids)), S3),
)
derive(
    "Set-Text",
    operates("text", s, Handle(n, h), S, Handle(n, h1), S2),
    renew(S, h, h1, S1),
    alter(S1, n, Node(tag, text, styles, kids), Node(tag, [s], styles, kids), S2),
)
for _name in STYLES:
    derive(
        f"Set-{_name}",
        operates(_name, s, Handle(n, h), S, Handle(n, h1), S2),
        renew(S, h, h1, S1),
        put(styles, _name, s, styles1),
        alter(S1, n, Node(tag, text, styles, kids), Node(tag, text, styles1, kids), S2),
    )
derive(
    "Split",
    operates("split", s, Handle(n, h), S, TupleValue([FrameValue(n, h1), Delayed(l)]), S3),
    renew(S, h, h1, S1),
    issue(S1, h2, S2),
    schedule(S2, Ready(Handle(n, h2)), l, S3),
)
derive(
    "Merge",
    operates("merge", s, TupleValue([FrameValue(n, h), Delayed(l)]), S, Handle(n, h1), S2),
    renew(S, h, h1, S1),
    pending(S1, l, t),
    schedule(S1, Retire(n, l), l1, S2),
)
for _name in EVENTS:
    _events = TupleValue([Handle(n, h1), Embedded(StreamValue(v, l))])
    derive(
        f"Listen-{_name}",
        operates(_name, s, Handle(n, h), S, _events, S2),
        renew(S, h, h1, S1),
        event_value(_name, Nil, v),
        schedule(S1, Listen(n, _name), l, S2),
    )

_scripted = State(Store(t, present, future), m, W, Settings(ticks, events, fuel, excuse))
for _label, _keys, _found in (
    ("Event", [s], get(events, key, s)),
    ("No-Event", [], absent(events, key)),
):
    derive(
        _label,
        reports(_scripted, n, event, v),
        event_key(t, n, event, key),
        _found,
        event_value(event, _keys, v),
    )

for _name in ("clicks", "mouseover"):
    event_value.fact(f"No-{_name}", _name, [], Constant(FALSE))
    event_value.fact(f"Some-{_name}", _name, [s], Constant(TRUE))
event_value.fact("No-keypress", "keypress", [], Tagged("None", UNIT))
event_value.fact("Some-keypress", "keypress", [s], Tagged("Some", Constant(Text(s))))


def _in(nodes: Any, live: Any, serial: Any) -> Term:
    return State(H, m, World(nodes, live, serial), R)


derive(
    "Issue",
    issue(_in(nodes, live, h), h, _in(nodes, live1, h1)),
    put(live, h, 1, live1),
    add(h, 1, h1),
)
derive("Spend", spend(_in(nodes, live, h1), h, _in(nodes, live1, h1)), drop(live, h, live1))
derive("Twice", spend(_in(nodes, live, h1), h, S), absent(live, h), fault("widget-twice"))
derive("Renew", renew(S, h, h1, S2), spend(S, h, S1), issue(S1, h1, S2))
derive(
    "Create",
    create(_in(nodes, live, h), new, Handle(n, h1), S),
    allocate(nodes, new, n, nodes1),
    issue(_in(nodes1, live, h), h1, S),
)
derive(
    "Alter",
    alter(_in(nodes, live, h), n, old, new, _in(nodes1, live, h)),
    get(nodes, n, old),
    put(nodes, n, new, nodes1),
)
