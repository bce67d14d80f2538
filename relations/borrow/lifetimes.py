"""Lifetimes, ordered by "outlives": a smaller one lives longer.

Subtyping makes a chain of ``≤`` from each borrow to every type that its reference reaches. Facts
about the loan (where its variable is bound, when it has to end) are lower bounds, and travel along
those chains. Each holder of a reference is an upper bound. A borrow error is where the two meet.

A *depth* counts the functions around a point of the program. A *moment* counts the accesses to
variables that come before it.
"""

from dataclasses import dataclass
from math import inf
from typing import Any

from ..core import ANY, INT, Names, Order, Sort, Term
from ..core.machine import Machine
from ..core.unknowns import Var, identical, walk

lifetime = Sort("lifetime", letter="l")
lifetime_name = Names("lifetime name", "'a 'b 'c 'd")

Named = lifetime.form("Named", "{a}", a=lifetime_name)
ELIDED = lifetime.constant("Elided", "'_")
STATIC = lifetime.constant("Static", "'static")

Bound = lifetime.form("Bound", "{a}", a=lifetime_name)
"""A lifetime variable under its quantifier."""
Rigid = lifetime.form("Rigid", "{a}", a=lifetime_name, depth=INT)
"""The same variable inside the function, where nothing is known of it."""
Lent = lifetime.form("Lent", "local({depth})", depth=INT)
"""A loan on a variable that is bound at this depth."""
Ended = lifetime.form("Ended", "before({moment})", moment=INT)
Shortest = lifetime.form("Shortest", "shortest{extent}", extent=ANY)
"""The shortest of several lifetimes, none of which outlives the others."""

# These two are only ever upper bounds.
Alive = lifetime.form("Alive", "at({moment})", moment=INT)
Outside = lifetime.form("Outside", "outside({depth})", depth=INT)

GENERIC = Named("'a")
"""What answers call a lifetime that could be any."""

_SOMETIME = 1 << 40


@dataclass(frozen=True, repr=False)
class Extent:
    """A lifetime ends with any of its `variables`, with its `depth`, and at its `end`."""

    variables: frozenset[tuple[str, float]] = frozenset()
    depth: float = 0
    end: float = inf

    def __repr__(self) -> str:
        return f"({', '.join(sorted(name for name, _ in self.variables)) or 'local'})"


def _variable(name: str, depth: float) -> Extent:
    return Extent(frozenset({(name, depth)}), depth)


_EXTENTS: dict[Any, Any] = {
    STATIC[0]: Extent,
    ELIDED[0]: Extent,
    Named: lambda name: _variable(name, 0),
    Bound: lambda name: _variable(name, inf),
    Rigid: _variable,
    Lent: lambda depth: Extent(depth=depth, end=_SOMETIME),
    Ended: lambda moment: Extent(end=moment),
    Shortest: lambda extent: extent,
}


def _fields(value: Any) -> list[Any]:
    # A mutant that drops a premise can leave a moment unknown.
    return [0 if type(field) is Var else field for field in map(walk, value[1:])]


def _extent(value: Any) -> Extent:
    return _EXTENTS[value[0]](*_fields(value))


class Outlives(Order):
    bottom = STATIC

    def below(self, a: Any, b: Any) -> bool:
        if a is STATIC:
            return True
        if not self.is_shown(a):
            return identical(a, b)
        lower = _extent(a)
        if b[0] is Alive:
            return lower.end > _fields(b)[0]
        if b[0] is Outside:
            return lower.depth < _fields(b)[0]
        upper = _extent(b)
        return (
            lower.end >= upper.end
            and lower.depth <= upper.depth
            and lower.variables <= upper.variables
        )

    def join(self, a: Any, b: Any) -> Any:
        if self.below(a, b):
            return b
        if self.below(b, a):
            return a
        one, other = _extent(a), _extent(b)
        variables, depth = one.variables | other.variables, max(one.depth, other.depth)
        return Shortest(Extent(variables, depth, min(one.end, other.end)))

    def choices(self, m: Machine, unknown: Var) -> list[Term]:
        least = self.least(m, unknown)
        return [GENERIC, least] if least is STATIC else [least]

    def is_shown(self, bound: Any) -> bool:
        """Every lifetime that can be written meets the other bounds."""
        return bound[0] is not Alive and bound[0] is not Outside


outlives = Outlives(lifetime).leq
