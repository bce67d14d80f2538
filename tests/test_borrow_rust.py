"""rustc as the judge of what `borrow` accepts and prints."""

import runpy
import shutil
from itertools import islice
from pathlib import Path

import pytest
from labelled import load

from inference import IllTyped, borrow

agreement = runpy.run_path(str(Path(__file__).parents[1] / "benchmarks" / "rustc_agreement.py"))
needs_rustc = pytest.mark.skipif(not shutil.which("rustc"), reason="rustc is not installed")

# Polymorphic types beyond those that generation guesses, and names that need escaping.
PROGRAMS = Path(__file__).with_name("borrow_programs.txt").read_text("utf-8").splitlines()


def disagreements(programs):
    results = agreement["compare"](programs)
    assert results
    return [(str(p), wanted, judged) for p, wanted, judged in results if judged.output != wanted]


@needs_rustc
def test_generated_programs_print_the_same_in_rust():
    assert disagreements(islice(borrow.generate(20, seed=1), 12)) == []


@needs_rustc
def test_polymorphic_programs_print_the_same_in_rust():
    assert disagreements(PROGRAMS) == []


@needs_rustc
def test_rustc_rejects_the_programs_that_need_a_repair():
    cases = [c for c in load("borrow") if c.get("as_written") and "fault" in c]
    verdicts = agreement["judge"]([borrow.to_rust(case["program"]) for case in cases])
    assert len(verdicts) >= 10
    assert all("borrow" in verdict.error for verdict in verdicts)


@pytest.mark.parametrize("program", PROGRAMS, ids=range(len(PROGRAMS)))
def test_inferred_annotations_read_back(program):
    inferred = borrow.infer(program)
    assert borrow.parse(str(inferred)) == inferred
    assert borrow.check(str(inferred), str(borrow.check(program).type))


def test_a_program_without_a_type_has_no_export():
    with pytest.raises(IllTyped):
        borrow.to_rust("succ true")


def test_the_export_is_registered():
    assert borrow.exports["rust"](borrow, "succ 0") == borrow.to_rust("succ 0")
    assert "fn succ(" in borrow.to_rust("succ 0")
    assert "fn pred(" not in borrow.to_rust("succ 0")
