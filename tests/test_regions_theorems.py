"""The typing of configurations, the three theorems, and the literal reading of contexts."""

from contextlib import suppress
from itertools import product
from random import Random

import pytest
from kanren import run, var
from labelled import load

from inference import LimitError, regions
from relations.core import size
from relations.core.budget import Budget
from relations.core.compiler import compiled
from relations.core.completion import settle
from relations.core.machine import Machine
from relations.core.unknowns import Boundary
from relations.regions import bounds, splitting
from relations.regions import syntax as s
from relations.regions.evaluation import load as loads
from relations.regions.evaluation import result, steps
from relations.regions.properties import advances, progresses, well_typed

CASES = {case["id"]: case for case in load("regions")}
REGION = "let pack(r, p) = {} U newrgn in let (c, h) = p in "
literal, as_written = regions.variant("literal"), regions.variant("as-written")


def holds(calculus, judgement, *arguments):
    inside = map(Boundary().enter, judgement(*arguments).arguments)
    goal = compiled(calculus.system.rules).goal(judgement, *inside, then=settle())
    return Machine(Budget(2_000_000)).holds(goal)


def typed_steps(calculus, program, type_=None, judge=None, judgement=well_typed):
    """Whether each configuration of a run has the program's type."""
    type_ = calculus.check(program, type_).type
    trace = calculus.run(program, type_).trace
    return [holds(judge or calculus, judgement, step.configuration, type_) for step in trace]


def without(rule_name, premise):
    old = regions.rules[rule_name]
    (position,) = [i for i, call in enumerate(old.premises) if call.relation.name == premise]
    return regions.variant(replace=[old.without(position)])


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case["accept"]])
def test_preservation(name):
    assert all(typed_steps(regions, CASES[name]["program"], CASES[name].get("type")))


@pytest.mark.parametrize(
    "name", ["swap-strong-alias", "swap-strong-alias-r", "swap-strong-hides-l"]
)
def test_as_written_loses_its_typing_at_the_swap(name):
    program = CASES[name]["program"]
    rules = [step.rules for step in as_written.run(program).trace]
    assert rules[typed_steps(as_written, program).index(False)] == ("E-Swap",)
    assert all(typed_steps(as_written, program, judgement=progresses))


def test_a_stuck_configuration_does_not_advance():
    trace = regions.run("fst U ()", checked=False).trace
    assert [holds(regions, advances, step.configuration) for step in trace] == [True, False]


def test_progress_fails_when_a_typed_configuration_has_no_step():
    broken = regions.variant(remove=["E-Fst"])
    assert typed_steps(broken, "fst U <(), ()>", judgement=progresses) == [True, False]


@pytest.mark.parametrize(
    ("mutant", "program"),
    [
        (("Free-Rgn", "leq"), REGION.format("U") + "let () = freergn c h in freergn c h"),
        (("Free", "leq"), CASES["free-shared"]["program"]),
        (("Read", "bounded"), CASES["read-a"]["program"]),
        (("New", "may_store"), CASES["new-u-holds-l"]["program"]),
        (("Swap-Strong", "bounded"), CASES["swap-strong-hides-l"]["program"]),
        (("Weaken", "bounded"), "let x = L () in U ()"),
        (("Weaken", "bounded"), "let x = R () in U ()"),
        (("Contract", "bounded"), "let x = A () in A (x, x)"),
    ],
)
def test_a_missing_side_condition_leaves_a_configuration_without_a_type(mutant, program):
    assert not regions.check(program)
    assert not typed_steps(without(*mutant), program, judge=regions)[-2]


def test_steps_is_the_closure_of_step():
    start, end, value = var(), var(), var()
    program = regions.parse("fst U <R (), A ()>")
    assert len(run(0, end, loads(program, start), steps(start, end))) == 4
    (printed,) = run(0, value, loads(program, start), steps(start, end), result(end, value))
    assert str(printed) == "R ()"


