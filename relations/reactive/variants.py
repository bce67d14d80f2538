"""The notes as they are written, without the five repairs."""

from dataclasses import replace
from functools import lru_cache

from ..core import (
    Cons,
    Judgement,
    Nil,
    Rule,
    System,
    Variant,
    axiom,
    derive,
    every,
    given,
    metavariables,
    rule,
)
from ..toolkit.inspection import YES, is_solved
from .coverage import column, escapes, escapes_parts, matrix, patterns, row, wild
from .datatypes import guarded
from .hypotheses import Dynamic, assume, stable_form
from .syntax import WILDCARD, pattern
from .types import Data
from .typing import direct, recursion
from .unknowns import in_scope

among = Judgement(
    "among", "{p} heads {shapes} in {rows}", routine=True,
    rows=matrix, ps=patterns, p=pattern, shapes=row,
)  # fmt: skip
"""One column of the rows, and the pattern that stands for it."""
first_column = Judgement(
    "first_column", "{rows} = {shapes} | {rest}", routine=True, rows=matrix, shapes=row, rest=matrix
)

A, As, D, G, G1, X, a, i, k, n, p, ps, s, x = metavariables("A As D G G1 X a i k n p ps s x")
others, rest, rows, shapes = metavariables("others rest rows shapes")

first_column.fact("No-Rows", Nil, Nil, Nil)
derive(
    "Row",
    first_column(Cons(Cons(s, others), rows), Cons(s, shapes), Cons(others, rest)),
    first_column(rows, shapes, rest),
)
derive(
    "This-Column",
    among(rows, Cons(p, ps), p, shapes),
    first_column(rows, shapes, rest),
    every(wild)(ps),
)
derive(
    "Later-Column",
    among(rows, Cons(WILDCARD, ps), p, shapes),
    first_column(rows, others, rest),
    among(rest, ps, p, shapes),
)


@rule("Guarded-Recursion")
def unguarded_recursion() -> Rule:
    return given(assume(G, x, Dynamic(A, i), G1)).conclude(recursion(G, x, A, i, G1))


@rule("Whole-Rows")
def column_by_column() -> Rule:
    return given(
        among(rows, ps, p, shapes),
        column(shapes, rest),
        escapes(rest, [p]),
    ).conclude(escapes_parts(rows, ps))


@rule("Scope")
def no_scope_check() -> Rule:
    return axiom(in_scope(a, k, n))


@rule("Guarded")
def any_fields() -> Rule:
    return axiom(guarded(X, A))


@rule("Stable-Data")
def every_datatype_is_stable() -> Rule:
    return axiom(stable_form(Data(D, As)))


variants = {
    "as-written": Variant(
        replace=[
            unguarded_recursion,
            column_by_column,
            no_scope_check,
            any_fields,
            every_datatype_is_stable,
        ]
    )
}


@lru_cache(maxsize=8)
def inventing_no_loops(system: System) -> System:
    """The same rules, except that a `loop` must have been written: its name is known."""
    changed = [
        replace(old, premises=(is_solved(old.conclusion.arguments[1][1], YES), *old.premises))
        for old in system.rules.of(direct)
        if old.name == "Loop"
    ]
    return system.varied(Variant(replace=changed))
