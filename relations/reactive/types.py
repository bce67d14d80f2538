"""Kinds and types.

Kinding turns a type as it is written into one that the rules compare. The two share every
connective; only names differ, which become `Rigid` variables, `Data`, or what they abbreviate.
"""

from ..core import INT, TEXT, ListOf, Names, Sort
from ..toolkit.inspection import ANSWER

kind = Sort("kind", letter="K")
NONLINEAR, LINEAR = kind.constant("Nonlinear", "int"), kind.constant("Linear", "lin")
UNSTATED = kind.constant("Unstated", "_")

type_name = Names("type name", "a b c d e")
type_ = Sort("type", letter="A")
types = ListOf(type_)

TypeVariable = type_.variables("TypeVariable", type_name)
Applied = type_.form("Applied", "{d} {As:4* }", level=3, d=type_name, As=types)
INFERRED = type_.constant("Inferred", "_")

Bool, Num = type_.constant("Bool", "bool"), type_.constant("Num", "num")
String, UnitType = type_.constant("String", "string"), type_.constant("UnitType", "unit")
Product = type_.form("Product", "{As:2* × }", level=1, As=types)
Arrow = type_.form("Arrow", "{A} → {B}", level=0, assoc="right", A=type_, B=type_)
Pure = type_.form("Pure", "!{A:4}", level=3, A=type_)
Stream = type_.form("Stream", "stream {A:4}", level=3, A=type_)
Gui = type_.form("Gui", "G {A:4}", level=3, A=type_)

One = type_.constant("One", "I")
Tensor = type_.form("Tensor", "{As:2* ⊗ }", level=1, As=types)
Lolli = type_.form("Lolli", "{A} ⊸ {B}", level=0, assoc="right", A=type_, B=type_)
Free = type_.form("Free", "F {A:4}", level=3, A=type_)
Dom = type_.form("Dom", "dom {A:4}", level=3, A=type_)
Frame = type_.form("Frame", "frame {A:4}", level=3, A=type_)
Svg = type_.form("Svg", "svg {A:4}", level=3, A=type_)

Later = type_.form("Later", "•{A:4}", level=3, A=type_)
Forall = type_.form("Forall", "∀{a}. {A}", level=0, binds={"a": "A"}, a=type_name, K=kind, A=type_)
Exists = type_.form("Exists", "∃{a}. {A}", level=0, binds={"a": "A"}, a=type_name, K=kind, A=type_)

WINDOW = Exists("a", UNSTATED, Dom(TypeVariable("a")))

side = Sort("side")
LEFT, RIGHT = side.constant("Left", "left"), side.constant("Right", "right")

declaration = Sort("declaration", letter="δ")
Declared = declaration.form("Declared", "{d}", d=TEXT, n=INT, stable=ANSWER, sides=ListOf(side))
"""A datatype, told from its namesakes by the stamp `n`.

It is `stable` if its fields are, and a parameter's side is `LEFT` if it stands left of an arrow.
"""

Data = type_.form("Data", "{D} {As:4* }", level=3, invented=False, D=declaration, As=types)
Rigid = type_.form("Rigid", "{a}", invented=False, a=TEXT, n=INT)

BASES = {Bool: NONLINEAR, Num: NONLINEAR, String: NONLINEAR, UnitType: NONLINEAR, One: LINEAR}
ARROWS = {Arrow: NONLINEAR, Lolli: LINEAR}
TUPLES = {Product: NONLINEAR, Tensor: LINEAR}
QUANTIFIERS = Forall, Exists
WIDGETS = Dom, Frame, Svg
PREFIXES = {
    Pure: (NONLINEAR, NONLINEAR),
    Stream: (NONLINEAR, NONLINEAR),
    Gui: (LINEAR, NONLINEAR),
    **dict.fromkeys((Free, *WIDGETS), (NONLINEAR, LINEAR)),
}
"""The kind that each takes, and the kind that it gives. `Later` keeps its operand's."""
