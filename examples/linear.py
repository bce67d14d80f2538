"""The linear λ-calculus: every variable is used exactly once."""

from inference import Calculus
from relations.contexts import CLOSED, CONTEXT, bind, split, use
from relations.core import Judgement, Names, Semantics, Sort, System, axiom, given, substitute

name = Names()
term = Sort("term", letter="e", program=True)
Var = term.variables("Var", name)
Lam = term.form("Lam", "λ{x}. {e}", level=0, binds={"x": "e"}, x=name, e=term)
App = term.form("App", "{e1} {e2}", level=10, assoc="left", e1=term, e2=term)

type_ = Sort("type", letter="A")
Atom = type_.variables("Atom", Names("type variable", "'a 'b 'c 'd 'e 'f"))
Lolli = type_.form("Lolli", "{A} ⊸ {B}", level=1, assoc="right", A=type_, B=type_)

usage = Sort("usage")
UNUSED, USED = usage.constant("unused"), usage.constant("used")

typing = Judgement("typing", "{G} ⊢ {e} : {A}", subject="e", G=CONTEXT, e=term, A=type_)
typeo = Judgement("typeo", "⊢ {e} : {A}", routine=True, e=term, A=type_)


@typing.rule("Var")
def variable(G, x, A):
    return given(
        use(G, x, A, [], UNUSED, USED).because("a variable can be used only once"),
    ).conclude(typing(G, Var(x), A))


@typing.rule("Lam")
def abstraction(G, G1, x, e, A, B):
    return given(
        bind(G, x, A, UNUSED, USED, G1).because("every variable must be used"),
        typing(G1, e, B),
    ).conclude(typing(G, Lam(x, e), Lolli(A, B)))


@typing.rule("App")
def application(G, G1, G2, e1, e2, A, B):
    return given(
        split(G, G1, G2),
        typing(G1, e1, Lolli(A, B)),
        typing(G2, e2, A),
    ).conclude(typing(G, App(e1, e2), B))


typeo.rule("Program")(lambda e, A: given(typing(CLOSED, e, A)).conclude(typeo(e, A)))

load = Judgement("load", routine=True, e=term, start=term)
step = Judgement("step", "{e} ↦ {e1}", e=term, e1=term)
result = Judgement("result", routine=True, e=term, value=term)

load.rule("Load")(lambda e: axiom(load(e, e)))
result.rule("Result")(lambda x, e: axiom(result(Lam(x, e), Lam(x, e))))


@step.rule("Beta")
def beta(x, e, e1, e2):
    return given(substitute(e, Var(x), e1, e2)).conclude(step(App(Lam(x, e), e1), e2))


@step.rule("Head")
def head(e, e1, e2):
    return given(step(e, e1)).conclude(step(App(e, e2), App(e1, e2)))


linear = Calculus(System("linear", typeo, Semantics(load, step, result)))
