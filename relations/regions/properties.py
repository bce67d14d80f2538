"""§4: the three theorems, over whole configurations."""

from ..core import (
    NO_ENTRIES,
    SAFETY,
    Judgement,
    Nil,
    Property,
    Rule,
    entries,
    given,
    metavariables,
    unless,
)
from .evaluation import Focused, plug, step
from .memory import Heap, Store
from .reachability import mentions, reach, roots
from .reduction import Configuration, configuration
from .stores import state_typing
from .syntax import Location, substitution, term, type_
from .typing import typing

well_typed = Judgement("well_typed", "⊢ {c} : {T}", c=configuration, T=type_)
"""``⊢ (σ, ψ) : Σ`` and ``•; •; Σ ⊢ e : τ``, for some Σ."""
progresses = Judgement("progresses", "{c} : {T} progresses", c=configuration, T=type_)
advances = Judgement("advances", "{c} is not stuck", c=configuration)
whole = Judgement("whole", "{e} = {e1}", routine=True, e=term, e1=term)

G, S, S1, H, K, V, T, c, c1 = metavariables("G S S1 H K V T c c1")
e, e1, e2, l, n, ls, ls1 = metavariables("e e1 e2 l n ls ls1")

whole.fact("Whole-Location", Location(l), Location(l))


@whole.rule("Whole-Term")
def _() -> Rule:
    return given(plug(K, e, e1), substitution.flush(e1, e2)).conclude(whole(Focused(K, e), e2))


@well_typed.rule("Configuration")
def _() -> Rule:
    return given(
        whole(e, e1),
        mentions(e1, Nil, ls),
        entries(S, S1),
        roots(S1, ls, ls1),
        reach(S, H, ls1, NO_ENTRIES, V),
        state_typing(V, Store(S, n), Heap(H), G),
        typing(G, e1, T),
    ).conclude(well_typed(Configuration(Store(S, n), Heap(H), e), T))


advances.fact("Finished", Configuration(S, H, Location(l)))


@advances.rule("Moving")
def _() -> Rule:
    return given(step(c, c1)).conclude(advances(c))


@progresses.rule("Progress")
def _() -> Rule:
    return given(well_typed(c, T), advances(c)).conclude(progresses(c, T))


@progresses.rule("Progress-Vacuous")
def _() -> Rule:
    return given(unless(well_typed(c, T))).conclude(progresses(c, T))


properties = (
    SAFETY,
    Property("preservation", invariant=well_typed),
    Property("progress", invariant=progresses),
)