def test_heap_typings_split_as_their_qualifiers_allow():
    def splits(capability, reference):
        cells = [(0, splitting.CellType(reference, s.type_.default))]
        whole = [(0, splitting.RegionType(splitting.Present(capability), cells))]
        left, right = var(), var()
        return len(run(0, (left, right), splitting.heap_join(left, right, whole)))

    # The region goes to one side, or else each of its two parts goes left, right, or perhaps both.
    assert [splits(s.L, s.A), splits(s.R, s.L), splits(s.U, s.U)] == [2 + 4, 2 + 6, 2 + 9]


def test_a_heap_typing_is_bounded_by_its_tokens_and_cells():
    def bounds_of(token, reference):
        cells = [(0, splitting.CellType(reference, s.type_.default))]
        heap = [(0, splitting.RegionType(token, cells))]
        return [q for q in (s.U, s.R, s.A, s.L) if holds(regions, splitting.heap_bounded, heap, q)]

    assert bounds_of(splitting.ABSENT, s.A) == [s.A, s.L]
    assert bounds_of(splitting.Present(s.R), s.U) == [s.R, s.L]
    assert bounds_of(splitting.Present(s.R), s.A) == [s.L]


def test_may_store_is_storable():
    for inner, outer in product((s.U, s.R, s.A, s.L), repeat=2):
        contents = s.Qualified(inner, s.One)
        verdicts = [holds(regions, j, contents, outer) for j in (bounds.storable, bounds.may_store)]
        assert verdicts == [inner in (s.U, s.A) or outer in (s.R, s.L)] * 2


def test_both_readings_accept_the_same_small_programs():
    for n in (1, 2):
        assert set(literal.enumerate(n)) == set(regions.enumerate(n))


def contested(random, depth, bound, top):
    """A term that uses, drops, shares, captures and absorbs variables at random."""
    q, x, new = random.choice("URALLL"), random.choice(bound), random.choice("xyz")
    if not depth:
        return random.choice(["L inl U ()", f"let () = {x} in L inl U ()", f"L inr {top} <>"])
    first, second = (contested(random, depth - 1, bound, top) for _ in range(2))
    return random.choice([
        f"let () = {x} in {first}",
        f"let () = {x} in {first}",
        f"let {new} = {q} () in {contested(random, depth - 1, [*bound, new], top)}",
        f"let _ = {random.choice('UA')} <> in {first}",
        f"({q} \\_: U 1. {first}) U ()",
        f"fst {q} <{first}, {second}>",
        f"case U inl U () of inl _ => ({first}) | inr _ => {second}",
    ])  # fmt: skip


def test_both_readings_agree_on_larger_programs():
    random, verdicts = Random(0), []
    for _ in range(120):
        q, top = random.choices("URAL?", k=2)
        program = f"L \\x: {q} 1. {contested(random, 2, ['x'], top)}"
        with suppress(LimitError):  # there can be too many splits to try
            verdicts.append(bool(literal.check(program, budget=20_000)))
            assert bool(regions.check(program)) == verdicts[-1], program
    assert len(verdicts) > 90
    assert 0.2 < sum(verdicts) / len(verdicts) < 0.8


SMALL_CASES = [name for name, case in CASES.items() if size(regions.parse(case["program"])) <= 8]


@pytest.mark.parametrize("name", SMALL_CASES)
def test_the_literal_reading_agrees_with_the_labels(name):
    case = CASES[name]
    assert bool(literal.check(case["program"], case.get("type"))) == case["accept"]


@pytest.mark.parametrize("name", ["contract-r", "top-absorbs-r", "lazy-shares", "freergn"])
def test_the_literal_reading_types_configurations(name):
    assert all(typed_steps(regions, CASES[name]["program"], judge=literal))


def test_the_literal_reading_refuses_a_lost_location():
    verdicts = typed_steps(without("Weaken", "bounded"), "let x = L () in U ()", judge=literal)
    assert not any(verdicts)
