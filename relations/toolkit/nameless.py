"""Types with binders, in locally nameless form, so that to unify them is to compare them.

A bound variable is an `Index`, and a free one is a `Name`. Either may stand for any sort.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from ..core.machine import Machine
from ..core.posting import arranged
from ..core.sorts import ANY, INT, Constructor, Names, Sort
from ..core.terms import Term
from ..core.unknowns import Var, walk

type_name = Names("type-level name")
Name = Constructor(ANY, "Name", "{n}", {"n": type_name})
Index = Constructor(ANY, "Index", "#{i}", {"i": INT})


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
        self, m: Machine, root: Any, sort: Sort, depth: int,
        leaf: Callable[[Any, Sort, int], Any], name: str | None = None,
        stop: Callable[[Any, Sort], bool] | None = None,
    ) -> Any:  # fmt: skip
        """A copy with `leaf` applied to the unknowns, and to the loose indices or else the `name`.

        Known parts come out as closed terms, which a later rewriting need not enter. With `stop`,
        the parts that it picks are leaves too, and a part that is shared is copied each time.
        """
        done: dict[tuple[int, int], Any] = {}
        results: list[Any] = []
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
            elif sort not in self.kind_of or (not stop and self._is_untouched(part, depth, name)):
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
        return results[0]

    def leaves(self, root: Any, sort: Sort, name: str) -> Iterator[tuple[Any, Sort]]:
        """The unknowns of a term, and its variables of this name."""
        seen = set()
        pending = [(root, sort)]
        while pending:
            part, sort = pending.pop()
            part = walk(part)
            if id(part) in seen or sort not in self.kind_of:
                continue
            seen.add(id(part))
            if type(part) is Var or (part[0] is Name and walk(part[1]) == name):
                yield part, sort
            elif not self._is_untouched(part, 0, name):
                pending += zip(part[1:], part[0].sorts, strict=True)

    def _is_untouched(self, part: Any, depth: int, name: str | None) -> bool:
        if type(part) is not Term:
            return False
        reach, names = self._summary(part)
        return reach <= depth if name is None else name not in names

    def _summary(self, term: Term) -> tuple[int, frozenset[str]]:
        """How many binders a closed term needs around it, and its names. Each node keeps them."""
        pending = [] if "summary" in vars(term) else [term]
        while pending:
            node = pending[-1]
            inner = [vars(part).get("summary", part) for part in node[1:] if type(part) is Term]
            if missing := [part for part in inner if type(part) is Term]:
                pending += missing
                continue
            reach = node[1] + 1 if node[0] is Index else max([r for r, _ in inner], default=0)
            sets = [frozenset(node[1:])] if node[0] is Name else [s for _, s in inner if s]
            names = sets[0] if len(sets) == 1 else frozenset().union(*sets)
            vars(pending.pop())["summary"] = max(0, reach - (node[0] in self.binders)), names
        return vars(term)["summary"]


def _sorts_within(sort: Sort) -> set[Sort]:
    found = [sort]
    for outer in found:
        found += {inner for form in outer.constructors for inner in form.sorts}.difference(found)
    return set(found)
