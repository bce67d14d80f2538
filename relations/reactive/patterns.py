"""Patterns, nonlinear and linear. Each extends a context, and gives its shape for coverage."""

from typing import Any

from ..contexts import CONTEXT, Context, bind
from ..core import (
    ANY,
    INT,
    SCOPE,
    Cons,
    Judgement,
    Rule,
    Sort,
    Term,
    add,
    derive,
    eq,
    given,
    metavariables,
)
from ..core.sorts import Constructor
from ..toolkit.inspection import VIEW, Solved, Unsolved
from .coverage import ANYTHING, CONS_HEAD, FREE_HEAD, PURE_HEAD, TUPLE_HEAD, Tag, Test, row, shape
from .datatypes import constructs
from .hypotheses import Dynamic, Resource, Stable, assume
from .syntax import (
    Last,
    More,
    PCons,
    PConstruct,
    PFree,
    PLast,
    PLater,
    PLaterVar,
    PMore,
    PPure,
    PPureVar,
    PTuple,
    PUnit,
    PVar,
    name,
    pattern,
)
from .types import (
    Data,
    Dom,
    Frame,
    Free,
    Later,
    One,
    Product,
    Pure,
    Stream,
    Tensor,
    UnitType,
    type_,
    types,
)
from .unknowns import Existential, Universal, exposed, unpacked, view

usage = Sort("usage")
UNUSED, USED = usage.constant("Unused", "unused"), usage.constant("Used", "used")

own = Judgement("own", "{D}, {x} : {A} [{i}] = {D1}", D=CONTEXT, x=name, A=type_, i=INT, D1=CONTEXT)
"""Bind a linear variable, which must have been used by the end of `D1`."""
spent = Judgement("spent", "{x} is {final}", waits="final", final=usage, x=name)
nonlinear = Judgement("nonlinear", "{G} is the scope of {D}", routine=True, D=CONTEXT, G=SCOPE)
rescoped = Judgement(
    "rescoped", "{D} with {G} = {D1}", routine=True, D=CONTEXT, G=SCOPE, D1=CONTEXT
)

arity = Judgement("arity", "|{parts}| = |{As}|", routine=True, waits="parts", parts=ANY, As=types)
"""The further parts of a tuple are counted before any is typed, if they are known."""
can_wait = Judgement("can_wait", "{p} can wait", routine=True, waits="p", p=pattern)
compound = Judgement("compound", "{p} is not a variable", routine=True, waits="p", p=pattern)

A, As, B, C, D, D1, D2, G, G1, G2, V, i, j, n = metavariables("A As B C D D1 D2 G G1 G2 V i j n")
p, ps, q, s, s1, ss, x = metavariables("p ps q s s1 ss x")
after, before, final, part, siblings = metavariables("after before final part siblings")

MISCOUNTED = "a tuple must have as many parts as its type, but this one has not"
UNKNOWABLE = "a value of the next tick cannot be tested now: only variables, tuples and `next` fit"

nonlinear.fact("Nonlinear", Context(G, n, before, after), G)
rescoped.fact("Rescoped", Context(G, n, before, after), G1, Context(G1, n, before, after))

for _last, _more in ((Last, More), (PLast, PMore)):
    arity.fact(f"Count-{_last}", _last(part), [A])
    derive(f"Count-{_more}", arity(_more(part, ps), Cons(A, As)), arity(ps, As))

for _pattern in (PVar(x), PLaterVar(x), PUnit):
    can_wait.fact(f"Waits-{_pattern[0]}", _pattern)
for _form in (PLater, PLast):
    derive(f"Waits-{_form}", can_wait(_form(p)), can_wait(p))
for _form in (PTuple, PMore):
    derive(f"Waits-{_form}", can_wait(_form(p, ps)), can_wait(p), can_wait(ps))

for _form in pattern.constructors:
    if _form is not PVar:
        compound.fact(f"Compound-{_form}", _form(*metavariables(_form.fields)))


