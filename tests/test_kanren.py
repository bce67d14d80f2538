"""The relations as ordinary kanren goals."""

import random
from itertools import islice

import kanren
import pytest
from kanren import conde, membero, run, var
from kanren.constraints import neq as kanren_neq
from labelled import load
from unification import reify, unify

import relations.modes
from inference import modes, stlc
from relations.core import INT, Judgement, eq, given, goal, neq, size
from relations.modes import syntax as m
from relations.stlc import evalo, typeo
from relations.stlc.syntax import App, Arrow, Lam, Variable

ENGINES = ["compiled", "kanren"]
IDENTITY = stlc.parse(r"\x. x")
ENDO = stlc.parse_type("'a -> 'a")


def test_terms_unify_and_reify():
    x, body = var(), var()
    assert reify(App(Variable(x), body), unify(Lam(x, body), IDENTITY)) == stlc.parse("x x")


def test_typeo_forwards():
    t = var()
    ((_, parameter, result),) = run(0, t, typeo(IDENTITY, t))
    assert parameter is result
    assert run(0, t, typeo(stlc.parse(r"\x. x x"), t)) == ()


def test_typeo_backwards():
    q = var()
    found = run(5, q, typeo(q, ENDO))
    assert found[0] == IDENTITY
    assert len(set(found)) == 5
    assert all(stlc.check(str(program), ENDO) for program in found)


def test_a_variable_may_stand_anywhere():
    x, y = var(), var()
    assert run(0, y, typeo(Lam("a", Lam("b", Variable(y))), stlc.parse_type("'a -> 'b -> 'a"))) == (
        "a",
    )
    assert run(0, x, typeo(Lam(x, Variable("a")), ENDO)) == ("a",)


@pytest.mark.parametrize("engine", ENGINES)
def test_evalo_in_every_direction(engine):
    q, v = var(), var()
    assert run(0, v, stlc.evalo(stlc.parse(r"(\f. f f) (\y. y)"), v, engine)) == (IDENTITY,)
    found = run(3, q, stlc.evalo(q, stlc.parse(r"\b. b"), engine))
    assert len(set(found)) == 3
    assert all(stlc.run(program).value == IDENTITY for program in found)
    pairs = run(3, (q, v), modes.evalo(q, v, engine))
    assert all(modes.run(program).value == value for program, value in pairs)


def test_a_long_run_has_one_answer():
    v = var()
    two = r"(\f. \x. f (f x))"
    program = stlc.parse(rf"{two} ({two} ({two} {two})) (\y. y) (\y. y)")
    assert stlc.run(program).steps > 256
    assert run(0, v, evalo(program, v)) == (IDENTITY,)


def test_beside_a_users_goals():
    q = var()
    found = run(4, q, conde([typeo(q, ENDO)], [membero(q, (1, 2))]))
    assert {1, 2, IDENTITY} < set(found)
    assert IDENTITY not in run(2, q, kanren_neq(q, IDENTITY), typeo(q, ENDO))


def test_two_streams_suspended_at_once():
    q, other = var(), stlc.parse_type("'a -> 'b -> 'a")
    together = zip(run(None, q, typeo(q, ENDO)), run(None, q, typeo(q, other)), strict=True)
    apart = zip(run(6, q, typeo(q, ENDO)), run(6, q, typeo(q, other)), strict=True)
    assert list(islice(together, 6)) == list(apart)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("equal", [kanren.eq, eq])
def test_later_goals_honour_leftover_constraints(engine, equal):
    before, after, T = var(), var(), var()

    def at(locality):
        return m.At(T, m.Mode(locality, m.MANY, m.SHARED))

    typed = modes.typeo(modes.parse(r"\x. x"), m.At(m.Arrow(at(before), at(after)), var()), engine)
    assert run(0, after, typed, equal(before, m.LOCAL)) == (m.LOCAL,)
    assert run(0, after, typed, equal(before, m.LOCAL), equal(after, m.GLOBAL)) == ()
    assert run(0, after, typed, equal(before, m.GLOBAL), equal(after, m.GLOBAL)) == (m.GLOBAL,)


def test_modes_has_the_same_two_relations():
    v = var()
    (value,) = run(0, v, relations.modes.evalo(modes.parse("!(ref (inl ()))"), v))
    assert str(value) == "inl ()"
    assert str(run(1, v, relations.modes.typeo(v, modes.parse_type("1")))[0]) == "()"


def test_eq_has_the_occurs_check():
    a, b = var(), var()
    assert run(0, a, eq(a, ("->", a, b))) == ()
    assert run(0, a, eq(a, Arrow(a, b))) == ()
    assert run(0, a, eq((a, 2), (1, b))) == (1,)


def test_neq_on_compound_terms():
    x, y = var(), var()
    assert run(0, (x, y), neq((x, y), (1, 2)), kanren.eq(x, 1), kanren.eq(y, 3)) == ((1, 3),)
    assert run(0, (x, y), neq((x, y), (1, 2)), kanren.eq(x, 1), kanren.eq(y, 2)) == ()
    assert run(0, x, neq(x, y), kanren.eq(y, x)) == ()


@pytest.mark.parametrize("engine", ENGINES)
def test_a_kanren_goal_is_a_premise(engine):
    small = Judgement("small", n=INT)
    pair = Judgement("pair", a=INT, b=INT)

    @small.rule("Small")
    def _(n):
        return given(membero(n, (1, 2, 3))).conclude(small(n))

    @pair.rule("Pair")
    def _(a, b):
        return given(kanren_neq(a, 2), small(a), small(b), neq(a, b)).conclude(pair(a, b))

    a, b = var(), var()
    found = run(0, (a, b), goal(pair(a, b), engine=engine))
    assert sorted(found) == [(1, 2), (1, 3), (3, 1), (3, 2)]


def random_term(rng, depth, scope=()):
    if scope and (depth == 0 or rng.random() < 0.25):
        return Variable(rng.choice(scope))
    if not scope or rng.random() < 0.5:
        name = rng.choice("abc")
        return Lam(name, random_term(rng, max(depth - 1, 0), (*scope, name)))
    return App(random_term(rng, depth - 1, scope), random_term(rng, depth - 1, scope))


def principal_types(program, engine):
    t = var()
    found = run(0, t, stlc.typeo(program, t, engine))
    return [stlc.check(program, type_).type for type_ in found]


def test_engines_agree_on_random_terms():
    rng = random.Random(1)
    programs = [random_term(rng, 5) for _ in range(80)]
    answers = [[principal_types(program, engine) for program in programs] for engine in ENGINES]
    assert answers[0] == answers[1]
    assert 10 < sum(map(len, answers[0])) < 70


@pytest.mark.parametrize(("calculus", "count"), [(stlc, 1 + 2 + 9 + 40), (modes, 9)])
def test_engines_enumerate_the_same_programs(calculus, count):
    q = var()

    def smallest(engine):
        found = run(count, q, calculus.typeo(q, var(), engine))
        return {calculus.infer(program) for program in found if size(program) < size(found[-1])} | {
            size(found[-1])
        }

    assert smallest("compiled") == smallest("kanren")


@pytest.mark.parametrize(
    "case",
    random.Random(2).sample([c for c in load("modes") if len(c["program"]) < 50], 25),
    ids=lambda case: case["id"],
)
def test_the_kanren_engine_agrees_with_the_labels(case):
    type_ = modes.parse_type(case.get("type", "? @ ?"))
    answers = run(1, True, modes.typeo(modes.parse(case["program"]), type_, "kanren"))
    assert bool(answers) == case["accept"]
