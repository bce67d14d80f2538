"""The sugar of AdjS files, put back on the way out."""

import json
from typing import Any

from relations.core import OMITTED, Nil, Term
from relations.core.notation import ATOM
from relations.core.sorts import to_list
from relations.reactive import output, values
from relations.reactive import syntax as s
from relations.reactive import types as t
from relations.reactive.widgets import numeral

from ...syntax.printing import Layout, Part, declared, is_a, is_list, prints

# The level of each operator, and those of its left and right operands.
_LEVELS = {
    s.OPERATORS[symbol][0]: levels
    for symbols, levels in {
        "||": (2, 3, 2), "&&": (3, 4, 3), "= < <= > >=": (4, 4, 5), "+ -": (5, 5, 6),
        "*": (6, 6, 7),
    }.items()
    for symbol in symbols.split()
}  # fmt: skip
_NULLARY = 9  # it may be an argument, but would take what follows it for its own


def _each(prefix: str, items: Term) -> list[Any]:
    return [piece for item in to_list(items) for piece in (prefix, Part(item))]


@prints(t.Forall, t.Exists)
def _quantified(type: Term) -> Layout:
    form, binders, body = type[0], list[Any](), type
    if form is t.Exists and is_a(type[3], t.Dom) and type == t.WINDOW:
        return Layout(ATOM, ["Window"])
    while is_a(body, form):
        _, a, kind, body = body
        is_stated = not is_a(kind, t.UNSTATED[0])
        binders += [" ", *(["(", Part(a), " : ", Part(kind), ")"] if is_stated else [Part(a)])]
    return Layout(0, ["∀" if form is t.Forall else "∃", *binders[1:], ". ", Part(body)])


@prints(t.Data)
def _data(type: Term) -> Any:
    return type[1] if is_a(type[2], Nil[0]) else None


@prints(s.Number)
def _number(term: Term) -> Layout | None:
    return Layout(ATOM, [numeral(term[1])]) if isinstance(term[1], int | float) else None


@prints(s.Text)
def _text(term: Term) -> Layout | None:
    return Layout(ATOM, [Part(json.dumps(term[1]))]) if isinstance(term[1], str) else None


@prints(output.Shown)
def _shown(shown: Term) -> Layout | None:
    if is_a(shown[1], s.Text) and isinstance(text := shown[1][1], str):
        # Half a surrogate pair cannot be written to a terminal, so it stays escaped.
        literal = json.dumps(text, ensure_ascii=False).encode(errors="backslashreplace").decode()
        return Layout(ATOM, [Part(literal)])
    return None


@prints(s.Construct, s.PConstruct, values.Tagged, output.ShownTagged)
def _nullary(term: Term) -> Layout | None:
    field = term[2]
    field = field[1] if is_a(field, values.Constant) or is_a(field, output.Shown) else field
    if is_a(field, s.Unit[0]) or is_a(field, s.PUnit[0]):
        return Layout(_NULLARY, [Part(term[1])])
    return None


@prints(s.Field)
def _field(field: Term) -> Layout | None:
    return Layout(ATOM, [Part(field[1])]) if is_a(field[2], t.UnitType[0]) else None


@prints(s.App)
def _application(term: Term) -> Layout | None:
    if is_a(term[1], s.Construct):
        return Layout(s.App.level, [Part(term[1], ATOM), " ", Part(term[2], _NULLARY)])
    return None


@prints(s.Binary)
def _binary(term: Term) -> Layout | None:
    _, op, left, right = term
    if not isinstance(op, Term) or op[0] not in _LEVELS:
        return None
    level, left_level, right_level = _LEVELS[op[0]]
    return Layout(level, [Part(left, left_level), " ", Part(op), " ", Part(right, right_level)])


@prints(s.Lam, s.Let)
def _binder(term: Term) -> Any:
    form, p, annotation, *rest = term
    if is_a(annotation, s.UNANNOTATED[0]):
        return type(term)((form, p, OMITTED, *rest))
    is_greek = is_a(p, s.PVar) and isinstance(p[1], str) and "α" <= p[1][0] <= "ω"
    if form is s.Let and is_greek and annotation is OMITTED:  # `let α = …` would name a type
        return Layout(0, ["let (", Part(p), ") = ", Part(rest[0]), " in ", Part(rest[1])])
    return None


@prints(s.LetType)
def _abbreviation(term: Term) -> Layout | None:
    _, a, kind, type, body = term
    if is_a(kind, t.UNSTATED[0]):
        return None
    return Layout(
        0, ["let type ", Part(a), " : ", Part(kind), " = ", Part(type), " in ", Part(body)]
    )


@prints(s.Datatype)
def _datatype(term: Term) -> Layout | None:
    _, d, params, b, fields, body = term
    if not (is_list(params) and is_list(fields)):
        return None
    itself = [] if b == "_" else ["μ", Part(b), ". "]
    head: list[Any] = ["datatype ", Part(d), *_each(" ", params), " = ", *itself]
    return Layout(0, [*head, "[", *_each(" | ", fields)[1:], "] in ", Part(body)])


def _declaration(term: Any) -> list[Any] | None:
    """The text of the declaration that a term starts with, if it does."""
    if is_a(term, s.Assume):
        return ["val ", Part(term[1]), " : ", Part(term[2])]
    if is_a(term, s.Abstract):
        return ["type ", Part(term[1]), " : ", Part(term[2])]
    if is_a(term, s.LetType) and not is_a(term[2], t.UNSTATED[0]):
        a = Part(term[1])
        return ["type ", a, " : ", Part(term[2]), " let ", a, " = ", Part(term[3])]
    if is_a(term, s.Datatype) and term[3] == "_":
        pieces = ["type ", Part(term[1]), *_each(" ", term[2])]
        for number, (_, C, type) in enumerate(to_list(term[4])):
            of = [] if is_a(type, t.UnitType[0]) else [" of ", Part(type)]
            pieces += [" | " if number else " = ", Part(C), *of]
        return pieces
    match term:
        case (s.Let, (s.PPureVar, x), (s.Annotated, (t.Pure, type)), (s.Box, value), _):
            return ["val ", Part(x), " : ", Part(type), "\nlet ", Part(x), " = ", Part(value)]
    return None


@prints(s.File)
def _file(file: Term) -> Layout:
    pieces: list[Any] = []
    term = file[1]
    while declaration := _declaration(term):
        pieces += [*declaration, "\n"]
        term = term[-1]
    return Layout(0, [*pieces, "in ", Part(term)]) if pieces else declared(file)
