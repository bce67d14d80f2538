"""Checks on what people pass to queries."""

from collections.abc import Callable, Iterator
from typing import Any

from relations.core import OMITTED, Sort, Term
from relations.core.terms import OpenTerm

from ..syntax.errors import ParseError
from .typings import Typing

Program = str | Term | Typing
"""A program or a type: as text, or parsed."""


def read_term(given: Any, parse: Callable[[str], Term], sort: Sort) -> Term:
    term = parse(given) if isinstance(given, str) else given
    term = term.type if isinstance(term, Typing) else term
    if not isinstance(term, Term):
        raise TypeError(f"expected text or a parsed {sort}, not {type(given).__name__}")
    if not sort.admits(term[0].sort):
        raise TypeError(f"expected a {sort} of this calculus, not `{term}`")
    return term


def natural(name: str, number: Any, least: int = 0) -> int:
    if not isinstance(number, int) or isinstance(number, bool) or number < least:
        raise ValueError(f"{name} must be a whole number, at least {least}, not {number!r}")
    return number


def cluster(workers: Any, scheduler: Any) -> Any:
    """Where to search: in so many processes, or on a Dask client or address. None is here."""
    if scheduler is not None:
        if not isinstance(scheduler, str) and not hasattr(scheduler, "get_executor"):
            raise TypeError(f"a scheduler is a Dask client or its address, not {scheduler!r}")
        return scheduler
    is_client = hasattr(workers, "get_executor")
    return workers if is_client or natural("workers", workers, 1) > 1 else None


def _holes(term: Any, sort: Sort) -> Iterator[tuple[Term, Sort]]:
    pending, seen = [(term, sort)], set()
    while pending:
        part, sort = pending.pop()
        if type(part) is OpenTerm and part[0].is_hole:
            yield part, sort
        elif type(part) is OpenTerm and id(part) not in seen:
            seen.add(id(part))
            pending += zip(part[:0:-1], part[0].sorts_within(sort)[::-1], strict=True)


def _refuse(message: str, place: Term) -> None:
    raise ParseError(message, place.span) if place.span else ValueError(message)


def require_one_sort_a_hole(*terms: tuple[Term | None, Sort]) -> None:
    sorts: dict[str, Sort] = {}
    for found, sort in (pair for term in terms for pair in _holes(*term)):
        if found is not OMITTED and found[1] and not sorts.setdefault(found[1], sort).admits(sort):
            _refuse(f"{found} stands for a {sort} here, but for a {sorts[found[1]]} before", found)


def require_finished(program: Term) -> Term:
    for found, sort in _holes(program, program[0].sort):
        if sort.program or found is program:
            _refuse("an unchecked run cannot fill this hole", found)
    return program
