"""Types with binders, in locally nameless form, so that to unify them is to compare them.

A bound variable is an `Index`, and a free one is a `Name`. Either may stand for any sort. Going
under a binder *opens* its body, which puts something for the index. Unknown parts may come to
mention the variable, so each is related to its counterpart by a call that sleeps.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from .machine import Machine
from .posting import arranged, post, postpone, trial
from .primitives import Primitive
from .sorts import ANY, INT, Constructor, Names, Sort
from .terms import Term
from .unification import occurs, unify
from .unknowns import Var, fresh, identical, walk

type_name = Names("type-level name")
Name = Constructor(ANY, "Name", "{n}", {"n": type_name})
Index = Constructor(ANY, "Index", "#{i}", {"i": INT})

Leaf = Callable[[Any, Sort, int], Any]


class Quantifiers:
    """Substitution under the `binders`, each of which has two fields: a kind, and a body.

    `kinds` gives the sort that the variables of each kind stand for. The relations are:

    - ``opens(kind, body, X, result)``: the result is the body with `X` for its variable.
      Backwards, each occurrence of `X` may or may not be abstracted, and all ways are found.
    - ``closes(kind, body, Name(n), result)``: likewise, but the body does not mention `n`.
    - ``expects(kind, body, X, result)`` passes on what is known of the body, and no more.
    - ``avoids(kind, Name(n), term)``: the term does not mention `n`.
    """

    def __init__(self, kinds: Mapping[Term, Sort], *binders: Constructor) -> None:
        self.kinds = dict(kinds)
        self.binders = frozenset(binders)
        self.kind_sort, self.body_sort = binders[0].sorts
        self._sorts = {kind[0]: sort for kind, sort in kinds.items()}
        self.kind_of = {sort: kind for kind, sort in kinds.items()}
        self._within = {sort: _sorts_within(sort) for sort in self.kind_of}
        self._opening = {sort: self._part("opens", self._open, sort) for sort in self.kind_of}
        self._closing = {sort: self._part("closes", self._close, sort) for sort in self.kind_of}
        self._avoiding = {sort: self._avoidance(sort) for sort in self.kind_of}
        self.opens = self._whole("opens", self._open)
        self.closes = self._whole("closes", self._close)
        self.expects = self._whole("expects", self._expect)
        self.avoids = self._avoiding[self.body_sort]

    def sort_of(self, kind: Any) -> Sort:
        return self._sorts[kind[0]]

    def each_kind(self, m: Machine, kind: Var, then: Callable[[], bool]) -> Iterator[bool]:
        for choice in arranged(m, self.kinds):
            yield unify(m, kind, choice) and then()

    def _may_hold(self, sort: Sort, kind: Any) -> bool:
        return self.sort_of(kind) in self._within.get(sort, ())

    def _whole(self, name: str, run: Any) -> Primitive:
        def start(m: Machine, kind: Any, body: Any, X: Any, result: Any) -> Any:
            if type(kind) is Var:
                return run == self._expect or (kind,)
            return run(m, self.body_sort, kind, body, 0, X, result)

        def force(m: Machine, *arguments: Any) -> Any:
            return self.each_kind(m, arguments[0], lambda: post(m, relation, *arguments))

        fields = {"kind": self.kind_sort, "body": self.body_sort, "X": ANY}
        notation = "{body}[{X}] = {result}"
        relation = Primitive(start, notation, name, **fields, result=self.body_sort)
        relation.force, relation.unresolved = force, "all"
        return relation

    def _part(self, name: str, run: Any, sort: Sort) -> Primitive:
        """The call that sleeps on an unknown part, under `depth` further binders."""
        fields = {"kind": self.kind_sort, "body": sort, "depth": INT, "X": ANY, "result": sort}
        notation = "{body}[{X}/#{depth}] = {result}"
        relation = Primitive(lambda m, *rest: run(m, sort, *rest), notation, name, **fields)
        relation.force = lambda m, *rest: self._guess(m, run == self._close, sort, *rest)
        # A sort with a default has endlessly many values, so its unknowns stay in answers.
        relation.unresolved = "all" if sort.default is None else "leftover"
        return relation

    def _rewritten(
        self, m: Machine, root: Any, sort: Sort, depth: int, leaf: Leaf, name: str | None = None
    ) -> Any:
        """A copy with `leaf` applied to the unknowns, and to the loose indices or else the `name`.

        Known parts come out as closed terms, which a later rewriting need not enter.
        """
        done: dict[tuple[int, int], Any] = {}
        results: list[Any] = []
        pending = [(root, sort, depth, False)]
        while pending:
            part, sort, depth, has_arguments = pending.pop()
            part = walk(part)
            key = id(part), depth
            if has_arguments:
                start = len(results) - len(part) + 1
                copy = (part[0], *results[start:])
                del results[start:]
                done[key] = copy if {Var, tuple} & {*map(type, copy)} else Term(copy)
            elif sort not in self.kind_of or self._is_untouched(part, depth, name):
                results.append(part)
                continue
            elif key in done:
                pass
            elif type(part) is Var or part[0] is Name or part[0] is Index:
                done[key] = leaf(part, sort, depth)
            else:
                pending.append((part, sort, depth, True))
                inner = depth + (part[0] in self.binders)
                fields = zip(part[:0:-1], part[0].sorts[::-1], strict=True)
                pending += [(field, field_sort, inner, False) for field, field_sort in fields]
                continue
            results.append(done[key])
        m.budget.spend(len(done))
        return results[0]

    def _is_untouched(self, part: Any, depth: int, name: str | None) -> bool:
        if type(part) is not Term:
            return False
        reach, names = self.summary(part)
        return reach <= depth if name is None else name not in names

    def summary(self, term: Term) -> tuple[int, frozenset[str]]:
        """How many binders a closed term needs around it, and its names. Each node keeps its own."""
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

    def _opened(
        self, m: Machine, sort: Sort, kind: Any, body: Any, depth: int, X: Any, link: Any
    ) -> Any:
        def leaf(part: Any, sort: Sort, depth: int) -> Any:
            if type(part) is not Var:
                return X if part[0] is Index and walk(part[1]) == depth else _closed(part)
            if not self._may_hold(sort, kind):
                return part
            image = fresh()
            if link:
                postpone(m, link[sort], kind, part, depth, X, image, on=(part, image))
            return image

        return self._rewritten(m, body, sort, depth, leaf)

    def _expect(
        self, m: Machine, sort: Sort, kind: Any, body: Any, depth: int, X: Any, result: Any
    ) -> bool:
        return unify(m, self._opened(m, sort, kind, body, depth, X, None), result)

    def _open(
        self, m: Machine, sort: Sort, kind: Any, body: Any, depth: int, X: Any, result: Any
    ) -> Any:
        if type(body) is not Var:
            return unify(m, self._opened(m, sort, kind, body, depth, X, self._opening), result)
        if type(result) is Var:
            return body, result
        if sort is self.sort_of(kind) and trial(m, X, result) is not None:
            postpone(m, self._choice(sort), kind, body, depth, X, result, on=(body,))
            return True
        return self._copy_head(m, kind, body, depth, X, result)

    def _choice(self, sort: Sort) -> Primitive:
        """Whether to abstract an occurrence. Unless something tells, each way is an answer."""
        if (sort, "choice") not in self._opening:
            relation = self._opening[sort, "choice"] = self._part("opens", self._open, sort)
            relation.unresolved = "all"
        return self._opening[sort, "choice"]

    def _copy_head(self, m: Machine, kind: Any, body: Any, depth: int, X: Any, result: Any) -> bool:
        """The body has the result's constructor. Its fields are related in their turn."""
        form = result[0]
        if form is Name or form is Index:
            return unify(m, body, result)
        fields, inner = [], depth + (form in self.binders)
        for image, sort in zip(result[1:], form.sorts, strict=True):
            if self._may_hold(sort, kind):
                field, alias = fresh(), fresh()
                postpone(m, self._opening[sort], kind, field, inner, X, alias, on=(field, alias))
                unify(m, alias, image)  # which wakes it, so that depth costs no recursion
                image = field
            fields.append(image)
        return unify(m, body, (form, *fields))

    def _close(
        self, m: Machine, sort: Sort, kind: Any, body: Any, depth: int, X: Any, result: Any
    ) -> Any:
        def leaf(part: Any, sort: Sort, depth: int) -> Any:
            if type(part) is not Var:
                return Index(depth) if identical(part, X) else _closed(part)
            if not self._may_hold(sort, kind):
                return part
            source = fresh()
            postpone(m, self._closing[sort], kind, source, depth, X, part, on=(source, part))
            return source

        if type(result) is not Var:
            return unify(m, body, self._rewritten(m, result, sort, depth, leaf, walk(X[1])))
        if type(body) is Var:
            return body, result
        opened = self._opened(m, sort, kind, body, depth, X, self._closing)
        return not identical(body, X) and unify(m, opened, result) and self._spares(body, X)

    def _spares(self, term: Any, X: Any) -> bool:
        return not any(identical(leaf, X) for leaf, _ in self._leaves(term, self.body_sort, X))

    def _guess(
        self, m: Machine, is_closing: bool, sort: Sort,
        kind: Any, body: Any, depth: int, X: Any, result: Any,
    ) -> Iterator[bool]:  # fmt: skip
        """The body is still unknown: it is the variable, or it is not."""

        def variable() -> bool:
            return unify(m, body, Index(depth)) and unify(m, X, result)

        def other() -> bool:
            if type(result) is not Var:
                # A recursive type that is being inferred cannot be a part of its own body.
                return not occurs(body, result) and self._copy_head(m, kind, body, depth, X, result)
            spared = not is_closing or post(m, self._avoiding[sort], kind, X, result)
            return spared and unify(m, body, result)

        if sort is not self.sort_of(kind) or (type(result) is Var and sort.default is not None):
            ways = [other]
        elif type(result) is Var and not (sort.order and identical(sort.order.least(m, result), X)):
            ways = [other, variable]
        else:
            ways = [variable, other]
        return (way() for way in arranged(m, ways))

    def _leaves(self, root: Any, sort: Sort, X: Any) -> Iterator[tuple[Any, Sort]]:
        """The unknowns of a term, and at least those of its names that are `X`."""
        name, seen = walk(X[1]), set()
        pending = [(root, sort)]
        while pending:
            part, sort = pending.pop()
            part = walk(part)
            if type(part) is Var or (isinstance(part, tuple) and part[0] is Name):
                yield part, sort
            elif isinstance(part, tuple) and id(part) not in seen:
                seen.add(id(part))
                if not self._is_untouched(part, 0, name):
                    pending += zip(part[1:], part[0].sorts, strict=True)

    def _avoidance(self, root_sort: Sort) -> Primitive:
        def avoids(m: Machine, kind: Any, X: Any, term: Any) -> Any:
            if type(kind) is Var:
                return (kind,)
            for leaf, sort in self._leaves(term, root_sort, X):
                if type(leaf) is Var and self._may_hold(sort, kind):
                    postpone(m, self._avoiding[sort], kind, X, leaf, on=(leaf,))
                elif identical(leaf, X):
                    return False
            return True

        def force(m: Machine, kind: Any, X: Any, term: Any) -> bool:
            order = root_sort.order
            return not identical(order.least(m, term), X) or unify(m, term, order.top)

        fields = {"kind": self.kind_sort, "X": ANY, "term": root_sort}
        relation = Primitive(avoids, "{X} ∉ {term}", "avoids", **fields)
        relation.force, relation.implicit = force if root_sort.order else None, True
        return relation


def _closed(variable: Any) -> Term:
    return variable if type(variable) is Term else Term((variable[0], walk(variable[1])))


def _sorts_within(sort: Sort) -> set[Sort]:
    found = [sort]
    for outer in found:
        found += {inner for form in outer.constructors for inner in form.sorts}.difference(found)
    return set(found)
