"""Types and terms."""

from ..core import ALWAYS, INT, TEXT, Lattice, ListOf, Names, Sort
from .lifetimes import ELIDED, lifetime, lifetime_name

mutability = Sort("mutability", letter="m")
MUT, SHR = mutability.constant("mut"), mutability.constant("shr")
mutabilities = Lattice(mutability, [MUT, SHR], prefer=SHR)

type_ = Sort("type", letter="T")
NAT, BOOL = type_.constant("Nat", "nat"), type_.constant("Bool", "bool")
UNIT, NATVEC = type_.constant("Unit", "unit"), type_.constant("NatVec", "natvec")
BASE_TYPES = NAT, BOOL, UNIT, NATVEC
type_.default = NAT

Ref = type_.form(
    "Ref", "&{a} {m} {T}", level=1, unwritten={"a": ELIDED}, a=lifetime, m=mutability, T=type_
)

# Function types as they are written.
Arrow = type_.form("Arrow", "{A} → {B}", level=0, assoc="right", A=type_, B=type_)
Forall = type_.form(
    "Forall", "∀{names:* }. {T}", level=0, binds={"names": "T"},
    names=ListOf(lifetime_name), T=type_,
)  # fmt: skip

# Function types as the rules see them. Every loan that the closure holds outlives `held`, and
# every lifetime in its signature outlives `signature`.
Fn = type_.form(
    "Fn", "{A} → {B}", level=0, assoc="right", invented=False,
    A=type_, B=type_, held=lifetime, signature=lifetime,
)  # fmt: skip
Poly = type_.form(
    "Poly", "∀{names:* }. {T}", level=0, invented=False,
    names=ListOf(lifetime_name), T=type_, held=lifetime, signature=lifetime,
)  # fmt: skip

kind = Sort("kind", letter="k")
"""All that a binder keeps of its type at run time."""
Copy = kind.form("Copy", "Copy", shape=TEXT)
Affine = kind.form("Affine", "not Copy", shape=TEXT)
kind.default = UNCHECKED = kind.constant("Unchecked", "unchecked")

signature = Sort("signature", letter="σ")
"""A polymorphic ascription directly on a function. It is part of the λ, so search can invent it."""
signature.default = UNSIGNED = signature.constant("Unsigned", "unsigned")
Signed = signature.form("Signed", "{T}", T=type_)

name = Names(stock="x y r v f s z w p g")
term = Sort("term", letter="t", program=True)
elements = Sort("elements", letter="ts", program=True)

Var = term.variables("Var", name)
Lam = term.form(
    "Lam", "λ{x}«: {A}». {t}", level=0, binds={"x": "t"}, unwritten={"k": ALWAYS},
    x=name, A=type_, t=term, k=kind, own=signature,
)  # fmt: skip
Let = term.form(
    "Let", "let {x} = {t1} in {t2}", level=0, binds={"x": "t2"}, unwritten={"k": ALWAYS},
    x=name, t1=term, t2=term, k=kind,
)  # fmt: skip
If = term.form("If", "if {t1} then {t2} else {t3}", level=1, t1=term, t2=term, t3=term)
Assign = term.form("Assign", "{x} := {t:1}", level=1, x=name, t=term)
Store = term.form("Store", "*{x} := {t}", level=1, x=name, t=term)
Ascribe = term.form("Ascribe", "{t} : {T:0}", level=2, size=0, invented=False, t=term, T=type_)
Succ = term.form("Succ", "succ {t:5}", level=3, t=term)
Pred = term.form("Pred", "pred {t:5}", level=3, t=term)
IsZero = term.form("IsZero", "iszero {t:5}", level=3, t=term)
App = term.form("App", "{t1} {t2}", level=4, assoc="left", t1=term, t2=term)
Borrow = term.form("Borrow", "&{x}", level=5, x=name)
BorrowMut = term.form("BorrowMut", "&mut {x}", level=5, x=name)
Deref = term.form("Deref", "*{t}", level=5, t=term)

TRUE, FALSE = term.constant("True", "true"), term.constant("False", "false")
UNIT_TERM, ZERO = term.constant("UnitTerm", "unit"), term.constant("Zero", "0")
Numeral = term.form("Numeral", "{n}", invented=False, n=INT)

EMPTY_VECTOR = term.constant("EmptyVector", "natvec()")
Vector = term.form("Vector", "natvec({ts})", ts=elements)
Get = term.form("Get", "get({t1}, {t2})", t1=term, t2=term)
GetMut = term.form("GetMut", "getmut({t1}, {t2})", t1=term, t2=term)
Push = term.form("Push", "push({t1}, {t2})", t1=term, t2=term)
Pop = term.form("Pop", "pop({t})", t=term)

# Each comma counts towards size. Otherwise natvec(x, x, …) would be endlessly many terms of size 1.
Last = elements.form("Last", "{t}", size=0, t=term)
More = elements.form("More", "{t}, {ts}", t=term, ts=elements)
