"""§2.9 and §2.10: where the next reduction happens, and what a finished run prints.

Each of the source's congruence rules is one frame of an evaluation context. A configuration keeps
its term split into a context and a redex, so a step does not search from the root again.
"""

from ..core import (
    INT,
    TABLE,
    Judgement,
    Rule,
    Semantics,
    Sort,
    Term,
    eq,
    get,
    given,
    metavariables,
    unless,
)
from .memory import EMPTY_HEAP, EMPTY_STORE, Capability, Entry, Handle, Reference, Store
from .reduction import Configuration, configuration, reduces
from .syntax import (
    Abort,
    App,
    Ascribe,
    Case,
    Fold,
    Free,
    FreeRgn,
    Fst,
    Inl,
    Inr,
    Inst,
    Lam,
    LazyPair,
    LazyUnit,
    Let,
    LetPack,
    LetPair,
    LetUnit,
    Location,
    New,
    Pack,
    Pair,
    Poly,
    Read,
    Snd,
    Swap,
    Unfold,
    Unit,
    qualifier,
    substitution,
    term,
)

GAP = term.form("Gap", "[]", size=0, invented=False)()
frames = Sort("evaluation context", letter="K", opaque=True)
ROOT = frames.constant("Root", "[]")
Within = frames.form("Within", "{K}[{F}]", K=frames, F=term)
Focused = term.form("Focused", "{K}[{e}]", size=0, invented=False, K=frames, e=term)

printed = Sort("printed value")

load = Judgement("load", routine=True, e=term, c=configuration)
step = Judgement("step", "{c} ↦ {c1}", routine=True, c=configuration, c1=configuration)
steps = Judgement("steps", "{c} ↦* {c1}", c=configuration, c1=configuration)
result = Judgement("result", "{c} ends with {w}", routine=True, c=configuration, w=printed)
frame = Judgement("frame", "{F}[{e}] = {e1}", F=term, e=term, e1=term)
operand = Judgement("operand", "{e1} waits for {e}", routine=True, e1=term, F=term, e=term)
refocus = Judgement("refocus", "{K}[{e}] = {e1}", routine=True, K=frames, e=term, e1=term)
focus = Judgement("focus", "{K}[{e}] = {e1}", routine=True, K=frames, e=term, e1=term)
plug = Judgement("plug", "{K}[{e}] = {e1}", routine=True, K=frames, e=term, e1=term)
prints = Judgement("prints", "{S} ⊢ l#{l} is {w}", routine=True, S=TABLE, l=INT, w=printed)
shows = Judgement("shows", "{S} ⊢ {v} is {w}", routine=True, S=TABLE, v=term, w=printed)

S, S1, H, H1, K, F, c, c1, c2 = metavariables("S S1 H H1 K F c c1 c2")
x, y, e, e1, e2, e3, n, k, T, X, own = metavariables("x y e e1 e2 e3 n k T X own")
l, l1, l2, q, r, p, v, f, w, w1 = metavariables("l l1 l2 q r p v f w w1")

_l1, _l2 = Location(l1), Location(l2)
for _frame in (
    App(GAP, e2), App(_l1, GAP), Let(x, GAP, e2), Ascribe(GAP, T), LetUnit(GAP, e2),
    Pair(q, GAP, e2), Pair(q, _l1, GAP), LetPair(x, y, GAP, e2), Fst(GAP), Snd(GAP),
    Abort(GAP, own), Inl(q, GAP, own), Inr(q, GAP, own), Case(GAP, x, e1, y, e2),
    Inst(GAP, X), Pack(q, X, GAP, own), LetPack(n, x, GAP, e2), Fold(q, GAP, own), Unfold(GAP),
    FreeRgn(GAP, e2), FreeRgn(_l1, GAP), New(q, GAP, e2, e3), New(q, _l1, GAP, e3),
    New(q, _l1, _l2, GAP), Free(GAP, e2), Free(_l1, GAP), Read(GAP, e2), Read(_l1, GAP),
    Swap(GAP, e2, e3), Swap(_l1, GAP, e3), Swap(_l1, _l2, GAP),
):  # fmt: skip
    _form, *_fields = _frame
    _operands = [field for field, sort in zip(_fields, _form.sorts, strict=True) if sort is term]
    _filled = _form(*(e if field is GAP else field for field in _fields))
    frame.fact(f"In-{_form.name}-{_operands.index(GAP) + 1}", _frame, e, _filled)


