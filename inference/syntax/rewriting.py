"""Changes to parsed terms that keep their places in the text."""

from collections.abc import Callable, Sequence
from typing import Any

from relations.core import Term
from relations.core.sorts import Constructor
from relations.core.terms import Span, make

Visit = Callable[[Term, Any], tuple[Constructor, Sequence[tuple[Any, Any]]]]


def at(span: Span | None, term: Term) -> Term:
    """A copy of `term` with this place. A constant may be shared, so it is not changed itself."""
    placed = type(term)(term)
    placed.span = span
    return placed


def between(first: Term, last: Term, term: Term) -> Term:
    """`term`, placed from the start of one part to the end of another."""
    return at(first.span and last.span and first.span._replace(end=last.span.end), term)


def rewritten(root: Term, scope: Any, visit: Visit) -> Term:
    """A copy in which ``visit(node, scope)`` gives each node's constructor and fields.

    Each field comes with the scope in which to visit it, or with None if it is finished.
    """
    results: list[Any] = []
    pending: list[Any] = [(root, scope, None)]
    while pending:
        part, scope, rebuilding = pending.pop()
        if rebuilding:
            form, start = rebuilding
            results[start:] = [_changed(part, (form, *results[start:]))]
        elif scope is None or not isinstance(part, Term):
            results.append(part)
        else:
            form, fields = visit(part, scope)
            pending.append((part, None, (form, len(results))))
            pending += [(*field, None) for field in reversed(fields)]
    return results[0]


def _changed(node: Term, parts: tuple[Any, ...]) -> Term:
    is_same = all(new is old for new, old in zip(parts, node, strict=False))
    return node if is_same else at(node.span, make(*parts))
