"""Between types as they are written and types as the rules see them, in either direction."""

from ..core import (
    NO_ENTRIES,
    TABLE,
    Judgement,
    Rule,
    Sort,
    absent,
    eq,
    get,
    given,
    metavariables,
    neq,
    once,
    unless,
)
from ..toolkit.inspection import known
from .lifetimes import CALL, ELIDED, GENERIC, STATIC, Bound, Named, lifetime, outlives
from .polymorphism import AS_BOUND, AS_STATIC, choose, is_bound, opened
from .subtyping import declared
from .syntax import BASE_TYPES, Arrow, Fn, Forall, Poly, Ref, type_

position = Sort("position", opaque=True)
OUTERMOST = position.constant("Outermost", "·")
"""The type of the whole program, whose lifetime variables are rigid throughout it."""
Annotation = position.form("Annotation", "{names}", names=TABLE)
UnderArrow = position.form("UnderArrow", "{names}", names=TABLE)
Quantified = position.form("Quantified", "{names}", names=TABLE)
Returned = position.form("Returned", "{names}", names=TABLE)
"""In the result of a polymorphic function. A lifetime that is left out here is that of the call."""

means = Judgement(
    "means", "{W} means {T}", routine=True, waits="W T", unresolved="first",
    where=position, W=type_, T=type_,
)  # fmt: skip

_denotes = Judgement("denotes", routine=True, where=position, w=lifetime, a=lifetime)
_written = Judgement(
    "written", routine=True, waits="w", implicit=True, where=position, w=lifetime, a=lifetime
)
_of_the_call = Judgement("of_the_call", routine=True, w=lifetime, a=lifetime)
_spelt = Judgement("spelt", routine=True, where=position, a=lifetime, w=lifetime)
_resolved = Judgement("resolved", routine=True, table=TABLE, w=lifetime, a=lifetime)
_sides = Judgement(
    "sides", routine=True, where=position, left=position, right=position, held=lifetime
)
_in_scope = Judgement("in_scope", routine=True, where=position, table=TABLE)

a, h, g, m, w, name, names = metavariables("a h g m w name names")
where, left, right, table, table1, statics = metavariables("where left right table table1 statics")
A, B, S, T, W, W1, W2 = metavariables("A B S T W W1 W2")


@means.rule("Means-Anything")
def _() -> Rule:
    return given(unless(known(W)), unless(known(T)), eq(W, T)).conclude(means(where, W, T))


for _base in BASE_TYPES:
    means.fact(f"Means-{_base[0].name}", where, _base, _base)


@means.rule("Means-Ref")
def _() -> Rule:
    return given(
        _denotes(where, w, a),
        means(where, W, T),
    ).conclude(means(where, Ref(w, m, W), Ref(a, m, T)))


@means.rule("Means-Arrow")
def _() -> Rule:
    return given(
        _sides(where, left, right, h),
        means(left, W1, A),
        means(right, W2, B),
    ).conclude(means(where, Arrow(W1, W2), Fn(A, B, h, g)))


@means.rule("Means-Forall")
def _() -> Rule:
    # `S` gets its value all at once, or what sleeps on it would take a bound lifetime for a hole.
    # The lifetimes that are not quantified make up the signature.
    return given(
        _in_scope(where, table),
        choose(names, AS_BOUND, table, table1),
        means(Quantified(table1), W, A),
        eq(A, S),
        choose(names, AS_STATIC, NO_ENTRIES, statics),
        opened(statics, S, T),
        declared(T, g),
    ).conclude(means(where, Forall(names, W), Poly(names, S, h, g)))


_sides.fact("Outermost-Arrow", OUTERMOST, OUTERMOST, OUTERMOST, h)
_sides.fact("First-Arrow", Annotation(table), UnderArrow(table), UnderArrow(table), h)
_sides.fact("Inner-Arrow", UnderArrow(table), UnderArrow(table), UnderArrow(table), h)
_sides.fact("Quantified-Arrow", Quantified(table), UnderArrow(table), Returned(table), STATIC)
_sides.fact("Returned-Arrow", Returned(table), UnderArrow(table), Returned(table), Bound(CALL))

_in_scope.fact("None-In-Scope", OUTERMOST, NO_ENTRIES)
for _form in (Annotation, UnderArrow, Returned):
    _in_scope.fact(f"In-Scope-Of-{_form.name}", _form(table), table)

_denotes.fact("Denotes-Itself", OUTERMOST, a, a)


@_denotes.rule("Denotes-Outside-Arrows")
def _() -> Rule:
    return given(_written(Annotation(table), w, a)).conclude(_denotes(Annotation(table), w, a))


@_denotes.rule("Denotes-Under-Arrow")
def _() -> Rule:
    return given(_written(UnderArrow(table), w, a)).conclude(_denotes(UnderArrow(table), w, a))


@_denotes.rule("Denotes-In-Result")
def _() -> Rule:
    return given(
        once(_of_the_call(w, a)),
        _written(Returned(table), w, a),
    ).conclude(_denotes(Returned(table), w, a))


@_of_the_call.rule("Of-The-Call")
def _() -> Rule:
    return given(unless(known(a)), eq(w, ELIDED), eq(a, Bound(CALL))).conclude(_of_the_call(w, a))


_of_the_call.fact("Of-Its-Own", w, a)


@_written.rule("Left-Out")
def _() -> Rule:
    return given(unless(known(w)), once(_spelt(where, a, w))).conclude(_written(where, w, a))


@_written.rule("Written")
def _() -> Rule:
    return given(
        known(w),
        _in_scope(where, table),
        _resolved(table, w, a),
    ).conclude(_written(where, w, a))


@_spelt.rule("Spell-Bound")
def _() -> Rule:
    return given(is_bound(a, name), neq(name, CALL)).conclude(_spelt(where, a, Named(name)))


@_spelt.rule("Spell-Generic")
def _() -> Rule:
    # Anywhere else, the name would be read back as a different variable.
    return given(
        outlives(a, GENERIC),
        outlives(GENERIC, a),
    ).conclude(_spelt(Annotation(NO_ENTRIES), a, GENERIC))


_spelt.fact("Spell-Nothing", where, a, ELIDED)
_resolved.fact("Elided", table, ELIDED, a)


@_resolved.rule("In-Scope")
def _() -> Rule:
    return given(get(table, name, a)).conclude(_resolved(table, Named(name), a))


@_resolved.rule("Not-In-Scope")
def _() -> Rule:
    return given(absent(table, name)).conclude(_resolved(table, Named(name), a))
