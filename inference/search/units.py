"""The independent pieces that a search is made of.

Each is an iterator that tests one more program at each step, and keeps its own `Tally`. What it
does depends on its arguments alone, so units can run in any order, or in different processes.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from random import Random

from relations.core import LimitError
from relations.core.budget import Budget
from relations.core.completion import finish

from ..queries.problem import Problem
from ..queries.synthesis import skeleton
from . import edits
from .aiming import studies
from .coverage import ascribed_by, empty_coverage, marked, typing_rules_in
from .leads import Leads
from .pool import AimedPool, Pool
from .samples import accepts, assignments, fill_unconstrained
from .sampling import Sampler
from .sketches import straightened
from .survey import Survey
from .targets import Finding, Tally, Target
from .writing import Parse

_TRIALS = 20_000  # in one random unit
_MAX_SIZE = 40
_STEPS_BETWEEN_PROGRAMS = 500_000  # exhaustive search gives up at a longer gap


class Unit:
    """Iterating gives a `Finding` or None for each attempt."""

    seed: int | None = None
    _is_doubtful = False  # whether the latest derivation took its premises out of order
    _was_unconstrained = False

    def __init__(self, target: Target, random: Random) -> None:
        self.target, self.random = target, random
        self.system = marked(target.system)
        self.tally = Tally(empty_coverage(target.system))
        self._survey = Survey(self.tally.coverage)

    def __iter__(self) -> Iterator[Finding | None]:
        raise NotImplementedError

    def _test(self, problem: Problem) -> Finding | None:
        """Test the program that has just been derived, under several choices of its modes."""
        m, mark = problem.machine, len(problem.machine.trail)
        try:
            self._was_unconstrained = fill_unconstrained(problem, self.random)
            key = hash(
                (skeleton(problem.program, self.system.program_sort), *typing_rules_in(m.trail))
            )
            return None if self._is_repeat(key) else self._judge(problem, key)
        except LimitError:
            self.tally.undecided += 1
            return None
        finally:
            m.undo(mark)

    def _judge(self, problem: Problem, key: int) -> Finding | None:
        tests: list[Finding] = []
        for sample in assignments(problem, self.random):
            if self._is_doubtful and not tests and not accepts(self.target.system, sample.shown):
                return None
            run = self.target.judge.observe(sample)
            self.tally.spent += run.spent + 100 * sample.size
            tests.append(Finding(sample, run))
            if run.fault or run.undecided:
                break
        if not tests:
            return None
        self._survey.add(sample, run, key)
        self.tally.undecided += run.undecided and not run.fault
        self.tally.promising += any(test.observation.promising for test in tests)
        self._learn(tests)
        # Rules that are not pure may derive, for an unknown program, what they would not check.
        return tests[-1] if run.fault and accepts(self.target.system, sample.shown) else None

    def _is_repeat(self, key: int) -> bool:
        return False

    def _learn(self, tests: list[Finding]) -> None:
        """Take note of one program's tests, the first of them with its preferred modes."""


class Exhaustive(Unit):
    """Every program, the smallest first. It ends if none is left, or if the rules flounder."""

    def __init__(self, target: Target) -> None:
        super().__init__(target, Random(0))
        self.size = 0  # of the programs that it has come to
        self.is_complete = False

    def __iter__(self) -> Iterator[Finding | None]:
        budget, has_gaps = Budget(_STEPS_BETWEEN_PROGRAMS), False
        for size in count():
            problem = Problem(self.system, None, None, budget)
            m = problem.machine
            m.size = self.size = size
            try:
                for _ in m.explore(problem.goal(finish())):
                    self._was_unconstrained = False
                    finding = None if m.size else self._test(problem)
                    has_gaps |= self._was_unconstrained or m.guessed
                    self.tally.spent += budget.spent
                    yield finding
                    budget.renew()
            except LimitError:
                return
            if not (has_gaps or m.guessed):
                self.tally.exhaustive_size = size
            if not m.cramped:
                self.is_complete = not (has_gaps or m.guessed)
                return


