"""The search on one mutant, for a fault that only the changed rule lets through."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from time import monotonic

from relations.core import LimitError, System

from ..syntax.errors import ParseError
from .coverage import marked
from .oracle import Observation, Oracle
from .refutation import Progress, Search
from .samples import Sample, accepts
from .targets import Finding, Judge, Target
from .units import Campaign, campaign_seeds
from .writing import Parse

_HEAD_START = 20_000  # steps of exhaustive search, which is enough for most missing subterms
_PATIENCE = 60  # programs on which the rules give up
_STARTERS = 80  # programs of the stock that one campaign starts from


@dataclass(frozen=True)
class Novelty:
    """Asks the `judge` only about programs that the `original` rejects, so the mutant is to blame.

    The others are just run, since what they do steers the search. A premise may be all that
    keeps search to what the grammar has, so a fault counts only if the program's text parses,
    as a program of the `mutant`.
    """

    original: System
    mutant: System
    judge: Judge
    runner: Judge
    parse: Parse

    def only(self, fault: str) -> "Novelty":
        return replace(self, judge=self.judge.only(fault))

    def observe(self, sample: Sample) -> Observation:
        try:
            if accepts(self.original, sample.elaborated, sample.type):
                return self.runner.observe(sample)
        except LimitError:
            return Observation(undecided=True)
        seen = self.judge.observe(sample)
        if seen.fault and not self._reads_back(sample):
            return Observation(spent=seen.spent)
        return replace(seen, promising=True)

    def _reads_back(self, sample: Sample) -> bool:
        try:
            parsed = self.parse(str(sample.shown))
            return any(accepts(self.mutant, parsed, type_) for type_ in (sample.type, None))
        except (LimitError, ParseError):
            return False


class Stock:
    """Programs of the original, made once in `steps`, for all its mutants to start from.

    A short search from nothing may never come to a rule that needs a long prologue.
    """

    def __init__(self, system: System, parse: Parse, seed: int, steps: float) -> None:
        self.system, self.parse, self.seed, self.steps = system, parse, seed, steps
        self.seconds = 0.0  # that it has taken to make

    def using(self, rule: str) -> list[Finding]:
        """The smallest programs whose derivations have this rule."""
        return sorted(self._by_rule[rule], key=lambda test: test.sample.size)[:_STARTERS]

    @cached_property
    def _by_rule(self) -> dict[str, list[Finding]]:
        target = Target(self.system, Oracle(marked(self.system), []))
        campaign, start = _Gathering(target, self.seed, self.parse), monotonic()
        for _ in campaign:
            if campaign.tally.spent >= self.steps:
                break
        self.seconds = monotonic() - start
        return campaign.by_rule


class _Gathering(Campaign):
    def __init__(self, target: Target, seed: int, parse: Parse) -> None:
        super().__init__(target, seed, parse)
        self.by_rule: dict[str, list[Finding]] = defaultdict(list)

    def _learn(self, tests: list[Finding]) -> None:
        super()._learn(tests)
        sample, run = tests[0]
        for rule in () if run.undecided else dict.fromkeys(sample.rules):
            self.by_rule[rule].append(tests[0])


class _NearRule(Campaign):
    """A campaign that edits only programs that use one rule."""

    def __init__(self, target: Target, seed: int, parse: Parse, rule: str, stock: Stock) -> None:
        super().__init__(target, seed, parse)
        self._rule = rule
        for test in stock.using(rule):
            self._pool.add(*test)

    def _learn(self, tests: list[Finding]) -> None:
        if self._rule in tests[0].sample.rules or not self._pool or self._ascriptions:
            super()._learn(tests)


class MutantSearch(Search):
    """A short exhaustive search, and then campaigns that stay near the changed `rule`."""

    def __init__(self, target: Target, name: str, parse: Parse, rule: str, stock: Stock) -> None:
        super().__init__(target, name, stock.seed, parse)
        self._rule, self._stock = rule, stock

    @property
    def admitted(self) -> int:
        return sum(tally.promising for tally in self.tallies)

    def advance(self, deadline: float, steps: float, progress: Progress) -> None:
        """The mutant that first needs the stock does not pay for it with its own time."""
        before = self._stock.seconds
        super().advance(deadline, steps, progress)
        if (delay := self._stock.seconds - before) and not self.finding and self.spent < steps:
            super().advance(deadline + delay, steps, progress)

    def _attempts(self) -> Iterator[Finding | None]:
        yield from self._exhaust_until(_HEAD_START)
        for seed in campaign_seeds(self.seed):
            campaign = _NearRule(self.target, seed, self.parse, self._rule, self._stock)
            self.tallies.append(campaign.tally)
            for finding in campaign:
                yield finding
                if self.exhaustive.is_complete or self._is_hopeless():
                    return

    def _is_hopeless(self) -> bool:
        """The rules give up again and again, and have yet to accept anything new."""
        return not self.admitted and sum(tally.undecided for tally in self.tallies) > _PATIENCE
