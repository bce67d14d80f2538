"""The source as it is written: nothing checks a level or an index."""

from ..contexts import split, use
from ..core import Judgement, Rule, Variant, axiom, derive, given, metavariables, rule
from ..toolkit.shapes import same_shape
from .ages import Drop, reaches
from .indices import denotes, formed, substituted
from .linearity import UNUSED, USED, Owed
from .syntax import (
    Compose,
    Dest,
    Destination,
    Incomplete,
    Lolli,
    One,
    Product,
    Sum,
    TypeVariable,
    type_,
)
from .typing import typing

alike = Judgement(
    "alike", "{A} is {B} but for indices", routine=True, waits="A B", A=type_, B=type_
)

G, G1, G2, A, B, A1, B1, written = metavariables("G G1 G2 A B A1 B1 written")
a, t, u, h, s, s1, k, l, m, n, drops = metavariables("a t u h s s1 k l m n drops")


@rule("Fill-Comp", weight=3)
def store_anything() -> Rule:
    return given(
        split(G, G1, G2),
        typing(G1, m, t, Dest(s, A)),
        typing(G2, m, u, Incomplete(B, A)),
    ).conclude(typing(G, m, Compose(t, u), B))


@rule("Reaches")
def any_age() -> Rule:
    return axiom(reaches(Drop(k), l, A))


@rule("Dest")
def any_destination() -> Rule:
    return given(
        use(G, h, Owed(A, n), drops, UNUSED, USED),
    ).conclude(typing(G, m, Destination(h), Dest(s, A)))


@rule("Formed")
def any_type() -> Rule:
    return axiom(formed(A, m))


@rule("Subst")
def no_substitution() -> Rule:
    return axiom(substituted(B, n, B))


@rule("Denotes")
def up_to_indices() -> Rule:
    return given(same_shape(written, A), alike(written, A)).conclude(denotes(written, A))


alike.fact("Alike-Variable", TypeVariable(a), TypeVariable(a))
alike.fact("Alike-One", One, One)
derive("Alike-Dest", alike(Dest(s, A), Dest(s1, A1)), denotes(A, A1))
for _form in (Sum, Product, Lolli, Incomplete):
    derive(f"Alike-{_form.name}", alike(_form(A, B), _form(A1, B1)), denotes(A, A1), denotes(B, B1))

variants = {
    "as-written": Variant(
        replace=[
            store_anything,
            any_age,
            any_destination,
            any_type,
            no_substitution,
            up_to_indices,
        ],
    )
}
