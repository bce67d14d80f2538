"""Call-by-value small steps. A configuration is just a term."""

from ..core import Judgement, Rule, Semantics, axiom, given, metavariables, substitute
from .syntax import App, Lam, Variable, term

value = Judgement("value", "{v} value", v=term)
step = Judgement("step", "{e} ↦ {e1}", e=term, e1=term)
load = Judgement("load", routine=True, e=term, start=term)
result = Judgement("result", routine=True, e=term, v=term)

x, v, e, e1, e2, e3 = metavariables("x v e e1 e2 e3")


@value.rule("V-Lam")
def _() -> Rule:
    return axiom(value(Lam(x, e)))


@step.rule("E-Beta")
def _() -> Rule:
    return given(
        value(v),
        substitute(e, Variable(x), v, e1),
    ).conclude(step(App(Lam(x, e), v), e1))


@step.rule("E-Function")
def _() -> Rule:
    return given(step(e1, e3)).conclude(step(App(e1, e2), App(e3, e2)))


@step.rule("E-Argument")
def _() -> Rule:
    return given(value(v), step(e2, e3)).conclude(step(App(v, e2), App(v, e3)))


@load.rule("Load")
def _() -> Rule:
    return axiom(load(e, e))


@result.rule("Result")
def _() -> Rule:
    return given(value(v)).conclude(result(v, v))


semantics = Semantics(load, step, result)
