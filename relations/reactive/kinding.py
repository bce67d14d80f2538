"""From a type as it is written to what it means, with its kind; and back, to fill a hole."""

from ..core import (
    SCOPE,
    Bind,
    Cons,
    Judgement,
    ListOf,
    Nil,
    Rule,
    derive,
    eq,
    given,
    lookup,
    metavariables,
    neq,
    once,
)
from ..toolkit.inspection import ANSWER, NO, YES, is_solved
from .hypotheses import Abbreviation, Former, meaning, type_key
from .subtyping import as_long
from .types import (
    ARROWS,
    BASES,
    INFERRED,
    LINEAR,
    NONLINEAR,
    PREFIXES,
    QUANTIFIERS,
    TUPLES,
    UNSTATED,
    Applied,
    Data,
    Declared,
    Later,
    One,
    Rigid,
    TypeVariable,
    UnitType,
    kind,
    type_,
    type_name,
    types,
)
from .unknowns import unknown

kinded = Judgement("kinded", "{G} ⊢ {T} : {K}", routine=True, G=SCOPE, K=kind, T=type_, A=type_)
written = Judgement(
    "written", "{G} ⊢ {T} : {K}", routine=True, answer=ANSWER, G=SCOPE, K=kind, T=type_, A=type_
)
kinding = Judgement("kinding", "{G} ⊢ {T} : {K}", routine=True, G=SCOPE, K=kind, T=type_, A=type_)
all_kinded = Judgement(
    "all_kinded", "{G} ⊢ {Ts} : {kinds}", routine=True,
    G=SCOPE, kinds=ListOf(kind), Ts=types, As=types,
)  # fmt: skip
named = Judgement(
    "named", "{d} {Ts:4* } : {K}", routine=True,
    m=meaning, G=SCOPE, K=kind, d=type_name, Ts=types, A=type_,
)  # fmt: skip
has_kind = Judgement("has_kind", "{T} : {K1} = {K}", T=type_, K1=kind, K=kind)
stated = Judgement("stated", "{K} is {K1}", routine=True, K=kind, K1=kind)
or_nonlinear = Judgement("or_nonlinear", "{K} defaults to int", routine=True, K=kind)
repeated = Judgement(
    "repeated", "{K} for each of {xs}", routine=True, K=kind, xs=types, kinds=ListOf(kind)
)
define = Judgement(
    "define", "{G}, {a} : {m} = {G1}", routine=True, G=SCOPE, a=type_name, m=meaning, G1=SCOPE
)
abbreviates = Judgement(
    "abbreviates", "{G}, {a} = {T} ⊣ {G1}", routine=True,
    G=SCOPE, a=type_name, K=kind, T=type_, G1=SCOPE,
)  # fmt: skip

fills = Judgement(
    "fills", "{T} = {A}", routine=True, waits="T A", unresolved="first",
    G=SCOPE, K=kind, T=type_, A=type_,
)  # fmt: skip
"""The hole `T` and the type `A` follow each other, whichever is solved first."""
follows = Judgement(
    "follows", "{T} = {A}", routine=True,
    hole_solved=ANSWER, type_solved=ANSWER, G=SCOPE, K=kind, T=type_, A=type_,
)  # fmt: skip
spelled = Judgement(
    "spelled", "{A} is written {T}", routine=True, G=SCOPE, K=kind, A=type_, T=type_
)
all_fill = Judgement(
    "all_fill", "{Ts} = {As}", routine=True, G=SCOPE, kinds=ListOf(kind), Ts=types, As=types
)

A, As, B, D, G, G1, K, K0, K1, T, Ts, U, a, d = metavariables("A As B D G G1 K K0 K1 T Ts U a d")
m, n, s = metavariables("m n s")
answer, hole_solved, key, kinds, sides = metavariables("answer hole_solved key kinds sides")


@has_kind.rule("Kind")
def _() -> Rule:
    return given(
        eq(K1, K).because("the type {T} has kind {K1}, but one of kind {K} is needed there")
    ).conclude(has_kind(T, K1, K))


derive("Define", define(G, a, m, Bind(G, key, m)), type_key(a, key))
derive("Kind-Default", or_nonlinear(K), once(stated(K, K)))
stated.fact("Kind-Int", NONLINEAR, NONLINEAR)
stated.fact("Kind-Lin", LINEAR, LINEAR)
derive("Kind-Unstated", stated(UNSTATED, K), neq(K, UNSTATED))
repeated.fact("Repeat-None", K, Nil, Nil)
derive("Repeat", repeated(K, Cons(T, Ts), Cons(K, kinds)), repeated(K, Ts, kinds))

derive("Kinded", kinded(G, K, T, A), is_solved(T, answer), written(answer, G, K, T, A))
derive("K-Written", written(YES, G, K, T, A), kinding(G, K, T, A))
derive("K-Hole", written(NO, G, K, T, A), unknown(A), fills(G, K, T, A))
derive("K-Inferred", kinding(G, K, INFERRED, A), unknown(A))

for _relation, _each in ((kinded, all_kinded), (fills, all_fill)):
    _each.fact("None-Left", G, Nil, Nil, Nil)
    derive(
        "Each",
        _each(G, Cons(K, kinds), Cons(T, Ts), Cons(A, As)),
        _relation(G, K, T, A),
        _each(G, kinds, Ts, As),
    )

