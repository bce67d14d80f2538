"""Programs that break an invariant. They have no fault yet, but a longer one may."""

from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from random import Random
from typing import NamedTuple

from relations.core import LimitError

from .coverage import marked
from .departures import noticing_departures
from .oracle import Observation
from .pool import Pool
from .samples import Sample, checked
from .shrinking import Shrinker
from .sketches import straightened
from .targets import Finding, Tally, Target

_SHARE = 0.2  # of a search's steps
_FEW = 4  # programs with a typing rule, up to which each is checked
_TURNS = 500  # after which a kind of lead has lost half of its appeal
_SHRINKING = 400_000  # steps
_RAREST = 5  # how many of the rules after a breach are paired with each other


class Opening(NamedTuple):
    """How a lead begins. A program that begins in the same way is taken for one, unchecked."""

    steps: list[str]  # up to the breach
    rules: set[str]  # its rarest typing rules

    def starts(self, test: Finding) -> bool:
        sample, run = test
        return run.rules[: len(self.steps)] == self.steps and self.rules.issubset(sample.rules)


class Sequels(Pool):
    """Leads that one step has broken. Their features are what they go on to do."""

    def __init__(self, random: Random, breach: str) -> None:
        super().__init__(random)
        self.breach = breach
        self.turns = 0

    @property
    def appeal(self) -> float:
        """It fades, since many a broken invariant never comes to a fault."""
        return 1 / (1 + (self.turns / _TURNS) ** 2)

    def _staleness(self, feature: Hashable) -> float:
        return self._hits[feature] * (self._holders[feature].size + 2) ** 4

    def _rules_of(self, run: Observation) -> Iterable[str]:
        return ()

    def _features_of(self, sample: Sample, run: Observation) -> Iterator[Hashable]:
        at = run.rules.index(self.breach) + 1 if self.breach in run.rules else 0
        later = dict.fromkeys(run.rules[at:])
        rarest = sorted(later, key=self._hits.__getitem__)[:_RAREST]
        yield None
        yield from later
        yield from combinations([rule for rule in later if rule in rarest], 2)


class Leads:
    """Invariants are dear to check, so only programs with a rare or a changed rule are tried."""

    def __init__(self, random: Random, target: Target) -> None:
        """`target` judges by the invariant."""
        self.random, self._target = random, replace(target, system=marked(target.system))
        judge = noticing_departures(target.system, target.judge, screens=True)
        self._screened = replace(self._target, judge=judge)
        self._spent = 0
        self._openings: list[tuple[Opening, Sequels]] = []
        self._kinds: dict[str, Sequels] = {}  # by the rarest rule of the step that breaks it

    def __bool__(self) -> bool:
        return bool(self._kinds)

    @property
    def appeal(self) -> float:
        return max((kind.appeal for kind in self._kinds.values()), default=0)

    def choose(self) -> Sample:
        """The kinds take turns, so that a common one cannot crowd out the others."""
        kinds = list(self._kinds.values())
        (kind,) = self.random.choices(kinds, [kind.appeal for kind in kinds])
        kind.turns += 1
        return kind.choose()

    def consider(self, tests: list[Finding], is_novel: bool, tally: Tally) -> int:
        """Keep a program if it is a lead, and say how many steps it took to find out."""
        sample, run = tests[0] if self.random.random() < 0.75 else tests[-1]
        if departing := [test for test in tests if test.observation.promising]:
            sample, run = departing[0]
        used = tally.coverage.used
        rarest = min((used[rule] for rule in sample.rules), default=0)
        for test in tests:
            for opening, kind in self._openings:
                if opening.starts(test):
                    kind.add(*test)
                    return 0
        is_rare = rarest <= tally.coverage.programs / 10 and (is_novel or rarest < 5 * _FEW)
        is_likely = run.promising if self._screened.judge is not self._target.judge else is_rare
        is_due = is_likely and self._spent < _SHARE * tally.spent
        is_first = run.promising and not self._kinds and tally.promising <= 5 * _FEW
        if not run.steps or not (rarest <= _FEW or is_due or is_first):
            return 0
        checked = self._target.judge.observe(sample)
        spent = checked.spent
        if checked.fault:
            spent += self._keep(Finding(sample, checked), run, tally)
        self._spent += spent
        return spent

    def _opened_up(self, lead: Finding) -> Finding:
        """A fault often needs a value that the breach has spoilt, so all should be in scope."""
        with suppress(LimitError):
            sample = checked(self._target.system, straightened(lead.sample.elaborated))
            if sample and (run := self._target.judge.observe(sample)).fault:
                return Finding(sample, run)
        return lead

    def _keep(self, lead: Finding, run: Observation, tally: Tally) -> int:
        """The first of its kind is shrunk, since all its descendants would carry its ballast."""
        spent, taken = 0, tally.coverage.evaluated
        breach = min(lead.observation.last_rules, key=taken.__getitem__, default="")
        if breach not in self._kinds:
            self._kinds[breach] = Sequels(self.random, breach)
            shrinker = Shrinker(self._screened if run.promising else self._target, lead)
            lead, spent = shrinker.roughly(_SHRINKING), shrinker.spent
            lead = self._opened_up(lead)
            run = lead.observation
        rarest = sorted(lead.sample.rules, key=tally.coverage.used.__getitem__)[:3]
        self._openings.append((Opening(lead.observation.rules, set(rarest)), self._kinds[breach]))
        self._kinds[breach].add(lead.sample, run)
        return spent
