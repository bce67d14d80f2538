"""Advice to random search. It has no effect on checking, nor on exhaustive search.

An unknown never stands for a type with a quantifier, so only an annotation can bring one in: these
rules make some up, and the fields of datatypes too. They also hold back the matches that are mere
`let`s, and arms that cannot be reached, which would be most of what search makes.
"""

from typing import Any

from ..core import (
    ANY,
    INT,
    Cons,
    Judgement,
    ListOf,
    Nil,
    Term,
    add,
    derive,
    every,
    metavariables,
    neq,
    once,
)
from ..toolkit.inspection import ANSWER, NO, YES, by_chance, is_solved
from .coverage import NO_GAP, lacks, row
from .syntax import Annotated, Arm, Datatype, Field, LetType, annotation, arm_list, term
from .types import (
    ARROWS,
    LINEAR,
    NONLINEAR,
    PREFIXES,
    QUANTIFIERS,
    TUPLES,
    UNSTATED,
    WINDOW,
    Applied,
    Arrow,
    Bool,
    Data,
    Dom,
    Exists,
    Forall,
    Later,
    Lolli,
    Num,
    One,
    Product,
    Pure,
    Stream,
    TypeVariable,
    kind,
    type_,
    types,
)

drawn = Judgement("drawn", "{x} is left to chance: {answer}", routine=True, x=ANY, answer=ANSWER)
both = Judgement(
    "both", "{known}, {random}: {answer}", routine=True, known=ANSWER, random=ANSWER, answer=ANSWER
)

worth_matching = Judgement(
    "worth_matching", "{M} is worth matching against {A}", routine=True,
    drawn=ANSWER, M=arm_list, A=type_,
)  # fmt: skip
worth_more = Judgement(
    "worth_more", "an arm after {shapes:*, } is of use", routine=True, drawn=ANSWER, shapes=row
)
several = Judgement("several", "{M} has several arms", routine=True, waits="M", M=arm_list)
columns = Judgement("columns", "{A} is tested at {As}", routine=True, A=type_, As=types)
testable = Judgement(
    "testable", "{A} has alternatives", routine=True, waits="A", unresolved="first", A=type_
)
some_testable = Judgement(
    "some_testable", "one of {As} has alternatives", routine=True, waits="As", As=types
)

draws = ListOf(ANY)
"""Pairs of a kind and a type that is still to be drawn."""

maybe_annotated = Judgement(
    "maybe_annotated", "{e} may be given {T}", routine=True, K=kind, e=term, T=annotation
)
annotation_for = Judgement(
    "annotation_for", "{T} is drawn", routine=True, drawn=ANSWER, K=kind, T=annotation, parts=draws
)
declaration_for = Judgement("declaration_for", "{e} is drawn", routine=True, e=term)
"""Fill in the types of a declaration, unless they are written. Only random search can."""
declaration_drawn = Judgement(
    "declaration_drawn", "{e} is drawn", routine=True, known=ANSWER, e=term
)
outline = Judgement("outline", "{e} is outlined", routine=True, e=term, X=type_, parts=draws)
some_type = Judgement("some_type", "{part} is drawn", routine=True, part=ANY, depth=INT, X=type_)
"""A type of at most this depth, in which `X` may occur."""
connective = Judgement(
    "connective", "{T} is built of {parts}", routine=True,
    depth=INT, K=kind, X=type_, T=type_, Y=type_, parts=draws,
)  # fmt: skip

A, As, B, D, K, M, T, U, U1, X, Y, a, b, d, e = metavariables("A As B D K M T U U1 X Y a b d e")
g, n, n1, p, x = metavariables("g n n1 p x")
answer, known, params, parts, random = metavariables("answer known params parts random")
shapes, written = metavariables("shapes written")

derive(
    "Drawn", drawn(x, answer), is_solved(x, known), by_chance(random), both(known, random, answer)
)
both.fact("Known", YES, random, NO)
both.fact("Unknown", NO, random, random)

worth_matching.fact("Any-Arms", NO, M, A)
derive("Drawn-Arms", worth_matching(YES, M, A), several(M), columns(A, As), every(testable)(As))
several.fact("Several", Arm(p, e, M))
columns.fact("One-Column", A, [A])
derive("Two-Columns", columns(Product([A, B]), [A, B]), weight=2)

