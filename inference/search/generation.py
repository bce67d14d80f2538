"""An endless stream of random well-typed programs."""

from collections.abc import Iterator
from itertools import count, islice
from random import Random
from secrets import randbelow
from typing import Any

from relations.core import INT, NUMBER, TEXT, LimitError, System, Term, size
from relations.core.budget import Budget
from relations.core.collector import collector_paused
from relations.core.completion import complete
from relations.core.machine import UNBOUNDED
from relations.core.rules import Call

from ..queries.answers import Answers
from ..queries.problem import Problem
from ..queries.running import Execution
from . import edits
from .coverage import Coverage, empty_coverage, marked
from .oracle import Oracle
from .samples import CHECK_STEPS, accepts, checked, fill_unconstrained, is_finished
from .sampling import Sampler
from .sketches import bare
from .survey import Survey

_TOLERANCE = 0.2  # of the size that was asked for
_PATIENCE = 25  # attempts before a program is held to lower standards


def chosen_seed(seed: Any) -> int:
    if seed is None:
        return randbelow(1 << 32)
    if not isinstance(seed, int) or isinstance(seed, bool):
        raise ValueError(f"seed must be a whole number, not {seed!r}")
    return seed


class Programs(Answers[Term]):
    """Random programs. The same `seed` gives the same ones."""

    def __init__(
        self, system: System, size: int, seed: int | None, type: Term | None, budget: Budget
    ) -> None:
        self.seed = chosen_seed(seed)
        self._system, self._type = system, type
        self._survey: Survey | None = None

        def search(budget: Budget) -> Iterator[Term]:
            return iter(Generator(system, size, self.seed, type, budget))

        vars(self).update(vars(Answers.of(search, budget)))
        self._replay = search(Budget(budget.steps))

    @property
    def coverage(self) -> Coverage:
        """Of the programs so far. The stream keeps none, so this makes them again and runs them."""
        system = marked(self._system)
        self._survey = survey = self._survey or Survey(empty_coverage(self._system))
        oracle = Oracle(system, [])
        for program in islice(self._replay, self._found - survey.coverage.programs):
            sample = checked(system, program, self._type)
            assert sample is not None
            survey.add(sample, oracle.observe(sample), hash(sample.bare))
        return survey.snapshot()


class Generator:
    """Derives each program in one go if it can, and grows it by edits if it comes out too small."""

    def __init__(
        self, system: System, size: int, seed: int, type: Term | None, budget: Budget
    ) -> None:
        self.system, self.size, self.type, self.budget = system, size, type, budget
        self.random = Random(str(seed))
        self.sampler = Sampler(system, self.random, type)
        self._aim = float(size)  # what to ask for, so as to get `size`
        self._smallest: Term | None = None
        self._is_plain = _is_plain(system)
        self._has_literals = any(
            form.sort.program and {INT, NUMBER, TEXT}.intersection(form.sorts)
            for form in system.constructors
        )

    def __iter__(self) -> Iterator[Term]:
        while True:
            self.budget.renew()
            yield self._program()

    @collector_paused()
    def _program(self) -> Term:
        draft, draft_size = None, 0
        for attempt in count():
            slack = max(1, self.size * _TOLERANCE) * (1 + attempt // _PATIENCE / 2)
            if attempt % _PATIENCE == _PATIENCE - 1 and draft is None:
                draft = self._smallest_program()
                draft_size = size(draft)
            problem = self._derive(draft, draft_size)
            if problem is None:
                continue
            reached = draft_size + UNBOUNDED - problem.machine.size
            if draft is None:
                self._aim = min(max(self._aim + (self.size - reached) / 20, 0), self.size * 1.5)
            if reached > self.size + slack or (program := self._written(problem)) is None:
                continue
            reached = size(program)
            if abs(reached - self.size) <= slack:
                if (attempt >= _PATIENCE or self._runs(problem)) and self._checks(program):
                    return program
                draft, draft_size = None, 0
            elif draft_size < reached < self.size:
                draft, draft_size = bare(program), reached
        raise AssertionError

    def _derive(self, draft: Term | None, draft_size: int) -> Problem | None:
        if draft is None:
            sketch = edits.blank(round(self._aim))
        else:
            edit = self.random.choice((edits.wrap, edits.wrap, edits.refill, edits.enclose))
            sketch = edit(draft, self.random, max(1, min(self.size - draft_size, self.size // 2)))
        before = self.sampler.spent
        problem = self.sampler.derive(sketch)
        self.budget.spend(self.sampler.spent - before)
        return problem

    def _written(self, problem: Problem) -> Term | None:
        try:
            if self._has_literals or not self._is_plain:
                fill_unconstrained(problem, self.random)
            if not problem.machine.first(complete([(problem.program, self.system.program_sort)])):
                return None
        except LimitError:
            return None
        program = problem.presented()
        return program if is_finished(program) else None

    def _runs(self, problem: Problem) -> bool:
        """A large program should do something. A few that stop at once are let through."""
        wanted = min(3, self.size // 8)
        if wanted < 2 or self.system.semantics is None or self.random.random() < 0.15:
            return True
        execution = Execution(self.system, problem.elaborated(), {}, Budget(CHECK_STEPS))
        try:
            return len(list(islice(execution, wanted + 1))) > wanted
        except LimitError:
            return True

    def _checks(self, program: Term) -> bool:
        if self._is_plain:
            return True
        try:
            return accepts(self.system, program, self.type)
        except LimitError:
            return False

    def _smallest_program(self) -> Term:
        """Something to grow, when chance finds nothing of the type."""
        if self._smallest is None:
            problem = Problem(self.system, None, self.type, self.budget)
            if not problem.solve(problem.completed()):
                wanted = "is well typed" if self.type is None else f"has the type {self.type}"
                raise LimitError(f"gave up: no closed program {wanted}")
            self._smallest = bare(problem.presented())
        return self._smallest


def _is_plain(system: System) -> bool:
    """Whether the rules are pure, and look at every part of a program.

    Then what they derive with the program unknown needs no second check.
    """
    for judgement in system.typing_judgements:
        for rule in system.rules.of(judgement):
            if judgement.waits or not all(type(p) is Call and not p.control for p in rule.premises):
                return False
            if len(rule.premises) < _subterm_count(rule):
                return False
    return True


def _subterm_count(rule: Any) -> int:
    subject = rule.judgement.subject
    pattern = None if subject is None else rule.conclusion.arguments[subject]
    return sum(s.innermost.program for s in pattern[0].sorts) if isinstance(pattern, Term) else 0
