"""The independent pieces that a search is made of.

Each is an iterator that tests one more program at each step, and keeps its own `Tally`. What it
does depends on its arguments alone, so units can run in any order, or in different processes.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from random import Random
from typing import Protocol

from relations.core import LimitError, System
from relations.core.budget import Budget
from relations.core.completion import finish

from ..queries.problem import Problem
from ..queries.synthesis import skeleton
from . import edits
from .aiming import Aim
from .coverage import Coverage, empty_coverage, marked, typing_rules_in
from .oracle import Observation
from .pool import AimedPool, Pool
from .samples import Sample, accepts, assignments, fill_unconstrained
from .sampling import Sampler
from .survey import Survey

_TRIALS = 20_000  # in one random unit
_MAX_SIZE = 40
_LEADS_SHARE = 0.15
_STEPS_BETWEEN_PROGRAMS = 500_000  # exhaustive search gives up at a longer gap


class Judge(Protocol):
    def observe(self, sample: Sample) -> Observation: ...
    def only(self, fault: str) -> "Judge": ...


@dataclass(frozen=True)
class Target:
    """What to search: the programs of `system`, for one that `judge` faults.

    The rules named in `favoured` are tried more often. A program that `leads` faults is not
    wanted, but is likely to be near one that is.
    """

    system: System
    judge: Judge
    favoured: tuple[str, ...] = ()
    leads: Judge | None = None
    aim: Aim = Aim()


@dataclass(frozen=True)
class Finding:
    sample: Sample
    observation: Observation


@dataclass
class Tally:
    """The statistics of a unit, as plain data."""

    coverage: Coverage
    undecided: int = 0  # programs whose test gave up
    promising: int = 0
    exhaustive_size: int | None = None
    spent: int = 0  # inference steps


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
        latest, promising = None, False
        for sample in assignments(problem, self.random):
            if self._is_doubtful and not latest and not accepts(self.target.system, sample.shown):
                return None
            run = self.target.judge.observe(sample)
            self.tally.spent += run.spent + 100 * sample.size
            promising = run.promising = promising or run.promising
            latest = Finding(sample, run)
            if run.fault or run.undecided:
                break
        if latest is None:
            return None
        self._record(latest.sample, latest.observation, key)
        # Rules that are not pure may derive, for an unknown program, what they would not check.
        is_real = latest.observation.fault and accepts(self.target.system, latest.sample.shown)
        return latest if is_real else None

    def _is_repeat(self, key: int) -> bool:
        return False

    def _record(self, sample: Sample, run: Observation, key: int) -> None:
        self._survey.add(sample, run, key)
        self.tally.undecided += run.undecided and not run.fault
        self.tally.promising += run.promising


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

    def __init__(self, target: Target, seed: int) -> None:
        super().__init__(target, Random(str(seed)))
        self.seed = seed
        self._pool, self._leads = Pool(self.random), Pool(self.random)
        self._promising, self._aimed = Pool(self.random), AimedPool(self.random, target.aim)
        self._source = self._pool  # of the program that is being edited
        self._spent_on_leads = 0
        self._sampler = Sampler(
            self.system, self.random, favoured=(*target.favoured, *target.aim.forms)
        )

    def __iter__(self) -> Iterator[Finding | None]:
        for _ in range(_TRIALS):
            before = self._sampler.spent
            sketch = self._sketch()
            problem = self._sampler.derive(sketch)
            self._is_doubtful = sketch.has_late
            self.tally.spent += self._sampler.spent - before
            self.tally.undecided += self._sampler.floundered
            yield self._test(problem) if problem else None

    def _sketch(self) -> edits.Sketch:
        random = self.random
        special = [pool for pool in (self._promising, self._aimed, self._leads) if pool]
        pool = self._source = random.choice([self._pool, *special, *special])
        if not pool or (pool is self._pool and random.random() < 0.2):
            return edits.blank(random.randint(3, 20))
        parent = pool.choose()
        program, extra = parent.bare, random.choice((1, 1, 2, 2, 3, 4, 6))
        if random.random() < (parent.size / _MAX_SIZE) ** 1.5:
            return edits.hoist(program, random)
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

    def _is_repeat(self, key: int) -> bool:
        return self._survey.has_seen(key)

    def _record(self, sample: Sample, run: Observation, key: int) -> None:
        super()._record(sample, run, key)
        if run.undecided or run.is_spoilt:
            self._sampler.steering.regret()
            return
        is_novel = self._pool.add(sample, run)
        is_novel |= self._aimed.add(sample, run)
        if run.promising:
            is_novel |= self._promising.add(sample, run)
        if (is_novel or self._source is self._leads) and self._is_lead(sample, run):
            is_novel |= self._leads.add(sample, run)
        if is_novel:
            self._sampler.steering.reward()

    def _is_lead(self, sample: Sample, run: Observation) -> bool:
        """Invariants are dear to check, so only programs with a rare rule are tried."""
        if self.target.leads is None or not run.rules:
            return False
        coverage = self.tally.coverage
        rarest = min(coverage.evaluated[rule] for rule in run.rules)
        is_affordable = self._spent_on_leads < _LEADS_SHARE * self.tally.spent
        if not (is_affordable or rarest < 10 or self._source is self._leads):
            return False
        if rarest > 10 + coverage.programs / 20 and self._source is not self._leads:
            return False
        lead = self.target.leads.observe(sample)
        self._spent_on_leads += lead.spent
        self.tally.spent += lead.spent
        return lead.fault is not None


def campaign_seeds(seed: int) -> Iterator[int]:
    """The seed itself comes first, so a search from a finding's seed replays the finding."""
    random = Random(f"campaigns {seed}")
    yield seed
    while True:
        yield random.getrandbits(32)
