"""A variable of level `l` may be used at level `k` if ``l ≤ k``, or if its type is plain.

The type is looked at only when the levels do not settle the matter.
"""

from ..core import Judgement, Rule, Sort, given, metavariables, unless
from .indices import declare
from .syntax import Dest, Incomplete, Lolli, One, Product, Sum, TypeVariable, level, levels, type_

marker = Sort("marker")
Drop = marker.form("Drop", "level {k}", k=level)
"""In a context: from here on, the level has been as low as `k`."""

reaches = Judgement("reaches", "{A} from level {l} passes {drop}", drop=marker, l=level, A=type_)
no_younger = Judgement("no_younger", "{l} ≤ {k} already", routine=True, l=level, k=level)
plain_or_old = Judgement(
    "plain_or_old", "{A} is plain or {l} ≤ {k}", waits="A", A=type_, l=level, k=level
)

A, B, a, s, k, l = metavariables("A B a s k l")

TOO_YOUNG = "{x} may hold a destination of scope {l}, so it cannot be used below that level"


@no_younger.rule("No-Younger")
def _() -> Rule:
    return given(unless(levels.less(k, l))).conclude(no_younger(l, k))


@reaches.rule("Old")
def _() -> Rule:
    return given(no_younger(l, k)).conclude(reaches(Drop(k), l, A))


@reaches.rule("Young")
def young() -> Rule:
    return given(unless(no_younger(l, k)), plain_or_old(A, l, k)).conclude(reaches(Drop(k), l, A))


def _not_plain(shape: object) -> Rule:
    return given(levels.leq(l, k).because(TOO_YOUNG)).conclude(plain_or_old(shape, l, k))


declare("Old-Variable", _not_plain(TypeVariable(a)))
plain_or_old.fact("Plain-One", One, l, k)

for _form in (Sum, Product):
    declare(
        f"Plain-{_form.name}",
        given(plain_or_old(A, l, k), plain_or_old(B, l, k)).conclude(
            plain_or_old(_form(A, B), l, k)
        ),
    )

declare("Old-Lolli", _not_plain(Lolli(A, B)))
declare("Old-Incomplete", _not_plain(Incomplete(B, A)))
declare("Old-Dest", _not_plain(Dest(s, A)))
