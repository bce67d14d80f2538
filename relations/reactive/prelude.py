"""The types, constructors and values that every program starts with."""

from ..core import TEXT, Bind, Empty, Judgement, Term, metavariables
from ..toolkit.inspection import ANSWER, NO, VIEW, YES, Solved, Unsolved
from .hypotheses import ConstructorOf, Definition, Former
from .syntax import OPERATORS, Field, operator
from .types import (
    NONLINEAR,
    RIGHT,
    UNSTATED,
    WINDOW,
    Arrow,
    Bool,
    Data,
    Declared,
    Dom,
    Forall,
    Frame,
    Free,
    Gui,
    Later,
    Lolli,
    Num,
    Product,
    Stream,
    String,
    Tensor,
    TypeVariable,
    UnitType,
    type_,
)
from .unknowns import Existential, Universal

_a, _b = TypeVariable("a"), TypeVariable("b")

# Stamps are positive, so these are older than everything in a program.
_ALLOC = Declared("alloc", -1, YES, [])
_OPTION = Declared("option", -2, YES, [RIGHT])
_LIST = Declared("list", -3, YES, [RIGHT])

ALLOC = Data(_ALLOC, [])


def _with_datatype(scope: Term, declared: Term, **fields: Term) -> Term:
    _, d, n, *_ = declared
    scope = Bind(scope, f"type {d}", Former(declared, [NONLINEAR]))
    scope = Bind(scope, n, Definition(["a"], [Field(*field) for field in fields.items()]))
    for constructor in fields:
        scope = Bind(scope, constructor, ConstructorOf(declared))
    return scope


PRELUDE = Bind(Empty, "type alloc", Former(_ALLOC, []))
PRELUDE = _with_datatype(PRELUDE, _OPTION, **{"None": UnitType, "Some": _a})
PRELUDE = _with_datatype(PRELUDE, _LIST, Nil=UnitType, Cons=Product([_a, Data(_LIST, [_a])]))


def _for_any_widget(operation: Term) -> Term:
    return Gui(Forall("a", UNSTATED, operation))


def _listener(event: Term) -> Term:
    return _for_any_widget(Lolli(Dom(_a), Tensor([Dom(_a), Free(Stream(event))])))


_HALVES = Tensor([Frame(_a), Later(Dom(_a))])

STYLES = "color", "backgroundColor", "font", "fontFamily", "width"
BUILTINS = {
    "token": ALLOC,
    "toString": Arrow(Num, String),
    "cat": Arrow(Product([String, String]), String),
    "mkText": Arrow(String, Gui(WINDOW)),
    **dict.fromkeys(("mkButton", "vbox", "hbox"), Gui(WINDOW)),
    "attach": _for_any_widget(Forall("b", UNSTATED, Lolli(Tensor([Dom(_a), Dom(_b)]), Dom(_a)))),
    **dict.fromkeys(("text", *STYLES), Arrow(String, _for_any_widget(Lolli(Dom(_a), Dom(_a))))),
    "split": _for_any_widget(Lolli(Dom(_a), _HALVES)),
    "merge": _for_any_widget(Lolli(_HALVES, Dom(_a))),
    **dict.fromkeys(("clicks", "mouseover"), _listener(Bool)),
    "keypress": _listener(Data(_OPTION, [String])),
}

builtin = Judgement("builtin", "{x} : {A} ∈ prelude", routine=True, x=TEXT, A=type_)
for _name, _type in BUILTINS.items():
    builtin.fact(f"Prelude-{_name}", _name, _type)

narrowed = Judgement("narrowed", "{A} may meet {V}", routine=True, named=ANSWER, V=VIEW, A=type_)
"""Where search must choose a name, it tries only those with the connective of its goal."""

A, A1, B, B1, V = metavariables("A A1 B B1 V")

narrowed.fact("Named", YES, V, A)
for _view in (Unsolved, Universal, Existential):
    narrowed.fact(f"Any-For-{_view}", NO, _view(B), A)
for _goal, _type in ((Arrow(B, B1), Arrow(A, A1)), (Gui(B), Gui(A)), (ALLOC, ALLOC)):
    narrowed.fact(f"Only-{_goal[0]}", NO, Solved(_goal), _type)

signature = Judgement("signature", "{op} : {A}² → {B}", routine=True, op=operator, A=type_, B=type_)
for _symbols, _operand, _result in (
    ("+ - *", Num, Num),
    ("= < <= > >=", Num, Bool),
    ("&& ||", Bool, Bool),
):
    for _symbol in _symbols.split():
        signature.fact(f"Operator-{OPERATORS[_symbol][0]}", OPERATORS[_symbol], _operand, _result)
