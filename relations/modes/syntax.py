"""Modes, types and terms."""

from ..core import ALWAYS, DualBelow, Lattice, Names, Sort

locality = Sort("locality", letter="l")
linearity = Sort("linearity", letter="o")
uniqueness = Sort("uniqueness", letter="u")
aliasing = Sort("aliasing", letter="a")

GLOBAL, LOCAL = locality.constant("global"), locality.constant("local")
MANY, ONCE = linearity.constant("many"), linearity.constant("once")
UNIQUE, SHARED = uniqueness.constant("unique"), uniqueness.constant("shared")
UNALIASED, ALIASED = aliasing.constant("unaliased"), aliasing.constant("aliased")

localities = Lattice(locality, [GLOBAL, LOCAL])
linearities = Lattice(linearity, [MANY, ONCE])
uniquenesses = Lattice(uniqueness, [UNIQUE, SHARED], prefer=SHARED)
aliasings = Lattice(aliasing, [UNALIASED, ALIASED])
dual_leq = DualBelow(linearities, uniquenesses)

mode = Sort("mode")
Mode = mode.form("Mode", "⟨{l}, {o}, {u}⟩", l=locality, o=linearity, u=uniqueness)
DEFAULT_MODE = Mode(GLOBAL, MANY, SHARED)

type_ = Sort("type", letter="T")
moded = Sort("type with a mode", letter="A")
At = moded.form("At", "{T:2} @ {m}", level=1, T=type_, m=mode)

One = type_.constant("One", "1")
TypeVariable = type_.variables("TypeVariable", Names("type variable", "'a 'b 'c 'd 'e 'f"))
Arrow = type_.form("Arrow", "{A} → {B}", level=0, assoc="right", A=moded, B=moded)
Sum = type_.form("Sum", "{T1} ⊕ {T2}", level=2, assoc="right", T1=type_, T2=type_)
Product = type_.form("Product", "{T1} ⊗ {T2}", level=3, assoc="right", T1=type_, T2=type_)
RefType = type_.form("RefType", "{T} ref", level=4, assoc="left", T=type_)

name = Names()
term = Sort("term", letter="e", program=True)

Occurrence = term.form(
    "Occurrence", "{x}^{a}", size=0, unwritten={"a": UNALIASED}, x=name, a=aliasing
)
# A closure and a cell carry their own type and mode, `own`, which says where they are allocated.
Lam = term.form(
    "Lam", "λ{x}«: {A:1}». {e}", level=0, binds={"x": "e"}, unwritten={"own": ALWAYS},
    x=name, A=moded, e=term, own=moded,
)  # fmt: skip
Ref = term.form("Ref", "ref {e:4}", level=3, unwritten={"own": ALWAYS}, e=term, own=moded)
App = term.form("App", "{e1:3} {e2:4}", level=3, e1=term, e2=term)
Unit = term.constant("Unit", "()")
Seq = term.form("Seq", "{e1:2}; {e2}", level=0, assoc="right", e1=term, e2=term)
Pair = term.form("Pair", "({e1}, {e2})", e1=term, e2=term)
LetPair = term.form(
    "LetPair", "let ({x}, {y}) = {e1} in {e2}", level=0, binds={"x": "e2", "y": "e2"},
    x=name, y=name, e1=term, e2=term,
)  # fmt: skip
Inl = term.form("Inl", "inl {e:4}", level=3, e=term)
Inr = term.form("Inr", "inr {e:4}", level=3, e=term)
Case = term.form(
    "Case", "case {e:4} (inl {x}. {e1}) (inr {y}. {e2})", level=3, binds={"x": "e1", "y": "e2"},
    e=term, x=name, e1=term, y=name, e2=term,
)  # fmt: skip
Region = term.form("Region", "region {e:4}", level=3, e=term)
Borrow = term.form(
    "Borrow", "borrow {e1} as {x} in {e2}", level=0, binds={"x": "e2"}, e1=term, x=name, e2=term
)
Deref = term.form("Deref", "!{e}", level=4, e=term)
Assign = term.form("Assign", "{e1} := {e2}", level=2, e1=term, e2=term)
Reuse = term.form("Reuse", "reuse {e1:3} with {e2:3}", level=2, e1=term, e2=term)
Ascribe = term.form("Ascribe", "({e} : {A})", size=0, invented=False, e=term, A=moded)

lock = Sort("lock", summarised=True)
Lock = lock.form("Lock", "lock({l}, {o})", l=locality, o=linearity)
