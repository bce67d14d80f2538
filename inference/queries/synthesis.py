"""Backwards: the programs that have a type, fill a sketch, or are of a size."""

from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

from relations.core import LimitError, System, Term
from relations.core.budget import Budget
from relations.core.completion import settle
from relations.core.deepening import of_size
from relations.core.indexing import key
from relations.core.machine import DONE, Goal, Machine
from relations.core.rules import Call
from relations.core.sorts import Atoms, Sort
from relations.core.unknowns import Var, walk

from .problem import Problem
from .running import run

_STEPS_A_RUN = 100_000  # what one candidate may spend, so that a loop does not end the search


def synthesize(
    system: System, type: Term | None, sketch: Term | None, value: Any, budget: Budget,
    example: Term | None = None,
) -> Iterator[Term]:  # fmt: skip
    """`example` is a program that must have the type too: the value, read as a program."""
    problem = Problem(system, sketch, type, budget)
    goal = problem.goal(_if_all_spent(problem.completed()))
    if example is not None:
        alike = problem.boundary.enter(example)
        goal = problem.code.goal(system.typeo, alike, problem.type, then=goal)
    answers = undecided = 0

    def may_have_answer() -> bool:
        return answers + undecided > 0

    for _ in _distinct(problem, _candidates(problem, goal, may_have_answer)):
        try:
            wanted = value is None or _evaluates_to(problem, value)
        except LimitError:
            undecided, wanted = undecided + 1, False
            budget.spend(_STEPS_A_RUN)
        if wanted:
            answers += 1
            yield problem.presented()
            budget.renew()
    problem.doubt()
    if undecided:
        raise LimitError("gave up: some of the programs did not finish running")


def _candidates(problem: Problem, goal: Goal, has_answer: Callable[[], bool]) -> Iterator[None]:
    """Size by size. Programs with detours matter only once a program without has been an answer."""
    m, detours = problem.machine, problem.system.detours
    for size in count():
        if detours:
            direct = detours.avoided(problem.program, problem.system.program_sort, goal)
            yield from of_size(m, direct, size)
        if not detours or has_answer():
            yield from of_size(m, goal, size)
        if not m.cramped:
            return


def _evaluates_to(problem: Problem, value: Any) -> bool:
    allowance = Budget(_STEPS_A_RUN)
    result = run(problem.system, problem.elaborated(), {}, allowance).value
    problem.machine.budget.spent += allowance.spent
    if result is None or (isinstance(value, Term) and value[0].sort is result[0].sort):
        return result == value
    return "".join(str(result).split()) == "".join(str(value).split())


def enumerate_programs(system: System, size: int, budget: Budget) -> Iterator[Term]:
    problem = Problem(system, None, None, budget)
    goal = problem.goal(_if_all_spent(problem.completed()))
    for _ in _distinct(problem, of_size(problem.machine, goal, size)):
        yield problem.presented()


def count_programs(system: System, size: int, budget: Budget) -> int:
    problem = Problem(system, None, None, budget)
    settled = settle()
    counted = 0

    def tally(m: Machine, _: Goal) -> None:
        nonlocal counted
        if not m.size and (not m.sleepers or m.first(settled)):
            counted += is_new()

    is_new = _novelty(problem)
    next(of_size(problem.machine, problem.goal((tally,)), size), None)
    return counted


def _if_all_spent(goal: Goal) -> Goal:
    """The first solution of `goal`, if the program has used up its size."""
    return (lambda m, _: DONE if not m.size and m.first(goal) else None,)


def _distinct(problem: Problem, solutions: Iterator[Any]) -> Iterator[None]:
    is_new = _novelty(problem)
    return (None for _ in solutions if is_new())


def _novelty(problem: Problem) -> Callable[[], bool]:
    """Tells whether the program has come before, with other annotations or another derivation."""
    if not problem.system.detours and _is_syntax_directed(problem.system):
        return lambda: True
    seen: set[tuple[Any, ...]] = set()

    def is_new() -> bool:
        before = len(seen)
        seen.add(skeleton(problem.program, problem.system.program_sort))
        return len(seen) > before

    return is_new


def _is_syntax_directed(system: System) -> bool:
    """Whether the program alone picks every rule, so that it has one derivation at most."""
    for judgement in system.typing_judgements:
        rules = system.rules.of(judgement)
        if not all(isinstance(premise, Call) for rule in rules for premise in rule.premises):
            return False
        if len(rules) > 1:
            at = judgement.subject
            forms = {None if at is None else key(rule.conclusion.arguments[at]) for rule in rules}
            if None in forms or len(forms) < len(rules):
                return False
    return True


def skeleton(program: Any, sort: Sort) -> tuple[Any, ...]:
    """A key for an engine term that ignores its annotations and the spelling of its names."""
    shape: list[Any] = []
    names: dict[Any, int] = {}
    pending = [(program, sort)]
    while pending:
        part, sort = pending.pop()
        part = walk(part)
        if sort.is_names:
            shape.append(names.setdefault(part, len(names)))
        elif isinstance(sort, Atoms) and not sort.order:
            shape.append(sort.default if type(part) is Var else part)
        elif sort.innermost.program and isinstance(part, tuple):
            shape.append(part[0])
            pending += zip(part[1:], part[0].sorts_within(sort), strict=True)
    return tuple(shape)
