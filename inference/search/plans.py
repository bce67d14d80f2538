"""The state of a random derivation: what each unknown part of the program should become."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any

from relations.core import Sort
from relations.core.budget import Budget
from relations.core.compiler import Code
from relations.core.machine import Goal, Machine, Undo
from relations.core.unknowns import Var

from .drawing import Drawer, Drawing
from .options import Menu, Option
from .steering import Odds, Steering

_MAX_EFFORT = 10  # in all, as a multiple of what one constraint may take
_STRAIGHT_SHARE = 0.6


class Subterm:
    """An unknown that is being invented, and the rule that it is trying.

    Its `children` should stop when the machine's size is down to `end`. `core` is a ready-made
    term that it must come to contain, by way of the child `heir`.
    """

    __slots__ = (
        "goal", "unknown", "menu", "odds", "size", "tier", "weights", "deadline", "height",
        "duties", "core", "choice", "option", "children", "end", "heir", "insists", "is_last",
        "is_foreign", "drawing",
    )  # fmt: skip
    goal: Goal
    unknown: Var
    menu: Menu
    odds: Odds
    size: int
    tier: int
    weights: list[float]  # 0 for the rules that it has tried
    deadline: int
    height: int
    duties: Sequence[Any]
    core: Any
    choice: int
    option: Option | None
    drawing: Drawing | None
    children: list[Var]
    end: int
    heir: Var | None
    is_foreign: bool  # as a pattern is in a term: its parent may well reject it, and at once
    is_last: bool  # of its siblings
    insists: Option | None  # the rule, if the variables that it binds must be mentioned


@dataclass(frozen=True)
class Hole:
    """What a hole of a sketch should become."""

    size: int = 0
    core: Any = None
    duties: Sequence[str] = ()
    hint: Any = None  # what to try first
    is_late: bool = False  # whether it waits for `catch_up`


_ANYTHING_SMALL = Hole()


class Descent(Machine):
    """A machine for code that is compiled with `at_random`."""

    def __init__(
        self, budget: Budget, code: Code, random: Random, steering: Steering, drawer: Drawer | None
    ) -> None:
        super().__init__(budget)
        self.drawer = drawer
        self.drawn_names: set[str] = set()
        self.code, self.random, self.steering = code, random.random, steering
        self.patience = budget.steps  # between one subterm and the next
        self.ceiling = _MAX_EFFORT * budget.steps
        self.is_straight = self.random() < _STRAIGHT_SHARE
        """Whether to make a chain of small bindings, which gives later terms much to use."""
        self.spares: Sort | None = None  # parts of this sort get none of the size
        self.shares = Counter[Var]()  # the sizes of the other parts, in that case
        self.clock = 0  # rule attempts so far
        self.plans: dict[Var, Subterm | Hole] = {}  # an unknown's parent, unless it is a hole
        self.latest: Subterm | Hole = _ANYTHING_SMALL  # for the children of a rule with no rival
        self.mentioned: set[Any] = set()
        self.shyness = 8.0  # how much less likely a variable is, once it has been mentioned
        self.arrange = self._unmentioned_first

    def _unmentioned_first(self, bindings: list[Any]) -> Iterator[Any]:
        mentioned, random, shyness = self.mentioned, self.random, self.shyness
        if len(bindings) > 1:
            bindings.sort(
                key=lambda binding: random() * (shyness if binding[0] in mentioned else 1)
            )
        for binding in bindings:
            if binding[0] not in mentioned:
                mentioned.add(binding[0])
                self.trail.append(Undo(mentioned.discard, binding[0]))
            yield binding
