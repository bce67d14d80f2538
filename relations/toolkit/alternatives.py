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

_NEAR = 32  # the parts of a condition that each call looks at for itself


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
            part = walk(pending.pop())
            rest, unknowns = self._simplified(m, a, part)
            if rest is False:
                return False
            if rest is True:
                continue
            if rest[0] is And:
                pending += rest[1:]
            elif rest[0] is Or:
                postpone(m, self, a, rest, on=unknowns)
            elif not post(m, self.order.leq, *_ends(a, rest)):
                return False
            if type(walk(a)) is not Var:  # a condition that contains this one can count on it
                m.note((self._situation(m, walk(a)), id(part)), (part, True))
        return True

    def _simplified(self, m: Machine, a: Any, condition: Any) -> tuple[Any, dict[Var, None]]:
        """True, False, or the condition less its decided parts; and the unknowns to watch.

        Many calls can share a long condition. So past its first parts nothing is watched, and what
        an earlier call made of a part is taken over, though more may have been decided since.
        """
        situation = self._situation(m, a := walk(a))
        unknowns: dict[Var, None] = {}
        value: Any = None
        visits = 0
        pending: list[Any] = [("visit", condition, None)]
        while pending:
            task, part, left = pending.pop()
            part = walk(part)
            if task == "visit":
                visits += 1
                is_far = visits > _NEAR
                if part[0] not in (And, Or):
                    value = part[0] is not Never[0] and self._decided(m, a, part, is_far)
                    if not is_far:
                        unknowns.update((end, None) for end in _ends(a, part) if type(end) is Var)
                elif is_far and (situation, id(part)) in m.notes:
                    value = m.notes[situation, id(part)][1]
                else:
                    pending += [("note", part, None)] * is_far
                    pending += [("second", part, None), ("visit", part[1], None)]
            elif task == "note":
                m.note((situation, id(part)), (part, value))
            elif task == "second":
                if value is not (part[0] is Or):
                    pending += [("combine", part, value), ("visit", part[2], None)]
            elif type(left) is not bool and value is not (part[0] is Or):
                value = left if type(value) is bool else _joined(part, left, value)
        return value, unknowns

    def _situation(self, m: Machine, a: Any) -> tuple[Any, ...]:
        """All that the far parts of a condition are told of `a`, and the round of propagation."""
        least = map(walk, self.order.least(m, a))
        return self, m.notes.get(self), type(a) is Var, *least

    def _decided(self, m: Machine, subject: Any, comparison: Any, is_far: bool) -> Any:
        order, (a, b) = self.order, _ends(subject, comparison)
        if type(b) is not Var and not order.below(order.least(m, a), b):
            return False
        highest = order.top if type(a) is Var else a
        return (a is b and not is_far) or order.below(highest, order.least(m, b)) or comparison

    def _choose(self, m: Machine, a: Any, condition: Any) -> Iterator[bool]:
        if self not in m.notes:
            # Lower bounds rise without waking anything. Draw all that follows from them first,
            # or a conflict would be met only after many unrelated choices.
            yield post(m, self, a, condition) and self._propagate(m)
            return
        for alternative in arranged(m, condition[1:]):
            yield post(m, self, a, alternative)

    def _propagate(self, m: Machine) -> bool:
        is_moving = True
        while is_moving:
            is_moving = False
            m.note(self, m.notes.get(self, 0) + 1)
            for sleeper in [s for s in m.sleepers if s.relation is self and s.ref is None]:
                a, condition = sleeper.arguments
                rest, _ = self._simplified(m, a, condition)
                if type(rest) is bool or rest[0] is not Or:
                    sleeper.ref = is_moving = True
                    m.trail.append(sleeper)
                    if not (rest if type(rest) is bool else post(m, self, a, rest)):
                        return False
        return True


def _ends(a: Any, comparison: Any) -> list[Any]:
    return [walk(end) for end in (a, *comparison[1:])[-2:]]


def _joined(part: Any, left: Any, right: Any) -> Any:
    """A connective over new parts. If they are its old ones, it keeps its identity and its note."""
    return part if left is walk(part[1]) and right is walk(part[2]) else (part[0], left, right)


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
