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
        while type(left) is Var and left.ref is not None:
            left = left.ref
        while type(right) is Var and right.ref is not None:
            right = right.ref
        if left is right:
            pass
        elif type(left) is Var or type(right) is Var:
            if type(left) is not Var:
                left, right = right, left
            if type(right) is Var:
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


def occurs(unknown: Var, term: Any) -> bool:
    pending = [term]
    seen: set[int] | None = None
    for node in pending:
        while type(node) is Var:  # only the first can be one
            if node is unknown:
                return True
            node = node.ref
        if type(node) is not tuple or node[0].opaque:
            continue
        if len(pending) > _SMALL:
            seen = seen or set()
            if id(node) in seen:
                continue
            seen.add(id(node))
        for part in node:
            while type(part) is Var:
                if part is unknown:
                    return True
                part = part.ref
            if type(part) is tuple:
                pending.append(part)
    return False
