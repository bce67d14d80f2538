"""The quantifiers that annotations leave unwritten.

A lifetime variable is quantified at the outermost arrow of its annotation, unless an enclosing
annotation binds it already.
"""

from typing import Any

from relations.borrow.lifetimes import Named
from relations.borrow.syntax import Arrow, Ascribe, Forall, Lam, Ref, Signed, elements, term
from relations.core import Term
from relations.core.sorts import to_list
from relations.core.terms import make

from ..syntax.printing import is_a


def quantified(program: Term) -> Term:
    """The program with a `Forall` wherever one is implied."""
    done: list[Any] = []
    pending: list[tuple[Any, frozenset[str] | None]] = [(program, frozenset())]
    while pending:
        node, bound = pending.pop()
        if bound is None:  # its parts are done
            start = len(done) - len(node) + 1
            changed = _with_parts(node, done[start:])
            is_implied = node[0] is Ascribe and node[2][0] is not Forall
            done[start:] = [_signed(changed) if is_implied else changed]
        elif not isinstance(node, Term) or node[0].sort not in (term, elements):
            done.append(node)
        else:
            parts = list(node[1:])
            if node[0] in (Lam, Ascribe):
                parts[1] = _quantified_type(parts[1], bound)
            if node[0] is Ascribe and is_a(parts[1], Forall):
                bound = bound.union(to_list(parts[1][1]))
            pending += [(node, None), *((part, bound) for part in reversed(parts))]
    return done[0]


def _signed(node: Term) -> Term:
    """A polymorphic ascription directly on a function becomes part of it."""
    if node[2][0] is not Forall or node[1][0] is not Lam or node[1][-1][0] is Signed:
        return node
    function = Lam(*node[1][1:-1], Signed(node[2]))
    function.span = node.span
    return function


def _quantified_type(type_: Term, bound: frozenset[str]) -> Term:
    references = []
    inner = type_
    while inner[0] is Ref:
        references.append(inner)
        inner = inner[3]
    if inner[0] not in (Arrow, Forall):
        return type_
    implied = [name for name in _free_lifetimes(inner) if name not in bound]
    if not implied:
        return type_
    written, arrow = (to_list(inner[1]), inner[2]) if inner[0] is Forall else ([], inner)
    result = Forall([*written, *implied], arrow)
    result.span = inner.span
    for reference in reversed(references):
        result = _with_parts(reference, [*reference[1:3], result])
    return result


def _free_lifetimes(type_: Term) -> list[str]:
    """In the order in which they are written."""
    found: dict[str, None] = {}
    pending: list[tuple[Any, frozenset[str]]] = [(type_, frozenset())]
    while pending:
        part, bound = pending.pop()
        if part[0] is Named and part[1] not in bound:
            found[part[1]] = None
        elif part[0] is Forall:
            pending.append((part[2], bound.union(to_list(part[1]))))
        elif part[0] in (Ref, Arrow):
            pending += [(inner, bound) for inner in part[:0:-1]]
    return list(found)


def _with_parts(node: Term, parts: list[Any]) -> Term:
    if all(new is old for new, old in zip(parts, node[1:], strict=True)):
        return node
    changed = make(node[0], *parts)
    changed.span = node.span
    return changed
