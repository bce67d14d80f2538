"""The term that a configuration stands for, which is what preservation types and a trace shows.

Environments and effects are substituted, and the stack is put back round the focus. Annotations
and levels are left unknown: a function may run at a higher level than it was written at.
"""

from ..core import SCOPE, TABLE, Bind, Judgement, Rule, get, given, lookup, metavariables, unless
from ..core.sorts import Constructor
from . import store
from . import syntax as s
from .evaluation import Eval, Frame, Gap, Inside, Return, Top, Value, Yield, configuration, stack

Focus = s.term.form("Focus", "[{t}]", invented=False, t=s.term)
Verbatim = store.value.form("Verbatim", "{t}", t=s.term)
"""In an environment: what has been read back already."""

_GAP = "[ ]"  # the name under which an environment says what is in the gap

stands_for = Judgement("stands_for", "{c} stands for {t}", routine=True, c=configuration, t=s.term)
shown = Judgement("shown", "{c} is shown as {t}", routine=True, c=configuration, t=s.term)
"""As `stands_for`, with the focus marked."""
focus = Judgement("focus", routine=True, c=configuration, H=TABLE, K=stack, t=s.term)
plugged = Judgement(
    "plugged", "{H} ⊢ {K}[{t}] = {u}", routine=True, H=TABLE, K=stack, t=s.term, u=s.term
)
read_term = Judgement(
    "read_term", "{H} ⊢ {t}[{E}] = {u}", routine=True, H=TABLE, E=SCOPE, t=s.term, u=s.term
)
read_value = Judgement(
    "read_value", "{H} ⊢ {v} = {t}", routine=True, H=TABLE, v=store.value, t=s.term
)
read_root = Judgement("read_root", "{H} ⊢ {w} = {t}", routine=True, H=TABLE, w=store.root, t=s.term)
read_cell = Judgement("read_cell", routine=True, H=TABLE, cell=store.cell, hole=s.term, t=s.term)

H, H1, S, S1, E, K, A, c, e, x, r = metavariables("H H1 S S1 E K A c e x r")
t, t1, t2, u, v, v1, v2, w, h, h1, h2 = metavariables("t t1 t2 u v v1 v2 w h h1 h2")


def _rule(
    judgement: Judgement, name: str, conclusion: tuple[object, ...], *premises: object
) -> None:
    judgement.rule(name)(lambda: given(*premises).conclude(judgement(*conclusion)))


_rule(stands_for, "Stands-For", (c, u), focus(c, H, K, t), plugged(H, K, t, u))
_rule(shown, "Shown", (c, u), focus(c, H, K, t), plugged(H, K, Focus(t), u))

_rule(focus, "Focus-Term", (Eval(t, E, K, H, S), H, K, u), read_term(H, E, t, u))
_rule(focus, "Focus-Value", (Return(v, K, H, S), H, K, t), read_value(H, v, t))
_rule(
    focus, "Focus-Effect", (Yield(v, e, K, H, S), H1, K, t),
    store.applies(e, H, S, H1, S1), read_value(H1, v, t),
)  # fmt: skip

_rule(plugged, "Plug-Top", (H, Top, t, t))
_rule(
    plugged, "Plug-Frame", (H, Frame(t1, E, K), t, u),
    read_term(H, Bind(E, _GAP, Verbatim(t)), t1, t2), plugged(H, K, t2, u),
)  # fmt: skip
_rule(
    plugged, "Plug-Inside", (H, Inside(w, K), t, u),
    read_root(H, w, t1), plugged(H, K, s.Structure(t, t1), u),
)  # fmt: skip

_rule(read_term, "Back-Gap", (H, E, Gap, t), lookup(E, _GAP, Verbatim(t)))
_rule(read_term, "Back-Value", (H, E, Value(v), t), read_value(H, v, t))
_rule(read_term, "Back-Variable", (H, E, s.Variable(x), t), lookup(E, x, v), read_value(H, v, t))
_rule(read_term, "Back-Free", (H, E, s.Variable(x), s.Variable(x)), unless(lookup(E, x, v)))
_rule(read_term, "Back-Ascribe", (H, E, s.Ascribe(t, A), u), read_term(H, E, t, u))


def _congruence(form: Constructor) -> Rule:
    """Read back each subterm, where the form's own variables stand for themselves."""
    before = metavariables(form.fields)
    after = metavariables(f"{field}'" for field in form.fields)
    premises = []
    for position, sort in enumerate(form.sorts):
        if sort is s.name:
            after[position] = before[position]
        elif sort is s.term:
            inner = E
            for binder, bodies in form.binds:
                if position + 1 in bodies:
                    inner = Bind(
                        inner, before[binder - 1], Verbatim(s.Variable(before[binder - 1]))
                    )
            premises.append(read_term(H, inner, before[position], after[position]))
    return given(*premises).conclude(read_term(H, E, form(*before), form(*after)))


for _form in s.term.constructors:
    if _form.invented and _form is not s.Variable:
        read_term.rule(f"Back-{_form.name}")(lambda: _congruence(_form))  # noqa: B023

_rule(read_value, "Value-Verbatim", (H, Verbatim(t), t))
_rule(read_value, "Value-Unit", (H, store.UnitValue, s.Unit))
_rule(read_value, "Value-Destination", (H, store.DestValue(h), s.Destination(h)))
_rule(read_value, "Value-Inl", (H, store.InlValue(v), s.Inl(t)), read_value(H, v, t))
_rule(read_value, "Value-Inr", (H, store.InrValue(v), s.Inr(t)), read_value(H, v, t))
_rule(
    read_value, "Value-Closure", (H, store.Closure(x, t, E), u), read_term(H, E, s.Lam(x, A, t), u)
)
_rule(
    read_value, "Value-Pair", (H, store.PairValue(v1, v2), s.Pair(t1, t2)),
    read_value(H, v1, t1), read_value(H, v2, t2),
)  # fmt: skip
_rule(
    read_value, "Value-Structure", (H, store.StructureValue(v, w), s.Structure(t1, t2)),
    read_value(H, v, t1), read_root(H, w, t2),
)  # fmt: skip

_rule(read_root, "Root-Whole", (H, store.Whole(v), t), read_value(H, v, t))
_rule(read_root, "Root-Hole", (H, store.At(h), t), get(H, h, c), read_cell(H, c, s.Hole(h), t))
_rule(read_root, "Root-Inl", (H, store.InlAt(h), s.Inl(t)), read_root(H, store.At(h), t))
_rule(read_root, "Root-Inr", (H, store.InrAt(h), s.Inr(t)), read_root(H, store.At(h), t))
_rule(
    read_root, "Root-Pair", (H, store.PairAt(h1, h2), s.Pair(t1, t2)),
    read_root(H, store.At(h1), t1), read_root(H, store.At(h2), t2),
)  # fmt: skip

_rule(read_cell, "Cell-Vacant", (H, store.Vacant(r), t, t))
_rule(read_cell, "Cell-Written", (H, store.Written(r, w), u, t), read_root(H, w, t))
