"""Derivations, as trees of named rules."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from relations.core import OMITTED, Judgement
from relations.core.terms import Span
from relations.core.tracing import Step
from relations.core.unknowns import Boundary, walk

from ..display import Displayed
from ..syntax.printing import call_layout, show


class Derivation(Displayed):
    """A conclusion, the name of the `rule` that gives it, and the derivations of its `premises`.

    A side condition is a leaf whose `rule` is None. Terms are worked out when they are asked
    for, so a large derivation is cheap to get.
    """

    def __init__(self, step: Step, boundary: Boundary) -> None:
        self._step = step
        self._boundary = boundary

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
        """The source text that the conclusion is about."""
        return span_of(self._step, self._boundary)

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

    def __str__(self) -> str:
        lines, pending = [], [(self, 0)]
        while pending:
            node, depth = pending.pop()
            if not node.routine:
                lines.append(f"{'  ' * depth}{node.conclusion()}   [{node.rule}]")
            pending += [(premise, depth + (not node.routine)) for premise in node.premises[::-1]]
        return "\n".join(lines)


def span_of(step: Step | None, boundary: Boundary) -> Span | None:
    """The source text of a step's program, or else of the nearest step below it that has one."""
    while step:
        sorts = step.relation.sorts if step.relation else ()
        for argument, sort in zip(step.arguments, sorts, strict=False):
            source = boundary.source(walk(argument)) if sort.program else None
            if source is not None and source.span:
                return source.span
        step = step.parent
    return None
