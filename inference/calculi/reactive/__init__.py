"""The reactive calculus: the type of a file, and the ticks and events of a run."""

from copy import copy
from pathlib import Path
from typing import Any

from relations.core import Term
from relations.core.budget import Budget
from relations.reactive import syntax as s
from relations.reactive import system
from relations.reactive import types as t
from relations.reactive.variants import inventing_no_loops
from relations.reactive.widgets import EVENTS

from ...calculus import STEPS, Calculus
from ...queries.answers import Answers
from ...queries.checking import check
from ...queries.inputs import Program, natural
from ...syntax.parsing import Grammar
from . import printing  # noqa: F401  (it registers its habits)
from .lexer import TypeNameLexer
from .reading import ACTIONS

_GRAMMAR = Path(__file__).with_name("reactive.lark")
_APPLICATION = t.Gui(t.WINDOW)
_NOT_WIDGETS = s.Lam, s.Tuple, s.Unit[0], s.Next, s.Embed, s.Mu
_EVENT_FORMS = '[tick, node, "clicks"], [tick, node, "mouseover"] or [tick, node, "keypress", "a"]'


class Reactive(Calculus):
    """`run` also takes `ticks`, a script of `events`, and the `fuel` of a tick."""

    def synthesize(
        self, type: Program | None = None, sketch: Program | None = None, value: Any = None, *,
        budget: float = STEPS, seconds: float | None = None,
    ) -> Answers[Term]:  # fmt: skip
        """Holes are never filled with `loop`: `fun loop f x -> f x` has every function type."""
        restricted = copy(self)
        restricted.system = inventing_no_loops(self.system)
        return Calculus.synthesize(restricted, type, sketch, value, budget=budget, seconds=seconds)

    def _read(
        self, program: Program, type: Program | None, limit: Budget
    ) -> tuple[Term, Term | None]:
        term, wanted = super()._read(program, type, limit)
        if wanted is None and self._is_application(term, limit):
            wanted = _APPLICATION
        return term, wanted

    def _is_application(self, term: Term, limit: Budget) -> bool:
        """A file is. So is a bare `G e` that has no type of its own: ∃ is never guessed."""
        last = _ending(term)
        if last[0] is not s.Suspend or _ending(last[1])[0] in _NOT_WIDGETS:
            return term[0] is s.File
        return not check(self.system, term, t.Gui(t.INFERRED), limit)

    def _inputs(self, inputs: dict[str, Any]) -> dict[str, Any]:
        inputs = {key: given for key, given in super()._inputs(inputs).items() if given is not None}
        for key in inputs.keys() & {"ticks", "fuel"}:
            natural(key, inputs[key], least=1)
        if inputs.get("excuse_loops", 0) not in (0, 1):
            raise ValueError(f"excuse_loops must be True or False, not {inputs['excuse_loops']!r}")
        if not isinstance(events := inputs.get("events", []), list | tuple):
            raise ValueError(f"events must be a list of {_EVENT_FORMS}")
        return {**inputs, "events": [*map(_event, events)]}


def _ending(term: Term) -> Term:
    while term[0] in (s.Let, s.LetInt, s.LetAt, s.LetType, s.Datatype):
        term = term[-1]
    return term


def _event(event: Any) -> tuple[int, int, str, str]:
    match event:
        case [tick, node, "keypress" as kind, str(key)]:
            pass
        case [tick, node, str(kind), *rest] if kind in EVENTS[:2] and rest in ([], [""]):
            key = ""
        case _:
            raise ValueError(f"an event is {_EVENT_FORMS}, not {event!r}")
    return natural("an event's tick", tick), natural("an event's node", node), kind, key


reactive = Reactive(system, Grammar(_GRAMMAR, system.constructors, ACTIONS, TypeNameLexer))
