"""Forms that a smallest program can do without, such as a redex that only makes it longer.

Most programs of a given size have one. So a search that leaves them out shows far sooner that
nothing of that size will do.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from .machine import Goal, Machine
from .primitives import Primitive
from .sorts import ANY, Constructor, Sort
from .unknowns import Var, unknowns, walk

Place = tuple[Constructor, str]
"""A field of a constructor."""


class Detours:
    """For each place, the constructors that are `needless` there, and the `least` size of use.

    It is a claim about the calculus: for any term, there is one without detours that is no larger,
    has the same typings, and gives the same result in any program.
    """

    def __init__(
        self,
        needless: Mapping[Place, Iterable[Constructor]],
        least: Mapping[Place, int] | None = None,
    ) -> None:
        least = least or {}
        self._limits = {
            (form, form.position(field)): (
                frozenset(needless.get((form, field), ())),
                least.get((form, field), 0),
            )
            for form, field in (*needless, *least)
        }

    def avoided(self, sketch: Any, sort: Sort, then: Goal) -> Goal:
        """The goal that keeps detours out of whatever fills the holes of an engine term."""

        def start(m: Machine, _: Goal) -> Goal:
            for unknown, found in unknowns(sketch, sort):
                if found.program:
                    m.sleep(self, _direct, (unknown, *_ANYTHING), (unknown,))
            return then

        return (start,)

    def resume(self, sleeper: Any, then: Goal, forced: bool) -> Goal:
        """Run a sleeper, as compiled code would."""
        return (lambda m, _: then if self._invented(m, *sleeper.arguments) else None,)

    def _invented(self, m: Machine, term: Any, banned: Any, least: int) -> bool:
        before = m.notes.get(self, 0)  # the size that the holes still to be filled will need
        reserved = before - least
        pending = [(term, banned, least)]
        for part, banned, least in pending:
            if type(part := walk(part)) is Var:
                reserved += least
                m.sleep(self, _direct, (part, banned, least), (part,))
            elif (form := part[0]) in banned or (least and form is form.sort.variable):
                return False
            else:
                pending += [
                    (part[position], *self._limits.get((form, position), _ANYTHING))
                    for position, sort in enumerate(form.sorts, 1)
                    if sort.program
                ]
        if reserved > m.size:
            m.cramped = True
            return False
        if reserved != before:
            m.note(self, reserved)
        return True


_ANYTHING: tuple[frozenset[Constructor], int] = frozenset(), 0
_direct = Primitive(lambda m, *_: True, "", "direct", term=ANY, banned=ANY, least=ANY)
