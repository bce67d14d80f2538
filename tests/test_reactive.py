from pathlib import Path

import pytest
from labelled import assert_agrees, each_case

from inference import ParseError, reactive
from inference.queries.running import Execution
from relations.core.budget import Budget
from relations.core.unknowns import parts
from relations.reactive.machine import TickEnd

EXAMPLES = Path(__file__).parent.parent / "examples"


def example(name):
    return (EXAMPLES / f"{name}.adjs").read_text("utf-8")


def clicks(*nodes):
    return [[tick, node, "clicks"] for tick, node in enumerate(nodes, 1)]


@each_case("reactive")
def test_labelled(case):
    assert_agrees(reactive, case)


@pytest.mark.parametrize(
    ("name", "nodes", "ending"),
    [
        ("counter", [0, 0], 'button("1"), button("2")]'),
        ("buttons", [1, 1, 2], 'vbox(button("add"), button("#1: 1"), button("#2: 0"))]'),
        ("calculator", [4, 5, 15, 6, 16], 'vbox(text("36"), hbox(button("0"), '),
    ],
)
def test_examples(name, nodes, ending):
    outcome = reactive.run(example(name), ticks=len(nodes) + 1, events=clicks(*nodes))
    assert ending in str(outcome.value)


@pytest.mark.parametrize(
    ("program", "type_"),
    [
        (example("counter"), None),
        # A pure function that is passed on, or made anew, must not hold the one before it.
        (r"(fix go !f -> f 1 :: go (!f)) (!(\k. k))", "stream num"),
        (r"val go : !(num -> num) -> stream num let rec go !f = f 1 :: go (!(\k. k))"
         r" in go (!(\k. k))", "stream num"),
    ],
    ids=["counter", "passed on", "made anew"],
)  # fmt: skip
def test_old_ticks_are_deleted(program, type_):
    elaborated = reactive.run(program, type_).program
    run = Execution(reactive.system, elaborated, {"ticks": 200}, Budget())
    sizes = [sum(1 for _ in parts(c[-1])) for c in run if c[0] is TickEnd]
    assert len(sizes) == 200 and max(sizes[100:]) <= max(sizes[:20]) + 5  # small ints are shared


@pytest.mark.parametrize(
    ("program", "type_", "accept"),
    [
        ("fun k -> next k", None, False),  # an unsolved unknown is not stable
        (r"\k: num. next k", None, True),
        ("let x = Some 1 in x", "option num", True),
        (r"\x. x", "a -> a", True),
        (r"\x. x", "a -> b", False),
        (r"let f = \g: forall a. a -> a. (g 1, g true) in f (\x. x)", "num & bool", True),
        (r"\x. x", "(exists a. forall b. b -> a) -> exists a. forall b. b -> a", True),
        (r"\x. x", "(forall a. exists b. a -> b) -> forall a. exists b. a -> b", True),
        (r"\x. x", "(forall a. exists b. a -> b) -> exists b. forall a. a -> b", False),
        ("type s a = S of (a -> num) type k = K of s k in 0", "num", False),
        ("type s a = S of (next a -> num) type k = K of s k in 0", "num", True),
        ("type t a b = L of (a -> num) | R of t b a type k = K of t num k in 0", "num", False),
        ("type rose = Rose of list rose in 0", "num", True),
        (r"type k = K of ? in (\f: k -> num. K f) (\x. 0)", None, False),
        ("type a = X | Y type b = X in match (X : a) begin X -> 0 | Y -> 1 end", "num", True),
        ("type a : int val x : a in (\\y: a. next y) x", "next num", False),
        ("type n : int let n = num val x : n let x = 1 in x", "num", True),
        ("let cat = 1 in cat + 1", "num", True),
        ("let α = 1 in α", "num", True),
        ("(1, 2, 3)", "num & num", False),
        ("0", "option", False),
        ("1 + 1", "?", True),
        ("val x : num let x = 1 in x", None, False),  # a file is an application
        ("G(run mkButton)", None, True),
    ],
)
def test_verdicts(program, type_, accept):
    assert bool(reactive.check(program, type_)) == accept
    parsed = reactive.parse(program)
    assert reactive.parse(str(parsed)) == parsed


