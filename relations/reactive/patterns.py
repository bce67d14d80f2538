"""Patterns, nonlinear and linear. Each extends a context, and gives its shape for coverage."""

from ..contexts import CONTEXT, Context, bind
from ..core import ANY, INT, SCOPE, Cons, Judgement, Rule, Sort, Term, add, eq, given, metavariables
from ..core.families import derive
from ..core.sorts import Constructor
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
from .unknowns import exposed, unpacked

usage = Sort("usage")
UNUSED, USED = usage.constant("Unused", "unused"), usage.constant("Used", "used")

_NOTATION = "{G} ⊢ {p} : {A} [{i}] ⊣ {G1}"
binds = Judgement(
    "binds", _NOTATION, subject="p", G=SCOPE, p=pattern, A=type_, i=INT, G1=SCOPE, s=shape
)
takes = Judgement(
    "takes", _NOTATION, subject="p", G=CONTEXT, p=pattern, A=type_, i=INT, G1=CONTEXT, s=shape
)
"""A linear pattern."""

matches = Judgement("matches", "{A} is matched as {B}", routine=True, A=type_, B=type_)
arity = Judgement("arity", "|{parts}| = |{As}|", routine=True, waits="parts", parts=ANY, As=types)
"""The further parts of a tuple are counted before any is typed, if they are known."""
can_wait = Judgement("can_wait", "{p} can wait", routine=True, waits="p", p=pattern)
compound = Judgement("compound", "{p} is not a variable", routine=True, waits="p", p=pattern)
own = Judgement("own", "{G}, {x} : {A} [{i}] = {G1}", G=CONTEXT, x=name, A=type_, i=INT, G1=CONTEXT)
"""Bind a linear variable, which must have been used by the end of `G1`."""
spent = Judgement("spent", "{x} is used", waits="final", final=usage, x=name)
nonlinear = Judgement("nonlinear", "{D} has {G}", routine=True, D=CONTEXT, G=SCOPE)
rescoped = Judgement(
    "rescoped", "{D} with {G} = {D1}", routine=True, D=CONTEXT, G=SCOPE, D1=CONTEXT
)

A, A1, As, B, C, D, D1, D2, G, G1, G2, i, j, n = metavariables("A A1 As B C D D1 D2 G G1 G2 i j n")
p, q, s, s1, x = metavariables("p q s s1 x")
after, before, final, further, part, scope = metavariables("after before final further part scope")
scope1, shapes, siblings = metavariables("scope1 shapes siblings")

MISCOUNTED = "a tuple has as many parts as its type, but this has not"
UNKNOWABLE = "a value of the next tick cannot be tested now: only variables, tuples and `next` fit"

nonlinear.fact("Nonlinear", Context(G, n, before, after), G)
rescoped.fact("Rescoped", Context(G, n, before, after), G1, Context(G1, n, before, after))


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
        eq(final, USED).because("`{x}` is linear, so it must be used, but it is dropped")
    ).conclude(spent(final, x))


@matches.rule("Matches")
def _() -> Rule:
    return given(
        exposed(A, A1),
        eq(A1, B).because("this pattern is for `{B}`, but the value has type `{A1}`"),
    ).conclude(matches(A, B))


for _last, _more in ((Last, More), (PLast, PMore)):
    arity.fact(f"Count-{_last}", _last(part), [A])
    derive(f"Count-{_more}", arity(_more(part, further), Cons(A, As)), arity(further, As))

for _pattern in (PVar(x), PLaterVar(x), PUnit):
    can_wait.fact(f"Waits-{_pattern[0]}", _pattern)
for _form in (PLater, PLast):
    derive(f"Waits-{_form}", can_wait(_form(p)), can_wait(p))
for _form in (PTuple, PMore):
    derive(f"Waits-{_form}", can_wait(_form(p, further)), can_wait(p), can_wait(further))

for _form in pattern.constructors:
    if _form is not PVar:
        compound.fact(f"Compound-{_form}", _form(*metavariables(_form.fields)))


