"""Fills sketches at random, by running the typing rules."""

from collections.abc import Iterable
from random import Random

from relations.core import LimitError, System, Term, size
from relations.core.budget import Budget
from relations.core.completion import settle
from relations.core.unknowns import Var, parts

from ..queries.problem import Problem
from .descent import Descent, at_random
from .edits import HOLE, Sketch
from .sketches import is_variable, names_in
from .steering import Steering

_STEPS_A_CONSTRUCTOR = 1_000


class Sampler:
    """A seeded source of derivations. It learns as it goes, so it is for one search only."""

    def __init__(
        self, system: System, random: Random, type: Term | None = None, favoured: Iterable[str] = ()
    ) -> None:
        self.system, self.random, self.type = system, random, type
        self.steering = Steering(favoured)
        self.spent = 0  # inference steps

    def derive(self, sketch: Sketch) -> Problem | None:
        """A problem with a derivation in place, or None if this attempt failed."""
        whole = sketch.size + size(sketch.program) + size(sketch.core)
        budget = Budget(_STEPS_A_CONSTRUCTOR * (whole + 5))
        problem = Problem(self.system, sketch.program, self.type, budget, combine=at_random)
        m = problem.machine = Descent(budget, problem.code, self.random, self.steering)
        self._plan(m, problem, sketch)
        try:
            found = m.first(problem.goal(settle()))
        except LimitError:
            found = False
        self.spent += budget.spent + 20
        self.steering.record(m.trail if found else [])
        budget.renew()
        return problem if found else None

    def _plan(self, m: Descent, problem: Problem, sketch: Sketch) -> None:
        enter, holes = problem.boundary.enter, problem.boundary.inside
        core = None if sketch.core is None else enter(sketch.core)
        for term in (problem.program, core) if sketch.hints or core else ():
            for part, sort in parts(term):
                if type(part) is Var and sort.program:
                    m.allow(part, 0)
        for name, hint in sketch.hints.items():
            m.hints[holes[name]] = enter(hint)
            m.mentions.update(dict.fromkeys(names_in(hint) * is_variable(hint[0]), 1))
        m.allow(holes[HOLE], sketch.size, core)
