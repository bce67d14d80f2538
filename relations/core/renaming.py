"""Terms up to the renaming of bound names."""

from typing import Any

from immutables import Map

from .errors import LimitError

MAX_NODES = 5_000_000
"""Terms share structure, so a small one can stand for a tree too large to visit."""

LARGE = 100_000
"""How far a traversal goes before it pays to call `refuse_if_huge`."""


def refuse_if_huge(term: Any) -> None:
    """Give up on a term of more than `MAX_NODES`, in time that depends only on its memory."""
    sizes: dict[int, int] = {}
    pending: list[Any] = [term] if isinstance(term, tuple) else []
    while pending:
        children = [part for part in pending[-1] if isinstance(part, tuple | list)]
        if unsized := [child for child in children if id(child) not in sizes]:
            pending += unsized
            continue
        size = sizes[id(pending.pop())] = 1 + sum(sizes[id(child)] for child in children)
        if size > MAX_NODES:
            raise LimitError(f"gave up: a term has more than {MAX_NODES:,} nodes")


def bound_names(binder: Any, sort: Any) -> list[tuple[Any, Any]]:
    """The (namespace, name) pairs that a binder introduces: one name, or all those in a pattern."""
    found = []
    pending = [(binder, sort)]
    while pending:
        part, part_sort = pending.pop()
        if part_sort.is_names:
            found.append((part_sort, part))
        elif isinstance(part, tuple):
            sorts = part[0].sorts_within(part_sort)
            pending += [
                (child, child_sort)
                for child, child_sort in zip(part[:0:-1], sorts[::-1], strict=True)
                if child_sort.is_names or child_sort.innermost is sort.innermost
            ]
    return found


def canonical(term: Any) -> tuple[Any, ...]:
    """A flat key that two terms share exactly when they differ only in their bound names.

    It is flat because Python compares and hashes nested tuples by recursion.
    """
    key: list[Any] = []
    binders, is_measured = 0, False
    pending: list[tuple[Any, Any, Map[Any, int]]] = [(term, term[0].sort, Map())]
    while pending:
        part, sort, scope = pending.pop()
        if isinstance(part, Map):
            key.append(tuple(sorted(part)))
            pending += [(part[name], sort, scope) for name in key[-1]]
        elif not isinstance(part, tuple):
            key.append(scope.get((sort, part), part) if sort.is_names else part)
        else:
            form = part[0]
            key.append(form)
            sorts = form.sorts_within(sort)
            scopes = [scope] * len(sorts)
            for binder, bodies in form.binds:
                for name in bound_names(part[binder], sorts[binder - 1]):
                    binders += 1
                    for position in (binder, *bodies):
                        scopes[position - 1] = scopes[position - 1].set(name, binders)
            pending += zip(part[1:], sorts, scopes, strict=True)
            if not is_measured and len(key) > LARGE:
                refuse_if_huge(term)
                is_measured = True
    return tuple(key)
