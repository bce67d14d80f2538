"""Counts what programs exercise."""

from copy import deepcopy

from .coverage import Coverage
from .oracle import Observation
from .samples import Sample

_REMEMBERED = 200_000  # a repeat of a program further back than this is counted as distinct


class Survey:
    def __init__(self, coverage: Coverage) -> None:
        self.coverage = coverage
        self._seen: set[int] = set()

    def add(self, sample: Sample, run: Observation, key: int) -> None:
        """Programs with the same `key` are not distinct."""
        coverage = self.coverage
        coverage.programs += 1
        coverage.used.update(sample.rules)
        coverage.evaluated.update(dict.fromkeys(run.rules, 1))
        coverage.sizes[sample.size] += 1
        if run.steps is not None:
            coverage.steps[run.steps] += 1
        for binding in sample.bindings:
            coverage.bound += 1
            coverage.mentioned += bool(binding.uses)
        coverage.distinct += not self.has_seen(key)
        if len(self._seen) == _REMEMBERED:
            self._seen.clear()
        self._seen.add(key)

    def has_seen(self, key: int) -> bool:
        return key in self._seen

    def snapshot(self) -> Coverage:
        return deepcopy(self.coverage)
