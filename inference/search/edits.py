"""Random edits to a program. Each leaves holes, which the typing rules then fill."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field, replace
from random import Random
from typing import Any

from relations.core import OMITTED, Sort, Term, hole, size
from relations.core.renaming import bound_names
from relations.core.sorts import Constructor
from relations.core.terms import make

from .sketches import Place, is_variable, places, rewritten

HOLE, LATE = "main", "late"


@dataclass(frozen=True)
class Sketch:
    """A program with named holes.

    The hole `HOLE` should become about `size` new constructors, wrapped round `core` if there is
    one. The hole `LATE`, if it `has_late`, is filled after all the rest. Each other hole is for a
    variable, and keeps its hint if the rules allow.
    """

    program: Term
    size: int = 0
    core: Term | None = None
    hints: Mapping[str, Term | None] = field(default_factory=dict)
    scope: Sequence[tuple[str, Constructor]] = ()  # the names bound round `HOLE`, and by what
    has_late: bool = False
    repeats: bool = False  # whether it favours variables that have been mentioned already
    is_straight: bool = False  # whether it must be filled with a chain of bindings
    spares: Sort | None = None  # parts of this sort get none of the size

    @property
    def is_edit(self) -> bool:
        return self.core is not None or not self.program[0].is_hole


def blank(size: int) -> Sketch:
    return Sketch(hole(HOLE), size)


def study(form: Constructor, sort: Sort, size: int) -> Sketch:
    """One form, with all the size in its part of another sort, as a match has arms.

    Its terms are mere stubs, and the one that would have dictated that part's type comes last.
    """
    fields = [hole() if inner.program else OMITTED for inner in form.sorts]
    fields[form.sorts.index(sort)] = hole(HOLE)
    if has_late := form.sort in form.sorts:
        fields[form.sorts.index(form.sort)] = hole(LATE)
    return Sketch(make(form, *fields), size, has_late=has_late, spares=form.sort)


def refill(program: Term, random: Random, extra: int, sorts: Container[Sort] = ()) -> Sketch:
    """Replace a small part with something about `extra` larger."""
    place = _small_part(program, random, sorts)
    return _loosened(place, size(place.term) + extra, None, random)


def rethink(program: Term, random: Random, extra: int, sorts: Container[Sort] = ()) -> Sketch:
    """As `refill`, but an earlier part, which would have dictated its type, is made to suit it."""
    place = _small_part(program, random, sorts)
    sources = [
        field
        for inner in place.lineage()
        if inner.parent
        for field in inner.parent.fields()[: inner.position - 1]
        if field.sort is program[0].sort
        and not any(field.position in bodies for _, bodies in inner.parent.term[0].binds)
    ]
    if not sources:
        return _loosened(place, size(place.term) + extra, None, random)
    source = random.choice(sources)
    place = place.same_in(source.replaced(hole(LATE)))
    if random.random() < 0.3:
        return replace(_loosened(place, extra, place.term, random), has_late=True)
    return replace(_loosened(place, size(place.term) + extra, None, random), has_late=True)


def wrap(program: Term, random: Random, extra: int) -> Sketch:
    """Keep a part, and put about `extra` constructors round it."""
    place = _well_supplied(places(program), random)
    return _loosened(place, extra, place.term, random)


def enclose(program: Term, random: Random, extra: int) -> Sketch:
    """Put about `extra` constructors round the whole."""
    return Sketch(hole(HOLE), extra, program)


def splice(program: Term, donor: Term, random: Random) -> Sketch:
    """Put a part of `donor`, which may be the program itself, in the place of another part."""
    place = random.choice(places(program))
    parts = [part.term for part in places(donor) if part.sort is place.sort]
    return _loosened(place, random.randrange(3), random.choice(parts or [place.term]), random)


def extend(program: Term, random: Random, extra: int) -> Sketch:
    """Go on from the end of a chain of bindings, with more of them."""
    place = Place(program, program[0].sort)
    while place.term[0].binds:
        _, bodies = place.term[0].binds[-1]
        last = place.fields()[bodies[-1] - 1]
        if last.sort is not place.sort:
            break
        place = last
    core = random.choice((None, place.term))
    return replace(_loosened(place, extra, core, random), is_straight=True)


def repeat(program: Term, random: Random) -> Sketch:
    """Do a part twice, under any form that has room for two."""
    terms = [place for place in places(program) if place.sort is program[0].sort]
    place = _well_supplied(terms, random)
    forms = [
        form
        for form in place.sort.constructors
        if form.invented and [s for s in form.sorts if s.innermost.program] == [place.sort] * 2
    ]
    if not forms:
        return wrap(program, random, 1)
    form = random.choice(forms)
    twice = form(*(place.term if sort is place.sort else hole() for sort in form.sorts))
    return _loosened(place, 0, twice, random)


def hoist(program: Term, random: Random) -> Sketch:
    """Put a part in the place of one that contains it."""
    place = random.choice(places(program))
    inner = random.choice([inner for inner in place.within() if inner.sort is place.sort])
    return _loosened(place, random.randrange(2), inner.term, random)


def ascribe(program: Term, form: Constructor, random: Random) -> Term:
    """Put one part inside an ascription, and leave the annotation to the rules."""
    found = [place for place in places(program) if place.sort is form.sort]
    place = max(random.choices(found, k=2), key=lambda place: is_variable(place.term[0]))
    return place.ascribed(form, hole())


def recast(program: Term, form: Constructor, random: Random) -> Sketch:
    """Put an ascription in the place of a part, round that part or round something small."""
    place = random.choice([place for place in places(program) if place.sort is form.sort])
    whole = place.ascribed(form, hole())
    inner = place.same_in(whole).fields()[form.sorts.index(form.sort)]
    return _loosened(inner, random.randrange(3), random.choice((None, place.term)), random)


def _small_part(program: Term, random: Random, sorts: Container[Sort]) -> Place:
    """Usually of one of `sorts`, if there is such a part."""
    found = places(program)
    if (preferred := [place for place in found if place.sort in sorts]) and random.random() < 0.8:
        return random.choice(preferred)
    some = _well_supplied(found, random), _well_supplied(found, random)
    return min(some, key=lambda place: size(place.term))


def _well_supplied(found: list[Place], random: Random) -> Place:
    """More can be done where more variables are in scope."""
    some = random.choices(found, k=random.choice((1, 2, 2)))
    return max(some, key=lambda place: len(_scope(place)))


def _loosened(place: Place, size: int, core: Term | None, random: Random) -> Sketch:
    """An edit may use up a variable, unbind it or bind a better one, so variables may change."""
    hints: dict[str, Term | None] = {}
    sort = place.lineage()[-1].sort

    def loosened(term: Term, forgetfulness: float) -> Term:
        def loosen(place: Place, parts: list[Any]) -> Term:
            if place.sort is not sort or not is_variable(parts[0]):
                return make(*parts)
            name = str(len(hints))
            hints[name] = None if random.random() < forgetfulness else place.term
            return hole(name)

        return rewritten(term, loosen)

    if core is not None:
        core = None if is_variable(core[0]) else loosened(core, random.choice((0, 0, 0.3)))
    program = loosened(place.replaced(hole(HOLE)), 0) if place.parent else hole(HOLE)
    return Sketch(program, size, core, hints, _scope(place))


def _scope(place: Place) -> list[tuple[str, Constructor]]:
    found = []
    while place.parent is not None:
        term = place.parent.term
        for binder, bodies in term[0].binds:
            if place.position in bodies and not _is_hole(term[binder]):
                names = bound_names(term[binder], term[0].sorts[binder - 1])
                found += [(name, term[0]) for _, name in names if name != "_"]
        place = place.parent
    return found


def _is_hole(part: Any) -> bool:
    return isinstance(part, Term) and part[0].is_hole
