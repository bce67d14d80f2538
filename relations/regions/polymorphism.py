"""§3.15, continued: universal, existential and recursive types.

``opens(k, T, X, T1)`` is the source's ``T1 = T[X/α]``, for a variable of kind `k`.
"""

from ..core import Rule, given, metavariables
from ..toolkit.nameless import Name
from .bounds import bounded
from .environments import argument, assume, capture, declare, kinded, split
from .syntax import (
    PRE,
    QUAL,
    Exists,
    Fold,
    Forall,
    Inst,
    LetPack,
    Mu,
    Pack,
    Poly,
    Qualified,
    Unfold,
    quantifiers,
)
from .typing import HELD, typing

opens, closes = quantifiers.opens, quantifiers.closes
expects, avoids = quantifiers.expects, quantifiers.avoids

G, G1, G2, G3, G4, x, e, e1, e2 = metavariables("G G1 G2 G3 G4 x e e1 e2")
T, T1, T2, X, n, k, q = metavariables("T T1 T2 X n k q")


@typing.rule("Poly")
def type_abstraction() -> Rule:
    return given(
        kinded(G, QUAL, q),
        capture(G, q, G1),
        declare(G1, n, k, G2),
        expects(k, T, Name(n), T1),
        typing(G2, e, T1),
        closes(k, T, Name(n), T1),
    ).conclude(typing(G, Poly(q, n, k, e), Qualified(q, Forall(k, T))))


@typing.rule("Inst")
def instantiation() -> Rule:
    return given(
        typing(G, e, Qualified(q, Forall(k, T))),
        argument(G, k, X).because("the argument must be in scope, and of the quantifier's kind"),
        opens(k, T, X, T1),
    ).conclude(typing(G, Inst(e, X), T1))


@typing.rule("Pack", weight=0.6)
def packing() -> Rule:
    return given(
        kinded(G, QUAL, q),
        argument(G, k, X).because("the witness must be in scope, and of the quantifier's kind"),
        kinded(G, PRE, Exists(k, T)),
        expects(k, T, X, T1),
        bounded(T1, q).because(HELD),
        typing(G, e, T1),
        opens(k, T, X, T1),
    ).conclude(typing(G, Pack(q, X, e, Exists(k, T)), Qualified(q, Exists(k, T))))


@typing.rule("Let-Pack", weight=3)
def unpacking() -> Rule:
    return given(
        split(G, G1, G2),
        typing(G1, e1, Qualified(q, Exists(k, T))),
        declare(G2, n, k, G3),
        closes(k, T, Name(n), T1),
        avoids(k, Name(n), T2).because(
            "{n} cannot escape from its `let pack` in the result's type"
        ),
        assume(G3, x, T1, G4),
        typing(G4, e2, T2),
    ).conclude(typing(G, LetPack(n, x, e1, e2), T2))


@typing.rule("Fold")
def folding() -> Rule:
    return given(
        kinded(G, QUAL, q),
        kinded(G, PRE, Mu(PRE, T)),
        expects(PRE, T, Mu(PRE, T), T1),
        bounded(T1, q).because(HELD),
        typing(G, e, T1),
        opens(PRE, T, Mu(PRE, T), T1),
    ).conclude(typing(G, Fold(q, e, Mu(PRE, T)), Qualified(q, Mu(PRE, T))))


@typing.rule("Unfold")
def unfolding() -> Rule:
    return given(
        typing(G, e, Qualified(q, Mu(PRE, T))),
        opens(PRE, T, Mu(PRE, T), T1),
    ).conclude(typing(G, Unfold(e), T1))
