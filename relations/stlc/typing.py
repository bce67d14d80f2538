"""The three typing rules."""

from ..core import SCOPE, Bind, Empty, Judgement, Rule, given, lookup, metavariables
from .syntax import App, Arrow, Lam, Variable, term, type_

typing = Judgement("typing", "{G} ⊢ {e} : {T}", subject="e", G=SCOPE, e=term, T=type_)
typeo = Judgement("typeo", "⊢ {e} : {T}", routine=True, e=term, T=type_)

G, x, e, e1, e2, A, B = metavariables("G x e e1 e2 A B")


@typing.rule("Var")
def variable() -> Rule:
    return given(
        lookup(G, x, A),
    ).conclude(typing(G, Variable(x), A))


@typing.rule("Lam")
def abstraction() -> Rule:
    return given(
        typing(Bind(G, x, A), e, B),
    ).conclude(typing(G, Lam(x, e), Arrow(A, B)))


@typing.rule("App")
def application() -> Rule:
    return given(
        typing(G, e1, Arrow(A, B)),
        typing(G, e2, A),
    ).conclude(typing(G, App(e1, e2), B))


@typeo.rule("Program")
def program() -> Rule:
    return given(typing(Empty, e, A)).conclude(typeo(e, A))
