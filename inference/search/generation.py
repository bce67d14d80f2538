"""An endless stream of random well-typed programs."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import count, islice
from random import Random
from secrets import randbelow
from typing import Any, NamedTuple

from relations.core import Judgement, LimitError, Rule, System, Term, eq, lookup, size
from relations.core.budget import Budget
from relations.core.collector import collector_paused
from relations.core.completion import NameSupply, complete
from relations.core.machine import UNBOUNDED
from relations.core.rules import Call
from relations.core.sorts import Constructor
from relations.core.unknowns import unknowns

from ..queries.answers import Answers
from ..queries.problem import Problem
from . import edits
from .coverage import Coverage, empty_coverage, marked
from .oracle import Oracle
from .samples import Unknowns, accepts, checked, fill_unconstrained, is_finished, is_legible
from .sampling import Sampler
from .scouting import Scout
from .sketches import bare, is_ascription, presented
from .standards import LARGE, Standards
from .survey import Survey

_ASCRIBED_SHARE = 0.15
_TOLERANCE = 1 / 3  # of the size that was asked for
_PATIENCE = 25  # attempts before a program is held to lower standards


def chosen_seed(seed: Any) -> int:
    if seed is None:
        return randbelow(1 << 32)
    if not isinstance(seed, int) or isinstance(seed, bool):
        raise ValueError(f"seed must be a whole number, not {seed!r}")
    return seed


class Programs(Answers[Term]):
    """Random programs. The same `seed` gives the same ones."""

    def __init__(self, request: "Request", budget: Budget) -> None:
        vars(self).update(vars(Answers.of(lambda limit: iter(Generator(request, limit)), budget)))
        self.seed = request.seed
        self._request, self._steps = request, budget.steps
        self._survey: Survey | None = None

    @property
    def coverage(self) -> Coverage:
        """Of the programs so far. The stream keeps none, so this makes them again and runs them."""
        request, system = self._request, marked(self._request.system)
        survey, self._survey = self._survey, None  # if this is interrupted, it must start afresh
        if survey is None:
            survey = Survey(empty_coverage(request.system, ascriptions=True))
            self._replay = iter(Generator(request, Budget(self._steps)))
        oracle = Oracle(system, [])
        for program in islice(self._replay, self._found - survey.coverage.programs):
            sample = checked(system, program, request.type)
            assert sample is not None
            survey.add(sample, oracle.observe(sample), hash(sample.bare))
        self._survey = survey
        return survey.snapshot()


class Request(NamedTuple):
    system: System
    parse: Callable[[str], Term]
    size: int
    seed: int
    type: Term | None


class Generator:
    """Derives each program in one go if it can, and grows it by edits if it comes out too small."""

    def __init__(self, request: Request, budget: Budget) -> None:
        self.system, self.parse, self.size, self._seed, self.type = request
        self.budget = budget
        self.random = Random(str(self._seed))
        self.sampler = Sampler(self.system, self.random, self.parse, self.type)
        self._standards = Standards(self.sampler, self.size)
        self._scout: Scout | None = None
        self._aim = float(self.size)  # what to ask for, so as to get `size` on average
        self._smallest: Term | None = None
        self._is_plain, forms = _traits(self.system)
        self._ascriptions = [form for form in forms if is_ascription(form)]
        self._has_unwritten = any(form.unwritten for form in forms)

    def __iter__(self) -> Iterator[Term]:
        while True:
            self.budget.renew()
            program = self._scouted() or self._program()
            yield program
            if self.size >= LARGE and self.type is None:
                self._scout = self._scout or Scout(self.system, self.parse, Random(self._seed))
                self._scout.note(program)

    def _scouted(self) -> Term | None:
        return self._scout.find(self.size, self.size * _TOLERANCE) if self._scout else None

    @collector_paused()
    def _program(self) -> Term:
        draft, draft_size = None, 0
        for attempt in count(1):
            slack = max(1, self.size * _TOLERANCE) * (1 + attempt // _PATIENCE / 2)
            if attempt % _PATIENCE == 0 and draft is None:
                draft = self._smallest_program()
                draft_size = size(draft)
            problem = self._derive(draft, draft_size)
            if problem is None:
                continue
            reached = UNBOUNDED - problem.machine.size
            if reached > self.size + slack:
                self._aim = max(self._aim - 0.1, 0)
            elif draft is None and reached < self.size / 3 - slack / 2 and attempt < 4:
                pass  # a new start costs less than growing this
            elif program := self._written(problem, draft is None):
                reached = reached if draft is None and self._is_plain else size(program)
                if abs(reached - self.size) <= slack:
                    is_lively = attempt > _PATIENCE or self._standards.admit(problem, program)
                    if is_lively and self._checks(program):
                        self._aim += (self.size - reached) / 20
                        self._aim = min(max(self._aim, 0), 1.5 * self.size)
                        return self._sometimes_ascribed(program)
                    draft, draft_size = None, 0
                elif draft_size < reached < self.size:
                    draft, draft_size = bare(program), reached
        raise AssertionError("the budget ends the loop")

    def _derive(self, draft: Term | None, draft_size: int) -> Problem | None:
        if draft is None:
            sketch = edits.blank(round(self._aim))
        else:
            edit = self.random.choice((edits.wrap, edits.wrap, edits.refill, edits.enclose))
            sketch = edit(draft, self.random, max(1, min(self.size - draft_size, self.size // 2)))
        before = self.sampler.spent
        problem = self.sampler.derive(sketch)
        self.budget.spend(self.sampler.spent - before)
        return problem

    def _written(self, problem: Problem, is_new: bool) -> Term | None:
        m, sort = problem.machine, self.system.program_sort
        found = unknowns(problem.program, sort)
        try:
            had_text = fill_unconstrained(problem, self.random, found)
            if is_new and self._is_plain and not had_text:
                found = _named(found)
            else:
                found = [(problem.program, sort)]
            if found and not m.first(complete(found)):
                return None
        except LimitError:
            return None
        program = problem.presented() if self._has_unwritten else problem.elaborated()
        return program if type(program) is Term or is_finished(program) else None

    def _checks(self, program: Term) -> bool:
        if self.sampler.has_drawn and not is_legible(program, self.parse):
            return False
        try:
            return self._is_plain or accepts(self.system, program, self.type)
        except LimitError:
            return False

    def _sometimes_ascribed(self, program: Term) -> Term:
        share = _ASCRIBED_SHARE
        while self._ascriptions and self.random.random() < share:
            program, share = self._ascribed(program), 0.5
        return program

    def _ascribed(self, program: Term) -> Term:
        sketch = edits.ascribe(bare(program), self.random.choice(self._ascriptions), self.random)
        with suppress(LimitError):
            if sample := checked(self.system, sketch, self.type):
                ascribed = presented(sample.elaborated)
                if is_legible(ascribed, self.parse) and accepts(self.system, ascribed, self.type):
                    return ascribed
        return program

    def _smallest_program(self) -> Term:
        """Something to grow, when chance finds nothing of the type."""
        if self._smallest is None:
            problem = Problem(self.system, None, self.type, self.budget)
            if not problem.solve(problem.completed()):
                wanted = "is well typed" if self.type is None else f"has the type {self.type}"
                raise LimitError(f"gave up: no closed program {wanted}")
            self._smallest = bare(problem.presented())
        return self._smallest


def _named(found: Unknowns) -> Unknowns:
    """Spell the names of a program that has none yet, and give the unknowns that are left.

    That spares completion two more passes over the program.
    """
    supply = NameSupply(())
    for unknown, sort in found:
        if sort.is_names and unknown.watch is None:
            unknown.ref = supply.take(sort)
    return [pair for pair in found if pair[0].ref is None]


@lru_cache(maxsize=8)
def _traits(system: System) -> tuple[bool, list[Constructor]]:
    """Whether the rules are plain, and their constructors.

    Plain rules are pure, and look at every part of a program. So what they derive with the program
    unknown needs no second check.
    """
    is_plain = all(
        not judgement.waits and all(map(_is_plain, system.rules.of(judgement)))
        for judgement in system.typing_judgements
    )
    return is_plain, system.constructors


def _is_plain(rule: Rule) -> bool:
    calls = [premise for premise in rule.premises if type(premise) is Call and not premise.control]
    if len(calls) < len(rule.premises):
        return False
    if any(not isinstance(c.relation, Judgement) and c.relation not in (lookup, eq) for c in calls):
        return False
    subject = rule.judgement.subject
    pattern = None if subject is None else rule.conclusion.arguments[subject]
    sorts = pattern[0].sorts if isinstance(pattern, Term) else ()
    binders = len(pattern[0].binds) if isinstance(pattern, Term) else 0
    return len(calls) + binders >= sum(sort.innermost.program or sort.is_names for sort in sorts)
