"""What a run shows. The output has unknowns, and the end of each later tick fills some of them."""

from ..core import INT, TABLE, TEXT, Cons, Judgement, ListOf, Nil, Sort, derive, get, metavariables
from .coverage import append
from .store import State, World, arrived, state
from .syntax import Text, term
from .values import (
    Action,
    Closure,
    Command,
    Constant,
    Delayed,
    Embedded,
    FrameValue,
    Function,
    Handle,
    Looping,
    Operation,
    StreamValue,
    Suspension,
    Tagged,
    TupleValue,
    pointer,
    value,
    values,
)
from .widgets import Node

output = Sort("output", letter="w", opaque=True)
outputs = ListOf(output)

Shown = output.form("Shown", "{e}", e=term)
ShownTuple = output.form("ShownTuple", "({ws:*, })", ws=outputs)
ShownTagged = output.form("ShownTagged", "{C} {w:9}", level=7, C=TEXT, w=output)
ShownFree = output.form("ShownFree", "F {w:9}", level=7, w=output)
ShownNext = output.form("ShownNext", "next {w:9}", level=7, w=output)
Heads = output.form("Heads", "[{ws:*, }]", ws=outputs)
Screens = output.form("Screens", "[{ws:*, }]", ws=outputs)
Tree = output.form("Tree", "{tag}({ws:*, })", tag=TEXT, ws=outputs)
FUNCTION, STABLE = output.constant("Fun", "<fun>"), output.constant("Stable", "<stable>")
GUI, UNSEEN = output.constant("Gui", "<gui>"), output.constant("Unseen", "_")

observer = Sort("observer", opaque=True)
observers = ListOf(observer)
Sees = observer.form("Sees", "{v}", v=value, w=output)
Follows = observer.form("Follows", "{l}", l=pointer, w=output)
FollowsTail = observer.form("FollowsTail", "{l}", l=pointer, ws=outputs)
Films = observer.form("Films", "widget {node}", node=INT, ws=outputs)

observe = Judgement(
    "observe", "{S} shows {Os}", routine=True, S=state, Os=observers, kept=observers, Os1=observers
)
"""Serve the observers of this tick. `Os1` adds those of the next tick to `kept`."""
shows = Judgement(
    "shows", "{v} shows as {w}", routine=True, v=value, w=output, now=observers, later=observers
)
"""One layer of a value. Its parts are to be seen `now` and `later`."""
serves = Judgement(
    "serves", "{S} serves {O}", routine=True, O=observer, S=state, now=observers, later=observers
)
parts_seen = Judgement(
    "parts_seen", "{vs} show as {ws}", routine=True, vs=values, ws=outputs, Os=observers
)
closes = Judgement("closes", "{O} ends", routine=True, O=observer)
draws = Judgement("draws", "node {n} is {w}", routine=True, nodes=TABLE, n=INT, w=output)
draws_all = Judgement(
    "draws_all", "nodes {ns} are {ws1}", routine=True,
    nodes=TABLE, ns=ListOf(INT), ws=outputs, ws1=outputs,
)  # fmt: skip
captioned = Judgement(
    "captioned", "{text}, {ws} = {ws1}", routine=True, text=ListOf(TEXT), ws=outputs, ws1=outputs
)

C, H, Os, Os1, Os2, R, S, e, h, l, m, n, ns, s = metavariables("C H Os Os1 Os2 R S e h l m n ns s")
v, vs, w, ws, ws1 = metavariables("v vs w ws ws1")
first, kept, kept1, later, live, nodes = metavariables("first kept kept1 later live nodes")
soon, styles, tag, text = metavariables("soon styles tag text")

observe.fact("Observed", S, Nil, kept, kept)
derive(
    "Observe",
    observe(S, Cons(first, Os), kept, Os2),
    serves(first, S, soon, later),
    append(soon, Os, Os1),
    append(later, kept, kept1),
    observe(S, Os1, kept1, Os2),
)

derive("See", serves(Sees(v, w), S, soon, later), shows(v, w, soon, later))
derive("Follow", serves(Follows(l, w), S, [Sees(v, w)], Nil), arrived(S, l, v))
derive("Follow-Tail", serves(FollowsTail(l, ws), S, [Sees(v, Heads(ws))], Nil), arrived(S, l, v))
derive(
    "Film",
    serves(Films(n, Cons(w, ws)), State(H, m, World(nodes, live, h), R), Nil, [Films(n, ws)]),
    draws(nodes, n, w),
)

closes.fact("Close-Next", Follows(l, UNSEEN))
closes.fact("Close-Stream", FollowsTail(l, Nil))
closes.fact("Close-Widget", Films(n, Nil))

shows.fact("Show-Constant", Constant(e), Shown(e), Nil, Nil)
shows.fact("Show-Tagged", Tagged(C, v), ShownTagged(C, w), [Sees(v, w)], Nil)
shows.fact("Show-F", Embedded(v), ShownFree(w), [Sees(v, w)], Nil)
shows.fact("Show-Next", Delayed(l), ShownNext(w), Nil, [Follows(l, w)])
shows.fact("Show-Stream", StreamValue(v, l), Heads(Cons(w, ws)), [Sees(v, w)], [FollowsTail(l, ws)])
derive("Show-Tuple", shows(TupleValue(vs), ShownTuple(ws), Os, Nil), parts_seen(vs, ws, Os))
for _form in (Handle, FrameValue):
    shows.fact(f"Show-{_form}", _form(n, h), Screens(ws), [Films(n, ws)], Nil)
for _form, _shown in {
    **dict.fromkeys((Closure, Looping, Function, Operation), FUNCTION),
    **dict.fromkeys((Command, Action), GUI),
    Suspension: STABLE,
}.items():
    shows.fact(f"Show-{_form}", _form(*metavariables(_form.fields)), _shown, Nil, Nil)

parts_seen.fact("No-Parts", Nil, Nil, Nil)
derive("Part", parts_seen(Cons(v, vs), Cons(w, ws), Cons(Sees(v, w), Os)), parts_seen(vs, ws, Os))

derive(
    "Draw",
    draws(nodes, n, Tree(tag, ws1)),
    get(nodes, n, Node(tag, text, styles, ns)),
    draws_all(nodes, ns, Nil, ws),
    captioned(text, ws, ws1),
)
draws_all.fact("No-Children", nodes, Nil, ws, ws)
derive(
    "Child",
    draws_all(nodes, Cons(n, ns), ws, ws1),
    draws(nodes, n, w),
    draws_all(nodes, ns, Cons(w, ws), ws1),
)
captioned.fact("No-Text", Nil, ws, ws)
captioned.fact("Text", [s], ws, Cons(Shown(Text(s)), ws))
