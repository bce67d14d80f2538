"""Why is this premise here? Drop it, and look for a program that then goes wrong."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from relations.core import LimitError, Rule, System
from relations.core.rules import Call

from ..display import Displayed
from ..syntax.printing import call_layout, show
from .generation import chosen_seed
from .oracle import Observation
from .refutation import Search, target_for
from .reports import Counterexample
from .samples import Sample, accepts
from .units import Judge

if TYPE_CHECKING:
    from ..calculus import Calculus


@dataclass(frozen=True, repr=False)
class Mutant(Displayed):
    """A `calculus` whose `rule` lacks one `premise`, counting from 0, and what came of testing it.

    Of the `tested` programs, `admitted` are ones that only the mutant accepts. In `undecided`
    more cases, the rules or the run gave up.
    """

    rule: Rule
    premise: int
    counterexample: Counterexample | None
    tested: int
    admitted: int
    undecided: int
    calculus: "Calculus" = field(compare=False)

    @property
    def dropped(self) -> str:
        """The premise, as it is written in the rule."""
        return premise_text(self.rule, self.premise)

    @property
    def outcome(self) -> str:
        if found := self.counterexample:
            return f"{found.fault}: {found.program}"
        doubt = f"; gave up on {self.undecided:,}" if self.undecided else ""
        return f"none found in {self.tested:,} programs, {self.admitted:,} of them new{doubt}"

    def __repr__(self) -> str:
        return f"{self.rule.name} without {self.dropped}: {self.outcome}"


def premise_text(rule: Rule, index: int) -> str:
    premise = rule.premises[index]
    if not isinstance(premise, Call):
        return getattr(premise, "__name__", "a kanren goal")
    return show(call_layout(premise.relation, premise.arguments), False)


class Mutants(Displayed):
    """One `Mutant` for each premise of each typing rule. Each is tested when it is first needed."""

    def __init__(self, premises: list[tuple[Rule, int]], test: Callable[[Rule, int], Mutant]):
        self.premises = premises
        self._test = test
        self._rows: dict[int, Mutant] = {}

    def __len__(self) -> int:
        return len(self.premises)

    def __getitem__(self, index: Any) -> Any:
        chosen = range(len(self))[index]
        if isinstance(chosen, range):
            return [self[number] for number in chosen]
        if chosen not in self._rows:
            self._rows[chosen] = self._test(*self.premises[chosen])
        return self._rows[chosen]

    def __iter__(self) -> Iterator[Mutant]:
        return (self[number] for number in range(len(self)))

    @property
    def rows(self) -> list[Mutant]:
        """Those that have been tested so far."""
        return [self._rows[number] for number in sorted(self._rows)]

    @property
    def survivors(self) -> list[Mutant]:
        return [row for row in self if row.counterexample is None]

    def __repr__(self) -> str:
        rows, refuted = self.rows, sum(row.counterexample is not None for row in self.rows)
        summary = f"{len(self)} mutants: {refuted} refuted, {len(rows) - refuted} survived"
        if len(rows) < len(self):
            summary += f", {len(self) - len(rows)} not tested yet (iterate to test them)"
        return "\n".join([*map(repr, rows), summary])


class Novelty:
    """Passes on a fault only if the `original` rejects the program, so the mutant is to blame."""

    def __init__(self, original: System, judge: Judge) -> None:
        self.original, self.judge = original, judge

    def only(self, fault: str) -> "Novelty":
        return Novelty(self.original, self.judge.only(fault))

    def observe(self, sample: Sample) -> Observation:
        run = self.judge.observe(sample)
        try:
            run.promising = not accepts(self.original, sample.elaborated, sample.type)
        except LimitError:
            run.undecided = True
        if not run.promising:
            run.fault = None
        return run


def tried_mutant(
    original: "Calculus", rule: Rule, premise: int, property: Any, seconds: float, steps: float,
    seed: int,
) -> Mutant:  # fmt: skip
    mutant = original.variant(replace=[rule.without(premise)])
    target, name = target_for(mutant.system, property, None)
    target = replace(target, judge=Novelty(original.system, target.judge), favoured=(rule.name,))
    search = Search(target, name, seed, mutant.parse)
    report = search.run(seconds, steps)
    if report.interrupted:
        raise KeyboardInterrupt
    admitted = sum(tally.promising for tally in search.tallies)
    return Mutant(
        rule, premise, report.counterexample, report.tested, admitted, report.undecided, mutant
    )


def mutants(
    calculus: "Calculus", rules: list[Rule], property: Any, seconds: float, steps: float,
    seed: int | None,
) -> Mutants:  # fmt: skip
    target_for(calculus.system, property, None)  # a bad property is reported at once
    chosen = chosen_seed(seed)
    return Mutants(
        [(rule, premise) for rule in rules for premise in range(len(rule.premises))],
        lambda rule, premise: tried_mutant(
            calculus, rule, premise, property, seconds, steps, chosen
        ),
    )
