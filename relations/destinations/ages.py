"""A variable of level `l` may be used at level `k` if ``l ≤ k``, or if its type is plain.

Whether a type is plain is an unknown of its own, which rises when the type turns out to have a
part that could hold a destination. Types that share a part share its unknown.
"""

from ..core import Judgement, Lattice, Rule, Sort, derive, given, metavariables
from ..toolkit.memos import KNOWN, NEW, NOVELTY, attribute, implied
from .syntax import Dest, Incomplete, Lolli, One, Product, Sum, TypeVariable, level, levels, type_

marker = Sort("marker", summarised=True)
Drop = marker.form("Drop", "level {k}", k=level)
"""In a context: from here on, the level has been as low as `k`."""

kind = Sort("kind", letter="p")
PLAIN, SCOPED = kind.constant("Plain", "plain"), kind.constant("Scoped", "scoped")
kinds = Lattice(kind, [PLAIN, SCOPED])

reaches = Judgement(
    "reaches", "{A} from level {l} passes {drop}", routine=True, drop=marker, l=level, A=type_
)
has_kind = Judgement("has_kind", "kind({A}) ≤ {p}", routine=True, A=type_, p=kind)
kind_below = Judgement("kind_below", "kind({A}) ≤ {p}", waits="A", A=type_, p=kind)
plain_or_old = Judgement(
    "plain_or_old", "{p} is plain or {l} ≤ {k}", waits="p", p=kind, l=level, k=level
)

_pass_if = Judgement("pass_if", routine=True, novelty=NOVELTY, A=type_, l=level, k=level)
_kind_if = Judgement("kind_if", routine=True, novelty=NOVELTY, A=type_, p=kind)

A, B, a, s, k, l, p, p1, p2, novelty = metavariables("A B a s k l p p1 p2 novelty")


@reaches.rule("Reaches")
def _() -> Rule:
    return given(
        implied(levels)(l, k, novelty),
        _pass_if(novelty, A, l, k),
    ).conclude(reaches(Drop(k), l, A))


_pass_if.fact("Old-Already", KNOWN, A, l, k)
derive("Pass", _pass_if(NEW, A, l, k), has_kind(A, p), plain_or_old(p, l, k))


@plain_or_old.rule("Old")
def _() -> Rule:
    return given(
        levels.leq(l, k).because(
            "{x} may hold a destination of scope {l}, so it cannot be used below that level"
        ),
    ).conclude(plain_or_old(SCOPED, l, k))


plain_or_old.fact("Plain", PLAIN, l, k)


@has_kind.rule("Kind")
def _() -> Rule:
    return given(attribute(kind)(A, p, novelty), _kind_if(novelty, A, p)).conclude(has_kind(A, p))


_kind_if.fact("Kind-Already", KNOWN, A, p)
derive("Kind-Anew", _kind_if(NEW, A, p), kind_below(A, p))


derive("Kind-Variable", kind_below(TypeVariable(a), p), kinds.leq(SCOPED, p))
derive("Kind-One", kind_below(One, p))
for _form in (Sum, Product):
    derive(
        f"Kind-{_form.name}",
        kind_below(_form(A, B), p),
        has_kind(A, p1),
        kinds.leq(p1, p),
        has_kind(B, p2),
        kinds.leq(p2, p),
    )
derive("Kind-Lolli", kind_below(Lolli(A, B), p), kinds.leq(SCOPED, p))
derive("Kind-Incomplete", kind_below(Incomplete(B, A), p), kinds.leq(SCOPED, p))
derive("Kind-Dest", kind_below(Dest(s, A), p), kinds.leq(SCOPED, p))
