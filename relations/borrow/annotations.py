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
    once,
    unless,
)  # fmt: skip
from .lifetimes import ELIDED, GENERIC, STATIC, Named, lifetime, outlives
from .polymorphism import AS_BOUND, AS_STATIC, choose, is_bound, known, opened
from .subtyping import declared
from .syntax import BASE_TYPES, Arrow, Fn, Forall, Poly, Ref, type_

position = Sort("position", opaque=True)
OUTERMOST = position.constant("Outermost", "·")
"""The type of the whole program, whose lifetime variables are rigid throughout it."""
Annotation = position.form("Annotation", "{names}", names=TABLE)
UnderArrow = position.form("UnderArrow", "{names}", names=TABLE)

means = Judgement(
    "means", "{W} means {T}", routine=True, waits="W T", unresolved="first",
    where=position, W=type_, T=type_,
)  # fmt: skip

_denotes = Judgement("denotes", routine=True, where=position, w=lifetime, a=lifetime)
_written = Judgement("written", routine=True, waits="w", where=position, w=lifetime, a=lifetime)
_written.implicit = True
_spelt = Judgement("spelt", routine=True, where=position, a=lifetime, w=lifetime)
_resolved = Judgement("resolved", routine=True, table=TABLE, w=lifetime, a=lifetime)
_under_arrow = Judgement("under_arrow", routine=True, where=position, inner=position)
_in_scope = Judgement("in_scope", routine=True, where=position, table=TABLE)

a, h, g, m, w, name, names = metavariables("a h g m w name names")
where, inner, table, table1, statics = metavariables("where inner table table1 statics")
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
        _under_arrow(where, inner),
        means(inner, W1, A),
        means(inner, W2, B),
    ).conclude(means(where, Arrow(W1, W2), Fn(A, B, h, g)))


@means.rule("Means-Forall")
def _() -> Rule:
    # The lifetimes that are not quantified make up the signature.
    return given(
        _in_scope(where, table),
        choose(names, AS_BOUND, table, table1),
        means(UnderArrow(table1), W, S),
        choose(names, AS_STATIC, NO_ENTRIES, statics),
        opened(statics, [STATIC], S, T),
        declared(T, g),
    ).conclude(means(where, Forall(names, W), Poly(names, S, h, g)))


_under_arrow.fact("Still-Outermost", OUTERMOST, OUTERMOST)
_in_scope.fact("None-In-Scope", OUTERMOST, NO_ENTRIES)
_denotes.fact("Denotes-Itself", OUTERMOST, a, a)

for _where in (Annotation(table), UnderArrow(table)):
    _under_arrow.fact(f"Arrow-In-{_where[0].name}", _where, UnderArrow(table))
    _in_scope.fact(f"In-Scope-Of-{_where[0].name}", _where, table)

    @_denotes.rule(f"Denotes-In-{_where[0].name}")
    def _() -> Rule:
        return given(_written(_where, w, a)).conclude(_denotes(_where, w, a))  # noqa: B023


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
    return given(is_bound(a, name)).conclude(_spelt(where, a, Named(name)))


@_spelt.rule("Spell-Generic")
def _() -> Rule:
    # Anywhere else, the name would be read back as a different variable.
    return given(
        outlives(GENERIC, a),
        outlives(a, GENERIC),
    ).conclude(_spelt(Annotation(NO_ENTRIES), a, GENERIC))


_spelt.fact("Spell-Nothing", where, a, ELIDED)
_resolved.fact("Elided", table, ELIDED, a)


@_resolved.rule("In-Scope")
def _() -> Rule:
    return given(get(table, name, a)).conclude(_resolved(table, Named(name), a))


@_resolved.rule("Not-In-Scope")
def _() -> Rule:
    return given(absent(table, name)).conclude(_resolved(table, Named(name), a))
