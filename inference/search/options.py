"""What random search needs to know about a rule, read off its conclusion."""

from collections.abc import Sequence
from typing import Any

from unification import Var as LogicVariable

from relations.core import ALWAYS, Rule, Sort, written
from relations.core.emit import price
from relations.core.machine import Action
from relations.core.terms import subterms
from relations.core.unknowns import Var, unknowns, walk

from .sketches import is_annotation, is_variable, may_quantify

CLOSING, SMALL, LARGE = range(3)
"""The tiers: a subterm has no size left to spend, a little, or plenty."""

_QUANTIFIED_SHARE = 0.15


class Option:
    """A rule that can invent its subject. While it is part of a derivation it is on the trail."""

    def __init__(self, rule: Rule, action: Action) -> None:
        self.rule, self.action = rule, action
        self.ref = None
        others = list(rule.conclusion.arguments)
        subject = others.pop(rule.judgement.subject)
        sort = rule.judgement.sorts[rule.judgement.subject]
        self.cost = price(subject)
        self.passes_on = type(subject) is LogicVariable  # as subsumption does
        self.form: Any = subject[0] if isinstance(subject, tuple) else None
        self.scopes = self.form.binds if self.form else ()

        self.pattern = subject
        self.required = _written_fields(rule, subject) if self.form else []
        self.quantifiable = _quantifiable_fields(subject) if self.form else []
        self.draws = 1 if self.required else _QUANTIFIED_SHARE if self.quantifiable else 0
        """How often some of its fields are drawn at random."""

        children = [] if self.passes_on else _program_variables(subject, sort)
        children = [child for child in children if child[0][0] not in self.required]
        self.paths = [path for path, _ in children]
        self.sorts = [sort for _, sort in children]
        self.is_let = bool(self.scopes) and self.sorts.count(sort) == 2

        forms = [part[0] for term in others for part in subterms(term) if isinstance(part, tuple)]
        self.introduces = any(len(form.sort.constructors) > 2 for form in forms)
        """Whether its conclusion is about one shape of type among many."""

        # Not the names of types, which no look-up need ever choose.
        variables = [form for s in self.sorts for form in s.constructors if is_variable(form)]
        self._term_names = {names for form in variables for names in form.sorts}

    def children(self, unknown: Var) -> list[Any]:
        """The parts of a newly invented subject that are still to be invented."""
        found = []
        for path in self.paths:
            part = unknown.ref
            for position in path:
                part = part[position]
            found.append(part if type(part) is Var and part.ref is None else walk(part))
        return found

    def bound_in(self, subject: Any, child: Any = None) -> list[Any]:
        """The names that an invented subject binds in one of its children, or in any."""
        return [
            name
            for binder, bodies in self.scopes
            if child is None or any(subject[body] is child for body in bodies)
            for name, sort in unknowns(subject[binder], self.form.sorts[binder - 1])
            if sort in self._term_names
        ]

    def prior(self, tier: int) -> float:
        """A subterm with no size to spend should be a variable, or failing that a constant."""
        if self.passes_on:
            return (300, 3, 3)[tier]
        if self.paths:
            return ((3 if self.introduces else 0.5) / len(self.paths), 1, 1)[tier]
        return (20, 0.5, 0.02)[tier] if self.cost else (300, 0.3, 0.02)[tier]


def _written_fields(rule: Rule, subject: Any) -> list[int]:
    """The positions of the fields that the rule says must be `written`."""
    lists = [call.arguments[0] for call in rule.calls if call.relation is written]
    named = [part for listed in lists for part in subterms(listed) if type(part) is LogicVariable]
    return [
        n for n in range(1, len(subject)) if any(part in named for part in subterms(subject[n]))
    ]


def _quantifiable_fields(subject: Any) -> list[int]:
    """The positions of the annotations that people write, and that could hold a quantifier."""
    return [
        position
        for position, sort in enumerate(subject[0].sorts, 1)
        if is_annotation(sort)
        and may_quantify(sort)
        and subject[0].unwritten.get(position) is not ALWAYS
        and any(type(part) is LogicVariable for part in subterms(subject[position]))
    ]


def _program_variables(pattern: Any, sort: Sort) -> list[tuple[tuple[int, ...], Sort]]:
    found = []
    pending: list[tuple[Any, Sort, tuple[int, ...]]] = [(pattern, sort, ())]
    for part, sort, path in pending:
        if type(part) is LogicVariable and sort.innermost.program:
            found.append((path, sort))
        elif isinstance(part, tuple):
            sorts = part[0].sorts_within(sort)
            pending += [(part[i], inner, (*path, i)) for i, inner in enumerate(sorts, 1)]
    return found


class Menu:
    """The rules that could match one kind of call."""

    def __init__(self, candidates: Sequence[tuple[Rule, Action]]) -> None:
        self.judgement = candidates[0][0].judgement
        self.sort = self.judgement.sorts[self.judgement.subject]
        self.options = [Option(rule, action) for rule, action in candidates]
        self.lets = [n for n, o in enumerate(self.options) if o.is_let]
        self.leaves = [n for n, o in enumerate(self.options) if not (o.paths or o.passes_on)]

    def has(self, form: Any) -> bool:
        """Whether some rule could take a term of this form."""
        return any(option.form is form or option.passes_on for option in self.options)
