"""Datatypes: their declarations, and the types of their constructors."""

from ..core import (
    ANY,
    SCOPE,
    TEXT,
    Bind,
    Cons,
    Judgement,
    ListOf,
    Nil,
    Rule,
    derive,
    eq,
    every,
    given,
    lookup,
    metavariables,
    once,
    substitute_known,
    unless,
)
from ..toolkit.inspection import ANSWER, NO, YES, is_solved, stamp, unsolved_in
from .hypotheses import Abbreviation, ConstructorOf, Definition, Former, stable
from .kinding import define, kinded, or_nonlinear
from .subtyping import as_long
from .syntax import Field, variant
from .types import (
    ARROWS,
    LEFT,
    NONLINEAR,
    PREFIXES,
    QUANTIFIERS,
    RIGHT,
    TUPLES,
    Data,
    Declared,
    Product,
    TypeVariable,
    UnitType,
    declaration,
    kind,
    side,
    type_,
    type_name,
    types,
)
from .unknowns import MONOTYPE, confined

fields = ListOf(variant)
type_names = ListOf(type_name)

declares = Judgement(
    "declares", "{G} ⊢ {d} {params:* } = μ{b}. [{written:* | }] ⊣ {G1}",
    G=SCOPE, d=type_name, params=type_names, b=type_name, written=fields, G1=SCOPE,
)  # fmt: skip
parameters = Judgement(
    "parameters", "{G}, {params} = {G1}", routine=True,
    G=SCOPE, params=type_names, kinds=ListOf(kind), As=types, G1=SCOPE,
)  # fmt: skip
field_types = Judgement(
    "field_types", "{G} ⊢ {written} : int", routine=True,
    G=SCOPE, written=fields, resolved=fields, As=types,
)  # fmt: skip
constructors = Judgement(
    "constructors", "{G}, {resolved} = {G1}", routine=True,
    G=SCOPE, D=declaration, resolved=fields, G1=SCOPE,
)  # fmt: skip
positions = Judgement(
    "positions", "{params} stand {sides} in {A}", routine=True,
    params=type_names, sides=ListOf(side), A=type_,
)  # fmt: skip
keeps = Judgement(
    "keeps", "{A} is stable in {params}: {answer}", routine=True,
    params=type_names, A=type_, answer=ANSWER,
)  # fmt: skip
guarded = Judgement("guarded", "{X} is guarded in {A}", X=type_, A=type_)
negative = Judgement(
    "negative", "{X} is left of an arrow in {A}", routine=True, X=type_, s=side, A=type_
)
"""`X` is left of an arrow and under no •, in an `A` that is itself on side `s`."""
negative_in = Judgement(
    "negative_in", "{X} is left of an arrow in {A}", routine=True, X=type_, s=side, A=type_
)
argument = Judgement(
    "argument", "{A} is among {As}", routine=True,
    As=types, sides=ListOf(side), s=side, A=type_, s1=side,
)  # fmt: skip

constructs = Judgement(
    "constructs", "{G} ⊢ {C} : {B} → {A}", routine=True,
    G=SCOPE, C=TEXT, B=type_, A=type_, siblings=fields,
)  # fmt: skip
datatype_of = Judgement(
    "datatype_of",
    "{G} ⊢ {C} makes {D}",
    routine=True,
    answer=ANSWER,
    G=SCOPE,
    C=TEXT,
    D=declaration,
)
"""A constructor belongs to the expected datatype if that is known, and otherwise to the nearest."""
has_field = Judgement("has_field", "{C} {A} ∈ [{siblings:* | }]", siblings=fields, C=TEXT, A=type_)
applied = Judgement(
    "applied", "{A}[{As}/{params}] = {B}", routine=True,
    params=type_names, As=types, A=type_, B=type_,
)  # fmt: skip
member = Judgement("member", "{x} ∈ {xs}", routine=True, x=ANY, xs=ListOf(ANY))

A, A1, As, B, B0, Bs, C, D, G, G1, G2, G3, G4 = metavariables("A A1 As B B0 Bs C D G G1 G2 G3 G4")
K, T, X, a, b, d, n, s, s0, s1, x, xs, y = metavariables("K T X a b d n s s0 s1 x xs y")
answer, holes, kinds, other, params = metavariables("answer holes kinds other params")
resolved, siblings, sides, stays, written = metavariables("resolved siblings sides stays written")


@declares.rule("Declare")
def _() -> Rule:
    declared = Declared(d, n, answer, sides)
    return given(
        is_solved(params, YES),
        stamp(n),
        define(G, d, Former(declared, kinds), G1),
        parameters(G1, params, kinds, As, G2),
        define(G2, b, Abbreviation(NONLINEAR, Data(declared, As)), G3),
        field_types(G3, written, resolved, Bs),
        every(or_nonlinear)(kinds),
        as_long(params, sides),
        once(positions(params, sides, Product(Bs))),
        guarded(Data(declared, As), Product(Bs)),
        once(keeps(params, Product(Bs), answer)),
        # A hole among the fields must not bring the datatype in later, unguarded.
        unsolved_in(Bs, holes),
        every(confined)(holes, n, MONOTYPE),
        constructors(Bind(G1, n, Definition(params, resolved)), declared, resolved, G4),
    ).conclude(declares(G, d, params, b, written, G4))


