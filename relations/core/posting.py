"""For primitives that break a constraint into smaller ones, each of which sleeps on its own."""

from collections.abc import Iterable, Iterator
from typing import Any

from .compiler import compiled
from .machine import Machine
from .primitives import Primitive
from .ruleset import DECLARED
from .unknowns import Var, walk


def postpone(m: Machine, relation: Primitive, *arguments: Any, on: Iterable[Var]) -> None:
    """Put a call to sleep. A primitive means the same under every ruleset."""
    m.sleep(compiled(DECLARED), relation, arguments, tuple(on))


def post(m: Machine, relation: Primitive, *arguments: Any) -> bool:
    """Run a primitive that offers no alternatives, and leave it asleep if it cannot decide."""
    arguments = tuple(map(walk, arguments))
    outcome = relation.run(m, *arguments)
    if type(outcome) is tuple:
        postpone(m, relation, *arguments, on=outcome)
    return outcome is not False


def arranged(m: Machine, alternatives: Iterable[Any]) -> Iterator[Any]:
    """In the order that the search strategy likes. Each gets a name, as a binding would have."""
    return (choice for _, choice in m.arrange([(object(), choice) for choice in alternatives]))
