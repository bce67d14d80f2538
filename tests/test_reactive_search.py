from dataclasses import replace
from itertools import islice

import pytest
from kanren import run, var

from inference import reactive
from inference.search.oracle import Oracle, claims_named
from inference.search.samples import checked
from relations.core import add, metavariables, size
from relations.reactive import evalo, typeo
from relations.reactive.widgets import reports

AS_WRITTEN = reactive.variant("as-written")


def fault_of(calculus, property, program, type_=None):
    type_ = type_ and calculus.parse_type(type_)
    sample = checked(calculus.system, calculus.parse(program), type_)
    return Oracle(calculus.system, claims_named(calculus.system, property)).observe(sample).fault


def test_synthesis():
    found = next(reactive.synthesize("forall a b. next (a -> b) -> next a -> next b"))
    assert found == reactive.parse(r"\next f. \next x. next (f x)")
    streams = reactive.synthesize("stream bool", "mu s. ?").take(2)
    assert [*map(str, streams)] == ["mu s. true :: s", "mu s. false :: s"]


def test_a_loop_in_a_sketch_is_kept():
    assert "loop" in str(next(reactive.synthesize("num -> num", "fun loop f x -> ?")))


def test_enumerated_programs_check():
    programs = list(reactive.enumerate(2))
    assert len(programs) == reactive.count(2)
    assert all(size(program) == 2 and reactive.check(program) for program in programs)


@pytest.mark.parametrize("engine", ["compiled", "kanren"])
def test_both_engines(engine):
    T = var()
    program = reactive.parse(r"let next f = next toString in next (f 1)")
    assert [*map(str, run(1, T, reactive.typeo(program, T, engine)))] == ["next string"]
    assert not run(1, T, reactive.typeo(reactive.parse("mu x. x"), T, engine))


def test_goals():
    e, v = var(), var()
    assert [*map(str, run(1, v, evalo(reactive.parse("1 + 2"), v)))] == ["3"]
    (found,) = run(1, e, typeo(e, reactive.parse_type("next bool")))
    assert reactive.check(found, "next bool")


def test_generated_programs():
    programs = reactive.generate(15, seed=1)
    for program in islice(programs, 20):
        assert reactive.parse(str(program)) == program
        assert reactive.run(program, ticks=3, fuel=500, excuse_loops=True).fault is None
    assert {"Next", "Cons", "G"} <= set(programs.coverage.used)


def test_as_written_is_unproductive():
    found = AS_WRITTEN.refute(seed=1, fault="unproductive").counterexample
    assert found.program == reactive.parse("mu x. x")


def test_as_written_misses_a_row():
    program = "match (None, None) begin (Some x, _) -> x | (_, Some y) -> y end"
    assert fault_of(AS_WRITTEN, "safety", program) == "match"
    assert not reactive.check(program)


def test_productivity_excuses_only_loops():
    assert fault_of(reactive, "productivity", "(fun loop f x -> f x) 0") is None
    assert fault_of(AS_WRITTEN, "productivity", "next (mu x. x)") == "unproductive"


def test_preservation_can_fail():
    lax = reactive.variant(replace=[reactive.rules["≤-Monotypes"].without(0)])
    program = "let x = true in mu s. 1 :: x :: s"
    assert fault_of(lax, "preservation", program, "stream num") == "preservation"
    assert fault_of(reactive, "preservation", "mu s. 1 :: 2 :: s", "stream num") is None


def test_causality_can_fail():
    (tomorrow,) = metavariables("tomorrow")

    def a_tick_early(rule):
        key, *others = rule.premises
        today, *event = key.arguments
        early = add(today, 1, tomorrow), key.relation(tomorrow, *event)
        return replace(rule, premises=(*early, *others))

    clairvoyant = reactive.variant(replace=map(a_tick_early, reports.rules))
    program = "G(let b = run mkButton in run clicks b)", "G(exists a. dom a * F(stream bool))"
    assert fault_of(reactive, "causality", *program) is None
    assert fault_of(clairvoyant, "causality", *program) == "causality"
