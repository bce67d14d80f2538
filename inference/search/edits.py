"""Random edits to a program. Each leaves holes, which the typing rules then fill."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from random import Random
from typing import Any

from relations.core import Term, hole, size
from relations.core.renaming import bound_names
from relations.core.sorts import Constructor
from relations.core.terms import make

from .sketches import Place, is_variable, places, rewritten

HOLE = "main"


@dataclass(frozen=True)
class Sketch:
    """A program with named holes.

    The hole `HOLE` should become about `size` new constructors, wrapped round `core` if there is
    one. Each other hole has a hint, which it keeps if the rules allow.
    """

    program: Term
    size: int = 0
    core: Term | None = None
    hints: Mapping[str, Term | None] = field(default_factory=dict)
    scope: Sequence[tuple[str, Constructor]] = ()  # the names bound round `HOLE`, and by what


def blank(size: int) -> Sketch:
    return Sketch(hole(HOLE), size)


def refill(program: Term, random: Random, extra: int) -> Sketch:
    """Replace a small part with something about `extra` larger."""
    found = places(program)
    some = _well_supplied(found, random), _well_supplied(found, random)
    place = min(some, key=lambda place: size(place.term))
    return _loosened(place, size(place.term) + extra, None, random)


def wrap(program: Term, random: Random, extra: int) -> Sketch:
    """Keep a part, and put about `extra` constructors round it."""
    place = _well_supplied(_terms(program), random)
    return _loosened(place, extra, place.term, random)


def enclose(program: Term, random: Random, extra: int) -> Sketch:
    """Put about `extra` constructors round the whole."""
    return Sketch(hole(HOLE), extra, program)


def splice(program: Term, donor: Term, random: Random) -> Sketch:
    """Put a part of `donor`, which may be the program itself, in the place of another part."""
    place = random.choice(_terms(program))
    return _loosened(place, random.randrange(3), random.choice(_terms(donor)).term, random)


def hoist(program: Term, random: Random) -> Sketch:
    """Put a part in the place of one that contains it."""
    place = random.choice(_terms(program))
    inner = random.choice([inner for inner in place.within() if inner.sort is place.sort])
    return _loosened(place, random.randrange(2), inner.term, random)


def _well_supplied(found: list[Place], random: Random) -> Place:
    """More can be done where more variables are in scope."""
    return max(random.choices(found, k=2), key=lambda place: len(_scope(place)))


def _terms(program: Term) -> list[Place]:
    return [place for place in places(program) if place.sort is program[0].sort]


def _loosened(place: Place, size: int, core: Term | None, random: Random) -> Sketch:
    """An edit may use up a variable, unbind it or bind a better one, so variables may change."""
    hints: dict[str, Term | None] = {}
    forgetfulness = random.choice((0, 0, 0.3))

    def loosen(place: Place, parts: list[Any], forget: float = 0) -> Term:
        if place.sort is not sort or not is_variable(parts[0]):
            return make(*parts)
        hints[str(len(hints))] = None if forget and random.random() < forget else place.term
        return hole(str(len(hints) - 1))

    program = place.replaced(hole(HOLE))
    sort = place.sort if place.parent is None else program[0].sort
    if core is not None:
        if is_variable(core[0]):
            return Sketch(
                rewritten(program, loosen) if place.parent else program,
                size,
                None,
                hints,
                _scope(place),
            )
        core = rewritten(core, lambda place, parts: loosen(place, parts, forgetfulness))
    if place.parent is not None:
        program = rewritten(program, loosen)
    return Sketch(program, size, core, hints, _scope(place))


def _scope(place: Place) -> list[tuple[str, Constructor]]:
    found = []
    while place.parent is not None:
        term = place.parent.term
        for binder, bodies in term[0].binds:
            if place.position in bodies:
                names = bound_names(term[binder], term[0].sorts[binder - 1])
                found += [(name, term[0]) for _, name in names if name != "_"]
        place = place.parent
    return found
