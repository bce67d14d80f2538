"""From a derivation that search has found to definite programs that can be run."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property, lru_cache
from random import Random
from typing import Any

from relations.core import INT, NUMBER, OMITTED, TEXT, LimitError, Sort, System, Term, size
from relations.core.budget import Budget
from relations.core.completion import Pick, settle
from relations.core.machine import Machine
from relations.core.unknowns import Var, fresh, parts, unknowns

from ..queries.problem import Problem
from ..syntax.errors import ParseError
from .coverage import typing_rules_in
from .sketches import Binding, bare, bindings, is_variable, presented

CHECK_STEPS = 100_000
"""What it may cost to check one candidate."""

Unknowns = list[tuple[Var, Sort]]

_LITERALS: dict[Sort, Sequence[Any]] = {INT: (0, 0, 1, 2), NUMBER: (0, 1, 2), TEXT: ("", "a", "b")}


@dataclass(frozen=True)
class Sample:
    """A well-typed program: as people see it, and with every annotation, as evaluation needs it."""

    elaborated: Term
    type: Term
    written: Term | None = None
    rules: Sequence[str] = ()  # of its derivation, if the system is `marked`

    @cached_property
    def shown(self) -> Term:
        return self.written or presented(self.elaborated)

    @cached_property
    def size(self) -> int:
        return size(self.elaborated)

    @cached_property
    def bare(self) -> Term:
        return bare(self.elaborated)

    @cached_property
    def outline(self) -> Term:
        """As `bare`, but with the annotations that have quantifiers."""
        return bare(self.shown, keeping_quantifiers=True)

    @cached_property
    def bindings(self) -> list[Binding]:
        return bindings(self.elaborated)


def checked(system: System, program: Term, type: Term | None = None) -> Sample | None:
    """A program as `run` would elaborate it, or None if it is ill typed."""
    problem = Problem(system, program, type, Budget(CHECK_STEPS))
    if not problem.solve(problem.completed()):
        return None
    found = problem.boundary.leave(problem.type)
    return Sample(problem.elaborated(), found, program, typing_rules_in(problem.machine.trail))


def accepts(system: System, program: Term, type: Term | None = None) -> bool:
    budget = Budget(CHECK_STEPS + 1_000 * size(program))
    return Problem(system, program, type, budget).solve(settle())


def assignments(problem: Problem, random: Random) -> Iterator[Sample]:
    """The derivation in place, with its modes and qualifiers chosen in up to three ways.

    Those are the most preferred, the least preferred, and a mixture.
    """
    had_choice = False

    def preferred(values: list[Any]) -> list[Any]:
        nonlocal had_choice
        had_choice |= len(values) > 1
        return values

    def mixed(values: list[Any]) -> list[Any]:
        return random.sample(values, len(values))

    found = list(_completed(problem, preferred))
    yield from found
    if had_choice and found:
        yield from list(_completed(problem, reversed))
        if random.random() < 0.25:
            yield from list(_completed(problem, mixed))


def _completed(problem: Problem, pick: Pick) -> Iterator[Sample]:
    m = problem.machine
    with closing(m.explore(problem.completed(pick=pick))) as solutions:  # type: ignore[type-var]
        for _ in solutions:
            type_ = problem.boundary.leave(problem.type)
            if is_finished(program := problem.elaborated()):
                yield Sample(program, type_, None, typing_rules_in(m.trail))
            return


def fill_unconstrained(problem: Problem, random: Random, found: Unknowns | None = None) -> bool:
    """Choose the literals, and any program text that no premise looked at.

    Says whether there was such text. Only a rule that lacks a premise leaves any.
    `found` are the program's unknowns, if the caller has them.
    """
    m, had_text = problem.machine, False
    for unknown, sort in found or unknowns(problem.program, problem.system.program_sort):
        if sort in _LITERALS and unknown.watch is None:
            m.unify(unknown, random.choice(_LITERALS[sort]))
        elif sort.program:
            m.unify(unknown, _arbitrary(m, problem, sort, random))
            had_text = True
    return had_text


@lru_cache(maxsize=8)
def _invented_by(system: System) -> frozenset[Any]:
    return frozenset(form for form in system.constructors if form.invented)


def _arbitrary(m: Machine, problem: Problem, sort: Sort, random: Random) -> Any:
    """A small term, well typed or not: a leaf, or one constructor over leaves."""
    # Not all of the sort's constructors: another calculus may have extended it.
    own = _invented_by(problem.system)
    forms = [form for form in sort.constructors if form in own]
    names = [found for found in parts(problem.program) if found[1].is_names]

    def build(form: Any, child: Any) -> Any:
        fields = []
        for inner in form.sorts:
            known = [name for name, space in names if space is inner] * is_variable(form)
            fields.append(child(inner) if inner.program else random.choice([*known, fresh()]))
        return (form, *fields)

    def leaf(sort: Sort) -> Any:
        leaves = [
            form
            for form in sort.constructors
            if form in own and not any(inner.innermost.program for inner in form.sorts)
        ]
        if not leaves:
            raise LimitError(f"gave up: the rules leave a {sort} unknown")
        return build(random.choice(leaves), None)

    return leaf(sort) if random.random() < 0.6 else build(random.choice(forms), leaf)


def is_legible(program: Term, parse: Callable[[str], Term]) -> bool:
    """Whether a program reads back from its text. Not every type can be written everywhere."""
    try:
        return is_finished(program) and parse(str(program)) == program
    except ParseError:
        return False


def is_finished(program: Term) -> bool:
    """Whether a program has no holes, other than annotations that are left out."""
    pending: list[Any] = [program]
    for part in pending:
        if type(part) is not Term and isinstance(part, Term):
            if not part[0].is_hole:
                pending += part[1:]
            elif part is not OMITTED:
                return False
        elif not isinstance(part, Term | str | int | float):
            return False
    return True
