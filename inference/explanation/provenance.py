"""Where each value in a derivation came from, and the steps that handed it on.

Unification forgets who said what. So in the run that is explained, no two places share a value:
a rule's constants are copied at each use, and so is whatever an unknown is bound to. The identity
of a copy is then the key to its history.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from relations.contexts import use
from relations.core import Term
from relations.core.completion import is_record
from relations.core.machine import Goal, Machine
from relations.core.orders import Below
from relations.core.terms import Span
from relations.core.tracing import Observer, Step
from relations.core.unknowns import Var, walk

from ..queries.problem import Problem


class _Number(int):
    """A number with an identity of its own."""


_TRACKED = frozenset({tuple, Term, int, _Number})


class Written(NamedTuple):
    """A part of the user's input. One that a parser supplied has the span of what is around it."""

    span: Span | None
    implied: bool
    in_type: bool  # in the type to check against, rather than in the program


class Origin:
    """The latest link in a value's history. The first link is the input, or the step that made it.

    A step makes a value in the premise that calls it if `asked`, and otherwise as its answer.
    """

    __slots__ = ("step", "previous", "asked", "written", "number")

    def __init__(
        self,
        step: Step | None,
        previous: "Origin | None" = None,
        asked: bool = False,
        written: Written | None = None,
        number: int | None = None,
    ) -> None:
        self.step, self.previous, self.asked, self.written = step, previous, asked, written
        self.number = number  # what a number was here: the gaps in a chain of `<` change it

    def history(self) -> Iterator["Origin"]:
        link: Origin | None = self
        while link:
            yield link
            link = link.previous

    @property
    def author(self) -> Any:
        """The step that applies the rule in which a value that was not `written` is spelled out."""
        return self.step.parent if self.asked and self.step else self.step

    @property
    def first(self) -> "Origin":
        *_, first = self.history()
        return first


def distinct(term: Term) -> Term:
    """A copy of parsed input in which no two places share a part."""
    if term.span is None:
        return term  # made in Python, so it has no places, and may be exponentially large as a tree
    nodes = [term]
    for node in nodes:
        nodes += [part for part in node[1:] if _is_constructed(part)]
    copies: list[Term] = []
    taken = 0
    for node in reversed(nodes):
        parts = list(node)
        for position in range(len(parts) - 1, 0, -1):
            if _is_constructed(parts[position]):
                parts[position], taken = copies[taken], taken + 1
            elif type(parts[position]) is int:
                parts[position] = _Number(parts[position])
        copies.append(type(node)(parts))
        copies[-1].span = node.span
    return copies[-1]


def _is_constructed(part: Any) -> bool:
    return isinstance(part, Term) and not part[0].is_hole


def _echoed(answer: Any, step: Step) -> Iterator[Any]:
    """The arguments that an answer merely follows, as when a type is rebuilt by substitution."""
    relation = step.relation
    others = (argument for argument in map(walk, step.arguments) if argument is not answer)
    if isinstance(relation, Below):  # it fixes an unknown only when the other side forces it to
        yield from others
    elif relation and isinstance(answer, tuple):
        form = answer[0]
        if not (is_record(form.sort) or any(sort.program for sort in relation.sorts)):
            yield from (other for other in others if isinstance(other, tuple) and other[0] is form)


class Provenance(Observer):
    def __init__(self, problem: Problem) -> None:
        self._origins: dict[int, Origin] = {}
        self._kept: list[Any] = []  # so that no identity is used twice
        for root, in_type in ((problem.program, False), (problem.type, True)):
            pending: list[tuple[Any, Span | None]] = [(root, None)]
            while pending:
                node, around = pending.pop()
                if isinstance(node, tuple) and id(node) not in self._origins:
                    span = getattr(problem.boundary.source(node), "span", None)
                    written = Written(span or around, span is None, in_type)
                    self._record(node, Origin(None, written=written))
                    pending += [(part, written.span) for part in node[1:]]
                elif type(node) is _Number:
                    written = Written(around, False, in_type)
                    self._record(node, Origin(None, written=written, number=node))

    def of(self, term: Any) -> Origin | None:
        """The history of a value. Names have none."""
        return self._origins.get(id(walk(term)))

    def arguments(self, step: Step) -> Goal:
        origin = Origin(step, asked=True)
        terms = [self.stamped(argument, origin) for argument in step.arguments]
        if step.relation is use and isinstance(usage := walk(terms[-1]), tuple):
            # Whoever built the new usage, it is this occurrence that the variable will remember.
            terms[-1] = self._record(type(usage)([*usage]), origin)
        return tuple(terms)

    def entering(self, m: Machine, step: Step, call: Goal) -> Goal:
        if m.visit:
            self.record_bindings(m, m.visit.step, m.visit.trail_length)
        return call

    def record_bindings(self, m: Machine, step: Step, mark: int) -> None:
        """Credit a step with the unknowns that have been bound since the trail was `mark` long."""
        for unknown in m.trail[mark:]:
            if type(unknown) is not Var or type(value := unknown.ref) not in _TRACKED:
                continue
            if (earlier := self._origins.get(id(value))) is None:
                unknown.ref = self.answered(value, step)
            elif isinstance(value, int):
                unknown.ref = self._record(_Number(value), Origin(step, earlier))
            elif not (value[0].opaque or value[0].sort.program):
                unknown.ref = self._record(type(value)([*value]), Origin(step, earlier))

    def answered(self, term: Any, step: Step) -> Any:
        """A term that a step gives, with its history: it is new, unless it echoes an argument."""
        echoed = next(_echoed(term, step), None)
        copy = self.stamped(term, Origin(step))
        if copy is not term and echoed is not None:
            number = copy if isinstance(copy, int) else None
            self._origins[id(copy)] = Origin(step, self.of(echoed), number=number)
        return copy

    def stamped(self, term: Any, origin: Origin) -> Any:
        """The term, with a copy from `origin` in the place of each part that has no history."""
        origins = self._origins
        if type(term) not in _TRACKED or id(term) in origins:
            return term
        copies: dict[int, Any] = {}
        pending = [term]
        while pending:
            node = pending[-1]
            if isinstance(node, int):
                own = Origin(origin.step, asked=origin.asked, number=node)
                copies[id(pending.pop())] = self._record(_Number(node), own)
            elif waiting := [
                part
                for part in node
                if type(part) in _TRACKED and id(part) not in origins and id(part) not in copies
            ]:
                pending += waiting
            elif id(pending.pop()) not in copies:
                copy = type(node)([copies.get(id(part), part) for part in node])
                copies[id(node)] = self._record(copy, origin)
        return copies[id(term)]

    def _record(self, value: Any, origin: Origin) -> Any:
        self._origins[id(value)] = origin
        self._kept.append(value)
        return value