def _tuples(each: Judgement, label: str, unit: Term, product: Constructor) -> None:
    """The rules that both kinds of pattern have, each with its own unit and product."""
    context = each.sorts[0]
    parts = Judgement(
        f"{each}_parts", "{G} ⊢ {ps} : {As} [{i}] ⊣ {G1}", subject="ps",
        G=context, ps=pattern, As=types, i=INT, G1=context, shapes=row,
    )  # fmt: skip
    derive(f"{label}-Last", parts(G, PLast(p), [A], i, G1, [s]), each(G, p, A, i, G1, s), weight=4)
    derive(
        f"{label}-More",
        parts(G, PMore(p, further), Cons(A, Cons(B, As)), i, G2, Cons(s, shapes)),
        each(G, p, A, i, G1, s),
        parts(G1, further, Cons(B, As), i, G2, shapes),
        weight=0.3,
    )
    derive(f"{label}-Unit", each(G, PUnit, A, i, G, ANYTHING), matches(A, unit), weight=0.5)
    derive(
        f"{label}-Tuple",
        each(G, PTuple(p, further), A, i, G2, Test(TUPLE_HEAD, Cons(s, shapes))),
        matches(A, product(Cons(B, As))),
        arity(further, As).because(MISCOUNTED),
        each(G, p, B, i, G1, s),
        parts(G1, further, As, i, G2, shapes),
        weight=4,
    )
    derive(
        f"{label}-Next",
        each(G, PLater(p), A, i, G1, ANYTHING),
        matches(A, Later(B)),
        compound(p),
        can_wait(p).because(UNKNOWABLE),
        add(i, 1, j),
        each(G, p, B, j, G1, s),
        weight=0.5,
    )


_tuples(binds, "P", UnitType, Product)
_tuples(takes, "LP", One, Tensor)


@binds.rule("P-Var", weight=2)
def _() -> Rule:
    return given(assume(G, x, Dynamic(A, i), G1)).conclude(binds(G, PVar(x), A, i, G1, ANYTHING))


@binds.rule("P-Next-Var", weight=2)
def _() -> Rule:
    return given(
        matches(A, Later(B)),
        add(i, 1, j),
        assume(G, x, Dynamic(B, j), G1),
    ).conclude(binds(G, PLaterVar(x), A, i, G1, ANYTHING))


@binds.rule("P-Pure-Var")
def _() -> Rule:
    return given(
        matches(A, Pure(B)),
        assume(G, x, Stable(B, i), G1),
    ).conclude(binds(G, PPureVar(x), A, i, G1, ANYTHING))


@binds.rule("P-Pure", weight=0.3)
def _() -> Rule:
    return given(
        matches(A, Pure(B)),
        compound(p),
        binds(G, p, B, i, G1, s),
    ).conclude(binds(G, PPure(p), A, i, G1, Test(PURE_HEAD, [s])))


@binds.rule("P-Cons", weight=2)
def _() -> Rule:
    return given(
        matches(A, Stream(B)),
        binds(G, p, B, i, G1, s),
        can_wait(q).because(UNKNOWABLE),
        add(i, 1, j),
        binds(G1, q, Stream(B), j, G2, s1),
    ).conclude(binds(G, PCons(p, q), A, i, G2, Test(CONS_HEAD, [s])))


@binds.rule("P-Constructor", weight=2)
def _() -> Rule:
    return given(
        exposed(A, A1),
        constructs(G, C, B, A1, siblings),
        binds(G, p, B, i, G1, s),
    ).conclude(binds(G, PConstruct(C, p), A, i, G1, Test(Tag(C, siblings), [s])))


@takes.rule("LP-Var", weight=2)
def _() -> Rule:
    return given(own(D, x, A, i, D1)).conclude(takes(D, PVar(x), A, i, D1, ANYTHING))


@takes.rule("LP-Next-Var")
def _() -> Rule:
    return given(
        matches(A, Later(B)),
        add(i, 1, j),
        own(D, x, B, j, D1),
    ).conclude(takes(D, PLaterVar(x), A, i, D1, ANYTHING))


@takes.rule("LP-F", weight=3)
def _() -> Rule:
    return given(
        matches(A, Free(B)),
        nonlinear(D, scope),
        binds(scope, p, B, i, scope1, s),
        rescoped(D, scope1, D1),
    ).conclude(takes(D, PFree(p), A, i, D1, Test(FREE_HEAD, [s])))


@takes.rule("LP-Split")
def _() -> Rule:
    return given(
        matches(A, Dom(B)),
        takes(D, p, Frame(B), i, D1, s),
        can_wait(q).because(UNKNOWABLE),
        add(i, 1, j),
        takes(D1, q, Dom(B), j, D2, s1),
    ).conclude(takes(D, PCons(p, q), A, i, D2, ANYTHING))
