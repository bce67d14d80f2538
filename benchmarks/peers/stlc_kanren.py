"""The stlc rules written by hand in miniKanren, over tuples and de Bruijn indices."""

from collections.abc import Callable, Iterator
from typing import Any

from kanren import conde, eq, run, var
from kanren.core import Zzz, fail, lall
from unification import isvar, unify
from unification.utils import transitive_get as walk

Goal = Callable[[Any], Iterator[Any]]


def sound_eq(left: Any, right: Any) -> Goal:
    """Unification of types, with the occurs check that miniKanren lacks."""

    def occurs(variable: Any, term: Any, state: Any) -> bool:
        term = walk(term, state)
        if type(term) is tuple:
            return any(occurs(variable, part, state) for part in term[1:])
        return term is variable

    def goal(state: Any) -> Iterator[Any]:
        pending = [(left, right)]
        while pending:
            a, b = (walk(term, state) for term in pending.pop())
            if a is b:
                continue
            if isvar(b):
                a, b = b, a
            if not isvar(a):
                pending += zip(a[1:], b[1:], strict=True)
            elif occurs(a, b, state):
                return
            else:
                state = unify(a, b, state)
        yield state

    return goal


def numeral(n: int) -> Any:
    return ("succ", numeral(n - 1)) if n else "zero"


def lookup(context: Any, index: Any, type_: Any) -> Goal:
    found, rest, smaller = var(), var(), var()
    return lall(
        eq(context, (found, rest)),
        conde(
            [eq(index, "zero"), sound_eq(found, type_)],
            [eq(index, ("succ", smaller)), Zzz(lookup, rest, smaller, type_)],
        ),
    )


def typing(context: Any, term: Any, type_: Any, size: Any, left: Any) -> Goal:
    """One relation for both directions. It threads the size that is left, unless that is None."""
    i, e1, e2, a, b = (var() for _ in range(5))
    less, between = (None, None) if size is None else (var(), var())
    spend, keep = ([], []) if size is None else ([eq(size, ("succ", less))], [eq(size, left)])
    return conde(
        [*keep, eq(term, ("var", i)), lookup(context, i, type_)],
        [
            *spend,
            eq(term, ("lam", e1)),
            eq(type_, ("->", a, b)),
            Zzz(typing, (a, context), e1, b, less, left),
        ],
        [
            *spend,
            eq(term, ("app", e1, e2)),
            Zzz(typing, context, e1, ("->", a, type_), less, between),
            Zzz(typing, context, e2, a, between, left),
        ],
    )


def staged(context: tuple[Any, ...], term: Any, type_: Any, size: int) -> Goal:
    """A generator, not a relation: Python itself goes through the context and the sizes."""
    if size == 0:
        options = [[eq(term, ("var", i)), sound_eq(a, type_)] for i, a in enumerate(context)]
        return conde(*options) if options else fail
    e1, e2, a, b = (var() for _ in range(4))
    splits = [
        [Zzz(staged, context, e1, ("->", a, type_), n), Zzz(staged, context, e2, a, size - 1 - n)]
        for n in range(size)
    ]
    body = Zzz(staged, (a, *context), e1, b, size - 1)
    return conde(
        [eq(term, ("lam", e1)), eq(type_, ("->", a, b)), body],
        [eq(term, ("app", e1, e2)), conde(*splits)],
    )


def check(term: Any) -> int:
    return len(run(1, True, typing("empty", term, var(), None, None)))


def count(size: int) -> int:
    return sum(1 for _ in typing("empty", var(), var(), numeral(size), "zero")({}))


def staged_count(size: int) -> int:
    return sum(1 for _ in staged((), var(), var(), size)({}))
