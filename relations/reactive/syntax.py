"""Patterns and terms. The nonlinear and the linear language share one syntax."""

from ..core import INT, NUMBER, TEXT, ListOf, Names, Sort
from .types import kind, type_, type_name

name = Names()

# x, •x and !x are the notes' three ways to bind a variable, so none of them adds to a size.
pattern = Sort("pattern", letter="p", program=True)
PVar = pattern.form("PVar", "{x}", size=0, x=name)
PLaterVar = pattern.form("PLaterVar", "•{x}", level=8, size=0, x=name)
PPureVar = pattern.form("PPureVar", "!{x}", level=8, size=0, x=name)
PUnit = pattern.constant("PUnit", "()")
PTuple = pattern.form("PTuple", "({p}, {ps})", p=pattern, ps=pattern)
PLater = pattern.form("PLater", "•{p:9}", level=8, p=pattern)
PPure = pattern.form("PPure", "!{p:9}", level=8, p=pattern)
PFree = pattern.form("PFree", "F {p:9}", level=8, p=pattern)
PConstruct = pattern.form("PConstruct", "{C} {p:9}", level=7, C=TEXT, p=pattern)
PCons = pattern.form("PCons", "{p} :: {q}", level=1, assoc="right", p=pattern, q=pattern)
WILDCARD = PVar("_")

# A tuple's further components are not a plain list, since search must pay for each of them.
PMore = pattern.form("PMore", "{p}, {ps}", p=pattern, ps=pattern)
PLast = pattern.form("PLast", "{p}", size=0, p=pattern)

annotation = Sort("annotation", letter="T")
UNANNOTATED = annotation.constant("Unannotated", "_")
Annotated = annotation.form("Annotated", "{T}", T=type_)

operator = Sort("operator", letter="op")
OPERATORS = {
    symbol: operator.constant(label, symbol)
    for symbol, label in {
        "+": "Plus", "-": "Minus", "*": "Times", "=": "Equal", "<": "Less", "<=": "AtMost",
        ">": "Greater", ">=": "AtLeast", "&&": "And", "||": "Or",
    }.items()
}  # fmt: skip

term = Sort("term", letter="e", program=True)

arm_list = Sort("arms", letter="M", program=True)
LastArm = arm_list.form("LastArm", "{p} → {e}", size=0, binds={"p": "e"}, p=pattern, e=term)
Arm = arm_list.form("Arm", "{p} → {e} | {M}", binds={"p": "e"}, p=pattern, e=term, M=arm_list)
NO_ARMS = arm_list.constant("NoArms", "·", invented=False)

Variable = term.variables("Variable", name)
Builtin = term.form("Builtin", "{x}", x=TEXT)
"""A name of the prelude. It is not a variable, so that search pays for it."""

TRUE, FALSE = term.constant("True", "true"), term.constant("False", "false")
Number = term.form("Number", "{n}", n=NUMBER)
Text = term.form("Text", '"{s}"', s=TEXT)
Unit = term.constant("Unit", "()")
Tuple = term.form("Tuple", "({e}, {es})", e=term, es=term)
More = term.form("More", "{e}, {es}", e=term, es=term)
Last = term.form("Last", "{e}", size=0, e=term)
Construct = term.form("Construct", "{C} {e:9}", level=7, C=TEXT, e=term)
Binary = term.form("Binary", "{e1} {op} {e2}", level=2, op=operator, e1=term, e2=term)
If = term.form("If", "if {e} then {e1} else {e2}", level=0, e=term, e1=term, e2=term)
Case = term.form("Case", "match {e} begin {M} end", e=term, M=arm_list)

Lam = term.form(
    "Lam", "λ{p:8}«: {T}». {e}", level=0, binds={"p": "e"}, unwritten={"T": UNANNOTATED},
    p=pattern, T=annotation, e=term,
)  # fmt: skip
App = term.form("App", "{e1:8} {e2:9}", level=8, e1=term, e2=term)
Mu = term.form("Mu", "μ{x}. {e}", level=0, binds={"x": "e"}, x=name, e=term)
Loop = term.form(
    "Loop", "fun loop {x} {p:8} → {e}", level=0, binds={"x": "e", "p": "e"},
    x=name, p=pattern, e=term,
)  # fmt: skip

Next = term.form("Next", "•{e:9}", level=7, e=term)
Box = term.form("Box", "!{e:9}", level=7, e=term)
StreamCons = term.form("StreamCons", "{e1} :: {e2}", level=1, assoc="right", e1=term, e2=term)
TokenCons = term.form("TokenCons", "cons({e}, {e1}, {e2})", e=term, e1=term, e2=term)
Suspend = term.form("Suspend", "G {e:9}", level=7, e=term)
Embed = term.form("Embed", "F {e:9}", level=7, e=term)
Run = term.form("Run", "run {e:100}", level=8, e=term)

Let = term.form(
    "Let", "let {p}« : {T}» = {e1} in {e2}", level=0, binds={"p": "e2"},
    unwritten={"T": UNANNOTATED}, p=pattern, T=annotation, e1=term, e2=term,
)  # fmt: skip
LetInt = term.form(
    "LetInt", "let int {x} = {e1} in {e2}", level=0, binds={"x": "e2"}, x=name, e1=term, e2=term
)
LetAt = term.form(
    "LetAt", "let[{k}] {x} = {e1} in {e2}", level=0, binds={"x": "e2"},
    k=INT, x=name, e1=term, e2=term,
)  # fmt: skip
Ascribe = term.form("Ascribe", "({e:1} : {T})", size=0, invented=False, e=term, T=type_)

variant = Sort("constructor", letter="C", program=True)
Field = variant.form("Field", "{C} {A}", size=0, C=Names("constructor name", "A B C D"), A=type_)

LetType = term.form(
    "LetType", "let type {a} = {T} in {e}", level=0, binds={"a": "e"},
    a=type_name, K=kind, T=type_, e=term,
)  # fmt: skip
Datatype = term.form(
    "Datatype", "datatype {d} {params:* } = μ{b}. [{fields:* | }] in {e}", level=0,
    binds={"d": "fields e", "params": "fields", "b": "fields"},
    d=type_name, params=ListOf(type_name), b=type_name, fields=ListOf(variant), e=term,
)  # fmt: skip

# These stand only among the declarations of a file.
Assume = term.form(
    "Assume", "val {x} : {T} in {e}", level=0, binds={"x": "e"}, invented=False,
    x=name, T=type_, e=term,
)  # fmt: skip
Abstract = term.form(
    "Abstract", "type {a} : {K} in {e}", level=0, binds={"a": "e"}, invented=False,
    a=type_name, K=kind, e=term,
)  # fmt: skip
File = term.form("File", "file {e}", level=0, size=0, invented=False, e=term)
