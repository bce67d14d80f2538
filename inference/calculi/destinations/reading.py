"""What the grammar of the destination calculus builds."""

from typing import Any

from relations.core import OMITTED, Term
from relations.destinations import syntax as s

from ...syntax.parsing import Malformed, mentioned


def _root(name: str) -> None:
    if name != "_":
        raise Malformed("the structure itself cannot be named while it is open: write `_`")


def _abstract(name: str) -> Term:
    if name != "i":
        raise Malformed("a scope index is a number, `i` or `?`")
    return s.Own


ACTIONS: dict[str, Any] = {
    "variable": lambda name: s.Variable(mentioned(name)),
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
