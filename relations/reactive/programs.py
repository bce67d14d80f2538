"""Whole programs: checked against their type if it is given, and otherwise made to give one."""

from ..core import SCOPE, Cons, Judgement, Nil, derive, every, lookup, metavariables, once
from ..toolkit.inspection import ANSWER, NO, YES, free_in, is_solved, unsolved_in
from .datatypes import type_names
from .directions import CHECK, SYNTH, enclosed
from .hypotheses import Abbreviation, type_key
from .kinding import define, fills, kinded
from .prelude import PRELUDE
from .syntax import term
from .types import NONLINEAR, Rigid, TypeVariable, type_, type_name
from .typing import typing

typeo = Judgement("typeo", "⊢ {e} : {T}", routine=True, e=term, T=type_)
program = Judgement("program", "⊢ {e} : {T}", routine=True, answer=ANSWER, e=term, T=type_)
closed_type = Judgement("closed_type", "⊢ {T} : int", routine=True, T=type_, A=type_)
"""What a program's type means. Its free variables are rigid."""
rigid = Judgement("rigid", "{G}, {names} = {G1}", routine=True, G=SCOPE, names=type_names, G1=SCOPE)
reported = Judgement(
    "reported", "{A} is written {T}", routine=True, waits="T", unresolved="first", A=type_, T=type_
)
generic = Judgement("generic", "{A} is a variable", routine=True, A=type_)

_free_type_names = free_in("free_type_names", type_name)

A, As, G, G1, G2, K, T, a, d, e, m = metavariables("A As G G1 G2 K T a d e m")
answer, key, names = metavariables("answer key names")

derive("Program", typeo(e, T), is_solved(T, answer), program(answer, e, T))
derive("Program-Checked", program(YES, e, T), closed_type(T, A), typing(PRELUDE, e, CHECK, A, 0))
derive(
    "Program-Synthesised",
    program(NO, e, T),
    enclosed(SYNTH, A, d),
    typing(PRELUDE, e, d, A, 0),
    reported(A, T),
)

derive(
    "Closed-Type",
    closed_type(T, A),
    _free_type_names(T, names),
    once(rigid(PRELUDE, names, G)),
    kinded(G, NONLINEAR, T, A),
)
rigid.fact("No-Names", G, Nil, G)
derive(
    "Prelude-Name",
    rigid(G, Cons(a, names), G1),
    type_key(a, key),
    lookup(G, key, m),
    rigid(G, names, G1),
)
derive(
    "Free-Name",
    rigid(G, Cons(a, names), G2),
    define(G, a, Abbreviation(K, Rigid(a, 0)), G1),
    rigid(G1, names, G2),
)

# This runs last, when the holes of the program have been filled.
derive(
    "Report",
    reported(A, T),
    unsolved_in(A, As),
    every(generic)(As),
    fills(PRELUDE, NONLINEAR, T, A),
)
generic.fact("Generic", TypeVariable(a))
