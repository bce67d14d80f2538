"""Random search draws what inference cannot find, for a calculus that gives it no advice."""

import re

from inference import Calculus, reactive
from relations.core import (
    SCOPE,
    Bind,
    Empty,
    Judgement,
    Names,
    Sort,
    System,
    derive,
    lookup,
    metavariables,
    size,
    substitute_known,
    written,
)

type_name, name = Names("type name", "a b c"), Names()
type_ = Sort("type", letter="T")
TypeVariable = type_.variables("TypeVariable", type_name)
UNIT = type_.default = type_.constant("Unit", "unit")
Arrow = type_.form("Arrow", "{A} → {B}", level=1, assoc="right", A=type_, B=type_)
Forall = type_.form("Forall", "∀{a}. {A}", level=0, binds={"a": "A"}, a=type_name, A=type_)

term = Sort("term", letter="e", program=True)
Var = term.variables("Var", name)
STAR = term.constant("Star", "star")
Lam = term.form("Lam", "λ{x}. {e}", level=0, binds={"x": "e"}, x=name, e=term)
App = term.form("App", "{e1} {e2}", level=10, assoc="left", e1=term, e2=term)
AtUnit = term.form("AtUnit", "at[{T}] {e}", level=0, T=type_, e=term)

typing = Judgement("typing", "{G} ⊢ {e} : {T}", subject="e", G=SCOPE, e=term, T=type_)
typeo = Judgement("typeo", routine=True, e=term, T=type_)
G, A, B, T, a, e, e1, x = metavariables("G A B T a e e1 x")

derive("Program", typeo(e, T), typing(Empty, e, T))
derive("Var", typing(G, Var(x), T), lookup(G, x, T))
derive("Star", typing(G, STAR, UNIT))
derive("Lam", typing(G, Lam(x, e), Arrow(A, B)), typing(Bind(G, x, A), e, B))
derive("App", typing(G, App(e, e1), B), typing(G, e, Arrow(A, B)), typing(G, e1, A))
derive(
    "AtUnit",
    typing(G, AtUnit(Forall(a, A), e), T),
    written([a, A]),
    substitute_known(A, TypeVariable(a), UNIT, T),
    typing(G, e, T),
)
signed = Calculus(System("signed", typeo))


def test_exhaustive_search_passes_over_what_must_be_written():
    assert signed.count(3)
    assert not any("at[" in str(program) for program in signed.enumerate(3))


def test_generation_draws_quantifiers_whose_variables_are_mentioned():
    programs = signed.generate(10, seed=0).take(60)
    texts = [str(program) for program in programs]
    drawn = [found for text in texts for found in re.findall(r"at\[forall (\w+)\.(.*?)]", text)]
    assert len({body for _, body in drawn}) > 3
    assert any(re.search(rf"\b{bound}\b", body) for bound, body in drawn)
    assert [signed.parse(text) for text in texts] == programs
    assert all(map(signed.check, texts))


def test_refutation_finds_and_shrinks_a_program_that_needs_one():
    def is_plain(program):
        return "at[" not in str(program)

    found = signed.refute(is_plain, seed=0, seconds=600, budget=2_000_000).counterexample
    assert "at[forall" in str(found.program)
    assert size(found.program) == 2


def test_declarations_are_drawn():
    texts = [str(program) for program in reactive.generate(12, seed=0).take(100)]
    assert any("datatype" in text for text in texts)
    assert any("let type" in text for text in texts)
