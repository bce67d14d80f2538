"""The search machine that compiled rules run on.

A goal is a tuple ``(action, argument, …, next goal)``. An action takes the machine and its goal,
and returns the goal to run next, or None to fail. So the stack is a linked list on the heap, and
depth costs no Python recursion. Each query owns a machine, so queries never disturb one another.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from .budget import Budget
from .rules import Relation
from .unification import occurs, unify
from .unknowns import Var

Goal = tuple[Any, ...]
Action = Callable[[Any, Any], Goal | None]

UNBOUNDED = 1 << 29
"""A size bound that is never reached, and is still a small integer to Python."""

_STRIDE = 512  # steps between looks at the budget
_MAX_STALE_NOTES = 50_000


class Undo:
    """A trail entry that runs a function. Backtracking clears `ref`, whatever the entry is."""

    __slots__ = ("function", "arguments")

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self.function = function
        self.arguments = arguments

    ref = property(fset=lambda self, _: self.function(*self.arguments))


class Sleeper:
    """A call that waits for some unknowns. `ref` is None until it is woken."""

    __slots__ = ("code", "relation", "arguments", "origin", "ref")

    def __init__(self, code: Any, relation: Any, arguments: Sequence[Any], origin: Any) -> None:
        self.code = code
        self.relation = relation
        self.arguments = arguments
        self.origin = origin  # its place in the derivation, when that is being traced
        self.ref: Any = None


class Machine:
    unify = unify
    occurs: Any = occurs

    def __init__(self, budget: Budget | None = None, size: int = UNBOUNDED) -> None:
        self.budget = budget or Budget()
        self.size = size  # how many more constructors search may invent
        self.cramped = False  # whether a branch failed for want of size
        self.guessed = False  # whether an unknown was fixed without trying its other values
        self.trail: list[Any] = []
        self.choices: list[tuple[int, int, Any, Action, Any]] = []
        self.sleepers: list[Sleeper] = []
        self.woken: list[Var] = []
        self.notes: dict[Any, Any] = {}  # what constraints know of unknowns; see `note`
        self.arrange: Callable[[list[Any]], Iterable[Any]] = iter  # the order of alternatives
        self.visit: Any = None  # the latest step on this branch, when tracing
        self.on_failure: Callable[[], None] | None = None
        self.clash: Any = None  # why the latest unification or constraint failed
        self.halted: Any = None  # the fault or panic that a rule signalled
        self._solved = False

    def solutions(self, goal: Goal | None) -> Iterator[None]:
        """Pause at each solution, with its bindings in place. The goal must end in `DONE`."""
        trail, choices, woken, on_failure = self.trail, self.choices, self.woken, self.on_failure
        floor = len(choices)
        while True:
            charged = 0
            for steps in range(_STRIDE):
                if goal is not None:
                    if woken:
                        goal = self._wake(goal)
                    goal = goal[0](self, goal)
                    continue
                if self._solved:
                    self._solved = False
                    self.budget.spend(steps - charged)
                    charged = steps
                    yield
                elif on_failure:
                    on_failure()
                if woken:
                    woken.clear()
                if len(choices) <= floor:
                    self.budget.spend(steps - charged)
                    return
                mark, self.size, self.visit, action, goal = choices.pop()
                while len(trail) > mark:
                    trail.pop().ref = None
                goal = action(self, goal)
            self.budget.spend(_STRIDE - charged)

    def first(self, goal: Goal) -> bool:
        """Commit to the first solution, if there is one."""
        floor = len(self.choices)
        for _ in self.solutions(goal):
            del self.choices[floor:]
            return True
        return False

    def explore(self, goal: Goal) -> Iterator[None]:
        """As `solutions`, but it leaves no trace once it is exhausted or closed."""
        floor, mark, size, visit = len(self.choices), len(self.trail), self.size, self.visit
        try:
            yield from self.solutions(goal)
        finally:
            del self.choices[floor:]
            self.undo(mark)
            self.size, self.visit = size, visit

    def holds(self, goal: Goal) -> bool:
        """Whether the goal has a solution. Nothing is changed."""
        return any(True for _ in self.explore(goal))

    def undo(self, mark: int) -> None:
        while len(self.trail) > mark:
            self.trail.pop().ref = None

    def forget(self) -> None:
        """Make everything so far permanent, and free what backtracking would have needed."""
        self.trail.clear()
        self.sleepers[:] = [sleeper for sleeper in self.sleepers if sleeper.ref is None]
        if len(self.notes) > _MAX_STALE_NOTES and not self.sleepers:
            self.notes.clear()

    def offer(self, action: Action, goal: Any) -> None:
        """Leave an alternative, to be tried when what follows fails."""
        self.choices.append((len(self.trail), self.size, self.visit, action, goal))

    def note(self, key: Any, value: Any) -> None:
        """Set an entry of `notes` until backtracking comes past here."""
        if key in self.notes:
            self.trail.append(Undo(self.notes.__setitem__, key, self.notes[key]))
        else:
            self.trail.append(Undo(self.notes.pop, key, None))
        self.notes[key] = value

    def sleep(self, code: Any, relation: Relation, arguments: Sequence[Any], on: Any) -> None:
        sleeper = Sleeper(code, relation, arguments, self.visit)
        self.sleepers.append(sleeper)
        for unknown in on:
            unknown.watch = sleeper, unknown.watch
            unknown.weight += 1
        self.trail.append(Undo(_unsleep, self.sleepers, on))

    def rouse(self, sleeper: Sleeper, then: Goal, forced: bool = False) -> Goal:
        """The goal that runs a sleeper. A forced one goes ahead without what it waits for."""
        sleeper.ref = True
        self.trail.append(sleeper)
        return sleeper.code.resume(sleeper, then, forced)

    def _wake(self, goal: Goal) -> Goal:
        while self.woken:
            link = self.woken.pop().watch
            while link is not None:
                sleeper, link = link
                if sleeper.ref is None:
                    goal = self.rouse(sleeper, goal)
        return goal

    def proceed(
        self, outcome: Any, code: Any, relation: Relation, arguments: Sequence[Any], then: Goal
    ) -> Goal | None:
        """Act on what a primitive returned, other than True. See `Primitive`."""
        if outcome is False:
            return None
        if type(outcome) is tuple:
            self.sleep(code, relation, arguments, outcome)
            return then
        return try_each(self, (try_each, outcome, then))


def _unsleep(sleepers: list[Sleeper], on: Iterable[Var]) -> None:
    sleepers.pop()
    for unknown in on:
        unknown.watch = unknown.watch[1]


def try_each(m: Machine, goal: Goal) -> Goal | None:
    """Run an iterator that attempts one alternative at each step, and says whether it held."""
    _, attempts, then = goal
    trail = m.trail
    mark = len(trail)
    for held in attempts:
        if held:
            m.choices.append((mark, m.size, m.visit, try_each, goal))
            return then
        while len(trail) > mark:
            trail.pop().ref = None
        m.woken.clear()
    return None


def resume(m: Machine, goal: Goal) -> Goal:
    """The action of an alternative that simply goes on with its goal."""
    return goal


def once_goal(m: Machine, goal: Goal) -> Goal:
    _, call, then = goal
    return (*call, (commit, len(m.choices), then))


def unless_goal(m: Machine, goal: Goal) -> Goal:
    _, call, then = goal
    height = len(m.choices)
    m.offer(resume, then)
    return (*call, (commit, height, None))


def commit(m: Machine, goal: Goal) -> Goal | None:
    """Drop the alternatives above a height."""
    del m.choices[goal[1] :]
    return goal[2]


def _done(m: Machine, goal: Goal) -> None:
    m._solved = True


DONE: Goal = (_done,)
