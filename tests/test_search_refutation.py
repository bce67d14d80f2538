from random import Random

import pytest

from inference import Calculus, modes, regions, stlc
from inference.search.coverage import empty_coverage, marked
from inference.search.leads import Leads
from inference.search.oracle import Oracle
from inference.search.refutation import target_for
from inference.search.samples import checked
from inference.search.sketches import straightened
from inference.search.targets import Finding, Tally, Target
from relations.core import SAFETY, Judgement, Property, axiom, given, metavariables, rule, size
from relations.stlc.evaluation import step
from relations.stlc.syntax import App, Lam, Variable, term, type_
from relations.stlc.typing import typeo

AS_WRITTEN = modes.variant("as-written")
ENOUGH = {"seconds": 600, "budget": 30_000_000}
A_LITTLE = {"seconds": 600, "budget": 60_000}

x, e, e1, e2, e3, T = metavariables("x e e1 e2 e3 T")


@pytest.fixture(scope="module")
def report():
    return AS_WRITTEN.refute(seed=3, **ENOUGH)


def test_a_counterexample_is_small_and_runs_from_its_text(report):
    found = report.counterexample
    assert size(found.program) <= 7
    assert AS_WRITTEN.run(str(found.program)).fault == found.fault
    assert AS_WRITTEN.check(str(found.program), found.type)
    assert found.step == len(found.trace) - 1
    assert str(found.program) in repr(report)


def test_a_finding_replays_from_its_seed(report):
    again = AS_WRITTEN.refute(seed=report.counterexample.seed, **ENOUGH)
    assert again.counterexample.program == report.counterexample.program


def test_a_counterexample_keeps_the_annotations_that_it_needs():
    leaky = modes.variant(replace=[modes.rules["Region"].without(0)])
    found = leaky.refute(seed=0, fault="dangling", **ENOUGH).counterexample
    assert leaky.run(str(found.program)).fault == "dangling"
    assert "local" in str(found.program)
    assert "once" not in str(found.program)


def test_nothing_found_says_what_was_covered():
    report = stlc.refute("all", seed=1, **A_LITTLE)
    assert report.counterexample is None
    assert report.exhaustive_size >= 3
    assert report.tested >= sum(map(stlc.count, range(report.exhaustive_size + 1)))
    assert report.coverage.missed == []
    assert report.coverage.evaluated["E-Beta"]
    assert (report.undecided, report.interrupted) == (0, False)
    assert "exhaustive up to size" in repr(report)


def test_a_predicate_is_a_property_and_its_breach_is_shrunk():
    def is_small(program):
        return size(program) < 9

    found = stlc.refute(["safety", is_small], seed=2, **ENOUGH).counterexample
    assert (found.fault, size(found.program)) == ("is_small", 9)
    assert stlc.check(found.program)


def test_only_the_wanted_fault_counts():
    lazy = stlc.variant(remove=["E-Argument"])
    claims = ["progress", lambda program: size(program) > 1]
    assert lazy.refute(claims, seed=0, **ENOUGH).counterexample.fault == "predicate"
    found = lazy.refute(claims, seed=0, fault="stuck", **ENOUGH).counterexample
    assert (found.fault, found.property, size(found.program)) == ("stuck", "progress", 5)


@rule("E-Beta")
def forgets_the_body():
    return axiom(step(App(Lam(x, e), e1), e1))


@rule("E-Eager")
def steps_anywhere():
    return given(step(e2, e3)).conclude(step(App(e1, e2), App(e1, e3)))


@rule("E-Beta")
def spins():
    return axiom(step(App(Lam(x, e), e1), App(Lam(x, e), e1)))


def test_an_invariant_is_checked_at_every_step():
    broken = stlc.variant(replace=[forgets_the_body])
    found = broken.refute("preservation", seed=0, **ENOUGH).counterexample
    assert found.fault == "preservation"
    assert not broken.check(found.trace[found.step].configuration, found.type)


def test_giving_up_on_an_invariant_hides_no_later_fault():
    endless = Judgement("endless", e=term, T=type_)
    endless.rule("Again")(lambda: given(endless(e, T)).conclude(endless(e, T)))
    system = marked(stlc.variant(remove=["E-Beta"]).system)
    oracle = Oracle(system, [Property("endless", invariant=endless), SAFETY])
    assert oracle.observe(checked(system, stlc.parse(r"(\x. x) (\y. y)"))).fault == "stuck"


