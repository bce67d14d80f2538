"""The typing of run-time values, and the searches that rest on it."""

import pytest
from labelled import load

from inference import destinations
from inference.queries.running import Execution, public
from relations.core import OMITTED, size
from relations.core.budget import Budget
from relations.core.compiler import compiled
from relations.core.completion import settle
from relations.core.machine import Machine
from relations.core.unknowns import Boundary
from relations.destinations.properties import preserved
from relations.destinations.syntax import (
    Destination,
    FillUnit,
    Hole,
    Inl,
    Lam,
    Pair,
    Seq,
    Structure,
    Unit,
    Variable,
)

CASES = load("destinations")
SKETCH = "from (case alloc of { (d | _) -> (? | _) })"
as_written = destinations.variant("as-written")


@pytest.mark.parametrize(
    ("value", "type_"),
    [
        (Structure(Destination(0), Hole(0)), "Dest[i] 'a >< 'a"),
        (Structure(Destination(0), Inl(Hole(0))), "Dest[i] 'a >< 'a + 'b"),
        (
            Structure(Pair(Destination(1), Destination(0)), Pair(Hole(0), Hole(1))),
            "Dest[i] 'a * Dest[i] 'b >< 'b * 'a",
        ),
        (
            Structure(Lam("u", OMITTED, Seq(Variable("u"), FillUnit(Destination(0)))), Hole(0)),
            "(1 -o 1) >< 1",
        ),
        (Structure(Structure(Unit, Destination(0)), Hole(0)), "(1 >< Dest[i] 'a) >< 'a"),
    ],
    ids=str,
)
def test_values_have_their_types(value, type_):
    assert str(destinations.check(value).type) == type_


@pytest.mark.parametrize(
    "value",
    [
        Hole(0),
        Destination(0),
        Structure(Unit, Hole(0)),
        Structure(Destination(0), Unit),
        Structure(Hole(0), Destination(0)),
        Structure(Pair(Destination(0), Destination(0)), Hole(0)),
        Structure(Destination(0), Pair(Hole(0), Hole(0))),
        Structure(Destination(1), Pair(Hole(1), Pair(Hole(0), Destination(0)))),
    ],
    ids=str,
)
def test_every_hole_is_cancelled_by_one_destination_on_the_left(value):
    assert not destinations.check(value)


def typed_at_each_step(calculus, program, type_=None):
    code, wanted = compiled(calculus.system.rules), calculus.check(program, type_).type
    states = Execution(calculus.system, calculus.run(program, type_).program, {}, Budget())
    for state in states:
        goal = code.goal(preserved, Boundary().enter(public(state)), wanted, then=settle())
        yield Machine().holds(goal)


@pytest.mark.parametrize("case", [c for c in CASES if c["accept"]], ids=lambda case: case["id"])
def test_every_step_keeps_the_type(case):
    assert all(typed_at_each_step(destinations, case["program"], case.get("type")))


def test_an_escape_loses_the_type():
    (case,) = (case for case in CASES if case["id"] == "escape-sibling")
    steps = list(typed_at_each_step(as_written, case["program"]))
    assert steps[0]
    assert not steps[-1]


def test_a_filler_is_synthesized():
    type_ = "Dest[0] (1 * (1 + 1)) -o 1"
    filler = next(destinations.synthesize(type_))
    assert size(filler) == 7
    assert destinations.check(str(filler), type_)


@pytest.mark.parametrize("value", ["Inr (Inl ())", "((), Inl ())", "<fun>"])
def test_a_structure_is_built_to_order(value):
    program = next(destinations.synthesize(sketch=SKETCH, value=value))
    assert str(destinations.run(str(program)).value) == value


@pytest.mark.parametrize(("sketch", "largest"), [("?", 3), (r"\a. \b. ?", 4), (SKETCH, 6)])
def test_no_smallest_program_needs_a_detour(sketch, largest):
    """Whatever a small program does, synthesis finds one no larger that does it too."""
    exhaustive = destinations.variant(replace=[destinations.rules["Unit"]])
    assert exhaustive.system.detours is None
    smallest = {}
    for program in exhaustive.synthesize(sketch=sketch):
        if size(program) > largest:
            break
        value = str(destinations.run(program).value)
        smallest.setdefault((str(destinations.check(program).type), value), size(program))
    assert len(smallest) > 5
    for (type_, value), least in smallest.items():
        assert size(next(destinations.synthesize(type_, sketch, value))) <= least


def test_generated_programs_open_scopes_and_fill_holes():
    programs = destinations.generate(16, seed=1).take(20)
    runs = [{rule for step in destinations.run(p).trace for rule in step.rules} for p in programs]
    assert sum({"E-Open", "E-Effect"} <= rules for rules in runs) >= 8


def test_scope_escape_is_found():
    found = as_written.refute(
        fault="hole-read", seed=4, seconds=600, budget=20_000_000
    ).counterexample
    assert found.fault == "hole-read"
    assert size(found.program) <= 10
    assert not destinations.check(found.program)
