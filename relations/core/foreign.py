"""Ordinary kanren goals as premises of compiled rules."""

from collections.abc import Iterator
from typing import Any

from kanren.constraints import ConstrainedState
from unification import reify, unify

from .machine import Goal, Machine, try_each
from .primitives import primitive
from .sorts import ANY, tuple_form
from .unknowns import Boundary, unknowns


def kanren_goal(m: Machine, goal: Goal) -> Goal:
    """Run a kanren goal in a substitution that gives the rule's variables their present values."""
    _, code, (premise, variables), values, then = goal
    boundary = Boundary()
    state = dict(zip(variables, map(boundary.leave, values), strict=True))
    shared = dict(boundary.outside)
    latest: list[Any] = [None]

    def attempts() -> Iterator[bool]:
        for latest[0] in premise(state):
            m.budget.spend(1)
            yield all(
                m.unify(unknown, boundary.enter(reify(variable, latest[0])))
                for unknown, variable in shared.items()
            )

    def keep_constraints(m: Machine, _: Goal) -> Goal:
        if not isinstance(latest[0], ConstrainedState):
            return then
        watched = (tuple_form(len(shared)), *shared)
        held = _Held(latest[0], [*shared.values()])
        return code.goal(still_allowed, held, watched, then=then)

    return (try_each, attempts(), (keep_constraints,))


class _Held:
    """A kanren state with constraints of its own, such as those of `kanren.constraints.neq`."""

    def __init__(self, state: ConstrainedState, variables: list[Any]) -> None:
        self.state = state
        self.variables = variables


@primitive("kanren's constraints on {values}", held=ANY, values=ANY)
def still_allowed(m: Machine, held: _Held, values: Any) -> Any:
    if unify(held.variables, list(Boundary().leave(values)[1:]), held.state) is False:
        return False
    return tuple(unknown for unknown, _ in unknowns(values)) or True
