"""Checking and synthesis: the two directions of typing, and the annotations that switch them."""

from typing import Any

from ..core import SCOPE, Judgement, Rule, Sort, derive, eq, given, metavariables, neq
from ..core.sorts import Constructor
from ..toolkit.inspection import (
    ANSWER,
    NO,
    VIEW,
    YES,
    Solved,
    Unsolved,
    outside_of,
    small_without,
    stamp,
    viewer,
)
from .kinding import fills, kinding
from .subtyping import subtype
from .syntax import (
    FALSE,
    TRUE,
    UNANNOTATED,
    Annotated,
    Box,
    Construct,
    Embed,
    Lam,
    Loop,
    Mu,
    Next,
    Number,
    StreamCons,
    Suspend,
    Text,
    TokenCons,
    Tuple,
    Unit,
    annotation,
    term,
)
from .types import INFERRED, Exists, Forall, Rigid, kind, type_
from .unknowns import ANY_TYPE, Existential, Universal, confined, instance, opened, unknown, view

direction = Sort("direction", letter="⇔")
CHECK = direction.constant("Check", "⇐")
Synthesis = direction.form("Synthesis", "⇒", guarded=ANSWER)
"""It is `guarded` when an enclosing binder already keeps younger variables out of the type."""
SYNTH = Synthesis(NO)

guess = Judgement("guess", "{d} {A}", routine=True, d=direction, A=type_)
"""A form that only checks synthesises by way of a new unknown."""
gives = Judgement("gives", "{A} meets {d} {B}", A=type_, d=direction, B=type_)
enclosed = Judgement("enclosed", "{d} {A} under a binder", d=direction, A=type_, d1=direction)
"""No rigid variable or datatype that is made from here on may leave in a synthesised type."""

annotates = Judgement(
    "annotates", "{G} ⊢ {T} says {d} {A}", routine=True,
    G=SCOPE, K=kind, T=annotation, d=direction, A=type_,
)  # fmt: skip
says = Judgement(
    "says", "{G} ⊢ {V} says {d} {A}", routine=True, G=SCOPE, K=kind, V=VIEW, d=direction, A=type_
)
says_type = Judgement(
    "says_type", "{G} ⊢ {V} says {d} {A}", routine=True,
    G=SCOPE, K=kind, V=VIEW, d=direction, A=type_,
)  # fmt: skip
left_out = Judgement(
    "left_out", "{T} = {A}", routine=True, waits="T", unresolved="first",
    G=SCOPE, K=kind, T=annotation, A=type_,
)  # fmt: skip
domain = Judgement(
    "domain", "{A} meets the parameter {B}", routine=True,
    d=direction, d1=direction, A=type_, B=type_,
)  # fmt: skip

_Blank = VIEW.form("Blank", "_", T=type_)
_view_written = viewer("view_written", {INFERRED[0]: _Blank})
# A larger type is no help as an annotation, and types can be exponentially larger than programs.
_writable = small_without("writable", "{A} can be written", 200, Rigid)

role = Sort("role")
INTRODUCES, RECURS = role.constant("Introduces", "introduces"), role.constant("Recurs", "recurs")
OTHER = role.constant("Other", "passes its goal on")
plays = Judgement("plays", "{e} {r}", routine=True, waits="e", e=term, r=role)

A, B, G, K, T, U, V, a, d, e, i, n = metavariables("A B G K T U V a ⇔ e i n")
r, answer = metavariables("r answer")

guess.fact("Given", CHECK, A)
derive("Guessed", guess(Synthesis(answer), A), unknown(A))

gives.fact("Synthesised", A, Synthesis(answer), A)


@gives.rule("Sub")
def subsumption() -> Rule:
    return given(subtype(A, B)).conclude(gives(A, CHECK, B))


enclosed.fact("Enclosed-Check", CHECK, A, CHECK)
enclosed.fact("Enclosed-Again", Synthesis(YES), A, Synthesis(YES))
derive("Enclosed", enclosed(SYNTH, A, Synthesis(YES)), stamp(n), confined(A, n, ANY_TYPE))

