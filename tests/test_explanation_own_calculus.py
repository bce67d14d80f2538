"""A calculus with hardly a sentence, and one construct for each way in which a rule can fail."""

import pytest
from kanren import membero

from inference import Calculus
from relations.core import (
    INT,
    SCOPE,
    Bind,
    Empty,
    Judgement,
    Lattice,
    Names,
    Naturals,
    Sort,
    axiom,
    eq,
    given,
    lookup,
    neq,
    unless,
)

name = Names()
term, type_, grade = Sort("term", program=True), Sort("type"), Sort("grade")
LOW, LEFT, RIGHT, HIGH = map(grade.constant, ["low", "left", "right", "high"])
grades = Lattice(grade, [LOW, LEFT, HIGH], [LOW, RIGHT, HIGH])
levels = Naturals("level")

Bool, Int = type_.constant("Bool"), type_.constant("Int")
Arrow = type_.form("Arrow", "{A} → {B}", level=1, assoc="right", A=type_, B=type_)
Box = type_.form("Box", "Box[{g}]", g=grade)
Universe = type_.form("Universe", "U[{n}]", n=levels.sort)

Variable = term.variables("Variable", name)
Lam = term.form("Lam", "λ{x}. {e}", level=0, binds={"x": "e"}, x=name, e=term)
App = term.form("App", "{f} {e}", level=10, assoc="left", f=term, e=term)
If = term.form("If", "if {c} then {a} else {b}", level=0, c=term, a=term, b=term)
Yes, Number = term.constant("yes"), term.form("Number", "{n}", n=INT)
Boxed = term.form("Boxed", "box[{g}]", g=grade)
Open = term.form("Open", "open[{g}]({e})", g=grade, e=term)
Level = term.form("Level", "u[{n}]", n=levels.sort)
Data, Scalar, Odd, Other, Show, Relax, Up, Small, Either, Never = (
    term.form(word.title(), word + "({e})", e=term)
    for word in "data scalar odd other show relax up small either never".split()  # noqa: SIM905
)

typeo = Judgement("typeo", "⊢ {e} : {T}", routine=True, e=term, T=type_)
typing = Judgement("typing", "{G} ⊢ {e} : {T}", subject="e", G=SCOPE, e=term, T=type_)
is_function = Judgement("is_function", "{T} is a function", T=type_)
printable = Judgement("printable", "{T} printable", waits="T", T=type_)
impossible = Judgement("impossible", "{T} impossible", waits="T", T=type_)
ground = Judgement("ground", "{T} ground", T=type_)

typeo.rule("Program")(lambda e, T: given(typing(Empty, e, T)).conclude(typeo(e, T)))
is_function.rule("Function")(lambda A, B: axiom(is_function(Arrow(A, B))))
printable.fact("Print-Bool", Bool)
printable.fact("Print-Int", Int)
impossible.rule("Impossible")(lambda T: given(neq(T, T)).conclude(impossible(T)))
ground.rule("Slowly")(lambda T: given(*[eq(T, T)] * 30, eq(T, Int)).conclude(ground(T)))
ground.rule("At-Once")(lambda T: axiom(ground(T)))


def rule(name, build):
    """`build` gives the program, its type, and then the premises."""

    @typing.rule(name)
    def _(G, x, e, e1, e2, A, B, g, h, n, k):
        known = dict(locals())
        wanted = build.__code__.co_varnames[: build.__code__.co_argcount]
        program, type, *premises = build(*map(known.get, wanted))
        return given(*premises).conclude(typing(G, program, type))


rule("Var", lambda G, x, A: (Variable(x), A, lookup(G, x, A)))
rule("Lam", lambda G, x, e, A, B: (Lam(x, e), Arrow(A, B), typing(Bind(G, x, A), e, B)))
rule("App", lambda G, e, e1, A, B: (App(e, e1), B, typing(G, e, Arrow(A, B)), typing(G, e1, A)))
rule("Yes", lambda: (Yes, Bool))
rule("Number", lambda n: (Number(n), Int))
rule("Box", lambda g, h: (Boxed(g), Box(h), grades.leq(g, h)))
rule("Level", lambda n, k: (Level(n), Universe(k), levels.leq(n, k)))
rule("Data", lambda G, e, A: (Data(e), A, typing(G, e, A), unless(is_function(A))))
rule("Scalar", lambda G, e, A: (Scalar(e), A, typing(G, e, A), membero(A, (Bool, Int))))
rule("Other", lambda G, e, A: (Other(e), A, typing(G, e, A), neq(A, Int)))
rule("Show", lambda G, e, A: (Show(e), Int, printable(A), typing(G, e, A)))
rule("Never", lambda e, A: (Never(e), Int, impossible(A)))
rule("Either", lambda G, e, A: (Either(e), A, typing(G, e, A), ground(A)))
rule("Open", lambda G, e, g, h: (Open(g, e), Int, typing(G, e, Box(h)), grades.leq(h, g)))
rule("Relax", lambda G, e, g, h: (Relax(e), Box(h), typing(G, e, Box(g)), grades.leq(g, h)))
rule("Small", lambda G, e, n: (Small(e), Int, levels.leq(n, 2), typing(G, e, Universe(n))))
rule("Up", lambda G, e, n, k: (Up(e), Universe(k), levels.less(n, k), typing(G, e, Universe(n))))
rule("Odd", lambda G, e, A: (
    Odd(e), A, typing(G, e, A), neq(A, Bool).because("{e} has type {A}, which `odd` refuses"),
))  # fmt: skip
rule("If", lambda G, e, e1, e2, A: (
    If(e, e1, e2), A, typing(G, e, Bool), typing(G, e1, A), typing(G, e2, A),
))  # fmt: skip

