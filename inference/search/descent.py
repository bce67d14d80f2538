"""A search strategy that derives a random program of about a given size.

Each subterm gets a share of the size, and fuel in proportion. It tries rules in a weighted random
order until one succeeds or the fuel is gone, and then falls back on something small. A finished
subterm is kept as it is, so a late failure costs a retry of its parent and no more.
"""

from collections.abc import Iterator, Sequence
from random import Random
from typing import Any

from relations.core import Rule
from relations.core.budget import Budget
from relations.core.compiler import Code, in_order
from relations.core.machine import Action, Goal, Machine
from relations.core.unknowns import Var, walk

from .steering import CLOSING, LARGE, SMALL, Menu, Steering

_FUEL = 8  # rule attempts for each constructor of a subterm's share
_CLOSING_FUEL = 14  # and for a subterm that has no share left


class Share:
    """The size that some sibling unknowns may spend between them.

    They should stop when the machine's size is down to `end`. If `size` is given, that is counted
    from when the first is reached. `core` is a ready-made term that `heir` must come to contain.
    """

    __slots__ = ("unknowns", "end", "size", "deadline", "core", "heir")

    def __init__(self, unknowns: list[Var], size: int | None = None, core: Any = None) -> None:
        self.unknowns = unknowns
        self.size = size
        self.end = 0
        self.deadline: int | None = None  # set when they have overdrawn, and share their fuel too
        self.core = core
        self.heir = unknowns[0] if core is not None else None


class Descent(Machine):
    """A machine for code that is compiled with `at_random`."""

    def __init__(self, budget: Budget, code: Code, random: Random, steering: Steering) -> None:
        super().__init__(budget)
        self.code = code
        self.random = random.random
        self.steering = steering
        self.clock = 0  # rule attempts so far
        self.shares: dict[Var, Share] = {}
        self.latest = Share([], 0)  # for an unknown made by a rule that had no rival
        self.hints: dict[Var, Any] = {}  # what to try first for an unknown
        self.mentions: dict[Any, int] = {}  # of the names in the sketch
        self.arrange = self._least_mentioned_first

    def allow(self, unknown: Var, size: int, core: Any = None) -> None:
        """Aim at `size` new constructors for a hole, wrapped round `core` if there is one."""
        self.latest = self.shares[unknown] = Share([unknown], size, core)

    def _least_mentioned_first(self, bindings: list[Any]) -> Iterator[Any]:
        notes, random, known = self.notes, self.random, self.mentions

        def rank(binding: Any) -> float:
            name = binding[0]
            return random() * (8 if ("mentioned", name) in notes or name in known else 1)

        for binding in sorted(bindings, key=rank) if len(bindings) > 1 else bindings:
            self.note(("mentioned", binding[0]), True)
            yield binding


class _Subterm:
    """An unknown that is being invented, and the rules that it has not tried yet."""

    __slots__ = (
        "goal", "unknown", "menu", "size", "core", "tier", "weights", "deadline", "height", "choice",
    )  # fmt: skip
    goal: Goal
    unknown: Var
    menu: Menu
    size: int
    core: Any
    tier: int
    weights: list[float]
    deadline: int
    height: int
    choice: int | None


def at_random(candidates: Sequence[tuple[Rule, Action]]) -> Action:
    """The strategy. It must run on a `Descent`."""
    declared = in_order(candidates)
    if not candidates:
        return declared
    judgement = candidates[0][0].judgement
    if judgement.subject is None:
        is_choice = not (judgement.waits or judgement.routine)
        is_table = not any(rule.premises for rule, _ in candidates)
        return (
            _shuffled(candidates) if len(candidates) > 1 and (is_choice or is_table) else declared
        )
    menu, position = Menu(candidates), judgement.subject + 1

    def invent(m: Descent, goal: Goal) -> Goal | None:
        unknown = walk(goal[position])
        if type(unknown) is not Var:
            return declared(m, goal)
        return _begin(m, goal, unknown, menu)

    return invent


