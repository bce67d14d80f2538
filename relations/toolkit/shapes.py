"""An occurs check for judgements that follow the structure of two terms at once.

Such a judgement builds one side from the other. Given ``A ~ B`` and ``A ~ B ⊗ 1`` it would do so
for ever, though no unification is cyclic. So each unknown gets a *shape*: its constructors, without
the fields of other sorts. Shapes are unified outright, and there the cycle shows.
"""

from typing import Any

from ..core.machine import Machine
from ..core.primitives import primitive
from ..core.ruleset import DECLARED
from ..core.sorts import ANY, tuple_form
from ..core.unification import unify
from ..core.unknowns import Var, fresh, walk


@primitive("{a} has the shape of {b}", a=ANY, b=ANY)
def same_shape(m: Machine, a: Any, b: Any) -> bool:
    """Post this before each step of the judgement, which itself compares what is known of both."""
    if type(a) is not Var and type(b) is not Var:
        return True
    return unify(m, _shape(m, a), _shape(m, b))


@primitive("{term} has the shape {shape}", term=ANY, shape=ANY)
def _keeps_shape(m: Machine, term: Any, shape: Any) -> bool:
    return unify(m, shape, _shape(m, term))


# It only guards another constraint, so an answer need not mention it.
_keeps_shape.unresolved = "first"
_keeps_shape.force = lambda m, term, shape: True


class _Watcher:
    """Stands in for compiled code, to run `_keeps_shape` when its unknown gets a value."""

    rules = DECLARED

    @staticmethod
    def resume(sleeper: Any, then: Any, forced: bool) -> Any:
        term, shape = sleeper.arguments
        return (lambda m, _: then if forced or _keeps_shape.run(m, term, shape) else None,)


def _shape(m: Machine, root: Any) -> Any:
    """The shape of a term. Each node remembers its own, so a term is visited only once."""
    pending = [root := walk(root)]
    while pending:
        node = pending[-1]
        if _key(node) in m.notes:
            pending.pop()
        elif type(node) is Var:
            m.note(_key(node), (node, shape := fresh()))
            m.sleep(_Watcher, _keeps_shape, (node, shape), (node,))
        else:
            form = node[0]
            parts = [walk(p) for p, s in zip(node[1:], form.sorts, strict=True) if s is form.sort]
            if missing := [part for part in parts if _key(part) not in m.notes]:
                pending += missing
            else:
                shapes = [m.notes[_key(part)][1] for part in parts]
                m.note(_key(node), (node, (tuple_form(len(shapes)), *shapes)))
    return m.notes[_key(root)][1]


def _key(node: Any) -> tuple[str, int]:
    return "shape", id(node)
