"""Scope indices, types and terms."""

from ..core import ALWAYS, INT, Names, Naturals, Sort

levels = Naturals("level", letter="n")
level = levels.sort

index = Sort("scope index", letter="s")
Own = index.constant("Own", "i")
"""The scope of the structure on whose left it stands."""
Index = index.form("Index", "{n}", n=level)
index.default = Index(0)

type_ = Sort("type", letter="A")
One = type_.constant("One", "1")
TypeVariable = type_.variables("TypeVariable", Names("type variable", "'a 'b 'c 'd 'e 'f"))
Lolli = type_.form("Lolli", "{A} ⊸ {B}", level=0, assoc="right", A=type_, B=type_)
Incomplete = type_.form("Incomplete", "{B} ⋊ {A}", level=1, assoc="right", B=type_, A=type_)
Sum = type_.form("Sum", "{A} ⊕ {B}", level=2, assoc="right", A=type_, B=type_)
Product = type_.form("Product", "{A} ⊗ {B}", level=3, assoc="right", A=type_, B=type_)
Dest = type_.form("Dest", "Dest«[{s}]» {A:5}", level=4, s=index, A=type_)

name = Names()
term = Sort("term", letter="t", program=True)

Variable = term.variables("Variable", name)
Unit = term.constant("Unit", "()")
Inl = term.form("Inl", "Inl {t:4}", level=2, t=term)
Inr = term.form("Inr", "Inr {t:4}", level=2, t=term)
Pair = term.form("Pair", "({t}, {u})", t=term, u=term)
Lam = term.form("Lam", "λ{x}«: {A}». {t}", level=0, binds={"x": "t"}, x=name, A=type_, t=term)
App = term.form("App", "{t:3} {u:4}", level=3, t=term, u=term)
Seq = term.form("Seq", "{t}; {u}", level=0, assoc="right", t=term, u=term)
Ascribe = term.form("Ascribe", "({t} : {A})", size=0, invented=False, t=term, A=type_)

# These three carry the level `k` at which they type `t` and bind their variables.
Let = term.form(
    "Let", "let {x} = {t} in {u}", level=0, binds={"x": "u"}, unwritten={"k": ALWAYS},
    x=name, t=term, u=term, k=level,
)  # fmt: skip
CaseSum = term.form(
    "CaseSum", "case {t} of {{ Inl {x} ↦ {u1}, Inr {y} ↦ {u2} }}", level=2,
    binds={"x": "u1", "y": "u2"}, unwritten={"k": ALWAYS},
    t=term, x=name, u1=term, y=name, u2=term, k=level,
)  # fmt: skip
CasePair = term.form(
    "CasePair", "case {t} of {{ ({x}, {y}) ↦ {u} }}", level=2,
    binds={"x": "u", "y": "u"}, unwritten={"k": ALWAYS},
    t=term, x=name, y=name, u=term, k=level,
)  # fmt: skip

Open = term.form(
    "Open", "case {t} of {{ ({x} | _) ↦ ({u} | _) }}", level=2, binds={"x": "u"},
    t=term, x=name, u=term,
)  # fmt: skip
Alloc = term.constant("Alloc", "alloc")
Into = term.form("Into", "into {t:4}", level=2, t=term)
From = term.form("From", "from {t:4}", level=2, t=term)
FillUnit = term.form("FillUnit", "{t} ◁ ()", level=1, assoc="left", t=term)
FillInl = term.form("FillInl", "{t} ◁ Inl", level=1, assoc="left", t=term)
FillInr = term.form("FillInr", "{t} ◁ Inr", level=1, assoc="left", t=term)
FillPair = term.form("FillPair", "{t} ◁ (,)", level=1, assoc="left", t=term)
Compose = term.form("Compose", "{t} ◁. {u}", level=1, assoc="left", t=term, u=term)

# What only a running program has.
Hole = term.form("Hole", "{h}", invented=False, h=INT)
Destination = term.form("Destination", "@{h}", invented=False, h=INT)
Structure = term.form("Structure", "({t} | {w})", invented=False, t=term, w=term)
