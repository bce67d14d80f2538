"""Makes plain `pickle` keep a term's constructors, whatever the depth of the term."""

import copyreg
from functools import cache
from pickle import PicklingError
from typing import Any

from relations.core import OMITTED, Term
from relations.core.sorts import TUPLE, Constructor, tuple_form
from relations.core.terms import OpenTerm

from .addresses import addresses, at_address


def _flattened(root: Term) -> tuple[Any, ...]:
    """A list of nodes, each after its parts. A part that is a term is a list of its position."""
    if root is OMITTED:
        return at_address, addresses()[id(OMITTED)]
    nodes: list[Any] = []
    positions: dict[int, int] = {}
    pending = [root]
    while pending:
        node = pending[-1]
        if missing := [p for p in node[1:] if _is_node(p) and id(p) not in positions]:
            pending += missing
        elif id(pending.pop()) not in positions:
            positions[id(node)] = len(nodes)
            parts = [[positions[id(part)]] if _is_node(part) else part for part in node[1:]]
            nodes.append((type(node), _recipe(node[0]), parts, node.span))
    return _rebuilt, (nodes,)


def _rebuilt(nodes: list[Any]) -> Term:
    terms: list[Term] = []
    for kind, recipe, parts, span in nodes:
        fields = (terms[part[0]] if type(part) is list else part for part in parts)
        terms.append(kind((recipe[0](*recipe[1:]), *fields)))
        terms[-1].span = span
    return terms[-1]


def _is_node(part: Any) -> bool:
    return isinstance(part, Term) and part is not OMITTED


@cache
def _recipe(form: Constructor) -> tuple[Any, ...]:
    """A function and its arguments, which find a constructor in any process."""
    if form.sort is TUPLE:
        return tuple_form, len(form.fields)
    known = addresses(in_script=True) | addresses()
    if id(form) in known:
        return at_address, *known[id(form)]
    if id(form.sort) in known and _of_sort(form.name, *known[id(form.sort)]) is form:
        return _of_sort, form.name, *known[id(form.sort)]
    raise PicklingError(f"no module names the constructor {form.name}, or its sort")


def _of_sort(name: str, *address: Any) -> Constructor | None:
    return next((form for form in at_address(*address).constructors if form.name == name), None)


copyreg.pickle(Term, _flattened)
copyreg.pickle(OpenTerm, _flattened)
