"""Simplifies the constraints that an answer leaves, to those that concern its own unknowns."""

from collections import defaultdict
from collections.abc import Container
from itertools import product
from typing import Any, NamedTuple

from .machine import DONE, Machine
from .orders import Below, DualBelow
from .rules import Relation
from .unknowns import Var, identical, unknowns, walk


class Leftover(NamedTuple):
    relation: Relation
    arguments: tuple[Any, ...]


def simplify(m: Machine, answer: Any) -> list[Leftover]:
    """The constraints on the unknowns of `answer`, with the other unknowns eliminated.

    Unknowns that can have only one value, or must equal each other, are unified on the way.
    """
    while True:
        graph = _Graph(m, answer)
        forced = graph.forced_equalities()
        if not forced:
            return graph.leftovers()
        for left, right in forced:
            m.unify(left, right)
        m.first(DONE)  # runs what has been woken


class _Graph:
    """The live constraints, as edges between unknowns."""

    def __init__(self, m: Machine, answer: Any) -> None:
        self.m = m
        self.above: dict[Var, list[tuple[Any, int]]] = defaultdict(list)
        self.orders: dict[Var, Any] = {}
        self.duals: list[Leftover] = []
        others = []
        for sleeper in m.sleepers:
            if sleeper.ref is not None:
                continue
            relation, arguments = sleeper.relation, tuple(map(walk, sleeper.arguments))
            if isinstance(relation, Below):
                self.orders.update({v: relation.order for v in arguments if type(v) is Var})
                if type(arguments[0]) is Var:
                    self.above[arguments[0]].append((arguments[1], relation.gap))
            elif isinstance(relation, DualBelow):
                self.duals.append(Leftover(relation, arguments))
                self.orders.update(zip(arguments, (relation.source, relation.target), strict=True))
            elif not relation.implicit:
                others.append(Leftover(relation, arguments))
        self.kept = dict.fromkeys(unknown for unknown, _ in unknowns(answer))
        self.others = self._connected(others)
        self._reached: dict[Var, tuple[dict[Var, int], list[Any]]] = {}
        self._acyclic = self._bounds_without_cycles()

    def _connected(self, others: list[Leftover]) -> list[Leftover]:
        """Keep the other constraints that can affect the answer, and their unknowns with them."""
        groups = [[v for a in other.arguments for v, _ in unknowns(a)] for other in others]
        links = [[v, w] for v, edges in self.above.items() for w, _ in edges if type(w) is Var]
        neighbours = defaultdict(list)
        for group in (*groups, *links, *(dual.arguments for dual in self.duals)):
            for unknown in group:
                neighbours[unknown].append(group)
        linked, pending = set(self.kept), list(self.kept)
        while pending:
            found = {v for group in neighbours.pop(pending.pop(), ()) for v in group} - linked
            linked |= found
            pending += found
        kept: list[Leftover] = []
        for other, group in zip(others, groups, strict=True):
            if linked.intersection(group) and not any(_same(other, k) for k in kept):
                kept.append(other)
                self.kept.update(dict.fromkeys(group))
        return kept

    def _bounds_without_cycles(self) -> dict[Var, list[Any]]:
        """The known values above each unknown that leads to no cycle, found from the top down."""
        below: dict[Var, list[Var]] = defaultdict(list)
        waiting = dict.fromkeys(self.orders, 0)
        for lower, edges in self.above.items():
            for upper in (upper for upper, _ in edges if type(upper) is Var):
                below[upper].append(lower)
                waiting[lower] += 1
        found: dict[Var, list[Any]] = {}
        ready = [unknown for unknown, count in waiting.items() if not count]
        for unknown in ready:
            edges = self.above.get(unknown, [])
            bounds = [_plus(b, -gap) for b, gap in edges if type(b) is not Var]
            bounds += [_plus(b, -gap) for w, gap in edges if type(w) is Var for b in found[w]]
            self.m.budget.spend(len(bounds) // 8)
            found[unknown] = list(dict.fromkeys(bounds))
            for lower in below[unknown]:
                waiting[lower] -= 1
                if not waiting[lower]:
                    ready.append(lower)
        return found

    def _search(self, start: Var, ends: Container[Var]) -> tuple[dict[Var, int], list[Any]]:
        gaps, bounds, pending = {start: 0}, [], [start]
        for lower in pending:
            for upper, gap in self.above.get(lower, ()):
                gap += gaps[lower]
                if type(upper) is not Var:
                    bounds.append(_plus(upper, -gap))
                elif upper not in gaps or gaps[upper] < gap:
                    gaps[upper] = gap
                    if upper not in ends:
                        pending.append(upper)
        self.m.budget.spend(len(pending))
        return gaps, bounds

    def reach(self, start: Var) -> tuple[dict[Var, int], list[Any]]:
        """The unknowns above one, each with the largest gap, and the known values above it."""
        if start not in self._reached:
            self._reached[start] = self._search(start, ())
        return self._reached[start]

    def _bounds(self, unknown: Var) -> list[Any]:
        return self._acyclic[unknown] if unknown in self._acyclic else self.reach(unknown)[1]

    def _next(self, start: Var) -> dict[Var, int]:
        """The kept unknowns above one. Without a cycle, those beyond the nearest add nothing."""
        gaps, _ = self._search(start, self.kept) if start in self._acyclic else self.reach(start)
        return {w: gap for w, gap in gaps.items() if w in self.kept and w is not start}

    def _ordered(self) -> list[Var]:
        return [unknown for unknown in self.kept if unknown in self.orders]

    def forced_equalities(self) -> list[tuple[Var, Any]]:
        forced: list[tuple[Var, Any]] = []
        for unknown in self._ordered():
            order, bounds = self.orders[unknown], self._bounds(unknown)
            least = order.least(self.m, unknown)
            if order.elements:
                values = order.choices(self.m, unknown)
                is_fixed = sum(all(order.below(v, b) for b in bounds) for v in values) == 1
            else:
                is_fixed = any(order.below(bound, least) for bound in bounds)
            if is_fixed:
                forced.append((unknown, least))
            if unknown not in self._acyclic:
                forced += [
                    (unknown, other)
                    for other, gap in self._next(unknown).items()
                    if gap == 0 and self.reach(other)[0].get(unknown) == 0
                ]
        return forced

    def leftovers(self) -> list[Leftover]:
        kept = self._ordered()
        ups = {v: self._next(v) for v in kept}
        implied = defaultdict(list)
        for v in kept:
            for w, gap in ups[v].items():
                implied[w].append(_plus(self.orders[v].least(self.m, v), gap))
        found = []
        for v in kept:
            order = self.orders[v]
            least = order.least(self.m, v)
            if not any(order.below(least, lower) for lower in (order.bottom, *implied[v])):
                found.append(Leftover(order.leq, (least, v)))
            for w, gap in ups[v].items():
                beyond = ((ups[v][u], self.reach(u)[0]) for u in ups[v] if u is not w)
                if not any(w in on and v not in on and to + on[w] >= gap for to, on in beyond):
                    found.append(Leftover(Below(order, gap) if gap else order.leq, (v, w)))
            known = [_plus(b, -gap) for w, gap in ups[v].items() for b in self._bounds(w)]
            bounds = self._bounds(v)
            for bound in filter(order.is_shown, bounds):
                tighter = (b for b in bounds if not order.below(bound, b))
                if not any(order.below(other, bound) for other in (*known, *tighter)):
                    found.append(Leftover(order.leq, (v, bound)))
                    known.append(bound)
        return found + self._dualities() + self.others

    def _dualities(self) -> list[Leftover]:
        """``dual(a) ≤ b`` still holds when `a` or `b` is replaced by something above it."""
        pairs = {
            (v, w): dual.relation
            for dual in self.duals
            for v, w in product(*([a] if a in self.kept else self._next(a) for a in dual.arguments))
        }
        self.m.budget.spend(len(pairs) ** 2 // 8)
        return [
            Leftover(relation, (v, w))
            for (v, w), relation in pairs.items()
            if not any(
                (x, y) != (v, w) and v in self.reach(x)[0] and w in self.reach(y)[0]
                for x, y in pairs
            )
        ]


def _plus(value: Any, gap: int) -> Any:
    return value + gap if gap else value


def _same(one: Leftover, other: Leftover) -> bool:
    return one.relation is other.relation and all(map(identical, one.arguments, other.arguments))
