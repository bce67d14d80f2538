"""What synthesis may leave out while it looks for the size of a smallest program.

Variables are linear, so removing a redex copies nothing. Holes can be filled in any order, so
moving a subterm changes no result.
"""

from ..core.detours import Detours
from . import syntax as s

# `Inl (t; u)` is `t; Inl u`, and the same goes for every operand and for `case` on a pair.
_FLOATING = [s.Seq, s.CasePair]
_OPERANDS = [
    (form, field)
    for form in s.term.constructors
    for position, (field, sort) in enumerate(zip(form.fields, form.sorts, strict=True), 1)
    if sort is s.term and not any(position in bodies for _, bodies in form.binds)
    if (form, field) != (s.Seq, "u")
]

_REDEXES = {
    (s.App, "t"): [s.Lam],
    (s.Seq, "t"): [s.Unit[0]],
    (s.From, "t"): [s.Into],
    (s.Let, "t"): [s.Variable],
    (s.CaseSum, "t"): [s.Inl, s.Inr],
    (s.CasePair, "t"): [s.Pair],
    (s.Open, "t"): [s.Open],  # open it once, with a `let` between the two bodies
}

# A `let` can sink towards its variable, and vanish there. It stops only where two arms share the
# variable, or where the level drops.
_STOPS_A_LET = [s.Let, s.CaseSum, s.CasePair, s.Compose]

detours = Detours(
    {place: _FLOATING + _REDEXES.get(place, []) for place in _OPERANDS}
    | {(s.Let, "u"): [form for form in s.term.constructors if form not in _STOPS_A_LET]}
    | {(s.Seq, "u"): [s.Unit[0]]},
    least={(s.Let, "u"): 2, (s.CasePair, "u"): 1, (s.Open, "u"): 1},
)
