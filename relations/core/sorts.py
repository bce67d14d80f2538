"""Sorts and constructors. One declaration serves printing, parsing, substitution and search."""

from collections.abc import Container, Iterable, Iterator, Mapping
from itertools import count
from typing import Any

from immutables import Map
from unification import Var as LogicVariable

from .errors import RuleError, written_at
from .notation import ATOM, call_notation, read_notation
from .terms import OpenTerm, Term, make, plain

ALWAYS = object()
"""In `unwritten`: whatever the field's value is."""


class Sort:
    """A syntactic category.

    The constructors of a `program` sort count towards a program's size. Nothing inside an
    `opaque` sort (a context, say) can contain the whole, so the occurs check skips it. `letter`
    names its unknowns in answers. `summarised` is for the markers of a scope: see `markers.py`.
    """

    is_names = False

    def __init__(
        self, name: str, *, letter: str = "", program: bool = False, opaque: bool = False,
        summarised: bool = False,
    ) -> None:  # fmt: skip
        self.name = name
        self.letter = letter or name[0]
        self.program = program
        self.opaque = opaque
        self.summarised = summarised
        self.innermost: Sort = self
        self.constructors: list[Constructor] = []
        self.variable: Constructor | None = None
        self.order: Any = None
        self.default: Any = None  # fills an unknown that nothing constrains

    def __repr__(self) -> str:
        return self.name

    def form(
        self,
        name: str,
        notation: str = "",
        /,
        *,
        level: int = ATOM,
        assoc: str | None = None,
        binds: Mapping[str, str] | None = None,
        size: int | None = None,
        invented: bool = True,
        unwritten: Mapping[str, Any] | None = None,
        **fields: "Sort",
    ) -> "Constructor":
        """Declare a constructor, with a sort for each of its fields.

        - A higher `level` binds tighter, and `assoc` is ``"left"`` or ``"right"``.
        - `binds` maps a name or pattern field to the fields in its scope: ``{"x": "e1 e2"}``.
        - Search never makes up a form that is not `invented`: an ascription, or a run-time value.
        - An `unwritten` field is left out of answers when it has the given value (or `ALWAYS`),
          unless the user wrote it.
        """
        if assoc not in (None, "left", "right"):
            raise RuleError(f'assoc must be "left" or "right", not {assoc!r}')
        form = Constructor(self, name, notation, fields, level, assoc)
        form.size = int(self.program) if size is None else size
        form.invented = invented
        form.binds = tuple(
            (form.position(binder), tuple(map(form.position, bodies.split())))
            for binder, bodies in (binds or {}).items()
        )
        form.unwritten = {form.position(field): v for field, v in (unwritten or {}).items()}
        self.constructors.append(form)
        return form

    def constant(self, name: str, notation: str = "", *, invented: bool = True) -> Term:
        """Declare a constructor without fields, and give its one term."""
        return self.form(name, notation, invented=invented)()

    def variables(self, name: str, names: "Names") -> "Constructor":
        """Declare the variables of this sort, which substitution replaces."""
        self.variable = self.form(name, "{x}", size=0, x=names)
        return self.variable

    def admits(self, other: "Sort") -> bool:
        if isinstance(self, ListOf) and isinstance(other, ListOf):
            return self.element.admits(other.element)
        return self is other or self is ANY or other is ANY


class Atoms(Sort):
    """A sort of plain Python values."""

    def __init__(self, name: str, python_type: Any, default: Any = None) -> None:
        super().__init__(name)
        self.python_type = python_type
        self.default = default


class Names(Atoms):
    """A namespace of variable names. Fresh ones come from `stock`."""

    is_names = True

    def __init__(self, name: str = "name", stock: str = "x y z u v w") -> None:
        super().__init__(name, str)
        self.stock = stock.split()

    def fresh(self, taken: Container[str]) -> Iterator[str]:
        names = (f"{stem}{lap or ''}" for lap in count() for stem in self.stock)
        return (name for name in names if name not in taken)


class ListOf(Sort):
    """Lists, written in rules as Python lists or with `Cons`."""

    def __init__(self, element: Sort) -> None:
        super().__init__(f"list of {element.name}")
        self.element = element
        self.innermost = element.innermost


