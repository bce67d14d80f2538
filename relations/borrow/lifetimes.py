"""Lifetimes, ordered by "outlives": a smaller one lives longer.

Subtyping makes a chain of ``≤`` from each borrow to every type that its reference reaches. Facts
about the loan (where its variable is bound, when it has to end) are lower bounds, and travel along
those chains. Each holder of a reference is an upper bound. A borrow error is where the two meet.

A *depth* counts the functions around a point of the program. A *moment* counts the accesses to
variables that come before it.
"""

from math import inf
from typing import Any

from ..core import ANY, INT, NUMBER, Names, Order, Sort, Term
from ..core.machine import Machine
from ..core.unknowns import Var, identical, walk

lifetime = Sort("lifetime", letter="l")
lifetime_name = Names("lifetime name", "'a 'b 'c 'd")

Named = lifetime.form("Named", "{a}", a=lifetime_name)
ELIDED = lifetime.constant("Elided", "'_", invented=False)
STATIC = lifetime.constant("Static", "'static", invented=False)

Bound = lifetime.form("Bound", "{a}", invented=False, a=lifetime_name)
"""A lifetime variable under its quantifier."""
Rigid = lifetime.form("Rigid", "{a}", invented=False, a=lifetime_name, depth=INT)
"""The same variable inside the function, where nothing is known of it."""
Lent = lifetime.form("Lent", "local({depth})", invented=False, depth=INT)
"""A loan on a variable that is bound at this depth."""
Ended = lifetime.form("Ended", "before({moment})", invented=False, moment=INT)
Shortest = lifetime.form(
    "Shortest", "before({end})", invented=False, end=NUMBER, variables=ANY, depth=NUMBER
)
"""The shortest of several lifetimes, none of which outlives the others."""

# These two are only ever upper bounds.
Alive = lifetime.form("Alive", "at({moment})", invented=False, moment=INT)
Outside = lifetime.form("Outside", "outside({depth})", invented=False, depth=INT)

GENERIC = Named("'a")
"""What answers call a lifetime that could be any."""

CALL = "call"
"""The name of a variable that every quantifier binds: all that a call is given outlives it."""

_SOMETIME = 1 << 40


def _count(field: Any) -> Any:
    # A mutant that drops a premise can leave a moment unknown.
    field = walk(field)
    return 0 if type(field) is Var else field


def _end(a: Any) -> float:
    """The moment by which a lifetime has ended."""
    form = a[0]
    if form is Ended or form is Shortest:
        return _count(a[1])
    return _SOMETIME if form is Lent else inf


def _depth(a: Any) -> float:
    """That of the innermost function that a lifetime cannot leave."""
    form = a[0]
    if form is Lent or form is Rigid or form is Shortest:
        return _count(a[-1])
    return inf if form is Bound else 0


def _variables(a: Any) -> frozenset[tuple[str, float]]:
    """The lifetime variables that a lifetime ends with."""
    form = a[0]
    if form is Named or form is Rigid or form is Bound:
        return frozenset({(walk(a[1]), _depth(a))})
    return a[2] if form is Shortest else frozenset()


class Outlives(Order):
    bottom = STATIC

    def below(self, a: Any, b: Any) -> bool:
        if a is STATIC:
            return True
        if a[0] is Alive or a[0] is Outside:
            return identical(a, b)
        if b[0] is Alive:
            return _end(a) > _count(b[1])
        if b[0] is Outside:
            return _depth(a) < _count(b[1])
        return _end(a) >= _end(b) and _depth(a) <= _depth(b) and _variables(a) <= _variables(b)

    def join(self, a: Any, b: Any) -> Any:
        if self.below(a, b):
            return b
        if self.below(b, a):
            return a
        end, depth = min(_end(a), _end(b)), max(_depth(a), _depth(b))
        return Term((Shortest, end, _variables(a) | _variables(b), depth))

    def choices(self, m: Machine, unknown: Var) -> list[Term]:
        least = self.least(m, unknown)
        return [GENERIC, least] if least is STATIC else [least]

    def is_shown(self, bound: Any) -> bool:
        """Every lifetime that can be written meets the other bounds."""
        return bound[0] is not Alive and bound[0] is not Outside


outlives = Outlives(lifetime).leq
