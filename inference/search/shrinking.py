"""Makes a counterexample small, and keeps it well typed."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from random import Random
from typing import Any

from relations.core import LimitError, Term, hole, size
from relations.core.budget import Budget
from relations.core.completion import finish
from relations.core.substitution import free_names
from relations.core.terms import make

from ..queries.problem import Problem
from . import edits
from .samples import Sample, accepts, assignments, fill_unconstrained
from .sampling import Sampler
from .sketches import Place, is_variable, names_in, places, rewritten
from .targets import Finding, Target

_STEPS_A_SKETCH = 20_000
_FILLINGS = 12  # of one sketch
_TWO_AT_ONCE = 10  # the largest program on which pairs of changes are tried
_RANDOM_EDITS = 400  # in a row that find nothing smaller


class Shrinker:
    """Every candidate comes from the typing rules, so `best` is always well typed."""

    def __init__(self, target: Target, finding: Finding) -> None:
        self.system = target.system
        self.judge = target.judge.only(finding.observation.fault or "")
        self.best = self._latest = finding  # the latest may be another of the same size
        self._random = Random(0)
        self._sampler = Sampler(self.system, self._random)
        self._tried: set[Term] = set()
        self.spent = 0  # inference steps, apart from those of random edits

    def __iter__(self) -> Iterator[None]:
        """Pause after each candidate. It ends when nothing smaller turns up."""
        while True:
            before = self.best
            for attempt in (self._systematically, self._at_random):
                for _ in attempt():
                    yield
                    if self.best is not before:
                        break
                if self.best is not before:
                    break
            else:
                return

    def roughly(self, steps: int) -> Finding:
        """The best that systematic changes alone come to, in about so many steps."""
        before = None
        while self.best is not before:
            before = self.best
            for _ in self._systematically():
                if self.spent > steps:
                    return self.best
                if self.best is not before:
                    break
        return self.best

    def _systematically(self) -> Iterator[None]:
        programs = dict.fromkeys((self.best.sample.bare, self.best.sample.outline))
        for sketch, room in chain.from_iterable(map(_reductions, programs)):
            if sketch not in self._tried:
                self._tried.add(sketch)
                problem = Problem(self.system, sketch, None, Budget(_STEPS_A_SKETCH))
                problem.machine.size = room
                with suppress(LimitError):
                    for _ in islice(problem.machine.explore(problem.goal(finish())), _FILLINGS):
                        if self._consider(problem, _bulk(self.best.sample)):
                            break
                self.spent += problem.machine.budget.spent + 20 * self.best.sample.size
                yield

    def _at_random(self) -> Iterator[None]:
        """Edits that keep the size may open the way to one that lowers it."""
        random = self._random
        for _ in range(_RANDOM_EDITS):
            program = random.choice((self._latest.sample.bare, self._latest.sample.outline))
            if (kind := random.randrange(4)) == 0:
                sketch = edits.hoist(program, random)
            elif kind == 1:
                sketch = edits.refill(program, random, -1)
            elif kind == 2:
                foreign = {place.sort for place in places(program)} - {program[0].sort}
                sketch = edits.rethink(program, random, 0, foreign)
            else:
                sketch = edits.splice(program, program, random)
            if problem := self._sampler.derive(sketch):
                with suppress(LimitError):
                    self._consider(problem, (self.best.sample.size + 1, 0))
            yield

    def _consider(self, problem: Problem, limit: tuple[int, int]) -> bool:
        """Take the program just derived, if it has the fault and its bulk is below `limit`."""
        if size(problem.elaborated()) > limit[0]:
            return False
        fill_unconstrained(problem, self._random)
        for sample in assignments(problem, self._random):
            if _bulk(sample) >= limit:
                return False
            run = self.judge.observe(sample)
            self.spent += run.spent
            if run.fault and accepts(self.system, sample.shown):
                self._latest = Finding(sample, run)
                if _bulk(sample) < _bulk(self.best.sample):
                    self.best = self._latest
                return True
        return False


def _bulk(sample: Sample) -> tuple[int, int]:
    """Of two programs of one size, the one with fewer variables is the plainer."""
    return sample.size, len(places(sample.elaborated))


def _reductions(program: Term) -> Iterator[tuple[Term, int]]:
    """Smaller sketches, each with the size that its holes may take. The boldest come first."""
    found = sorted(places(program), key=lambda place: -size(place.term))
    found = [place for place in found if size(place.term)]
    for place in found:
        yield place.replaced(hole()), 1
        for inner in _parts(place):
            if gain := size(place.term) - size(inner.term):
                yield place.replaced(_rebound(inner.term, place.term, hole())), min(gain - 1, 2)
    for place in found:
        yield place.replaced(hole()), min(3, size(place.term) - 1)
        for inner in _parts(place)[:8]:
            for value in _parts(place)[:8]:  # as if a binding were inlined
                inlined = _rebound(inner.term, place.term, value.term)
                if size(inlined) < size(place.term):
                    yield place.replaced(inlined), 0
    for place in found:
        for inner in _parts(place)[:4]:  # what is gone may have used up a variable, or bound one
            if size(inner.term) < size(place.term):
                yield _without_variables(place.replaced(inner.term)), 0
    for place in found if size(program) <= _TWO_AT_ONCE else ():
        for inner in _parts(place)[:2]:  # what is gone may have taken a value apart
            reduced = place.replaced(_rebound(inner.term, place.term, hole()))
            if not reduced[0].is_hole:
                others = (other for other in places(reduced) if other.parent)
                yield from ((o.replaced(hole()), 2) for o in others if 2 <= size(o.term) <= 4)


def _parts(place: Place) -> list[Place]:
    return [inner for inner in place.within()[1:] if inner.sort is place.sort]


def _rebound(inner: Term, outer: Term, value: Term) -> Term:
    """`inner`, with `value` for each variable that is bound on the way to it from `outer`."""
    lost = {name for _, name in free_names(inner) - free_names(outer)}

    def change(place: Place, parts: list[Any]) -> Term:
        is_lost = is_variable(parts[0]) and lost.intersection(names_in(place.term))
        return value if is_lost and place.sort is inner[0].sort else make(*parts)

    return rewritten(inner, change) if lost else inner


def _without_variables(program: Term) -> Term:
    def change(place: Place, parts: list[Any]) -> Term:
        return hole() if place.sort is program[0].sort and is_variable(parts[0]) else make(*parts)

    return rewritten(program, change)