class Campaign(Unit):
    """Random programs, and edits of those among them that did something rare."""

    def __init__(self, target: Target, seed: int, parse: Parse) -> None:
        super().__init__(target, Random(str(seed)))
        self.seed = seed
        self._pool = Pool(self.random)
        self._leads = (
            Leads(self.random, replace(target, judge=target.leads)) if target.leads else None
        )
        self._promising, self._aimed = Pool(self.random), AimedPool(self.random, target.aim)
        self._studies = studies(self.system, target.aim)
        changed = [rule for rule in self.system.all_rules if rule.name in target.favoured]
        self._ascriptions = [
            form
            for form in map(ascribed_by, changed)
            if form and form.sort is self.system.program_sort
        ]
        favoured = (*target.favoured, *target.aim.forms)
        self._sampler = Sampler(self.system, self.random, parse, favoured=favoured)

    def __iter__(self) -> Iterator[Finding | None]:
        for _ in range(_TRIALS):
            before = self._sampler.spent
            sketch = replace(self._sketch(), repeats=self.random.random() < 0.4)
            problem = self._sampler.derive(sketch)
            self._is_doubtful = sketch.has_late
            self.tally.spent += self._sampler.spent - before
            self.tally.undecided += self._sampler.floundered
            yield self._test(problem) if problem else None

    def _sketch(self) -> edits.Sketch:
        random = self.random
        if self._studies and random.random() < (0.6 if self.target.aim.forms else 0.04):
            return edits.study(*random.choice(self._studies), random.randint(3, 7))
        shares: dict[Pool | Leads, float] = {self._pool: 1}
        shares |= {pool: 2 for pool in (self._promising, self._aimed) if pool}
        if self._leads:
            shares[self._leads] = 2 * self._leads.appeal
        (pool,) = random.choices(list(shares), list(shares.values()))
        if not pool or random.random() < (0.1 if self._leads or self._aimed else 0.3):
            return edits.blank(self._blank_size())
        parent = pool.choose()
        program = parent.outline if random.random() < 0.7 else parent.bare
        extra = random.choice((1, 1, 2, 2, 3, 4, 6))
        if random.random() < (parent.size / _MAX_SIZE) ** 1.5:
            return edits.hoist(program, random)
        if random.random() < (0.5 if pool is self._leads else 0.1):
            program = straightened(program) if random.random() < 0.5 else program
            return edits.extend(program, random, random.randint(2, 6))
        if self._ascriptions and random.random() < 0.6:
            return edits.recast(program, random.choice(self._ascriptions), random)
        sorts = self.target.aim.sorts - {self.system.program_sort}
        kind = random.random() * (0.35 if sorts and pool is self._aimed else 1)
        if kind < 0.15:
            return edits.rethink(program, random, extra, sorts)
        if kind < 0.35:
            return edits.refill(program, random, extra - 1, sorts)
        if kind < 0.68:
            return edits.wrap(program, random, extra)
        if kind < 0.76:
            return edits.enclose(program, random, extra)
        if kind < 0.9:
            return edits.repeat(program, random)
        return edits.splice(program, random.choice((parent, pool.choose())).bare, random)

    def _blank_size(self) -> int:
        """Small programs are quick to test, but a rule with a long prologue needs a large one."""
        coverage = self.tally.coverage
        if self.random.random() < (0.6 if coverage.missed and coverage.programs > 30 else 0.1):
            return self.random.randint(12, 24)
        return self.random.randint(3, min(6 + coverage.programs // 40, 20))

    def _is_repeat(self, key: int) -> bool:
        return self._survey.has_seen(key)

    def _learn(self, tests: list[Finding]) -> None:
        sample, run = tests[-1]
        if run.undecided or run.is_spoilt:
            self._sampler.steering.regret()
            return
        is_novel = self._pool.add(*self.random.choice(tests))
        is_novel |= self._aimed.add(sample, run)
        if any(test.observation.promising for test in tests):
            is_novel |= self._promising.add(sample, run)
        if self._leads is not None:
            self.tally.spent += self._leads.consider(tests, is_novel, self.tally)
        if is_novel:
            self._sampler.steering.reward()


def campaign_seeds(seed: int) -> Iterator[int]:
    """The seed itself comes first, so a search from a finding's seed replays the finding."""
    random = Random(f"campaigns {seed}")
    yield seed
    while True:
        yield random.getrandbits(32)
