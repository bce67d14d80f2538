"""Random annotations, drawn from the syntax alone.

Unification finds most annotations, but it never makes up a quantifier, and a rule may demand that
some part is `written`. Those are drawn here. The grammar and the rules then turn down the senseless
ones, and the odds of each form follow their verdicts.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from random import Random
from typing import Any, NamedTuple

from relations.core import OMITTED, ListOf, Sort, System, Term, hole
from relations.core.sorts import Atoms, Constructor, from_list
from relations.core.terms import make

from ..syntax.errors import ParseError
from .options import Option
from .sketches import names_of, renamed
from .vocabulary import DEPTH, Forms, Scope, Vocabulary

_LENGTHS = {0: 0.1, 1: 1.0, 2: 1.0, 3: 0.05}
_KEPT = 16  # for each rule, of the drawings that it went on to finish a term with
_REUSE = 0.6
_ANYTHING: Forms = frozenset()


class Drawing(NamedTuple):
    """Some fields of a form, by position, and the choices that led to them."""

    fields: Mapping[int, Any]
    choices: Sequence[Hashable]


class Drawer:
    """It learns as it goes, so it is for one search only."""

    def __init__(self, system: System, parse: Callable[[str], Term], random: Random) -> None:
        self.system, self.parse, self.random = system, parse, random
        self._tried, self._won = Counter[Hashable](), Counter[Hashable]()
        self._kept: dict[Option, deque[Drawing]] = defaultdict(lambda: deque(maxlen=_KEPT))
        self._choices: list[Hashable] = []
        self._taken: set[str] = set()

    @cached_property
    def _vocabulary(self) -> Vocabulary:
        return Vocabulary(self.system)

    def draw(self, option: Option, taken: set[str]) -> Drawing | None:
        """Fields for the form that a rule invents. Their names are new, and join `taken`."""
        kept = self._kept[option]
        if self.random.random() < _REUSE * len(kept) / (len(kept) + 2):
            drawing: Drawing | None = Drawing(self.random.choice(kept).fields, ())
        else:
            drawing = self._new(option)
        if drawing is None:
            return None
        sorts = option.form.sorts
        used = [
            name for at, field in drawing.fields.items() for name in names_of(field, sorts[at - 1])
        ]
        spelling = {name: _new_name(name[0], taken) for name in dict.fromkeys(used)}
        fields = {
            at: renamed(field, sorts[at - 1], spelling) for at, field in drawing.fields.items()
        }
        return Drawing(fields, drawing.choices)

    def reward(self, option: Option, drawing: Drawing) -> None:
        if drawing.choices:
            self._won.update(drawing.choices)
            self._kept[option].append(drawing)

    def _new(self, option: Option) -> Drawing | None:
        form, self._choices, self._taken = option.form, [], set()
        quantified = [n for n in option.quantifiable if n in option.required] or option.quantifiable
        wanted = dict.fromkeys(option.required, _ANYTHING)
        if quantified:
            wanted[self.random.choice(quantified)] = self._vocabulary.quantifiers
        fields = self._fields(form, wanted, option.rule, {}, DEPTH)
        self._tried.update(self._choices)
        whole = [fields.get(n, _blank(sort)) for n, sort in enumerate(form.sorts, 1)]
        with suppress(ParseError):
            read = self.parse(str(make(form, *whole)))
            if read[0] is form:
                return Drawing({position: read[position] for position in fields}, self._choices)
        return None

    def _fields(
        self, form: Constructor, wanted: Mapping[int, Forms], owner: Any, scope: Scope, depth: int
    ) -> dict[int, Any]:
        """The fields in `wanted`, each with one of the forms that are wanted of it, if any are."""
        fields, scopes = {}, dict.fromkeys(wanted, scope)
        for binder, bodies in form.binds:
            if binder in wanted:
                sort = form.sorts[binder - 1]
                count = 1 if sort.is_names else self._choose((owner, binder), _LENGTHS)
                names = [_new_name(sort.innermost, self._taken) for _ in range(count)]
                fields[binder] = names[0] if sort.is_names else from_list(names)
                for body in scopes.keys() & bodies:
                    outer = scopes[body].get(sort.innermost, ())
                    scopes[body] = {**scopes[body], sort.innermost: [*outer, *names]}
        for position in wanted:
            if position not in fields:
                sort, forms = form.sorts[position - 1], wanted[position]
                room = depth if forms else self.random.randint(0, min(depth, 2))
                fields[position] = self._term(
                    sort, forms, (owner, position), scopes[position], room
                )
        return fields

    def _term(self, sort: Sort, wanted: Forms, place: Hashable, scope: Scope, depth: int) -> Any:
        if isinstance(sort, ListOf):
            length = max(self._choose((place, len), _LENGTHS), bool(wanted))
            wishes = self.random.sample([wanted, *[_ANYTHING] * (length - 1)], length)
            return from_list([self._term(sort.element, w, place, scope, depth) for w in wishes])
        if sort.is_names:
            return self.random.choice(scope.get(sort) or [_new_name(sort, self._taken)])
        if isinstance(sort, Atoms):
            return OMITTED if sort.default is None else sort.default
        form = self._choose(place, self._vocabulary.odds(sort, wanted, scope, depth) or {None: 1})
        if form is None:
            return OMITTED
        if form in self._vocabulary.quantifiers:  # its variable should be mentioned
            wanted, depth = self._vocabulary.mentions, DEPTH + 1
        elif form in wanted:
            wanted = _ANYTHING
        inner = dict.fromkeys(range(1, len(form.sorts) + 1), _ANYTHING)
        if heirs := [n for n in inner if self._vocabulary.gap(form.sorts[n - 1], wanted) < depth]:
            inner[self.random.choice(heirs)] = wanted
        fields = self._fields(form, inner, form, scope, max(depth - 1, 0))
        return make(form, *(fields[position] for position in inner))

    def _choose(self, place: Hashable, odds: Mapping[Any, float]) -> Any:
        weights = [
            prior * (self._won[place, one] + 1) / (self._tried[place, one] + 3)
            for one, prior in odds.items()
        ]
        (chosen,) = self.random.choices(list(odds), weights)
        self._choices.append((place, chosen))
        return chosen


def _blank(sort: Sort) -> Any:
    if sort.is_names:
        return _new_name(sort, set())
    return hole() if sort.program else sort.default or OMITTED


def _new_name(names: Any, taken: set[str]) -> str:
    taken.add(name := next(names.fresh(taken)))
    return name