for _base, _kind in BASES.items():
    derive(f"K-{_base[0]}", kinding(G, K, _base, _base), has_kind(_base, _kind, K))
    spelled.fact(f"Spell-{_base[0]}", G, K, _base, _base)

for _form, (_takes, _kind) in PREFIXES.items():
    derive(
        f"K-{_form}",
        kinding(G, K, _form(T), _form(A)),
        has_kind(_form(T), _kind, K),
        kinded(G, _takes, T, A),
    )
    derive(f"Spell-{_form}", spelled(G, K, _form(A), _form(T)), fills(G, _takes, T, A))

derive("K-Later", kinding(G, K, Later(T), Later(A)), kinded(G, K, T, A))
derive("Spell-Later", spelled(G, K, Later(A), Later(T)), fills(G, K, T, A))

for _form, _kind in ARROWS.items():
    derive(
        f"K-{_form}",
        kinding(G, K, _form(T, U), _form(A, B)),
        has_kind(_form(T, U), _kind, K),
        kinded(G, K, T, A),
        kinded(G, K, U, B),
    )
    _parts = fills(G, K, T, A), fills(G, K, U, B)
    derive(f"Spell-{_form}", spelled(G, K, _form(A, B), _form(T, U)), *_parts)

for _form, _kind in TUPLES.items():
    derive(
        f"K-{_form}",
        kinding(G, K, _form(Ts), _form(As)),
        has_kind(_form(Ts), _kind, K),
        repeated(K, Ts, kinds),
        all_kinded(G, kinds, Ts, As),
    )
    _parts = repeated(K, As, kinds), all_fill(G, kinds, Ts, As)
    derive(f"Spell-{_form}", spelled(G, K, _form(As), _form(Ts)), *_parts)

for _form in QUANTIFIERS:
    derive(
        f"K-{_form}",
        kinding(G, K, _form(a, K0, T), _form(a, UNSTATED, A)),
        once(stated(K0, K1)),
        define(G, a, Abbreviation(K1, TypeVariable(a)), G1),
        kinded(G1, K, T, A),
    )
    derive(
        f"Spell-{_form}",
        spelled(G, K, _form(a, K0, A), _form(a, UNSTATED, T)),
        define(G, a, Abbreviation(K1, TypeVariable(a)), G1),
        fills(G1, K, T, A),
    )

for _type, _arguments in ((TypeVariable(d), Nil), (Applied(d, Ts), Ts)):
    derive(
        f"K-{_type[0]}",
        kinding(G, K, _type, A),
        type_key(d, key),
        lookup(G, key, m),
        named(m, G, K, d, _arguments, A),
    )


@named.rule("K-Abbreviation")
def _() -> Rule:
    return given(
        eq(Ts, Nil).because("`{d}` is not a datatype, so it takes no arguments"),
        has_kind(TypeVariable(d), K1, K),
    ).conclude(named(Abbreviation(K1, A), G, K, d, Ts, A))


@named.rule("K-Data")
def _() -> Rule:
    return given(
        has_kind(TypeVariable(d), NONLINEAR, K),
        as_long(kinds, Ts).because("`{d}` needs one argument for each of its parameters"),
        all_kinded(G, kinds, Ts, As),
    ).conclude(named(Former(D, kinds), G, K, d, Ts, Data(D, As)))


@abbreviates.rule("Abbreviate")
def _() -> Rule:
    return given(
        once(stated(K0, K)),
        kinded(G, K, U, A),
        or_nonlinear(K),
        define(G, a, Abbreviation(K, A), G1),
    ).conclude(abbreviates(G, a, K0, U, G1))


@fills.rule("Fills")
def _() -> Rule:
    return given(
        is_solved(T, hole_solved),
        is_solved(A, answer),
        follows(hole_solved, answer, G, K, T, A),
    ).conclude(fills(G, K, T, A))


derive("Follow-Hole", follows(YES, answer, G, K, T, A), kinding(G, K, T, B), eq(A, B))
derive("Follow-Type", follows(NO, YES, G, K, T, A), once(spelled(G, K, A, T)))
follows.fact("Any-Nonlinear", NO, NO, G, NONLINEAR, UnitType, UnitType)
follows.fact("Any-Linear", NO, NO, G, LINEAR, One, One)

spelled.fact("Spell-Bound", G, K, TypeVariable(a), TypeVariable(a))
derive(
    "Spell-Rigid",
    spelled(G, K, Rigid(a, n), TypeVariable(a)),
    type_key(a, key),
    lookup(G, key, Abbreviation(K, Rigid(a, n))),
)
for _type, _arguments in ((TypeVariable(d), Nil), (Applied(d, Ts), Cons(A, As))):
    derive(
        f"Spell-Data-{_type[0]}",
        spelled(G, K, Data(Declared(d, n, s, sides), _arguments), _type),
        type_key(d, key),
        lookup(G, key, Former(Declared(d, n, s, sides), kinds)),
        all_fill(G, kinds, Ts, _arguments),
    )
# An annotation cannot name a shadowed datatype, nor the variable of a quantifier around it.
for _type in (Rigid(a, n), Data(D, As)):
    spelled.fact(f"Spell-Nameless-{_type[0]}", G, K, _type, INFERRED)