def _patterns(label: str, context: Sort, unit: Term, product: Constructor) -> tuple[Judgement, ...]:
    """What both kinds of pattern have: a judgement that opens quantifiers, and one for the rest."""
    fields: Any = {"G": context, "p": pattern, "A": type_, "i": INT, "G1": context, "s": shape}
    notation = "{G} ⊢ {p} : {A} [{i}] ⊣ {G1} ↝ {s}"
    title = {"P": "pattern", "LP": "linear_pattern"}[label]
    outer = Judgement(f"open_{title}", notation, routine=True, **fields)
    viewed = Judgement(f"viewed_{title}", notation, routine=True, **{**fields, "A": VIEW})
    inner = Judgement(title, notation, subject="p", **fields)
    parts = Judgement(f"{title}_parts", notation, subject="p", **{**fields, "A": types, "s": row})
    rarity = 5 if label == "LP" else 1  # random programs have few linear patterns

    derive("Open", outer(G, p, A, i, G1, s), view(A, V), viewed(G, p, V, i, G1, s))
    for form in (Solved, Unsolved):
        derive(f"Open-{form}", viewed(G, p, form(A), i, G1, s), inner(G, p, A, i, G1, s))
    for form in (Universal, Existential):
        derive(
            f"Keep-{form}",
            viewed(G, PVar(x), form(A), i, G1, s),
            inner(G, PVar(x), A, i, G1, s),
        )
        derive(
            f"Open-{form}",
            viewed(G, p, form(A), i, G1, s),
            compound(p),
            exposed(A, B),
            inner(G, p, B, i, G1, s),
        )

    derive(f"{label}-Unit", inner(G, PUnit, unit, i, G, ANYTHING), weight=10)
    derive(
        f"{label}-Tuple",
        inner(G, PTuple(p, ps), product(Cons(A, As)), i, G2, Test(TUPLE_HEAD, Cons(s, ss))),
        arity(ps, As).because(MISCOUNTED),
        outer(G, p, A, i, G1, s),
        parts(G1, ps, As, i, G2, ss),
        weight=300,
    )
    derive(f"{label}-Last", parts(G, PLast(p), [A], i, G1, [s]), outer(G, p, A, i, G1, s))
    derive(
        f"{label}-More",
        parts(G, PMore(p, ps), Cons(A, Cons(B, As)), i, G2, Cons(s, ss)),
        outer(G, p, A, i, G1, s),
        parts(G1, ps, Cons(B, As), i, G2, ss),
        weight=0.1 * rarity,
    )
    derive(
        f"{label}-Next",
        inner(G, PLater(p), Later(A), i, G1, ANYTHING),
        compound(p),
        can_wait(p).because(UNKNOWABLE),
        add(i, 1, j),
        outer(G, p, A, j, G1, s),
        weight=rarity,
    )
    return outer, inner


binds, _nonlinear = _patterns("P", SCOPE, UnitType, Product)
takes, _linear = _patterns("LP", CONTEXT, One, Tensor)


@_nonlinear.rule("P-Var")
def _() -> Rule:
    return given(assume(G, x, Dynamic(A, i), G1)).conclude(
        _nonlinear(G, PVar(x), A, i, G1, ANYTHING)
    )


@_nonlinear.rule("P-Next-Var")
def _() -> Rule:
    return given(
        add(i, 1, j),
        assume(G, x, Dynamic(A, j), G1),
    ).conclude(_nonlinear(G, PLaterVar(x), Later(A), i, G1, ANYTHING))


@_nonlinear.rule("P-Pure-Var")
def _() -> Rule:
    return given(assume(G, x, Stable(A, i), G1)).conclude(
        _nonlinear(G, PPureVar(x), Pure(A), i, G1, ANYTHING)
    )


@_nonlinear.rule("P-Pure")
def _() -> Rule:
    return given(
        compound(p),
        binds(G, p, A, i, G1, s),
    ).conclude(_nonlinear(G, PPure(p), Pure(A), i, G1, Test(PURE_HEAD, [s])))


@_nonlinear.rule("P-Cons")
def _() -> Rule:
    return given(
        binds(G, p, A, i, G1, s),
        can_wait(q).because(UNKNOWABLE),
        add(i, 1, j),
        binds(G1, q, Stream(A), j, G2, s1),
    ).conclude(_nonlinear(G, PCons(p, q), Stream(A), i, G2, Test(CONS_HEAD, [s])))


@_nonlinear.rule("P-Constructor", weight=300)
def _() -> Rule:
    return given(
        constructs(G, C, B, Data(D, As), siblings),
        binds(G, p, B, i, G1, s),
    ).conclude(_nonlinear(G, PConstruct(C, p), Data(D, As), i, G1, Test(Tag(C, siblings), [s])))


@_linear.rule("LP-Var")
def _() -> Rule:
    return given(own(D, x, A, i, D1)).conclude(_linear(D, PVar(x), A, i, D1, ANYTHING))


@_linear.rule("LP-Next-Var")
def _() -> Rule:
    return given(
        add(i, 1, j),
        own(D, x, A, j, D1),
    ).conclude(_linear(D, PLaterVar(x), Later(A), i, D1, ANYTHING))


@_linear.rule("LP-F", weight=30)
def _() -> Rule:
    return given(
        nonlinear(D, G),
        binds(G, p, A, i, G1, s),
        rescoped(D, G1, D1),
    ).conclude(_linear(D, PFree(p), Free(A), i, D1, Test(FREE_HEAD, [s])))


@_linear.rule("LP-Split", weight=300)
def _() -> Rule:
    return given(
        takes(D, p, Frame(A), i, D1, s),
        can_wait(q).because(UNKNOWABLE),
        add(i, 1, j),
        takes(D1, q, Dom(A), j, D2, s1),
    ).conclude(_linear(D, PCons(p, q), Dom(A), i, D2, ANYTHING))


@own.rule("Own")
def _() -> Rule:
    return given(
        unpacked(x, A, B),
        bind(D, x, Resource(x, B, i), UNUSED, final, D1),
        spent(final, x),
    ).conclude(own(D, x, A, i, D1))


@spent.rule("Spent")
def _() -> Rule:
    return given(
        eq(final, USED).because("{x} is linear, so it must be used, but it is dropped")
    ).conclude(spent(final, x))
