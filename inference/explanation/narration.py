"""Puts a conflict into words."""

from typing import Any

from relations.core import ListOf, Sort, System
from relations.core.completion import is_record
from relations.core.sorts import Atoms
from relations.core.terms import subterms
from relations.core.tracing import Step
from relations.core.unknowns import Var, walk

from .bounds import End
from .conflicts import Conflict, Mismatch, NoRule, OutOfOrder, Pair, Unbound
from .failure import Failure
from .phrasing import Phrasing
from .places import Places, is_routine
from .reasons import Reasons
from .report import Explanation, Note

Story = tuple[str, list[Note]]

_MAX_NOTES = 8
_MAX_RULES = 4  # that are named when none applies


class Narrator:
    def __init__(self, failure: Failure) -> None:
        self._step = failure.step
        self._provenance = failure.provenance
        self._type_sorts = _type_sorts(failure.problem.system)
        self._places = Places(failure.provenance)
        self._phrasing = Phrasing(failure, self._places)
        self._reasons = Reasons(failure, self._places, self._phrasing)
        self._site = self._places.site(failure.step)
        self._subject = self._phrasing.quote(self._site.node)
        self._speaker = self._places.speaker(failure.step)
        self._blamed = self._speaker or self._visible_premise()

    def explain(self, conflict: Conflict) -> Explanation:
        match conflict:
            case Unbound(name):
                message, notes = self._unbound(name)
            case Mismatch():
                message, notes = self._mismatch(conflict)
            case OutOfOrder(lower, upper):
                message, notes = self._out_of_order(lower, upper, self._step.relation.order.sort)
            case NoRule(candidates):
                message, notes = self._no_rule([rule.name for rule in candidates])
            case _:
                message, notes = self._unmet()
        blamed = self._blamed
        rule = self._reasons.rule_at(blamed.parent or blamed)
        premise = self._phrasing.premise(blamed)
        if isinstance(conflict, Unbound):
            premise = f"{self._phrasing.text(conflict.name)} ∈ Γ"
        elif blamed.parent is None or (blamed.parent.parent is None and is_routine(blamed.parent)):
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
        return f"{self._phrasing.quote(name)} is not in scope", []

    def _mismatch(self, conflict: Mismatch) -> Story:
        leaf = conflict.path[-1]
        whole = next((pair for pair in conflict.path if pair.sort in self._type_sorts), None)
        if whole is None and not conflict.is_circular:
            return self._clash_of_states(leaf)
        whole = whole or leaf
        if not isinstance(walk(leaf.found), tuple) and not conflict.is_circular:
            # Two names or numbers differ. The terms around them have the history.
            leaf = conflict.path[-2] if len(conflict.path) > 1 else leaf
        if conflict.is_circular:
            message, notes = self._circular(whole, leaf)
        else:
            message, notes = self._types_differ(whole, leaf)
        if self._speaker is None and is_routine(self._blamed) or self._blamed is self._site.step:
            self._blamed = self._places.entry(self._step)
        return self._with_sentence(message, doubtful=True), notes

    def _types_differ(self, whole: Pair, leaf: Pair) -> Story:
        found, expected = (self._phrasing.quote(side, whole.sort) for side in whole[:2])
        message = f"{self._subject} has type {found}, but {expected} is expected"
        if not self._is_own_type(whole):
            message = f"in {self._subject}, {found} does not match {expected}"
        return message, self._ends(leaf)

    def _is_own_type(self, whole: Pair) -> bool:
        """Whether the expected side is what the program at this site was asked to be."""
        wanted = walk(whole.expected)
        pending = [*self._site.step.arguments]
        for term in map(walk, pending):
            if term is wanted or _same_parts(term, wanted):
                return True
            if isinstance(term, tuple) and not term[0].opaque and is_record(term[0].sort):
                pending += term[1:]
        return False

    def _circular(self, whole: Pair, leaf: Pair) -> Story:
        sides = leaf[:2] if type(walk(leaf.found)) is Var else leaf[1::-1]
        self._phrasing.name(walk(sides[0]), leaf.sort)
        unknown, term = (self._phrasing.quote(side, leaf.sort) for side in sides)
        message = f"{self._subject} would need an infinite type: {unknown} would have to be {term}"
        origin = self._provenance.of(sides[1])
        return message, self._reasons.chain(term, origin, required=sides[1] is leaf.expected)

    def _clash_of_states(self, leaf: Pair) -> Story:
        """Two modes, qualifiers or usages differ, outside any type."""
        found, expected = (End(walk(side), self._provenance.of(side)) for side in leaf[:2])
        order = leaf.sort.order
        if order and order.elements:
            if order.below(found.value, expected.value):
                found, expected = expected, found
            return self._out_of_order(found, expected, leaf.sort)
        if said := self._said():
            return said, self._other_ends(found, expected, leaf.sort)
        has, needs = (self._phrasing.quote(end.value, leaf.sort) for end in (found, expected))
        return f"{self._subject} is {has} here, but must be {needs}", self._ends(leaf)

    def _other_ends(self, found: End, expected: End, sort: Sort) -> list[Note]:
        """A sentence has told the conflict, so only what lies elsewhere is worth adding."""
        notes = self._reasons.ends(found, expected, sort)
        return [note for note in notes if note.span != self._site.span or not note.span]

    def _out_of_order(self, lower: End, upper: End | None, sort: Sort) -> Story:
        has = self._phrasing.quote(lower.value, sort)
        if upper is None:
            message = f"the {sort} of {self._subject} would have to be greater than itself"
            return self._with_sentence(message), self._reasons.chain("it", lower.origin, False)
        needs = self._phrasing.quote(upper.value, sort)
        order = sort.order
        if not order.elements and (said := self._said()):
            return said, self._other_ends(lower, upper, sort)
        notes = self._reasons.ends(lower, upper, sort)
        if not order.elements:
            message = f"in {self._subject}, the {sort} {has} is out of range: the limit is {needs}"
        elif order.below(upper.value, order.bottom):
            message = f"{self._subject} is {has}, but must be {needs}"
        else:
            message = f"{self._subject} is {has}, but must be at most {needs}"
        return self._with_sentence(message), notes

    def _no_rule(self, names: list[str]) -> Story:
        said = self._said()
        notes = self._inputs()
        if said:
            return said, notes
        goal = f"`{self._phrasing.premise(self._step)}`"
        if self._site.step is self._step and not names:
            return f"no rule applies to {self._subject}", notes
        if 0 < len(names) <= _MAX_RULES:
            return f"no rule gives {goal} (tried {', '.join(names)})", notes
        return f"no rule gives {goal}", notes

    def _unmet(self) -> Story:
        said, notes = self._said(), self._inputs()
        if said or self._step.relation is None:
            return said or f"{self._subject} fails a side condition", notes
        condition = self._phrasing.premise(self._blamed)
        if self._blamed.premise.control == "unless":
            return f"`{condition.removeprefix('not ')}` holds, but must not", notes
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
                    notes += self._reasons.chain(self._phrasing.quote(value, sort), origin, False)
        notes += self._reasons.grounds(step)
        return [note for note in notes if note.span != self._site.span]

    def _ends(self, leaf: Pair) -> list[Note]:
        found, expected = (End(side, self._provenance.of(side)) for side in leaf[:2])
        return self._reasons.ends(found, expected, leaf.sort)

    def _said(self, doubtful: bool = False) -> str:
        """The sentence of the failed premise, or else that of the rule, or of the rule's caller."""
        for speaker in (self._speaker, self._site.step, self._places.entry(self._step)):
            is_sure = speaker is self._speaker and not doubtful
            if speaker and (is_sure or _is_apt(speaker)) and (said := self._reasons.say(speaker)):
                return said
        return ""

    def _with_sentence(self, message: str, doubtful: bool = False) -> str:
        said = self._said(doubtful)
        return f"{message}: {said}" if said else message


def _is_apt(speaker: Step) -> bool:
    """The sentence of a premise that spells out constants is about those, and not the rest."""
    if speaker.relation is None or not getattr(speaker.premise, "sentence", ""):
        return True
    parts = (part for argument in speaker.premise.arguments for part in subterms(argument))
    return not any(isinstance(part, tuple) and len(part) == 1 for part in parts)


def _same_parts(one: Any, other: Any) -> bool:
    """Whether one term is a copy of the other, as provenance makes them."""
    if not (isinstance(one, tuple) and isinstance(other, tuple) and one[0] is other[0]):
        return False
    return all(a is b for a, b in zip(one, other, strict=True))


def _type_sorts(system: System) -> set[Sort]:
    """The sorts that give a type its shape, as opposed to its modes and other trimmings."""
    reached = [system.type_sort]
    for sort in reached:
        inner = (field.innermost for form in sort.constructors for field in form.sorts)
        reached += [field for field in dict.fromkeys(inner) if field not in reached]
    shapes = {s for s in reached if not (s.order or is_record(s) or isinstance(s, Atoms))}
    return shapes or {system.type_sort}