toy = Calculus(typeo)


def why(program, type=None):
    return toy.check(program, type).explanation


def notes(explanation):
    return [(note.span and note.span.text, note.message) for note in explanation.notes]


def test_a_type_that_a_premise_asks_for():
    found = why("if 1 then 2 else 3")
    assert found.message == "`1` has type `Int`, but `Bool` is expected"
    assert (found.rule, found.premise, found.span.column) == ("If", "1 : Bool", 4)
    assert notes(found) == [("if 1 then 2 else 3", "`Bool` is what rule If requires of `1`")]


def test_the_other_branch_is_the_other_end():
    found = why("if yes then 2 else yes")
    assert found.span.column == 20
    assert notes(found) == [("2", "`Int` comes from `2`, by rule Number")]


def test_unless():
    found = why(r"data(\x. 1)")
    assert found.message == "`? → Int is a function` holds, but must not"
    assert (found.rule, found.span.text) == ("Data", r"data(\x. 1)")


def test_what_fails_inside_a_successful_unless_is_not_blamed():
    assert why("if data(yes) then oops else 1").message == "`oops` is not in scope"


def test_a_failure_from_which_another_rule_recovers_is_not_blamed():
    assert why("if either(yes) then oops else 1").message == "`oops` is not in scope"


def test_a_kanren_goal():
    found = why("scalar(box[low])")
    assert (found.rule, found.span.text) == ("Scalar", "scalar(box[low])")
    assert "side condition" in found.message


def test_a_side_condition():
    found = why("other(7)")
    assert found.message == "`Int ≠ Int` does not hold"
    assert notes(found) == [("7", "`Int` comes from `7`, by rule Number")]


def test_a_sentence_is_filled_in():
    assert why("odd(yes)").message == "`yes` has type `Bool`, which `odd` refuses"


def test_no_rule_of_a_judgement_that_slept():
    found = why(r"show(\x. 1)")
    assert found.message.startswith("no rule gives `? → ? printable`")
    assert notes(found)[0][0] == r"\x. 1"


def test_no_rule_for_a_construct():
    found = toy.variant(remove=["If"]).check(toy.parse(r"\x. if x then 1 else 2")).explanation
    assert found.message == "no rule applies to `if x then 1 else 2`"


def test_a_failure_while_settling():
    found = why("(\\x. x) never(1)")
    assert (found.rule, found.span.text) == ("Impossible", "never(1)")


def test_incomparable_bounds_through_a_chain():
    found = why("open[right](relax(relax(box[left])))")
    assert "`left`" in found.message and "at most `right`" in found.message
    assert [text for text, _ in notes(found)] == [
        "relax(relax(box[left]))", "relax(box[left])", "box[left]", "left", "right",
    ]  # fmt: skip


def test_the_lower_bound_that_is_blamed_is_one_that_is_too_high():
    found = why(r"\x. (\f. if yes then f box[left] else f box[right]) (\y. open[right](y))")
    assert "left" in [text for text, _ in notes(found)]


def test_levels_add_up_along_a_chain():
    found = why("small(up(up(u[1])))")
    assert "level" in found.message
    assert "small(up(up(u[1])))" in [text for text, _ in notes(found)]


def test_a_cycle_of_levels():
    assert "greater than itself" in why(r"\x. if yes then x else up(x)").message


@pytest.mark.parametrize("program", [App(Yes, Yes), If(Number(1), Yes, Yes), Variable("x")])
def test_a_program_without_spans(program):
    found = why(program)
    assert found.span is None
    assert "line" not in str(found) and f"rule {found.rule} needs" in str(found)
