"""The context ``Γ | F | B | Δ``, which the rules write as one letter.

Γ is the shared context, F is a marker in it for each enclosing closure, and B and Δ are the usage
that it keeps for each variable. A site adds a clock, and the place of the term in the program.
"""

from .. import contexts
from ..contexts import CONTEXT
from ..core import (
    INT,
    NO_ENTRIES,
    TABLE,
    Judgement,
    ListOf,
    Rule,
    Sort,
    add,
    axiom,
    function,
    given,
    hole,
    metavariables,
)
from .lifetimes import lifetime
from .ownership import UNUSED, Now, closure, join, moment, usage
from .syntax import kind, name, type_

binding = Sort("binding")
Variable = binding.form("Variable", "{T}", T=type_, k=kind)

place = Sort("place", opaque=True)
Place = place.form("Place", "⟨{block}, {depth}, {names}⟩", block=lifetime, depth=INT, names=TABLE)
"""The innermost block, the number of enclosing functions, and the lifetime variables in scope."""

SITE = Sort("site", letter="Γ", opaque=True)
Site = SITE.form("Site", "{G}", G=CONTEXT, place=place, start=INT, end=INT)

TOP = Site(contexts.CLOSED, Place(hole(), 0, NO_ENTRIES), 0, hole())

split = Judgement("split", "{G} = {G1} ; {G2}", routine=True, G=SITE, G1=SITE, G2=SITE)
share = Judgement("share", "{G} = {G1} & {G2}", routine=True, G=SITE, G1=SITE, G2=SITE)
idle = Judgement("idle", "{G} unchanged", routine=True, G=SITE)
placed = Judgement("placed", "{G} at {P}", routine=True, G=SITE, P=place)
moved_to = Judgement("moved_to", "{G} at {P} is {G1}", routine=True, G=SITE, P=place, G1=SITE)
enclose = Judgement(
    "enclose", "{G}, {F} = {G1}", routine=True, G=SITE, F=closure, depth=INT, G1=SITE
)
bind = Judgement(
    "bind", "{G}, {x} : {entry} = {G1}", routine=True,
    G=SITE, x=name, entry=binding, G1=SITE, final=usage, now=moment,
)  # fmt: skip
"""After `G1` the scope of `x` ends, at the moment `now`, with the usage `final`."""
find = Judgement(
    "find",
    "{G}({x}) = {entry} past {F}",
    routine=True,
    G=SITE,
    x=name,
    entry=binding,
    F=ListOf(closure),
)
access = Judgement(
    "access", "{G}({x}) = {entry} past {F}, {old} ↝ {new} at {now}", routine=True,
    G=SITE, x=name, entry=binding, F=ListOf(closure), old=usage, new=usage, now=moment,
)  # fmt: skip
"""Change the usage of `x`. `F` is the closures that capture it, and `now` the moment of this."""

C, C1, C2, P, P1, F, x, entry, old, new, final = metavariables(
    "C C1 C2 P P1 F x entry old new final"
)
n, n1, n2, n3, block, depth, inner, names = metavariables("n n1 n2 n3 block depth inner names")

_share = contexts.sharing(join, settles=lambda usage: True)


@function("max({a}, {b}) = {c}", a=INT, b=INT, c=INT)
def _later(a: int, b: int) -> int:
    return max(a, b)


@split.rule("Sequence")
def _() -> Rule:
    return given(
        contexts.split(C, C1, C2),
    ).conclude(split(Site(C, P, n, n2), Site(C1, P, n, n1), Site(C2, P, n1, n2)))


@share.rule("Alternatives")
def _() -> Rule:
    return given(
        _share(C, C1, C2),
        _later(n1, n2, n3),
    ).conclude(share(Site(C, P, n, n3), Site(C1, P, n, n1), Site(C2, P, n, n2)))


@idle.rule("Idle")
def _() -> Rule:
    return given(contexts.nothing_used(C)).conclude(idle(Site(C, P, n, n)))


@placed.rule("Placed")
def _() -> Rule:
    return axiom(placed(Site(C, P, n, n1), P))


@moved_to.rule("Moved-To")
def _() -> Rule:
    return axiom(moved_to(Site(C, P, n, n1), P1, Site(C, P1, n, n1)))


@enclose.rule("Enclose")
def _() -> Rule:
    outside = Site(C, Place(block, depth, names), n, n1)
    return given(
        contexts.mark(C, F, C1),
        add(depth, 1, inner),
    ).conclude(enclose(outside, F, inner, Site(C1, Place(block, inner, names), n, n1)))


@bind.rule("Bind-Variable")
def _() -> Rule:
    here = Place(block, depth, names)
    return given(
        contexts.bind(C, x, entry, UNUSED, final, C1),
        add(n1, 1, n2),
    ).conclude(
        bind(Site(C, here, n, n2), x, entry, Site(C1, here, n, n1), final, Now(block, depth, n2))
    )


@find.rule("Find-Variable")
def _() -> Rule:
    return given(
        contexts.find(C, x, entry, F, old),
    ).conclude(find(Site(C, P, n, n1), x, entry, F))


@access.rule("Access")
def _() -> Rule:
    site = Site(C, Place(block, depth, names), n, n1)
    return given(
        contexts.use(C, x, entry, F, old, new),
        add(n, 1, n1),
    ).conclude(access(site, x, entry, F, old, new, Now(block, depth, n1)))
