import runpy
from pathlib import Path

import pytest

import inference
from inference import LimitError, modes, stlc
from relations.core import Bind, given, metavariables, rule, size
from relations.stlc.syntax import Arrow, Lam
from relations.stlc.typing import typing

G, x, e, A, B, C = metavariables("G x e A B C")
recorded = runpy.run_path(str(Path(__file__).parents[1] / "benchmarks" / "mutation.py"))


def test_distinguish_starts_with_the_smallest_disagreements():
    other = modes.variant("as-written")
    found = modes.distinguish(other).take(5)
    assert len(set(found)) == 5
    assert list(map(size, found)) == sorted(map(size, found))
    assert size(found[0]) == 2
    assert all(other.check(str(p)) and not modes.check(str(p)) for p in found)


def test_distinguish_misses_nothing_and_works_both_ways():
    other = stlc.variant(remove=["App"])
    expected = {p for p in stlc.enumerate(3) if not other.check(p)}
    assert set(stlc.distinguish(other).take(len(expected))) == expected
    assert set(other.distinguish(stlc).take(len(expected))) == expected


def test_the_same_rules_never_disagree():
    assert list(modes.distinguish(modes.variant("sound"))) == []


@rule("Lam")
def same_in_other_letters():
    return given(typing(Bind(G, x, B), e, C)).conclude(typing(G, Lam(x, e), Arrow(B, C)))


def test_finding_no_disagreement_is_giving_up():
    with pytest.raises(LimitError):
        next(stlc.distinguish(stlc.variant(replace=[same_in_other_letters]), budget=40_000))


def test_distinguish_needs_a_common_syntax():
    with pytest.raises(ValueError, match="no programs in common"):
        stlc.distinguish(modes)


def test_every_premise_of_stlc_is_needed():
    report = stlc.mutants(seed=0, seconds=600, budget=1_000_000)
    assert "4 not tested yet" in repr(report)
    rows = list(report)
    assert [(row.rule.name, row.premise) for row in rows] == [
        ("Var", 0), ("Lam", 0), ("App", 0), ("App", 1),
    ]  # fmt: skip
    for row in rows:
        text = str(row.counterexample.program)
        assert row.calculus.run(text).fault == row.counterexample.fault
        assert not stlc.check(text)
    assert "4 refuted" in repr(report)


def mutant(name, premise, budget):
    return modes.mutants(rules=[name], seed=0, seconds=600, budget=budget)[premise]


def test_a_side_condition_is_explained_by_a_program():
    row = mutant("Region", 0, 10_000_000)
    assert (row.status, row.dropped) == ("refuted", "l = global")
    assert (row.counterexample.fault, size(row.counterexample.program)) == ("dangling", 2)


def test_a_redundant_premise_survives_and_admits_nothing():
    row = mutant("Lock-Aliased", 0, 100_000)
    assert (row.counterexample, row.admitted) == (None, 0)
    assert row.tested


def test_a_mutant_that_cannot_decide_is_not_called_a_survivor():
    assert "cannot run without it" in mutant("Sub", 1, 1).outcome
    assert "invents no program" in mutant("Ascribe", 0, 30_000).outcome


def test_a_mutant_that_keeps_giving_up_is_abandoned():
    row = mutant("Lam", 3, 300_000)
    assert row.status == "undecided"
    assert 0 < row.undecided < 100


def test_a_premise_that_makes_a_context_is_not_searched():
    report = modes.mutants(rules=["Lam", "Unit"], seed=0, budget=1)
    skipped = [row for row in report if row.status == "bookkeeping"]
    assert [row.rule.premises[row.premise].relation.name for row in skipped] == ["mark", "bind"]
    assert not any(row.tested for row in skipped)
    assert "2 bookkeeping" in repr(report)


def test_a_mutant_is_not_blamed_for_what_was_wrong_before():
    stuck = stlc.variant(remove=["E-Beta"])
    (row,) = stuck.mutants(rules="Lam", seed=0, seconds=600, budget=1_000_000)
    assert not stuck.check(row.counterexample.program)


@pytest.mark.parametrize("name", recorded["CALCULI"])
def test_each_recorded_witness_shows_its_premise_is_needed(name):
    sound = getattr(inference, name)
    rows = [row for row in recorded["judged"](name) if row["verdict"] == "weakness"]
    assert rows
    for row in rows:
        program, type_, mutant = row["program"], row.get("type"), recorded["mutant_of"](sound, row)
        assert not sound.check(program, type_), row
        assert recorded["fault_in"](mutant, program, type_) == row["fault"], row
