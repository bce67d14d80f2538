"""The programs on which two systems disagree."""

from collections.abc import Iterator, Sequence
from itertools import chain, count
from time import monotonic

from relations.core import LimitError, System, Term
from relations.core.budget import Budget

from .departures import typing_rules
from .oracle import Observation
from .samples import Sample, accepts
from .shrinking import Shrinker
from .targets import Finding, Target
from .units import Campaign, Exhaustive, Unit
from .writing import Parse, written

_BATCH = 8  # how many random findings are shrunk and sorted at a time


class Rejection:
    """Faults the programs that a system rejects."""

    def __init__(self, system: System) -> None:
        self.system = system

    def only(self, fault: str) -> "Rejection":
        return self

    def observe(self, sample: Sample) -> Observation:
        try:
            return Observation(None if accepts(self.system, sample.shown) else "rejected")
        except LimitError:
            return Observation(undecided=True)


def distinguish(
    one: System, other: System, parsers: Sequence[Parse], budget: Budget
) -> Iterator[Term]:
    """Exhaustive while that gives an answer within half the budget, and random after that."""
    if typing_rules(one) == typing_rules(other):
        return
    changed = tuple(rule.name for rule in typing_rules(one) ^ typing_rules(other))
    targets = [Target(one, Rejection(other), changed), Target(other, Rejection(one), changed)]
    small = [Exhaustive(target) for target in targets]
    seen: set[Term] = set()
    least = 0
    for target, finding in chain(_in_order(small, budget), _at_random(small, parsers, budget)):
        sample = finding.sample
        if sample.size >= least and sample.bare not in seen:
            seen.add(sample.bare)
            least = sample.size
            yield written(target, finding, parsers[target is targets[1]]).sample.shown
            budget.renew()


def _charged(unit: Unit, budget: Budget) -> Iterator[Finding | None]:
    charged = 0
    for finding in unit:
        budget.spend(unit.tally.spent - charged)
        charged = unit.tally.spent
        yield finding


def _in_order(units: list[Exhaustive], budget: Budget) -> Iterator[tuple[Target, Finding]]:
    """Always advance the unit that is at the smaller size."""
    running = {unit: _charged(unit, budget) for unit in units}
    held: dict[Exhaustive, Finding] = {}
    while running and not _is_half_spent(budget):
        unit = min(running, key=lambda unit: unit.size)
        if unit in held:
            yield unit.target, held.pop(unit)
        for finding in running[unit]:
            if finding:
                held[unit] = finding
            break
        else:
            if not unit.is_complete:
                return
            del running[unit]


def _is_half_spent(budget: Budget) -> bool:
    if budget.deadline is not None and budget.deadline - monotonic() < (budget.seconds or 0) / 2:
        return True
    return budget.spent > budget.steps / 2


def _at_random(
    small: list[Exhaustive], parsers: Sequence[Parse], budget: Budget
) -> Iterator[tuple[Target, Finding]]:
    """It ends in `LimitError`, since chance cannot show that there are no more."""
    if all(unit.is_complete and not unit.tally.undecided for unit in small):
        return
    targets = [unit.target for unit in small]
    batch: list[tuple[Target, Finding]] = []
    for seed in count():
        campaigns = [
            _charged(Campaign(target, seed, parse), budget)
            for target, parse in zip(targets, parsers, strict=True)
        ]
        for trial, findings in enumerate(zip(*campaigns, strict=True)):
            for target, finding in zip(targets, findings, strict=True):
                if finding:
                    batch.append((target, _shrunk(target, finding, budget)))
            if len(batch) >= _BATCH or (batch and trial % 500 == 0):
                yield from sorted(batch, key=lambda found: found[1].sample.size)
                batch.clear()


def _shrunk(target: Target, finding: Finding, budget: Budget) -> Finding:
    shrinker = Shrinker(target, finding)
    for _ in shrinker:
        budget.spend(1_000)
    return shrinker.best
