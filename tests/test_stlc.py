import pytest

from inference import LimitError, stlc
from relations.core import size

S_TYPE = "('a -> 'b -> 'c) -> ('a -> 'b) -> 'a -> 'c"
OMEGA = r"(\x. x x) (\x. x x)"


def test_a_verdict_has_its_type_and_derivation():
    verdict = stlc.check(r"\f. \x. f x")
    assert str(verdict.type) == "('a -> 'b) -> 'a -> 'b"
    assert verdict.derivation.rules() == ["Lam", "Lam", "App", "Var", "Var"]


def test_self_application_is_rejected_at_once():
    assert not stlc.check(r"\x. x x", budget=20)


def test_an_unbound_variable_is_named():
    assert "`oops`" in str(stlc.check(r"\x. oops").explanation)


def test_the_nearest_binder_wins():
    assert str(stlc.check(r"\x. \x. x").type) == "'a -> 'b -> 'b"
    assert [str(p) for p in stlc.synthesize("'a -> 'b -> 'b", r"\x. \x. ?").take(1)] == [
        r"\x. \x. x"
    ]
    with pytest.raises(LimitError):
        next(stlc.synthesize("'a -> 'b -> 'a", r"\x. \x. ?", budget=20_000))


def test_a_distant_binder_is_found():
    binders = "".join(f"\\x{i % 90}. " for i in range(100))
    assert stlc.check(binders + "x3", "? -> " * 93 + "'a -> " + "? -> " * 6 + "'a")
    assert not stlc.check(binders + "x3", "? -> " * 93 + "'b -> " + "? -> " * 6 + "'a")
    assert not stlc.check(binders + "y")


def test_the_s_combinator():
    assert next(stlc.synthesize(S_TYPE, budget=100_000)) == stlc.parse(r"\f. \g. \x. f x (g x)")


def test_counts_of_closed_typable_terms():
    assert [stlc.count(n) for n in range(9)] == [0, 1, 2, 9, 40, 238, 1564, 11807, 98529]


def test_enumerate_gives_each_program_once():
    programs = list(stlc.enumerate(5))
    assert len(set(programs)) == len(programs) == 238
    assert all(size(program) == 5 and stlc.check(str(program)) for program in programs)


def test_synthesis_honours_the_value():
    found = stlc.synthesize("'a -> 'a -> 'a", value=r"\a. \b. a").take(4)
    assert all(stlc.run(program).value == stlc.parse(r"\a. \b. a") for program in found)


def test_evaluation():
    outcome = stlc.run(r"(\f. \x. f x) (\y. y)")
    assert str(outcome.value) == r"\x. (\y. y) x"
    assert [step.rules for step in outcome.trace] == [(), ("E-Beta",)]


def test_substitution_avoids_capture():
    value = stlc.run(r"(\f. \y. f) (\z. y)", checked=False).value
    assert value == stlc.parse(r"\a. \z. y")


def test_endless_searches_give_up():
    with pytest.raises(LimitError):
        stlc.run(OMEGA, checked=False, budget=10_000)
    answers = stlc.synthesize("'a", budget=10_000)
    for _ in range(2):
        with pytest.raises(LimitError):
            next(answers)
