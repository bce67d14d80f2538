import runpy
from pathlib import Path

import pytest

import inference
from inference import LimitError, borrow, modes, reactive, stlc
from inference.search.blame import Novelty
from inference.search.oracle import Oracle
from inference.search.samples import checked
from relations.core import SAFETY, Bind, eq, given, metavariables, rule, size
from relations.reactive.syntax import App, Builtin, Number
from relations.stlc.syntax import Arrow, Lam
from relations.stlc.typing import typing

G, G1, x, e, A, B, C = metavariables("G G1 x e A B C")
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
    assert "cannot run without it" in reactive.mutants(rules="Enclosed", seed=0)[0].outcome
    assert "invents no program" in reactive.mutants(rules="File", seed=0)[0].outcome


def test_the_rule_for_ascription_is_mutated_too():
    assert mutant("Ascribe", 0, 3_000_000).status == "refuted"


@rule("Lam")
def scope_by_equation():
    premises = eq(G1, Bind(G, x, B)), typing(G1, e, C)
    return given(*premises).conclude(typing(G, Lam(x, e), Arrow(B, C)))


def test_a_mutant_that_keeps_giving_up_is_abandoned():
    calculus = stlc.variant(replace=[scope_by_equation])
    row = calculus.mutants(rules="Lam", seed=0, seconds=600, budget=300_000)[0]
    assert row.status == "undecided"
    assert 0 < row.undecided < 5_000  # the whole budget would come to over 10,000


def test_a_premise_that_makes_a_context_is_not_searched():
    report = modes.mutants(rules=["Lam", "Unit"], seed=0, budget=1)
    skipped = [row for row in report if row.status == "bookkeeping"]
    names = [row.rule.premises[row.premise].relation.name for row in skipped]
    assert names == ["mark", "bind", "nothing_used"]
    assert not any(row.tested for row in skipped)
    assert "3 bookkeeping" in repr(report)


def without(calculus, rule, premise):
    return recorded["mutant_of"](calculus, {"rule": rule, "premise": premise})


def test_a_mutant_that_would_lose_track_of_usage_is_still_refuted():
    row = mutant("Let-Pair", 1, 100_000)
    text = str(row.counterexample.program)
    assert row.calculus.run(text).fault == row.counterexample.fault
    assert not modes.check(text)


def test_a_subterm_whose_premise_is_dropped_has_any_type_or_none():
    lax = without(inference.destinations, "Let", "typing")
    assert lax.check("let x = () in x", "1 + 1")  # the linear variable counts as used
    assert not lax.check("let x = () in ()")
    assert without(modes, "Lam", "typing").check(r"\x. () ()")


def test_a_premise_that_only_reads_the_context_does_not_use_it_up():
    assert without(borrow, "Assign", "find").check("let x = 0 in x := x")


def test_a_context_that_a_dropped_premise_would_extend_is_passed_on():
    program = r"let x = 0 in (let r = &x in \u. *r) (x := 1)"
    assert not borrow.check(program)
    assert without(borrow, "App", "pending").run(program).fault == "aliasing"


@pytest.mark.parametrize(("name", "fault"), [("cat", "stuck"), ("x", None), ("((", None)])
def test_a_fault_counts_only_if_the_text_reads_back(name, fault):
    lax = without(reactive, "Builtin", "builtin")  # it takes any name for one of the prelude
    oracle = Oracle(lax.system, [SAFETY])
    sample = checked(lax.system, App(Builtin(name), Number(1)))
    assert oracle.observe(sample).fault == "stuck"
    judge = Novelty(reactive.system, lax.system, oracle, oracle, lax.parse)
    assert judge.observe(sample).fault == fault


def test_a_new_run_keeps_an_earlier_counterexample_that_still_goes_wrong():
    missed = {"rule": "Region", "premise": "eq", "status": "survived"}
    found = mutant("Region", 0, 10_000_000)
    kept = recorded["inherited"](modes, missed, recorded["as_row"](found, "Region"))
    assert recorded["inherited"](modes, missed, kept) == kept
    judged = recorded["verdict_on"](kept, {"verdict": "harmless"})
    assert (judged["verdict"], judged["fault"]) == ("weakness", "dangling")
    for stale in ("()", "((", "x"):
        assert recorded["inherited"](modes, missed, {"program": stale}) == missed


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
        assert recorded["fault_in"](mutant, program, type_) == row["fault"], row
        # What search finds may be a program that both accept, and that they elaborate differently.
        assert row["reason"] == recorded["REFUTED_BEFORE"] or not sound.check(program, type_), row
