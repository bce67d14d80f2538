"""The ≤ solver and the simplifier, against brute force."""

import random
from itertools import product

import pytest

from relations.core import DualBelow, Lattice, Naturals, Sort, eq
from relations.core.compiler import compiled
from relations.core.completion import complete, settle
from relations.core.leftovers import simplify
from relations.core.machine import Machine
from relations.core.ruleset import DECLARED
from relations.core.sorts import tuple_form
from relations.core.unknowns import Var, fresh, walk

corner, bit, flag = Sort("corner"), Sort("bit"), Sort("flag")
BOTTOM, LEFT, RIGHT, TOP = CORNERS = [corner.constant(name) for name in "blrt"]
diamond = Lattice(corner, [BOTTOM, LEFT, TOP], [BOTTOM, RIGHT, TOP])
BITS, FLAGS = [bit.constant(name) for name in "01"], [flag.constant(name) for name in "ny"]
bits, flags, naturals = Lattice(bit, BITS), Lattice(flag, FLAGS), Naturals("level")
dual = DualBelow(bits, flags)

DIAMOND = {(a, b) for a, b in product(CORNERS, repeat=2) if a in (b, BOTTOM) or b == TOP}


def is_true(relation, a, b):
    if relation is eq:
        return a == b
    if relation is dual:
        return a == BITS[1] or b == FLAGS[1]
    if relation.order is naturals:
        return a + relation.gap <= b
    return (a, b) in DIAMOND if relation.order is diamond else a[0].name <= b[0].name


def random_system(rng, kind):
    """Four unknowns, each with its sort and values, and constraints on them."""
    domains, relations = {
        "diamond": ([(corner, CORNERS)] * 4, [diamond.leq] * 4 + [eq]),
        "dual": ([(bit, BITS)] * 2 + [(flag, FLAGS)] * 2, [bits.leq, flags.leq, dual]),
        "naturals": (
            [(naturals.sort, range(4))] * 4,
            [naturals.leq, naturals.leq, naturals.less, naturals.at_most_next, eq],
        ),
    }[kind]
    unknowns = {fresh(): domain for domain in domains}

    def operand(sort):
        unknown = rng.choice([u for u, (s, _) in unknowns.items() if sort.admits(s)])
        return unknown if rng.random() < 0.8 else rng.choice(unknowns[unknown][1])

    chosen = rng.choices(relations, k=rng.randint(2, 6))
    constraints = [(relation, *map(operand, relation.sorts)) for relation in chosen]
    if kind == "naturals":
        constraints += [(naturals.leq, unknown, 3) for unknown in unknowns]
    return unknowns, constraints


def models(unknowns, constraints, shown):
    found = set()
    for values in product(*(domain for _, domain in unknowns.values())):
        chosen = dict(zip(unknowns, values, strict=True))
        if all(is_true(r, chosen.get(a, a), chosen.get(b, b)) for r, a, b in constraints):
            found.add(tuple(chosen.get(term, term) for term in shown))
    return found


@pytest.mark.parametrize("kind", ["diamond", "dual", "naturals"])
def test_solving_and_simplifying_agree_with_brute_force(kind):
    rng, satisfiable = random.Random(0), 0
    for _ in range(400):
        unknowns, constraints = random_system(rng, kind)
        shown = rng.sample(list(unknowns), 2)
        expected = models(unknowns, constraints, shown)
        goal, m = settle(), Machine()
        for relation, a, b in reversed(constraints):
            goal = compiled(DECLARED).goal(relation, a, b, then=goal)
        assert m.holds(goal) == bool(expected), constraints
        if not expected:
            continue
        satisfiable += 1
        for relation, a, b in constraints:
            assert m.first(compiled(DECLARED).goal(relation, a, b))
        leftovers = [(r, *arguments) for r, arguments in simplify(m, (tuple_form(2), *shown))]
        free = {u: unknowns[u] for u in map(walk, shown) if type(u) is Var}
        assert models(free, leftovers, list(map(walk, shown))) == expected, constraints
        assert m.first(complete([(unknown, unknowns[unknown][0]) for unknown in shown]))
        assert tuple(map(walk, shown)) in expected
    assert 100 < satisfiable < 400
