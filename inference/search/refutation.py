"""The search for a counterexample: units take turns until one finds something, or time is up."""

from collections.abc import Callable, Iterator
from itertools import islice
from time import monotonic
from typing import Any

from relations.core import System, Term

from .aiming import Aim, aim_at
from .coverage import empty_coverage, marked
from .departures import noticing_departures
from .generation import chosen_seed
from .oracle import Oracle, claims_named, name_of, possible_faults
from .reports import Counterexample, Report
from .shrinking import Shrinker
from .targets import Finding, Tally, Target
from .units import Campaign, Exhaustive, campaign_seeds
from .writing import written

_HEAD_START = 30_000  # steps of exhaustive search before any random search
_RANDOM_SHARE = 5  # steps of random search for each one of exhaustive search
_LAST_LOOK = 300_000  # steps of exhaustive search for something smaller than a finding
_GRACE = 10.0  # seconds for shrinking a finding, however late it comes
_PROGRESS_PERIOD = 0.25

Progress = Callable[[Report], Any] | None


def target_for(system: System, property: Any, fault: str | None) -> tuple[Target, str]:
    """What to search for, and its name."""
    claims = claims_named(system, property)
    name = ", ".join(dict.fromkeys(map(name_of, claims)))
    if fault is not None and fault not in (faults := possible_faults(system, claims)):
        raise ValueError(f"{name} has no fault {fault!r}; it has {', '.join(faults)}")
    # A broken invariant often comes before a fault.
    others = [claim for claim in system.properties if claim.invariant and claim not in claims]
    leads = Oracle(marked(system), others[:1]) if others and system.semantics else None
    aim = aim_at(system, fault) if fault else Aim()
    judge = noticing_departures(system, Oracle(marked(system), claims, fault))
    return Target(system, judge, leads=leads, aim=aim), name


def duration(seconds: Any) -> float:
    if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not seconds >= 0:
        raise ValueError(f"seconds must be a number, at least 0, not {seconds!r}")
    return seconds


class Search:
    """One search on one core. Turns are measured in steps, so a seed fixes their order.

    Of several that run side by side, only one need be `exhaustive`.
    """

    def __init__(
        self, target: Target, name: str, seed: int | None, parse: Callable[[str], Term],
        exhaustive: bool = True,
    ) -> None:  # fmt: skip
        self.target, self.name, self.seed, self.parse = target, name, chosen_seed(seed), parse
        self.exhaustive = Exhaustive(target)
        self._small: Iterator[Finding | None] = iter(self.exhaustive if exhaustive else ())
        self.tallies: list[Tally] = [self.exhaustive.tally]
        self.finding: Finding | None = None
        self.finder = self.seed  # the seed that replays the finding
        self.interrupted = False
        self._start = monotonic()
        self._stream = self._attempts()

    @property
    def spent(self) -> int:
        return sum(tally.spent for tally in self.tallies)

    def run(self, seconds: float, steps: float, progress: Progress = None) -> Report:
        self._start = monotonic()
        deadline = self._start + seconds
        try:
            self.advance(deadline, steps, progress)
            if self.finding:
                self._shrink(self.finding, max(deadline, monotonic() + _GRACE))
        except KeyboardInterrupt:
            self.interrupted = True
        if self.finding:
            self.finding = written(self.target, self.finding, self.parse)
        return self.report()

    def advance(self, deadline: float, steps: float, progress: Progress) -> None:
        """Go on until something is found, or a limit is reached."""
        reported = monotonic()
        for finding in self._stream:
            self.finding, now = finding, monotonic()
            if finding or now >= deadline or self.spent >= steps:
                return
            if progress and now - reported >= _PROGRESS_PERIOD:
                reported = now
                progress(self.report())

    def _attempts(self) -> Iterator[Finding | None]:
        """What each attempt finds. It ends only if every program has been tested."""
        yield from self._exhaust_until(_HEAD_START)
        earlier = 0
        for seed in campaign_seeds(self.seed):
            campaign = Campaign(self.target, seed, self.parse)
            self.tallies.append(campaign.tally)
            for finding in campaign:
                if self.exhaustive.is_complete:
                    return
                self.finder = seed
                yield finding
                self.finder = self.seed
                due = (earlier + campaign.tally.spent) / _RANDOM_SHARE
                yield from self._exhaust_until(_HEAD_START + due)
            earlier += campaign.tally.spent

    def _exhaust_until(self, steps: float) -> Iterator[Finding | None]:
        while self.exhaustive.tally.spent < steps and (found := list(islice(self._small, 1))):
            yield found[0]

    def _shrink(self, finding: Finding, deadline: float) -> None:
        shrinker = Shrinker(self.target, finding)
        for _ in shrinker:
            self.finding = finding = shrinker.best
            if self._is_least(finding) or monotonic() > deadline:
                return
        # A smaller one may be nothing like it. If so, exhaustive search is nearly there.
        if finding.sample.size <= self.exhaustive.size + 2:
            for smaller in self._exhaust_until(self.exhaustive.tally.spent + _LAST_LOOK):
                if self._is_least(finding) or monotonic() > deadline:
                    return
                if smaller and smaller.sample.size < finding.sample.size:
                    self.finding = smaller
                    return

    def _is_least(self, finding: Finding) -> bool:
        exhausted = self.exhaustive.tally.exhaustive_size
        return exhausted is not None and finding.sample.size <= exhausted + 1

    def report(self) -> Report:
        coverage = empty_coverage(self.target.system)
        for tally in self.tallies:
            coverage.add(tally.coverage)
        return Report(
            self.name,
            counterexample(self.target.system, self.finding, self.finder) if self.finding else None,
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
