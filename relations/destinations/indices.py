"""What levels ask of types: which indices exist, and what `i` stands for.

The judgements follow the structure of a type, and sleep where that is still unknown. If it stays
unknown, their first two rules are enough: it becomes a type variable, or else `1`.
"""

from ..core import Judgement, Rule, axiom, derive, eq, given, metavariables
from ..toolkit.memos import KNOWN, NEW, NOVELTY, Ceilings
from ..toolkit.shapes import same_shape
from .syntax import (
    Dest,
    Incomplete,
    Index,
    Lolli,
    One,
    Own,
    Product,
    Sum,
    TypeVariable,
    index,
    level,
    levels,
    type_,
)

successor = Judgement("successor", "{n} = {m} + 1", routine=True, m=level, n=level)
denotes = Judgement("denotes", "{written} denotes {A}", routine=True, written=type_, A=type_)

formed = Judgement("formed", "{A} exists at {m}", routine=True, A=type_, m=level)
closed = Judgement("closed", "{A} exists at {m}", routine=True, waits="A", A=type_, m=level)
left = Judgement("left", "{A} exists at {m} left of ⋊", routine=True, waits="A", A=type_, m=level)
"""As `closed`, where `i` is bound."""
concrete = Judgement("concrete", "{s} exists at {m}", s=index, m=level)
own_or_older = Judgement("own_or_older", "{s} is i or at most {m}", waits="s", s=index, m=level)

substituted = Judgement(
    "substituted", "{B}[{n}/i] = {B1}", routine=True, B=type_, n=level, B1=type_
)
pointwise = Judgement("pointwise", "{B}[{n}/i] = {B1}", waits="B B1", B=type_, n=level, B1=type_)
renamed = Judgement(
    "renamed", "{s}[{n}/i] = {k}", waits="s k", unresolved="all", s=index, n=level, k=level
)

# A structure's type is met again at each fill and each reopening. So a type that has been asked to
# exist at some level is noted. It is not checked again, and substitution does not copy it.
_ceilings = Ceilings(levels)
_form_if = Judgement("form_if", routine=True, novelty=NOVELTY, A=type_, m=level)
_substitute_if = Judgement(
    "substitute_if", routine=True, novelty=NOVELTY, B=type_, n=level, B1=type_
)

A, B, A1, B1, a, s, k, l, m, n, novelty = metavariables("A B A1 B1 a s k l m n novelty")


@successor.rule("Successor")
def _() -> Rule:
    return given(levels.less(m, n), levels.at_most_next(n, m)).conclude(successor(m, n))


@denotes.rule("Denotes")
def _() -> Rule:
    return axiom(denotes(A, A))


# No concrete index exceeds the level, and `i` stands only on the left of ⋊.


@formed.rule("Formed")
def _() -> Rule:
    return given(_ceilings.require(A, m, novelty), _form_if(novelty, A, m)).conclude(formed(A, m))


_form_if.fact("Formed-Already", KNOWN, A, m)
derive("Formed-Anew", _form_if(NEW, A, m), closed(A, m))

for _name, _whole, _part, _index in (
    ("Closed", closed, formed, concrete),
    ("Left", left, left, own_or_older),
):
    derive(f"{_name}-Variable", _whole(TypeVariable(a), m))
    derive(f"{_name}-One", _whole(One, m))
    for _form in (Sum, Product, Lolli):
        derive(f"{_name}-{_form.name}", _whole(_form(A, B), m), _part(A, m), _part(B, m))
    derive(f"{_name}-Incomplete", _whole(Incomplete(B, A), m), left(B, m), _part(A, m))
    derive(f"{_name}-Dest", _whole(Dest(s, A), m), _index(s, m), _part(A, m))


@concrete.rule("Index-Concrete")
def _() -> Rule:
    return given(
        eq(s, Index(k)).because("`i` means something only on the left of `⋊`"),
        levels.leq(k, m).because("a type at level {m} can mention no scope above that"),
    ).conclude(concrete(s, m))


own_or_older.fact("Index-Own", Own, m)


@own_or_older.rule("Index-Older")
def _() -> Rule:
    return given(
        levels.leq(k, m).because("on the left of this `⋊`, an index is `i` or at most {m}"),
    ).conclude(own_or_older(Index(k), m))


# B[n/i], for a B from level n - 1. Read from right to left, it turns n back into i.


@substituted.rule("Subst")
def _() -> Rule:
    return given(
        _ceilings.below(B, B1, n, novelty),
        _substitute_if(novelty, B, n, B1),
    ).conclude(substituted(B, n, B1))


_substitute_if.fact("Subst-Nothing", KNOWN, B, n, B)


@_substitute_if.rule("Subst-Anew")
def _() -> Rule:
    return given(same_shape(B, B1), pointwise(B, n, B1)).conclude(_substitute_if(NEW, B, n, B1))


pointwise.fact("Subst-Variable", TypeVariable(a), n, TypeVariable(a))
pointwise.fact("Subst-One", One, n, One)


for _form in (Sum, Product, Lolli):
    derive(
        f"Subst-{_form.name}",
        pointwise(_form(A, B), n, _form(A1, B1)),
        substituted(A, n, A1),
        substituted(B, n, B1),
    )


@pointwise.rule("Subst-Incomplete")
def _() -> Rule:
    # On the left `i` is the inner structure's own, so scope n cannot be mentioned there at all.
    return given(
        successor(m, n),
        left(B, m),
        substituted(A, n, A1),
    ).conclude(pointwise(Incomplete(B, A), n, Incomplete(B, A1)))


@pointwise.rule("Subst-Dest")
def _() -> Rule:
    return given(
        levels.leq(k, n).because("no destination outlives its scope, and this is scope {n}"),
        renamed(s, n, k),
        substituted(A, n, A1),
    ).conclude(pointwise(Dest(s, A), n, Dest(Index(k), A1)))


@renamed.rule("Subst-Own")
def _() -> Rule:
    return given(eq(k, n).because("`i` stands for scope {n} here")).conclude(renamed(Own, n, k))


@renamed.rule("Subst-Older")
def _() -> Rule:
    return given(
        eq(l, k).because("{l} is the index of an older scope, so it cannot stand for {k}"),
        levels.less(k, n).because("outside scope {n}, its index is written `i`"),
    ).conclude(renamed(Index(l), n, k))
