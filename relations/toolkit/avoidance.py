"""Keeps a type-level name out of a type, whatever its unknowns become.

The result of `n` nested scopes must avoid `n` names. So one call sleeps on each unknown, with all
the names that it avoids. A name that turns up sets off its own *alarm*, which wakes and fails the
premise that asked for it.
"""

from typing import Any

from immutables import Map

from ..core.machine import Machine
from ..core.orders import sleepers_on
from ..core.posting import postpone
from ..core.primitives import Primitive
from ..core.sorts import ANY, TABLE, Sort
from ..core.unification import unify
from ..core.unknowns import Var, fresh, identical, walk
from .nameless import Name, NamelessSyntax


class Avoidance:
    """``avoids[sort](kind, Name(n), term)``: a term of that sort does not mention `n`."""

    def __init__(self, syntax: NamelessSyntax) -> None:
        self.syntax = syntax
        self.avoids = {sort: self._one(sort) for sort in syntax.kind_of}
        self._avoids_all = {sort: self._all(sort) for sort in syntax.kind_of}
        self._silent = _implicit(Primitive(_silent, "{alarm} is silent", "silent", alarm=ANY))

    def _one(self, sort: Sort) -> Primitive:
        def avoids(m: Machine, kind: Any, X: Any, term: Any) -> Any:
            if type(kind) is Var or type(X) is Var:
                return (kind if type(kind) is Var else X,)
            alarm = fresh()
            postpone(m, self._silent, alarm, on=(alarm,))
            return self._search(m, kind, Map({walk(X[1]): alarm}), term, sort) and alarm.ref is None

        fields = {"kind": self.syntax.kind_sort, "X": ANY, "term": sort}
        return _implicit(Primitive(avoids, "({X} : {kind}) ∉ FV({term})", "avoids", **fields))

    def _all(self, sort: Sort) -> Primitive:
        def avoids_all(m: Machine, kind: Any, alarms: Any, term: Any) -> bool:
            return self._search(m, kind, alarms, term, sort)

        def force(m: Machine, kind: Any, alarms: Any, term: Var) -> bool:
            """Only the top lies above a variable, other than itself."""
            least = sort.order.least(m, term)
            is_avoided = least[0] is Name and walk(least[1]) in alarms
            return not is_avoided or unify(m, term, sort.order.top)

        fields = {"kind": self.syntax.kind_sort, "alarms": TABLE, "term": sort}
        relation = Primitive(avoids_all, "({alarms} : {kind}) ∉ FV({term})", "", **fields)
        relation.force = force if sort.order else None
        return _implicit(relation)

    def _search(self, m: Machine, kind: Any, alarms: Any, term: Any, root_sort: Sort) -> bool:
        for leaf, sort in self.syntax.leaves(m, kind, term, root_sort, alarms):
            if type(leaf) is not Var:
                return unify(m, alarms[walk(leaf[1])], leaf)
            if self.syntax.may_hold(sort, kind):
                self._watch(m, self._avoids_all[sort], kind, alarms, leaf)
        return True

    def _watch(self, m: Machine, relation: Primitive, kind: Any, alarms: Any, leaf: Var) -> None:
        """Take the place of the call that sleeps on an unknown already, if there is one."""
        for sleeper in sleepers_on(leaf):
            if sleeper.relation is relation and identical(sleeper.arguments[0], kind):
                sleeper.ref = True
                m.trail.append(sleeper)
                few, many = sorted((alarms, sleeper.arguments[1]), key=len)
                alarms = many if few is many else many.update(few)
                break
        postpone(m, relation, kind, alarms, leaf, on=(leaf,))


def _silent(m: Machine, alarm: Any) -> Any:
    return type(alarm) is Var and (alarm,)


def _implicit(relation: Primitive) -> Primitive:
    relation.implicit = True
    return relation
