"""Random edits to annotations. Some rules apply only to types that inference never comes to."""

from collections import defaultdict
from collections.abc import Container
from random import Random
from typing import Any

from relations.core import ALWAYS, OMITTED, Sort, Term
from relations.core.renaming import bound_names
from relations.core.sorts import Atoms, Constructor
from relations.core.terms import make, subterms

from .sketches import Place, annotations, is_annotation, is_ascription, places, renamed

_EXAMPLES = 8  # of each constructor


class Annotator:
    """Builds annotations out of parts of those it has seen, so it need not know what they mean."""

    def __init__(self, random: Random) -> None:
        self.random = random
        self._examples: dict[Sort, dict[Constructor, list[Term]]] = defaultdict(dict)

    def learn(self, program: Term) -> list[Constructor]:
        """Take examples from a program's annotations, and give their forms."""
        parts = [part for whole in annotations(program) for part in _parts(whole)]
        latest = {part.term[0]: part for part in parts if _has_fields(part.term)}
        for form, part in latest.items():
            seen = self._examples[part.sort].setdefault(form, [])
            seen[:] = [part.term, *seen[: _EXAMPLES - 1]]
        return list(latest)

    def edit(
        self, program: Term, wanted: Container[Constructor], focus: Container[Constructor]
    ) -> Term:
        """Change or add one annotation, often by a `wanted` form. The result may be ill typed.

        A part of the program whose form is in `focus` is the likeliest to be ascribed a type.
        """
        random = self.random
        if random.random() < 0.15 and (restated := self._restated(program)):
            return restated
        sites = self._sites(program, focus)
        if not sites:
            return program
        parts = _parts(random.choice(sites))
        inside = [part for part in parts[1:] if _owner(part).term[0] in wanted]
        if inside and random.random() < 0.6:  # the form is there, but what it holds will not do
            parts, wanted = inside, ()
        site = random.choice(parts)
        own = [part for a in annotations(program) for part in _parts(a) if part.sort is site.sort]
        if own and random.random() < 0.2:
            (copied,) = random.choices(own, [len(_parts(part)) for part in own])
            return site.replaced(_respelled(copied, program))
        for _ in range(random.choice((1, 1, 2, 2, 3))):
            if not self._examples[site.sort]:
                break
            old = random.choice([part for part in _parts(site)[:2] if part.sort is site.sort]).term
            program = site.replaced(self._example(site.sort, wanted))
            site, wanted = site.same_in(program), ()
            inner = [part for part in _parts(site)[1:] if _owner(part) is site]
            if not inner:
                break
            heir = random.choice(inner)
            for part in inner:
                if part is heir and part.sort is site.sort and random.random() < 0.5:
                    program = part.same_in(program).replaced(old)
                elif random.random() < 0.3:
                    program = part.same_in(program).replaced(OMITTED)
            site = heir.same_in(program)
        return program

    def _restated(self, program: Term) -> Term | None:
        """Ascribe a quantified annotation, under other names, to the term that it stands in."""
        choices = [
            (whole.parent, part, form)
            for whole in annotations(program)
            for part in _parts(whole)
            if whole.parent and _has_fields(part.term) and part.term[0].binds
            for form in whole.parent.sort.constructors
            if is_ascription(form) and part.sort in form.sorts
        ]
        if not choices:
            return None
        owner, part, form = self.random.choice(choices)
        return owner.ascribed(form, _respelled(part, program))

    def _sites(self, program: Term, focus: Container[Constructor]) -> list[Place]:
        """The annotations that can be written, or else that of a new ascription."""
        found = places(program)
        sites = [
            field
            for place in found
            for field in place.fields()
            if _is_compound(field.sort)
            and place.term[0].unwritten.get(field.position) is not ALWAYS
        ]
        if sites and self.random.random() < 0.6:
            return self.random.choices(sites, [1 + len(_parts(site)) for site in sites])
        (place,) = self.random.choices(found, [10 if p.term[0] in focus else 1 for p in found])
        forms = [form for form in place.sort.constructors if is_ascription(form)]
        if not forms:
            return sites
        fields = place.same_in(place.ascribed(self.random.choice(forms), OMITTED)).fields()
        return [field for field in fields if _is_compound(field.sort)]

    def _example(self, sort: Sort, wanted: Container[Constructor]) -> Term:
        forms = list(self._examples[sort])
        if self.random.random() < 0.6:
            usable = (f for f in sort.constructors if f in forms or set(f.sorts) == {sort})
            forms = [form for form in usable if form in wanted] or forms
        form = self.random.choice(forms)
        blank = make(form, *[OMITTED] * len(form.sorts))
        return self.random.choice(self._examples[sort].get(form, [blank]))

    def lacks(self, form: Constructor) -> bool:
        """Whether it has seen annotations of this form's sort, but never the form."""
        return bool(self._examples[form.sort]) and form not in self._examples[form.sort]


def _respelled(annotation: Place, program: Term) -> Term:
    """With new names for those that it binds, which rules may well tell from the old."""
    taken = {part for part in subterms(program) if isinstance(part, str)}
    spelling: dict[tuple[Any, str], str] = {}
    for place in _parts(annotation):
        for binder, _ in place.term[0].binds:
            for names, name in bound_names(place.term[binder], place.term[0].sorts[binder - 1]):
                spelling[names, name] = next(names.fresh({*taken, *spelling.values()}))
    return renamed(annotation.term, annotation.sort, spelling)


def _is_compound(sort: Sort) -> bool:
    return is_annotation(sort) and sort is sort.innermost and not isinstance(sort, Atoms)


def _parts(annotation: Place) -> list[Place]:
    """It and the annotations inside it, the outermost first."""
    found = [annotation]
    for place in found:
        found += place.fields() if _has_fields(place.term) else ()
    return [place for place in found if _is_compound(place.sort)]


def _has_fields(term: Any) -> bool:
    return isinstance(term, Term) and not term[0].is_hole


def _owner(part: Place) -> Place:
    """The annotation that this is a field of, or an element of a field."""
    return next(place for place in part.lineage()[1:] if _is_compound(place.sort))
