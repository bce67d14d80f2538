"""A calculus written by a user: its queries, its derived grammar, and mistakes in it."""

import inspect
import random
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from inference import Calculus, ParseError, RuleError, display, stlc
from relations.core import (
    INT,
    NUMBER,
    OMITTED,
    TABLE,
    Judgement,
    ListOf,
    Names,
    Sort,
    metavariables,
)

EXAMPLE = Path(__file__).parents[1] / "examples" / "linear.py"
linear = runpy.run_path(str(EXAMPLE))["linear"]


def test_counts_of_closed_linear_terms():
    assert [linear.count(size) for size in (1, 3, 5, 7, 9)] == [1, 5, 60, 1105, 27120]
    assert linear.count(4) == 0


def test_a_variable_is_used_exactly_once():
    assert str(linear.check("λf. λx. f x").type) == "('a -o 'b) -o 'a -o 'b"
    assert "must be used" in str(linear.check(r"\x. \y. x").explanation)
    assert "only once" in str(linear.check(r"\f. \x. f x x").explanation)


def test_it_has_the_other_queries():
    swap = linear.parse(r"\f. \x. \y. f y x")
    assert next(linear.synthesize("('a -o 'b -o 'c) -o 'b -o 'a -o 'c")) == swap
    assert linear.infer(r"\f. \x. \y. f y ?") == swap
    assert [str(typing) for typing in linear.typings(r"\x. x")] == ["'a -o 'a"]
    assert linear.run(r"(\f. \x. f x) (\y. y) (\z. z)").value == linear.parse(r"\x. x")
    assert all(linear.check(str(program)) for program in linear.generate(9, seed=1).take(5))


def test_search_finds_the_flaw_of_a_variant():
    headless = linear.variant(remove=["Head"])
    assert headless.refute(seed=1, seconds=20).counterexample.fault == "stuck"


def test_each_side_of_a_split_shows_its_own_variables():
    drawn = display.text(linear.check(r"\f. \x. f x").derivation, width=100)
    assert "x : 'a ⊢ x : 'a" in drawn
    assert ", x : 'a ⊢ x" not in drawn
    assert "Γ₁ ⊞ Γ₂ ⊢ e₁ e₂ : B" in display.text(linear.rules, width=100)


@pytest.mark.parametrize(
    ("arguments", "status", "expected"),
    [
        (["derive", "-e", r"\x. x"], 0, "Lam"),
        (["check", "-e", r"\x. \y. x"], 1, "must be used"),
        (["rules"], 0, "Beta"),
    ],
)
def test_it_has_the_commands(arguments, status, expected):
    command = [sys.executable, "-m", "inference", arguments[0], str(EXAMPLE), *arguments[1:]]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (done.returncode, expected in done.stdout) == (status, True), done.stderr


def new_sorts():
    name, term, type_ = Names(), Sort("term", program=True), Sort("type")
    term.variables("Var", name)
    type_.constant("Int", "int")
    return name, term, type_


def calculus_of(term, type_):
    """Every form has every type: only the syntax is of interest."""
    typeo = Judgement("typeo", subject="e", e=term, T=type_)
    for form in term.constructors:
        typeo.fact(form.name, form(*metavariables(form.fields)), *metavariables("T"))
    return Calculus(typeo)


@pytest.fixture(scope="module")
def language():
    name, term, type_ = new_sorts()
    value = Sort("value")
    value.constant("True", "true")
    value.constant("False", "false")
    two = {"e1": term, "e2": term}
    term.form("Value", "{v}", v=value)
    term.form("Num", "{n}", n=INT)
    term.constant("Unit", "()")
    term.form("Lam", "λ{x}«: {A}». {e}", level=0, binds={"x": "e"}, x=name, A=type_, e=term)
    term.form("Fix", "μ{x}. {e}", level=0, binds={"x": "e"}, x=name, e=term)
    term.form("Let", "let {x}«: {A}» = {e1} in {e2}", level=0, x=name, A=type_, **two)
    term.form("Split", "let ({x}, {y}) = {e1} in {e2}", level=0, x=name, y=name, **two)
    term.form("If", "if {e} then {e1} else {e2}", level=0, e=term, **two)
    term.form("Seq", "{e1}; {e2}", level=1, assoc="right", **two)
    term.form("Less", "{e1} ≤ {e2}", level=3, **two)
    term.form("Add", "{e1} + {e2}", level=5, assoc="left", **two)
    term.form("Subtract", "{e1} - {e2}", level=5, assoc="left", **two)
    term.form("Times", "{e1} * {e2}", level=6, assoc="left", **two)
    term.form("App", "{e1} {e2}", level=10, assoc="left", **two)
    term.form("Not", "not {e:11}", level=10, e=term)
    term.form("First", "{e}.1", level=12, assoc="left", e=term)
    term.form("Pair", "({e1}, {e2})", **two)
    term.form("Ascribe", "({e} : {A})", e=term, A=type_)
    term.form("List", "[{es:*, }]", es=ListOf(term))
    term.form("Succ", e=term)
    term.form("Closure", "<{E}>", invented=False, E=TABLE)
    type_.constant("One", "1")
    type_.form("Arrow", "{A} → {B}", level=1, assoc="right", A=type_, B=type_)
    type_.form("Product", "{A} ⊗ {B}", level=2, assoc="left", A=type_, B=type_)
    return calculus_of(term, type_)


