"""Type-level names, on the way in and on the way out.

People write quantifiers with names, and the rules want them nameless. The rules also want each
name that a term binds to differ from those around it, so one that shadows is renamed.
"""

from itertools import count
from typing import Any

from immutables import Map

from relations.core import ANY, Term
from relations.core.sorts import Constructor
from relations.core.terms import subterms
from relations.regions import syntax as s
from relations.toolkit.nameless import Index, Name, type_name

from ...syntax.rewriting import rewritten

Named = Constructor(
    s.pretype, "Named", "", {"form": ANY, "n": type_name, "k": s.kind, "T": s.type_}
)
"""A quantifier as it is written. `form` is its nameless constructor."""


def nameless(root: Term) -> Term:
    taken = {part for part in subterms(root) if isinstance(part, str)}
    numbers = count(1)

    def visit(node: Term, scope: Any) -> Any:
        meanings, depth = scope  # a name means a new name, or the depth of its quantifier
        form = node[0]
        if form is Name:
            meaning = meanings.get(node[1], node[1])
            if isinstance(meaning, int):
                return Index, [(depth - meaning - 1, None)]
            return Name, [(meaning, None)]
        if form is Named:
            inner = meanings.set(node[2], depth), depth + 1
            return node[1], [(node[3], scope), (node[4], inner)]
        fields = [(field, scope) for field in node[1:]]
        if form in (s.Poly, s.LetPack):
            at = form.position("n")
            written = new = node[at]
            if written in meanings or written == "_":
                new = next(name for n in numbers if (name := f"{written}{n}") not in taken)
                taken.add(new)
            fields[at - 1] = new, None
            fields[-1] = node[-1], (meanings.set(written, new), depth)
        return form, fields

    return rewritten(root, (Map(), 0), visit)


def named(root: Term) -> Term:
    """A quantified pretype with a name for each of its bound variables."""
    free = {part for part in subterms(root) if isinstance(part, str)}
    supplies = {kind: (names.fresh(free), list[str]()) for kind, names in s.SPELLINGS.items()}

    def visit(node: Term, scope: Any) -> Any:
        names, counts = scope  # the name at each depth, and how many there are of each kind
        form = node[0]
        if form is Index and isinstance(node[1], int) and node[1] < len(names):
            return Name, [(names[len(names) - node[1] - 1], None)]
        if form not in s.types.binders:
            return form, [(field, scope) for field in node[1:]]
        kind = node[1] if node[1] in supplies else s.TYPE
        (supply, spelt), number = supplies[kind], counts.get(kind, 0)
        if number == len(spelt):
            spelt.append(next(supply))
        inner = names.set(len(names), spelt[number]), counts.set(kind, number + 1)
        return Named, [(form, None), (spelt[number], None), (node[1], scope), (node[2], inner)]

    return rewritten(root, (Map(), Map()), visit)


def is_bare(name: Any) -> bool:
    return isinstance(name, str) and not name.startswith("'")


def bare_qualifiers(root: Term) -> frozenset[str]:
    """The names without a tick that stand for qualifiers in a term. Each node keeps its own."""
    pending = [] if "bare" in vars(root) else [root]
    while pending:
        node = pending[-1]
        parts = [p for p in zip(node[1:], node[0].sorts, strict=True) if isinstance(p[0], Term)]
        if missing := [part for part, _ in parts if "bare" not in vars(part)]:
            pending += missing
            continue
        own = [part[1] for part, sort in parts if sort is s.qualifier and part[0] is Name]
        inner = (vars(part)["bare"] for part, _ in parts)
        vars(pending.pop())["bare"] = frozenset(filter(is_bare, own)).union(*inner)
    return vars(root)["bare"]


def ticked(root: Term, name: str) -> Term:
    """A term that binds a type-level name, with a new name that has a tick in its place."""
    taken = {part for part in subterms(root) if isinstance(part, str)}
    new = next(s.SPELLINGS[s.QUAL].fresh(taken))

    def visit(node: Term, _: Any) -> Any:
        fields = zip(node[1:], node[0].sorts, strict=True)
        return node[0], [(new if sort is type_name and f == name else f, ()) for f, sort in fields]

    return rewritten(root, (), visit)
