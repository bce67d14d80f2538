"""The usage repair: an occurrence that meets another must be aliased.

Occurrences are seen from left to right. Those that have met are aliased already, so a variable
need only remember its latest occurrence, and the one that an open `borrow` has lent.
"""

from ..contexts import CONTEXT, find, sharing, split, use
from ..core import Judgement, Nil, Rule, Sort, axiom, eq, given, metavariables, unless
from .syntax import ALIASED, Occurrence, aliasing, aliasings, moded, term

earlier = Sort("earlier occurrence")
Never = earlier.constant("Never", "never")
Seen = earlier.form("Seen", "{a}", a=aliasing)

usage = Sort("usage")
Usage = usage.form("Usage", lent=earlier, latest=earlier)
UNUSED = Usage(Never, Never)

occurs = Judgement("occurs", "{old} then {a} is {new}", old=usage, a=aliasing, new=usage)
meets = Judgement("meets", "{a} meets {other}", waits="other", a=aliasing, other=earlier)
either = Judgement("either", routine=True, waits="left", left=earlier, right=earlier, both=earlier)
join = Judgement("join", routine=True, A=moded, left=usage, right=usage, both=usage)
lendable = Judgement("lendable", "{G} ⊢ {e} lendable", routine=True, G=CONTEXT, e=term)
lending = Judgement(
    "lending", "{G1} ⊢ {e} lends {G2} as {G3}", routine=True,
    G1=CONTEXT, e=term, G2=CONTEXT, G3=CONTEXT,
)  # fmt: skip
share = sharing(join, settles=lambda usage: True)

G, G1, G2, G3, G4, G5, G6 = metavariables("G G1 G2 G3 G4 G5 G6")
a, b, c, e, z, A, state = metavariables("a b c e z A state")
lent, latest, last, left, right, both = metavariables("lent latest last left right both")


@occurs.rule("Occur", because="{x} is also used here")
def occur() -> Rule:
    return given(
        meets(a, lent),
        meets(a, latest),
    ).conclude(occurs(Usage(lent, latest), a, Usage(lent, Seen(a))))


@meets.rule("Alone")
def _() -> Rule:
    return axiom(meets(a, Never))


@meets.rule("Meet")
def meet() -> Rule:
    return given(
        eq(a, ALIASED),
        eq(b, ALIASED).because("{x} is also used here"),
    ).conclude(meets(a, Seen(b)))


@join.rule("Join")
def _() -> Rule:
    return given(
        either(left, right, both),
    ).conclude(join(A, Usage(lent, left), Usage(lent, right), Usage(lent, both)))


@either.rule("Right-Arm")
def _() -> Rule:
    return axiom(either(Never, right, right))


@either.rule("Left-Arm")
def _() -> Rule:
    return axiom(either(Seen(a), Never, Seen(a)))


@either.rule("Both-Arms")
def _() -> Rule:
    # Whatever meets `c` later makes both arms' occurrences aliased.
    return given(
        aliasings.leq(c, a),
        aliasings.leq(c, b),
    ).conclude(either(Seen(a), Seen(b), Seen(c)))


@lendable.rule("Lendable")
def _() -> Rule:
    return given(find(G, z, A, Nil, state)).conclude(lendable(G, Occurrence(z, a)))


@lending.rule("Lend", because="{z} is borrowed here, for the whole body")
def _() -> Rule:
    # In the body `z` is on loan. After it, this occurrence is forgotten.
    return given(
        find(G1, z, A, Nil, Usage(lent, latest)),
        split(G2, G4, G5),
        split(G5, G3, G6),
        use(G4, z, A, Nil, state, Usage(Seen(a), latest)),
        use(G6, z, A, Nil, Usage(Seen(a), last), Usage(lent, last)),
    ).conclude(lending(G1, Occurrence(z, a), G2, G3))


@lending.rule("No-Loan")
def _() -> Rule:
    return given(unless(lendable(G1, e))).conclude(lending(G1, e, G2, G2))
