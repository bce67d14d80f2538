"""The chain of ``≤`` constraints that leads from a lower bound to an upper bound below it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from relations.core.machine import Machine
from relations.core.orders import Below
from relations.core.tracing import Step, visits
from relations.core.unknowns import Var, walk

from .provenance import Origin, Provenance

_LOWER, _UPPER = 0, 1


class End(NamedTuple):
    """One side of a conflict: a value as the failed call saw it, and its history."""

    value: Any
    origin: Origin | None


def bounds_in_conflict(
    m: Machine, failed: Step, provenance: Provenance
) -> tuple[End, End | None] | None:
    """The two ends of the shortest chain that the constraint of `failed` would close."""
    relation = failed.relation
    order, gap = relation.order, relation.gap
    lower, upper = failed.arguments
    least = order.least(m, walk(lower))
    touching: tuple[dict[Var, list[Step]], ...] = defaultdict(list), defaultdict(list)
    for step in dict.fromkeys(visit.step for visit in visits(m)):
        if isinstance(step.relation, Below) and step is not failed and not step.negated:
            for side, argument in enumerate(map(walk, step.arguments)):
                if type(argument) is Var:
                    touching[side][argument].append(step)

    def outwards(start: Any, side: int) -> Iterator[tuple[Any, int, Any]]:
        """What lies beyond a term on one side, nearest first: with the gaps and steps between."""
        reached: list[tuple[Any, int, Any]] = [(start, 0, None)]
        widest: dict[Var, int] = {}
        for term, distance, path in reached:
            yield term, distance, path
            unknown = walk(term)
            if type(unknown) is Var and (unknown not in widest or distance > widest[unknown]):
                widest[unknown] = distance
                for step in touching[1 - side][unknown]:
                    reached.append(
                        (step.arguments[side], distance + step.relation.gap, (step, path))
                    )

    def end(term: Any, value: Any, path: Any) -> End:
        origin = provenance.of(term)
        while path:
            origin, path = Origin(path[0], origin), path[1]
        return End(value, origin)

    for top, distance, path in outwards(upper, _UPPER):
        if type(bound := walk(top)) is Var:
            if bound is walk(lower) and distance + gap > 0:
                return end(top, least, path), None
        elif not order.below(_shifted(least, gap + distance), bound):
            limit = _shifted(bound, -distance)
            for bottom, rise, below in outwards(lower, _LOWER):
                value = order.bottom if type(walk(bottom)) is Var else walk(bottom)
                if not order.below(_shifted(value, rise + gap), limit):
                    return end(bottom, _shifted(value, rise), below), end(top, limit, path)
    return None


def _shifted(value: Any, gap: int) -> Any:
    return value + gap if gap else value