@pytest.mark.parametrize(
    ("text", "bracketed"),
    [
        ("1 + 2 * 3 - 4", "(1 + (2 * 3)) - 4"),
        ("f x y + not a b", "((f x) y) + ((not a) b)"),
        ("λx. x; y; z", r"\x. (x; (y; z))"),
        ("f λx. x 1", r"f (\x. (x 1))"),
        ("1 + if a then b else c + 2", "1 + (if a then b else (c + 2))"),
        ("let letter: 1 ⊗ int → 1 = iffy in inner", "let letter: (1 * int) -> 1 = iffy in inner"),
        ("μf. f p.1.1 ≤ false", "mu f. ((f ((p.1).1)) <= (false))"),
        ("let (a, b) = (true, ()) in [a, ?h, []]", "let (a, b) = ((true), ()) in ([(a), ?h, []])"),
    ],
)
def test_the_derived_grammar_reads_as_one_expects(language, text, bracketed):
    assert language.parse(text) == language.parse(bracketed)


@pytest.mark.parametrize(("text", "column"), [("a <= b <= c", 8), ("let in = 1", 5), ("1 +", 4)])
def test_bad_text_is_refused_with_its_place(language, text, column):
    with pytest.raises(ParseError) as refusal:
        language.parse(text)
    assert refusal.value.column == column


def random_term(rng, sort, depth):
    if isinstance(sort, Names):
        return rng.choice("abc")
    if sort is INT:
        return rng.choice([0, 1, 12])
    if isinstance(sort, ListOf):
        return [random_term(rng, sort.element, depth) for _ in range(rng.randrange(3))]
    form = rng.choice(
        [f for f in sort.constructors if f.invented and (depth or sort not in f.sorts)]
    )
    fields = [random_term(rng, inner, max(depth - 1, 0)) for inner in form.sorts]
    if form.name in ("Lam", "Let") and rng.random() < 0.5:
        fields[1] = OMITTED
    return form(*fields)


def test_whatever_is_printed_reads_back(language):
    rng = random.Random(3)
    for _ in range(300):
        term = random_term(rng, language.system.program_sort, 3)
        assert language.parse(str(term)) == term


def test_numbers_with_signs_and_fractions():
    _, term, type_ = new_sorts()
    real = term.form("Real", "{r}", r=NUMBER)
    numbers = calculus_of(term, type_)
    assert [numbers.parse(text) for text in ("-2.5", "-3", "4")] == [real(-2.5), real(-3), real(4)]


def test_a_removed_rule_keeps_its_syntax():
    assert not stlc.variant(remove=["App", "E-Beta", "E-Function", "E-Argument"]).check(r"\f. f f")


def this_line():
    return f"{__file__}:{inspect.currentframe().f_back.f_lineno}"


@pytest.mark.parametrize(
    ("notation", "options", "complaint"),
    [
        ("{a} + {b}", {}, "give New a level"),
        ("with {a} do {b}", {}, "give New a level"),
        ("{a} :: {b}", {"level": 10, "assoc": "right"}, "is both"),
        ("({a}, {b})", {}, "cannot tell"),
        ("{a} ? {b}", {"level": 2}, "a hole"),
    ],
)
def test_ambiguous_notation_is_reported_where_it_is_declared(notation, options, complaint):
    _, term, type_ = new_sorts()
    _, app = term.form("App", "{a} {b}", level=10, assoc="left", a=term, b=term), this_line()
    _, pair = term.form("Pair", "({a}, {b})", a=term, b=term), this_line()
    _, new = term.form("New", notation, **options, a=term, b=term), this_line()
    with pytest.raises(RuleError, match=complaint) as mistake:
        calculus_of(term, type_).parse("x")
    assert "New" in mistake.value.message
    assert mistake.value.place in ({new} if "New" in complaint else {app, pair, new})


MISTAKES = {
    "takes 3 arguments, not 2": ("typing(G1, e, B),", "typing(G1, e),", 0),
    "takes 2 arguments, not 1": ("Lolli(A, B)))", "Lolli(A)))", 0),
    "must be of sort term, but is of sort type": ("G1, e1, Lolli(A, B)", "G1, Lolli(A, B), e1", 0),
    "A is used both as": ("typing(G2, e2, A)", "typing(G2, A, A)", -5),
    "already has a rule Var": ('rule("Lam")', 'rule("Var")', 0),
    "not a field": ('"{e1} {e2}"', '"{e1} {e3}"', 0),
    "has no field y": ('{"x": "e"}', '{"y": "e"}', 0),
    "concludes typing, not step": ('@typing.rule("App")', '@step_.rule("App")', 0),
}


@pytest.mark.parametrize("complaint", MISTAKES)
def test_a_mistake_is_reported_where_it_is_written(complaint, tmp_path):
    right, wrong, offset = MISTAKES[complaint]
    source = EXAMPLE.read_text("utf-8")
    line = source[: source.index(right)].count("\n") + 1 + offset
    path = tmp_path / "mistaken.py"
    path.write_text(source.replace(right, wrong, 1), "utf-8")
    with pytest.raises(RuleError, match=complaint) as mistake:
        runpy.run_path(str(path), {"step_": Judgement("step")})
    assert mistake.value.place == f"{path}:{line}"
