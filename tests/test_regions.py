import pytest
from kanren import run, var
from labelled import assert_agrees, each_case

from inference import ParseError, regions
from relations.regions import evalo, typeo

REGION = "let pack(r, p) = L U newrgn in let (c, h) = p in "


def types_of(program, **options):
    return {str(typing.type) for typing in regions.typings(program, **options)}


@each_case("regions")
def test_case(case):
    assert_agrees(regions, case)


def test_a_left_out_qualifier_stays_open():
    assert types_of(r"\x: U 1. x", ground=True) == {f"{q} (U 1 -o U 1)" for q in "URAL"}
    assert [str(typing) for typing in regions.typings(r"U \x: ? 1. L (x, x)")] == [
        "U (?q1 1 -o L (?q1 1 * ?q1 1)) where ?q1 <= R"
    ]


@pytest.mark.parametrize("pair", ["U (U (), U ())", "let x = U () in U (x, x)"])
def test_pack_abstracts_any_of_the_occurrences(pair):
    bodies = ["a * a", "a * U 1", "U 1 * a", "U 1 * U 1"]
    expected = {f"U (exists a: type. U ({body}))" for body in bodies}
    assert types_of(f"U pack(U 1, {pair})") == expected


def test_pack_of_an_unknown_witness_has_every_kind_that_is_inhabited():
    assert types_of("U pack(?, U ())") == {
        *(f"U (exists a: type. {body})" for body in ("a", "U 1")),
        *(f"U (exists p: pre. {body})" for body in ("U p", "U 1")),
        *(f"U (exists 'q. {body})" for body in ("'q 1", "U 1")),
    }


def test_fold_may_tie_the_knot_or_not():
    numeral = "U (mu p. U (U 1 + U p))"
    found = types_of(rf"U \n: {numeral}. U fold ((U inr n) : U (U 1 + {numeral}))")
    assert f"U ({numeral} -o {numeral})" in found
    assert len(found) == 2


@pytest.mark.parametrize(
    ("program", "is_accepted"),
    [
        # A hole cannot be a variable that is bound further in.
        (r"U \x: ? 1. L /\'q. (x : 'q 1)", False),
        (r"U \x. L /\a: type. (x : a)", False),
        (r"let x = U inl U () in U /\a: type. (x : U (U 1 + a))", False),
        (r"U \f: U (? 1 -o U 1). U /\'q. U \x: 'q 1. f x", False),
        # It can lie above one, as L.
        (r"U \f: U (? (U 1 -o U 1) -o U 1). U /\'q. U \x: 'q (U 1 -o U 1). f (\y. x y)", True),
        (r"U \f: U (?q (U 1 -o U 1) -o U 1). U \_: ?q 1. U /\'q. \x: 'q (U 1 -o U 1). f (\y. x y)", False),  # noqa: E501
        # What is left out under a quantifier is found from the instances.
        (r"let id = /\a: type. \x. x in (id [U 1] (), id [U Top] <>)", True),
        (r"let id = /\a: type. \x. x in (id [U 1] (), id [U 1] <>)", False),
        (r"let f = /\'q. () in ((f [A] : A 1), (f [R] : R 1))", True),
        (r"let f = /\'q. () in ((f [A] : R 1), (f [R] : A 1))", False),
        # Shadowed names stay apart, and inference can still speak of them.
        (REGION + "let k = c in let g = h in " + REGION + "let () = freergn k h in L <>", False),
        (REGION + "let k = c in " + REGION + r"let () = freergn c h in (\x. L <>) k", True),
        (r"U /\a: type. U \x: a. L /\a: type. (x : a)", False),
        (r"let pack(_, x) = (U pack(A, A ()) : A (exists 'q. 'q 1)) in U ()", False),
        (r"let pack(n, x) = (A pack(A, A ()) : A (exists 'q. 'q 1)) in let () = (\y. y) x in ()", True),  # noqa: E501
        # Kinds are checked under a type's own binders too.
        (r"U \x: U (forall a: type. U a). x", False),
        (r"U /\r: rgn. U \x: U r. x", False),
        (r"U \x: U (forall 'q. U 1). U \y. y (x [U]) x", True),
        (r"U \x. x [U] x", False),
        # An R variable must be used in each arm, even if it is used outside them too.
        ("let x = R () in let () = x in case U inl () of inl _ => x | inr _ => R ()", False),
        ("let x = R () in let () = x in case U inl () of inl _ => R () | inr _ => R ()", True),
        (r"U /\'q. U /\r: rgn. \c: L (cap r). \h: U (hnd r). 'q new c h A ()", True),
        (r"U /\'q. U /\r: rgn. \c: L (cap r). \h: U (hnd r). 'q new c h R ()", False),
    ],
)  # fmt: skip
def test_verdict(program, is_accepted):
    assert bool(regions.check(program)) == is_accepted
    if is_accepted:
        filled = regions.infer(program)
        assert regions.parse(str(filled)) == filled
        assert regions.check(str(filled))