@pytest.mark.parametrize(
    ("program", "filled"),
    [
        (r"\x. x + 1", r"\x: num. x + 1"),
        (r"\x. x", r"\x. x"),
        ("let b : ? = mkButton in 0", "let b : G Window = mkButton in 0"),
        (r"\x: ?t. \y: ?t. y + 1", r"\x: num. \y: num. y + 1"),
        ("if ? then 1 else 2", "if true then 1 else 2"),
    ],
)
def test_infer(program, filled):
    assert str(reactive.infer(program)) == filled


def test_let_for_a_later_tick():
    program = "G(let[2] x = F 1 in next (next x))"
    assert str(reactive.run(program, ticks=3).value) == "next (next (F 1))"
    assert str(reactive.run(program, ticks=2).value) == "next (next _)"


def test_a_loop_may_run_out_of_fuel():
    forever = "(fun loop f x -> f x) 0"
    assert reactive.run(forever, fuel=50).fault == "unproductive"
    assert reactive.run(forever, fuel=50, excuse_loops=True).fault is None


def test_an_assumption_has_no_value_unless_the_prelude_has():
    assert reactive.run("val x : num in x", "num").panic
    assert str(reactive.run("val toString : num -> string in toString 1.5", "string")) == '"1.5"'


@pytest.mark.parametrize(
    ("program", "type_", "place", "words"),
    [
        ("let next k = next 1 in k", None, "k", ["time `1`", "time `0`"]),
        ("fun f -> next f", "G I -> next (G I)", "f", ["time `0`", "time `1`"]),
        ("G(fun (next w) -> w)", "G(next I -o I)", "w", ["time `1`", "time `0`"]),
        ("let Some k = None in k", None, "let Some k = None in k", ["`None`"]),
        ("match None begin None -> 0 end", None, "match None begin None -> 0 end", ["`Some _`"]),
        ("val f : num -> num\nlet f x = x + true\nin 0", "num", "true", ["bool", "num"]),
        ("G(mkButton)", None, "mkButton", ["`run`"]),
        ("G(fun w -> F (G w))", "G(I -o F (G I))", "w", ["hidden"]),
    ],
)
def test_errors_point_at_what_was_written(program, type_, place, words):
    explanation = reactive.check(program, type_).explanation
    assert explanation.span.text == place
    assert all(word in explanation.message for word in words), explanation


@pytest.mark.parametrize(
    "text",
    [
        "_", "val f : num let g = 1 in f", "(1 : stream)", "(1 : Foo)", "(1 : num num)", "1e999",
        r'"\q"', "case(1, 2 -> 3)", "type t = A | A in 0", "G(let[-1] x = () in x)",
        "fun loop f -> f", "type num = N in 0",
    ],
)  # fmt: skip
def test_bad_text(text):
    with pytest.raises(ParseError):
        reactive.parse(text)


@pytest.mark.parametrize(
    "inputs",
    [{"ticks": 0}, {"ticks": "2"}, {"events": "x"}, {"events": [[1, 0]]},
     {"events": [[1, 0, "keypress"]]}, {"events": [[-1, 0, "clicks"]]}, {"speed": 1}],
)  # fmt: skip
def test_bad_inputs(inputs):
    with pytest.raises(ValueError):
        reactive.run("1", **inputs)


def test_deep_nesting():
    program = "next " * 5000 + "1"
    assert str(reactive.check(program).type).count("next") == 5000
    assert str(reactive.run(program, ticks=2).value) == "next (next _)"


@pytest.mark.parametrize(
    "binding", [r"\x. x{} x", "(x{}, 1)", "match Some 1 begin None -> x{0} | Some _ -> x{0} end"]
)
def test_steps_grow_linearly(binding):
    def program(n):
        lets = "".join(f"let x{i + 1} = {binding.format(i)} in " for i in range(n))
        return rf"let x0 = \x. x in {lets} 1 + true"

    assert not reactive.check(program(300), budget=300 * 600)
