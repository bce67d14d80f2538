"""Scope and kinds for nameless types. A type-level context Δ is a table from names to kinds."""

from collections.abc import Iterator, Mapping
from copy import copy
from itertools import chain
from typing import Any

from ..core.machine import Machine
from ..core.posting import arranged, post, postpone
from ..core.primitives import Primitive, neq
from ..core.sorts import ANY, LIST, TABLE, Cons, Names, Nil, Sort
from ..core.tables import NO_ENTRIES
from ..core.terms import Term
from ..core.unification import unify
from ..core.unknowns import Var, walk
from .nameless import Index, Name, NamelessSyntax, type_name

_LARGE = 32  # nodes, past which a check is remembered


class Kinding:
    """The relations that keep types, and whatever their unknowns become, in scope.

    - ``well_kinded(Δ, kind, X)``: `X` is of that kind, and its variables are used at theirs.
    - ``argument(Δ, kind, X)``: likewise, for a field whose sort is not known beforehand. If
      nothing says what it is, it gets a default.
    - ``declares(Δ, n, kind, Δ1)``: `n` is new to `Δ`. An unknown name is taken from the kind's
      `spellings`. A name that starts with one of the `marks` is of that mark's kind, and no other
      name is guessed to be.
    """

    def __init__(
        self, types: NamelessSyntax, spellings: Mapping[Term, Names], marks: Mapping[str, Term]
    ) -> None:
        self.types, self.spellings, self.marks = types, spellings, marks
        fields = {"D": TABLE, "kind": types.kind_sort, "X": ANY}
        self.well_kinded = Primitive(self._well_kinded, "{D} ⊢ {X} : {kind}", "kinded", **fields)
        self.argument = Primitive(self._argument, "{D} ⊢ {X} : {kind}", "argument", **fields)
        self.declares = Primitive(
            self._declare, "{D}, {n} : {kind} = {D1}", "declares",
            D=TABLE, n=type_name, kind=types.kind_sort, D1=TABLE,
        )  # fmt: skip
        self._unknown = {sort: self._watch(sort) for sort in types.kind_of}
        self._defaulted = Primitive(lambda m, _, X: type(X) is not Var or (X,), "", "defaulted",
                                    kind=types.kind_sort, X=ANY)  # fmt: skip
        self._defaulted.force, self._defaulted.implicit = self._default, True

    def _well_kinded(self, m: Machine, D: Any, kind: Any, X: Any) -> Any:
        if type(X) is Var:
            if type(kind) is Var:
                return self.types.each_kind(m, kind, lambda: post(m, self.well_kinded, D, kind, X))
        elif X[0] is Name:
            return self._name(m, D, X, kind)
        elif X[0].sort not in self.types.kind_of or not unify(
            m, kind, self.types.kind_of[X[0].sort]
        ):
            return False
        return self._check(m, D, Nil, self.types.sort_of(walk(kind)), X)

    def _argument(self, m: Machine, D: Any, kind: Any, X: Any) -> Any:
        if type(X) is Var and type(kind) is Var:
            return self.types.each_kind(m, kind, lambda: post(m, self.argument, D, kind, X))
        return self._well_kinded(m, D, kind, X) and post(m, self._defaulted, kind, X)

    def _default(self, m: Machine, kind: Any, X: Var) -> Iterator[bool]:
        sort = self.types.sort_of(kind)
        values = sort.order.choices(m, X) if sort.order else [sort.default]
        return (value is None or unify(m, X, value) for value in arranged(m, values))

    def _name(self, m: Machine, D: Any, variable: Any, kind: Any) -> bool:
        name = walk(variable[1])
        if name not in D:
            m.clash = ("unbound", name)
            return False
        return unify(m, D[name], kind)

    def _check(self, m: Machine, D: Any, binders: Any, sort: Sort, root: Any) -> bool:
        """`binders` lists the kinds of the quantifiers around `root`, the nearest first."""
        kind_of, seen = self.types.kind_of, {}
        pending = [(root, sort, binders)]
        while pending:
            part, sort, binders = pending.pop()
            part = walk(part)
            if sort not in kind_of or (id(part), sort, id(binders)) in seen:
                continue
            if self._was_checked(m, D, part, sort):
                continue
            seen[id(part), sort, id(binders)] = part, sort, binders
            if type(part) is Var:
                if not self._is_inhabited(sort, D, binders):
                    return False
                postpone(m, self._unknown[sort], D, binders, part, on=(part,))
            elif part[0] is Name:
                if not self._name(m, D, part, kind_of[sort]):
                    return False
            elif part[0] is Index:
                kind = _kind_at(binders, walk(part[1]))
                if kind is None or not unify(m, kind, kind_of[sort]):
                    return False
            elif part[0].sort is not sort:
                return False
            else:
                inner = (Cons, part[1], binders) if part[0] in self.types.binders else binders
                pending += [(*field, inner) for field in zip(part[1:], part[0].sorts, strict=True)]
        m.budget.spend(len(seen))
        if len(seen) > _LARGE:
            for part, sort, binders in seen.values():
                if walk(binders)[0] is not Cons:
                    m.note((self, id(part), sort), (part, D))
        return True

    def _was_checked(self, m: Machine, D: Any, part: Any, sort: Sort) -> bool:
        """Whether a part of a large type is known to be well kinded in `D`, or further out."""
        if (self, id(part), sort) not in m.notes:
            return False
        _, earlier = m.notes[self, id(part), sort]
        return earlier is D or not earlier or self._outer(m, D).get(len(earlier)) is earlier

    def _outer(self, m: Machine, D: Any) -> Any:
        """The contexts that `D` extends, by their sizes."""
        return m.notes.get((self, id(D)), (D, NO_ENTRIES))[1]

    def _extends(self, m: Machine, D: Any, name: str, kind: Any, D1: Any) -> bool:
        inner = D.set(name, kind)
        m.note((self, id(inner)), (inner, self._outer(m, D).set(len(D), D)))
        return unify(m, D1, inner)

    def _is_inhabited(self, sort: Sort, D: Any, binders: Any) -> bool:
        """A sort that has no constants needs a variable."""
        if sort.default is not None or sort.order:
            return True
        kinds = map(walk, chain(D.values(), _kinds(binders)))
        return any(type(kind) is Var or self.types.sort_of(kind) is sort for kind in kinds)

    def _watch(self, sort: Sort) -> Primitive:
        """The call that sleeps on one unknown, and checks the value that it gets."""

        def in_scope(m: Machine, D: Any, binders: Any, X: Any) -> Any:
            return (X,) if type(X) is Var else self._check(m, D, binders, sort, X)

        def above_its_bounds(m: Machine, D: Any, binders: Any, X: Var) -> bool:
            """Only the top lies above a variable that is out of scope."""
            least = sort.order.least(m, X)
            is_foreign = least[0] is Name and walk(least[1]) not in D
            return not is_foreign or unify(m, X, sort.order.top)

        def some_variable(m: Machine, D: Any, binders: Any, X: Var) -> Iterator[bool]:
            variables = [Name(name) for name in sorted(D)]
            variables += [Index(i) for i, _ in enumerate(_kinds(binders))]
            for variable in arranged(m, variables):
                yield self._check(m, D, binders, sort, variable) and unify(m, X, variable)

        relation = Primitive(in_scope, "{D} ⊢ {X}", "in_scope", D=TABLE, binders=LIST, X=sort)
        relation.implicit = True
        if sort.default is None:
            relation.force = above_its_bounds if sort.order else some_variable
            return relation

        def perhaps_a_variable(m: Machine, D: Any, binders: Any, X: Var) -> Iterator[bool]:
            """The default always will do, but random search should meet variables too."""
            if D and next(arranged(m, (False, True, True))):
                names = [n for n in sorted(D) if walk(D[n]) == self.types.kind_of[sort]]
                yield bool(names) and unify(m, X, Name(next(arranged(m, names))))
            yield post(m, relation, D, binders, X)

        undecided = copy(relation)
        undecided.force = perhaps_a_variable
        return undecided

    def _declare(self, m: Machine, D: Any, n: Any, kind: Any, D1: Any) -> Any:
        if type(n) is Var:
            if type(kind) is Var:
                return self.types.each_kind(m, kind, lambda: post(m, self.declares, D, n, kind, D1))
            # Unknown names would unify with one another, so this one is spelt at once.
            spelt = next(self.spellings[Term(kind)].fresh(D))
            return unify(m, n, spelt) and self._extends(m, D, spelt, kind, D1)
        if n[0] in self.marks:
            is_as_marked = unify(m, kind, self.marks[n[0]])
        else:
            marked = self.marks.values() if type(kind) is Var else ()
            is_as_marked = all(post(m, neq, kind, other) for other in marked)
        return is_as_marked and n not in D and self._extends(m, D, n, kind, D1)


def _kinds(binders: Any) -> Iterator[Any]:
    while (binders := walk(binders))[0] is Cons:
        _, kind, binders = binders
        yield kind


def _kind_at(binders: Any, index: int) -> Any:
    return next((kind for i, kind in enumerate(_kinds(binders)) if i == index), None)
