"""A rule without one premise, mended so that it can still run.

A premise may do two jobs: demand something, and pass a context along. If it simply went, the
premises after it would wait for that context for ever. So only the demand is dropped.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from unification import isvar

from relations.core import Judgement, Rule, Sort, System, Variant, eq, metavariables
from relations.core.rules import Call
from relations.core.terms import subterms


class _Idle(NamedTuple):
    """How a context says that nothing in it is used: its field `after` repeats an earlier one."""

    judgement: Judgement
    after: int


def without_premise(system: System, rule: Rule, index: int) -> Variant:
    """The changes that drop a premise.

    - If it extended a context, that context is passed on as it was.
    - If it recorded what is used, nothing is. That alone would refuse a subterm that has to use
      a linear variable, so a second rule lets the subterm be typed, at any type.
    """
    premise = rule.premises[index]

    def with_instead(stand_in: Call) -> Rule:
        return replace(
            rule, premises=(*rule.premises[:index], stand_in, *rule.premises[index + 1 :])
        )

    if len(passed := _contexts(premise)) == 2:
        return Variant(replace=[with_instead(eq(*passed))])
    if not (unused := _nothing_used(system, premise)):
        return Variant(replace=[rule.without(index)])
    if not any(sort.program for sort in premise.relation.sorts):
        return Variant(replace=[with_instead(unused)])
    arguments = [
        metavariables("X")[0] if sort.innermost is system.type_sort else term
        for term, sort in _fields(premise)
    ]
    return Variant(
        replace=[with_instead(premise.relation(*arguments))],
        add=[replace(with_instead(unused), name=f"{rule.name}-Unchecked")],
    )


def without_premises(system: System, rule: Rule, indices: Iterable[int]) -> Variant:
    """As `without_premise`, for several at once."""
    rules = [rule]
    for index in sorted(indices, reverse=True):
        changes = [without_premise(system, old, index) for old in rules]
        rules = [new for change in changes for new in (*change.replace, *change.add)]
    twins = [replace(twin, name=f"{twin.name}-{n}") for n, twin in enumerate(rules[1:], 1)]
    return Variant(replace=rules[:1], add=twins)


def is_bookkeeping(rule: Rule, index: int) -> bool:
    """Whether a premise only makes the context of a later one, or says that nothing is used.

    Without it that context is unknown, so the rule is not weaker but meaningless.
    """
    premise = rule.premises[index]
    if not (isinstance(premise, Call) and premise.relation.routine):
        return False
    earlier = [rule.conclusion, *rule.premises[:index]]
    known = {part for call in earlier for term, _ in _fields(call) for part in _variables(term)}
    made = {part for term, sort in _fields(premise) if sort.opaque for part in _variables(term)}
    # It may make another sort of context than the rule's own, such as the scope within that.
    converts = len(_contexts(premise)) == 1 < sum(sort.opaque for sort in premise.relation.sorts)
    needed = {
        part
        for call in rule.premises[index + 1 :]
        for term, sort in _fields(call)
        if sort in rule.judgement.sorts or (converts and sort.opaque)
        for part in _variables(term)
    }
    return bool(needed & (made - known) or _as_idle(premise.relation))


def _nothing_used(system: System, premise: Any) -> Call | None:
    """That the premise's context is unused, if it is the premise that says what is used."""
    for idle in filter(None, map(_as_idle, system.typing_judgements)):
        for field, (context, sort) in enumerate(_fields(premise)):
            if sort is idle.judgement.sorts[0]:
                is_read = _only_reads(system, premise.relation, field, idle.after)
                return None if is_read else idle.judgement(context)
    return None


def _as_idle(relation: Any) -> _Idle | None:
    if not isinstance(relation, Judgement) or len(relation.rules) != 1:
        return None
    context, *others = relation.rules[0].conclusion.arguments or (None,)
    if others or not (isinstance(context, tuple) and relation.sorts[0].opaque):
        return None
    repeats = (at for at, part in enumerate(context) if isvar(part) and part in context[:at])
    return next((_Idle(relation, at) for at in repeats), None)


def _only_reads(system: System, relation: Any, field: int, after: int) -> bool:
    """Whether no rule that this context is handed to says anything of its usage afterwards."""
    handed = [(relation, field)]
    for judgement, position in handed:
        for rule in system.rules.of(judgement) if isinstance(judgement, Judgement) else ():
            context = rule.conclusion.arguments[position]
            outcome = context if isvar(context) else context[after]
            mentions = [v for call in rule.calls for t in call.arguments for v in _variables(t)]
            takers = [
                (call.relation, at)
                for call in rule.calls[1:]
                for at, term in enumerate(call.arguments)
                if term is context
            ]
            if mentions.count(outcome) != 1 + len(takers):
                return False
            handed += [taker for taker in dict.fromkeys(takers) if taker not in handed]
    return True


def _contexts(premise: Any) -> list[Any]:
    """The context that a premise is given, and any more of the same sort."""
    opaque = [(term, sort) for term, sort in _fields(premise) if sort.opaque]
    return [term for term, sort in opaque if sort is opaque[0][1]]


def _fields(call: Any) -> Iterable[tuple[Any, Sort]]:
    return zip(call.arguments, call.relation.sorts, strict=True) if isinstance(call, Call) else ()


def _variables(term: Any) -> list[Any]:
    return [part for part in subterms(term) if isvar(part)]
