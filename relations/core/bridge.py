"""Calls as ordinary kanren goals, on either engine."""

from collections.abc import Callable, Iterator
from typing import Any, Literal

from . import reference
from .budget import Budget
from .completion import finish, name_binders, settle
from .deepening import smallest_first
from .machine import DONE
from .primitives import eq
from .rules import Call, Judgement
from .ruleset import DECLARED, Ruleset
from .store import Crossing, Pending

Engine = Literal["compiled", "kanren"]


def goal(
    call: Call, rules: Ruleset = DECLARED, engine: Engine = "compiled", budget: Budget | None = None
) -> Callable[[Any], Iterator[Any]]:
    """A kanren goal for a call. Its answers come smallest first, each within the budget."""
    if engine not in ("compiled", "kanren"):
        raise ValueError(f"the engine must be 'compiled' or 'kanren', not {engine!r}")

    def allowance() -> Budget:
        return Budget(budget.steps, budget.seconds) if budget else Budget()

    def on_machine(state: Any) -> Iterator[Any]:
        crossing = Crossing(state, allowance())
        m = crossing.machine
        start = crossing.goal(Pending(rules, call.relation, call.arguments))
        if isinstance(call.relation, Judgement):
            start = (*start[:-1], finish(name_binders(start[1:-1], DONE)))
        for _ in smallest_first(m, crossing.with_pending(start)):
            if m.holds(settle()):
                yield from crossing.answer()
                m.budget.renew()

    if call.control:
        return reference.controlled(call, goal(Call(call.relation, call.arguments), rules, engine))
    if call.relation is eq:
        return reference.sound_eq(*call.arguments)
    if engine == "kanren":
        return lambda state: reference.Translation(rules, allowance()).answers(call, state)
    return on_machine
