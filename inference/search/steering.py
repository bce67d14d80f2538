"""How likely each rule is to be tried: its declared weight, corrected by experience."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from unification import Var as LogicVariable

from relations.core import Rule, Sort
from relations.core.emit import price
from relations.core.machine import Action
from relations.core.terms import subterms
from relations.core.unknowns import unknowns, walk

from .sketches import is_variable

CLOSING, SMALL, LARGE = range(3)
"""A subterm has no size left to spend, a little, or plenty."""


_MAX_BOOST = 25.0
_MAX_PERIOD = 32  # programs between corrections


class Option:
    """A rule that can invent its subject. While it is part of a derivation it is on the trail."""

    def __init__(self, rule: Rule, action: Action) -> None:
        self.rule, self.action = rule, action
        self.ref = None
        position = rule.judgement.subject
        subject, sort = rule.conclusion.arguments[position], rule.judgement.sorts[position]
        self.passes_on = type(subject) is LogicVariable  # as subsumption does
        self.cost = price(subject)
        found = [] if self.passes_on else _program_variables(subject, sort)
        self.paths = [path for path, _ in found]
        self.sorts = [sort for _, sort in found]
        self.form = subject[0] if isinstance(subject, tuple) else None
        self.scopes = self.form.binds if self.form else ()
        others = [*rule.conclusion.arguments[:position], *rule.conclusion.arguments[position + 1 :]]
        forms = [part[0] for term in others for part in subterms(term) if isinstance(part, tuple)]
        self.introduces = any(len(form.sort.constructors) > 2 for form in forms)
        """Whether its conclusion is about one shape of type among many."""
        self.is_let = bool(self.scopes) and self.sorts.count(sort) == 2

    def bound_in(self, subject: Any, child: Any = None) -> list[Any]:
        """The names that an invented subject binds in one of its children, or in any."""
        return [
            name
            for binder, bodies in self.scopes
            if child is None or any(subject[body] is child for body in bodies)
            for name, sort in unknowns(subject[binder], self.form.sorts[binder - 1])
            if sort in self._term_names
        ]

    @cached_property
    def _term_names(self) -> list[Sort]:
        """The names of terms, as against those of types, which no look-up need ever choose."""
        forms = [form for sort in self.sorts for form in sort.constructors]
        return [s for form in forms if is_variable(form) for s in form.sorts]

    def children(self, unknown: Any) -> list[Any]:
        """The parts of a newly invented subject that are still to be invented."""
        found = []
        for path in self.paths:
            part = unknown.ref
            for position in path:
                part = part[position]
            found.append(walk(part))
        return found

    def prior(self, tier: int) -> float:
        if self.passes_on:
            return (300, 3, 3)[tier]
        if self.paths:
            return ((3 if self.introduces else 0.5) / len(self.paths), 1, 1)[tier]
        return (20, 0.5, 0.02)[tier] if self.cost else (300, 0.3, 0.02)[tier]


def _program_variables(pattern: Any, sort: Sort) -> list[tuple[tuple[int, ...], Sort]]:
    found = []
    pending: list[tuple[Any, Sort, tuple[int, ...]]] = [(pattern, sort, ())]
    for part, sort, path in pending:
        if type(part) is LogicVariable and sort.innermost.program:
            found.append((path, sort))
        elif isinstance(part, tuple):
            sorts = part[0].sorts_within(sort)
            pending += [(part[i], inner, (*path, i)) for i, inner in enumerate(sorts, 1)]
    return found


class Menu:
    """The rules that could match one kind of call."""

    def __init__(self, candidates: Sequence[tuple[Rule, Action]]) -> None:
        self.judgement = candidates[0][0].judgement
        self.sort = self.judgement.sorts[self.judgement.subject]
        self.options = [Option(rule, action) for rule, action in candidates]
        self.lets = [n for n, o in enumerate(self.options) if o.is_let]
        self.leaves = [n for n, o in enumerate(self.options) if not (o.paths or o.passes_on)]

    def has(self, form: Any) -> bool:
        """Whether some rule could take a term of this form."""
        return any(option.form is form or option.passes_on for option in self.options)


class _Scores(dict[Menu, list[list[int]]]):
    def __missing__(self, menu: Menu) -> list[list[int]]:
        return self.setdefault(menu, [[0] * len(menu.options) for _ in range(3)])


class Steering:
    """What one seeded search has learnt. Nothing is shared between searches.

    A rule that finished programs seldom use is tried more often, above all in small subterms,
    where failure is cheap. A rule that seldom succeeds is tried less where failure is dear.
    """

    def __init__(self, favoured: Iterable[Any] = ()) -> None:
        """`favoured` are the names of rules, and constructors, that should come up more often."""
        self.tried, self.won = _Scores(), _Scores()
        self._favoured = set(favoured)
        self.lax: set[Any] = set()  # the forms that have been seen to bind a variable in vain
        self.begun, self.closed = Counter[Menu](), Counter[Menu]()
        self._scarce: dict[Menu, bool] = {}
        self._latest: list[Rule] = []
        self._rewarded = Counter[Rule]()
        self._wasted = Counter[Rule]()
        self._used = Counter[Rule]()
        self._weights: dict[Menu, list[list[float]]] = {}
        self._programs = 0

    def weights(self, menu: Menu) -> list[list[float]]:
        """For each tier, a weight for each option."""
        if menu not in self._weights:
            self._weights[menu] = [self._weigh(menu, tier) for tier in (CLOSING, SMALL, LARGE)]
        return self._weights[menu]

    def is_scarce(self, menu: Menu) -> bool:
        """Whether calls of this kind often have no solution."""
        if menu not in self._scarce:
            self._scarce[menu] = bool(menu.leaves) and self.closed[menu] < 0.6 * self.begun[menu]
        return self._scarce[menu]

    def insistence(self, form: Any) -> float:
        """How often to demand that the variables of a form be mentioned."""
        return 0.05 if form in self.lax else 0.95

    def record(self, trail: list[Any]) -> None:
        """Learn from an attempt at a program. Its trail is empty if it failed."""
        self._latest = [entry.rule for entry in trail if type(entry) is Option]
        self._used.update(self._latest)
        self._programs += 1
        if self._programs % _MAX_PERIOD == 0 or self._programs.bit_count() == 1:
            self._weights.clear()
            self._scarce.clear()

    def reward(self) -> None:
        """The latest program was worth making."""
        self._rewarded.update(self._latest)

    def regret(self) -> None:
        """The latest program could not be tested, as when it runs for ever."""
        self._wasted.update(self._latest)

    def _weigh(self, menu: Menu, tier: int) -> list[float]:
        uses = [self._used[option.rule] for option in menu.options if option.cost]
        usual = sum(uses) / max(len(uses), 1) + 1
        mean_yield = (self._rewarded.total() + 1) / (self._used.total() + 1)
        testable = 1 - self._wasted.total() / (self._used.total() + 1)
        weights = []
        scores = zip(menu.options, self.tried[menu][tier], self.won[menu][tier], strict=True)
        for option, tried, won in scores:
            rule = option.rule
            weight = rule.weight * (1 if self._favoured.isdisjoint((rule.name, option.form)) else 4)
            success = (won + 1) / (tried + 1)
            boost = usual * weight / (self._used[rule] + 1) if option.cost else 1
            boost = min(max(boost, 1 / 3), _MAX_BOOST)
            if self._rewarded and option.cost:
                boost *= ((self._rewarded[rule] / mean_yield + 20) / (self._used[rule] + 20)) ** 2
            if tier == CLOSING:
                correction = success**2 if option.paths else boost**0.5
            else:
                correction = boost if tier == SMALL else (boost * success) ** 0.5
            correction *= min((1 - self._wasted[rule] / (self._used[rule] + 5)) / testable, 1) ** 6
            weights.append(weight * option.prior(tier) * correction)
        return weights
