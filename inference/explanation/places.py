"""Which piece of the program a step is about, and which sentence speaks for it."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from relations.core import Judgement
from relations.core.terms import Span
from relations.core.tracing import Step
from relations.core.unknowns import walk

from .provenance import Provenance


class Site(NamedTuple):
    """A piece of the program, and a step that is about it."""

    step: Step
    node: Any
    span: Span | None


class Places:
    """Answers are remembered, so a long chain through a deep derivation costs linear time."""

    def __init__(self, provenance: Provenance) -> None:
        self._provenance = provenance
        self._sites: dict[Step, Any] = {}
        self._speakers: dict[Step, Any] = {}

    def site(self, step: Step) -> Site:
        """The nearest step at or below this one that is about a piece of the user's program."""
        return _nearest(step, self._sites, self._own_site)

    def entry(self, step: Step) -> Step:
        """The step at which the derivation turned to this step's piece of the program."""
        step, node, _ = self.site(step)
        while step.parent and self.site(step.parent).node is node:
            step = self.site(step.parent).step
        return step

    def within_site(self, step: Step) -> Iterator[Step]:
        """This step and those below it, as far as its site."""
        last = self.site(step).step
        yield step
        while step is not last and step.parent:
            step = step.parent
            yield step

    def speaker(self, step: Step) -> Step | None:
        """The nearest premise that has a sentence, among those of this step's site."""

        def speaks(step: Step) -> Step | None:
            return step if sentence_of(step) or self.site(step).step is step else None

        found = _nearest(step, self._speakers, speaks)
        return None if self.site(found).step is found else found

    def speakers(self, step: Step) -> Iterator[Step]:
        """Every such premise, the nearest first."""
        while speaker := self.speaker(step):
            yield speaker
            step = speaker.parent or speaker

    def _own_site(self, step: Step) -> Site | None:
        relation = step.relation
        if isinstance(relation, Judgement):
            subject = [] if relation.subject is None else [relation.subject]
            for position in [*subject, *range(len(relation.sorts))]:
                node = step.arguments[position]
                origin = relation.sorts[position].program and self._provenance.of(node)
                if origin and origin.written:
                    return Site(step, walk(node), origin.written.span)
        return None if step.parent else Site(step, walk(step.arguments[0]), None)


def sentence_of(step: Step) -> str:
    """The sentence of the premise that a step answers, or else of the rule that it applies."""
    return getattr(step.premise, "sentence", "") or (step.rule.sentence if step.rule else "")


def is_routine(step: Step) -> bool:
    return step.relation is None or step.relation.routine


def rule_at(step: Step) -> str | None:
    """The rule that answers for a step: the nearest at or below it that is no bookkeeping."""
    while step.parent and (step.rule is None or is_routine(step)):
        step = step.parent
    return step.rule.name if step.rule else None


def _nearest(step: Any, known: dict[Step, Any], own: Callable[[Step], Any]) -> Any:
    passed = []
    while (found := known.get(step) or own(step)) is None:
        passed.append(step)
        step = step.parent
    known.update(dict.fromkeys([*passed, step], found))
    return found
