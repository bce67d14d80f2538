"""Forwards: is this program well typed, and how?"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from relations.core import LimitError, System, Term
from relations.core.budget import Budget
from relations.core.completion import complete
from relations.core.errors import Reported

from ..display import Displayed
from .derivation import Derivation
from .problem import Problem

if TYPE_CHECKING:
    from ..explanation import Explanation


@dataclass(frozen=True, repr=False)
class Verdict(Displayed):
    """Truthy when the program is well typed, and then `type` is a best type for it."""

    program: Term
    type: Term | None
    _system: System = field(compare=False)
    _wanted: Term | None
    _budget: Budget = field(compare=False)

    def __bool__(self) -> bool:
        return self.type is not None

    @cached_property
    def derivation(self) -> Derivation | None:
        """Tracing is slower than checking, so the rules are run again when this is asked for."""
        if not self:
            return None
        budget = Budget(self._budget.steps * 4)
        problem = Problem(self._system, self.program, self._wanted, budget, traced=True)
        problem.solve(problem.completed())
        return Derivation.of(problem)

    @cached_property
    def explanation(self) -> "Explanation | None":
        from ..explanation import explain

        return None if self else explain(self._system, self.program, self._wanted, self._budget)

    def __repr__(self) -> str:
        try:
            return f"well typed: {self.type}" if self else f"ill typed: {self.explanation}"
        except LimitError as error:
            return self.bare(error)

    def bare(self, error: LimitError) -> str:
        """What can still be said when the type or the explanation is too large to give."""
        return f"{'well' if self else 'ill'} typed (to say more, it {error})"


class IllTyped(Reported, ValueError):
    """A query needed a well-typed program. The `verdict` says why this one is not."""

    def __init__(self, verdict: Verdict) -> None:
        super().__init__(verdict)
        self.verdict = verdict


def check(system: System, program: Term, type: Term | None, budget: Budget) -> Verdict:
    problem = Problem(system, program, type, budget)
    typed = problem.solve(complete([(problem.type, system.type_sort)]))
    found: Any = problem.boundary.leave(problem.type) if typed else None
    return Verdict(program, found, system, type, budget)


def solved(system: System, program: Term, type: Term | None, budget: Budget) -> Problem:
    """The problem with a best solution in place."""
    problem = Problem(system, program, type, budget)
    if not problem.solve(problem.completed()):
        raise IllTyped(Verdict(program, None, system, type, budget))
    return problem
