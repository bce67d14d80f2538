"""Substitution for a nameless variable, in both directions, in types that are partly unknown.

Going under a binder *opens* its body, which puts something for the index. An unknown part may
come to mention the variable, so it is linked to its counterpart by a call that sleeps.
"""

from collections.abc import Iterator
from copy import copy
from typing import Any, NamedTuple

from ..core.machine import Machine
from ..core.posting import arranged, post, postpone
from ..core.primitives import Primitive, neq
from ..core.sorts import ANY, INT, Sort
from ..core.unification import trial, unify
from ..core.unknowns import Var, fresh, identical, walk
from .avoidance import Avoidance
from .nameless import Index, Name, NamelessSyntax

_MAX_AGE = 100
"""Links can feed one another for ever, as inference with such quantifiers is undecidable. So a
link that descends from this many others gives up."""

_differs = copy(neq)
_differs.implicit = True


class Link(NamedTuple):
    """`result` is `body` with `X` for the variable that is bound `depth` binders further out."""

    kind: Any
    body: Any
    depth: int
    X: Any
    result: Any
    age: int


class Quantifiers:
    """The relations between the body of a quantifier and its instances.

    - ``opens(kind, body, X, result)``: the result is the body with `X` for its variable.
      Backwards, each occurrence of `X` may or may not be abstracted, and all ways are found.
    - ``closes(kind, body, Name(n), result)``: likewise, but the body does not mention `n`.
    - ``expects(kind, body, X, result)`` passes on what is known of the body, and no more.
    - ``avoids(kind, Name(n), term)``: the term does not mention `n`.
    """

    def __init__(self, syntax: NamelessSyntax) -> None:
        self.syntax = syntax
        sorts, body = syntax.kind_of, syntax.body_sort
        self._fields = {"kind": syntax.kind_sort, "body": body, "X": ANY, "result": body}
        self._opening = {sort: self._linking("opens", self._open, sort) for sort in sorts}
        self._closing = {sort: self._linking("closes", self._close, sort) for sort in sorts}
        self._choosing = {sort: self._linking("opens", self._open, sort) for sort in sorts}
        self._avoiding = Avoidance(syntax).avoids
        for choice in self._choosing.values():
            choice.unresolved = "all"
        self.opens = self._whole(self._opening[body])
        self.closes = self._whole(self._closing[body])
        self.expects = Primitive(
            self._expect, "{result} ~ {body}[{X} : {kind}]", "expects", **self._fields
        )
        self.avoids = self._avoiding[body]

    def _whole(self, link: Primitive) -> Primitive:
        def start(m: Machine, kind: Any, body: Any, X: Any, result: Any) -> Any:
            return (kind,) if type(kind) is Var else post(m, link, kind, body, 0, X, result, 0)

        def force(m: Machine, kind: Var, *rest: Any) -> Any:
            return self.syntax.each_kind(m, kind, lambda: post(m, relation, kind, *rest))

        relation = Primitive(start, "{result} = {body}[{X} : {kind}]", link.name, **self._fields)
        relation.force, relation.unresolved = force, "all"
        return relation

    def _linking(self, name: str, follow: Any, sort: Sort) -> Primitive:
        is_closing = follow == self._close

        def run(m: Machine, *arguments: Any) -> Any:
            link = Link(*arguments)
            if type(link.body) is Var and type(link.result) is Var:
                return link.body, link.result
            if link.age > _MAX_AGE:
                m.guessed = True
                return False
            keeps_size = is_closing or self.syntax.is_atomic(link.kind)
            return not (keeps_size and _is_circular(m, link)) and follow(m, sort, link)

        sorts = self.syntax.kind_sort, sort, INT, ANY, sort, INT
        fields = dict(zip(Link._fields, sorts, strict=True))
        relation = Primitive(run, "{result} = {body}[{X}/#{depth}]", name, **fields)
        relation.force = lambda m, *arguments: self._guess(m, sort, Link(*arguments), is_closing)
        # A sort with a default has endlessly many values, so its links stay in answers.
        relation.unresolved = "all" if sort.default is None else "leftover"
        return relation

    def _forwards(self, m: Machine, sort: Sort, link: Link, relations: Any) -> bool:
        def leaf(part: Any, sort: Sort, depth: int) -> Any:
            if type(part) is not Var:
                return link.X if part[0] is Index and part[1] == depth else part
            if not self.syntax.may_hold(sort, link.kind):
                return part
            image = fresh()
            if relations:
                _descend(m, relations[sort], link, part, depth, image)
            return image

        result = self.syntax.rewritten(m, link.kind, link.body, sort, link.depth, leaf)
        return unify(m, result, link.result)

    def _expect(self, m: Machine, kind: Any, body: Any, X: Any, result: Any) -> bool:
        link = Link(kind, body, 0, X, result, 0)
        return type(kind) is Var or self._forwards(m, self.syntax.body_sort, link, None)

    def _open(self, m: Machine, sort: Sort, link: Link) -> bool:
        if type(link.body) is not Var:
            return self._forwards(m, sort, link, self._opening)
        if self._may_occur(m, link, link.result, sort):
            postpone(m, self._choosing[sort], *link, on=(link.body,))
            return True
        return self._backwards(m, sort, link)

    def _may_occur(self, m: Machine, link: Link, part: Any, sort: Sort) -> bool:
        return sort is self.syntax.sort_of(link.kind) and trial(m, link.X, part) is not None

    def _backwards(self, m: Machine, sort: Sort, link: Link) -> bool:
        """The body is the result, but for the parts that may be occurrences of `X`."""

        def may_occur(part: Any, sort: Sort) -> bool:
            return part is not link.result and self._may_occur(m, link, part, sort)

        def leaf(part: Any, sort: Sort, depth: int) -> Any:
            if type(part) is Var and self.syntax.may_hold(sort, link.kind):
                _descend(m, self._opening[sort], link, source := fresh(), depth, part)
            elif type(part) is not Var and may_occur(part, sort):
                # Unless something tells whether it is abstracted, each way is an answer.
                _descend(m, self._choosing[sort], link, source := fresh(), depth, part)
            else:
                return part
            return source

        body = self.syntax.rewritten(
            m, link.kind, link.result, sort, link.depth, leaf, stop=may_occur
        )
        return unify(m, link.body, body)

    def _close(self, m: Machine, sort: Sort, link: Link) -> bool:
        name = walk(link.X[1])

        def leaf(part: Any, sort: Sort, depth: int) -> Any:
            if type(part) is not Var:
                return Index(depth) if part[0] is Name and part[1] == name else part
            if not self.syntax.may_hold(sort, link.kind):
                return part
            source = fresh()
            _descend(m, self._closing[sort], link, source, depth, part)
            return source

        if type(link.result) is not Var:
            body = self.syntax.rewritten(m, link.kind, link.result, sort, link.depth, leaf, name)
            return unify(m, link.body, body)
        leaves = self.syntax.leaves(m, link.kind, link.body, sort, (name,))
        is_spared = all(type(part) is Var for part, _ in leaves)
        return is_spared and self._forwards(m, sort, link, self._closing)

    def _guess(self, m: Machine, sort: Sort, link: Link, is_closing: bool) -> Iterator[bool]:
        """The body is still unknown: it is the variable, or it is not."""
        kind, body, depth, X, result, _ = link

        def variable() -> bool:
            return unify(m, body, Index(depth)) and unify(m, X, result)

        def other() -> bool:
            if type(result) is not Var:
                if result[0] is Name or result[0] is Index:
                    return unify(m, body, result)
                # A recursive type that is being inferred cannot be a part of its own body.
                return not m.occurs(body, result) and self._backwards(m, sort, link)
            is_spared = not is_closing or post(m, self._avoiding[sort], kind, X, result)
            # Another link may yet make the body a variable, which would be loose in the result.
            return is_spared and post(m, _differs, body, Index(depth)) and unify(m, body, result)

        is_free = type(result) is Var
        if sort is not self.syntax.sort_of(kind) or (is_free and sort.default is not None):
            ways = [other]
        elif is_free and not (sort.order and identical(sort.order.least(m, result), X)):
            ways = [other, variable]
        else:
            ways = [variable, other]
        return (way() for way in arranged(m, ways))


def _descend(m: Machine, relation: Primitive, link: Link, body: Var, depth: int, to: Any) -> None:
    ends = [end for end in (body, to) if type(end) is Var]
    postpone(m, relation, link.kind, body, depth, link.X, to, link.age + 1, on=ends)


def _is_circular(m: Machine, link: Link) -> bool:
    ends = link.body, link.result
    return any(type(a) is Var and m.occurs(a, b) for a, b in (ends, ends[::-1]))
