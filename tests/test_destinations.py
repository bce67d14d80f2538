import pytest
from kanren import run, var
from labelled import assert_agrees, each_case, load

from inference import ParseError, destinations
from relations.core import eq
from relations.destinations import evalo, typeo

as_written = destinations.variant("as-written")
PROGRAMS = {case["id"]: case["program"] for case in load("destinations")}


def built(body, hole="d"):
    return f"from (case alloc of {{ ({hole} | _) -> ({body} | _) }})"


@each_case("destinations")
def test_case(case):
    assert_agrees(destinations, case)


@pytest.mark.parametrize(
    ("program", "inferred"),
    [
        (r"\d: Dest 1. d <| ()", r"\d: Dest[0] 1."),
        (built(r"(\e: Dest 1. e <| ()) d"), r"\e: Dest[1] 1."),
        (built(built("(e : Dest 1) <| (); d <| ()", "e")), "(e : Dest[2] 1)"),
        (built(built("e <| (); (d : Dest 1) <| ()", "e")), "(d : Dest[1] 1)"),
        ("(alloc : Dest 1 >< 1)", "Dest[i] 1 >< 1"),
        (r"(\s. case s of { (d | _) -> (d <| () | _) }) alloc", r"\s: Dest[i] 1 >< 1."),
        (PROGRAMS["older-on-the-left"].replace("[1]", ""), "Dest[1] 1 >< 1"),
    ],
)  # fmt: skip
def test_indices_are_inferred(program, inferred):
    assert inferred in str(destinations.infer(program))


def test_an_index_that_could_be_either_gives_two_typings():
    found = destinations.typings(r"\s. case s of { (d | _) -> (d <| () | _) }")
    assert {str(typing.type).split(" 1 ")[0] for typing in found} == {"Dest[i]", "Dest[0]"}


def test_a_let_takes_the_level_that_its_variable_needs():
    assert destinations.check(built(r"let f = \x: Dest[0] 1. x <| () in d <|. into f"))
    assert not destinations.check(built(r"let f = \x: Dest[1] 1. x <| () in d <|. into f"))


def test_an_unknown_type_is_plain_if_it_has_to_be():
    program = r"case alloc of { (d | _) -> (\x. d <|. into x | _) }"
    assert str(destinations.check(program).type) == "(1 -o 1) >< 1"
    assert destinations.check(program, "(1 + 1 -o 1) >< 1 + 1")
    assert not destinations.check(program, "('a -o 1) >< 'a")


@pytest.mark.parametrize("calculus", [destinations, as_written], ids=["sound", "as-written"])
def test_a_type_that_would_contain_its_own_substitution_is_refused(calculus):
    grown = "case s of { (d | _) -> ((d, ()) | _) }"
    program = rf"\s. \b. case b of {{ Inl u -> u; s, Inr v -> v; {grown} }}"
    assert not calculus.check(program, budget=10_000)


def test_as_written_ignores_indices_in_annotations():
    program = r"\d: Dest[3] 1. (d : Dest[i] 1)"
    assert as_written.check(program, "Dest[0] 1 -o Dest[7] 1")
    assert not as_written.check(program, "Dest[0] 1 -o Dest[7] (1 + 1)")


@pytest.mark.parametrize(
    ("case", "phrase"),
    [
        ("escape-smallest", "`d` may hold a destination of scope `2`"),
        ("escape-let-closure", "`k` may hold a destination of scope `1`"),
        ("drop-half", "`b` is never used"),
        ("fill-twice", "`d` is used twice"),
        ("drop-in-one-arm", "`d` must be used in both arms or in neither"),
    ],
)
def test_explanations(case, phrase):
    assert phrase in destinations.check(PROGRAMS[case]).explanation.message


def test_a_trace_shows_the_structure_as_it_is_filled():
    shown = [str(step.configuration) for step in destinations.run(PROGRAMS["fill-pair"]).trace]
    roots = ["| h0)", "| (h1, h2))", "| (Inl h3, h2))", "| (Inl (), h2))", "| (Inl (), Inr ()))"]
    firsts = [next(n for n, line in enumerate(shown) if root in line) for root in roots]
    assert firsts == sorted(set(firsts))
    assert any(line.endswith("with h1 := Inl h3") for line in shown)


@pytest.mark.parametrize(
    ("program", "fault"),
    [
        ("from (case alloc of { (d | _) -> (Inl () | _) })", "hole-read"),
        ("from (case into () of { (d | _) -> (Inl d | _) })", "stuck"),
        (built("d <|. into d") + " <| ()", "double-fill"),
        ("let s = alloc in case s of { (d | _) -> (d <|. s | _) }", "stuck"),
    ],
)  # fmt: skip
def test_faults_come_in_their_order(program, fault):
    assert destinations.run(program, checked=False).fault == fault


@pytest.mark.parametrize(
    ("variation", "plain"),
    [
        ("⟨(), alloc⟩", "((), alloc)"),
        ("d ◁ ⟨,⟩", "d <| (,)"),
        ("d ◁· into ()", "d <|. (into ())"),
        ("case p of { ⟨x, y⟩ ↦ x }", "case p of { (x, y) -> x }"),
        ("d <|. f x <| Inl; y", "((d <|. (f x)) <| Inl); y"),
    ],
)
def test_spellings(variation, plain):
    assert destinations.parse(variation) == destinations.parse(plain)


@pytest.mark.parametrize(
    ("program", "complaint"),
    [
        (r"\d: Dest[j] 1. d", "a scope index is"),
        ("case alloc of { (d | s) -> (d | s) }", "cannot be named"),
        (r"\_. _", "binds nothing"),
    ],
)
def test_bad_syntax(program, complaint):
    with pytest.raises(ParseError, match=complaint):
        destinations.parse(program)


def test_the_relations_are_kanren_goals():
    q = var()
    identity, wanted = destinations.parse(r"\x. x"), destinations.parse_type("1 -o 1")
    assert run(2, q, typeo(identity, q), eq(q, wanted)) == (wanted,)
    assert not run(
        1, q, typeo(identity, q), eq(q, destinations.parse_type("Dest[1] 1 -o Dest[1] 1"))
    )
    assert [str(v) for v in run(2, q, evalo(destinations.parse(PROGRAMS["fill-inl"]), q))] == [
        "Inl ()"
    ]


@pytest.mark.parametrize(
    ("case", "accepted"), [("fill-leaf", True), ("plain-result", True), ("escape-sibling", False)]
)
def test_the_reference_engine_agrees(case, accepted):
    goal = destinations.typeo(destinations.parse(PROGRAMS[case]), var(), engine="kanren")
    assert bool(run(1, var(), goal)) == accepted


def reopened(times):
    piece = "case alloc of { (e | _) -> (e <| Inl | _) }"
    step = f"let s = case s of {{ (d | _) -> (d <|. {piece} | _) }} in "
    return f"let s = alloc in {step * times} from (case s of {{ (d | _) -> (d <| () | _) }})"


def passed_on(times):
    return built("case d <| (,) of { (a, b) -> " + "let a = a in " * times + "b <|. into a }")


@pytest.mark.parametrize(("program", "accepted"), [(reopened, True), (passed_on, False)])
def test_steps_grow_with_the_program(program, accepted):
    assert bool(destinations.check(program(200), budget=600 * 200)) == accepted


def test_deep_structures():
    outcome = destinations.run(built("d" + " <| Inl" * 1200 + " <| ()"))
    assert str(outcome.value).count("Inl") == 1200