@load.rule("Load")
def _() -> Rule:
    return given(refocus(ROOT, e, e1)).conclude(load(e, Configuration(EMPTY_STORE, EMPTY_HEAP, e1)))


@step.rule("Step")
def _() -> Rule:
    return given(
        reduces(Configuration(S, H, e), Configuration(S1, H1, e1)),
        refocus(K, e1, e2),
    ).conclude(step(Configuration(S, H, Focused(K, e)), Configuration(S1, H1, e2)))


steps.fact("Steps-None", c, c)


@steps.rule("Steps-More")
def _() -> Rule:
    return given(step(c, c1), steps(c1, c2)).conclude(steps(c, c2))


@refocus.rule("Refocus")
def _() -> Rule:
    return given(substitution.expose(e, e1), focus(K, e1, e2)).conclude(refocus(K, e, e2))


focus.fact("Focus-Done", ROOT, Location(l), Location(l))


@focus.rule("Focus-Out")
def _() -> Rule:
    return given(
        frame(F, Location(l), e),
        focus(K, e, e1),
    ).conclude(focus(Within(K, F), Location(l), e1))


@focus.rule("Focus-In")
def _() -> Rule:
    return given(operand(e, F, e1), refocus(Within(K, F), e1, e2)).conclude(focus(K, e, e2))


@focus.rule("Focus-Redex")
def _() -> Rule:
    return given(
        unless(eq(e, Location(l))),
        unless(operand(e, F, e1)),
    ).conclude(focus(K, e, Focused(K, e)))


@operand.rule("Operand")
def _() -> Rule:
    return given(frame(F, e, e1), unless(eq(e, Location(l)))).conclude(operand(e1, F, e))


plug.fact("Plug-Root", ROOT, e, e)


@plug.rule("Plug-Frame")
def _() -> Rule:
    return given(frame(F, e, e1), plug(K, e1, e2)).conclude(plug(Within(K, F), e, e2))


@result.rule("Result")
def _() -> Rule:
    return given(prints(S, l, w)).conclude(result(Configuration(Store(S, n), H, Location(l)), w))


@prints.rule("Print")
def _() -> Rule:
    return given(get(S, l, Entry(q, v, f)), shows(S, v, w)).conclude(prints(S, l, w))


for _value, _text in (
    (Unit(q), "()"), (LazyUnit(q), "⟨⟩"), (Lam(q, x, T, e), "⟨fun⟩"), (Poly(q, n, k, e), "⟨poly⟩"),
    (LazyPair(q, e1, e2), "⟨lazy⟩"), (Capability(q, r), "⟨cap⟩"), (Handle(q, r), "⟨hnd⟩"),
    (Reference(q, r, p), "⟨ref⟩"),
):  # fmt: skip
    _leaf = printed.form(f"Printed{_value[0].name}", f"{{q}} {_text}", q=qualifier)
    shows.fact(f"Show-{_value[0].name}", S, _value, _leaf(q))


def _show_wrapper(value: Term, notation: str, level: int) -> None:
    form = printed.form(f"Printed{value[0].name}", notation, level=level, q=qualifier, w=printed)

    @shows.rule(f"Show-{value[0].name}")
    def _() -> Rule:
        return given(prints(S, l1, w)).conclude(shows(S, value, form(q, w)))


_show_wrapper(Inl(q, _l1, own), "{q} inl {w:2}", level=1)
_show_wrapper(Inr(q, _l1, own), "{q} inr {w:2}", level=1)
_show_wrapper(Fold(q, _l1, own), "{q} fold {w:2}", level=1)
_show_wrapper(Pack(q, X, _l1, own), "{q} pack(_, {w})", level=2)
PrintedPair = printed.form("PrintedPair", "{q} ({w}, {w1})", q=qualifier, w=printed, w1=printed)


@shows.rule("Show-Pair")
def _() -> Rule:
    return given(
        prints(S, l1, w),
        prints(S, l2, w1),
    ).conclude(shows(S, Pair(q, _l1, _l2), PrintedPair(q, w, w1)))


semantics = Semantics(load, step, result)