class Constructor:
    """Call it to make a term."""

    size = 0
    invented = True
    is_hole = False
    binds: tuple[tuple[int, tuple[int, ...]], ...] = ()
    unwritten: Mapping[int, Any] = {}

    def __init__(
        self,
        sort: Sort,
        name: str,
        notation: str,
        fields: Mapping[str, Sort],
        level: int = ATOM,
        assoc: str | None = None,
    ) -> None:
        self.sort = sort
        self.name = name
        self.fields = tuple(fields)
        self.sorts = declared_sorts(name, fields)
        self.level = level
        self.place = written_at()
        self.opaque = sort.opaque
        notation = notation or call_notation(name, self.fields)
        self.notation = read_notation(notation, self.fields, level, assoc)

    def __repr__(self) -> str:
        return self.name

    def __call__(self, *arguments: Any) -> Term:
        return make(self, *checked_arguments(self, arguments))

    def position(self, field: str) -> int:
        if field not in self.fields:
            raise RuleError(f"{self.name} has no field {field}")
        return self.fields.index(field) + 1

    def sorts_within(self, sort: Sort) -> tuple[Sort, ...]:
        """The sorts of the fields, where the whole is known to be of `sort`."""
        if self is Cons and isinstance(sort, ListOf):
            return sort.element, sort
        return self.sorts


def declared_sorts(owner: str, fields: Mapping[str, Sort]) -> tuple[Sort, ...]:
    for field, sort in fields.items():
        if not isinstance(sort, Sort):
            raise RuleError(f"the field {field} of {owner} needs a sort, not {sort!r}")
    return tuple(fields.values())


def checked_arguments(owner: Any, arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    """The arguments of a constructor or relation as terms, if their number and sorts are right."""
    if len(arguments) != len(owner.fields):
        raise RuleError(
            f"{owner.name}({', '.join(owner.fields)}) takes {len(owner.fields)} "
            f"argument{'s' * (len(owner.fields) != 1)}, not {len(arguments)}"
        )
    terms = tuple(map(as_term, arguments))
    for field, sort, term in zip(owner.fields, owner.sorts, terms, strict=True):
        if not has_sort(term, sort):
            found = f"of sort {term[0].sort}" if isinstance(term, Term) else repr(term)
            raise RuleError(f"{field} in {owner.name} must be of sort {sort}, but is {found}")
    return terms


def has_sort(term: Any, sort: Sort) -> bool:
    if isinstance(term, Term):
        return sort.admits(term[0].sort)
    if type(term) is LogicVariable or sort is ANY:
        return True
    return isinstance(sort, Atoms) and isinstance(term, sort.python_type)


def as_term(value: Any) -> Any:
    """Turn Python lists and tuples into the terms that they stand for."""
    if type(value) is list:
        return from_list(map(as_term, value))
    if type(value) is tuple:
        return make(tuple_form(len(value)), *map(as_term, value))
    return plain(value)


def from_list(items: Iterable[Any]) -> Term:
    result = Nil
    for item in reversed(list(items)):
        result = make(Cons, item, result)
    return result


def to_list(term: Term) -> list[Any]:
    items = []
    while term[0] is Cons:
        _, item, term = term
        items.append(item)
    return items


_tuple_forms: dict[int, Constructor] = {}


def tuple_form(length: int) -> Constructor:
    if length not in _tuple_forms:
        fields = {f"x{i}": ANY for i in range(length)}
        form = Constructor(TUPLE, f"Tuple{length}", call_notation("", [*fields]) or "()", fields)
        _tuple_forms.setdefault(length, form)
    return _tuple_forms[length]


ANY = Sort("anything")
TUPLE = Sort("tuple")
LIST = ListOf(ANY)
INT = Atoms("integer", int, default=0)
NUMBER = Atoms("number", int | float, default=0)
TEXT = Atoms("text", str, default="")
TABLE = Atoms("table", Map)

Nil = LIST.constant("Nil", "[]")
Cons = LIST.form("Cons", "{head} :: {tail}", level=5, assoc="right", head=ANY, tail=LIST)

_Hole = Constructor(ANY, "Hole", "?{name}", {"name": TEXT})
_Omitted = Constructor(ANY, "Omitted", "?", {})
_Hole.is_hole = _Omitted.is_hole = True

OMITTED = OpenTerm((_Omitted,))
"""An annotation that is left out."""


def hole(name: str = "") -> Term:
    """``?name``. Holes with equal names are one hole, and each unnamed hole is its own."""
    return OpenTerm((_Hole, name))
