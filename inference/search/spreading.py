"""One search, spread over processes or a Dask cluster.

Each lane has a search of its own, with its own seed, and reports after every short slice. If its
worker is killed, that search starts again from the seed, and so finds all that it would have.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf
from random import Random
from time import monotonic
from typing import TYPE_CHECKING, Any, NamedTuple

from ..parallel.crew import results
from ..parallel.lanes import lanes
from .refutation import Progress, Search, target_for
from .targets import Finding, Tally

if TYPE_CHECKING:
    from ..calculus import Calculus

_SLICE = 0.5  # seconds


class Slice(NamedTuple):
    seed: int
    is_exhaustive: bool
    seconds: float


class Standing(NamedTuple):
    """Where a lane's search has got to."""

    tallies: list[Tally]
    finding: Finding | None
    finder: int
    is_complete: bool

    @property
    def spent(self) -> int:
        return sum(tally.spent for tally in self.tallies)


@dataclass
class Slices:
    """The job that workers get. Calling it takes a search a slice further."""

    calculus: "Calculus"
    property: Any
    fault: str | None
    searches: dict[int, Search] = field(default_factory=dict)

    def __call__(self, work: Slice) -> Standing:
        if work.seed not in self.searches:
            target = target_for(self.calculus.system, self.property, self.fault)
            parse = self.calculus.parse
            self.searches[work.seed] = Search(*target, work.seed, parse, work.is_exhaustive)
        search = self.searches[work.seed]
        search.advance(monotonic() + work.seconds, inf, None)
        return Standing(
            search.tallies, search.finding, search.finder, search.exhaustive.is_complete
        )


class SpreadSearch(Search):
    """Gathers what the lanes have done. A finding is shrunk here, so no worker can lose it."""

    def __init__(
        self, calculus: "Calculus", property: Any, fault: str | None, seed: int | None, cluster: Any
    ) -> None:
        target = target_for(calculus.system, property, fault)
        super().__init__(*target, seed, calculus.parse, exhaustive=False)
        self._job = Slices(calculus, property, fault)
        self._cluster = cluster

    def advance(self, deadline: float, steps: float, progress: Progress) -> None:
        standings: dict[int, Standing] = {}
        with lanes(self._cluster) as workers:
            for work, standing in results(workers, self._job, self._schedule(deadline)):
                if standing.spent >= standings.get(work.seed, standing).spent:
                    standings[work.seed] = standing
                    self.tallies = [tally for s in standings.values() for tally in s.tallies]
                    if work.is_exhaustive:
                        self.exhaustive.tally = standing.tallies[0]
                if standing.finding:
                    self.finding, self.finder = standing.finding, standing.finder
                if standing.finding or standing.is_complete or self.spent >= steps:
                    return
                if progress:
                    progress(self.report())

    def _schedule(self, deadline: float) -> Callable[[int], Slice | None]:
        def next_slice(lane: int) -> Slice | None:
            seed = Random(f"lane {lane} of {self.seed}").getrandbits(32) if lane else self.seed
            left = deadline - monotonic()
            return Slice(seed, lane == 0, min(_SLICE, left)) if left > 0 else None

        return next_slice
