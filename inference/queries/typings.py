"""Sideways: all the typings of a program."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from relations.core import System, Term, hole
from relations.core.budget import Budget
from relations.core.completion import NameSupply, finish, ground_orders, name_binders, settle
from relations.core.leftovers import simplify
from relations.core.renaming import refuse_if_huge
from relations.core.rules import Relation
from relations.core.terms import subterms
from relations.core.unknowns import Var, export, unknowns

from ..display import Displayed
from ..syntax.printing import call_layout, show
from .problem import Problem


@dataclass(frozen=True, repr=False)
class Constraint:
    relation: Relation
    arguments: tuple[Any, ...]

    def text(self, unicode: bool = False) -> str:
        return show(call_layout(self.relation, self.arguments), unicode)

    def __repr__(self) -> str:
        return self.text()


@dataclass(frozen=True, repr=False)
class Typing(Displayed):
    """A type whose holes may be filled in any way that meets the constraints."""

    type: Term
    constraints: tuple[Constraint, ...] = ()

    def __repr__(self) -> str:
        where = f" where {', '.join(map(str, self.constraints))}" if self.constraints else ""
        return f"{self.type}{where}"


def typings(
    system: System, program: Term, type: Term | None, ground: bool, budget: Budget
) -> Iterator[Typing]:
    problem = Problem(system, program, type, budget)
    m = problem.machine
    then = name_binders([problem.type])
    if ground:
        then = ground_orders(problem.type, system.type_sort, finish(then))
    seen = set()
    for _ in problem.solutions(finish(then)):
        if m.holds(settle()):
            found = _read_off(problem)
            if (key := (found.type, str(found.constraints))) not in seen:
                seen.add(key)
                yield found
                budget.renew()


def _read_off(problem: Problem) -> Typing:
    leftovers = simplify(problem.machine, problem.type)
    terms = [(problem.type, problem.system.type_sort)]
    terms += [p for c in leftovers for p in zip(c.arguments, c.relation.sorts, strict=True)]
    names = _names(terms)
    constraints = [
        Constraint(relation, tuple(export(term, names.__getitem__) for term in arguments))
        for relation, arguments in leftovers
    ]
    return Typing(export(problem.type, names.__getitem__), tuple(constraints))


def _names(terms: list[tuple[Any, Any]]) -> dict[Var, Any]:
    """Type variables for unknown types, and holes for the rest: numbered if they occur twice."""
    found = dict(pair for term, sort in terms for pair in unknowns(term, sort))
    occurrences: Counter[Var] = Counter()
    for term, _ in terms:
        marked = export(term, lambda unknown: unknown)
        refuse_if_huge(marked)
        occurrences.update(part for part in subterms(marked) if type(part) is Var)
    supply, numbers = NameSupply(term for term, _ in terms), Counter[str]()
    names: dict[Var, Any] = {}
    for unknown, sort in found.items():
        if sort.is_names:
            names[unknown] = supply.take(sort)
        elif sort.variable and sort.default is None and not sort.order:
            names[unknown] = sort.variable(supply.take(sort.variable.sorts[0]))
        elif occurrences[unknown] == 1:
            names[unknown] = hole()
        else:
            numbers[sort.letter] += 1
            names[unknown] = hole(f"{sort.letter}{numbers[sort.letter]}")
    return names
