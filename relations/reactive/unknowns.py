"""Unknowns and rigid variables: what an unknown may be solved with, and how quantifiers open.

The notes keep both in an ordered context. Here the notes' unknowns are the engine's own, and the
order is that of their stamps: a constraint sleeps on each unknown, and holds its solution to a
monotype whose variables are older. So no rule has an output context.
"""

from ..core import (
    INT,
    TEXT,
    Judgement,
    Naturals,
    Rule,
    Sort,
    eq,
    every,
    given,
    metavariables,
    substitute_known,
)
from ..core.families import derive
from ..core.inspection import UNWATCHED, VIEW, Solved, Unsolved, stamp, viewer, watch
from .types import (
    ARROWS,
    BASES,
    PREFIXES,
    QUANTIFIERS,
    TUPLES,
    Data,
    Declared,
    Exists,
    Forall,
    Later,
    Rigid,
    TypeVariable,
    type_,
)

Universal = VIEW.form("Universal", "{A}", A=type_)
Existential = VIEW.form("Existential", "{A}", A=type_)
view = viewer("view", {Forall: Universal, Exists: Existential})

times = Naturals("number")

rank = Sort("rank")
MONOTYPE, ANY_TYPE = rank.constant("Monotype", "monotype"), rank.constant("AnyType", "type")

unknown = Judgement("unknown", "{A} is a new unknown", routine=True, A=type_)
confined = Judgement("confined", "{A} is a {r} in scope", routine=True, A=type_, n=INT, r=rank)
"""Whatever `A` becomes, it has this rank, and its variables and datatypes are older than `n`."""
solution = Judgement(
    "solution", "{V} is a {r} in scope", routine=True, waits="V", unresolved="first",
    V=VIEW, n=INT, r=rank,
)  # fmt: skip
in_scope = Judgement("in_scope", "{a} is in scope", a=TEXT, k=INT, n=INT)

opened = Judgement("opened", "{A} opens to {B}", routine=True, A=type_, B=type_)
"""The body of a quantifier, at a new rigid variable."""
instance = Judgement("instance", "{A} has instance {B}", routine=True, A=type_, B=type_)
"""The body of a quantifier, at a new unknown."""

unpacked = Judgement("unpacked", "{A} unpacks to {B}", routine=True, A=type_, B=type_)
unpacks = Judgement("unpacks", "{V} unpacks to {B}", routine=True, V=VIEW, B=type_)
exposed = Judgement("exposed", "{A} is used as {B}", routine=True, A=type_, B=type_)
exposes = Judgement("exposes", "{V} is used as {B}", routine=True, V=VIEW, B=type_)

A, As, B, C, K, V, a, k, n, r = metavariables("A As B C K V a k n r")
s, sides = metavariables("s sides")


@unknown.rule("Unknown")
def _() -> Rule:
    return given(stamp(n), confined(A, n, MONOTYPE)).conclude(unknown(A))


@confined.rule("Confined")
def _() -> Rule:
    return given(watch(A, n, r, V), solution(V, n, r)).conclude(confined(A, n, r))


solution.fact("Solution-None", UNWATCHED, n, r)
solution.fact("Solution-Bound", Solved(TypeVariable(a)), n, r)
derive("Solution-Rigid", solution(Solved(Rigid(a, k)), n, r), in_scope(a, k, n))
derive(
    "Solution-Data",
    solution(Solved(Data(Declared(a, k, s, sides), As)), n, r),
    in_scope(a, k, n),
    every(confined)(As, n, r),
)
for _base in BASES:
    solution.fact(f"Solution-{_base[0]}", Solved(_base), n, r)
for _form in (*PREFIXES, Later):
    derive(f"Solution-{_form}", solution(Solved(_form(A)), n, r), confined(A, n, r))
for _form in TUPLES:
    derive(f"Solution-{_form}", solution(Solved(_form(As)), n, r), every(confined)(As, n, r))
for _form in ARROWS:
    _parts = confined(A, n, r), confined(B, n, r)
    derive(f"Solution-{_form}", solution(Solved(_form(A, B)), n, r), *_parts)
for _form in QUANTIFIERS:
    derive(
        f"Solution-{_form}",
        solution(Solved(_form(a, K, A)), n, r),
        eq(r, ANY_TYPE).because("a type with a quantifier is never guessed: write it down"),
        confined(A, n, r),
    )


@in_scope.rule("Scope")
def scope() -> Rule:
    return given(
        times.less(k, n).because(
            "the type `{a}` would leave its scope: it is younger than the type being worked out"
        )
    ).conclude(in_scope(a, k, n))


for _form in QUANTIFIERS:
    derive(
        f"Open-{_form}",
        opened(_form(a, K, A), B),
        stamp(n),
        substitute_known(A, TypeVariable(a), Rigid(a, n), B),
    )
    derive(
        f"Instantiate-{_form}",
        instance(_form(a, K, A), B),
        unknown(C),
        substitute_known(A, TypeVariable(a), C, B),
    )

derive("Unpacked", unpacked(A, B), view(A, V), unpacks(V, B))
derive("Unpack-∃", unpacks(Existential(A), C), opened(A, B), unpacked(B, C))
for _form in (Solved, Unsolved, Universal):
    unpacks.fact(f"Unpack-{_form}", _form(A), A)

derive("Exposed", exposed(A, B), view(A, V), exposes(V, B))
derive("∀-Elim", exposes(Universal(A), C), instance(A, B), exposed(B, C))
derive("∃-Elim", exposes(Existential(A), C), opened(A, B), exposed(B, C))
for _form in (Solved, Unsolved):
    exposes.fact(f"Expose-{_form}", _form(A), A)
