"""Finds the failure that matters in a search that found nothing, and stops the machine there.

That is the failure furthest into a derivation, among those from which no alternative recovered.
The rules run twice: once to rank the failures, and once, recording provenance, up to the best.
"""

from contextlib import suppress
from typing import NamedTuple

from relations.core import System, Term
from relations.core.budget import Budget
from relations.core.machine import DONE, Goal, Machine, unless_goal
from relations.core.tracing import Observer, Step, Visit

from ..queries.problem import Problem
from .provenance import Provenance, distinct

_TRACING_COST = 16  # a generous bound on traced steps for each step of a plain check


class Failure(NamedTuple):
    problem: Problem
    step: Step
    provenance: Provenance


class _Candidate(NamedTuple):
    progress: int
    serial: int  # how many failures came before it
    refuted: int | None  # the number of the visit to an `unless` whose call held


class _Ranking(Observer):
    """Keeps the best failure so far."""

    def __init__(self) -> None:
        self.best: _Candidate | None = None
        self._count = 0
        self._negation: tuple[int, int] | None = None  # its visit, and the choices below it

    def entering(self, m: Machine, step: Step, call: Goal) -> Goal:
        if self._negation and len(m.choices) <= self._negation[1]:
            self._negation = None
        if self._negation is None and call[0] is unless_goal:
            self._negation = m.visit.number + 1, len(m.choices)
        return (*call[:-1], (self._held, [self.best], call[-1]))

    def _held(self, m: Machine, goal: Goal) -> Goal:
        """When a call holds for the first time, whatever failed on the way there is forgiven."""
        _, before, then = goal
        if before:
            self.best = before.pop()
        return then

    def failed(self, m: Machine) -> None:
        serial, self._count = self._count, self._count + 1
        refuted = None
        if self._negation:
            if len(m.choices) > self._negation[1]:
                return  # `unless` hopes for failure
            refuted, self._negation = self._negation[0], None
        progress = m.visit.number if refuted is None else refuted
        if self.best is None or progress > self.best.progress:
            self.best = _Candidate(progress, serial, refuted)


class _Observed(Problem):
    observer: Observer

    def goal(self, then: Goal = DONE) -> Goal:
        goal = super().goal(then)
        self.root.observer = self.observer
        return goal


class _Reached(Exception):
    pass


def find_failure(system: System, program: Term, type: Term | None, budget: Budget) -> Failure:
    def problem() -> _Observed:
        limit = Budget(budget.steps * _TRACING_COST)
        return _Observed(system, program, type, limit, traced=True)

    program, type = distinct(program), type and distinct(type)
    best = _best_failure(problem())
    replay = problem()
    m = replay.machine
    provenance = replay.observer = Provenance(replay)
    countdown = iter(range(best.serial))

    def stop_at_best() -> None:
        if next(countdown, None) is None:
            raise _Reached

    m.on_failure = stop_at_best
    with suppress(_Reached):
        replay.solve(replay.completed())
    visit: Visit = m.visit
    while best.refuted is not None and visit.previous and visit.number > best.refuted:
        visit = visit.previous
    if best.refuted is None:
        m.undo(visit.trail_length)  # back to just before the call that failed
    return Failure(replay, visit.step, provenance)


def _best_failure(problem: _Observed) -> _Candidate:
    ranking = problem.observer = _Ranking()
    problem.machine.on_failure = lambda: ranking.failed(problem.machine)
    if problem.solve(problem.completed()) or ranking.best is None:
        raise ValueError("the program is well typed, so there is nothing to explain")
    return ranking.best
