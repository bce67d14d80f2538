"""Derivations, as trees of named rules."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from relations.core import ANY, OMITTED, Cons, Judgement, Nil, Sort
from relations.core.completion import complete
from relations.core.sorts import to_list
from relations.core.terms import Span
from relations.core.tracing import Step
from relations.core.unknowns import Boundary, Var, walk

from ..display import Displayed, text
from ..syntax.printing import call_layout, show
from .problem import Problem


class Derivation(Displayed):
    """A conclusion, the name of the `rule` that gives it, and the derivations of its `premises`.

    A side condition is a leaf whose `rule` is None. Terms are worked out when they are asked
    for, so a large derivation is cheap to get.
    """

    is_unfolded = False

    def __init__(self, step: Step, boundary: Boundary) -> None:
        self._step = step
        self._boundary = boundary

    @classmethod
    def of(cls, problem: Problem) -> "Derivation":
        """That of a solved, traced problem, with a best value for whatever is still unknown."""
        inner: list[tuple[Any, Sort]] = []
        chain: Any = Nil  # one term, so that what the steps share is searched once
        for step in problem.root.descendants():
            if isinstance(step.relation, Judgement) and not (step.relation.routine or step.negated):
                for term, sort in zip(map(walk, step.arguments), step.relation.sorts, strict=True):
                    if type(term) is Var and not sort.opaque:
                        inner.append((term, sort))
                    elif type(term) is tuple and not sort.opaque:
                        chain = (Cons, term, chain)
        machine, mark = problem.machine, len(problem.machine.trail)
        if not machine.first(complete([(chain, ANY), *inner])):
            machine.undo(mark)
        return cls(problem.root, problem.boundary)

    @property
    def rule(self) -> str | None:
        return self._step.rule.name if self._step.rule and not self._step.negated else None

    @property
    def relation(self) -> Any:
        """The judgement or side condition, or None for a kanren goal."""
        return self._step.relation

    @property
    def routine(self) -> bool:
        """Whether this is bookkeeping, such as a look-up or a split."""
        return not isinstance(self.relation, Judgement) or self.relation.routine

    @property
    def is_whole(self) -> bool:
        """Whether this is the derivation of a program, rather than one of its premises."""
        return self._step.parent is None

    @property
    def negated(self) -> bool:
        """Whether what holds is that the conclusion has no derivation."""
        return self._step.negated

    @property
    def is_about_a_program(self) -> bool:
        sorts = self.relation.sorts if isinstance(self.relation, Judgement) else ()
        return any(sort.innermost.program for sort in sorts)

    def unfolded(self) -> "Derivation":
        """The same derivation, to be displayed with all its routine steps."""
        whole = Derivation(self._step, self._boundary)
        whole.is_unfolded = True
        return whole

    @staticmethod
    def read_together(nodes: Sequence["Derivation"]) -> None:
        """Work out the `arguments` of many nodes of one tree at once, so that they share parts."""
        nodes = [node for node in nodes if node.relation]
        chain: Any = Nil
        for node in reversed(nodes):
            for term in reversed(node._step.arguments):
                chain = (Cons, term, chain)
        terms = iter(to_list(nodes[0]._boundary.present(chain, lambda _: OMITTED)) if nodes else ())
        for node in nodes:
            node.arguments = tuple(islice(terms, len(node._step.arguments)))

    @cached_property
    def arguments(self) -> tuple[Any, ...]:
        terms = self._step.arguments if self.relation else ()
        return tuple(self._boundary.present(term, lambda _: OMITTED) for term in terms)

    @cached_property
    def premises(self) -> list["Derivation"]:
        steps = [] if self._step.negated else self._step.children
        return [Derivation(step, self._boundary) for step in steps]

    @property
    def span(self) -> Span | None:
        """The source text of the conclusion's program, or else of the nearest one below it."""
        step: Step | None = self._step
        while step:
            sorts = step.relation.sorts if step.relation else ()
            for argument, sort in zip(step.arguments, sorts, strict=False):
                source = self._boundary.source(walk(argument)) if sort.program else None
                if source is not None and source.span:
                    return source.span
            step = step.parent
        return None

    def conclusion(self, unicode: bool = False) -> str:
        if self.relation is None:
            return "a kanren goal"
        return "not " * self._step.negated + show(
            call_layout(self.relation, self.arguments), unicode
        )

    def __iter__(self) -> Iterator["Derivation"]:
        """Every node, each before its premises."""
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending += reversed(node.premises)

    def rules(self) -> list[str]:
        """The names of the rules used, bookkeeping aside."""
        return [node.rule for node in self if node.rule and not node.routine]

    def __repr__(self) -> str:
        return text(self, unicode=False, width=100)
