"""What levels ask of types: which indices exist, what `i` stands for, and what is plain.

Each judgement follows the structure of a type, and sleeps where that is still unknown. If it stays
unknown, the first two rules are enough: it becomes a type variable, or else `1`.
"""

from ..core import Judgement, Rule, Sort, axiom, eq, given, metavariables, unless
from ..core.shapes import same_shape
from ..core.sorts import Constructor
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

side = Sort("side")
OUTSIDE, LEFT = side.constant("Outside", "outside ⋊"), side.constant("Left", "left of ⋊")

successor = Judgement("successor", "{n} = {m} + 1", routine=True, m=level, n=level)
denotes = Judgement("denotes", "{written} denotes {A}", routine=True, written=type_, A=type_)

formed = Judgement("formed", "{A} exists at level {m}", routine=True, A=type_, m=level)
within = Judgement(
    "within", "{A} exists at {m}, {side}", routine=True, waits="A", A=type_, m=level, side=side
)
index_within = Judgement("index_within", "{s} exists at {m}, {side}", s=index, m=level, side=side)
own_or_within = Judgement("own_or_within", "{s} is i or within {m}", waits="s", s=index, m=level)

substituted = Judgement(
    "substituted", "{B}[{n}/i] = {B1}", routine=True, B=type_, n=level, B1=type_
)
pointwise = Judgement("pointwise", "{B}[{n}/i] = {B1}", waits="B B1", B=type_, n=level, B1=type_)
renamed = Judgement(
    "renamed", "{s}[{n}/i] = {k}", waits="s k", unresolved="all", s=index, n=level, k=level
)

reaches = Judgement("reaches", "{A} from level {l} reaches {k}", k=level, l=level, A=type_)
no_younger = Judgement("no_younger", "{l} ≤ {k} already", routine=True, l=level, k=level)
plain_or_old = Judgement(
    "plain_or_old", "{A} is plain or {l} ≤ {k}", waits="A", A=type_, l=level, k=level
)

A, B, A1, B1, a, s, s1, k, l, m, n, where = metavariables("A B A1 B1 a s s1 k l m n where")

TOO_YOUNG = "{x} may hold a destination of scope {l}, so it cannot be used below that level"


def _declare(name: str, made: Rule) -> None:
    made.judgement.rule(name)(lambda: made)


@successor.rule("Successor")
def _() -> Rule:
    return given(levels.less(m, n), levels.at_most_next(n, m)).conclude(successor(m, n))


@denotes.rule("Denotes")
def _() -> Rule:
    return axiom(denotes(A, A))


# No concrete index exceeds the level, and `i` stands only on the left of ⋊.


@formed.rule("Formed")
def _() -> Rule:
    return given(within(A, m, OUTSIDE)).conclude(formed(A, m))


within.fact("Within-Variable", TypeVariable(a), m, where)
within.fact("Within-One", One, m, where)


def _within_both(form: Constructor) -> Rule:
    return given(
        within(A, m, where),
        within(B, m, where),
    ).conclude(within(form(A, B), m, where))


for _form in (Sum, Product, Lolli):
    _declare(f"Within-{_form.name}", _within_both(_form))


@within.rule("Within-Incomplete")
def _() -> Rule:
    return given(
        within(B, m, LEFT),
        within(A, m, where),
    ).conclude(within(Incomplete(B, A), m, where))


@within.rule("Within-Dest")
def _() -> Rule:
    return given(
        index_within(s, m, where),
        within(A, m, where),
    ).conclude(within(Dest(s, A), m, where))


@index_within.rule("Index-Outside")
def _() -> Rule:
    return given(
        eq(s, Index(k)).because("`i` means something only on the left of `⋊`"),
        levels.leq(k, m).because("a type at level {m} can mention no scope above that"),
    ).conclude(index_within(s, m, OUTSIDE))


@index_within.rule("Index-Left")
def _() -> Rule:
    return given(own_or_within(s, m)).conclude(index_within(s, m, LEFT))


own_or_within.fact("Index-Own", Own, m)


@own_or_within.rule("Index-Older")
def _() -> Rule:
    return given(
        levels.leq(k, m).because("left of this `⋊`, an index is `i` or at most {m}"),
    ).conclude(own_or_within(Index(k), m))


# B[n/i], for a B from level n - 1. Read from right to left, it turns n back into i.


@substituted.rule("Subst")
def _() -> Rule:
    return given(same_shape(B, B1), pointwise(B, n, B1)).conclude(substituted(B, n, B1))


pointwise.fact("Subst-Variable", TypeVariable(a), n, TypeVariable(a))
pointwise.fact("Subst-One", One, n, One)


def _subst_both(form: Constructor) -> Rule:
    return given(
        substituted(A, n, A1),
        substituted(B, n, B1),
    ).conclude(pointwise(form(A, B), n, form(A1, B1)))


for _form in (Sum, Product, Lolli):
    _declare(f"Subst-{_form.name}", _subst_both(_form))


@pointwise.rule("Subst-Incomplete")
def _() -> Rule:
    # On the left `i` is the inner structure's own, so scope n cannot be mentioned there at all.
    return given(
        successor(m, n),
        within(B, m, LEFT),
        substituted(A, n, A1),
    ).conclude(pointwise(Incomplete(B, A), n, Incomplete(B, A1)))


@pointwise.rule("Subst-Dest")
def _() -> Rule:
    return given(
        levels.leq(k, n).because("a destination of scope {k} cannot outlive that scope"),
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


# A variable of level l may be used at level k if l ≤ k, or if its type is plain. The type is
# looked at only when the levels do not settle the matter.


@no_younger.rule("No-Younger")
def _() -> Rule:
    return given(unless(levels.less(k, l))).conclude(no_younger(l, k))


@reaches.rule("Old")
def _() -> Rule:
    return given(no_younger(l, k)).conclude(reaches(k, l, A))


@reaches.rule("Young")
def young() -> Rule:
    return given(unless(no_younger(l, k)), plain_or_old(A, l, k)).conclude(reaches(k, l, A))


def _holder(shape: object) -> Rule:
    return given(levels.leq(l, k).because(TOO_YOUNG)).conclude(plain_or_old(shape, l, k))


_declare("Old-Variable", _holder(TypeVariable(a)))
plain_or_old.fact("Plain-One", One, l, k)


def _plain_both(form: Constructor) -> Rule:
    return given(
        plain_or_old(A, l, k),
        plain_or_old(B, l, k),
    ).conclude(plain_or_old(form(A, B), l, k))


for _form in (Sum, Product):
    _declare(f"Plain-{_form.name}", _plain_both(_form))


_declare("Old-Lolli", _holder(Lolli(A, B)))
_declare("Old-Incomplete", _holder(Incomplete(B, A)))
_declare("Old-Dest", _holder(Dest(s, A)))
