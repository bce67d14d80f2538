"""Substitution that is put off until a term is looked at, so that a step costs constant time.

Only closed values are substituted, so nothing can be captured.
"""

from collections.abc import Iterator
from typing import Any

from immutables import Map

from ..core.machine import Machine
from ..core.primitives import Primitive, needs_input
from ..core.sorts import ANY, TABLE, Constructor, Sort
from ..core.substitution import free_names
from ..core.terms import Term
from ..core.unification import unify
from ..core.unknowns import Var, walk


class DelayedSubstitution:
    """For the terms of `sort`, whose binders are plain names. It replaces the `variables`.

    - ``delay(e, Variable(x), v, e1)``: `e1` stands for ``e[v/x]``.
    - ``expose(e, e1)``: `e1` is `e` with its own constructor on top.
    - ``flush(e, e1)``: `e1` is `e` with every substitution carried out.
    """

    def __init__(self, sort: Sort, *variables: Constructor) -> None:
        self.sort, self.variables = sort, variables
        self._namespaces = {form.sorts[0].name: form.sorts[0] for form in variables}
        self.Delayed = sort.form("Delayed", "{e}{values}", size=0, invented=False, e=sort,
                                 values=TABLE)  # fmt: skip
        self.delay = needs_input(
            Primitive(self._delay, "{e}[{v}/{x}] = {e1}", "delay", e=sort, x=ANY, v=ANY, e1=sort)
        )
        self.expose = self._relation("expose", self.exposed)
        self.flush = self._relation("flush", self.flushed)

    def _relation(self, name: str, compute: Any) -> Primitive:
        def run(m: Machine, e: Any, e1: Any) -> Any:
            return (e,) if type(e) is Var else unify(m, compute(e), e1)

        return needs_input(Primitive(run, "{e} = {e1}", name, e=self.sort, e1=self.sort))

    def _delay(self, m: Machine, e: Any, x: Any, v: Any, e1: Any) -> Any:
        if type(e) is Var:
            return (e,)
        e, values = self._parts(e, Map())
        key = x[0].sorts[0].name, walk(x[1])
        return unify(m, e1, self._under(e, values.set(key, v), tuple))

    def _parts(self, e: Any, values: Any) -> tuple[Any, Any]:
        """A term that is not delayed, and the values to put in it."""
        while (e := walk(e))[0] is self.Delayed:
            e, values = e[1], values.update(walk(e[2])) if values else walk(e[2])
        return e, values

    def _under(self, e: Any, values: Any, build: Any) -> Any:
        e, values = self._parts(e, values)
        if e[0] in self.variables:
            return self._value(e, values)
        has_parts = any(isinstance(walk(part), tuple) for part in e[1:])
        return build((self.Delayed, e, values)) if values and has_parts else e

    def _value(self, variable: Any, values: Any) -> Any:
        return walk(values.get((variable[0].sorts[0].name, walk(variable[1])), variable))

    def _fields(self, e: Any, values: Any) -> Iterator[tuple[Any, Sort, Any]]:
        """Each field with its sort, and the values of the names that no binder hides from it."""
        form = e[0]
        scopes = [values] * len(e)
        for binder, bodies in form.binds:
            key = form.sorts[binder - 1].name, walk(e[binder])
            for body in bodies:
                scopes[body] = scopes[body].delete(key) if key in scopes[body] else scopes[body]
        return zip(e[1:], form.sorts, scopes[1:], strict=True)

    def exposed(self, e: Any, build: Any = tuple) -> Any:
        if e[0] is not self.Delayed:
            return e
        e, values = self._parts(e, Map())
        fields = [
            self._under(part, inner, build) if sort is self.sort else self.flushed(part, inner)
            for part, sort, inner in self._fields(e, values)
        ]
        return build((e[0], *fields))

    def flushed(self, root: Any, values: Any = Map()) -> Any:  # noqa: B008
        results: list[Any] = []
        pending = [(root, values)]
        while pending:
            part, values = pending.pop()
            part = walk(part)
            if values is None:  # its fields are done
                start = len(results) - len(part) + 1
                copy = (part[0], *results[start:])
                is_open = any(type(field) not in (Term, str, int) for field in copy[1:])
                results[start:] = [copy if is_open else Term(copy)]
            elif not isinstance(part, tuple) or self._is_untouched(part, values):
                results.append(part)
            elif part[0] is self.Delayed:
                pending.append(self._parts(part, values))
            elif part[0] in self.variables and (value := self._value(part, values)) is not part:
                pending.append((value, Map()))
            else:
                pending.append((part, None))
                pending += [(field, inner) for field, _, inner in self._fields(part, values)][::-1]
        return results[0]

    def _is_untouched(self, part: Any, values: Any) -> bool:
        if type(part) is not Term:
            return False
        if not values:
            return True
        free = free_names(part)
        if len(free) <= len(values):
            return not any((sort.name, name) in values for sort, name in free)
        return not any((self._namespaces[sort], name) in free for sort, name in values)
