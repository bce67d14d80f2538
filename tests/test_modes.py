import pytest
from labelled import assert_agrees, each_case

from inference import IllTyped, modes
from relations.core import size


@each_case("modes")
def test_case(case):
    assert_agrees(modes, case)


@pytest.mark.parametrize(("program", "count"), [(r"\x. x", 216), (r"\x. (x, x)", 96)])
def test_ground_typings(program, count):
    types = [typing.type for typing in modes.typings(program, ground=True)]
    assert len(set(types)) == len(types) == count
    assert all(modes.check(program, type_) for type_ in types)


def test_most_general_typing_keeps_only_its_own_constraints():
    assert [str(typing) for typing in modes.typings(r"\x. x")] == [
        "('a @ <?l1, ?o1, ?u1> -> 'a @ <?l2, ?o2, ?u2>) @ ? "
        "where ?l1 <= ?l2, ?o1 <= ?o2, ?u1 <= ?u2"
    ]


def test_a_capture_leaves_a_duality():
    (typing,) = modes.typings(r"\x. \_. x")
    assert sum("dual" in str(constraint) for constraint in typing.constraints) == 1


def test_infer_marks_the_occurrences_that_meet():
    program = r"\x. \y. case (inl ()) (inl _. (x, x)) (inr _. (x, y))"
    assert "(inl _. (x^a, x^a)) (inr _. (x, y))" in str(modes.infer(program))


def test_infer_fills_holes():
    filled = modes.infer(r"\x: ? @ ?. reuse x with ?", "1 ref @ unique -> 1 ref")
    assert str(filled) == r"\x: 1 ref @ unique. reuse x with ()"


def test_infer_refuses_an_ill_typed_program():
    with pytest.raises(IllTyped, match="`y`"):
        modes.infer(r"\x. y")


@pytest.mark.parametrize(
    ("type_", "smallest"),
    [("'a ref @ unique -> 1 ref @ unique", 3), ("'a * 'b @ once -> 'b * 'a @ once", 3)],
)
def test_synthesis_is_smallest_first(type_, smallest):
    programs = modes.synthesize(type_).take(10)
    sizes = [size(program) for program in programs]
    assert sizes == sorted(sizes)
    assert sizes[0] == smallest
    assert all(modes.check(str(program), type_) for program in programs)


def test_a_sketch_is_completed():
    found = next(modes.synthesize("'a * 'b -> 'b * 'a", r"\p. let (a, b) = p in ?"))
    assert str(found) == r"\p: 'a * 'b. let (a, b) = p in (b, a)"


def test_synthesis_honours_the_value():
    assert str(next(modes.synthesize(value="ref (inr ())"))) == "ref (inr ())"


def test_an_ascription_says_how_a_closure_is_allocated():
    program = r"let f = (\x. x : (1 -> 1) @ once) in f (f ())"
    assert not modes.check(program)
    assert modes.variant("as-written").run(program).fault == "once-twice"
