"""Notes on the nodes of a term, so that rules need not go through a shared part twice.

A note belongs to one node in memory, not to all that are equal to it, and it may be lost. So it
must only ever save work: the rules have to give the same answers without it.
"""

from typing import Any

from .machine import Goal, Machine, Sleeper
from .primitives import Primitive
from .sorts import ANY, Sort
from .unification import unify
from .unknowns import Var, walk


class Memo:
    """``memo.write(term, note)`` leaves a note, and ``memo.read(term, note)`` fails if none is."""

    def __init__(self, name: str, notation: str, sort: Sort) -> None:
        self.write = Primitive(self._write, f"note {notation}", f"note_{name}", term=ANY, note=sort)
        self.read = Primitive(self._read, f"noted {notation}", f"noted_{name}", term=ANY, note=sort)
        self.write.unresolved = "first"  # a note is no part of an answer
        self.write.force = lambda m, term, note: True

    def _write(self, m: Machine, term: Any, note: Any) -> bool:
        m.note((self, id(term)), (term, note))
        if type(term) is Var:
            m.sleep(self, self.write, (term, note), (term,))
        return True

    def _read(self, m: Machine, term: Any, note: Any) -> bool:
        found = m.notes.get((self, id(term)))
        return found is not None and unify(m, found[1], note)

    def resume(self, sleeper: Sleeper, then: Goal, forced: bool) -> Goal:
        """Pass the note of an unknown on to its value, as compiled code would run a sleeper."""
        term, note = sleeper.arguments

        def pass_on(m: Machine, _: Goal) -> Goal:
            if not forced and (self, id(walk(term))) not in m.notes:
                self._write(m, walk(term), note)
            return then

        return (pass_on,)
