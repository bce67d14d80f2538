"""Preservation: the result of a program has the program's type."""

from ..core import SAFETY, TABLE, Judgement, Property, Rule, get, given, metavariables
from .evaluation import Return, Top, configuration
from .heap import Cell, Closure, InlValue, InrValue, PairValue, Pointer, UnitValue, View, value
from .syntax import At, Lam, One, Product, RefType, Sum, moded, type_

preserved = Judgement("preserved", "{c} : {A}", c=configuration, A=moded)
has_type = Judgement("has_type", "{H} ⊢ {v} : {T}", H=TABLE, v=value, T=type_)

H, E, r, p, n, n1, x, e, m, A = metavariables("H E r p n n1 x e m A")
v, v1, v2, T, T1, T2 = metavariables("v v1 v2 T T1 T2")


@preserved.rule("Preserved")
def _() -> Rule:
    return given(has_type(H, v, T)).conclude(preserved(Return(v, Top, r, H), At(T, m)))


has_type.fact("Value-Unit", H, UnitValue, One)
has_type.fact("Value-Closure", H, Closure(p, E, Lam(x, A, e, At(T, m))), T)


@has_type.rule("Value-Pair")
def _() -> Rule:
    return given(
        has_type(H, v1, T1),
        has_type(H, v2, T2),
    ).conclude(has_type(H, PairValue(v1, v2), Product(T1, T2)))


@has_type.rule("Value-Inl")
def _() -> Rule:
    return given(has_type(H, v, T1)).conclude(has_type(H, InlValue(v), Sum(T1, T2)))


@has_type.rule("Value-Inr")
def _() -> Rule:
    return given(has_type(H, v, T2)).conclude(has_type(H, InrValue(v), Sum(T1, T2)))


@has_type.rule("Value-View")
def _() -> Rule:
    return given(has_type(H, v, T)).conclude(has_type(H, View(r, v), T))


@has_type.rule("Value-Pointer")
def _() -> Rule:
    return given(
        get(H, p, Cell(r, n1, v)),
        has_type(H, v, T),
    ).conclude(has_type(H, Pointer(p, n), RefType(T)))


properties = (SAFETY, Property("preservation", at_end=preserved))
