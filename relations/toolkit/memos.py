"""Notes on the nodes of a term, so that rules need not go through a shared part twice.

A note belongs to one node in memory, not to all that are equal to it, and it may be lost. So it
must only ever save work: the rules have to give the same answers without it.
"""

from typing import Any

from ..core.machine import Goal, Machine, Sleeper
from ..core.orders import Below, Naturals
from ..core.primitives import Primitive
from ..core.ruleset import DECLARED
from ..core.sorts import ANY, Sort
from ..core.unification import unify
from ..core.unknowns import Var, walk

NOVELTY = Sort("novelty")
KNOWN, NEW = NOVELTY.constant("Known", "known"), NOVELTY.constant("New", "new")


def _fails(m: Machine, constraint: Below, a: Any, b: Any) -> bool:
    """Whether a constraint would fail at once. Nothing is changed, and nothing is woken."""
    mark, woken = len(m.trail), len(m.woken)
    outcome = constraint.run(m, a, b)
    m.undo(mark)
    del m.woken[woken:]
    return outcome is False


def implied(order: Naturals) -> Primitive:
    """The relation ``(a, b, novelty)``, which is `KNOWN` if ``a ≤ b`` plainly holds already."""

    def run(m: Machine, a: Any, b: Any, novelty: Any) -> bool:
        return unify(m, novelty, KNOWN if _fails(m, order.less, b, a) else NEW)

    sort = order.sort
    return Primitive(run, "{a} ≤ {b} is {novelty}", "implied", a=sort, b=sort, novelty=NOVELTY)


def attribute(sort: Sort) -> Primitive:
    """The relation ``(term, value, novelty)``. It is `KNOWN` if the node has a value already."""

    def run(m: Machine, term: Any, value: Any, novelty: Any) -> bool:
        key = run, id(term)
        if key in m.notes:
            return unify(m, value, m.notes[key][1]) and unify(m, novelty, KNOWN)
        if type(term) is Var or len(term) > 1:  # a constant is everywhere, and costs nothing
            m.note(key, (term, value))
        return unify(m, novelty, NEW)

    notation = "{term} has {value}, which is {novelty}"
    return Primitive(run, notation, "attribute", term=ANY, value=sort, novelty=NOVELTY)


class Ceilings:
    """Remembers the level at which a property has been required of a term.

    The property must hold at every higher level too. Neither relation ever fails:

    - ``require(term, n, novelty)`` is `KNOWN` if an earlier requirement implies this one;
    - ``below(term, other, n, novelty)`` is `KNOWN` if either term is required at less than `n`.
    """

    rules = DECLARED  # it stands in for compiled code, and its sleepers run no rule

    def __init__(self, order: Naturals) -> None:
        self._order = order
        self.require = Primitive(
            self._require, "{term} at {n} is {novelty}", "require",
            term=ANY, n=order.sort, novelty=NOVELTY,
        )  # fmt: skip
        self.below = Primitive(
            self._below, "{term} or {other} below {n} is {novelty}", "below",
            term=ANY, other=ANY, n=order.sort, novelty=NOVELTY,
        )  # fmt: skip
        self._follows = Primitive(lambda m, *_: True, "", "noted", term=ANY, n=order.sort)
        self._follows.unresolved = "first"  # a note is no part of an answer
        self._follows.force = self._follows.run

    def _require(self, m: Machine, term: Any, n: Any, novelty: Any) -> bool:
        if self._rules_out(m, self._order.less, n, term):
            return unify(m, novelty, KNOWN)
        self._note(m, term, n)
        return unify(m, novelty, NEW)

    def _below(self, m: Machine, term: Any, other: Any, n: Any, novelty: Any) -> bool:
        leq = self._order.leq
        is_known = self._rules_out(m, leq, n, term) or self._rules_out(m, leq, n, other)
        return unify(m, novelty, KNOWN if is_known else NEW)

    def _rules_out(self, m: Machine, constraint: Below, n: Any, term: Any) -> bool:
        """Whether the term has a ceiling, and ``constraint(n, ceiling)`` cannot hold."""
        if (self, id(term)) not in m.notes:
            return False
        return _fails(m, constraint, n, walk(m.notes[self, id(term)][1]))

    def _note(self, m: Machine, term: Any, n: Any) -> None:
        m.note((self, id(term)), (term, n))  # holds the term, so that its id is not reused
        if type(term) is Var:
            m.sleep(self, self._follows, (term, n), (term,))

    def resume(self, sleeper: Sleeper, then: Goal, forced: bool) -> Goal:
        """Pass the note of an unknown on to its value, as compiled code would run a sleeper."""
        term, n = sleeper.arguments

        def pass_on(m: Machine, _: Goal) -> Goal:
            if not forced and (self, id(walk(term))) not in m.notes:
                self._note(m, walk(term), n)
            return then

        return (pass_on,)
