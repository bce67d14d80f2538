"""Safety, productivity, preservation and causality."""

from ..core import (
    INT,
    Cons,
    Judgement,
    Nil,
    Property,
    Rule,
    derive,
    every,
    given,
    metavariables,
    once,
    unless,
)
from ..toolkit.inspection import VIEW, Solved, Unsolved
from .datatypes import constructs
from .machine import Done, configuration, load, result, script, step
from .output import (
    FUNCTION,
    GUI,
    STABLE,
    UNSEEN,
    Heads,
    Screens,
    Shown,
    ShownFree,
    ShownNext,
    ShownTagged,
    ShownTuple,
    Tree,
    output,
    outputs,
)
from .prelude import ALLOC, PRELUDE
from .programs import closed_type
from .syntax import FALSE, TRUE, Builtin, Number, Text, Unit, term
from .types import (
    TUPLES,
    Arrow,
    Bool,
    Dom,
    Frame,
    Free,
    Gui,
    Later,
    Lolli,
    Num,
    One,
    Pure,
    Stream,
    String,
    UnitType,
    type_,
    types,
)
from .unknowns import Existential, Universal, exposed, instance, opened, view
from .widgets import EVENTS

preserved = Judgement("preserved", "{c} : {T}", c=configuration, T=type_)
"""All that a run shows, over all its ticks, has the program's type."""
inhabits = Judgement("inhabits", "{w} : {A}", routine=True, w=output, A=type_)
fits = Judgement("fits", "{w} : {V}", w=output, V=VIEW)
all_inhabit = Judgement("all_inhabit", "{ws} : {As}", routine=True, ws=outputs, As=types)
outcome = Judgement("outcome", "{w} comes of {A}", routine=True, w=output, A=type_)

acausal = Judgement("acausal", "{e} : {T} reads the future", e=term, T=type_)
shown_by = Judgement(
    "shown_by", "{e} shows {w}", routine=True, e=term, ticks=INT, events=script, w=output
)
ends = Judgement("ends", "{c} ↦* {w}", routine=True, c=configuration, w=output)
begins = Judgement("begins", "{w} begins {w1}", routine=True, w=output, w1=output)
all_begin = Judgement("all_begin", "{ws} begin {ws1}", routine=True, ws=outputs, ws1=outputs)

A, As, B, C, T, V, c, c1, e, k, s, w, w1, ws = metavariables("A As B C T V c c1 e k s w w1 ws")
ws1, events, siblings, tag, ticks = metavariables("ws1 events siblings tag ticks")

TICKS, _FUEL, _FORK = 4, 1_000, 2


def _script(*ticks: int) -> list[tuple[int, int, str, str]]:
    """Every kind of event at the first few widgets."""
    return [
        (t, node, kind, "k" * (kind == "keypress"))
        for t in ticks
        for node in range(3)
        for kind in EVENTS
    ]


derive("Preserved", preserved(Done(w), T), closed_type(T, A), outcome(w, A))
derive("Ran", outcome(w, A), exposed(A, Gui(B)), inhabits(w, B))
derive("Returned", outcome(w, A), inhabits(w, A))

derive("Inhabits", inhabits(w, A), view(A, V), once(fits(w, V)))
fits.fact("Value-Unseen", UNSEEN, V)
fits.fact("Value-Witness", w, Unsolved(A))
derive("Value-∀", fits(w, Universal(A)), opened(A, B), inhabits(w, B))
derive("Value-∃", fits(w, Existential(A)), instance(A, B), inhabits(w, B))
for _shown, _type in (
    (Shown(TRUE), Bool), (Shown(FALSE), Bool), (Shown(Number(k)), Num), (Shown(Text(s)), String),
    (Shown(Unit), UnitType), (Shown(Unit), One), (Shown(Builtin("token")), ALLOC),
    (FUNCTION, Arrow(A, B)), (FUNCTION, Lolli(A, B)), (STABLE, Pure(A)), (GUI, Gui(A)),
    (Screens(ws), Dom(A)), (Screens(ws), Frame(A)),
):  # fmt: skip
    fits.fact(f"Value-{len(fits.rules)}-{_type[0]}", _shown, Solved(_type))
for _form in TUPLES:
    derive(f"Value-{_form}", fits(ShownTuple(ws), Solved(_form(As))), all_inhabit(ws, As))
derive("Value-Next", fits(ShownNext(w), Solved(Later(A))), inhabits(w, A))
derive("Value-F", fits(ShownFree(w), Solved(Free(A))), inhabits(w, A))
derive("Value-Stream", fits(Heads(ws), Solved(Stream(A))), every(inhabits)(ws, A))
derive(
    "Value-Data",
    fits(ShownTagged(C, w), Solved(A)),
    constructs(PRELUDE, C, B, A, siblings),
    inhabits(w, B),
)
all_inhabit.fact("None-Left", Nil, Nil)
derive("Each", all_inhabit(Cons(w, ws), Cons(A, As)), inhabits(w, A), all_inhabit(ws, As))


@acausal.rule("Acausal")
def _() -> Rule:
    # The scripts agree before the fork. The first run stops there, and has no later events.
    return given(
        once(shown_by(e, _FORK, _script(1), w)),
        once(shown_by(e, TICKS, _script(1, 2, 3), w1)),
        unless(begins(w, w1)),
    ).conclude(acausal(e, T))


derive("Shown", shown_by(e, ticks, events, w), load(e, ticks, events, _FUEL, 1, c), ends(c, w))
derive("Ended", ends(c, w), result(c, w))
derive("Goes-On", ends(c, w), once(step(c, c1)), ends(c1, w))

begins.fact("Begins-Unseen", UNSEEN, w)
for _shown in (Shown(e), Tree(tag, ws), FUNCTION, STABLE, GUI):
    begins.fact(f"Begins-{_shown[0]}", _shown, _shown)
for _form in (ShownTuple, Heads, Screens):
    derive(f"Begins-{_form}", begins(_form(ws), _form(ws1)), all_begin(ws, ws1))
for _form in (ShownNext, ShownFree):
    derive(f"Begins-{_form}", begins(_form(w), _form(w1)), begins(w, w1))
derive("Begins-Tagged", begins(ShownTagged(C, w), ShownTagged(C, w1)), begins(w, w1))
all_begin.fact("None-Left", Nil, ws)
derive("Each", all_begin(Cons(w, ws), Cons(w1, ws1)), begins(w, w1), all_begin(ws, ws1))

_INPUTS = {"ticks": TICKS, "events": _script(1, 3), "fuel": _FUEL, "excuse_loops": 1}

properties = (
    Property("safety", faults=None, inputs=_INPUTS),
    Property("productivity", faults=("unproductive",), inputs=_INPUTS),
    Property("preservation", at_end=preserved, inputs=_INPUTS),
    Property("causality", violation=acausal, inputs={**_INPUTS, "events": _script(1, 2, 3)}),
)
