"""Finds the failure that matters in a search that found nothing, and stops the machine there.

That is the failure furthest into a derivation, among those from which no alternative recovered.
The rules run twice: once to rank the failures, and once, recording provenance, up to the best.
"""

from typing import Any, NamedTuple

from relations.core import RuleError, System, Term
from relations.core.budget import Budget
from relations.core.machine import DONE, Goal, Machine, unless_goal
from relations.core.primitives import Primitive
from relations.core.tracing import Observer, Step, Visit, visits

from ..queries.problem import Problem
from .provenance import Provenance, distinct

_TRACING_COST = 16  # a generous bound on traced steps for each step of a plain check

_Question = tuple[System, Term, Term | None, Budget]


class Failure(NamedTuple):
    problem: Problem
    step: Step
    provenance: Provenance


class _Candidate(NamedTuple):
    progress: int  # the number of the visit to blame: the last, or an `unless` whose call held
    visit: int  # the number of the last visit
    serial: int  # how many failures came before it
    guards: Visit | None


class _Ranking(Observer):
    """Keeps the best failure so far."""

    def __init__(self, inner: Observer) -> None:
        self._inner = inner
        self.best: _Candidate | None = None
        self._count = 0
        self._negation: tuple[int, int] | None = None  # its visit, and the choices below it

    def arguments(self, step: Step) -> Goal:
        return self._inner.arguments(step)

    def entering(self, m: Machine, step: Step, call: Goal) -> Goal:
        call = self._inner.entering(m, step, call)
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
        progress = m.visit.number
        if self._negation:
            if len(m.choices) > self._negation[1]:
                return  # `unless` hopes for failure
            progress, self._negation = self._negation[0], None
        candidate = _Candidate(progress, m.visit.number, serial, _guarded(m))
        if self.best is None or _is_better(m, candidate, self.best):
            self.best = candidate


def _is_better(m: Machine, new: _Candidate, old: _Candidate) -> bool:
    """A test that turns a rule away says less than whatever then goes wrong with the next rule."""
    if old.guards and not new.guards:
        return new.progress >= old.progress or bool(old.guards is m.visit and m.clash)
    return new.progress > old.progress


def _guarded(m: Machine) -> Visit | None:
    """If what failed is a plain test that opens a rule, the visit that tried the rule."""
    step, previous = m.visit.step, m.visit.previous
    is_test = isinstance(step.relation, Primitive) and not (m.clash or step.premise.sentence)
    return previous if is_test and previous and previous.step is step.parent else None


class _Run(Problem):
    """A traced run, which may keep track of provenance."""

    def __init__(self, question: _Question, with_provenance: bool) -> None:
        system, program, type, budget = question
        super().__init__(system, program, type, Budget(budget.steps * _TRACING_COST), traced=True)
        self.observer: Any = Provenance(self) if with_provenance else Observer()

    def goal(self, then: Goal = DONE) -> Goal:
        goal = super().goal(then)
        self.root.observer = self.observer
        return goal


class _Reached(Exception):
    pass


def find_failure(system: System, program: Term, type: Term | None, budget: Budget) -> Failure:
    question = system, distinct(program), type and distinct(type), budget
    # Ranking is quicker without provenance. But copies can defeat a shortcut that goes by identity,
    # and then the two runs differ.
    failure = _replay(question, _best(_Run(question, with_provenance=False)))
    failure = failure or _replay(question, _best(_Run(question, with_provenance=True)))
    if failure is None:
        raise RuleError("this failure cannot be explained: the rules do not run the same way twice")
    return failure


def _best(run: _Run) -> _Candidate:
    ranking = run.observer = _Ranking(run.observer)
    run.machine.on_failure = lambda: ranking.failed(run.machine)
    if run.solve(run.completed()) or ranking.best is None:
        raise ValueError("the program is well typed, so there is nothing to explain")
    return ranking.best


def _replay(question: _Question, best: _Candidate) -> Failure | None:
    """Run as far as a failure, if the run does come that way."""
    run = _Run(question, with_provenance=True)
    m = run.machine
    countdown = iter(range(best.serial))

    def stop_at_best() -> None:
        if next(countdown, None) is None:
            raise _Reached

    m.on_failure = stop_at_best
    try:
        run.solve(run.completed())
    except _Reached:
        if m.visit.number == best.visit:
            blamed = next(visit for visit in visits(m) if visit.number == best.progress)
            if not blamed.step.negated:
                m.undo(blamed.trail_length)  # back to just before the call that failed
            return Failure(run, blamed.step, run.observer)
    return None