@pytest.mark.parametrize("weak", [0, 7, 8, 40, 63, 64, 69])
def test_one_weak_closure_among_many_is_noticed(weak):
    def nest(bound_at):
        lambdas = [("U" if i == weak else "L") + r" \_: U 1. " for i in range(70)]
        lambdas.insert(bound_at, "let x = L () in ")
        return "".join(lambdas) + "x"

    assert not regions.check(nest(0))
    assert not regions.check(nest(weak))
    assert regions.check(nest(weak + 1))


def test_left_out_qualifiers_cost_no_search():
    def chain(q):
        pairs = "".join(f"let x{i + 1} = {q}(x{i}, {q}()) in " for i in range(100))
        return f"let x0 = {q}() in {pairs} x100"

    assert regions.check(chain("U "), budget=10_000)
    assert regions.check(chain(""), budget=10_000)


def test_a_late_error_undoes_no_choices():
    cell = "let (c, x) = new c h () in let (p, v) = swap c x () in let (c, x) = p in "
    program = REGION + cell * 40 + "let (c, x) = new c h L () in freergn c h"
    assert not regions.check(program, budget=30_000)


def test_no_bound_variable_comes_loose_in_an_unpacking():
    program = r"\y. let pack(a, x) = pack(?, pack(U 1, y)) in x"
    assert regions.check(program).type == regions.parse_type("U (U 1 -o U (exists a: type. U 1))")


def test_deep_nesting():
    depth = 1_100
    outcome = regions.run("(" * depth + "()" + ", ())" * depth)
    assert str(outcome.value) == "U (" * depth + "U ()" + ", U ())" * depth
    nested = "U (forall a: type. " * depth + "a" + ")" * depth
    assert regions.parse_type(str(regions.parse_type(nested))) == regions.parse_type(nested)


def test_synthesis():
    pair = "L (L 1 * L 1)"
    assert regions.check(next(regions.synthesize(f"L ({pair} -o {pair})")), f"L ({pair} -o {pair})")
    assert str(next(regions.synthesize("L 1", REGION + "?"))) == REGION + "freergn c h"


def test_no_program_has_a_type_that_is_not_closed():
    assert not regions.check(r"\x. x", "U (a -o a)")
    assert not regions.synthesize("U (a -o a)").take(1)


def test_a_trace_shows_the_store_and_the_heap():
    trace = regions.run(REGION + "let (c, x) = U new c h U () in freergn c h").trace
    assert trace[-1].rules == ("E-Free-Rgn",)
    assert "l#1 -> (U hnd r#0, unused)" in str(trace[1].configuration)
    assert "l#1 -> (U hnd r#0, used)" in str(trace[-1].configuration)
    assert "r#0 -> (L live, {p#0 -> (U, l#4)})" in str(trace[-2].configuration)
    assert "r#0 -> (dead, " in str(trace[-1].configuration)


@pytest.mark.parametrize("engine", ["compiled", "kanren"])
def test_both_engines(engine):
    answer, program = var(), regions.parse(REGION + "freergn c h")
    assert run(0, answer, regions.typeo(program, answer, engine)) == (regions.parse_type("L 1"),)


def test_the_relations_are_kanren_goals():
    answer = var()
    assert str(run(1, answer, evalo(regions.parse(r"(\x. x) A ()"), answer))[0]) == "A ()"
    assert str(run(1, answer, typeo(answer, regions.parse_type("R Top")))[0]) == "R <>"


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("f ? (x)", "f ? x"),
        ("f ? (x, y)", "f ? (x, y)"),
        ("freergn ? (fst p)", "freergn ? (fst p)"),
        ("? ?q newrgn", "? ?q newrgn"),
        ("f ? U U newrgn", "f ? U U newrgn"),
        ("f (?) ()", "f ? (())"),
        ("f (?) (x, y)", "f ? ((x, y))"),
        ("new (?) () x", "new ? (()) x"),
        (r"λcap: U (μp. U (U ⊤ ⊕ U p)). ⟨⟩", r"\cap: U (mu p. U (U Top + U p)). <>"),
        (r"/\a: type. /\a: type. x [a]", r"/\a: type. /\a1: type. x [a1]"),
    ],
)
def test_printing(text, printed):
    assert str(regions.parse(text)) == printed
    assert regions.parse(printed) == regions.parse(text)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (r"\x: 1. x", "needs a qualifier"),
        (r"\x: U (U 1). x", "has two"),
        (r"/\a: kind. ()", "not a kind"),
        (r"\_. _", "binds nothing"),
        ("U newrgn", "unexpected `newrgn`"),
        ("(x y $", "unexpected character"),
    ],
)
def test_bad_input(text, complaint):
    with pytest.raises(ParseError, match=complaint):
        regions.parse(text)
