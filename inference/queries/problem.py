"""A typing question, set up on a machine of its own."""

from collections.abc import Iterator
from itertools import count
from typing import Any

from relations.core import LimitError, System, Term, hole
from relations.core.budget import Budget
from relations.core.collector import collector_paused
from relations.core.compiler import Combine, compiled, in_order
from relations.core.completion import Pick, complete
from relations.core.deepening import smallest_first
from relations.core.machine import DONE, Goal, Machine
from relations.core.tracing import Step, trace
from relations.core.unknowns import Boundary


class Problem:
    """Is there a way to fill the holes of `program` and `type` so that one has the other?"""

    root: Step
    """The derivation so far, when it is traced."""

    def __init__(
        self,
        system: System,
        program: Term | None,
        type: Term | None,
        budget: Budget,
        traced: bool = False,
        combine: Combine = in_order,
    ) -> None:
        self.system = system
        self.machine = Machine(budget)
        self.code = compiled(system.rules, traced, combine)
        self.boundary = Boundary()
        self.call = system.typeo(program or hole(), type or hole())
        self.program, self.type = map(self.boundary.enter, self.call.arguments)

    def goal(self, then: Goal = DONE) -> Goal:
        goal = self.code.goal(self.system.typeo, self.program, self.type, then=then)
        if self.code.traced:
            self.root, goal = trace(self.call, goal)
        return goal

    def completed(self, then: Goal = DONE, pick: Pick = iter) -> Goal:
        """The goal that fills what a derivation has left unknown in the type and the program."""
        terms = [(self.type, self.system.type_sort), (self.program, self.system.program_sort)]
        return complete(terms, then, pick)

    def solutions(self, then: Goal = DONE) -> Iterator[int]:
        """Pause at every derivation, the smallest program first."""
        yield from smallest_first(self.machine, self.goal(then))
        self.doubt()

    @collector_paused()
    def solve(self, then: Goal = DONE) -> bool:
        """Commit to the first derivation of the smallest program, if there is one."""
        m = self.machine
        for size in count():
            m.size, m.cramped, m.visit = size, False, None
            if m.first(self.goal(then)):
                return True
            m.undo(0)
            if not m.cramped:
                break
        self.doubt()
        return False

    def doubt(self) -> None:
        """Before saying "no": give up instead, if the search has passed something over."""
        if self.machine.guessed:
            raise LimitError("gave up: the rules need an annotation that they cannot infer")

    def elaborated(self) -> Any:
        """The program with every annotation, as evaluation needs it."""
        return self.boundary.leave(self.program)

    def presented(self) -> Any:
        """The program as people are shown it."""
        return self.boundary.present(self.program)
