"""The compiled engine's mutable variables, and the way between its terms and public ones."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from immutables import Map
from unification import Var as LogicVariable

from .sorts import ALWAYS, ANY, OMITTED, Cons, Sort, as_term
from .terms import OpenTerm, Term, rebuild, remake


class Var:
    """An unknown: `ref` is its value or None, and `watch` links the goals that sleep on it.

    Of two unknowns that are unified, the one with less `weight` is bound. That keeps chains short
    and wakes few sleepers. It is only a hint, so backtracking leaves it alone.

    It has no `__init__`, which would triple the cost of making one. Use `fresh`.
    """

    __slots__ = ("ref", "watch", "weight")
    ref: Any
    watch: Any
    weight: int


def fresh() -> Var:
    unknown = Var()
    unknown.ref = unknown.watch = None
    unknown.weight = 1
    return unknown


def walk(term: Any) -> Any:
    while type(term) is Var and term.ref is not None:
        term = term.ref
    return term


def items(listed: Any) -> Iterator[Any]:
    """The items of an engine list whose length is known."""
    while (listed := walk(listed))[0] is Cons:
        yield listed[1]
        listed = listed[2]


def parts(term: Any, sort: Sort = ANY) -> Iterator[tuple[Any, Sort]]:
    """Each distinct part of an engine term with its sort, from the left. Closed terms stay shut."""
    seen: set[int] = set()
    pending = [(term, sort)]
    while pending:
        part, sort = pending.pop()
        part = walk(part)
        if id(part) in seen:
            continue
        seen.add(id(part))
        yield part, sort
        if type(part) is tuple:
            pending += zip(part[:0:-1], part[0].sorts_within(sort)[::-1], strict=True)
        elif type(part) is Map:
            pending += [(part[key], ANY) for key in sorted(part, reverse=True)]


def unknowns(term: Any, sort: Sort = ANY) -> list[tuple[Var, Sort]]:
    return [found for found in parts(term, sort) if type(found[0]) is Var]


def identical(left: Any, right: Any) -> bool:
    """Whether two engine terms are the same already, with no unknown given a value."""
    pending = [(left, right)]
    while pending:
        left, right = map(walk, pending.pop())
        if left is right:
            continue
        if isinstance(left, tuple) and isinstance(right, tuple) and left[0] is right[0]:
            pending += zip(left[1:], right[1:], strict=True)
        elif isinstance(left, tuple) or left != right:
            return False
    return True


def export(term: Any, name: Callable[[Var], Any], build: Any = remake) -> Any:
    """The public form of an engine term. `name` says what stands for each unknown."""

    def resolve(part: Any) -> Any:
        while type(part) is Var:
            if part.ref is None:
                return name(part)
            part = part.ref
        return part

    return rebuild(term, resolve, build)


class Boundary:
    """Carries terms into the engine and back, and remembers what corresponds to what.

    Logic variables take their values from `state`, a kanren substitution.
    """

    def __init__(self, state: Mapping[Any, Any] | None = None) -> None:
        self.state = state or {}
        self.inside: dict[Any, Var] = {}  # by logic variable, or by the name of a hole
        self.outside: dict[Var, Any] = {}
        self._sources: dict[int, tuple[Any, Term]] = {}

    def enter(self, term: Any) -> Any:
        return rebuild(term, self._resolve, self._copy)

    def leave(self, term: Any, notice: Callable[[Any], None] = lambda variable: None) -> Any:
        """The public form of a term. `notice` is shown each logic variable that is in it."""

        def name(unknown: Var) -> Any:
            notice(variable := self._logic_variable(unknown))
            return variable

        return export(term, name)

    def present(self, term: Any, name: Callable[[Var], Any] | None = None) -> Any:
        """As `leave`, without the annotations that are normally left unwritten."""
        return export(term, name or self._logic_variable, self._tidy)

    def source(self, node: Any) -> Term | None:
        """The public term that an engine term came from, which knows its span."""
        if isinstance(node, Term):
            return node
        return self._sources[id(node)][1] if id(node) in self._sources else None

    def _resolve(self, part: Any) -> Any:
        part = as_term(part)
        while type(part) is LogicVariable:
            if part not in self.state:
                return self._unknown(part)
            part = as_term(self.state[part])
        if type(part) is OpenTerm and part[0].is_hole:
            return self._unknown(part[1]) if part[1:] and part[1] else fresh()
        return part

    def _unknown(self, key: Any) -> Var:
        if key not in self.inside:
            unknown = self.inside[key] = fresh()
            if type(key) is LogicVariable:
                self.outside[unknown] = key
        return self.inside[key]

    def _logic_variable(self, unknown: Var) -> Any:
        if unknown not in self.outside:
            variable = self.outside[unknown] = LogicVariable()
            self.inside[variable] = unknown
        return self.outside[unknown]

    def _copy(self, node: Term, arguments: list[Any]) -> Any:
        copy = (node[0], *arguments)
        self._sources[id(copy)] = copy, node
        return copy

    def _tidy(self, node: Any, arguments: list[Any]) -> Term:
        for position, usual in node[0].unwritten.items():
            source = self.source(node)
            written = source is not None and source[position] is not OMITTED
            if not written and (usual is ALWAYS or usual == arguments[position - 1]):
                arguments[position - 1] = OMITTED
        return remake(node, arguments)
