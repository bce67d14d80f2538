"""The rules for `match` and its arms."""

from ..core import INT, SCOPE, Cons, Judgement, Nil, Rule, given, metavariables
from ..toolkit.inspection import is_solved
from .coverage import covers, row, worth_ending
from .directions import CHECK, SYNTH, guess
from .patterns import binds
from .syntax import Arm, Case, LastArm, arm_list
from .types import type_
from .typing import direct, typing

cases = Judgement(
    "cases", "{G} ⊢ {M} : {A} ⇐ {B} [{i}], {earlier} ↝ {shapes}", subject="M",
    G=SCOPE, M=arm_list, A=type_, B=type_, i=INT, earlier=row, shapes=row,
)  # fmt: skip
"""The arms take an `A` to a `B`, and add their `shapes` to the `earlier` ones."""

A, B, G, G1, M, d, e, i, p, s = metavariables("A B G G1 M ⇔ e i p s")
answer, earlier, shapes = metavariables("answer earlier shapes")


@direct.rule("Case", weight=2)
def case() -> Rule:
    return given(
        guess(d, B),
        typing(G, e, SYNTH, A, i),
        cases(G, M, A, B, i, Nil, shapes),
        covers(shapes),
    ).conclude(direct(G, Case(e, M), d, B, i))


@cases.rule("Arm", weight=30)
def _() -> Rule:
    return given(
        binds(G, p, A, i, G1, s),
        typing(G1, e, CHECK, B, i),
        cases(G, M, A, B, i, Cons(s, earlier), shapes),
    ).conclude(cases(G, Arm(p, e, M), A, B, i, earlier, shapes))


@cases.rule("Last-Arm", weight=30)
def _() -> Rule:
    return given(
        is_solved(p, answer),
        binds(G, p, A, i, G1, s),
        worth_ending(answer, Cons(s, earlier)),
        typing(G1, e, CHECK, B, i),
    ).conclude(cases(G, LastArm(p, e), A, B, i, earlier, Cons(s, earlier)))
