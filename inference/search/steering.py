"""How likely each rule is to be tried: its declared weight, corrected by experience."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from relations.core import Rule

from .options import CLOSING, LARGE, SMALL, Menu, Option

_MAX_BOOST = 25.0
_FAVOUR = 4


class Odds:
    """What a search knows of one menu. Each list has a row for a tier, and an entry for a rule."""

    __slots__ = ("weights", "tried", "won", "begun", "closed", "is_scarce")

    def __init__(self, menu: Menu) -> None:
        self.weights: list[list[float]] = []
        self.tried = [[0] * len(menu.options) for _ in range(3)]
        self.won = [[0] * len(menu.options) for _ in range(3)]
        self.begun = self.closed = 0  # subterms that had no size to spend, and no duties
        self.is_scarce = False  # whether calls of this kind often have no solution


class Steering(dict[Menu, Odds]):
    """What one seeded search has learnt. Nothing is shared between searches.

    A rule that finished programs seldom use is tried more often, above all in small subterms,
    where failure is cheap. A rule that seldom succeeds is tried less where failure is dear.
    `favoured` are constructors, and names of rules, that should come up more often.
    """

    def __init__(self, favoured: Iterable[Any] = ()) -> None:
        self.lax: set[Any] = set()  # the forms that have been seen to bind a variable in vain
        self._favoured = set(favoured)
        self._latest: list[Rule] = []
        self._used, self._rewarded, self._wasted = (Counter[Rule]() for _ in range(3))
        self._attempts, self._next_review = 0, 1

    def __missing__(self, menu: Menu) -> Odds:
        odds = self[menu] = Odds(menu)
        self._review(menu, odds)
        return odds

    def favours(self, option: Option) -> bool:
        return not self._favoured.isdisjoint((option.rule.name, option.form))

    def record(self, trail: list[Any]) -> None:
        """Learn from an attempt at a program. Its trail is empty if it failed."""
        self._latest = [entry.rule for entry in trail if type(entry) is Option]
        self._used.update(self._latest)
        self._attempts += 1
        if self._attempts == self._next_review:
            self._next_review += min(1 + self._attempts // 3, 128)
            for menu, odds in self.items():
                self._review(menu, odds)

    def reward(self) -> None:
        """The latest program was worth making."""
        self._rewarded.update(self._latest)

    def regret(self) -> None:
        """The latest program could not be tested, as when it runs for ever."""
        self._wasted.update(self._latest)

    def _review(self, menu: Menu, odds: Odds) -> None:
        odds.is_scarce = bool(menu.leaves) and odds.closed < 0.6 * odds.begun
        uses = [self._used[option.rule] for option in menu.options if option.cost]
        usual = sum(uses) / max(len(uses), 1) + 1
        odds.weights = [[], [], []]
        for choice, option in enumerate(menu.options):
            weight, boost = self._weight(option), self._boost(option, usual)
            for tier in (CLOSING, SMALL, LARGE):
                success = (odds.won[tier][choice] + 1) / (odds.tried[tier][choice] + 1)
                if tier == CLOSING:
                    correction = success**2 if option.paths else boost**0.5
                else:
                    correction = boost if tier == SMALL else (boost * success) ** 0.5
                odds.weights[tier].append(weight * option.prior(tier) * correction)

    def _declared(self, option: Option) -> float:
        return option.rule.weight * (_FAVOUR if self.favours(option) else 1)

    def _weight(self, option: Option) -> float:
        """Lower for a rule whose programs are untestable more often than others are."""
        if not self._wasted:
            return self._declared(option)
        usually = 1 - self._wasted.total() / (self._used.total() + 1)
        here = 1 - self._wasted[option.rule] / (self._used[option.rule] + 5)
        return self._declared(option) * min(here / usually, 1) ** 6

    def _boost(self, option: Option, usual: float) -> float:
        """Higher for a rule that is behind the others, or whose programs have been rewarded."""
        if not option.cost:
            return 1
        used = self._used[option.rule]
        boost = min(max(usual * self._declared(option) / (used + 1), 1 / 3), _MAX_BOOST)
        if not self._rewarded:
            return boost
        usual_yield = self._rewarded.total() / self._used.total()
        return boost * ((self._rewarded[option.rule] / usual_yield + 20) / (used + 20)) ** 2
