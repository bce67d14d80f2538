"""What a search is after, and what it has come to."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from relations.core import System

from .aiming import Aim
from .coverage import Coverage
from .oracle import Observation
from .samples import Sample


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


class Finding(NamedTuple):
    """A program, and what came of testing it."""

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
