"""Complete, smallest-first search: depth first under a bound on size that keeps rising."""

from collections.abc import Iterator
from itertools import count

from .machine import Goal, Machine


def of_size(m: Machine, goal: Goal, size: int) -> Iterator[None]:
    """The solutions that invent exactly `size` constructors."""
    m.size, m.cramped = size, False
    for _ in m.explore(goal):
        if not m.size:
            yield


def smallest_first(m: Machine, goal: Goal) -> Iterator[int]:
    """Every solution once, as the size that it invented. It ends if no larger one can exist."""
    for size in count():
        for _ in of_size(m, goal, size):
            yield size
        if not m.cramped:
            return
