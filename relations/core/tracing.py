"""What traced code records: the derivation as it grows, and the order in which it was visited."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from .machine import Goal, Machine, once_goal, unless_goal
from .rules import Call, Rule


class Observer:
    """Watches a derivation grow. A step's premises inherit its observer."""

    def entering(self, m: Machine, step: "Step", call: Goal) -> Goal:
        """The goal to run for a step's turn. `m.visit` is still the turn before."""
        return call

    def arguments(self, step: "Step") -> Goal:
        """The terms that a new step is to be called on: its own, or equal copies."""
        return step.arguments


class Step:
    """One call in a derivation. Its terms are the engine's, and change as the search goes on."""

    __slots__ = (
        "premise", "arguments", "parent", "rule", "values", "children", "negated", "observer",
    )  # fmt: skip

    def __init__(self, premise: Any, arguments: Goal, parent: "Step | None") -> None:
        self.premise = premise  # as the parent's rule wrote it: a Call, or any kanren goal
        self.arguments = arguments
        self.parent = parent
        self.rule: Rule | None = None  # None for a primitive, and until a rule matches
        self.values: dict[str, Any] = {}  # the rule's variables, by name
        self.children: list[Step] = []
        self.negated: bool = bool(parent and parent.negated) or _control(premise) == "unless"
        self.observer: Observer | None = parent.observer if parent else None

    @property
    def relation(self) -> Any:
        return self.premise.relation if isinstance(self.premise, Call) else None

    def descendants(self) -> Iterator["Step"]:
        """This step and all those above it in the proof, in the order of the premises."""
        pending = [self]
        while pending:
            step = pending.pop()
            yield step
            pending += reversed(step.children)


class Visit(NamedTuple):
    """A turn that a step had on the current branch. A step that slept has several."""

    step: Step
    trail_length: int  # the trail entries from here to the next visit are this step's doing
    number: int
    previous: "Visit | None"


def enter(m: Machine, goal: Goal) -> Goal:
    _, step, call = goal
    if step.observer:
        call = step.observer.entering(m, step, call)
    step.rule, step.children = None, []
    m.visit = Visit(step, len(m.trail), m.visit.number + 1 if m.visit else 0, m.visit)
    m.clash = None
    return call


def applied(m: Machine, rule: Rule, values: dict[str, Any], calls: Any, then: Goal) -> Goal:
    """Record that a rule has matched, and chain its premises."""
    step = m.visit.step
    step.rule, step.values = rule, values
    pairs = zip(rule.premises, calls, strict=True)
    step.children = [Step(premise, call[1:], step) for premise, call in pairs]
    for child, call in zip(reversed(step.children), reversed(calls), strict=True):
        if child.observer and child.relation:
            child.arguments = child.observer.arguments(child)
            call = (call[0], *child.arguments)
        control = _CONTROLS.get(_control(child.premise))
        then = (enter, child, (control, call, then) if control else (*call, then))
    return then


def trace(call: Call, goal: Goal) -> tuple[Step, Goal]:
    """The root of a derivation of `call`, and the goal that grows it."""
    root = Step(call, goal[1:-1], None)
    return root, (enter, root, goal)


def visits(m: Machine) -> Iterator[Visit]:
    """The turns on the current branch, the latest first."""
    visit = m.visit
    while visit:
        yield visit
        visit = visit.previous


def _control(premise: Any) -> Any:
    return premise.control if isinstance(premise, Call) else None


_CONTROLS = {"once": once_goal, "unless": unless_goal}
