"""From a derivation to a definite answer: force what sleeps, fill what is unknown."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from .machine import DONE, Goal, Machine, commit, try_each
from .sorts import Atoms, ListOf, Names, Nil, Sort
from .terms import Term, subterms
from .unknowns import Var, fresh, parts, unknowns

Pick = Callable[[list[Any]], Iterable[Any]]
"""Orders the possible values of an unknown, which it gets with the most preferred first."""


def finish(then: Goal = DONE) -> Goal:
    """Solve the sleeping calls that may not be left over in an answer."""
    return (_force_next, 0, False, then)


def settle(then: Goal = DONE) -> Goal:
    """Solve every sleeping call that might yet fail, which shows that an answer is real."""
    return finish((_force_next, 0, True, then))


def _force_next(m: Machine, goal: Goal) -> Goal:
    _, start, leftovers_too, then = goal
    for position in range(start, len(m.sleepers)):
        sleeper = m.sleepers[position]
        if sleeper.ref is not None or not sleeper.relation.force:
            continue
        if leftovers_too or sleeper.relation.unresolved != "leftover":
            then = (_force_next, position + 1, leftovers_too, then)
            if sleeper.relation.unresolved == "first":
                then = (commit, len(m.choices), then)
            return m.rouse(sleeper, then, forced=True)
    return then


def complete(terms: Sequence[tuple[Any, Sort]], then: Goal = DONE, pick: Pick = iter) -> Goal:
    """Settle, and give every unknown in the terms a value: a best solution, by default."""
    return settle((_start_filling, terms, pick, settle(then)))


def _start_filling(m: Machine, goal: Goal) -> Goal:
    _, terms, pick, then = goal
    found = [pair for term, sort in terms for pair in unknowns(term, sort)]
    supply = NameSupply(term for term, _ in terms)
    return (_fill, found, 0, lambda unknown, sort: _values(m, unknown, sort, supply, pick), then)


def ground_orders(term: Any, sort: Sort, then: Goal = DONE) -> Goal:
    """Give the term's unknown modes and qualifiers each of their possible values in turn."""

    def start(m: Machine, _: Goal) -> Goal:
        def values(unknown: Var, sort: Sort) -> Iterable[Any] | None:
            if sort.order and sort.order.elements:
                return sort.order.choices(m, unknown)
            return [_skeleton(sort)] if is_record(sort) else None

        return (_fill, unknowns(term, sort), 0, values, then)

    return (start,)


def name_binders(terms: Sequence[Any], then: Goal = DONE) -> Goal:
    """Give the names that search invented a spelling. They are distinct by construction."""

    def start(m: Machine, _: Goal) -> Goal:
        supply = NameSupply(terms)
        found = [pair for term in terms for pair in unknowns(term) if pair[1].is_names]
        return (_fill, found, 0, lambda unknown, sort: [supply.take(sort)], then)

    return (start,)


def _fill(m: Machine, goal: Goal) -> Goal | None:
    _, found, start, values_of, then = goal
    for position in range(start, len(found)):
        unknown, sort = found[position]
        if unknown.ref is not None:
            # Propagation may have given it a value that has unknowns of its own.
            if inner := unknowns(unknown, sort):
                return (_fill, inner, 0, values_of, (_fill, found, position + 1, values_of, then))
        elif (values := values_of(unknown, sort)) is not None:
            attempts = (m.unify(unknown, value) for value in values)
            return (try_each, attempts, (_fill, found, position, values_of, then))
    return then


def _values(m: Machine, unknown: Var, sort: Sort, supply: "NameSupply", pick: Pick) -> Any:
    if sort.order:
        return pick(sort.order.choices(m, unknown))
    if isinstance(sort, Names):
        return [supply.take(sort)]
    if is_record(sort):
        return [_skeleton(sort)]
    if sort.variable and sort.default is None and not sort.program:
        return [sort.variable(supply.take(sort.variable.sorts[0]))]
    value = _simplest(sort)
    return None if value is None else [value]


def is_record(sort: Sort) -> bool:
    """Whether a sort has just one shape, so that an unknown of it might as well have that shape."""
    return len(sort.constructors) == 1 and not sort.variable


def _skeleton(sort: Sort) -> Any:
    form = sort.constructors[0]
    return (form, *(fresh() for _ in form.fields))


@cache
def _simplest(sort: Sort) -> Any:
    if sort.default is not None or isinstance(sort, Atoms):
        return sort.default
    if isinstance(sort, ListOf):
        return Nil
    return next((form() for form in sort.constructors if form.invented and not form.fields), None)


class NameSupply:
    """Names that do not occur in some engine terms, each given out once."""

    def __init__(self, terms: Iterable[Any]) -> None:
        self._terms = list(terms)
        self._taken: set[str] | None = None
        self._streams: dict[Any, Iterator[str]] = {}

    def take(self, names: Any) -> str:
        if self._taken is None:
            found = [part for term in self._terms for part, _ in parts(term)]
            found += [inner for part in found if type(part) is Term for inner in subterms(part)]
            self._taken = {part for part in found if type(part) is str}
        if names not in self._streams:
            self._streams[names] = names.fresh(self._taken)
        name = next(self._streams[names])
        self._taken.add(name)
        return name
