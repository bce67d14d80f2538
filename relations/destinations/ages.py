"""A variable of level `l` may be used at level `k` if ``l ≤ k``, or if its type is plain.

The type is looked at only when the levels do not settle the matter.
"""

from ..core import Judgement, Rule, Sort, given, metavariables
from ..core.memos import KNOWN, NEW, NOVELTY, implied
from .indices import declare
from .syntax import Dest, Incomplete, Lolli, One, Product, Sum, TypeVariable, level, levels, type_

marker = Sort("marker")
Drop = marker.form("Drop", "level {k}", k=level)
"""In a context: from here on, the level has been as low as `k`."""

reaches = Judgement(
    "reaches", "{A} from level {l} passes {drop}", routine=True, drop=marker, l=level, A=type_
)
_look_if = Judgement("look_if", routine=True, novelty=NOVELTY, A=type_, l=level, k=level)
plain_or_old = Judgement(
    "plain_or_old", "{A} is plain or {l} ≤ {k}", waits="A", A=type_, l=level, k=level
)

A, B, a, s, k, l, novelty = metavariables("A B a s k l novelty")

TOO_YOUNG = "{x} may hold a destination of scope {l}, so it cannot be used below that level"


@reaches.rule("Reaches")
def _() -> Rule:
    return given(
        implied(levels)(l, k, novelty),
        _look_if(novelty, A, l, k),
    ).conclude(reaches(Drop(k), l, A))


_look_if.fact("Old-Already", KNOWN, A, l, k)
declare("Plain-Or-Old", given(plain_or_old(A, l, k)).conclude(_look_if(NEW, A, l, k)))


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
