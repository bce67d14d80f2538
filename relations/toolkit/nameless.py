"""Types with binders, in locally nameless form, so that to unify them is to compare them.

A bound variable is an `Index`, and a free one is a `Name`. Either may stand for any sort.
"""

from collections.abc import Callable, Container, Iterator, Mapping
from typing import Any

from ..core.machine import Machine
from ..core.posting import arranged
from ..core.sorts import ANY, INT, Constructor, Names, Sort
from ..core.terms import Term
from ..core.unknowns import Var, walk

type_name = Names("type-level name")
Name = Constructor(ANY, "Name", "{n}", {"n": type_name})
Index = Constructor(ANY, "Index", "#{i}", {"i": INT})

_LARGE = 32  # nodes, past which a traversal leaves notes for the next

_Summary = tuple[int, frozenset[str]]
"""How many binders a term needs around it, and its names."""


class NamelessSyntax:
    """A syntax of types. Each of its `binders` has two fields: a kind, and a body.

    `kinds` gives the sort that the variables of each kind stand for.
    """

    def __init__(self, kinds: Mapping[Term, Sort], *binders: Constructor) -> None:
        self.binders = frozenset(binders)
        self.kind_sort, self.body_sort = binders[0].sorts
        self.kind_of = {sort: kind for kind, sort in kinds.items()}
        self._sorts = {kind[0]: sort for kind, sort in kinds.items()}
        self._within = {sort: _sorts_within(sort) for sort in self.kind_of}

    def sort_of(self, kind: Any) -> Sort:
        return self._sorts[kind[0]]

    def may_hold(self, sort: Sort, kind: Any) -> bool:
        """Whether a term of this sort can mention a variable of this kind."""
        return self.sort_of(kind) in self._within.get(sort, ())

    def is_atomic(self, kind: Any) -> bool:
        """Whether nothing of this kind has a type inside it."""
        return not self.may_hold(self.sort_of(kind), self.kind_of[self.body_sort])

    def each_kind(self, m: Machine, kind: Var, then: Callable[[], bool]) -> Iterator[bool]:
        for choice in arranged(m, self.kind_of.values()):
            yield m.unify(kind, choice) and then()

    def rewritten(
        self, m: Machine, kind: Any, root: Any, sort: Sort, depth: int,
        leaf: Callable[[Any, Sort, int], Any], name: str | None = None,
        stop: Callable[[Any, Sort], bool] | None = None,
    ) -> Any:  # fmt: skip
        """A copy with `leaf` applied to the unknowns, and to the loose indices or else the `name`.

        Parts that cannot mention a variable of this `kind` may be passed over.
        Known parts come out as closed terms, which a later rewriting need not enter. With `stop`,
        the parts that it picks are leaves too, and a part that is shared is copied each time.
        """
        done: dict[tuple[int, int], Any] = {}
        results: list[Any] = []
        names = None if name is None else (name,)
        pending = [(root, sort, depth, False)]
        while pending:
            part, sort, depth, has_fields = pending.pop()
            part = walk(part)
            key = id(part), depth
            if has_fields:
                start = len(results) - len(part) + 1
                copy = (part[0], *results[start:])
                del results[start:]
                done[key] = copy if {Var, tuple} & {*map(type, copy)} else Term(copy)
            elif sort not in self.kind_of or (
                not stop and self._is_untouched(m, kind, part, depth, names)
            ):
                results.append(part)
                continue
            elif key in done and not stop:
                pass
            elif type(part) is Var or (stop and stop(part, sort)):
                done[key] = leaf(part, sort, depth)
            elif part[0] is Name or part[0] is Index:
                done[key] = leaf(Term((part[0], walk(part[1]))), sort, depth)
            else:
                m.budget.spend(4)
                pending.append((part, sort, depth, True))
                inner = depth + (part[0] in self.binders)
                fields = zip(part[:0:-1], part[0].sorts[::-1], strict=True)
                pending += [(field, field_sort, inner, False) for field, field_sort in fields]
                continue
            results.append(done[key])
        if len(done) > _LARGE and not stop:
            self._summarise_open(m, root)
            self._summarise_open(m, results[0])
        return results[0]

    def leaves(
        self, m: Machine, kind: Any, root: Any, sort: Sort, names: Container[str]
    ) -> Iterator[tuple[Any, Sort]]:
        """The variables of a term that have these names, and the unknowns that may come to."""
        seen = set()
        pending = [(root, sort)]
        while pending:
            part, sort = pending.pop()
            part = walk(part)
            if id(part) in seen or sort not in self.kind_of:
                continue
            seen.add(id(part))
            if type(part) is Var or (part[0] is Name and walk(part[1]) in names):
                yield part, sort
            elif not self._is_untouched(m, kind, part, 0, names):
                pending += zip(part[1:], part[0].sorts, strict=True)
        if len(seen) > _LARGE:
            self._summarise_open(m, root)

    def _is_untouched(
        self, m: Machine, kind: Any, part: Any, depth: int, names: Container[str] | None
    ) -> bool:
        if type(part) is Term:
            reach, mentioned = self._summary(part)
        elif (self, id(part)) in m.notes and not self.sort_of(kind).order:
            _, (reach, mentioned) = m.notes[self, id(part)]
        else:
            return False
        return reach <= depth if names is None else not any(name in names for name in mentioned)

    def _summary(self, term: Term) -> _Summary:
        """That of a closed term. Each node keeps its own."""
        pending = [] if "summary" in vars(term) else [term]
        while pending:
            node = pending[-1]
            inner = [vars(part).get("summary", part) for part in node[1:] if type(part) is Term]
            if missing := [part for part in inner if type(part) is Term]:
                pending += missing
            else:
                vars(pending.pop())["summary"] = self._combined(node, inner)
        return vars(term)["summary"]

    def _summarise_open(self, m: Machine, root: Any) -> None:
        """Note the summaries of the parts whose only unknowns are of ordered sorts.

        An inferred type is full of unknown qualifiers, but they hold variables of no other kind.
        """
        found: dict[int, _Summary | None] = {}
        pending = [walk(root)]
        while pending:
            node = pending.pop()
            if type(node) is Term:
                found[id(node)] = self._summary(node)
            elif (self, id(node)) in m.notes:
                found[id(node)] = m.notes[self, id(node)][1]
            elif type(node) is Var or (node[0] in (Name, Index) and type(walk(node[1])) is Var):
                found[id(node)] = None
            elif id(node) not in found:
                fields = zip(node[1:], node[0].sorts, strict=True)
                parts = [walk(p) for p, sort in fields if sort in self.kind_of and not sort.order]
                if missing := [part for part in parts if id(part) not in found]:
                    pending += [node, *missing]
                    continue
                inner = [summary for part in parts if (summary := found[id(part)])]
                found[id(node)] = self._combined(node, inner) if len(inner) == len(parts) else None
                if found[id(node)]:
                    m.note((self, id(node)), (node, found[id(node)]))

    def _combined(self, node: Any, inner: list[_Summary]) -> _Summary:
        if node[0] is Name:
            return 0, frozenset({walk(node[1])})
        reach = walk(node[1]) + 1 if node[0] is Index else max([r for r, _ in inner], default=0)
        sets = [names for _, names in inner if names]
        names = sets[0] if len(sets) == 1 else frozenset().union(*sets)
        return max(0, reach - (node[0] in self.binders)), names


def _sorts_within(sort: Sort) -> set[Sort]:
    found = [sort]
    for outer in found:
        found += {inner for form in outer.constructors for inner in form.sorts}.difference(found)
    return set(found)
