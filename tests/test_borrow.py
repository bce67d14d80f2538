from itertools import islice

import pytest
from kanren import run, var
from labelled import assert_agrees, each_case

from inference import ParseError, borrow
from relations.borrow import evalo, typeo

as_written = borrow.variant("as-written")
IDENTITY = r"((\r. r) : &'a nat -> &'a nat)"


@each_case("borrow")
def test_case(case):
    assert_agrees(borrow, case)


def test_an_unannotated_function_is_polymorphic_in_lifetimes():
    program = r"\v. get(v, 0)"
    assert str(borrow.check(program).type) == "&'a natvec -> &'a nat"
    assert str(borrow.infer(program)) == r"\v: &'a natvec. get(v, 0)"
    assert borrow.check(program, "&'b mut natvec -> &'b nat")
    assert not borrow.check(program, "&'a natvec -> &'b nat")


@pytest.mark.parametrize(
    ("program", "typing"),
    [
        (
            r"\r: &nat. \s: &nat. if true then r else s",
            "&?l1 nat -> &?l2 nat -> &?l3 nat where ?l1 <= ?l3, ?l2 <= ?l3",
        ),
        (r"\v. getmut(v, 0) : &mut nat", "&?l1 mut natvec -> &?l2 ? nat where ?l1 <= ?l2"),
        (r"\x. x; x; unit", "?T1 -> unit where ?T1 <: ?, ?T1 in Copy, ?T1 <: ?"),
    ],
)
def test_typings_keep_the_constraints_that_remain(program, typing):
    assert [str(found) for found in borrow.typings(program)] == [typing]


def test_ground_typings_choose_each_mutability():
    found = {str(t.type).count("mut") for t in borrow.typings(r"\v. *get(v, 0)", ground=True)}
    assert found == {0, 1}


@pytest.mark.parametrize(
    ("program", "reason"),
    [
        (r"\x. x := &x", "infinite type"),
        (r"\f. pop(f f)", "only a function can be applied"),
        (r"\p. let y = 1 in *p := &y", "cannot let out a reference"),
        (r"(\r. \s. s) : &'a nat -> &'b nat -> &'a nat", "the caller chooses"),
        (r"let x = 0 in let r = &x in (\s. r) : &'a nat -> &'a nat", "the caller chooses"),
        (
            r"let x = 0 in let r = &x in let p = &mut r in (\s. *p := s) : &'a nat -> unit",
            "cannot leave the function",
        ),
        (r"let x = 0 in let f = \r. \u. 0 in let g = f &x in x := 1", "the argument's loans"),
        (r"let x = 0 in let r = &mut x in let s = r in *r", "after it has been moved"),
        (r"let x = 0 in let r = &mut x in let p = &r in (\u. *r) unit", "into a closure"),
    ],
)
def test_rejected_for_the_right_reason(program, reason):
    assert reason in str(borrow.check(program).explanation)


@pytest.mark.parametrize(
    ("program", "fault"),
    [
        ("let x = 0 in &x", "dangling"),
        ("let x = 0 in let r = &mut x in *r := x", "aliasing"),
        ("let x = 0 in let r = (0; &x) in x := 1; *r", "aliasing"),
    ],
)
def test_the_source_accepts_what_goes_wrong(program, fault):
    assert not borrow.check(program)
    assert as_written.run(program).fault == fault


@pytest.mark.parametrize(
    ("program", "panic"),
    [
        ("let v = natvec() in pop(&mut v)", "pop from an empty vector"),
        ("let v = natvec(1) in *get(&v, 1)", "index out of range"),
    ],
)
def test_a_panic_is_not_a_fault(program, panic):
    outcome = borrow.run(program)
    assert (outcome.panic, outcome.fault) == (panic, None)


@pytest.mark.parametrize("program", ["succ true", "0 0", "let x = 0 in let r = &x in *r := 1"])
def test_an_ill_typed_run_gets_stuck(program):
    assert borrow.run(program, checked=False).fault == "stuck"


def test_both_spellings_are_one_program():
    assert borrow.parse("λv: &mut NatVec. natvec_push(v, natvec_pop(v))") == borrow.parse(
        r"\v: &mut natvec. push(v, pop(v))"
    )
    assert borrow.parse("if true then 0 else 1; 2") == borrow.parse(
        "let _ = (if true then 0 else 1) in 2"
    )