parameters.fact("No-Parameters", G, Nil, Nil, Nil, G)
derive(
    "Parameter",
    parameters(G, Cons(a, params), Cons(K, kinds), Cons(TypeVariable(a), As), G2),
    define(G, a, Abbreviation(K, TypeVariable(a)), G1),
    parameters(G1, params, kinds, As, G2),
)

field_types.fact("No-Fields", G, Nil, Nil, Nil)
derive(
    "Field",
    field_types(G, Cons(Field(C, T), written), Cons(Field(C, A), resolved), Cons(A, As)),
    is_solved(C, YES),
    kinded(G, NONLINEAR, T, A),
    field_types(G, written, resolved, As),
)

constructors.fact("No-Constructors", G, D, Nil, G)
derive(
    "Constructor",
    constructors(G, D, Cons(Field(C, A), resolved), G1),
    constructors(Bind(G, C, ConstructorOf(D)), D, resolved, G1),
)

# The fields may mention the datatype, so its sides and its stability are assumed, the most
# lenient first, and then checked.
positions.fact("No-Positions", Nil, Nil, A)
derive(
    "Position-Right",
    positions(Cons(a, params), Cons(RIGHT, sides), A),
    positions(params, sides, A),
    unless(negative(TypeVariable(a), RIGHT, A)),
)
derive(
    "Position-Left", positions(Cons(a, params), Cons(LEFT, sides), A), positions(params, sides, A)
)

derive("Keeps", keeps(Nil, A, YES), stable(A))
derive(
    "Keeps-Parameter",
    keeps(Cons(a, params), A, YES),
    substitute_known(A, TypeVariable(a), UnitType, B),
    keeps(params, B, YES),
)
keeps.fact("Keeps-Not", params, A, NO)


@guarded.rule("Guarded")
def _() -> Rule:
    return given(
        unless(negative(X, RIGHT, A)).because(
            "`{X}` is left of an arrow in its own fields, so it must be under `next` there"
        )
    ).conclude(guarded(X, A))


derive("Negative", negative(X, s, A), is_solved(A, YES), negative_in(X, s, A))
negative_in.fact("Negative-Parameter", TypeVariable(a), LEFT, TypeVariable(a))
negative_in.fact("Negative-Itself", Data(D, As), LEFT, Data(D, Bs))
for _form in ARROWS:
    derive(f"Negative-{_form}-Left", negative_in(X, s, _form(A, B)), negative(X, LEFT, A))
    derive(f"Negative-{_form}-Right", negative_in(X, s, _form(A, B)), negative(X, s, B))
for _type in (*(form(A) for form in PREFIXES), *(form(a, K, A) for form in QUANTIFIERS)):
    derive(f"Negative-{_type[0]}", negative_in(X, s, _type), negative(X, s, A))
for _form in TUPLES:
    derive(f"Negative-{_form}", negative_in(X, s, _form(As)), member(A, As), negative(X, s, A))
derive(
    "Negative-Data",
    negative_in(X, s, Data(Declared(d, n, answer, sides), As)),
    argument(As, sides, s, A, s1),
    negative(X, s1, A),
)

argument.fact("Argument-Left", Cons(A, As), Cons(LEFT, sides), s, A, LEFT)
argument.fact("Argument-Right", Cons(A, As), Cons(RIGHT, sides), s, A, s)
derive(
    "Argument-Later",
    argument(Cons(B, As), Cons(s0, sides), s, A, s1),
    argument(As, sides, s, A, s1),
)

member.fact("Here", x, Cons(x, xs))
derive("There", member(x, Cons(y, xs)), member(x, xs))


@constructs.rule("Constructs")
def _() -> Rule:
    return given(
        is_solved(D, answer),
        datatype_of(answer, G, C, D),
        eq(D, Declared(d, n, stays, sides)),
        lookup(G, n, Definition(params, siblings)).because(
            "{C} is used, but {d} has no constructors"
        ),
        as_long(params, As),
        has_field(siblings, C, B0).because("a constructor of {D} is expected, but {C} is not one"),
        applied(params, As, B0, B),
    ).conclude(constructs(G, C, B, Data(D, As), siblings))


has_field.fact("This-Constructor", Cons(Field(C, A), siblings), C, A)
derive("Later-Constructor", has_field(Cons(other, siblings), C, A), has_field(siblings, C, A))

datatype_of.fact("Datatype-Expected", YES, G, C, D)
derive("Datatype-Nearest", datatype_of(NO, G, C, D), lookup(G, C, ConstructorOf(D)))

applied.fact("Applied", Nil, Nil, A, A)
derive(
    "Apply",
    applied(Cons(a, params), Cons(X, As), A, B),
    substitute_known(A, TypeVariable(a), X, A1),
    applied(params, As, A1, B),
)
