"""How a running program of the destination calculus is shown."""

from typing import Any

from immutables import Map

from relations.core import Term
from relations.core.compiler import compiled
from relations.core.machine import Machine
from relations.core.notation import ATOM
from relations.core.sorts import to_list
from relations.core.unknowns import Boundary, fresh
from relations.destinations import syntax as s
from relations.destinations import system
from relations.destinations.evaluation import Eval, Return, Yield
from relations.destinations.readback import read_root, shown

from ...queries.running import public
from ...syntax.printing import Layout, Part, prints


@prints(s.Hole, s.Destination)
def _print_hole(term: Term) -> Layout | None:
    sign = "@h" if term[0] is s.Destination else "h"
    return Layout(ATOM, [sign, Part(term[1])]) if type(term[1]) is int else None


def _read_back(judgement: Any, *arguments: Any) -> Term:
    m, answer = Machine(), fresh()
    m.occurs = lambda unknown, term: False  # the answer is built from finished parts
    m.first(compiled(system.rules).goal(judgement, *map(Boundary().enter, arguments), answer))
    return public(answer)


@prints(Eval, Return)
def _print_configuration(configuration: Term) -> Term | None:
    """The whole program as it now stands. The patterns in rules keep their declared notation."""
    return _read_back(shown, configuration) if _is_running(configuration) else None


@prints(Yield)
def _print_effect(configuration: Term) -> Layout | None:
    if not _is_running(configuration):
        return None
    _, value, effect, stack, holes, structures = configuration
    pieces: list[Any] = [Part(Return(value, stack, holes, structures))]
    for _, hole, written in to_list(effect):
        pieces += [
            "   with ",
            Part(s.Hole(hole)),
            " := ",
            Part(_read_back(read_root, holes, written)),
        ]
    return Layout(0, pieces)


def _is_running(configuration: Term) -> bool:
    return type(configuration[-1]) is Map and isinstance(configuration[1], Term)
