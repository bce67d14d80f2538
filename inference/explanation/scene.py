"""All that is needed to put one failure into words."""

from typing import Any, NamedTuple

from relations.core.tracing import Step
from relations.core.unknowns import walk

from .bounds import End
from .failure import Failure
from .phrasing import Phrasing
from .places import Places, is_routine
from .reasons import Reasons
from .report import Note
from .sentences import Sentences


class Story(NamedTuple):
    """A conflict in words. It may name another premise as `blamed`, or word that `premise` anew."""

    message: str
    notes: list[Note]
    blamed: Step | None = None
    premise: str = ""


class Scene:
    def __init__(self, failure: Failure) -> None:
        self.step = failure.step
        self.system = failure.problem.system
        self.provenance = failure.provenance
        self.places = Places(failure.provenance)
        self.phrasing = Phrasing(failure, self.places)
        self.sentences = Sentences(self.step, self.places, self.phrasing)
        self.reasons = Reasons(failure, self.places, self.phrasing, self.sentences)
        self.site = self.places.site(self.step)
        self.subject = self.phrasing.quote(self.site.node)
        self.speaker = self.places.speaker(self.step)
        self.blamed = self.speaker or _on_paper(self.step)

    def end(self, term: Any) -> End:
        return End(walk(term), self.provenance.of(term))

    def elsewhere(self, notes: list[Note]) -> list[Note]:
        """What is worth adding to a message that has told the whole conflict."""
        return [note for note in notes if note.span is None or note.span != self.site.span]


def _on_paper(step: Step) -> Step:
    """A call, or the nearest one below it that is a premise of a rule other than bookkeeping."""
    while step.parent and step.parent.parent and is_routine(step.parent):
        step = step.parent
    return step
