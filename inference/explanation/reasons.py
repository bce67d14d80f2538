"""Notes that trace one end of a conflict back to where it began."""

from collections.abc import Iterator
from typing import Any

from relations.contexts import use
from relations.core import Judgement, ListOf, Sort, System, Term
from relations.core.orders import Below
from relations.core.tracing import Step

from .bounds import End
from .failure import Failure
from .phrasing import Phrasing, variable_in
from .places import Places, Site, is_routine, rule_at, sentence_of
from .provenance import Origin, Written
from .report import Note
from .sentences import Sentences

_MAX_BETWEEN = 3  # links that are shown between a conflict and its source
_MAX_GROUNDS = 3  # how many times over "and why is that?" is asked


class Reasons:
    """A `value` here is quoted text, which is empty if it would mean nothing to the reader."""

    def __init__(
        self, failure: Failure, places: Places, phrasing: Phrasing, sentences: Sentences
    ) -> None:
        self._provenance, self._system = failure.provenance, failure.problem.system
        self._places, self._phrasing, self._sentences = places, phrasing, sentences
        self._here = places.site(failure.step)
        self._traced: set[Origin] = set()  # the sources that have had their note
        self.variable: str | None = None  # the one whose usage is at stake, if any is

    def ends(self, found: End, required: End, sort: Sort) -> list[Note]:
        """Both ends of a conflict, each traced back to its source, the nearer one first."""
        self._traced.update(end.origin.first for end in (found, required) if end.origin)
        has, needs = (self._phrasing.value(end.value, sort) for end in (found, required))
        chains = [self.chain(has, found.origin), self.chain(needs, required.origin, required=True)]
        chains.sort(key=lambda chain: not chain or chain[0].span != self._here.span)
        return [*chains[0], *chains[1]]

    def chain(self, value: str, origin: Origin | None, required: bool = False) -> list[Note]:
        """From the conflict back to the source of a value, which is either found or `required`."""
        if origin is None:
            return []
        *between, first = origin.history()
        if first.number is not None:
            between = [link for link in between if _constraint(link.step)]
        if self._is_baseline(first):  # then what matters is the last step that counted on from it
            counted = [link for link in between if link.number is not None or _gap(link.step)]
            if not counted:
                return []
            between, first = [], counted[0]
        value = f"`{first.number}`" if value and first.number is not None else value
        source = list(self._source(value, first, required))
        shown = {self._here.span, *(note.span for note in source[:1])}
        return [*self._between(value, between, shown), *source]

    def grounds(self, step: Step, depth: int = _MAX_GROUNDS) -> Iterator[Note]:
        """Why a step came to be asked, or answered as it did: the values that decided it."""
        around = set(self._places.within_site(step))
        known = self._here.span, self._places.site(step).span
        for term, is_input in self._deciding(step) if depth else ():
            origin = self._provenance.of(term)
            if not origin or (first := origin.first) in self._traced or self._is_baseline(first):
                continue
            self._traced.add(first)
            value = self._phrasing.value(term)
            if first.written:
                yield from [_written(value, first.written)] * (first.written.span not in known)
            elif first.step and first.step not in around:
                site = self._places.site(first.author)
                if site.span not in known:
                    yield from self._ground(value, first, site, is_input, depth == _MAX_GROUNDS)
                yield from self.grounds(first.step, depth - 1)

    def _ground(
        self, value: str, first: Origin, site: Site, is_input: bool, is_direct: bool
    ) -> Iterator[Note]:
        speaker = self._sentences.speaker_of_source(first)
        if said := self._sentences.say(speaker):
            yield Note(f"{value} because {said}" if is_input and value else said, site.span)
        elif is_direct and not speaker and self._is_occurrence(site, first.author):
            yield Note(self._unspoken(value, first), site.span)

    def _is_occurrence(self, site: Site, step: Step) -> bool:
        is_leaf = isinstance(site.node, tuple) and not any(s.program for s in site.node[0].sorts)
        return is_leaf and bool(self._phrasing.variable(step))

    def _deciding(self, step: Step) -> Iterator[tuple[Any, bool]]:
        """The ordered inputs of a side condition, and the states that picked the rule it is in."""
        if step.relation and not isinstance(step.relation, Judgement):
            pairs = zip(step.arguments, step.relation.sorts, strict=True)
            yield from ((argument, True) for argument, sort in pairs if sort.order)
        *helpers, _ = self._places.within_site(step)
        of_types = [sort for sort in sorts_of_types(self._system) if not sort.order]
        for helper in helpers:
            rule, relation = helper.rule, helper.relation
            if rule is None or is_routine(helper) or len(self._system.rules.of(relation)) == 1:
                continue
            fields = zip(helper.arguments, rule.conclusion.arguments, relation.sorts, strict=True)
            if states := [
                (argument, False)
                for argument, pattern, sort in fields
                if isinstance(pattern, Term)
                and not (sort.opaque or isinstance(sort, ListOf) or sort in of_types)
            ]:
                yield from states
                return

    def _source(self, value: str, first: Origin, required: bool) -> Iterator[Note]:
        if first.written:
            yield _written(value, first.written, required)
        elif first.step:
            site = self._places.site(first.author)
            if said := self._sentences.say(self._sentences.speaker_of_source(first)):
                is_named = not value or (value in said and not required)
                claim = "" if is_named else f"{value}{' is required' * required} because "
                yield Note(f"{claim}{said} (rule {rule_at(first.author)})", site.span)
            elif site.node is not self._here.node:
                yield Note(self._unspoken(value, first, required), site.span)
            yield from self.grounds(first.step)

    def _unspoken(self, value: str, first: Origin, required: bool = False) -> str:
        """What can be said of a source for which its rules have no sentence."""
        rule, site = rule_at(first.author), self._places.site(first.author)
        call = first.step if first.asked else None
        if not value:
            return f"it conflicts with {self._mention(site, 'this')}, by rule {rule}"
        used = self._phrasing.variable(call) if call and call.relation is use else None
        if variable := self.variable or used:
            return f"{variable} is marked {value} here, by rule {rule}"
        if required and call and (part := self._places.site(call)).step is call:
            return f"{value} is what rule {rule} requires of {self._mention(part, 'it')}"
        return f"{value} comes from {self._mention(site, 'here')}, by rule {rule}"

    def _mention(self, site: Site, pointer: str) -> str:
        """A piece of the program, quoted, unless it is long and can be pointed at."""
        quoted = self._phrasing.quote(site.node)
        return pointer if site.span and quoted.endswith("…`") else quoted

    def _between(self, value: str, links: list[Origin], shown: set[Any]) -> list[Note]:
        stops = self._stops(links, shown)
        skipped = len(stops) - _MAX_BETWEEN
        if skipped > 1:
            stops = [*stops[: _MAX_BETWEEN - 1], stops[-1]]
        notes = [note for stop in stops if (note := self._link(value, *stop)).message]
        if skipped > 1:
            notes.insert(-1, Note(f"and so on, through {skipped:,} more places"))
        return notes

    def _stops(self, links: list[Origin], shown: set[Any]) -> list[tuple[Step, Step | None]]:
        """The links worth a line: sentences, variables, and a construct's own constraints."""
        stops: dict[Any, tuple[Step, Step | None]] = {}
        for step in (link.step for link in links if link.step):
            site = self._places.site(step)
            is_own = _constraint(step) and step.parent is site.step
            if speaker := self._sentences.speaker_of_link(step):
                stops.setdefault((site.span, sentence_of(speaker)), (step, speaker))
            elif site.span not in shown and (is_own or variable_in(site.node)):
                stops.setdefault((site.span, ""), (step, None))
        spoken = {span for span, sentence in stops if sentence}
        return [stop for (span, sentence), stop in stops.items() if sentence or span not in spoken]

    def _link(self, value: str, step: Step, speaker: Step | None) -> Note:
        site = self._places.site(step)
        if speaker:
            return Note(self._sentences.say(speaker), site.span)
        node = self._mention(site, "this")
        if gap := _gap(step):
            return Note(f"{node} shifts it by {gap}, by rule {rule_at(step)}", site.span)
        return Note(f"{value or 'it'} passes through {node}", site.span)

    def _is_baseline(self, first: Origin) -> bool:
        """Whether a number is where the count begins for every program, such as level 0."""
        if first.number is None or not (first.asked and first.step):
            return False
        asked, asker = self._places.site(first.step), self._places.site(first.author)
        return asker.step.parent is None or (asked.step is first.step and asked.node is asker.node)


def sorts_of_types(system: System) -> list[Sort]:
    """The sort of types, and those of their parts."""
    reached = [system.type_sort]
    for sort in reached:
        inner = (field.innermost for form in sort.constructors for field in form.sorts)
        reached += [field for field in dict.fromkeys(inner) if field not in reached]
    return reached


def _written(value: str, written: Written, required: bool = False) -> Note:
    annotation = "this annotation" if written.span else "an annotation"
    whole = "the given type" if written.in_type else annotation
    verb = "is required by" if required else "comes from"
    default = ", by default" if written.implied and written.span else ""
    return Note(f"{value or 'it'} {verb} {whole}{default}", written.span, written.in_type)


def _constraint(step: Step | None) -> Below | None:
    return step.relation if step and isinstance(step.relation, Below) else None


def _gap(step: Step | None) -> int:
    return constraint.gap if (constraint := _constraint(step)) else 0
