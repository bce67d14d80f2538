"""Leaves a finding only the annotations that it needs, so that its text shows the fault."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from relations.core import OMITTED, LimitError, Term, hole

from ..syntax.errors import ParseError
from .samples import Sample, checked, is_finished
from .sketches import Place, annotations, respelled
from .targets import Finding, Target

Parse = Callable[[str], Term]


def written(target: Target, finding: Finding, parse: Parse) -> Finding:
    """If no text shows the fault, the finding stays as it is."""
    target = replace(target, judge=target.judge.only(finding.observation.fault or ""))
    sample = finding.sample
    starts = (sample.bare, sample.shown, sample.elaborated)
    best = next(filter(None, (as_written(target, program, parse) for program in starts)), None)
    if best is None:
        return finding
    for place in annotations(best.sample.shown):
        program = place.same_in(best.sample.shown).replaced(OMITTED)
        best = as_written(target, program, parse) or best
    for place in _modes(best.sample.shown):
        place = place.same_in(best.sample.shown)
        with suppress(LimitError):
            if inferred := checked(target.system, place.replaced(hole())):
                usual = place.same_in(inferred.elaborated).term
                best = as_written(target, place.replaced(usual), parse) or best
    return as_written(target, respelled(best.sample.shown), parse) or best


def as_written(target: Target, program: Term, parse: Parse) -> Finding | None:
    """What someone finds who reads this program's text, and runs it."""
    try:
        parsed = parse(str(program))
        sample = checked(target.system, parsed) if is_finished(parsed) else None
    except (LimitError, ParseError):
        return None
    if sample is None or not (run := target.judge.observe(sample)).fault:
        return None
    return Finding(Sample(sample.elaborated, sample.type, program), run)


def _modes(program: Term) -> list[Place]:
    """The modes, qualifiers and levels in a program's annotations."""
    found = annotations(program)
    for place in found:
        if isinstance(place.term, Term) and not place.sort.order:
            found += place.fields()
    return [place for place in found if place.sort.order]
