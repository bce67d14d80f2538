"""Running a program: the steps of its calculus's machine, one after another."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from relations.core import OMITTED, RuleError, System, Term
from relations.core.budget import Budget
from relations.core.collector import collector_paused
from relations.core.compiler import compiled
from relations.core.completion import complete
from relations.core.machine import Machine
from relations.core.sorts import as_term
from relations.core.tracing import Step, trace
from relations.core.unknowns import Boundary, export, fresh, walk

from ..display import Displayed


class Execution:
    """A run in progress. Iterating over it gives each configuration, as an engine term.

    `program` must be elaborated. Afterwards one of `value`, `fault` and `panic` is set.
    """

    def __init__(
        self,
        system: System,
        program: Term,
        inputs: Mapping[str, Any],
        budget: Budget,
        traced: bool = False,
    ) -> None:
        if system.semantics is None:
            raise RuleError(f"{system.name} has no evaluation rules, so it cannot run programs")
        self.semantics = system.semantics
        self.code = compiled(system.rules, traced)
        self.machine = Machine(budget)
        # A step builds its result from finished parts, so the occurs check could only cost time.
        self.machine.occurs = lambda unknown, term: False
        arguments = [program, *({**self.semantics.inputs, **inputs}.values())]
        self._start = [Boundary().enter(as_term(argument)) for argument in arguments]
        self.value: Any = None
        self.fault: str | None = None
        self.panic: str | None = None
        self.derivation: Step | None = None  # of the latest step, when traced

    def __iter__(self) -> Iterator[Any]:
        m = self.machine
        following = self._apply(self.semantics.load, *self._start)
        configuration = None
        while following is not None:
            configuration = following
            yield configuration
            following = self._apply(self.semantics.step, configuration)
        if configuration is not None and not m.halted:
            self.value = public(self._apply(self.semantics.result, configuration))
        if self.value is None:
            kind, name = m.halted or ("fault", "stuck")
            self.fault, self.panic = (name, None) if kind == "fault" else (None, name)

    def _apply(self, judgement: Any, *arguments: Any) -> Any:
        m, output = self.machine, fresh()
        m.halted = m.visit = None
        goal = self.code.goal(judgement, *arguments, output)
        if self.code.traced:
            self.derivation, goal = trace(judgement(*[OMITTED] * len(judgement.fields)), goal)
        if not m.first(goal):
            m.undo(0)
            return None
        m.forget()
        return walk(output)


def public(term: Any) -> Any:
    return export(term, lambda unknown: OMITTED)


class TraceStep(NamedTuple):
    """A configuration, and the rules that led to it, the outermost first."""

    rules: tuple[str, ...]
    state: Any

    @property
    def configuration(self) -> Term:
        return public(self.state)

    def __repr__(self) -> str:
        return f"{self.configuration}" + (f"   [{', '.join(self.rules)}]" if self.rules else "")


class Trace(Displayed, list[TraceStep]):
    def __repr__(self) -> str:
        return "\n".join(f"{number:>3}  {step}" for number, step in enumerate(self))


@dataclass(frozen=True, repr=False)
class Outcome(Displayed):
    """How a run ended: with a `value`, a `fault`, or a `panic` that its language defines."""

    program: Term
    value: Any
    fault: str | None
    panic: str | None
    steps: int
    _system: System = field(compare=False)
    _inputs: Mapping[str, Any] = field(compare=False)
    _budget: Budget = field(compare=False)

    @cached_property
    def trace(self) -> Trace:
        """Every configuration. A run keeps none, so this runs the program again."""
        budget = Budget(self._budget.steps * 4)
        execution = Execution(self._system, self.program, self._inputs, budget, traced=True)
        step = execution.semantics.step
        return Trace(TraceStep(_rules_of(execution.derivation, step), state) for state in execution)

    def __repr__(self) -> str:
        if self.value is not None:
            return str(self.value)
        return f"fault: {self.fault}" if self.fault else f"panic: {self.panic}"


def _rules_of(root: Any, step: Any) -> tuple[str, ...]:
    """The chain of rules from a step's derivation down through its first main premises."""
    names = []
    while root is not None and root.rule and root.relation.sorts == step.sorts:
        if not root.relation.routine:
            names.append(root.rule.name)
        steps = (child for child in root.children if child.rule and not child.negated)
        root = next((child for child in steps if child.relation.sorts == step.sorts), None)
    return tuple(names)


@collector_paused()
def run(system: System, program: Term, inputs: Mapping[str, Any], budget: Budget) -> Outcome:
    execution = Execution(system, program, inputs, budget)
    steps = sum(1 for _ in execution) - 1
    ending = execution.value, execution.fault, execution.panic
    return Outcome(program, *ending, steps, system, inputs, budget)


def with_defaults(system: System, program: Term) -> Term:
    """A program with default values for what it leaves out, for a run without a typing."""
    boundary = Boundary()
    inside = boundary.enter(program)
    Machine().first(complete([(inside, system.program_sort)]))
    return boundary.leave(inside)
