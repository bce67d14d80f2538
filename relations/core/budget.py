"""How much work a query may do."""

from dataclasses import dataclass
from time import monotonic

from .errors import LimitError


@dataclass
class Budget:
    """A limit on inference steps and, if `seconds` is given, on time."""

    steps: float = 50_000_000
    seconds: float | None = None

    def __post_init__(self) -> None:
        self.renew()

    def renew(self) -> None:
        self.spent = 0
        self.deadline = None if self.seconds is None else monotonic() + self.seconds

    def spend(self, steps: int) -> None:
        self.spent += steps
        if self.spent > self.steps:
            raise LimitError(f"gave up after {self.steps:,.0f} steps; a larger budget may help")
        if self.deadline is not None and monotonic() > self.deadline:
            raise LimitError(f"gave up after {self.seconds:g} seconds")
