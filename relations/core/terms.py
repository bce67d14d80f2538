"""Terms: tuples that start with their constructor.

Tuples are the cheapest structure that Python can build and take apart, and kanren already
unifies them. The engine builds plain tuples; people see the subclass `Term`.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

from immutables import Map
from kanren.constraints import ConstrainedVar
from unification import Var as LogicVariable
from unification.core import _reify, _unify, construction_sentinel

from .renaming import canonical


class Span(NamedTuple):
    """A stretch of source text."""

    source: str
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source[self.start : self.end]

    @property
    def line(self) -> int:
        return self.source.count("\n", 0, self.start) + 1

    @property
    def column(self) -> int:
        return self.start - self.source.rfind("\n", 0, self.start)


class Term(tuple[Any, ...]):
    """A term with no unknown parts. Terms are equal up to the renaming of bound names."""

    span: Span | None = None
    printer: ClassVar[Callable[["Term"], str] | None] = None
    """Set by whoever knows how to print: the relations do not."""

    @cached_property
    def _key(self) -> tuple[Any, ...]:
        return canonical(self)

    @cached_property
    def _hash(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Term) and self[0] is other[0] and self._key == other._key
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return self._hash

    def __deepcopy__(self, memo: Any) -> "Term":
        return self  # a copy of its constructor would be another constructor

    def __repr__(self) -> str:
        if Term.printer:
            return Term.printer(self)
        return f"{self[0].name}({', '.join(map(repr, self[1:]))})" if self[1:] else self[0].name


class OpenTerm(Term):
    """A term that may hold holes or logic variables.

    The class tells the two apart, so that the engine can skip a closed term without a look inside.
    """


_MAY_BE_OPEN = frozenset({OpenTerm, LogicVariable, Map})


def make(*parts: Any) -> Term:
    """The term with this constructor and these arguments, unchecked."""
    return Term(parts) if _MAY_BE_OPEN.isdisjoint(map(type, parts)) else OpenTerm(parts)


def plain(value: Any) -> Any:
    """kanren reifies a variable that has constraints as a subclass. This undoes that."""
    return LogicVariable(value.token) if type(value) is ConstrainedVar else value


def subterms(term: Any) -> Iterator[Any]:
    """The term and all its parts, atoms included, from left to right."""
    pending = [term]
    while pending:
        part = pending.pop()
        yield part
        if isinstance(part, tuple):
            pending += part[:0:-1]
        elif type(part) is Map:
            pending += part.values()


def size(term: Any) -> int:
    """The number of program constructors in a term, other than variables."""
    return sum(part[0].size for part in subterms(term) if isinstance(part, tuple))


_COMPOUND = frozenset({tuple, OpenTerm, Map})


def rebuild(
    root: Any, resolve: Callable[[Any], Any], build: Callable[[Any, list[Any]], Any]
) -> Any:
    """Copy a term from the leaves up, without recursion, keeping shared parts shared.

    Each part first goes through `resolve`. `build` gets a node and its copied arguments.
    Closed terms are not entered.
    """
    done: dict[int, tuple[Any, Any]] = {}  # holds the node too, so that its id is not reused
    stack: list[tuple[Any, Iterator[Any], list[Any]]] = []
    node, parts, copies = None, iter((root,)), list[Any]()
    while True:
        for part in parts:
            part = resolve(part)
            if type(part) not in _COMPOUND:
                copies.append(part)
            elif id(part) in done:
                copies.append(done[id(part)][1])
            else:
                stack.append((node, parts, copies))
                node, copies = part, []
                parts = iter(part.values() if type(part) is Map else part[1:])
                break
        else:
            if node is None:
                return copies[0]
            copy = Map(zip(node, copies, strict=True)) if type(node) is Map else build(node, copies)
            done[id(node)] = node, copy
            node, parts, copies = stack.pop()
            copies.append(copy)


def remake(node: Any, arguments: list[Any]) -> Term:
    """A copy of `node` with other arguments."""
    return node if node[0].is_hole else make(node[0], *arguments)


@_reify.register(Term, Mapping)
def _reify_term(term: Term, state: Mapping[Any, Any]) -> Any:
    if type(term) is Term or term[0].is_hole:
        yield term
        return
    arguments = []
    for argument in term[1:]:
        arguments.append(plain((yield _reify(argument, state))))
    yield construction_sentinel
    yield remake(term, arguments)


@_unify.register(Term, Term, Mapping)
def _unify_terms(left: Term, right: Term, state: Any) -> Any:
    if left[0].is_hole or right[0].is_hole or left == right:
        yield state
    else:
        yield _unify(tuple(left), tuple(right), state)
