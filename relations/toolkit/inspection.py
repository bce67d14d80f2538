"""Primitives for algorithmic type systems, whose rules ask what has been solved *so far*.

A bidirectional checker treats an unsolved unknown differently from its later solution, and cares
which of two variables came first. These premises say so. Unlike the rest of the core, they depend
on the order of premises.
"""

from collections.abc import Collection, Mapping
from itertools import count
from typing import Any

from ..core.machine import Machine
from ..core.primitives import Primitive, primitive
from ..core.sorts import ANY, INT, LIST, Cons, Constructor, ListOf, Names, Nil, Sort, from_list
from ..core.substitution import free_names
from ..core.unification import unify
from ..core.unknowns import Var, export, unknowns, walk

ANSWER = Sort("answer")
YES, NO = ANSWER.constant("Yes", "yes"), ANSWER.constant("No", "no")

VIEW = Sort("view", opaque=True)
Unsolved = VIEW.form("Unsolved", "{A}", A=ANY)
Solved = VIEW.form("Solved", "{A}", A=ANY)
UNWATCHED = VIEW.constant("Unwatched", "·")

_stamps = count(1)
_SMALL = 32


@primitive("{n} is new", n=INT)
def stamp(m: Machine, n: Any) -> bool:
    """A positive number above every earlier stamp. Only the order of stamps means anything."""
    return unify(m, n, next(_stamps))


@primitive("{term} is known", term=ANY)
def known(m: Machine, term: Any) -> bool:
    return type(term) is not Var


@primitive("{A} is solved: {answer}", A=ANY, answer=ANSWER)
def is_solved(m: Machine, A: Any, answer: Any) -> bool:
    """Whether the outermost constructor of `A` is known by now."""
    return unify(m, answer, NO if type(A) is Var else YES)


def viewer(name: str, special: Mapping[Constructor, Constructor]) -> Primitive:
    """``view(A, V)`` wraps `A` by what is known of it, so that one rule of a judgement matches.

    The wrapper is `Unsolved`, or the one that `special` gives its constructor, or else `Solved`.
    """

    def run(m: Machine, A: Any, V: Any) -> bool:
        return unify(m, V, (Unsolved if type(A) is Var else special.get(A[0], Solved), A))

    return Primitive(run, "{A} is {V}", name, A=ANY, V=VIEW)


def outside_of(name: str, notation: str, forms: Collection[Constructor]) -> Primitive:
    """A test that a term has none of these constructors at its head, so far."""
    return Primitive(lambda m, e: type(e) is Var or e[0] not in forms, notation, name, e=ANY)


def mentioning(name: str, notation: str, *forms: Constructor) -> Primitive:
    """``mentions(A, answer)``: whether one of `forms` is in `A`, whose unknowns can never have one.

    A large term that has none is remembered, so one that keeps growing is not walked again.
    """

    def run(m: Machine, A: Any, answer: Any) -> bool:
        pending, seen = [A], dict[int, Any]()
        for part in pending:
            while type(part) is Var:
                part = part.ref
            if isinstance(part, tuple) and id(part) not in seen and (run, id(part)) not in m.notes:
                if part[0] in forms:
                    return unify(m, answer, YES)
                seen[id(part)] = part
                pending += part[1:]
        for key, part in seen.items() if len(seen) > _SMALL else ():
            m.note((run, key), part)  # holds the part, so that its id is not reused
        return unify(m, answer, NO)

    return Primitive(run, notation, name, A=ANY, answer=ANSWER)


def small_without(name: str, notation: str, limit: int, *forms: Constructor) -> Primitive:
    """A test that a term has no unknown so far, none of `forms`, and at most `limit` parts."""

    def run(m: Machine, A: Any) -> bool:
        pending = [A]
        for part in map(walk, pending):
            if isinstance(part, tuple) and part[0] not in forms and len(pending) <= limit:
                pending += part[1:]
            elif type(part) is Var or isinstance(part, tuple):
                return False
        return True

    return Primitive(run, notation, name, A=ANY)


@primitive("unsolved({A}) = {found}", A=ANY, found=LIST)
def unsolved_in(m: Machine, A: Any, found: Any) -> bool:
    """The unknowns of `A` so far, from the left."""
    listed: Any = Nil
    for unknown, _ in reversed(unknowns(A)):
        listed = (Cons, unknown, listed)
    return unify(m, found, listed)


def free_in(name: str, namespace: Names) -> Primitive:
    """``free(term, names)``: the names of one namespace that are free in what is known of it."""

    def run(m: Machine, term: Any, names: Any) -> bool:
        free = free_names(export(term, lambda unknown: unknown))
        return unify(m, names, from_list(sorted(x for sort, x in free if sort is namespace)))

    return Primitive(run, "free({term}) = {names}", name, term=ANY, names=ListOf(namespace))


@primitive("{A} becomes {V}", A=ANY, bound=INT, purpose=ANY, V=VIEW)
def watch(m: Machine, A: Any, bound: int, purpose: Any, V: Any) -> Any:
    """`V` is ``Solved(A)`` once `A` is, so that a judgement can hold the solution to a bound.

    If `A` is already held to a bound as low for this purpose, `V` is `UNWATCHED`. Without that, a
    chain of n equal unknowns would wake n² sleepers, and a growing type be checked n times.
    """
    if type(V) is not Var:
        return True
    key = purpose[0], id(A)
    if key in m.notes and m.notes[key][0] <= bound:
        return unify(m, V, UNWATCHED)
    m.note(key, (bound, A))  # holds A, so that its id is not reused
    return (A,) if type(A) is Var else unify(m, V, (Solved, A))
