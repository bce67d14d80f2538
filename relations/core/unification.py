"""Unification of engine terms, with the occurs check."""

from typing import TYPE_CHECKING, Any

from immutables import Map

from .unknowns import Var

if TYPE_CHECKING:
    from .machine import Machine

_SMALL = 64
"""Past this many nodes, a traversal pays to remember where it has been: terms share structure."""


def unify(m: "Machine", left: Any, right: Any) -> bool:
    pending: Any = None  # a linked stack, which costs nothing when there is nothing to push
    visits = 0
    while True:
        while (is_open := type(left) is Var) and left.ref is not None:
            left = left.ref
        while (is_unknown := type(right) is Var) and right.ref is not None:
            right = right.ref
        if left is right:
            pass
        elif is_open or is_unknown:
            if not is_open:
                left, right = right, left
            if is_open and is_unknown:
                if left.weight >= right.weight:
                    left, right = right, left
                right.weight += 1
            elif type(right) is tuple and m.occurs(left, right):
                break
            left.ref = right
            m.trail.append(left)
            if left.watch is not None:
                m.woken.append(left)
        elif isinstance(left, tuple):
            if not isinstance(right, tuple) or left[0] is not right[0]:
                break
            visits += 1
            if visits == _SMALL:
                seen: set[tuple[int, int]] = set()
            position = len(left) - 1
            if position == 2 and visits < _SMALL:  # the common case, kept short
                pending = left[2], right[2], pending
                left, right = left[1], right[1]
                continue
            if position and (visits < _SMALL or _is_new(m, seen, left, right)):
                while position > 1:
                    pending = left[position], right[position], pending
                    position -= 1
                left, right = left[1], right[1]
                continue
        elif type(left) is Map and type(right) is Map and set(left) == set(right):
            for key in left:
                pending = left[key], right[key], pending
        elif left != right:
            break
        if pending is None:
            return True
        left, right, pending = pending
    m.clash = left, right
    return False


def _is_new(m: "Machine", seen: set[tuple[int, int]], left: Any, right: Any) -> bool:
    m.budget.spend(1)
    before = len(seen)
    seen.add((id(left), id(right)))
    return len(seen) > before


def trial(m: "Machine", left: Any, right: Any) -> list[Var] | None:
    """The unknowns that unifying two terms would touch, or None if they cannot be unified."""
    mark, woken = len(m.trail), len(m.woken)
    held = unify(m, left, right)
    bound = [entry for entry in m.trail[mark:] if type(entry) is Var]
    touched = [end for unknown in bound for end in (unknown, unknown.ref) if type(end) is Var]
    m.undo(mark)
    del m.woken[woken:]
    return list(dict.fromkeys(touched)) if held else None


def occurs(m: "Machine", unknown: Var, term: Any) -> bool:
    while type(term) is Var:
        if term is unknown:
            return True
        term = term.ref
    if type(term) is not tuple or term[0].opaque:
        return False
    pending = [term]
    for node in pending:
        for part in node[1:]:
            while type(part) is Var:
                if part is unknown:
                    return True
                part = part.ref
            if type(part) is tuple and not part[0].opaque:
                pending.append(part)
                if len(pending) > _SMALL:
                    return _is_exposed(m, unknown, term) and unknown in _frontier(m, term)
    return False


def _is_exposed(m: "Machine", unknown: Var, root: Any) -> bool:
    """Whether an unknown is in any of the large terms that have been searched, this one included.

    Most are not, and this visits each node only once. So a large type can be taken apart piece by
    piece, with no search of what remains at each piece.
    """
    seen, count, since = m.notes.get(_is_exposed, (None, -1, 0))
    if not 0 <= len(m.trail) - since <= 8 * count:  # to start again is quicker than to catch up
        seen, count, since = {}, 0, len(m.trail)
    while len(seen) > count:  # these were met on a branch that has failed
        seen.popitem()
    pending = [root, *(bound.ref for bound in m.trail[since:] if id(bound) in seen)]
    for node in pending:
        if id(node) not in seen and type(node) in (Var, tuple):
            seen[id(node)] = node
            if type(node) is Var:
                pending.append(node.ref)
            elif not node[0].opaque:
                pending += node[1:]
    m.budget.spend(len(pending) // 8)
    m.note(_is_exposed, (seen, len(seen), len(m.trail)))
    return id(unknown) in seen


def _frontier(m: "Machine", root: Any) -> Map[Var, None]:
    """The unknowns of a large term, other than its modes and the like.

    They are remembered, and a later search starts from them and from what has been bound since.
    So a type that grows along a program is not walked again each time that it is used.
    """
    found: Map[Var, None] = Map()
    seen: set[int] = set()
    pending = [root]
    for node in pending:
        while type(node) is Var and node.ref is not None:
            node = node.ref
        if type(node) is Var:
            found = found.set(node, None)
        elif type(node) is tuple and not node[0].opaque and id(node) not in seen:
            seen.add(id(node))
            if id(node) not in m.notes:
                pending += [p for p, s in zip(node[1:], node[0].sorts, strict=True) if not s.order]
                continue
            _, known, since = m.notes[id(node)]
            if len(known) <= max(len(found), len(m.trail) - since):
                pending += known
                continue
            pending += found
            found = known
            for bound in m.trail[since:]:
                if bound in found:
                    found = found.delete(bound)
                    pending.append(bound)
    m.budget.spend(len(pending) // 8)
    m.note(id(root), (root, found, len(m.trail)))
    return found
