"""Taking programs apart and putting them together again, whatever their syntax."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, NamedTuple

from relations.core import ALWAYS, OMITTED, Names, Sort, Term
from relations.core.renaming import bound_names
from relations.core.sorts import Atoms, Constructor
from relations.core.terms import make, subterms


class Place(NamedTuple):
    """A part of a program, and the way back to the whole."""

    term: Any
    sort: Sort
    parent: "Place | None" = None
    position: int = 0

    def replaced(self, new: Any) -> Term:
        """The whole program, with `new` here."""
        place = self
        while place.parent is not None:
            parts = place.parent.term
            new = make(*parts[: place.position], new, *parts[place.position + 1 :])
            place = place.parent
        return new

    def ascribed(self, form: Constructor, annotation: Term) -> Term:
        """The whole program, with this part inside an ascription."""
        return self.replaced(
            form(*(self.term if s is form.sort else annotation for s in form.sorts))
        )

    def lineage(self) -> list["Place"]:
        """This place and those that contain it, the innermost first."""
        found = [self]
        while found[-1].parent is not None:
            found.append(found[-1].parent)
        return found

    def same_in(self, program: Term) -> "Place":
        """The place that the same way down leads to in another program."""
        place = Place(program, program[0].sort)
        for step in self.lineage()[-2::-1]:
            place = place.fields()[step.position - 1]
        return place

    def fields(self) -> list["Place"]:
        sorts = self.term[0].sorts_within(self.sort)
        return [Place(self.term[i], sort, self, i) for i, sort in enumerate(sorts, 1)]

    def within(self) -> list["Place"]:
        """This place and the program text inside it, the outermost first."""
        found = [self]
        for place in found:
            term = place.term
            for i, sort in enumerate(term[0].sorts_within(place.sort), 1):
                if sort.innermost.program and not term[i][0].is_hole:
                    found.append(Place(term[i], sort, place, i))
        return found


def places(program: Term) -> list[Place]:
    return Place(program, program[0].sort).within()


@cache
def is_annotation(sort: Sort) -> bool:
    """Whether a field of this sort is for the rules to infer: a type, a mode, a level."""
    if isinstance(sort.innermost, Atoms):
        return sort.innermost.order is not None
    return not sort.innermost.program


@cache
def may_quantify(sort: Sort) -> bool:
    """Whether a term of this sort can hold a form that binds a name."""
    sorts = [sort.innermost]
    for outer in sorts:
        inner = (s.innermost for form in outer.constructors if form.invented for s in form.sorts)
        sorts += [sort for sort in dict.fromkeys(inner) if sort not in sorts]
    return any(form.binds and form.invented for sort in sorts for form in sort.constructors)


def annotations(program: Term) -> list[Place]:
    fields = (field for place in places(program) for field in place.fields())
    return [field for field in fields if is_annotation(field.sort) and field.term is not OMITTED]


def rewritten(program: Term, change: Callable[[Place, list[Any]], Any]) -> Term:
    """A copy from the leaves up. `change` gets each place with its parts, already copied."""
    found = places(program)
    copies = {id(place): list(place.term) for place in found}
    for place in reversed(found):
        copy = change(place, copies[id(place)])
        if place.parent is not None:
            copies[id(place.parent)][place.position] = copy
    return copy


def bare(program: Term, keeping_quantifiers: bool = False) -> Term:
    """The program without its annotations. Inference could not bring back a quantifier."""

    def strip(place: Place, parts: list[Any]) -> Term:
        for position, sort in enumerate(parts[0].sorts_within(place.sort), 1):
            if is_annotation(sort) and not (keeping_quantifiers and _binds(parts[position], sort)):
                parts[position] = OMITTED
        return make(*parts)

    return rewritten(program, strip)


def _binds(annotation: Any, sort: Sort) -> bool:
    parts = subterms(annotation) if may_quantify(sort) else ()
    return any(isinstance(part, Term) and part[0].binds for part in parts)


def presented(program: Term) -> Term:
    """The program without the annotations that are normally left unwritten."""

    def tidy(place: Place, parts: list[Any]) -> Term:
        for position, usual in parts[0].unwritten.items():
            if usual is ALWAYS or usual == parts[position]:
                parts[position] = OMITTED
        return make(*parts)

    return rewritten(program, tidy)


@cache
def is_variable(form: Constructor) -> bool:
    """Whether a form only mentions a name."""
    return (
        not form.size
        and not form.binds
        and any(sort.is_names for sort in form.sorts)
        and not any(sort.innermost.program for sort in form.sorts)
    )


def is_ascription(form: Constructor) -> bool:
    """Whether a form only annotates one term. Search does not invent those."""
    others = [sort for sort in form.sorts if sort is not form.sort]
    return (
        form.sort.program
        and not (form.invented or form.size or form.binds)
        and len(others) == len(form.sorts) - 1 == 1
        and is_annotation(others[0])
    )


def straightened(program: Term) -> Term:
    """The program with bindings floated out of operands, so that what follows can see them."""
    while floated := _floated(program):
        program = floated
    return program


def _floated(program: Term) -> Term | None:
    for place in places(program):
        form, parent = place.term[0], place.parent
        bodies = {body for _, scope in form.binds for body in scope}
        if parent is None or len(bodies) != 1 or form.sorts.count(form.sort) != 2:
            continue
        is_operand = not any(place.position in scope for _, scope in parent.term[0].binds)
        if is_operand and parent.sort is place.sort:
            body = Place(place.term, place.sort).fields()[bodies.pop() - 1]
            rest = Place(parent.term, parent.sort).fields()[place.position - 1].replaced(body.term)
            return parent.replaced(body.replaced(rest))
    return None


def names_in(term: Term) -> list[str]:
    return [part for part, sort in zip(term[1:], term[0].sorts, strict=True) if sort.is_names]


def names_of(term: Any, sort: Sort) -> list[tuple[Any, str]]:
    """Each name in an annotation, after its namespace."""
    if not isinstance(term, Term):
        return [(sort, term)] if sort.is_names else []
    return [name for field in Place(term, sort).fields() for name in names_of(*field[:2])]


def renamed(term: Any, sort: Sort, spelling: Mapping[tuple[Any, str], str]) -> Any:
    """An annotation with some of its names changed."""
    if not isinstance(term, Term):
        return spelling.get((sort, term), term)
    fields = [renamed(*field[:2], spelling) for field in Place(term, sort).fields()]
    return make(term[0], *fields) if fields else term


def respelled(program: Term) -> Term:
    """The program with the first names of the stock for its variables, in order of appearance."""
    pending, spelling = [Place(program, program[0].sort)], {"_": "_"}
    spaces = {s for form in program[0].sort.constructors if is_variable(form) for s in form.sorts}
    while pending:
        place = pending.pop()
        if isinstance(place.sort, Names) and place.sort in spaces and place.term not in spelling:
            spelling[place.term] = next(place.sort.fresh(spelling.values()))
        elif place.sort.innermost.program:
            pending += reversed(place.fields())

    def rename(place: Place, parts: list[Any]) -> Term:
        for position, sort in enumerate(parts[0].sorts, 1):
            if sort.is_names and sort in spaces:
                parts[position] = spelling[parts[position]]
        return make(*parts)

    return rewritten(program, rename)


class Binding(NamedTuple):
    name: str
    binder: Place
    uses: list[Place]


def bindings(program: Term) -> list[Binding]:
    """Each variable that a program binds, with the places that mention it."""
    found: list[Binding] = []
    pending: list[tuple[Place, dict[Any, Binding]]] = [(Place(program, program[0].sort), {})]
    while pending:
        place, scope = pending.pop()
        form, fields = place.term[0], place.fields()
        scopes = [scope] * len(fields)
        binders = [binder for binder, _ in form.binds]
        for binder, bodies in form.binds:
            for key in bound_names(place.term[binder], form.sorts[binder - 1]):
                if type(key[1]) is str and key[1] != "_":
                    found.append(Binding(key[1], place, []))
                    for body in bodies:
                        scopes[body - 1] = {**scopes[body - 1], key: found[-1]}
        for field, inner in zip(reversed(fields), reversed(scopes), strict=True):
            if field.position in binders:
                continue
            if field.sort.is_names and (field.sort, field.term) in inner:
                inner[field.sort, field.term].uses.append(place)
            elif field.sort.innermost.program and not field.term[0].is_hole:
                pending.append((field, inner))
    return found
