"""Predicative subtyping, after Dunfield and Krishnaswami. Between monotypes it is equality."""

from ..core import ANY, Cons, Judgement, ListOf, Nil, Rule, Sort, derive, eq, given, metavariables
from ..toolkit.inspection import ANSWER, NO, VIEW, YES, Solved, Unsolved, mentioning
from .types import ARROWS, PREFIXES, QUANTIFIERS, TUPLES, WIDGETS, Data, Exists, Later, type_, types
from .unknowns import Existential, Universal, instance, opened, view

quantified = mentioning("quantified", "{A} has a quantifier: {answer}", *QUANTIFIERS)

subtype = Judgement("subtype", "{A} ≤ {B}", routine=True, A=type_, B=type_)
ranked = Judgement("ranked", "{A} ≤ {B}", routine=True, answer=ANSWER, A=type_, B=type_)

move = Sort("move")
EQUATE, DESCEND = move.constant("Equate", "="), move.constant("Descend", "connective")
FORALL_RIGHT, EXISTS_LEFT = move.constant("ForallRight", "∀R"), move.constant("ExistsLeft", "∃L")
FORALL_LEFT, EXISTS_RIGHT = move.constant("ForallLeft", "∀L"), move.constant("ExistsRight", "∃R")

chosen = Judgement("chosen", "{V} ≤ {W} by {m}", routine=True, V=VIEW, W=VIEW, m=move)
"""Rigid variables come first, so that the unknowns are younger than they are."""
below = Judgement("below", "{A} ≤ {B}", m=move, A=type_, B=type_)
structural = Judgement("structural", "{A} ≤ {B}", A=type_, B=type_)
equivalent = Judgement("equivalent", "{A} ≡ {B}", routine=True, A=type_, B=type_)
alternating = Judgement("alternating", "{V} has ∀ after its ∃", routine=True, V=VIEW)
as_long = Judgement("as_long", "|{xs}| = |{ys}|", routine=True, xs=ListOf(ANY), ys=ListOf(ANY))

A, A1, A2, As, B, B1, B2, Bs, D, K, V, W, a, m = metavariables("A A1 A2 As B B1 B2 Bs D K V W a m")
x, xs, y = metavariables("x xs y")
ys, answer = metavariables("ys answer")


def pairwise(relation: Judgement, symbol: str) -> Judgement:
    """The relation holds between the elements of two lists of types."""
    each = Judgement(
        f"pairwise {relation}", f"{{As}} {symbol} {{Bs}}", routine=True, As=types, Bs=types
    )
    each.fact("None-Left", Nil, Nil)
    derive("Each", each(Cons(A, As), Cons(B, Bs)), relation(A, B), each(As, Bs))
    return each


subtypes, equivalents = pairwise(subtype, "≤"), pairwise(equivalent, "≡")

as_long.fact("Both-Empty", Nil, Nil)
derive("Both-Longer", as_long(Cons(x, xs), Cons(y, ys)), as_long(xs, ys))


@subtype.rule("Subtype")
def _() -> Rule:
    return given(quantified((A, B), answer), ranked(answer, A, B)).conclude(subtype(A, B))


derive("Monotypes", ranked(NO, A, B), below(EQUATE, A, B))
derive("Polytypes", ranked(YES, A, B), view(A, V), view(B, W), chosen(V, W, m), below(m, A, B))

chosen.fact("Choose-∀R", V, Universal(B), FORALL_RIGHT)
# A ∀ behind the ∃ must be opened before the left side has its unknown.
derive(
    "Choose-∃R-First",
    chosen(Universal(A), Existential(B), EXISTS_RIGHT),
    alternating(Existential(B)),
)
for _form in (Solved, Unsolved, Existential):
    chosen.fact(f"Choose-∃L-{_form}", Existential(A), _form(B), EXISTS_LEFT)
    chosen.fact(f"Choose-∀L-{_form}", Universal(A), _form(B), FORALL_LEFT)
for _form in (Solved, Unsolved):
    chosen.fact(f"Choose-∃R-{_form}", _form(A), Existential(B), EXISTS_RIGHT)
    chosen.fact(f"Choose-Descend-{_form}", _form(A), Solved(B), DESCEND)
chosen.fact("Choose-Solve", Solved(A), Unsolved(B), DESCEND)

derive("≤-Monotypes", below(EQUATE, A, B), eq(A, B))
derive("≤-∀R", below(FORALL_RIGHT, A, B), opened(B, B1), subtype(A, B1))
derive("≤-∃L", below(EXISTS_LEFT, A, B), opened(A, A1), subtype(A1, B))
derive("≤-∀L", below(FORALL_LEFT, A, B), instance(A, A1), subtype(A1, B))
derive("≤-∃R", below(EXISTS_RIGHT, A, B), instance(B, B1), subtype(A, B1))
# Matching a structural rule solves an unknown to that connective, over new unknowns.
derive("≤-Connective", below(DESCEND, A, B), structural(A, B))

alternating.fact("Alternates", Universal(A))
derive("Alternates-Later", alternating(Existential(Exists(a, K, A))), view(A, V), alternating(V))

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
