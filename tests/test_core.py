"""The core, on small judgements of its own."""

import pytest
from kanren import run, var

from inference import stlc
from relations.contexts import CLOSED, bind, sharing, split, use
from relations.core import (
    ANY,
    INT,
    NO_ENTRIES,
    Cons,
    Judgement,
    LimitError,
    ListOf,
    Nil,
    RuleError,
    Sort,
    add,
    axiom,
    drop,
    entries,
    eq,
    every,
    function,
    get,
    given,
    goal,
    metavariables,
    once,
    put,
    rule,
    substitute,
    unless,
)
from relations.stlc.syntax import App, Lam, Variable
from relations.stlc.typing import typing

both_engines = pytest.mark.parametrize("engine", ["compiled", "kanren"])

colour = Sort("colour")
RED, GREEN, BLUE = (colour.constant(name) for name in ("red", "green", "blue"))
x, y, xs, n, k, t0, t1, t2 = metavariables("x y xs n k t0 t1 t2")

member = Judgement("member", x=ANY, xs=ListOf(ANY))
member.fact("Here", x, Cons(x, xs))
member.add(rule("There")(lambda: given(member(x, xs)).conclude(member(x, Cons(y, xs)))))


def solve(engine, *premises, of=x):
    query = Judgement("query", answer=ANY)
    query.add(rule("Query")(lambda: given(*premises).conclude(query(of))))
    answer = var()
    return list(run(0, answer, goal(query(answer), engine=engine)))


def cool(**options):
    judgement = Judgement("cool", waits="c", c=colour, **options)
    judgement.fact("Green", GREEN)
    judgement.fact("Blue", BLUE)
    return judgement


@both_engines
def test_once_and_unless(engine):
    assert solve(engine, once(member(x, [1, 2, 3]))) == [1]
    assert sorted(solve(engine, member(x, [1, 2, 3]), unless(member(x, [2])))) == [1, 3]


@both_engines
def test_a_judgement_waits_for_its_argument(engine):
    assert solve(engine, cool()(x), member(x, [RED, BLUE])) == [BLUE]
    assert solve(engine, every(cool())(xs), eq(xs, [GREEN, RED])) == []


@both_engines
def test_what_becomes_of_a_call_that_never_wakes(engine):
    assert solve(engine, cool(unresolved="first")(x)) == [GREEN]
    assert solve(engine, cool(unresolved="all")(x)) == [GREEN, BLUE]
    (left_over,) = solve(engine, cool()(x))
    assert isinstance(left_over, var)


@both_engines
def test_leftovers_must_be_satisfiable_together(engine):
    warm = Judgement("warm", waits="c", c=colour)
    warm.fact("Red", RED)
    assert solve(engine, cool()(x), warm(x)) == []


@both_engines
def test_functions_wait_for_their_inputs(engine):
    double = function(n=INT, twice=INT)(lambda number: 2 * number)
    assert solve(engine, double(n, x), add(n, 3, k), eq(k, 10)) == [14]


def test_a_function_that_never_gets_its_input_gives_up():
    with pytest.raises(LimitError, match="never known"):
        solve("compiled", get(t0, 1, x))


@both_engines
def test_tables(engine):
    premises = put(NO_ENTRIES, 2, y, t0), put(t0, 1, RED, t1), eq(y, BLUE)
    assert str(solve(engine, *premises, entries(t1, x))) == "[[(1, red), (2, blue)]]"
    assert solve(engine, *premises, drop(t1, 1, t2), get(t2, 1, x)) == []


@both_engines
def test_branches_merge_their_usage(engine):
    most = Judgement("most", entry=ANY, left=INT, right=INT, both=INT)
    most.add(rule("Sum")(lambda: given(add(n, k, y)).conclude(most(x, n, k, y))))
    G, G1, G2, G3, G4, entry, before = metavariables("G G1 G2 G3 G4 entry before")
    assert solve(
        engine,
        bind(CLOSED, "a", RED, 0, x, G),
        split(G, G1, G2),
        use(G1, "a", entry, Nil, 0, 1),
        sharing(most)(G2, G3, G4),
        use(G3, "a", entry, Nil, 1, 10),
        use(G4, "a", entry, Nil, before, 200),
    ) == [210]


@both_engines
def test_substitution_waits_and_respects_binders(engine):
    term = App(Variable("a"), App(Lam("a", Variable("a")), Lam("b", y)))
    premises = substitute(term, Variable("a"), Variable("b"), x), eq(y, Variable("a"))
    assert solve(engine, *premises) == [stlc.parse(r"b ((\a. a) (\c. b))")]


def test_terms_are_equal_up_to_renaming():
    assert stlc.parse(r"\x. \y. x z") == stlc.parse(r"\y. \x. y z")
    assert stlc.parse(r"\x. \y. x") != stlc.parse(r"\x. \x. x")
    assert stlc.parse(r"\x. z") != stlc.parse(r"\x. w")


def test_variants_leave_the_original_alone():
    @rule("Var")
    def anything_goes(G, name, A):
        return axiom(typing(G, Variable(name), A))

    assert stlc.variant(replace=[anything_goes]).check(r"\x. x x")
    assert not stlc.variant(remove=["Var"]).check(r"\x. x")
    assert stlc.check(r"\x. x") and not stlc.check(r"\x. x x")
    with pytest.raises(RuleError, match="already has a rule Var"):
        stlc.variant(add=[anything_goes])


def test_a_rule_that_is_declared_later_takes_effect():
    likes, answer = Judgement("likes", c=colour), var()
    likes.fact("Red", RED)
    assert run(0, answer, likes(answer)) == (RED,)
    likes.fact("Blue", BLUE)
    assert run(0, answer, likes(answer)) == (RED, BLUE)
