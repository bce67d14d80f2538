"""Side conditions with an "or" in them, as constraints that choose only when they must.

Two overlapping rules leave a choice behind at each use, so a late error would try every
combination. These constraints sleep instead.
"""

from collections.abc import Iterator
from typing import Any

from ..core.machine import Machine
from ..core.orders import Order
from ..core.posting import arranged, post, postpone
from ..core.primitives import Primitive, primitive
from ..core.sorts import ANY, Sort
from ..core.unification import trial, unify
from ..core.unknowns import Var, walk

CONDITION = Sort("condition")
Never = CONDITION.constant("Never", "never")
AtMost = CONDITION.form("AtMost", "at most {b}", b=ANY)
Ordered = CONDITION.form("Ordered", "{a} ≤ {b}", a=ANY, b=ANY)
Or = CONDITION.form("Or", "{c1} or {c2}", level=1, assoc="right", c1=CONDITION, c2=CONDITION)
And = CONDITION.form("And", "{c1} and {c2}", level=2, assoc="right", c1=CONDITION, c2=CONDITION)


class Meets(Primitive):
    """``meets(a, condition)``: an and/or combination of ``≤`` holds. `AtMost` speaks of `a`.

    Once the condition is known, all its shape must be. Its elements need not be.
    """

    def __init__(self, order: Order) -> None:
        super().__init__(self._post, "{a} is {condition}", "meets", a=order.sort, condition=ANY)
        self.order = order
        self.force, self.unresolved = self._choose, "all"

    def _post(self, m: Machine, a: Any, condition: Any) -> Any:
        if type(condition) is Var:
            return (condition,)
        pending = [condition]
        while pending:
            rest, unknowns = self._simplified(m, a, pending.pop())
            if rest is False:
                return False
            if rest is True:
                continue
            if rest[0] is And:
                pending += rest[1:]
            elif rest[0] is Or:
                postpone(m, self, a, rest, on=unknowns)
            elif not post(m, self.order.leq, *rest[1:]):
                return False
        return True

    def _simplified(self, m: Machine, a: Any, condition: Any) -> tuple[Any, dict[Var, None]]:
        """True, False, or the condition less its decided parts; and the unknowns in it."""
        unknowns: dict[Var, None] = {}
        value: Any = None
        pending: list[Any] = [("visit", condition, None)]
        while pending:
            task, part, left = pending.pop()
            part = walk(part)
            if task == "visit" and part[0] in (And, Or):
                pending += [("second", part, None), ("visit", part[1], None)]
            elif task == "visit":
                ends = [walk(end) for end in (a, *part[1:])[-2:]]
                value = part[0] is not Never[0] and self._decided(m, *ends)
                unknowns.update((end, None) for end in ends if type(end) is Var)
            elif task == "second":
                if value is not (part[0] is Or):
                    pending += [("combine", part, value), ("visit", part[2], None)]
            elif type(left) is not bool and value is not (part[0] is Or):
                value = left if type(value) is bool else (part[0], left, value)
        return value, unknowns

    def _decided(self, m: Machine, a: Any, b: Any) -> Any:
        order = self.order
        if type(b) is not Var and not order.below(order.least(m, a), b):
            return False
        highest = order.top if type(a) is Var else a
        return a is b or order.below(highest, order.least(m, b)) or (Ordered, a, b)

    def _choose(self, m: Machine, a: Any, condition: Any) -> Iterator[bool]:
        if self not in m.notes:
            # Lower bounds rise without waking anything. Draw all that follows from them first,
            # or a conflict would be met only after many unrelated choices.
            m.note(self, True)
            yield post(m, self, a, condition) and self._propagate(m)
            return
        for alternative in arranged(m, condition[1:]):
            yield post(m, self, a, alternative)

    def _propagate(self, m: Machine) -> bool:
        is_moving = True
        while is_moving:
            is_moving = False
            for sleeper in [s for s in m.sleepers if s.relation is self and s.ref is None]:
                rest, _ = self._simplified(m, *sleeper.arguments)
                if type(rest) is bool or rest[0] is not Or:
                    sleeper.ref = is_moving = True
                    m.trail.append(sleeper)
                    if not post(m, self, *sleeper.arguments):
                        return False
        return True


LIKENESS = Sort("likeness")
SAME, DIFFERENT = LIKENESS.constant("same"), LIKENESS.constant("different")


@primitive("{a} and {b} are {likeness}", a=ANY, b=ANY, likeness=LIKENESS)
def compared(m: Machine, a: Any, b: Any, likeness: Any) -> Any:
    """Tell whether two terms are the same, once that is clear. To answer `SAME` unifies them."""
    if type(likeness) is not Var:
        return likeness[0] is DIFFERENT[0] or unify(m, a, b)
    touched = trial(m, a, b)
    if touched:
        return likeness, *touched
    return unify(m, likeness, DIFFERENT if touched is None else SAME)
