"""Scopes: lists of bindings and markers, with a look-up that runs in both directions.

A marker is whatever a look-up must answer to on its way to a binding: a lock, the edge of a
closure, a change of level.
"""

from collections.abc import Iterator
from typing import Any

from immutables import Map

from .machine import Machine
from .markers import UNMARKED, markers_after
from .primitives import needs_input, primitive
from .sorts import ANY, LIST, Cons, Nil, Sort
from .unification import unify
from .unknowns import Var, walk

SCOPE = Sort("scope", letter="Γ", opaque=True)
Empty = SCOPE.constant("Empty", "·")
Bind = SCOPE.form("Bind", "{G}, {x} : {entry:0}", level=1, assoc="left", G=SCOPE, x=ANY, entry=ANY)
Mark = SCOPE.form("Mark", "{G}, {marker}", level=1, assoc="left", G=SCOPE, marker=ANY)

_NEAR = 24
"""How far a look-up scans before it turns to an index."""
_NEARBY = range(_NEAR)


@needs_input
@primitive("{x} : {entry} ∈ {G}", G=SCOPE, x=ANY, entry=ANY)
def lookup(m: Machine, G: Any, x: Any, entry: Any) -> Any:
    """The nearest binding of `x` holds `entry`. An unknown `x` is each visible name in turn."""
    node = G
    if type(x) is not Var:  # the common case, kept short: a known name, close by
        for _ in _NEARBY:
            try:
                _, node, name, held = node
            except (TypeError, ValueError):  # not a binding; this costs less than asking first
                break
            if name == x:
                return unify(m, held, entry)
            if type(name) is Var:
                break
    else:  # and its counterpart in search, where every name is invented
        found = {}
        while type(node) is tuple and node[0] is Bind:
            _, node, name, held = node
            if type(name) is not Var or name.ref is not None or name is x:
                break
            if name not in found:
                found[name] = name, held, Nil
        else:
            if node is Empty and found:
                return _each(m, [*found.values()], x, entry, None)
    return _look(m, G, x, entry, None)


@needs_input
@primitive("{x} : {entry} ∈ {G} past {markers}", G=SCOPE, x=ANY, entry=ANY, markers=LIST)
def lookup_past(m: Machine, G: Any, x: Any, entry: Any, markers: Any) -> Any:
    """As `lookup`, with the markers that lie after the binding, the outermost first."""
    return _look(m, G, x, entry, markers)


def _look(m: Machine, G: Any, x: Any, entry: Any, markers: Any) -> Any:
    found: list[tuple[Any, Any, Any]] = []  # (name, entry, markers passed)
    hidden = {"_"}
    passed: Any = Nil
    node, distance = G, 0
    while True:
        while type(node) is Var:
            if node.ref is None:
                return (node,)
            node = node.ref
        if node[0] is Bind:
            name = node[2]
            while type(name) is Var and name.ref is not None:
                name = name.ref
            if name == x:  # unknown names are equal only to themselves: each binder has its own
                return _match(m, node[3], passed, entry, markers)
            if name not in hidden and (type(x) is Var or type(name) is Var):
                found.append((name, node[3], passed))
                hidden.add(name)
        elif node[0] is Mark:
            if markers is not None:
                passed = (Cons, node[2], passed)
        else:
            break
        node, distance = node[1], distance + 1
        if distance == _NEAR and type(x) is not Var:
            index, latest = _index(m, G)
            if index is not None and x in index:
                held, earlier = index[x]
                passed = Nil if markers is None else markers_after(m, earlier.depth, latest)
                return _match(m, held, passed, entry, markers)
    if not found:
        m.clash = ("unbound", x)
        return False
    return _each(m, found, x, entry, markers)


def _each(m: Machine, found: list[Any], x: Any, entry: Any, markers: Any) -> Iterator[bool]:
    is_free = type(x) is Var and x.watch is None
    for name, held, passed in m.arrange(found):
        if not unify(m, held, entry):
            yield False
        elif is_free and markers is None and x.ref is None:  # the common case, kept short
            x.ref = name
            m.trail.append(x)
            yield True
        else:
            yield unify(m, name, x) and (markers is None or unify(m, passed, markers))


def _match(m: Machine, held: Any, passed: Any, entry: Any, markers: Any) -> bool:
    if not unify(m, held, entry):
        return False
    if type(markers) is Var and markers.ref is None and markers.watch is None:
        markers.ref = passed  # with no occurs check, which would cost as much as the list is long
        m.trail.append(markers)
        return True
    return markers is None or unify(m, passed, markers)


def _index(m: Machine, G: Any) -> tuple[Any, Any]:
    """A map from each name to its entry and the markers before it, and all the markers.

    Each node's index extends its parent's, so long scopes cost no more than short ones.
    """
    path = []
    node = walk(G)
    while type(node) is not Var and len(node) > 1 and id(node) not in m.notes:
        path.append(node)
        node = walk(node[1])
    if type(node) is Var:
        return None, None
    _, index, markers = m.notes.get(id(node), (node, Map(), UNMARKED))
    for node in reversed(path):
        if node[0] is Mark:
            markers = markers.then(node[2])
        else:
            index = index.set(walk(node[2]), (node[3], markers))
        m.note(id(node), (node, index, markers))
    return index, markers
