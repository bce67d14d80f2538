"""The quantifiers that annotations leave unwritten.

A lifetime variable is quantified at the outermost arrow of its annotation, unless an enclosing
annotation binds it already.
"""

from typing import Any

from relations.borrow.lifetimes import Named
from relations.borrow.syntax import Arrow, Ascribe, Forall, Lam, Ref, Signed, elements, term
from relations.core import Term
from relations.core.sorts import to_list

from ...syntax.rewriting import at, rewritten


def quantified(program: Term) -> Term:
    """The program with a `Forall` wherever one is implied."""
    return rewritten(program, frozenset(), _visit)


def _visit(node: Term, bound: frozenset[str]) -> Any:
    form, *parts = node
    if form is Ascribe:
        inner, written = parts
        parts[1] = type_ = _quantified_type(written, bound)
        if type_[0] is Forall:
            bound = bound.union(to_list(type_[1]))
            # An ascription that is implicitly polymorphic becomes part of the function it is on.
            if inner[0] is Lam and written[0] is not Forall:
                form, parts = Lam, [*inner[1:-1], Signed(type_)]
    if form is Lam:
        parts[1] = _quantified_type(parts[1], bound)
    fields = zip(parts, form.sorts, strict=True)
    return form, [(part, bound if sort in (term, elements) else None) for part, sort in fields]


def _quantified_type(type_: Term, bound: frozenset[str]) -> Term:
    references = []
    inner = type_
    while inner[0] is Ref:
        references.append(inner)
        inner = inner[3]
    if inner[0] not in (Arrow, Forall):
        return type_
    implied = [name for name in _free_lifetimes(inner) if name not in bound]
    if not implied:
        return type_
    written, arrow = (to_list(inner[1]), inner[2]) if inner[0] is Forall else ([], inner)
    result = at(inner.span, Forall([*written, *implied], arrow))
    for reference in reversed(references):
        result = at(reference.span, Ref(*reference[1:3], result))
    return result


def _free_lifetimes(type_: Term) -> list[str]:
    """In the order in which they are written."""
    found: dict[str, None] = {}
    pending: list[tuple[Any, frozenset[str]]] = [(type_, frozenset())]
    while pending:
        part, bound = pending.pop()
        if part[0] is Named and part[1] not in bound:
            found[part[1]] = None
        elif part[0] is Forall:
            pending.append((part[2], bound.union(to_list(part[1]))))
        elif part[0] in (Ref, Arrow):
            pending += [(inner, bound) for inner in part[:0:-1]]
    return list(found)
