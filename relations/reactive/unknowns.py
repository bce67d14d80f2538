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
    derive,
    eq,
    every,
    function,
    given,
    metavariables,
    once,
    substitute_known,
    unless,
)
from ..toolkit.inspection import (
    NO,
    UNWATCHED,
    VIEW,
    YES,
    Solved,
    Unsolved,
    is_solved,
    stamp,
    viewer,
    watch,
)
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
    declaration,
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
declared_before = Judgement(
    "declared_before", "{D} is in scope", routine=True, waits="D", D=declaration, n=INT
)
younger = Judgement("younger", "{a} is out of scope", routine=True, a=TEXT, k=INT, n=INT)
in_scope = Judgement("in_scope", "{a} is in scope", a=TEXT, k=INT, n=INT)

opened = Judgement("opened", "{A} opens to {B}", routine=True, A=type_, B=type_)
"""The body of a quantifier, at a new rigid variable."""
instance = Judgement("instance", "{A} has instance {B}", routine=True, A=type_, B=type_)
"""The body of a quantifier, at a new unknown."""

unpacked = Judgement("unpacked", "{A} unpacks to {B}", routine=True, x=TEXT, A=type_, B=type_)
"""Open the leading ∃s. Their variables are named after `x`, which has that type."""
unpacks = Judgement("unpacks", "{V} unpacks to {B}", routine=True, x=TEXT, V=VIEW, B=type_)
witness = Judgement("witness", "{x}.{a} = {b}", routine=True, x=TEXT, a=TEXT, b=TEXT)
exposed = Judgement("exposed", "{A} is used as {B}", routine=True, A=type_, B=type_)
exposes = Judgement("exposes", "{V} is used as {B}", routine=True, V=VIEW, B=type_)

A, As, B, C, D, K, V, a, b, k, n, r, s = metavariables("A As B C D K V a b k n r s")
x, sides = metavariables("x sides")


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
    solution(Solved(Data(D, As)), n, r),
    declared_before(D, n),
    every(confined)(As, n, r),
)
derive("Declared-Before", declared_before(Declared(a, k, s, sides), n), in_scope(a, k, n))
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
        unless(younger(a, k, n)).because(
            "the type {a} is made inside this, but would be needed outside its scope"
        )
    ).conclude(in_scope(a, k, n))


derive("Younger", younger(a, k, n), times.leq(n, k))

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


@function("{x}.{a} = {b}", x=TEXT, a=TEXT, b=TEXT)
def _qualified(x: str, a: str) -> str:
    return a if x == "_" else f"{x}.{a}"


derive("Witness-Of", witness(x, a, b), is_solved(x, YES), _qualified(x, a, b))
derive("Witness", witness(x, a, a), is_solved(x, NO))

derive("Unpacked", unpacked(x, A, B), view(A, V), unpacks(x, V, B))
derive(
    "Unpack-∃",
    unpacks(x, Existential(Exists(a, K, A)), C),
    once(witness(x, a, b)),
    stamp(n),
    substitute_known(A, TypeVariable(a), Rigid(b, n), B),
    unpacked(x, B, C),
)
for _form in (Solved, Unsolved, Universal):
    unpacks.fact(f"Unpack-{_form}", x, _form(A), A)

derive("Exposed", exposed(A, B), view(A, V), exposes(V, B))
derive("∀-Elim", exposes(Universal(A), C), instance(A, B), exposed(B, C))
derive("∃-Elim", exposes(Existential(A), C), opened(A, B), exposed(B, C))
for _form in (Solved, Unsolved):
    exposes.fact(f"Expose-{_form}", _form(A), A)
