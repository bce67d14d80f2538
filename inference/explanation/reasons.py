"""Notes that trace one end of a conflict back to where it began."""

from collections.abc import Iterator
from typing import Any

from relations.contexts import use
from relations.core import Judgement, ListOf, Sort, System, Term
from relations.core.orders import Below
from relations.core.terms import Span
from relations.core.tracing import Step

from .bounds import End
from .failure import Failure
from .phrasing import Phrasing, variable_in
from .places import Places, Site, is_routine, sentence_of
from .provenance import Origin, Written
from .report import Note

_MAX_BETWEEN = 3  # links that are shown between a conflict and its source
_MAX_GROUNDS = 3  # how many times over "and why is that?" is asked


class Reasons:
    def __init__(self, failure: Failure, places: Places, phrasing: Phrasing) -> None:
        self._failed = failure.step
        self._provenance = failure.provenance
        self._rules = failure.problem.system.rules
        self._of_types = [sort for sort in sorts_of_types(failure.problem.system) if not sort.order]
        self._places, self._phrasing = places, phrasing
        self.variable: str | None = None  # the one whose usage is at stake, if any is
        self._traced: set[Origin] = set()  # the sources that have had their note
        self._told: set[str] = set()  # the sentences used so far, none of which is said twice

    def say(self, speaker: Step | None) -> str:
        """What a step has to say, filled in, unless it has been said."""
        if speaker is None or not (text := sentence_of(speaker)):
            return ""
        caller = getattr(speaker.premise, "sentence", "") and speaker.parent
        return self._once(self._phrasing.sentence(text, caller or speaker))

    def rule_note(self, step: Step) -> list[Note]:
        """What the rule that a step applies says of itself."""
        rule = step.rule
        if not rule or not (said := self._once(self._phrasing.sentence(rule.sentence, step))):
            return []
        return [Note(f"rule {rule.name}: {said}", self._places.site(step).span)]

    def _once(self, sentence: str) -> str:
        is_new = sentence not in self._told
        self._told.add(sentence)
        return sentence if is_new else ""

    def rule_at(self, step: Step) -> str | None:
        """The rule that answers for a step: the nearest at or below it that is no bookkeeping."""
        below: Step | None = step
        while below and (below.rule is None or (is_routine(below) and below.parent)):
            below = below.parent
        return below.rule.name if below and below.rule else None

    def ends(self, found: End, required: End, sort: Sort) -> list[Note]:
        """Both ends of a conflict, each traced back to its source."""
        self._traced.update(end.origin.first for end in (found, required) if end.origin)
        has, needs = (self._phrasing.value(end.value, sort) for end in (found, required))
        chains = [self.chain(has, found.origin, False), self.chain(needs, required.origin, True)]
        here = self._places.site(self._failed).span
        chains.sort(key=lambda chain: not chain or chain[0].span != here)  # the nearer one first
        return [*chains[0], *chains[1]]

    def chain(self, value: str, origin: Origin | None, required: bool) -> list[Note]:
        """From the conflict back to the source of a value, which is either found or `required`."""
        if origin is None:
            return []
        *between, first = origin.history()
        if first.number is not None:
            between = [
                link for link in between if link.step and isinstance(link.step.relation, Below)
            ]
            if self._is_baseline(first):  # then what matters is the last step that counted on
                counted = [link for link in between if link.number is not None or _gap(link.step)]
                if not counted:
                    return []
                between, first = [], counted[0]
        value = value if first.number is None else f"`{first.number}`"
        source = list(self._source(value, first, required))
        shown = {self._places.site(self._failed).span, *(note.span for note in source[:1])}
        return [*self._between(value, between, shown), *source]

    def grounds(self, step: Step, depth: int = _MAX_GROUNDS) -> Iterator[Note]:
        """Why a step came to be asked, or answered as it did: the values that decided it."""
        for term, is_input in self._deciding(step) if depth else ():
            origin = self._provenance.of(term)
            if not origin or (first := origin.first) in self._traced or self._is_baseline(first):
                continue
            self._traced.add(first)
            value, span = self._phrasing.value(term), self._span(first)
            is_news = span not in (self._places.site(s).span for s in (step, self._failed))
            if first.written:
                yield from [self._written(value, first.written)] * is_news
            elif first.step and first.step not in set(self._places.within_site(step)):
                speaker = self._speaker(first)
                if is_news and (said := self.say(speaker)):
                    yield Note(f"{value} because {said}" if is_input and value else said, span)
                elif is_news and not speaker and depth == _MAX_GROUNDS and not self._encloses(span):
                    yield Note(self._unspoken(value, first, False), span)
                yield from self.grounds(first.step, depth - 1)

    def _encloses(self, span: Span | None) -> bool:
        """Whether a span is around the conflict, so that to point at it says little."""
        here = self._places.site(self._failed).span
        return bool(span and here and span.start <= here.start and here.end <= span.end)

    def _deciding(self, step: Step) -> Iterator[tuple[Any, bool]]:
        """The ordered inputs of a side condition, and what picked the rule that it is in."""
        if step.relation and not isinstance(step.relation, Judgement):
            pairs = zip(step.arguments, step.relation.sorts, strict=True)
            yield from ((argument, True) for argument, sort in pairs if sort.order)
        *above, _ = self._places.within_site(step)
        for below in above:
            if below.rule and not is_routine(below) and len(self._rules.of(below.relation)) > 1:
                patterns, sorts = below.rule.conclusion.arguments, below.relation.sorts
                if matched := [
                    (argument, False)
                    for argument, pattern, sort in zip(
                        below.arguments, patterns, sorts, strict=True
                    )
                    if isinstance(pattern, Term) and self._is_state(sort)
                ]:
                    yield from matched
                    return

    def _is_state(self, sort: Sort) -> bool:
        """Whether a sort says how something is used, rather than what it is."""
        return not (sort.opaque or isinstance(sort, ListOf) or sort in self._of_types)

    def _source(self, value: str, first: Origin, required: bool) -> Iterator[Note]:
        if first.written:
            yield self._written(value, first.written, required)
        elif first.step:
            span, rule = self._span(first), self._author(first)
            if said := self.say(self._speaker(first)):
                claim = value and f"{value}{' is required' * required} because "
                yield Note(f"{claim}{said} (rule {rule})", span)
            elif span != self._places.site(self._failed).span or first.step is not self._failed:
                yield Note(self._unspoken(value, first, required), span)
            yield from self.grounds(first.step)

    def _written(self, value: str, written: Written, required: bool = False) -> Note:
        annotation = "this annotation" if written.span else "an annotation"
        whole = "the given type" if written.in_type else annotation
        verb = "is required by" if required else "comes from"
        default = ", by default" if written.implied and written.span else ""
        return Note(f"{value or 'it'} {verb} {whole}{default}", written.span, written.in_type)

    def _unspoken(self, value: str, first: Any, required: bool) -> str:
        """What can be said of a source for which its rules have no sentence."""
        rule, site = self._author(first), self._places.site(first.step)
        if not value:
            other = self._mention(self._places.site(self._user(first)), "this")
            return f"it conflicts with {other}, by rule {rule}"
        is_usage = first.asked and first.step.relation is use
        if variable := self.variable or (is_usage and self._phrasing.variable(first.step)):
            return f"{variable} is marked {value} here, by rule {rule}"
        if first.asked and site.step is first.step and required:
            return f"{value} is what rule {rule} requires of {self._mention(site, 'it')}"
        source = self._mention(self._places.site(self._user(first)), "here")
        return f"{value} comes from {source}, by rule {rule}"

    def _mention(self, site: Site, pointer: str) -> str:
        """A piece of the program, quoted, unless it is long and can be pointed at."""
        quoted = self._phrasing.quote(site.node)
        return pointer if site.span and quoted.endswith("…`") else quoted

    def _between(self, value: str, links: list[Origin], shown: set[Any]) -> list[Note]:
        """The links worth a line: sentences, variables, and a construct's own constraints."""
        stops: dict[Any, tuple[Step, Step | None]] = {}
        for step in (link.step for link in links if link.step):
            site, speaker = self._places.site(step), self._places.speaker(step)
            if speaker and sentence_of(speaker) != sentence_of(self._failed):
                stops.setdefault((site.span, sentence_of(speaker)), (step, speaker))
            elif site.span not in shown and (
                variable_in(site.node)
                or (isinstance(step.relation, Below) and step.parent is site.step)
            ):
                stops.setdefault((site.span, ""), (step, None))
        spoken = {span for span, sentence in stops if sentence}
        kept = [stop for (span, said), stop in stops.items() if said or span not in spoken]
        skipped = len(kept) - _MAX_BETWEEN
        if skipped > 1:
            kept = [*kept[: _MAX_BETWEEN - 1], kept[-1]]
        notes = []
        for step, speaker in kept:
            site = self._places.site(step)
            node = self._mention(site, "this")
            if said := self.say(speaker):
                notes.append(Note(said, site.span))
            elif not speaker and (gap := _gap(step)):
                notes.append(
                    Note(f"{node} shifts it by {gap}, by rule {self.rule_at(step)}", site.span)
                )
            elif not speaker:
                notes.append(Note(f"{value or 'it'} passes through {node}", site.span))
        if skipped > 1:
            notes.insert(-1, Note(f"and so on, through {skipped:,} more places"))
        return notes

    def _is_baseline(self, first: Origin) -> bool:
        """Whether a number is where the count begins for every program, such as level 0."""
        user = first.step and self._user(first)
        return bool(first.number is not None and user and not user.parent and is_routine(user))

    def _user(self, first: Any) -> Step:
        """The step whose rule holds the text that made a value."""
        return first.step.parent if first.asked else first.step

    def _span(self, first: Origin) -> Any:
        return first.written.span if first.written else self._places.site(self._user(first)).span

    def _author(self, first: Origin) -> str | None:
        return self.rule_at(self._user(first))

    def _speaker(self, first: Any) -> Step | None:
        step = first.step
        if first.asked and getattr(step.premise, "sentence", ""):
            return step
        user = self._user(first)
        found = self._places.speaker(user)
        site = self._places.site(user).step
        has_own = site.rule and site.rule.sentence and not getattr(site.premise, "sentence", "")
        return found or (site if has_own else None)


def sorts_of_types(system: System) -> list[Sort]:
    """The sort of types, and those of their parts."""
    reached = [system.type_sort]
    for sort in reached:
        inner = (field.innermost for form in sort.constructors for field in form.sorts)
        reached += [field for field in dict.fromkeys(inner) if field not in reached]
    return reached


def _gap(step: Step | None) -> int:
    return step.relation.gap if step and isinstance(step.relation, Below) else 0