worth_more.fact("Any-Arm", NO, shapes)
derive("Drawn-Arm", worth_more(YES, shapes), once(lacks(shapes, g)), neq(g, NO_GAP))

derive("Testable-Unknown", testable(A), is_solved(A, NO))
testable.fact("Testable-Data", Data(D, As))
for _form in QUANTIFIERS:
    testable.fact(f"Testable-{_form}", _form(a, K, A))
for _form in (Pure, Stream):
    derive(f"Testable-{_form}", testable(_form(A)), testable(A))
derive("Testable-Product", testable(Product(As)), some_testable(As))
derive("Testable-Here", some_testable(Cons(A, As)), testable(A))
derive("Testable-There", some_testable(Cons(A, As)), some_testable(As))

_DEPTH = 2
_a, _itself = TypeVariable("a"), Applied("t", [TypeVariable("a")])

derive(
    "Maybe-Annotated",
    maybe_annotated(K, e, T),
    drawn(e, random),
    is_solved(T, known),
    both(known, random, answer),
    once(annotation_for(answer, K, T, parts)),
    every(some_type)(parts, _DEPTH, Num),
)
derive("As-It-Is", annotation_for(answer, K, T, Nil), weight=3)
annotation_for.fact("Annotate", YES, K, Annotated(U), [(K, U)])

for _declaration in (Datatype(d, params, b, written, e), LetType(d, K, U, e)):
    derive(
        f"Declaration-{_declaration[0]}",
        declaration_for(_declaration),
        is_solved(d, known),
        declaration_drawn(known, _declaration),
    )
declaration_drawn.fact("Declaration-Written", YES, e)
derive(
    "Declaration-Drawn",
    declaration_drawn(NO, e),
    by_chance(YES),
    once(outline(e, X, parts)),
    every(some_type)(parts, 1, X),
)
outline.fact("Abbreviation", LetType("s", UNSTATED, U, e), Num, [(NONLINEAR, U)])
for _label, _mentioned in (("Parameter", _a), ("Itself", _itself)):
    outline.fact(
        f"Datatype-Of-{_label}",
        Datatype("t", ["a"], "_", [Field("A", _a), Field("B", U)], e),
        _mentioned,
        [(NONLINEAR, U)],
    )

derive(
    "Some-Type",
    some_type((K, U), n, X),
    once(connective(n, K, X, U, Y, parts)),
    add(n1, 1, n),
    every(some_type)(parts, n1, Y),
)

_b = TypeVariable("b")
for _label, (_kind, _leaf) in {
    "Variable": (NONLINEAR, X),
    "Bool": (NONLINEAR, Bool),
    "Polymorphic": (NONLINEAR, Forall("b", UNSTATED, Arrow(_b, _b))),
    "Hidden": (NONLINEAR, Exists("b", UNSTATED, _b)),
    "I": (LINEAR, One),
    "Window": (LINEAR, WINDOW),
    "Restyling": (LINEAR, Forall("b", UNSTATED, Lolli(Dom(_b), Dom(_b)))),
}.items():
    derive(f"Draw-{_label}", connective(0, _kind, X, _leaf, X, Nil), weight=1 + (_leaf is X))

# Each kind and type, with the variable that its parts may mention, and the kinds of those parts.
_CONNECTIVES: list[tuple[Any, Term, Any, list[Any]]] = [
    *((gives, form(U), X, [(takes, U)]) for form, (takes, gives) in PREFIXES.items()),
    *((of, form(U, U1), X, [(of, U), (of, U1)]) for form, of in ARROWS.items()),
    *((of, form([U, U1]), X, [(of, U), (of, U1)]) for form, of in TUPLES.items()),
    (K, Later(U), X, [(K, U)]),
    (K, Exists("a", UNSTATED, U), _a, [(K, U)]),
    (NONLINEAR, Applied("option", [U]), X, [(NONLINEAR, U)]),
    (NONLINEAR, Forall("a", UNSTATED, Arrow(_a, U)), _a, [(NONLINEAR, U)]),
    (LINEAR, Forall("a", UNSTATED, U), _a, [(LINEAR, U)]),
]
for _depth in range(1, _DEPTH + 1):
    for _number, (_kind, _type, _variable, _parts) in enumerate(_CONNECTIVES):
        connective.fact(f"Draw-{_depth}.{_number}", _depth, _kind, X, _type, _variable, _parts)
