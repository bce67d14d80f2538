"""Predicative subtyping, after Dunfield and Krishnaswami. Between monotypes it is equality."""

from ..core import ANY, Cons, Judgement, ListOf, Nil, Rule, eq, given, metavariables
from ..core.families import derive
from ..core.inspection import ANSWER, NO, VIEW, YES, Solved, Unsolved, mentioning
from .types import (
    ARROWS,
    BASES,
    PREFIXES,
    QUANTIFIERS,
    TUPLES,
    WIDGETS,
    Data,
    Exists,
    Later,
    Rigid,
    type_,
    types,
)
from .unknowns import Existential, Universal, instance, opened, unpacked, view

quantified = mentioning("quantified", "{A} has a quantifier: {answer}", *QUANTIFIERS)

subtype = Judgement("subtype", "{A} ≤ {B}", routine=True, A=type_, B=type_)
ranked = Judgement("ranked", "{A} ≤ {B}", answer=ANSWER, A=type_, B=type_)
prenex = Judgement("prenex", "{V} ≤ {W}", V=VIEW, W=VIEW)
"""The left side has no leading ∃."""
structural = Judgement("structural", "{A} ≤ {B}", A=type_, B=type_)
equivalent = Judgement("equivalent", "{A} ≡ {B}", routine=True, A=type_, B=type_)
alternating = Judgement("alternating", "{V} has ∀ after its ∃", routine=True, V=VIEW)
as_long = Judgement("as_long", "|{xs}| = |{ys}|", routine=True, xs=ListOf(ANY), ys=ListOf(ANY))

A, A1, A2, As, B, B1, B2, Bs, D, K, V, W, a, n = metavariables("A A1 A2 As B B1 B2 Bs D K V W a n")
x, xs, y = metavariables("x xs y")
ys, answer = metavariables("ys answer")


def pairwise(relation: Judgement) -> Judgement:
    """The relation holds between the elements of two lists of types."""
    each = Judgement(f"pairwise {relation}", routine=True, As=types, Bs=types)
    each.fact("None-Left", Nil, Nil)
    derive("Each", each(Cons(A, As), Cons(B, Bs)), relation(A, B), each(As, Bs))
    return each


subtypes, equivalents = pairwise(subtype), pairwise(equivalent)

as_long.fact("Both-Empty", Nil, Nil)
derive("Both-Longer", as_long(Cons(x, xs), Cons(y, ys)), as_long(xs, ys))


@subtype.rule("Subtype")
def _() -> Rule:
    return given(quantified((A, B), answer), ranked(answer, A, B)).conclude(subtype(A, B))


@ranked.rule("≤-Monotypes")
def _() -> Rule:
    return given(eq(A, B)).conclude(ranked(NO, A, B))


@ranked.rule("≤-∃L")
def _() -> Rule:
    return given(unpacked("_", A, A1), view(A1, V), view(B, W), prenex(V, W)).conclude(
        ranked(YES, A, B)
    )


@prenex.rule("≤-∀R")
def _() -> Rule:
    return given(opened(B, B1), view(B1, W), prenex(V, W)).conclude(prenex(V, Universal(B)))


@prenex.rule("≤-∃R-First")
def _() -> Rule:
    # The ∀ behind the ∃ must be opened before the left side has its unknown.
    return given(
        alternating(Existential(B)),
        instance(B, B1),
        subtype(A, B1),
    ).conclude(prenex(Universal(A), Existential(B)))


for _form in (Solved, Unsolved, Existential):
    derive(f"≤-∀L-{_form}", prenex(Universal(A), _form(B)), instance(A, A1), subtype(A1, B))
for _form in (Solved, Unsolved):
    derive(f"≤-∃R-{_form}", prenex(_form(A), Existential(B)), instance(B, B1), subtype(A, B1))
    # Matching a structural rule solves an unknown to that connective, over new unknowns.
    derive(f"≤-Connective-{_form}", prenex(_form(A), Solved(B)), structural(A, B))
derive("≤-Solve", prenex(Solved(A), Unsolved(B)), structural(A, B))
prenex.fact("≤-Unknowns", Unsolved(A), Unsolved(A))

alternating.fact("Alternates", Universal(A))
derive("Alternates-Later", alternating(Existential(Exists(a, K, A))), view(A, V), alternating(V))

for _type in (*BASES, Rigid(a, n)):
    structural.fact(f"≤-{_type[0]}", _type, _type)
for _form in ARROWS:
    _premises = subtype(A2, A1), subtype(B1, B2)
    derive(f"≤-{_form}", structural(_form(A1, B1), _form(A2, B2)), *_premises)
for _form in TUPLES:
    derive(f"≤-{_form}", structural(_form(As), _form(Bs)), as_long(As, Bs), subtypes(As, Bs))
for _form in (*PREFIXES, Later):
    _related = equivalent if _form in WIDGETS else subtype
    derive(f"≤-{_form}", structural(_form(A), _form(B)), _related(A, B))


@structural.rule("≤-Data")
def _() -> Rule:
    return given(
        as_long(As, Bs),
        equivalents(As, Bs).because(
            "the arguments of a datatype must be equal, but those of {D} differ"
        ),
    ).conclude(structural(Data(D, As), Data(D, Bs)))


derive("Equivalent", equivalent(A, B), subtype(A, B), subtype(B, A))
