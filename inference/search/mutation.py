"""Why is this premise here? Drop it, and look for a program that then goes wrong."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

from relations.core import Rule, RuleError
from relations.core.rules import Call

from ..display import Displayed
from ..parallel.crew import results
from ..parallel.lanes import lanes
from ..syntax.printing import call_layout, show
from .blame import MutantSearch, Novelty, Stock
from .coverage import marked, reachable_rules, rule_names
from .generation import chosen_seed
from .oracle import Oracle
from .refutation import target_for
from .reports import Counterexample
from .weakening import is_bookkeeping, without_premise

if TYPE_CHECKING:
    from ..calculus import Calculus

_STOCK_SHARE = 0.1  # of the steps of all the mutants, for programs that they share
_STEPS_A_SECOND = 20_000  # a low guess, for sizing the stock when only time is limited
_MAX_STOCK = 6_000_000
_MISUSES = (AttributeError, IndexError, KeyError, TypeError)
"""What a primitive may raise when it is given terms that the dropped premise kept out."""


@dataclass(frozen=True, repr=False)
class Mutant(Displayed):
    """A `calculus` whose `rule` lacks one `premise`, counting from 0, and what came of testing it.

    Of the `tested` programs, `exercised` use the rule, and `admitted` are ones that only the
    mutant accepts. In `undecided` cases the rules or the run gave up. `error` says why the mutant
    cannot be run at all, if it cannot. It `is_out_of_reach` if the rule is for sugar or a run-time
    form, which search never invents.
    """

    rule: Rule
    premise: int
    counterexample: Counterexample | None = None
    tested: int = 0
    exercised: int = 0
    admitted: int = 0
    undecided: int = 0
    error: str | None = None
    calculus: "Calculus | None" = field(default=None, compare=False)
    is_out_of_reach: bool = False

    @property
    def status(self) -> Literal["refuted", "survived", "undecided", "bookkeeping"]:
        """It is undecided if the rules mostly gave up, or if no program used the rule."""
        if self.counterexample:
            return "refuted"
        if is_bookkeeping(self.rule, self.premise):
            return "bookkeeping"
        has_floundered = not self.admitted and self.undecided > self.exercised / 4
        return "undecided" if self.error or has_floundered or not self.exercised else "survived"

    @property
    def dropped(self) -> str:
        """The premise, as it is written in the rule."""
        return premise_text(self.rule, self.premise)

    @property
    def outcome(self) -> str:
        if found := self.counterexample:
            return f"{found.fault}: {found.program}"
        if self.status == "bookkeeping":
            return "bookkeeping: it only passes on a context"
        if self.is_out_of_reach:
            return "undecided: search invents no program that uses the rule"
        if self.error:
            return f"undecided: the rules cannot run without it ({self.error})"
        if self.status == "undecided" and self.undecided:
            return f"undecided: the rules gave up on {self.undecided:,} programs"
        if self.status == "undecided":
            return f"undecided: none of {self.tested:,} programs used the rule"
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

    def __init__(
        self, premises: list[tuple[Rule, int]], test: Callable[[int], Mutant], cluster: Any = None
    ) -> None:
        self.premises = premises
        self._test = test
        self._cluster = cluster
        self._rows: dict[int, Mutant] = {}

    def __len__(self) -> int:
        return len(self.premises)

    def __getitem__(self, index: Any) -> Any:
        chosen = range(len(self))[index]
        if isinstance(chosen, range):
            return [self[number] for number in chosen]
        if chosen not in self._rows:
            self._rows[chosen] = self._test(chosen)
        return self._rows[chosen]

    def __iter__(self) -> Iterator[Mutant]:
        untested = [number for number in range(len(self)) if number not in self._rows]
        if self._cluster is None or not untested:
            yield from (self[number] for number in range(len(self)))
            return
        with lanes(self._cluster) as workers:
            queue = iter(untested)
            finished = results(workers, self._test, lambda lane: next(queue, None))
            for number in range(len(self)):
                while number not in self._rows:
                    done, row = next(finished)
                    self._rows[done] = replace(row, rule=self.premises[done][0])
                yield self._rows[number]

    @property
    def rows(self) -> list[Mutant]:
        """Those that have been tested so far."""
        return [self._rows[number] for number in sorted(self._rows)]

    @property
    def survivors(self) -> list[Mutant]:
        return [row for row in self if row.status == "survived"]

    def __repr__(self) -> str:
        rows = self.rows
        counts = Counter(row.status for row in rows)
        summary = f"{len(self)} mutants: {counts['refuted']} refuted, {counts['survived']} survived"
        for status in ("undecided", "bookkeeping"):
            summary += f", {counts[status]} {status}" if counts[status] else ""
        if len(rows) < len(self):
            summary += f", {len(self) - len(rows)} not tested yet (iterate to test them)"
        return "\n".join([*map(repr, rows), summary])


def tried_mutant(
    original: "Calculus", rule: Rule, premise: int, property: Any, seconds: float, steps: float,
    stock: Stock,
) -> Mutant:  # fmt: skip
    system = original.system
    changes = without_premise(system, rule, premise)
    try:
        mutant = original.variant(add=changes.add, replace=changes.replace)
    except RuleError as error:
        return Mutant(rule, premise, error=error.message)
    if is_bookkeeping(rule, premise):
        return Mutant(rule, premise, calculus=mutant)
    if not rule.judgement.routine and rule not in reachable_rules(system, ascriptions=True):
        return Mutant(rule, premise, calculus=mutant, is_out_of_reach=True)
    target, name = target_for(replace(mutant.system, original=None), property, None)
    judge = Novelty(system, mutant.system, target.judge, Oracle(marked(system), []), mutant.parse)
    added = [twin.name for twin in changes.add]
    target = replace(target, system=mutant.system, judge=judge, favoured=(rule.name, *added))
    label = rule_names(system).get(rule, rule.name)
    search = MutantSearch(target, name, mutant.parse, label, stock)
    try:
        report = search.run(seconds, steps)
    except _MISUSES as error:
        return Mutant(rule, premise, tested=search.report().tested, error=repr(error))
    if report.interrupted:
        raise KeyboardInterrupt
    exercised = max(report.coverage.used[used] for used in (label, *added))
    return Mutant(
        rule, premise, report.counterexample, report.tested, exercised, search.admitted,
        report.undecided, calculus=mutant,
    )  # fmt: skip


def mutants(
    calculus: "Calculus", rules: list[Rule], property: Any, seconds: float, steps: float,
    seed: int | None, cluster: Any = None,
) -> Mutants:  # fmt: skip
    target_for(calculus.system, property, None)  # a bad property is reported at once
    premises = [(rule, premise) for rule in rules for premise in range(len(rule.premises))]
    share = _STOCK_SHARE * len(premises) * min(steps, seconds * _STEPS_A_SECOND)
    stock = Stock(calculus.system, calculus.parse, chosen_seed(seed), min(share, _MAX_STOCK))

    def test(number: int) -> Mutant:
        rule, premise = premises[number]
        # A worker may have been sent a copy of the rule.
        rule = next(r for r in calculus.system.rules.of(rule.judgement) if r.name == rule.name)
        return tried_mutant(calculus, rule, premise, property, seconds, steps, stock)

    return Mutants(premises, test, cluster)