def _shuffled(candidates: Sequence[tuple[Rule, Action]]) -> Action:
    def attempt(m: Descent, goal: Goal) -> Goal | None:
        *others, first = sorted(candidates, key=lambda pair: m.random() * pair[0].weight)
        for _, action in others:
            m.offer(action, goal)
        return first[1](m, goal)

    return attempt


def _begin(m: Descent, goal: Goal, unknown: Var, menu: Menu) -> Goal | None:
    share = m.shares.get(unknown) or m.latest
    size = _portion(m, share, unknown)
    core = share.core if share.heir is unknown else None
    if core is not None and size <= 0:
        return _given(m, menu, goal, unknown, core)
    new = _Subterm()
    new.unknown, new.menu, new.size, new.core = unknown, menu, size, core
    new.goal = (*goal[:-1], (_finish, new, goal[-1]))
    new.height, new.choice = len(m.choices), None
    if size > 0:
        new.tier = SMALL if size <= 2 else LARGE
        new.deadline = m.clock + _FUEL * (size + 1)
    else:
        new.tier = CLOSING
        new.deadline = share.deadline or m.clock + _CLOSING_FUEL
    new.weights = m.steering.weights(menu)[new.tier][:]
    if unknown in m.hints:
        m.offer(_attempt, new)
        return _given(m, menu, new.goal, unknown, m.hints[unknown])
    return _attempt(m, new)


def _given(m: Descent, menu: Menu, goal: Goal, unknown: Var, term: Any) -> Goal | None:
    """The same call, on a ready-made term."""
    if not m.unify(unknown, term):
        return None
    return m.code.goal(menu.judgement, *goal[1:-1], then=goal[-1])


def _portion(m: Descent, share: Share, unknown: Var) -> int:
    """What an earlier sibling has left unspent goes to the later ones."""
    if share.size is not None:
        return share.size
    left = m.size - share.end
    waiting = 1
    for other in share.unknowns:
        waiting += other.ref is None and other is not unknown
    if waiting == 1 or left <= 0:
        return left
    # Often nothing, so that eliminations meet variables.
    fraction = 1 - m.random() ** (1 / (waiting - 1))
    return 0 if m.random() < 0.25 else int(fraction * (left + 1))


def _attempt(m: Descent, sub: Any) -> Goal | None:
    """Try one more rule, and leave the others as an alternative."""
    weights = sub.weights
    total = sum(weights)
    if m.clock > sub.deadline or not total:
        if sub.tier == CLOSING:
            return None
        if sub.core is not None:
            return _given(m, sub.menu, sub.goal, sub.unknown, sub.core)
        sub.tier, sub.size, sub.deadline = CLOSING, 0, m.clock + _CLOSING_FUEL
        sub.weights = m.steering.weights(sub.menu)[CLOSING][:]
        return _attempt(m, sub)
    point = m.random() * total
    for choice, weight in enumerate(weights):  # noqa: B007 (the loop finds `choice`)
        point -= weight
        if point < 0:
            break
    weights[choice] = 0
    option = sub.menu.options[choice]
    sub.choice = choice
    m.clock += 1
    m.steering.tried[sub.menu][sub.tier][choice] += 1
    m.choices.append((len(m.trail), m.size, None, _attempt, sub))
    m.trail.append(option)
    end = m.size - sub.size
    following = option.action(m, sub.goal)
    if following is None or option.passes_on:
        return following
    children = option.children(sub.unknown.ref)
    share = Share(children)
    share.end = end
    if sub.tier == CLOSING:
        share.deadline = sub.deadline
    if sub.core is not None:
        heirs = [c for c, s in zip(children, option.sorts, strict=True) if s is sub.core[0].sort]
        if not heirs:
            return None
        share.core, share.heir = sub.core, heirs[int(m.random() * len(heirs))]
    for child in children:
        m.latest = m.shares[child] = share
    return following


def _finish(m: Descent, goal: Goal) -> Goal:
    _, sub, then = goal
    if sub.choice is not None:
        m.steering.won[sub.menu][sub.tier][sub.choice] += 1
        if sub.menu.options[sub.choice].paths:  # a leaf is cheap to choose again
            del m.choices[sub.height :]
        sub.choice = None
    return then
