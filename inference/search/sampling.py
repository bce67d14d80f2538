"""Fills sketches at random, by running the typing rules."""

from collections.abc import Callable, Iterable
from random import Random
from typing import Any

from relations.core import LimitError, System, Term, size
from relations.core.budget import Budget
from relations.core.completion import settle

from ..queries.problem import Problem
from .descent import at_random, catch_up
from .drawing import Drawer
from .edits import HOLE, LATE, Sketch
from .plans import Descent, Hole
from .sketches import names_in
from .steering import Steering

_PATIENCE = 40  # steps, for each constructor of the program, before a constraint is taken to loop


class Sampler:
    """A seeded source of derivations. It learns as it goes, so it is for one search only.

    Without `parse` it draws no annotations, since it cannot tell which can be written.
    """

    def __init__(
        self, system: System, random: Random, parse: Callable[[str], Term] | None = None,
        type: Term | None = None, favoured: Iterable[Any] = (),
    ) -> None:  # fmt: skip
        self._drawer = Drawer(system, parse, random) if parse else None
        self.system, self.random, self.type = system, random, type
        self.steering = Steering(favoured)
        self.spent = 0  # inference steps
        self._patience = _PATIENCE
        self._stalls = 0  # in a row
        self.has_drawn = False  # whether it has ever drawn an annotation
        self.floundered = False  # whether the rules could not decide, in the latest attempt

    def derive(self, sketch: Sketch) -> Problem | None:
        """A problem with a derivation in place, or None if this attempt failed."""
        whole = sketch.size + (size(sketch.program) + size(sketch.core) if sketch.is_edit else 0)
        budget = Budget(self._patience * (whole + 20))
        problem = Problem(self.system, sketch.program, self.type, budget, combine=at_random)
        m = Descent(budget, problem.code, self.random, self.steering, self._drawer)
        problem.machine = m
        self._plan(m, problem, sketch)
        self.floundered = False
        try:
            found = m.first(problem.goal((catch_up, settle())))
        except LimitError:
            found, self.floundered = False, budget.spent <= budget.steps
        self.has_drawn |= bool(m.drawn_names)
        self.spent += budget.spent + 20
        self.steering.record(m.trail if found else [])
        self._stalls = self._stalls + 1 if budget.spent > budget.steps else 0
        if self._stalls == 4:  # these rules are just slow
            self._patience, self._stalls = min(2 * self._patience, 64 * _PATIENCE), 0
        budget.steps = 2 * m.patience
        budget.renew()
        return problem if found else None

    def _plan(self, m: Descent, problem: Problem, sketch: Sketch) -> None:
        enter, holes = problem.boundary.enter, problem.boundary.inside
        core = None if sketch.core is None else enter(sketch.core)
        for name, hint in sketch.hints.items():
            m.plans[holes[name]] = Hole(hint=hint and enter(hint))
            m.mentioned.update(names_in(hint) if hint else ())
        m.is_straight |= sketch.is_straight
        m.spares = sketch.spares
        if sketch.repeats:
            m.shyness = 0.3
        if sketch.has_late:
            m.plans[holes[LATE]] = Hole(is_late=True)
        duties = [name for name, form in sketch.scope if form not in self.steering.lax]
        m.latest = m.plans[holes[HOLE]] = Hole(sketch.size, core, duties)
