"""§1: qualifiers, types and terms.

Quantified types are nameless, so types are equal exactly when they unify. The four kinds of
quantifier are one constructor with a `kind`, and so are their introductions and eliminations.
"""

from ..core import ALWAYS, ANY, INT, Lattice, Names, Sort
from ..toolkit.delayed import DelayedSubstitution
from ..toolkit.kinding import Kinding
from ..toolkit.nameless import Name, NamelessSyntax, type_name
from ..toolkit.quantifiers import Quantifiers

qualifier = Sort("qualifier", letter="q")
U, R, A, L = map(qualifier.constant, "URAL")
qualifiers = Lattice(qualifier, [U, R, L], [U, A, L], symbol="⪯")

kind = Sort("kind")
TYPE, PRE, QUAL, RGN = map(kind.constant, ("type", "pre", "qual", "rgn"))

region = Sort("region", letter="r")
RegionId = region.form("RegionId", "r#{number}", invented=False, number=INT)

pretype = Sort("pretype", letter="P")
type_ = Sort("type", letter="T")
Qualified = type_.form("Qualified", "{q} {P:100}", level=2, q=qualifier, P=pretype)

One, Top, Zero = (
    pretype.constant("One", "1"),
    pretype.constant("Top", "⊤"),
    pretype.constant("Zero", "0"),
)
Lolli = pretype.form("Lolli", "{T1} ⊸ {T2}", level=1, T1=type_, T2=type_)
Tensor = pretype.form("Tensor", "{T1} ⊗ {T2}", level=1, T1=type_, T2=type_)
With = pretype.form("With", "{T1} & {T2}", level=1, T1=type_, T2=type_)
Sum = pretype.form("Sum", "{T1} ⊕ {T2}", level=1, T1=type_, T2=type_)
Cap = pretype.form("Cap", "cap {r}", level=1, r=region)
Hnd = pretype.form("Hnd", "hnd {r}", level=1, r=region)
Ref = pretype.form("Ref", "ref {r} {T}", level=1, r=region, T=type_)
Forall = pretype.form("Forall", "∀{k}. {T}", level=0, k=kind, T=type_)
Exists = pretype.form("Exists", "∃{k}. {T}", level=0, k=kind, T=type_)
Mu = pretype.form("Mu", "μ{k}. {T}", level=0, k=kind, T=type_)
"""Its kind is always `PRE`."""

pretype.default = One
type_.default = Qualified(U, One)

SPELLINGS = {
    QUAL: Names(stock="'q 's 't"),
    PRE: Names(stock="p n m"),
    TYPE: Names(stock="a b c d"),
    RGN: Names(stock="r s t"),
}
types = NamelessSyntax(
    {TYPE: type_, PRE: pretype, QUAL: qualifier, RGN: region}, Forall, Exists, Mu
)
quantifiers = Quantifiers(types)
kinding = Kinding(types, SPELLINGS, marks={"'": QUAL})

name = Names()
term = Sort("term", letter="e", program=True)

# `own` is the part of a term's type that its subterms do not determine. It is never written, but
# inference fills it in, so that typing a stored value has nothing to guess.
_OWN = {"own": ALWAYS}

Variable = term.variables("Variable", name)
Lam = term.form(
    "Lam", "«{q} »λ{x}«: {T}». {e}", level=0, binds={"x": "e"}, q=qualifier, x=name, T=type_, e=term
)
App = term.form("App", "{e1:2} {e2:3}", level=2, e1=term, e2=term)
Let = term.form(
    "Let", "let {x} = {e1} in {e2}", level=0, binds={"x": "e2"}, size=2, x=name, e1=term, e2=term
)
"""Short for ``(L λx. e2) e1``, and as large."""
Ascribe = term.form("Ascribe", "({e} : {T})", size=0, invented=False, e=term, T=type_)

Unit = term.form("Unit", "«{q} »()", q=qualifier)
LetUnit = term.form("LetUnit", "let () = {e1} in {e2}", level=0, e1=term, e2=term)
Pair = term.form("Pair", "«{q} »({e1}, {e2})", q=qualifier, e1=term, e2=term)
LetPair = term.form(
    "LetPair", "let ({x}, {y}) = {e1} in {e2}", level=0, binds={"x": "e2", "y": "e2"},
    x=name, y=name, e1=term, e2=term,
)  # fmt: skip

LazyUnit = term.form("LazyUnit", "«{q} »⟨⟩", q=qualifier)
LazyPair = term.form("LazyPair", "«{q} »⟨{e1}, {e2}⟩", q=qualifier, e1=term, e2=term)
Fst = term.form("Fst", "fst {e:3}", level=1, e=term)
Snd = term.form("Snd", "snd {e:3}", level=1, e=term)

Abort = term.form("Abort", "abort {e:3}", level=1, unwritten=_OWN, e=term, own=type_)
Inl = term.form("Inl", "«{q} »inl {e:3}", level=1, unwritten=_OWN, q=qualifier, e=term, own=type_)
Inr = term.form("Inr", "«{q} »inr {e:3}", level=1, unwritten=_OWN, q=qualifier, e=term, own=type_)
Case = term.form(
    "Case", "case {e} of inl {x} ⇒ {e1} | inr {y} ⇒ {e2}", level=0, binds={"x": "e1", "y": "e2"},
    e=term, x=name, e1=term, y=name, e2=term,
)  # fmt: skip

Poly = term.form(
    "Poly", "«{q} »Λ{n}: {k}. {e}", level=0, binds={"n": "e"},
    q=qualifier, n=type_name, k=kind, e=term,
)  # fmt: skip
Inst = term.form("Inst", "{e:2} [{X}]", level=2, e=term, X=ANY)
Pack = term.form(
    "Pack", "«{q} »pack({X}, {e})", unwritten=_OWN, q=qualifier, X=ANY, e=term, own=pretype
)
LetPack = term.form(
    "LetPack", "let pack({n}, {x}) = {e1} in {e2}", level=0, binds={"n": "e2", "x": "e2"},
    n=type_name, x=name, e1=term, e2=term,
)  # fmt: skip
Fold = term.form(
    "Fold", "«{q} »fold {e:3}", level=1, unwritten=_OWN, q=qualifier, e=term, own=pretype
)
Unfold = term.form("Unfold", "unfold {e:3}", level=1, e=term)

NewRgn = term.form("NewRgn", "«{qc} {qh} »newrgn", qc=qualifier, qh=qualifier)
FreeRgn = term.form("FreeRgn", "freergn {e1:3} {e2:3}", level=1, e1=term, e2=term)
New = term.form(
    "New", "«{q} »new {e1:3} {e2:3} {e3:3}", level=1, q=qualifier, e1=term, e2=term, e3=term
)
Free = term.form("Free", "free {e1:3} {e2:3}", level=1, e1=term, e2=term)
Read = term.form("Read", "read {e1:3} {e2:3}", level=1, e1=term, e2=term)
Swap = term.form("Swap", "swap {e1:3} {e2:3} {e3:3}", level=1, e1=term, e2=term, e3=term)

Location = term.form("Location", "l#{l}", size=0, invented=False, l=INT)
substitution = DelayedSubstitution(term, Variable, Name)
