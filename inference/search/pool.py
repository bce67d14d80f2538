"""The programs that are worth editing further: those that did something rare."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from itertools import combinations, pairwise
from random import Random

from .aiming import Aim
from .oracle import Observation
from .samples import Sample
from .sketches import places

_RAREST = 6  # how many of a run's rules are paired with each other
_WINDOW = 6
_TOURNAMENT = 8
_KEPT_FOR_A_RULE = 12


class Pool:
    """For each feature that has been seen, the smallest program that has it.

    A feature is a rule, two rules in one run, or the way that a variable is bound and used.
    """

    def __init__(self, random: Random) -> None:
        self.random = random
        self._hits = Counter[Hashable]()
        self._holders: dict[Hashable, Sample] = {}
        self._features: list[Hashable] = []
        self._by_rule: dict[str, list[Sample]] = defaultdict(list)  # the latest novelties

    def __bool__(self) -> bool:
        return bool(self._features)

    def choose(self) -> Sample:
        """A program with a rare rule, or another rare feature. Each turn makes that less rare."""
        random, hits = self.random, self._hits
        feature: Hashable
        if self._by_rule and random.random() < 0.5:
            rules = list(self._by_rule)
            (rule,) = random.choices(rules, [hits[rule] ** -2 for rule in rules])
            some = (self._holders[rule], *random.choices(self._by_rule[rule], k=2))
            feature, chosen = rule, min(random.sample(some, 2), key=lambda sample: sample.size)
        else:
            feature = min(random.choices(self._features, k=_TOURNAMENT), key=self._staleness)
            chosen = self._holders[feature]
        hits[feature] += 1
        return chosen

    def _staleness(self, feature: Hashable) -> float:
        return self._hits[feature] * (self._holders[feature].size + 2) ** 2

    def add(self, sample: Sample, run: Observation) -> bool:
        """Says whether the program is the first with some feature, or the smallest."""
        is_novel = False
        for feature in dict.fromkeys(self._features_of(sample, run)):
            self._hits[feature] += 1
            holder = self._holders.get(feature)
            if holder is None:
                self._features.append(feature)
            if holder is None or sample.size <= holder.size:
                self._holders[feature] = sample
                is_novel |= holder is None or sample.size < holder.size
        for rule in self._rules_of(run) if is_novel else ():
            self._by_rule[rule] = [sample, *self._by_rule[rule][: _KEPT_FOR_A_RULE - 1]]
        return is_novel

    def _rules_of(self, run: Observation) -> Iterable[str]:
        return dict.fromkeys(run.details)

    def _features_of(self, sample: Sample, run: Observation) -> Iterator[Hashable]:
        taken = Counter(run.details)
        yield from taken
        yield from ((rule, min(times, 3)) for rule, times in taken.items() if times > 1)
        yield from pairwise(run.details)
        rarest = sorted(taken, key=self._hits.__getitem__)[:_RAREST]
        yield from (("then", *pair) for pair in combinations([r for r in taken if r in rarest], 2))
        yield from (("typed", rule) for rule in sample.rules)
        for binding in sample.bindings:
            uses = [
                (use.term[0], use.parent.term[0], use.position)
                for use in binding.uses[:4]
                if use.parent
            ]
            yield from ((binding.binder.term[0], use) for use in uses)
            yield from combinations(uses, 2)


class AimedPool(Pool):
    """Its only features are the surroundings of an aim: in the run, and in the program."""

    def __init__(self, random: Random, aim: Aim) -> None:
        super().__init__(random)
        self.aim = aim

    def _staleness(self, feature: Hashable) -> float:
        return self._hits[feature] * (self._holders[feature].size + 2) ** 4

    def _rules_of(self, run: Observation) -> Iterable[str]:
        return ()

    def _features_of(self, sample: Sample, run: Observation) -> Iterator[Hashable]:
        steps = run.details
        near = [at for at, rule in enumerate(steps) if rule in self.aim.near_misses][:_RAREST]
        for at in near:
            yield from (tuple(steps[at : at + n]) for n in range(1, _WINDOW))
            yield from (tuple(steps[max(at - n, 0) : at + 1]) for n in range(1, _WINDOW))
        found = places(sample.elaborated) if self.aim.forms else []
        paths = [
            tuple(outer.term[0] for outer in place.lineage()[:3] if outer.sort is place.sort)
            for place in found
            if place.term[0] in self.aim.forms
        ][:_RAREST]
        yield from ((bool(near), path) for path in paths)
        yield from combinations(paths, 2) if near else ()
