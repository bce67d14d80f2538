"""``≤`` constraints on modes, qualifiers, lifetimes and levels.

A constraint sleeps on its unknowns, and each unknown carries the join of its lower bounds. In a
lattice those joins are themselves a solution, so raising them along the constraints decides
satisfiability without any search.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from .errors import RuleError
from .machine import Machine
from .primitives import Primitive
from .sorts import Atoms, Sort
from .terms import Term
from .unification import unify
from .unknowns import Var, identical, walk


class Order:
    """A join-semilattice on the terms of a sort. ``order.leq(a, b)`` is the constraint."""

    bottom: Any
    top: Any = None
    elements: Sequence[Any] = ()  # if they are finitely many, the most preferred first

    def __init__(self, sort: Sort, symbol: str = "≤") -> None:
        self.sort = sort
        self.symbol = symbol
        self.leq = Below(self)
        sort.order = self

    def below(self, a: Any, b: Any) -> bool:
        raise NotImplementedError

    def join(self, a: Any, b: Any) -> Any:
        raise NotImplementedError

    def is_shown(self, bound: Any) -> bool:
        """Whether an answer mentions this upper bound."""
        return True

    def least(self, m: Machine, value: Any) -> Any:
        """The least value that the constraints allow."""
        if type(value) is not Var:
            return value
        return m.notes[value][0] if value in m.notes else self.bottom

    def choices(self, m: Machine, unknown: Var) -> list[Any]:
        """The values worth trying for an unknown, the most preferred first."""
        least = self.least(m, unknown)
        above = [element for element in self.elements if self.below(least, element)]
        return above if any(identical(least, e) for e in above) else [least, *above]


class Lattice(Order):
    """A finite lattice, given by ascending chains: ``Lattice(sort, [U, R, L], [U, A, L])``.

    Any other term of the sort is a rigid variable: it lies between the bottom and the top, and
    is comparable with nothing else. Unknowns are filled with `prefer` where they can be, and
    otherwise with their least value.
    """

    def __init__(
        self, sort: Sort, *chains: Sequence[Term], prefer: Term | None = None, symbol: str = "≤"
    ) -> None:
        super().__init__(sort, symbol)
        self.bottom, self.top = chains[0][0], chains[0][-1]
        self._above = {element[0]: {element[0]} for chain in chains for element in chain}
        for _ in self._above:
            for lower, upper in (pair for chain in chains for pair in pairwise(chain)):
                self._above[lower[0]] |= self._above[upper[0]]
        self._ascending = sorted(
            dict.fromkeys(element for chain in chains for element in chain),
            key=lambda element: -len(self._above[element[0]]),
        )
        self.elements = sorted(self._ascending, key=lambda element: element != prefer)

    def below(self, a: Any, b: Any) -> bool:
        if a[0] in self._above and b[0] in self._above:
            return b[0] in self._above[a[0]]
        return a[0] is self.bottom[0] or b[0] is self.top[0] or identical(a, b)

    def join(self, a: Any, b: Any) -> Any:
        return next(c for c in (a, b, *self._ascending) if self.below(a, c) and self.below(b, c))


class Naturals(Order):
    """0 ≤ 1 ≤ 2 …, as Python integers. Its `sort` is the sort to declare fields with."""

    bottom = 0

    def __init__(self, name: str, letter: str = "n") -> None:
        super().__init__(Atoms(name, int))
        self.sort.letter = letter
        self.less = Below(self, gap=1)
        self.at_most_next = Below(self, gap=-1)
        """``a ≤ b + 1``. With ``less(b, a)`` it says that ``a = b + 1``."""

    def below(self, a: int, b: int) -> bool:
        return a <= b

    def join(self, a: int, b: int) -> int:
        return max(a, b)


class Below(Primitive):
    """The constraint ``a + gap ≤ b``."""

    def __init__(self, order: Order, gap: int = 0) -> None:
        self.order, self.gap = order, gap
        notation = {0: f"{{a}} {order.symbol} {{b}}", 1: "{a} < {b}"}.get(gap) or (
            f"{{a}} + {gap} ≤ {{b}}" if gap > 0 else f"{{a}} ≤ {{b}} + {-gap}"
        )
        super().__init__(self._post, notation, "leq", a=order.sort, b=order.sort)

    def _lifted(self, value: Any) -> Any:
        return value + self.gap if self.gap else value

    def _post(self, m: Machine, a: Any, b: Any) -> Any:
        order = self.order
        if a is b:
            return self.gap <= 0
        least = self._lifted(order.least(m, a))
        if type(b) is Var:
            if type(a) is Var:
                return self._lift(m, b, least, a, m.visit) and (a, b)
            if order.below(least, order.bottom):
                return True
            if order.top is not None and order.below(order.top, least):
                return unify(m, b, a)
            return self._lift(m, b, least, None, m.visit) and (b,)
        if not order.below(least, b):
            m.clash = ("order", least, b)
            return False
        if type(a) is not Var or (order.top is not None and order.below(order.top, b)):
            return True
        return unify(m, a, order.least(m, a)) if order.below(b, least) else (a,)

    def _lift(self, m: Machine, unknown: Var, value: Any, start: Var | None, origin: Any) -> bool:
        """Raise an unknown's lower bound, and the bounds of all that lie above it."""
        order = self.order
        pending = [(unknown, value, origin)]
        for unknown, value, origin in pending:
            least = order.least(m, unknown)
            if order.below(value, least):
                continue
            if type(unknown) is not Var or (unknown is start and order.top is None):
                # It exceeds a known bound, or has come round a cycle that would raise it for ever.
                m.clash = ("order", value, unknown)
                return False
            least = order.join(least, value)
            m.note(unknown, (least, origin))
            for sleeper in sleepers_on(unknown):
                edge = sleeper.relation
                if type(edge) is Below and sleeper.arguments[0] is unknown:
                    upper = sleeper.arguments[1]
                    if walk(upper) is upper:  # otherwise it is about to be posted again
                        pending.append((upper, edge._lifted(least), sleeper.origin))
        return True


def sleepers_on(unknown: Var) -> Iterator[Any]:
    link = unknown.watch
    while link is not None:
        sleeper, link = link
        if sleeper.ref is None:
            yield sleeper


class DualBelow(Primitive):
    """The constraint ``dual(a) ≤ b`` between two-point lattices, where `dual` swaps the ends.

    It says that `a` or `b` is at its top.
    """

    def __init__(self, source: Lattice, target: Lattice) -> None:
        if not len(source.elements) == len(target.elements) == 2:
            raise RuleError("a duality needs two lattices of two elements each")
        self.source, self.target = source, target
        super().__init__(self._post, "dual({a}) ≤ {b}", "dual_leq", a=source.sort, b=target.sort)
        self.force = self._attempts

    def _post(self, m: Machine, a: Any, b: Any) -> Any:
        if type(a) is not Var:
            return a[0] is self.source.top[0] or unify(m, b, self.target.top)
        if type(b) is not Var:
            return b[0] is self.target.top[0] or unify(m, a, self.source.top)
        return a, b

    def _attempts(self, m: Machine, a: Var, b: Var) -> Iterator[bool]:
        for value in self.source.elements:
            yield unify(m, a, value) and self._post(m, value, b)
