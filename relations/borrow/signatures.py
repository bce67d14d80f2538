"""The polymorphic types that random search may give a function which it invents.

A quantifier cannot be inferred, so here it is guessed. The function takes a reference, and returns
plain data, a reference that lives as long, or a closure. A type that is given is left alone.
"""

from ..core import INT, Judgement, Rule, function, given, metavariables, unless
from ..core.machine import UNBOUNDED, Machine
from ..core.primitives import primitive
from ..toolkit.inspection import known
from .lifetimes import Named, lifetime, lifetime_name
from .syntax import BASE_TYPES, Arrow, Forall, Ref, type_

proposed = Judgement("proposed", "{S} is a signature", routine=True, depth=INT, S=type_)

_guessed = Judgement("guessed", routine=True, name=lifetime_name, S=type_)
_result = Judgement("guessed_result", routine=True, a=lifetime, T1=type_, T2=type_, B=type_)
_base = Judgement("base", routine=True, waits="T", implicit=True, T=type_)

S, B, T, T1, T2, a, m, name, depth = metavariables("S B T T1 T2 a m name depth")


@function(depth=INT, variable=lifetime_name)
def _name_at(depth: int) -> str:
    """A name that no enclosing signature has."""
    return f"'a{depth or ''}"


@primitive("size is unbounded")
def _at_random(m: Machine) -> bool:
    """Exhaustive search counts programs up to their annotations, so guesses would only slow it."""
    return m.size > UNBOUNDED // 2


@proposed.rule("Given-Signature")
def _() -> Rule:
    return given(known(S)).conclude(proposed(depth, S))


@proposed.rule("Guessed-Signature")
def _() -> Rule:
    return given(
        unless(known(S)),
        _at_random(),
        _name_at(depth, name),
        _guessed(name, S),
    ).conclude(proposed(depth, S))


@_guessed.rule("Guess")
def _() -> Rule:
    return given(
        _result(Named(name), T1, T2, B),
        _base(T),
        _base(T1),
        _base(T2),
    ).conclude(_guessed(name, Forall([name], Arrow(Ref(Named(name), m, T), B))))


_result.fact("Returns-Reference", a, T1, T2, Ref(a, m, T1))
_result.fact("Returns-Data", a, T1, T2, T1)
_result.fact("Returns-Closure", a, T1, T2, Arrow(T1, T2))

for _type in BASE_TYPES:
    _base.fact(f"Base-{_type[0].name}", _type)
