"""What a search for a counterexample has found."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from relations.core import LimitError, System, Term, size
from relations.core.budget import Budget

from ..display import Displayed
from ..queries.running import Outcome, Trace
from .coverage import Coverage
from .oracle import RUN_STEPS


@dataclass(frozen=True, repr=False)
class Counterexample(Displayed):
    """A well-typed program that breaks a property.

    ``refute(seed=seed)`` finds it again. `inputs` are those of the run that shows the fault, and
    `step` is where in the `trace` it shows, if the property is about runs.
    """

    program: Term
    fault: str
    type: Term
    seed: int
    property: str
    inputs: Mapping[str, Any]
    step: int | None
    _system: System = field(compare=False)
    _elaborated: Term = field(compare=False)

    @cached_property
    def trace(self) -> Trace:
        """Empty if the calculus cannot run programs, or if this one runs for ever."""
        if self._system.semantics is None:
            return Trace()
        run = Outcome(
            self._elaborated, None, self.fault, None, 0, self._system, self.inputs,
            Budget(RUN_STEPS),
        )  # fmt: skip
        try:
            return run.trace
        except LimitError:
            return Trace()

    def __repr__(self) -> str:
        inputs = ", ".join(f"{name}={value}" for name, value in self.inputs.items())
        fault = f"{self.fault} (with {inputs})" if inputs else self.fault
        return f"{self.program}\n  has type {self.type}\n  fault: {fault}"


@dataclass(frozen=True, repr=False)
class Report(Displayed):
    """`tested` programs were tried, among them all up to `exhaustive_size`, if that is not None.

    The tests of `undecided` of them gave up, so nothing is known about those.
    """

    property: str
    counterexample: Counterexample | None
    tested: int
    exhaustive_size: int | None
    coverage: Coverage
    undecided: int
    interrupted: bool
    seed: int
    seconds: float

    def __repr__(self) -> str:
        heading, effort, *notes = wording(self)
        if self.counterexample:
            return f"{heading} ({effort}):\n{self.counterexample}"
        return "\n  ".join([f"{heading} ({effort})", *notes])


def wording(report: Report) -> list[str]:
    """A heading, the effort, and then what was covered, if nothing was found."""
    found = report.counterexample
    effort = f"{report.tested:,} program{'s' * (report.tested != 1)} in {report.seconds:.1f} s"
    effort += f"{', interrupted' * report.interrupted}, seed {(found or report).seed}"
    if found:
        return [f"counterexample to {found.property}, of size {size(found.program)}", effort]
    lines = [f"no counterexample to {report.property} found", effort]
    if report.exhaustive_size is not None:
        lines.append(f"exhaustive up to size {report.exhaustive_size}")
    if report.undecided:
        lines.append(f"gave up on {report.undecided:,} programs")
    return lines + repr(report.coverage).splitlines()[1:]
