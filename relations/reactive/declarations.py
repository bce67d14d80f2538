"""The rules for declarations of types, and for what only a file can declare."""

from ..core import Rule, derive, given, metavariables, written
from ..toolkit.inspection import stamp
from .datatypes import declares
from .directions import enclosed
from .hypotheses import Abbreviation, Stable, assume
from .kinding import abbreviates, define, kinded, or_nonlinear
from .syntax import Abstract, Assume, Datatype, File, LetType
from .types import NONLINEAR, Rigid
from .typing import direct, typing

A, B, G, G1, K, U, a, b, d, d1, e, i, n, x = metavariables("A B G G1 K U a b ⇔ ⇔1 e i n x")
declared, params = metavariables("declared params")


@direct.rule("Let-Type", weight=0.05)
def abbreviation() -> Rule:
    return given(
        written([a]),
        abbreviates(G, a, K, U, G1),
        typing(G1, e, d, A, i),
    ).conclude(direct(G, LetType(a, K, U, e), d, A, i))


@direct.rule("Datatype", weight=0.1)
def datatype() -> Rule:
    return given(
        written([a, params, b, declared]),
        enclosed(d, A, d1),
        declares(G, a, params, b, declared, G1),
        typing(G1, e, d1, A, i),
    ).conclude(direct(G, Datatype(a, params, b, declared, e), d, A, i))


@direct.rule("Abstract")
def abstract_type() -> Rule:
    return given(
        enclosed(d, A, d1),
        or_nonlinear(K),
        stamp(n),
        define(G, a, Abbreviation(K, Rigid(a, n)), G1),
        typing(G1, e, d1, A, i),
    ).conclude(direct(G, Abstract(a, K, e), d, A, i))


@direct.rule("Assume")
def assumption() -> Rule:
    return given(
        kinded(G, NONLINEAR, U, A),
        enclosed(d, B, d1),
        assume(G, x, Stable(A, i), G1),
        typing(G1, e, d1, B, i),
    ).conclude(direct(G, Assume(x, U, e), d, B, i))


derive("File", direct(G, File(e), d, A, i), typing(G, e, d, A, i))
