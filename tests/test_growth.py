"""Long programs cost in proportion to their length, and the short cuts for them change no verdict.

Cost is counted in Python calls, since a budget of steps does not see inside a primitive.
"""

import cProfile
import pstats
import runpy
import tracemalloc
from pathlib import Path

import pytest

import inference
from inference import borrow, modes, regions
from relations.core.substitution import free_names

SHAPES = runpy.run_path(str(Path(__file__).parents[1] / "benchmarks" / "shapes.py"))
programs, expanded = SHAPES["programs"], SHAPES["expanded"]


def calls(work, text):
    with cProfile.Profile() as profile:
        work(text)
    return pstats.Stats(profile).total_calls


@pytest.mark.parametrize(
    "name, shape",
    [
        ("modes", "views"), ("modes", "curried"), ("modes", "ladder"),
        ("regions", "results"), ("regions", "growing"), ("regions", "generic"),
        ("regions", "absorbed"), ("regions", "ladder"), ("destinations", "list"),
        ("reactive", "curried"), ("borrow", "callbacks"),
        ("borrow", "ladder"), ("borrow", "loan_error"),
    ],
)  # fmt: skip
def test_three_times_the_program_takes_about_three_times_the_calls(name, shape):
    calculus, program = getattr(inference, name), programs(name)[shape]

    def work(text):
        if shape.endswith("_error"):
            assert calculus.check(text).explanation.message
        else:
            assert calculus.run(text).value is not None

    work(program(40))  # rules are compiled when they are first called
    assert calls(work, program(180)) < 3.8 * calls(work, program(60))


def test_a_chain_of_constraints_is_simplified_in_linear_time():
    def work(text):
        assert " <= " in str(next(iter(regions.typings(text))))

    short, long = (programs("regions")["wide"](n) for n in (60, 180))
    work(short)
    assert calls(work, long) < 3.8 * calls(work, short)


def test_free_names_take_little_more_than_linear_memory():
    def memory(n):
        term = borrow.parse(expanded("natvec(«x#, »0)", n))
        tracemalloc.start()
        assert len(free_names(term)) == n
        size, _ = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return size

    assert memory(1_000) < 20 * memory(100)


@pytest.mark.parametrize("used", [0, 3, 7])
def test_a_use_in_any_arm_of_a_ladder_is_remembered(used):
    moves = expanded(
        "«let v# = natvec() in »let w = natvec() in («if true then v# else »natvec())", 8
    )
    assert borrow.check(f"{moves}; w")
    assert not borrow.check(f"{moves}; v{used}")
    reads = expanded("«let z# = ref () in »(«case (inl ()) (inl _. !z#) (inr _. »()«)»)", 8)
    assert modes.check(f"{reads}; !z{used}")
    assert not modes.check(f"{reads}; reuse z{used} with ()")


@pytest.mark.parametrize("rival, is_accepted", [("L <>", True), ("abort z", False)])
def test_each_rival_arm_must_absorb_a_linear_variable(rival, is_accepted):
    inner = "case inl () of inl _ => (let () = x in L <>) | inr _ => L <>"
    program = rf"\z. let x = L () in case inl () of inl _ => {rival} | inr _ => {inner}"
    verdict = regions.check(program)
    assert verdict if is_accepted else "only the second branch uses `x`" in str(verdict.explanation)


@pytest.mark.parametrize("place", [0, 40, 79])
def test_one_lazy_unit_among_many_can_absorb(place):
    def program(qualifier):
        units = [qualifier if i == place else "U" for i in range(80)]
        body = "".join(f"({q} <>, " for q in units) + "()" + ")" * 80
        return f"let x = L () in let y = R () in let z = L () in {body}"

    assert regions.check(program("L")) and regions.check(program(""))
    assert not regions.check(program("R"))


@pytest.mark.parametrize("escaping", [0, 25, 49])
def test_the_region_that_escapes_is_named(escaping):
    opened = "«let pack(r#, p) = newrgn in let (c, h#) = p in let () = freergn c h# in »"
    verdict = regions.check(expanded(f"{opened}«((), »h{escaping}«)»", 50))
    assert f"`r{escaping}` cannot escape" in str(verdict.explanation)


def test_a_large_type_is_checked_again_in_a_smaller_scope():
    def program(last):
        big = expanded(f"«((), »{last}«)»", 40)
        return rf"\f. /\a: type. \x: a. let () = f ((\y. y) {big}) in L <>"

    assert regions.check(program("()"))
    assert not regions.check(program("x"))


def test_a_reference_is_held_by_the_outermost_of_many_closures():
    def program(statement):
        return expanded(rf"let x = 1 in let r = &x in let f = «\u#. »*r in {statement}", 60)

    assert borrow.check(program("x"))
    assert not borrow.check(program("x := 2"))


def test_a_new_view_does_not_revive_a_dead_one():
    program = "borrow (borrow ref () as x in x) as y in !y"
    assert modes.run(program, checked=False).fault == "dangling"
