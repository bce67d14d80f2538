"""Our constraints inside a kanren state, so that later goals honour what earlier ones left over."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

from kanren.constraints import ConstrainedState, ConstraintStore
from unification import Var as LogicVariable
from unification import unify

from .budget import Budget
from .compiler import compiled
from .completion import settle
from .machine import DONE, Goal, Machine
from .rules import Relation
from .ruleset import Ruleset
from .unknowns import Boundary

SIZE = LogicVariable("size left#")
"""In a state of the kanren engine that is part-way through a derivation: what it may invent."""


class Pending(NamedTuple):
    """A call that sleeps, in kanren's terms."""

    rules: Ruleset
    relation: Relation
    arguments: tuple[Any, ...]


class PendingStore(ConstraintStore):
    op_str = "sleeps in"

    def __init__(self, calls: Sequence[Pending], variables: frozenset[Any]) -> None:
        super().__init__()
        self.calls = calls
        self.variables = variables

    def copy(self) -> "PendingStore":
        return self  # it is never changed, only replaced

    def __contains__(self, variable: Any) -> bool:
        return variable in self.variables

    def constraints_str(self, variable: Any) -> str:
        names = dict.fromkeys(call.relation.name for call in self.calls)
        return f"{self.op_str} {', '.join(names)}" if variable in self else ""

    def pre_unify_check(self, lvar_map: Any, lvar: Any = None, value: Any = None) -> bool:
        return True

    def post_unify_check(
        self, lvar_map: Any, lvar: Any = None, value: Any = None, old_state: Any = None
    ) -> bool:
        """Fail if the calls can no longer hold. If they now force values, record those too."""
        if not any(variable in lvar_map for variable in self.variables):
            return True
        crossing = Crossing(old_state)
        goal = crossing.with_pending(DONE)
        found = crossing.machine.explore(goal) if SIZE in lvar_map else crossing.satisfiable(goal)
        answers = [(crossing.bindings(), crossing.store()) for _ in islice(found, 2)]
        if len(answers) == 1:
            old_state.data.update(answers[0][0])
            old_state.constraints[PendingStore] = answers[0][1]
        return bool(answers)


def pending_in(state: Any) -> Sequence[Pending]:
    store = getattr(state, "constraints", {}).get(PendingStore)
    return store.calls if store else ()


def extended(state: Any, bindings: Mapping[Any, Any], store: PendingStore | None = None) -> Any:
    """A state with more bindings, and with `store` for its pending calls if that is given.

    False if a constraint forbids the bindings.
    """
    constraints = dict(getattr(state, "constraints", {}))
    if store is not None:
        constraints.pop(PendingStore, None)
    if constraints:
        state = ConstrainedState(state, constraints=constraints)
        state = unify(list(bindings), list(bindings.values()), state) if bindings else state
    else:
        state = {**state, **bindings}
    if state is False or store is None or not store.calls:
        return state
    return ConstrainedState(
        state, constraints={**getattr(state, "constraints", {}), PendingStore: store}
    )


class Crossing:
    """A machine that starts from a kanren state, and whose solutions are kanren states."""

    def __init__(self, state: Any, budget: Budget | None = None) -> None:
        self.state = state
        self.machine = Machine(budget)
        self.boundary = Boundary(state)
        self._shared: list[tuple[Any, Any]] = []

    def goal(self, call: Pending, then: Goal = DONE) -> Goal:
        arguments = map(self.boundary.enter, call.arguments)
        goal = compiled(call.rules).goal(call.relation, *arguments, then=then)
        inside = self.boundary.inside.items()
        self._shared = [pair for pair in inside if type(pair[0]) is LogicVariable]
        return goal

    def with_pending(self, then: Goal) -> Goal:
        for call in reversed(pending_in(self.state)):
            then = self.goal(call, then)
        return then

    def satisfiable(self, goal: Goal) -> Iterator[None]:
        return (None for _ in self.machine.explore(goal) if self.machine.holds(settle()))

    def bindings(self) -> dict[Any, Any]:
        leave = self.boundary.leave
        return {variable: leave(var) for variable, var in self._shared if var.ref is not None}

    def store(self) -> PendingStore:
        variables: set[Any] = set()

        def leave(term: Any) -> Any:
            return self.boundary.leave(term, variables.add)

        calls = [
            Pending(sleeper.code.rules, sleeper.relation, tuple(map(leave, sleeper.arguments)))
            for sleeper in self.machine.sleepers
            if sleeper.ref is None
        ]
        return PendingStore(calls, frozenset(variables))

    def answer(self) -> Iterator[Any]:
        """The state for the present solution, unless the user's own constraints forbid it."""
        state = extended(self.state, self.bindings(), self.store())
        return iter(() if state is False else (state,))
