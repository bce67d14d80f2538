"""Substitution and renaming for any syntax, from what its constructors declare."""

from collections.abc import KeysView, Set
from typing import Any

from immutables import Map

from .completion import NameSupply
from .machine import Machine
from .primitives import Primitive, primitive
from .renaming import bound_names
from .sorts import ANY, Sort
from .terms import OpenTerm, Term, make
from .unification import unify
from .unknowns import Var, export, walk

_Names = Map[tuple[Sort, str], None]
"""A set that shares most of its memory with those it is made from."""

_NONE: _Names = Map()


def free_names(term: Any) -> Set[tuple[Sort, str]]:
    """The (namespace, name) pairs that are free in a public term."""
    return KeysView(_free(term))


def _free(term: Any) -> _Names:
    """Each node remembers its own."""
    if not isinstance(term, Term):
        return _NONE
    pending = [] if "free" in vars(term) else [term]
    while pending:
        node = pending[-1]
        if missing := [p for p in node[1:] if isinstance(p, Term) and "free" not in vars(p)]:
            pending += missing
            continue
        form = pending.pop()[0]
        inner = [
            _NONE.set((sort, part), None) if sort.is_names and type(part) is str else _free(part)
            for part, sort in zip(node[1:], form.sorts, strict=True)
        ]
        for binder, bodies in form.binds:
            for name in bound_names(node[binder], form.sorts[binder - 1]):
                for position in (binder, *bodies):
                    if name in inner[position - 1]:
                        inner[position - 1] = inner[position - 1].delete(name)
        found = largest = max(inner, key=len, default=_NONE)
        for names in inner:
            if names and names is not largest:
                found = found.update(names)
        vars(node)["free"] = found
    return vars(term)["free"]


def replaced(term: Any, variable: Term, value: Any, supply: NameSupply) -> Any:
    """``term[value/variable]`` on public terms, renaming binders that would capture."""
    form, name = variable
    target, captured = (form.sorts[0], name), _free(value)
    return _replace(term, {target: value}, form, captured, supply)


def _replace(term: Any, changes: Any, form: Any, captured: Any, supply: NameSupply) -> Any:
    """`changes` maps a name to the term that replaces it, or to its new name."""
    results: list[Any] = []
    pending: list[Any] = [(term, ANY, changes)]
    while pending:
        part, sort, changes = pending.pop()
        if changes is None:  # its arguments are done
            start = len(results) - len(part) + 1
            results[start:] = [make(part[0], *results[start:])]
        elif not isinstance(part, Term):
            renamed = changes.get((sort, part)) if sort.is_names else None
            results.append(renamed if type(renamed) is str else part)
        elif not any(map(_free(part).__contains__, changes)):
            results.append(part)
        elif part[0] is form and type(changes[form.sorts[0], part[1]]) is not str:
            results.append(changes[form.sorts[0], part[1]])
        else:
            sorts = part[0].sorts_within(sort)
            scopes = [changes] * len(sorts)
            for binder, bodies in part[0].binds:
                for bound in bound_names(part[binder], sorts[binder - 1]):
                    renaming = {bound: supply.take(bound[0])} if bound in captured else {}
                    for i in (binder - 1, *(body - 1 for body in bodies)):
                        scopes[i] = {k: v for k, v in scopes[i].items() if k != bound} | renaming
            pending.append((part, sort, None))
            pending += reversed(list(zip(part[1:], sorts, scopes, strict=True)))
    return results[0]


def _substitution(name: str, waits: bool) -> Primitive:
    def run(
        m: Machine, term: Any, variable: Any, value: Any, result: Any, wait: Any = waits
    ) -> Any:
        if type(variable) is Var or type(walk(variable[1])) is Var:
            return (variable if type(variable) is Var else walk(variable[1]),)
        missing: list[Var] = []

        def keep(unknown: Var) -> Var:
            missing.append(unknown)
            return unknown

        body = export(term, keep)
        if missing and wait:
            return (missing[0],)
        replacement = export(value, keep)
        supply = NameSupply([term, value])
        answer = replaced(body, export(variable, keep), replacement, supply)
        return unify(m, result, _reopened(answer) if missing else answer)

    relation = Primitive(
        run, "{term}[{value}/{variable}] = {result}", name, term=ANY, variable=ANY, value=ANY,
        result=ANY,
    )  # fmt: skip
    relation.force = lambda m, *arguments: _forced(m, relation, *arguments)
    return relation


def _forced(m: Machine, relation: Primitive, term: Any, variable: Any, *rest: Any) -> Any:
    """Take it that whatever is still unknown does not mention the variable."""
    m.guessed = True
    if type(variable) is Var:
        return unify(m, term, rest[1])
    if type(walk(variable[1])) is Var:
        unify(m, variable[1], f"{variable[0].sorts[0].stock[0]}_{len(m.trail)}")
    return relation.run(m, term, variable, *rest, False)


def _reopened(term: Any) -> Any:
    """Turn the nodes above an engine unknown back into engine terms."""
    results: list[Any] = []
    pending = [(term, False)]
    while pending:
        part, is_done = pending.pop()
        if is_done:
            start = len(results) - len(part) + 1
            arguments = results[start:]
            is_open = any(type(argument) in (Var, tuple) for argument in arguments)
            results[start:] = [(part[0], *arguments) if is_open else part]
        elif type(part) in (Term, OpenTerm):
            pending += [(part, True), *((argument, False) for argument in part[:0:-1])]
        else:
            results.append(part)
    return results[0]


substitute = _substitution("substitute", waits=True)
"""``substitute(term, Variable(x), value, result)``. It waits until all of `term` is known."""

substitute_known = _substitution("substitute_known", waits=False)
"""As `substitute`, at once: for unknowns that cannot come to mention the variable."""


@primitive("{a} ≡ {b}", a=ANY, b=ANY)
def equivalent(m: Machine, a: Any, b: Any) -> bool:
    """The terms unify, or are both known and differ only in their bound names."""
    missing: list[Var] = []
    left, right = export(a, missing.append), export(b, missing.append)
    return unify(m, a, b) if missing else left == right
