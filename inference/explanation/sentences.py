"""Which of the sentences that rules carry belong in an explanation. None is said twice."""

from collections.abc import Iterator
from itertools import filterfalse

from relations.core.terms import subterms
from relations.core.tracing import Step

from .phrasing import Phrasing
from .places import Places, sentence_of
from .provenance import Origin
from .report import Note


def is_report(sentence: str) -> bool:
    """A sentence with "but" in it tells of a failure, so it is false of a premise that held."""
    return " but " in sentence


def joined(message: str, sentence: str) -> str:
    if is_report(sentence):
        return sentence
    return f"{message}: {sentence}" if sentence else message


class Sentences:
    def __init__(self, failed: Step, places: Places, phrasing: Phrasing) -> None:
        self._failed, self._places, self._phrasing = failed, places, phrasing
        self._told: set[str] = set()

    def say(self, speaker: Step | None) -> str:
        """What a step has to say, filled in, unless it has been said."""
        if speaker is None:
            return ""
        caller = _on_premise(speaker) and speaker.parent
        return self._once(sentence_of(speaker), caller or speaker)

    def of_failure(self, of_types: bool = False) -> str:
        """The sentence of the failed premise, or else of the premise that asked for its site.

        In a clash `of_types`, a sentence on a look-up may well be about something else.
        """
        failed = self._failed
        for speaker in self._places.speakers(failed):
            is_sure = not of_types or speaker is failed or _reports(speaker)
            if (is_sure or _is_general(speaker)) and (said := self.say(speaker)):
                return said
        site = self._places.site(failed).step
        if not of_types and failed is not site:
            return ""  # the type that was asked for is not at fault
        return self.say(next(filter(_is_general, (site, self._places.entry(failed))), None))

    def of_rule(self, step: Step | None) -> list[Note]:
        """What the rule that a step applies says of itself."""
        if step and step.rule and (said := self._once(step.rule.sentence, step)):
            return [Note(f"rule {step.rule.name}: {said}", self._places.site(step).span)]
        return []

    def speaker_of_source(self, first: Origin) -> Step | None:
        """The step whose sentence says why a value was made."""

        def candidates() -> Iterator[Step]:
            if first.asked and first.step and _on_premise(first.step):
                yield first.step
            yield from self._places.speakers(first.author)
            site = self._places.site(first.author).step
            if sentence_of(site) and not _on_premise(site):
                yield site

        return next(filterfalse(_reports, candidates()), None)

    def speaker_of_link(self, step: Step) -> Step | None:
        """The step whose sentence says why a value was handed on."""
        speaker = self._places.speaker(step)
        if speaker is None or _reports(speaker):
            return None
        return None if sentence_of(speaker) == sentence_of(self._failed) else speaker

    def _once(self, sentence: str, user: Step) -> str:
        filled = self._phrasing.sentence(sentence, user)
        is_new = filled not in self._told
        self._told.add(filled)
        return filled if is_new else ""


def _on_premise(step: Step) -> bool:
    return bool(getattr(step.premise, "sentence", ""))


def _reports(step: Step) -> bool:
    return is_report(sentence_of(step))


def _is_general(step: Step) -> bool:
    """Whether a premise's sentence covers all that can fail in it, not just its constants."""
    if not _on_premise(step):
        return False
    parts = (part for argument in step.premise.arguments for part in subterms(argument))
    return not any(isinstance(part, tuple) and len(part) == 1 for part in parts)
