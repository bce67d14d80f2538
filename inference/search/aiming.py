"""Works back from the rules that signal a fault to the programs that come close to it."""

from dataclasses import dataclass

from relations.core import Rule, Sort, System, fault
from relations.core.sorts import Constructor
from relations.core.terms import subterms

from .coverage import mark_name, rule_names

_FEW = 4  # all the rules of so small a judgement are near one another
_LIKENESS = 0.6  # the share of their constructors that two conclusions have in common


@dataclass(frozen=True)
class Aim:
    """`near_misses` are the evaluation rules that apply in almost the same states as the fault.

    `forms` are the program constructors that those states hold.
    """

    near_misses: frozenset[str] = frozenset()
    forms: frozenset[Constructor] = frozenset()

    @property
    def sorts(self) -> set[Sort]:
        return {form.sort for form in self.forms}


def aim_at(system: System, kind: str) -> Aim:
    near = [
        other
        for rule in system.all_rules
        if any(call.relation is fault and call.arguments[0] == kind for call in rule.calls)
        for other in system.rules.of(rule.judgement)
        if len(system.rules.of(rule.judgement)) <= _FEW or _are_alike(_forms(rule), _forms(other))
    ]
    names = rule_names(system)
    return Aim(
        frozenset(mark_name(rule, names) for rule in near),
        frozenset(form for rule in near for form in _forms(rule) if form.sort.program),
    )


def studies(system: System, aim: Aim) -> list[tuple[Constructor, Sort]]:
    """The terms that have a part of another sort, with that sort: a match, say, and its arms.

    If there is an aim, they are those that hold its forms, once for each.
    """
    forms = [form for form in system.constructors if form.sort.program and form.invented]
    subjects = {j.sorts[j.subject] for j in system.typing_judgements if j.subject is not None}
    return [
        (owner, part.sort)
        for part in forms
        if part.sort in subjects - {system.program_sort} and (part in aim.forms or not aim.forms)
        for owner in forms
        if owner.sort is system.program_sort and part.sort in owner.sorts
    ]


def _forms(rule: Rule) -> set[Constructor]:
    """Those of its conclusion, the result aside."""
    inputs = rule.conclusion.arguments[:-1] or rule.conclusion.arguments
    return {part[0] for term in inputs for part in subterms(term) if isinstance(part, tuple)}


def _are_alike(one: set[Constructor], other: set[Constructor]) -> bool:
    return len(one & other) >= _LIKENESS * len(one | other)
