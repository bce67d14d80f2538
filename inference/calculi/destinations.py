"""The destination calculus: its grammar, and how a running program is shown."""

from pathlib import Path
from typing import Any

from immutables import Map

from relations.core import OMITTED, Term
from relations.core.compiler import compiled
from relations.core.machine import Machine
from relations.core.notation import ATOM
from relations.core.sorts import to_list
from relations.core.unknowns import Boundary, fresh
from relations.destinations import syntax as s
from relations.destinations import system
from relations.destinations.evaluation import Eval, Return, Yield
from relations.destinations.readback import read_root, shown

from ..calculus import Calculus
from ..queries.running import public
from ..syntax.parsing import Grammar, Malformed
from ..syntax.printing import Layout, Part, prints


def _variable(name: str) -> Term:
    if name == "_":
        raise Malformed("`_` binds nothing, so it cannot be used")
    return s.Variable(name)


def _root(name: str) -> None:
    if name != "_":
        raise Malformed("the structure itself cannot be named while it is open: write `_`")


def _abstract(name: str) -> Term:
    if name != "i":
        raise Malformed("a scope index is a number, `i` or `?`")
    return s.Own


_ACTIONS: dict[str, Any] = {
    "variable": _variable,
    "let": lambda *parts: s.Let(*parts, OMITTED),
    "case_sum": lambda *parts: s.CaseSum(*parts, OMITTED),
    "case_pair": lambda *parts: s.CasePair(*parts, OMITTED),
    "open": lambda structure, x, _, body, __: s.Open(structure, x, body),
    "root": _root,
    "sum_type": s.Sum,
    "product_type": s.Product,
    "concrete": s.Index,
    "first": lambda: s.Index(1),
    "abstract": _abstract,
}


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


destinations = Calculus(
    system, Grammar(Path(__file__).with_suffix(".lark"), system.constructors, _ACTIONS)
)