derive("Annotation", annotates(G, K, T, d, A), view(T, V), says(G, K, V, d, A))
derive("Left-Out", says(G, K, Unsolved(T), SYNTH, A), left_out(G, K, T, A))
says.fact("Unannotated", G, K, Solved(UNANNOTATED), SYNTH, A)
derive(
    "Annotated",
    says(G, K, Solved(Annotated(U)), d, A),
    _view_written(U, V),
    says_type(G, K, V, d, A),
)
derive("Written", says_type(G, K, Solved(U), CHECK, A), kinding(G, K, U, A))
derive("Hole", says_type(G, K, Unsolved(U), SYNTH, A), fills(G, K, U, A))
says_type.fact("Blank", G, K, _Blank(U), SYNTH, A)


@left_out.rule("Fill")
def _() -> Rule:
    return given(_writable(A), fills(G, K, U, A)).conclude(left_out(G, K, Annotated(U), A))


left_out.fact("Leave", G, K, UNANNOTATED, A)

domain.fact("Domain-Given", CHECK, SYNTH, A, A)
domain.fact("Domain-Written", Synthesis(answer), CHECK, A, A)
derive("Domain-Guessed", domain(Synthesis(answer), SYNTH, A, A), unknown(A))
derive(
    "Domain-Both",
    domain(CHECK, CHECK, A, B),
    subtype(A, B).because("the parameter is declared `{B}`, but must take `{A}`"),
)

_ROLES = {
    **dict.fromkeys((Mu, Loop), RECURS),
    **dict.fromkeys((TRUE[0], FALSE[0], Number, Text, Unit[0], Tuple, Construct, Lam), INTRODUCES),
    **dict.fromkeys((Next, Box, StreamCons, TokenCons, Suspend, Embed), INTRODUCES),
}
for _form in term.constructors:
    plays.fact(f"Role-{_form}", _form(*metavariables(_form.fields)), _ROLES.get(_form, OTHER))


def opening(
    direct: Judgement, prefix: str, foreign: tuple[Constructor, ...], because: str
) -> Judgement:
    """The judgement that opens the quantifiers of a goal, and leaves the rest to `direct`.

    `direct` has no rule for the `foreign` forms. They are refused here, so as to say why.
    """
    fields: Any = dict(zip(direct.fields, direct.sorts, strict=True))
    notation = "{G} ⊢ {e} {d} {A} [{i}]"
    typing = Judgement(f"{prefix.lower()}typing", notation, routine=True, **fields)
    goal = Judgement(f"{prefix.lower()}goal", notation, routine=True, **{**fields, "A": VIEW})
    quantifier = Judgement(f"{prefix.lower()}quantifier", notation, **fields)
    belongs = outside_of("belongs", "{e} belongs to this language", foreign)

    derive(
        f"{prefix}Goal",
        typing(G, e, d, A, i),
        belongs(e).because(because),
        view(A, V),
        goal(G, e, d, V, i),
    )
    for form in (Solved, Unsolved, Universal, Existential):
        then = direct if form in (Solved, Unsolved) else quantifier
        derive(f"{prefix}Goal-{form}", goal(G, e, d, form(A), i), then(G, e, d, A, i))

    for form, symbol, opens in ((Forall, "∀", opened), (Exists, "∃", instance)):
        whole = form(a, K, A)
        # A ∀ opens except at recursion, and an ∃ only at an introduction form.
        at, elsewhere, special = (neq, eq, RECURS) if form is Forall else (eq, neq, INTRODUCES)
        derive(
            f"{prefix}{symbol}-Intro",
            quantifier(G, e, CHECK, whole, i),
            plays(e, r),
            at(r, special),
            opens(whole, B),
            typing(G, e, CHECK, B, i),
        )
        derive(
            f"{prefix}{symbol}-Kept",
            quantifier(G, e, CHECK, whole, i),
            plays(e, r),
            elsewhere(r, special),
            direct(G, e, CHECK, whole, i),
        )
    return typing
