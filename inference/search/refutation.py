"""The search for a counterexample: units take turns until one finds something, or time is up."""

from collections.abc import Callable, Iterator
from itertools import islice
from time import monotonic
from typing import Any

from relations.core import System, Term

from .aiming import Aim, aim_at
from .coverage import empty_coverage, marked
from .generation import chosen_seed
from .oracle import Oracle, claims_named, name_of, possible_faults
from .reports import Counterexample, Report
from .shrinking import Shrinker, written
from .units import Campaign, Exhaustive, Finding, Tally, Target, campaign_seeds

_HEAD_START = 30_000  # steps of exhaustive search before any random search
_RANDOM_SHARE = 5  # steps of random search for each one of exhaustive search
_GRACE = 5.0  # seconds past the deadline for shrinking what has been found
_PROGRESS_PERIOD = 0.25


def target_for(system: System, property: Any, fault: str | None) -> tuple[Target, str]:
    """What to search for, and its name."""
    claims = claims_named(system, property)
    name = ", ".join(dict.fromkeys(map(name_of, claims)))
    if fault is not None and fault not in (faults := possible_faults(system, claims)):
        raise ValueError(f"{name} has no fault {fault!r}; it has {', '.join(faults)}")
    # A broken invariant often comes before a fault.
    others = [claim for claim in system.properties if claim.invariant and claim not in claims]
    leads = Oracle(system, others[:1]) if others and system.semantics else None
    aim = aim_at(system, fault) if fault else Aim()
    return Target(system, Oracle(marked(system), claims, fault), leads=leads, aim=aim), name


def duration(seconds: Any) -> float:
    if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not seconds >= 0:
        raise ValueError(f"seconds must be a number, at least 0, not {seconds!r}")
    return seconds


class Search:
    """One search on one core. Turns are measured in steps, so a seed fixes their order."""

    def __init__(
        self, target: Target, name: str, seed: int | None, parse: Callable[[str], Term]
    ) -> None:
        self.target, self.name, self.seed, self.parse = target, name, chosen_seed(seed), parse
        self.exhaustive = Exhaustive(target)
        self.tallies: list[Tally] = [self.exhaustive.tally]
        self.finding: Finding | None = None
        self.finder = self.seed  # the seed that replays the finding
        self.interrupted = False
        self._start = monotonic()

    @property
    def spent(self) -> int:
        return sum(tally.spent for tally in self.tallies)

    def run(
        self, seconds: float, steps: float, progress: Callable[[Report], Any] | None = None
    ) -> Report:
        self._start = reported = monotonic()
        deadline = self._start + seconds
        try:
            for self.finding in self.attempts():
                now = monotonic()
                if self.finding or now >= deadline or self.spent >= steps:
                    break
                if progress and now - reported >= _PROGRESS_PERIOD:
                    reported = now
                    progress(self.report())
            if self.finding:
                self._polish(self.finding, max(deadline, monotonic()) + _GRACE)
        except KeyboardInterrupt:
            self.interrupted = True
        if self.finding:
            self.finding = written(self.target, self.finding, self.parse)
        return self.report()

    def attempts(self) -> Iterator[Finding | None]:
        """What each attempt finds. It ends only if every program has been tested."""
        small: Iterator[Finding | None] = iter(self.exhaustive)
        earlier = 0
        for seed in campaign_seeds(self.seed):
            campaign = Campaign(self.target, seed)
            self.tallies.append(campaign.tally)
            for finding in campaign:
                self.finder = seed
                yield finding
                due = _HEAD_START + (earlier + campaign.tally.spent) / _RANDOM_SHARE
                self.finder = self.seed
                while self.exhaustive.tally.spent < due and (step := list(islice(small, 1))):
                    yield step[0]
                if self.exhaustive.is_complete:
                    return
            earlier += campaign.tally.spent

    def _polish(self, finding: Finding, deadline: float) -> None:
        exhausted = self.exhaustive.tally.exhaustive_size
        shrinker = Shrinker(self.target, finding)
        for _ in shrinker:
            self.finding = shrinker.best
            is_least = exhausted is not None and self.finding.sample.size <= exhausted + 1
            if is_least or monotonic() > deadline:
                break

    def report(self) -> Report:
        coverage = empty_coverage(self.target.system)
        for tally in self.tallies:
            coverage.add(tally.coverage)
        return Report(
            self.name,
            self.finding and counterexample(self.target.system, self.finding, self.finder),
            coverage.programs,
            self.exhaustive.tally.exhaustive_size,
            coverage,
            sum(tally.undecided for tally in self.tallies),
            self.interrupted,
            self.seed,
            monotonic() - self._start,
        )


def counterexample(system: System, finding: Finding, seed: int) -> Counterexample:
    sample, run = finding.sample, finding.observation
    return Counterexample(
        sample.shown, run.fault or "", sample.type, seed, run.claim, run.inputs, run.step,
        system, sample.elaborated,
    )  # fmt: skip
