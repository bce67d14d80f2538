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
            # Of two unknowns, bind one that nothing sleeps on.
            if type(right) is Var and (type(left) is not Var or right.watch is None):
                left, right = right, left
            if type(right) is tuple and m.occurs(left, right):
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
                seen = set()
            elif visits > _SMALL:
                m.budget.spend(1)
            if visits < _SMALL or (id(left), id(right)) not in seen:
                if visits >= _SMALL:
                    seen.add((id(left), id(right)))
                position = len(left) - 1
                if position:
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


def occurs(unknown: Var, term: Any) -> bool:
    pending = [term]
    seen: set[int] | None = None
    for part in pending:
        while type(part) is Var:
            if part is unknown:
                return True
            part = part.ref
        if type(part) is tuple and not part[0].opaque:
            if len(pending) > _SMALL:
                seen = seen or set()
                if id(part) in seen:
                    continue
                seen.add(id(part))
            pending += part[1:]
    return False
