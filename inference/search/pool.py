"""The programs that are worth editing further: those that did something rare."""

from collections import Counter
from collections.abc import Hashable, Iterator
from itertools import combinations, pairwise
from random import Random

from .coverage import typing_rules_in
from .oracle import Observation
from .samples import Sample

_RAREST = 6  # how many of a run's rules are paired with each other
_TOURNAMENT = 6


class Pool:
    """For each feature that has been seen, a small program that has it."""

    def __init__(self, random: Random) -> None:
        self.random = random
        self._hits = Counter[Hashable]()
        self._holders: dict[Hashable, Sample] = {}
        self._features: list[Hashable] = []

    def __bool__(self) -> bool:
        return bool(self._features)

    def choose(self) -> Sample:
        """The holder of a rare feature. Each turn that a feature gets makes it less rare."""
        feature = min(self.random.choices(self._features, k=_TOURNAMENT), key=self._hits.get)
        self._hits[feature] += 1
        return self._holders[feature]

    def add(self, sample: Sample, run: Observation) -> None:
        kept = Sample(sample.elaborated, sample.type)
        vars(kept)["size"] = sample.size
        for feature in dict.fromkeys(self._features_of(sample, run)):
            self._hits[feature] += 1
            holder = self._holders.get(feature)
            if holder is None:
                self._features.append(feature)
            if holder is None or sample.size <= holder.size:
                self._holders[feature] = kept

    def _features_of(self, sample: Sample, run: Observation) -> Iterator[Hashable]:
        taken = Counter(run.rules)
        yield from taken
        yield from ((rule, min(times, 3)) for rule, times in taken.items())
        yield from pairwise(run.rules)
        rarest = sorted(taken, key=self._hits.__getitem__)[:_RAREST]
        yield from combinations([rule for rule in taken if rule in rarest], 2)
        yield from (("typed", rule) for rule in typing_rules_in(sample.trail))
        if run.promising:
            yield from (("promising", rule) for rule in taken)
        for binding in sample.bindings:
            uses = [
                (use.term[0], use.parent.term[0], use.position)
                for use in binding.uses[:4]
                if use.parent
            ]
            yield from ((binding.binder.term[0], use) for use in uses)
            yield from combinations(uses, 2)
