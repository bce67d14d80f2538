"""Lifetime polymorphism: opening a quantifier.

Nothing here guesses a quantifier. A type is polymorphic only where an annotation says so, which
is why a few rules ask whether something is known yet.
"""

from typing import Any

from ..core import (
    INT,
    NO_ENTRIES,
    TABLE,
    Cons,
    Judgement,
    ListOf,
    Nil,
    Rule,
    Sort,
    eq,
    get,
    given,
    metavariables,
    put,
    unless,
)
from ..core.machine import Machine
from ..core.primitives import primitive
from ..core.unknowns import Var
from ..toolkit.inspection import known
from .lifetimes import CALL, STATIC, Bound, Rigid, lifetime, lifetime_name, outlives
from .subtyping import declared, subtype
from .syntax import BASE_TYPES, Fn, Poly, Ref, type_


@primitive("{T} is polymorphic", T=type_)
def polymorphic(m: Machine, T: Any) -> bool:
    """The type is known to have a quantifier."""
    return type(T) is not Var and T[0] is Poly


choice = Sort("choice of lifetimes")
"""What the variables of a quantifier stand for."""
AS_BOUND, AS_STATIC = choice.constant("AsBound", "bound"), choice.constant("AsStatic", "'static")
AsRigid = choice.form("AsRigid", "rigid", depth=INT)
AsAny = choice.form("AsAny", "any", call=lifetime)

instance = Judgement("instance", "{S} ⊑ {T}", S=type_, T=type_)
returns = Judgement("returns", "{T1} <: {T2}", waits="T1 T2", T1=type_, T2=type_)
"""Subtyping for results, which are never left polymorphic."""
choose = Judgement(
    "choose", "{table}, {names} {how} = {table1}", routine=True, waits="names",
    names=ListOf(lifetime_name), how=choice, table=TABLE, table1=TABLE,
)  # fmt: skip
opened = Judgement(
    "opened", "{S}[{table}] = {T}", routine=True, waits="S T",
    table=TABLE, S=type_, T=type_,
)  # fmt: skip
"""`T` is `S` with its variables replaced."""

_instantiable = Judgement("instantiable", routine=True, S=type_, T=type_)
is_bound = Judgement("is_bound", routine=True, a=lifetime, name=lifetime_name)
_call = Judgement("call", routine=True, how=choice, c=lifetime)
_chosen = Judgement("chosen", routine=True, how=choice, name=lifetime_name, a=lifetime)
_replaced = Judgement("replaced", routine=True, table=TABLE, a=lifetime, b=lifetime)

a, b, c, h, h1, g, g1, m, how, depth = metavariables("a b c h h1 g g1 m how depth")
name, names, table, table1, table2 = metavariables("name names table table1 table2")
A, A1, B, B1, S, T, T1, T2 = metavariables("A A1 B B1 S T T1 T2")


@instance.rule("Instantiate")
def instantiation() -> Rule:
    return given(
        choose(names, AsAny(c), NO_ENTRIES, table),
        outlives(g, c).because("the result of a call may hold what the function held"),
        opened(table, S, Fn(A, B, b, g1)),
        declared(A, g1),
        declared(B, g1),
        outlives(h, h1),
        outlives(g, g1),
    ).conclude(instance(Poly(names, S, h, g), Fn(A, B, h1, g1)))


@returns.rule("Return-Instance")
def _() -> Rule:
    return given(_instantiable(T1, T2), instance(T1, T2)).conclude(returns(T1, T2))


@returns.rule("Return")
def _() -> Rule:
    return given(unless(_instantiable(T1, T2)), subtype(T1, T2)).conclude(returns(T1, T2))


@_instantiable.rule("Instantiable")
def _() -> Rule:
    return given(polymorphic(T1), unless(polymorphic(T2))).conclude(_instantiable(T1, T2))


@choose.rule("Choose-The-Call")
def _() -> Rule:
    return given(
        _call(how, c),
        put(table, CALL, c, table1),
    ).conclude(choose(Nil, how, table, table1))


_call.fact("Call-Bound", AS_BOUND, Bound(CALL))
_call.fact("Call-Static", AS_STATIC, STATIC)
_call.fact("Call-Any", AsAny(c), c)


@_call.rule("Call-Rigid")
def _() -> Rule:
    return given(outlives(Rigid(CALL, depth), c)).conclude(_call(AsRigid(depth), c))


@choose.rule("Choose")
def _() -> Rule:
    return given(
        _chosen(how, name, a),
        put(table, name, a, table1),
        choose(names, how, table1, table2),
    ).conclude(choose(Cons(name, names), how, table, table2))


_chosen.fact("Choose-Bound", AS_BOUND, name, Bound(name))
_chosen.fact("Choose-Static", AS_STATIC, name, STATIC)
_chosen.fact("Choose-Rigid", AsRigid(depth), name, Rigid(name, depth))


@_chosen.rule("Choose-Any")
def _() -> Rule:
    return given(
        outlives(a, c).because("the result of a call may hold the argument's loans"),
    ).conclude(_chosen(AsAny(c), name, a))


for _base in BASE_TYPES:
    opened.fact(f"Open-{_base[0].name}", table, _base, _base)
opened.fact("Open-Poly", table, Poly(names, S, h, g), Poly(names, S, h, g))


@opened.rule("Open-Ref")
def _() -> Rule:
    return given(
        _replaced(table, a, b),
        opened(table, S, T),
    ).conclude(opened(table, Ref(a, m, S), Ref(b, m, T)))


@opened.rule("Open-Fn")
def _() -> Rule:
    return given(
        _replaced(table, h, h1),
        opened(table, A, A1),
        opened(table, B, B1),
    ).conclude(opened(table, Fn(A, B, h, g), Fn(A1, B1, h1, g1)))


@is_bound.rule("Is-Bound")
def _() -> Rule:
    return given(known(a), eq(a, Bound(name))).conclude(is_bound(a, name))


@_replaced.rule("Replace")
def _() -> Rule:
    return given(is_bound(a, name), get(table, name, b)).conclude(_replaced(table, a, b))


@_replaced.rule("Retain")
def _() -> Rule:
    return given(unless(is_bound(a, name))).conclude(_replaced(table, a, a))