def test_determinism():
    claim = Property("one-step", deterministic=True)
    assert stlc.refute(claim, seed=0, **A_LITTLE).counterexample is None
    found = stlc.variant(add=[steps_anywhere]).refute(claim, seed=0, **ENOUGH).counterexample
    assert (found.fault, size(found.program)) == ("one-step", 7)


def test_judgements_about_the_end_and_about_the_program():
    identity = Judgement("identity", e=term, T=type_)
    identity.fact("Identity", Lam(x, Variable(x)), T)
    ends = stlc.refute(Property("ends-well", at_end=identity), seed=0, **ENOUGH).counterexample
    assert (ends.fault, size(ends.program)) == ("ends-well", 2)
    starts = stlc.refute(Property("starts", violation=identity), seed=0, **ENOUGH).counterexample
    assert (starts.program, starts.step) == (stlc.parse(r"\x. x"), None)


def test_a_run_that_never_ends_is_undecided():
    report = stlc.variant(replace=[spins]).refute(seed=0, **A_LITTLE)
    assert report.counterexample is None
    assert report.undecided
    assert "gave up on" in repr(report)


def test_a_finite_language_is_exhausted():
    report = stlc.variant(remove=["Lam", "App"]).refute(seed=0, seconds=600)
    assert (report.counterexample, report.tested, report.exhaustive_size) == (None, 0, 0)


def test_ctrl_c_returns_the_report_so_far():
    seen = []

    def interrupt(program):
        seen.append(program)
        if len(seen) == 20:
            raise KeyboardInterrupt
        return True

    report = stlc.refute(interrupt, seed=0, **ENOUGH)
    assert (report.interrupted, report.tested) == (True, 19)
    assert stlc.check(r"\x. x")


def test_progress_sees_the_report_grow(monkeypatch):
    monkeypatch.setattr("inference.search.refutation._PROGRESS_PERIOD", 0)
    counts = []
    report = stlc.refute(seed=0, progress=lambda so_far: counts.append(so_far.tested), **A_LITTLE)
    assert counts == sorted(counts)
    assert counts[0] < counts[-1] <= report.tested


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"property": "speed"}, "it has safety, preservation"),
        ({"fault": "leak"}, "it has stuck, .*stale"),
        ({"seconds": -1}, "seconds must be"),
        ({"property": []}, "no property"),
    ],
)
def test_bad_arguments(arguments, complaint):
    with pytest.raises(ValueError, match=complaint):
        modes.refute(**arguments)


def test_safety_needs_evaluation_rules_but_a_predicate_does_not():
    static = Calculus(typeo)
    with pytest.raises(ValueError, match="no evaluation rules"):
        static.refute()
    found = static.refute(lambda program: size(program) < 2, seed=0, **ENOUGH).counterexample
    assert (size(found.program), found.trace) == (2, [])


def test_a_program_that_only_the_variant_accepts_is_promising():
    target, _ = target_for(AS_WRITTEN.system, "safety", None)
    departure = next(modes.distinguish(AS_WRITTEN))
    for program, is_promising in ((departure, True), (modes.parse(r"\x. x"), False)):
        sample = checked(marked(AS_WRITTEN.system), program)
        assert target.judge.observe(sample).promising is is_promising


def test_bindings_are_floated_out_of_operands_but_not_out_of_functions():
    nested = regions.parse(r"(let (x, y) = (let z = () in z) in x, \u. let v = u in v)")
    straight = regions.parse(r"let z = () in let (x, y) = z in (x, \u. let v = u in v)")
    assert straightened(nested) == straight


def test_a_lead_is_shrunk_and_loses_its_appeal():
    calculus = regions.variant("as-written")
    target, _ = target_for(calculus.system, "safety", None)
    system = marked(calculus.system)
    text = """let pack(r, p) = U U newrgn in let (c, h) = p in let () = U () in
              let (c, x) = U new c h U () in let y = swap c x x in let z = read c x in L <>"""
    sample = checked(system, calculus.parse(text))
    test = Finding(sample, target.judge.observe(sample))
    assert not test.observation.fault

    leads = Leads(Random(0), Target(calculus.system, target.leads))
    leads.consider([test], True, Tally(empty_coverage(calculus.system)))
    assert leads.appeal == 1
    lead = leads.choose()
    assert lead.size < sample.size
    assert target.leads.observe(lead).fault == "preservation"
    assert leads.appeal < 1
