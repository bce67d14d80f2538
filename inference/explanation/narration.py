"""Puts a conflict into words."""

from collections.abc import Iterator
from typing import Any

from relations.core import ListOf, Sort, System, Term, eq, hole
from relations.core.completion import is_record
from relations.core.sorts import Atoms
from relations.core.terms import subterms
from relations.core.tracing import Step
from relations.core.unknowns import Var, walk

from .bounds import End
from .conflicts import Conflict, Mismatch, NoRule, OutOfOrder, Pair, Unbound, Unmet
from .failure import Failure
from .phrasing import Phrasing, variable_in
from .places import Places, is_routine
from .reasons import Reasons, sorts_of_types
from .report import Explanation, Note

Story = tuple[str, list[Note]]

_MAX_NOTES = 8
_MAX_CONDITION = 40  # characters, past which a sentence says it better than the condition
_MAX_RULES = 4  # that are named when none applies


class Narrator:
    def __init__(self, failure: Failure) -> None:
        self._step = failure.step
        self._provenance = failure.provenance
        self._type_sort = failure.problem.system.type_sort
        self._type_sorts = _type_sorts(failure.problem.system)
        self._places = Places(failure.provenance)
        self._phrasing = Phrasing(failure, self._places)
        self._reasons = Reasons(failure, self._places, self._phrasing)
        self._site = self._places.site(failure.step)
        self._subject = self._phrasing.quote(self._site.node)
        self._speaker = self._places.speaker(failure.step)
        self._blamed = self._speaker or self._visible_premise()
        self._premise = ""  # a plainer wording of that premise, if it is bookkeeping

    def explain(self, conflict: Conflict) -> Explanation:
        match conflict:
            case Unbound(name):
                message, notes = self._unbound(name)
            case Mismatch():
                message, notes = self._mismatch(conflict)
            case OutOfOrder(lower, None):
                message, notes = self._cycle(lower, self._step.relation.order.sort)
            case OutOfOrder(lower, End() as upper):
                message, notes = self._out_of_order(lower, upper, self._step.relation.order.sort)
            case NoRule(candidates):
                message, notes = self._no_rule([rule.name for rule in candidates])
            case _:
                message, notes = self._unmet()
        if isinstance(conflict, NoRule | Unmet) and not self._speaker:
            notes += self._reasons.rule_note(self._site.step)
        blamed = self._blamed
        rule = self._reasons.rule_at(blamed.parent or blamed)
        premise = self._premise or self._phrasing.premise(blamed)
        if blamed.parent is None or (blamed.parent.parent is None and is_routine(blamed.parent)):
            rule = self._reasons.rule_at(self._step)
        shown = tuple(dict.fromkeys(notes))[:_MAX_NOTES]
        return Explanation(message, self._site.span, rule, premise, shown)

    def _visible_premise(self) -> Step:
        """The failed call, or the nearest one below it that is a premise of a rule on paper."""
        step = self._step
        while step.parent and step.parent.parent and is_routine(step.parent):
            step = step.parent
        return step

    def _unbound(self, name: Any) -> Story:
        self._premise = f"{self._phrasing.text(name)} ∈ Γ"
        # The sentence on an occurrence's look-up is about how it is used, and not whether it exists.
        sentence = "" if variable_in(self._site.node) else self._reasons.say(self._speaker)
        return _joined(f"{self._phrasing.quote(name)} is not in scope", sentence), []

    def _mismatch(self, conflict: Mismatch) -> Story:
        leaf = conflict.path[-1]
        whole = next((pair for pair in conflict.path if pair.sort in self._type_sorts), None)
        if whole is None and not conflict.is_circular:
            return self._clash_of_states(leaf, is_bare=len(conflict.path) == 1)
        whole = whole or leaf
        if isinstance(walk(leaf.found), str) and not conflict.is_circular:
            # Two names differ. The terms around them have the history.
            leaf = conflict.path[-2] if len(conflict.path) > 1 else leaf
        if conflict.is_circular:
            message, notes = self._circular(whole, leaf)
        else:
            message, notes = self._types_differ(whole, leaf)
        if self._speaker is None and is_routine(self._blamed) or self._blamed is self._site.step:
            self._blamed = self._places.entry(self._step)
        if asker := self._places.entry(self._step).parent:
            notes += self._reasons.rule_note(asker)
        return self._with_sentence(message, doubtful=True), notes

    def _types_differ(self, whole: Pair, leaf: Pair) -> Story:
        found, expected = (self._phrasing.quote(side, whole.sort) for side in whole[:2])
        noun = "type" if whole.sort is self._type_sort else whole.sort.name
        message = f"{self._subject} has {noun} {found}, but {expected} is expected"
        if not self._is_own_type(whole):
            message = f"in {self._subject}, {found} does not match {expected}"
        return message, self._ends(leaf)

    def _is_own_type(self, whole: Pair) -> bool:
        """Whether the expected side is what the program at this site was asked to be."""
        wanted = walk(whole.expected)
        return any(part is wanted or _same_parts(part, wanted) for part in self._asked_of_site())

    def _circular(self, whole: Pair, leaf: Pair) -> Story:
        sides = leaf[:2] if type(walk(leaf.found)) is Var else leaf[1::-1]
        if not leaf.sort.variable:
            self._phrasing.call(sides[0], hole(leaf.sort.letter))
        unknown, term = (self._phrasing.quote(side, leaf.sort) for side in sides)
        message = f"{self._subject} would need an infinite type: {unknown} would have to be {term}"
        origin = self._provenance.of(sides[1])
        return message, self._reasons.chain(term, origin and origin.first, required=False)

    def _clash_of_states(self, leaf: Pair, is_bare: bool) -> Story:
        """Two modes, qualifiers or usages differ, outside any type."""
        found, expected = (End(walk(side), self._provenance.of(side)) for side in leaf[:2])
        order = leaf.sort.order
        if order and order.elements:
            # An equation has no direction, but the greater side is the one that went too far.
            if is_bare and self._step.rule is None and order.below(found.value, expected.value):
                found, expected = expected, found
            return self._out_of_range(found, expected, leaf.sort)
        has, needs = (self._phrasing.quote(end.value, leaf.sort) for end in (found, expected))
        variable = self._reasons.variable = self._phrasing.variable(self._step)
        if isinstance(leaf.sort, ListOf):  # of markers, say, which have no place on paper
            owner = self._blamed.parent if self._blamed.relation is eq else self._blamed
            self._premise = self._phrasing.by_name(owner or self._blamed)
        elif variable and is_routine(self._blamed):
            self._premise = f"{variable} : {needs}".replace("`", "")
        message = self._said() or f"{variable or self._subject} is {has} here, but must be {needs}"
        return message, self._other_ends(found, expected, leaf.sort)

    def _other_ends(self, found: End, expected: End, sort: Sort) -> list[Note]:
        """The message has told the conflict, so only what lies elsewhere is worth adding."""
        notes = self._reasons.ends(found, expected, sort)
        return [note for note in notes if note.span != self._site.span or not note.span]

    def _out_of_order(self, lower: End, upper: End, sort: Sort) -> Story:
        step, order = self._step, sort.order
        self._phrasing.call(step.arguments[0], lower.value)
        self._phrasing.call(step.arguments[1], upper.value)
        if not order.elements and (said := self._said()):
            return said, self._other_ends(lower, upper, sort)
        if step.relation.gap:
            notes = self._reasons.ends(lower, upper, sort)
            return f"in {self._subject}, `{self._phrasing.premise(step)}` does not hold", notes
        if isinstance(step.premise.arguments[0], Term):  # the rule itself spells out a floor
            is_exact = order.top is not None and order.below(order.top, lower.value)
            return self._out_of_range(upper, lower, sort, "" if is_exact else "at least ")
        is_exact = order.below(upper.value, order.bottom)
        return self._out_of_range(lower, upper, sort, "" if is_exact else "at most ")

    def _out_of_range(self, found: End, required: End, sort: Sort, limit: str = "") -> Story:
        has, needs = (self._phrasing.quote(end.value, sort) for end in (found, required))
        bearer = (sort.order.elements and self._bearer()) or f"in {self._subject}, the {sort}"
        notes = self._reasons.ends(found, required, sort)
        if any(self._phrasing.is_internal(end.value) for end in (found, required)):
            return self._with_sentence(f"no {sort} fits {self._subject}"), notes
        return self._with_sentence(f"{bearer} is {has}, but must be {limit}{needs}"), notes

    def _cycle(self, start: End, sort: Sort) -> Story:
        for side in self._step.arguments:
            self._phrasing.call(side, hole(sort.letter))
        message = f"the {sort} of {self._subject} would have to be greater than itself"
        return self._with_sentence(message), self._reasons.chain("it", start.origin, False)

    def _bearer(self) -> str | None:
        """What has the mode that is at fault: a variable, or the program at this site as a whole."""
        site = self._site
        if variable_in(site.node) or site.step is self._step:
            return self._subject
        is_subsumption = any(
            walk(argument) is site.node
            for child in site.step.children
            for argument in child.arguments
        )
        return self._subject if is_subsumption else self._phrasing.variable(self._step)

    def _asked_of_site(self) -> Iterator[Any]:
        """The type that the program at this site was asked to have, and its outer trimmings."""
        pending = [*self._site.step.arguments]
        for term in map(walk, pending):
            if not isinstance(term, tuple):
                yield term
            elif not (term[0].opaque or term[0].sort.program):
                yield term
                pending += term[1:] if is_record(term[0].sort) else ()

    def _no_rule(self, names: list[str]) -> Story:
        said = self._said()
        notes = self._inputs()
        if said:
            return said, notes
        goal = f"`{self._phrasing.premise(self._step)}`"
        if self._site.step is self._step and not names:
            return f"no rule applies to {self._subject}", notes
        if 1 < len(names) <= _MAX_RULES:
            return f"no rule gives {goal} (tried {', '.join(names)})", notes
        return f"no rule gives {goal}", notes

    def _unmet(self) -> Story:
        said, notes = self._said(), self._inputs()
        parent = self._blamed.parent
        is_intricate = len(self._phrasing.premise(self._blamed)) > _MAX_CONDITION
        if said and is_intricate and parent and self._site.step not in (parent, self._blamed):
            self._blamed = parent
        if said or self._step.relation is None:
            return said or f"{self._subject} fails a side condition", notes
        condition = self._phrasing.premise(self._blamed)
        if self._blamed.premise.control == "unless":
            return f"`{condition.removeprefix('not (')[:-1]}` holds, but must not", notes
        return f"`{condition}` does not hold", notes

    def _inputs(self) -> list[Note]:
        """Where the values that the failed call was given came from, if from elsewhere."""
        step, notes = self._step, []
        sorts = step.relation.sorts if step.relation else ()
        for argument, sort in zip(step.arguments, sorts, strict=False):
            value = walk(argument)
            if isinstance(value, tuple) and not (value[0].opaque or value[0].sort.program):
                origin = self._provenance.of(argument)
                if origin and not isinstance(value[0].sort, ListOf):
                    notes += self._reasons.chain(self._phrasing.value(value, sort), origin, False)
        notes += self._reasons.grounds(step)
        return [note for note in notes if note.span != self._site.span]

    def _ends(self, leaf: Pair) -> list[Note]:
        found, expected = (End(side, self._provenance.of(side)) for side in leaf[:2])
        return self._reasons.ends(found, expected, leaf.sort)

    def _said(self, doubtful: bool = False) -> str:
        """The sentence of the failed premise, or else of the premise that asked for this site.

        It is `doubtful` that a sentence is about a clash of types, unless it is on the very call.
        """
        for speaker in self._places.speakers(self._step):
            is_apt = not doubtful or speaker is self._step or _is_apt(speaker)
            if is_apt and (said := self._reasons.say(speaker)):
                return said
        if not doubtful and self._step is not self._site.step:
            return ""  # the type that was asked for is not at fault
        askers = (self._site.step, self._places.entry(self._step))
        return self._reasons.say(next(filter(_is_apt, askers), None))

    def _with_sentence(self, message: str, doubtful: bool = False) -> str:
        return _joined(message, self._said(doubtful))


def _joined(message: str, sentence: str) -> str:
    return f"{message}: {sentence}" if sentence else message


def _is_apt(speaker: Step) -> bool:
    """Whether a premise has a sentence on whatever fails in it. If it spells out constants, its
    sentence is about those alone."""
    if not getattr(speaker.premise, "sentence", ""):
        return False
    parts = (part for argument in speaker.premise.arguments for part in subterms(argument))
    return not any(isinstance(part, tuple) and len(part) == 1 for part in parts)


def _same_parts(one: Any, other: Any) -> bool:
    """Whether one term is a copy of the other, as provenance makes them."""
    if not (isinstance(one, tuple) and isinstance(other, tuple) and one[0] is other[0]):
        return False
    return all(a is b for a, b in zip(one, other, strict=True))


def _type_sorts(system: System) -> set[Sort]:
    """The sorts that give a type its shape, as opposed to its modes and other trimmings."""
    reached = sorts_of_types(system)
    shapes = {s for s in reached if not (s.order or is_record(s) or isinstance(s, Atoms))}
    return shapes or {system.type_sort}
