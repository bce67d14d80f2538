"""The source as it is written: nothing checks a level or an index."""

from ..contexts import split, use
from ..core import Rule, Variant, axiom, given, metavariables, rule
from .indices import denotes, formed, pointwise, reaches, substituted, young
from .linearity import UNUSED, USED, Owed
from .syntax import Compose, Dest, Destination, Incomplete
from .typing import typing

G, G1, G2, A, B, A1, B1, written = metavariables("G G1 G2 A B A1 B1 written")
t, u, h, s, s1, k, l, m, n, drops = metavariables("t u h s s1 k l m n drops")


@rule("Fill-Comp", weight=3)
def store_anything() -> Rule:
    return given(
        split(G, G1, G2),
        typing(G1, m, t, Dest(s, A)),
        typing(G2, m, u, Incomplete(B, A)),
    ).conclude(typing(G, m, Compose(t, u), B))


@rule("Old")
def any_age() -> Rule:
    return axiom(reaches(k, l, A))


@rule("Dest")
def any_destination() -> Rule:
    return given(
        use(G, h, Owed(A, n), drops, UNUSED, USED),
    ).conclude(typing(G, m, Destination(h), Dest(s, A)))


@rule("Formed")
def any_type() -> Rule:
    return axiom(formed(A, m))


# With the next two rules, substitution relates any two types that differ only in their indices.


@rule("Subst-Dest")
def any_index() -> Rule:
    return given(substituted(A, n, A1)).conclude(pointwise(Dest(s, A), n, Dest(s1, A1)))


@rule("Subst-Incomplete")
def on_both_sides() -> Rule:
    return given(
        substituted(B, n, B1),
        substituted(A, n, A1),
    ).conclude(pointwise(Incomplete(B, A), n, Incomplete(B1, A1)))


@rule("Denotes")
def up_to_indices() -> Rule:
    return given(substituted(written, 0, A)).conclude(denotes(written, A))


variants = {
    "as-written": Variant(
        replace=[
            store_anything, any_age, any_destination, any_type, any_index, on_both_sides,
            up_to_indices,
        ],
        remove=[young],
    )
}  # fmt: skip
