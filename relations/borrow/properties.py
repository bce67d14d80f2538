"""Preservation: at every step each variable holds a value of its type, and so does the result."""

from ..core import (
    ANY,
    SAFETY,
    Judgement,
    Property,
    Rule,
    Term,
    entries,
    every,
    given,
    metavariables,
)
from .evaluation import Eval, Return, Top, configuration
from .memory import FREED, MOVED, NO, NOTHING, YES, Cell, Function, Items, Number, Pointer, value
from .syntax import BOOL, MUT, NAT, NATVEC, SHR, UNIT, Affine, Arrow, Copy, Forall, Ref, kind, type_

well_stored = Judgement("well_stored", "{c} is well stored", c=configuration, T=type_)
preserved = Judgement("preserved", "{c} : {T}", c=configuration, T=type_)
has_kind = Judgement("has_kind", "{v} is {k}", v=value, k=kind)
has_type = Judgement("has_type", "{v} : {T}", v=value, T=type_)
_fits = Judgement("fits", routine=True, entry=ANY)

H, E, K, t, v, k, p, n, at, tag, items = metavariables("H E K t v k p n at tag items")
A, B, T, a, m, names = metavariables("A B T a m names")
cells, captures, grants = metavariables("cells captures grants")


def _heap_of(state: Term) -> None:
    @well_stored.rule(f"Stored-{state[0].name}")
    def _() -> Rule:
        return given(entries(H, cells), every(_fits)(cells)).conclude(well_stored(state, T))


_heap_of(Eval(t, E, K, H))
_heap_of(Return(v, K, H))

_fits.fact("Fits-Freed", (p, FREED))


@_fits.rule("Fits")
def _() -> Rule:
    return given(has_kind(v, k)).conclude(_fits((p, Cell(v, k, grants, n))))


@preserved.rule("Preserved")
def _() -> Rule:
    return given(has_type(v, T)).conclude(preserved(Return(v, Top, H), T))


has_kind.fact("Kind-Moved", MOVED, Affine(n))

for _title, _value, _kind, _type in (
    ("Number", Number(n), Copy("nat"), NAT),
    ("True", YES, Copy("bool"), BOOL),
    ("False", NO, Copy("bool"), BOOL),
    ("Unit", NOTHING, Copy("unit"), UNIT),
    ("Vector", Items(n, items), Affine("natvec"), NATVEC),
    ("Function", Function(t, captures), Affine("function"), Arrow(A, B)),
    ("Shared", Pointer(SHR, p, at, tag), Copy("reference"), Ref(a, SHR, T)),
    ("Mutable", Pointer(MUT, p, at, tag), Affine("reference"), Ref(a, m, T)),
):
    has_kind.fact(f"Kind-{_title}", _value, _kind)
    has_type.fact(f"Value-{_title}", _value, _type)

has_type.fact("Value-Polymorphic", Function(t, captures), Forall(names, T))

properties = (SAFETY, Property("preservation", invariant=well_stored, at_end=preserved))