@pytest.mark.parametrize("text", ["succ 0 := 1", "&_", "&(x)", "0 : forall 'a. nat", "get(x)"])
def test_malformed_programs_are_refused(text):
    with pytest.raises(ParseError):
        borrow.parse(text)


def test_a_quantifier_is_written_where_it_is_not_implied():
    program = r"\f: (&'a nat -> nat). let x = 1 in f &x"
    found = str(borrow.check(program).type)
    assert found == "(forall 'a. &'a nat -> nat) -> nat"
    assert borrow.check(program, found)


def test_a_function_that_fills_an_ascribed_hole_reads_back():
    filled = borrow.infer("? : &'a nat -> &'a nat")
    assert borrow.parse(str(filled)) == filled


def test_synthesis_respects_lifetimes():
    def first(type):
        return str(next(iter(borrow.synthesize(type))))

    assert first("&'a mut natvec -> &'a mut nat") == r"\x: &'a mut natvec. getmut(x, 0)"
    assert first("&'a nat -> &'b nat -> &'a nat").endswith(". x")
    assert first("&'a nat -> &'b nat -> &'b nat").endswith(". y")


def test_holes_stand_for_variables_too():
    filled = borrow.synthesize(sketch="let x = 1 in let y = 2 in let r = &? in *?", value="1")
    assert str(next(iter(filled))) == "let x = 1 in let y = 2 in let r = &x in *r"


def test_every_small_program_is_safe():
    programs = list(borrow.enumerate(3))
    assert len(set(programs)) == len(programs) == borrow.count(3) > 100
    for program in programs:
        assert borrow.parse(str(program)) == program
        assert borrow.run(program).fault is None


def test_generated_programs_borrow_assign_and_call():
    used = set()
    for program in islice(borrow.generate(20, seed=0), 20):
        used.update(borrow.check(str(program)).derivation.rules())
    assert used >= {"Move", "Borrow", "Borrow-Mut", "Assign", "Store", "App", "Deref"}


@pytest.mark.parametrize("fault", ["dangling", "aliasing"])
def test_search_refutes_the_source(fault):
    found = as_written.refute(fault=fault, seed=0).counterexample
    assert found.fault == fault
    assert not borrow.check(found.program)


def test_preservation_notices_a_wrong_rule():
    from relations.borrow.data import G, t, typing
    from relations.borrow.syntax import NAT, IsZero
    from relations.core import given, rule

    @rule("IsZero")
    def as_in_the_notes():
        return given(typing(G, t, NAT)).conclude(typing(G, IsZero(t), NAT))

    report = borrow.variant(replace=[as_in_the_notes]).refute("preservation", seed=0)
    assert "iszero" in str(report.counterexample.program)


@pytest.mark.parametrize("engine", ["compiled", "kanren"])
def test_both_engines_check_borrows(engine):
    q = var()
    good, bad = (borrow.parse(f"let x = 1 in let r = &{m} x in x") for m in ("", "mut"))
    assert run(0, q, borrow.typeo(good, q, engine)) == (borrow.parse_type("nat"),)
    assert run(0, q, borrow.typeo(bad, q, engine)) == ()


def test_the_relations_run_in_kanren():
    q = var()
    program = borrow.parse(f"let x = 4 in *({IDENTITY} &x)")
    assert [str(value) for value in run(0, q, evalo(program, q))] == ["4"]
    (found,) = run(1, q, typeo(q, borrow.parse_type("&'a natvec -> &'a nat")))
    assert borrow.check(found, "&'a natvec -> &'a nat")


@pytest.mark.parametrize("ending", ["*r{n}", "x := 1"])
def test_steps_grow_linearly(ending):
    n = 300
    calls = "".join(f"let r{i + 1} = (\\s. s) r{i} in " for i in range(n))
    program = f"let x = 0 in let r0 = &x in {calls}{ending.format(n=n)}"
    assert bool(borrow.check(program, budget=600 * n)) == ending.startswith("*")


def test_deep_nesting():
    text = "let x = " * 5000 + "7" + " in x" * 5000
    assert str(borrow.parse(text)) == text
    assert str(borrow.run(text).value) == "7"
