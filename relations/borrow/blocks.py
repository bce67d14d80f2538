"""Blocks: the stretches of a program that can hold a loan.

A block is a lifetime that every enclosing block outlives. A loan lasts as long as each block that
holds it, which is what makes borrows lexical.
"""

from ..core import Judgement, Rule, given, metavariables
from .lifetimes import lifetime, outlives
from .sites import SITE, Place, moved_to, placed
from .subtyping import mentions
from .syntax import type_

block = Judgement("block", "{G} opens {b} as {G1}", G=SITE, b=lifetime, G1=SITE)
pending = Judgement("pending", "{G}, {T} in use = {G1}", G=SITE, T=type_, G1=SITE)
"""`G1` is `G` while a value of type `T` waits for another operand."""

G, G1, T, b, outer, depth, names = metavariables("G G1 T b outer depth names")


@block.rule("Block")
def _() -> Rule:
    return given(
        placed(G, Place(outer, depth, names)),
        outlives(outer, b),
        moved_to(G, Place(b, depth, names), G1),
    ).conclude(block(G, b, G1))


@pending.rule("Pending")
def _() -> Rule:
    return given(
        block(G, b, G1),
        mentions(T, b).because("the loan is in use until the last operand has been evaluated"),
    ).conclude(pending(G, T, G1))
