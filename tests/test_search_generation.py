import gc
import os
import subprocess
import sys
import tracemalloc
from itertools import islice
from random import Random
from statistics import mean

import pytest
from hypothesis import find, given, settings

from inference import LimitError, borrow, modes, stlc
from inference.search.coverage import marked
from inference.search.samples import checked
from inference.search.scouting import Scout
from inference.strategies import programs
from relations.core import Judgement, size


@pytest.mark.parametrize("calculus", [stlc, modes], ids=str)
def test_programs_check_and_parse_back(calculus):
    for program in calculus.generate(20, seed=1).take(20):
        assert "?" not in str(program)
        assert str(program).isascii()
        assert calculus.parse(str(program)) == program
        assert calculus.check(str(program))


@pytest.mark.parametrize("wanted", [0, 1, 5, 30, 100])
def test_programs_have_about_the_size(wanted):
    sizes = [size(program) for program in stlc.generate(wanted, seed=2).take(20)]
    assert abs(mean(sizes) - wanted) <= 1 + wanted / 5


def test_a_seed_fixes_the_stream_whatever_else_runs():
    one, other = modes.generate(12, seed=3), modes.generate(12, seed=3)
    first = one.take(10)
    modes.generate(12, seed=4).take(5)
    assert one.coverage.programs == 10
    assert list(map(str, first + one.take(10))) == list(map(str, other.take(20)))
    assert first != modes.generate(12, seed=4).take(10)


def test_rules_of_another_calculus_do_not_disturb_a_stream():
    stream = modes.generate(12, seed=3)
    first = stream.take(3)
    Judgement("unrelated").fact("Unrelated")
    assert first + stream.take(10) == modes.generate(12, seed=3).take(13)


def test_a_stream_without_a_seed_tells_which_it_drew():
    stream = stlc.generate(10)
    assert stream.take(5) == stlc.generate(10, seed=stream.seed).take(5)


def test_a_seed_gives_the_same_programs_in_another_process():
    script = "from inference import modes; print(modes.generate(15, seed=5).take(20))"
    environment = {**os.environ, "PYTHONHASHSEED": "123"}
    output = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert output.strip() == str(modes.generate(15, seed=5).take(20))


@pytest.mark.parametrize(
    ("calculus", "type_"),
    [(stlc, "('a -> 'b -> 'c) -> ('a -> 'b) -> 'a -> 'c"), (modes, "1 ref * (1 + 1) @ unique")],
)
def test_programs_have_the_type(calculus, type_):
    found = calculus.generate(15, seed=6, type=type_).take(10)
    assert len(set(found)) > 5
    assert all(calculus.check(str(program), type_) for program in found)


def test_an_impossible_type_gives_up():
    with pytest.raises(LimitError):
        next(stlc.generate(10, seed=1, type="'a -> 'b", budget=30_000))


def test_coverage_describes_the_programs_so_far():
    stream = modes.generate(30, seed=7)
    found = stream.take(60)
    coverage = stream.coverage
    assert coverage.missed == []
    assert set(coverage.rules) == {rule.name for rule in modes.rules.typing}
    assert coverage.distinct >= 57
    assert coverage.mentioned >= coverage.bound / 2
    assert coverage.running(3) >= 48
    assert coverage.used["Reuse"] == sum("reuse" in str(program) for program in found)
    assert coverage.mean_size == pytest.approx(mean(map(size, found)))


def test_coverage_names_what_was_missed():
    stream = stlc.generate(0, seed=1)
    stream.take(5)
    assert stream.coverage.missed == ["App"]
    assert stream.coverage.distinct == 1
    assert "not App" in repr(stream.coverage)


def test_a_stream_keeps_no_programs():
    def held_after(n):
        for _ in islice(stream, n):
            pass
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    stream = stlc.generate(8, seed=1)
    stream.take(50)
    tracemalloc.start()
    try:
        before, after = held_after(10), held_after(150)
    finally:
        tracemalloc.stop()
    assert after - before < 20_000


@pytest.mark.parametrize("arguments", [{"size": -1}, {"size": "3"}, {"size": 3, "seed": "x"}])
def test_bad_arguments_are_refused_at_once(arguments):
    with pytest.raises(ValueError, match="whole number"):
        stlc.generate(**arguments)


QUICK = settings(max_examples=15, deadline=None, database=None, derandomize=True)


@QUICK
@given(programs(modes, size=12, type="1 ref"))
def test_the_strategy_gives_programs_of_the_type(program):
    assert str(modes.run(program, "1 ref").value) == "ref ()"


def test_the_strategy_shrinks_to_small_programs():
    assert size(find(programs(stlc, size=16), lambda p: size(p) > 1, settings=QUICK)) < 6


def test_a_rule_that_needs_an_annotation_is_scouted_for():
    scout = Scout(borrow.system, borrow.parse, Random(0))
    scout.missing = {"Result-Poly": scout.missing["Result-Poly"]}
    for text in ["\\f: nat -> nat. f 0", "\\f: (forall 'a. &'a nat -> nat). f"] * 30:
        scout.note(borrow.parse(text))
    assert scout.missing
    program = next(filter(None, (scout.find(20, 6) for _ in range(300))))
    assert abs(size(program) - 20) <= 6
    assert "Result-Poly" in checked(marked(borrow.system), borrow.parse(str(program))).rules
    scout.note(program)
    assert not scout.missing
