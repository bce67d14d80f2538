"""The source as it is written.

There a loan is no part of a type. It lasts until the nearest `let`, `if` or λ around it ends,
whatever has become of the reference.
"""

from ..core import Rule, Variant, axiom, given, metavariables, rule
from .blocks import pending
from .lifetimes import Lent, outlives
from .ownership import Loans, Now, lend, live, release, summed, take
from .references import assignable, operand
from .syntax import Copy, Var
from .typing import typing

G, T, F, B, x, a, b, shape, state = metavariables("G T F B x a b shape state")
now, block, depth, n, loan = metavariables("now block depth n loan")


@rule("Lend", because="{x} is borrowed here")
def loan_for_the_block() -> Rule:
    return given(
        outlives(Lent(depth), a).because("a reference to {x} cannot outlive it"),
        outlives(loan, block).because("the loan on {x} lasts until the enclosing block ends"),
        summed(B, loan, b),
    ).conclude(lend(B, a, Loans(b), Now(block, depth, n)))


@rule("Pending")
def no_block_for_operands() -> Rule:
    return axiom(pending(G, T, G))


@rule("Release")
def unchecked_end_of_scope() -> Rule:
    return axiom(release(state, now, T))


@rule("Copy")
def unchecked_copy() -> Rule:
    return axiom(take(Copy(shape), state, state, now))


@rule("In-Place")
def consuming_dereference() -> Rule:
    return given(typing(G, Var(x), T)).conclude(operand(G, Var(x), T))


@rule("Assignable")
def assignment_to_captured() -> Rule:
    return axiom(assignable(F))


variants = {
    "as-written": Variant(
        replace=[
            loan_for_the_block,
            no_block_for_operands,
            unchecked_end_of_scope,
            unchecked_copy,
            consuming_dereference,
            assignment_to_captured,
        ]
    )
}


@rule("Live")
def any_use() -> Rule:
    return axiom(live(a, now))


@rule("Lend")
def unrecorded_loan() -> Rule:
    return axiom(lend(B, a, B, now))


without_ownership = Variant(replace=[any_use, unrecorded_loan])
"""Types alone. It is not a calculus to use, but a way to leave moves and loans to another judge."""
