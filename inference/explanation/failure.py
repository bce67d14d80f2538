"""Finds where a derivation got furthest before it failed, and leaves the machine there."""

from contextlib import suppress

from relations.core import System, Term
from relations.core.budget import Budget
from relations.core.completion import settle

from ..queries.problem import Problem


class _Reached(Exception):
    pass


def at_failure(system: System, program: Term, type: Term | None, budget: Budget) -> Problem:
    """An ill-typed problem, traced and stopped. `machine.visit.step` is the call that failed."""
    failures: list[int] = []

    def attempt(stop_at: int | None) -> Problem:
        problem = Problem(system, program, type, Budget(budget.steps * 4), traced=True)
        m = problem.machine
        failures.clear()

        def on_failure() -> None:
            if len(failures) == stop_at:
                raise _Reached
            failures.append(-1 if m.visit.step.negated else m.visit.number)

        m.on_failure = on_failure
        with suppress(_Reached):
            problem.solve(settle())
        return problem

    attempt(None)
    return attempt(failures.index(max(failures)))
