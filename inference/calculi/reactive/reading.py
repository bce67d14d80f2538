"""The sugar of AdjS files, removed on the way in. What it builds keeps the spans of the text."""

import json
import re
from collections.abc import Callable
from math import isfinite
from typing import Any

from relations.core import OMITTED, Term
from relations.core.sorts import Constructor, from_list, to_list
from relations.reactive import syntax as s
from relations.reactive import types as t

from ...syntax.parsing import Malformed, refusal
from ...syntax.rewriting import at, between, rewritten
from .names import resolved
from .types import TYPE_ACTIONS, type_name


def _fields(*fields: Term) -> Term:
    seen = set()
    for field in fields:
        if field[1] in seen:
            raise refusal(f"the constructor `{field[1]}` is declared twice", field)
        seen.add(field[1])
    return from_list(fields)


def _datatype(d: str, params: Term, b: Any, fields: Term, body: Term) -> Term:
    names = [type_name(a) for a in to_list(params)]
    if len(set(names)) < len(names):
        raise Malformed(f"`{d}` has two parameters of one name")
    return s.Datatype(type_name(d), params, "_" if b is OMITTED else type_name(b), fields, body)


# Terms and patterns.


def _number(text: str) -> Term:
    number = float(text)
    if not isfinite(number):
        raise Malformed("this number is too large")
    return s.Number(int(number) if number.is_integer() and abs(number) < 2**53 else number)


def _string(text: str) -> Term:
    try:
        return s.Text(json.loads(text, strict=False))
    except ValueError:
        raise Malformed('the escapes in a string are \\", \\\\, \\n, \\t and \\uXXXX') from None


def _binary(left: Term, symbol: str, right: Term) -> Term:
    return s.Binary(s.OPERATORS[{"≤": "<=", "≥": ">="}.get(symbol, symbol)], left, right)


_ON_A_VARIABLE = {s.PLater: s.PLaterVar, s.PPure: s.PPureVar}


def _modal(form: Constructor) -> Callable[[Term], Term]:
    return lambda p: _ON_A_VARIABLE[form](p[1]) if p[0] is s.PVar else form(p)


_AS_PATTERN = {
    s.Variable: s.PVar, s.Unit[0]: s.PUnit[0], s.Tuple: s.PTuple, s.More: s.PMore, s.Last: s.PLast,
    s.Construct: s.PConstruct, s.StreamCons: s.PCons, s.Embed: s.PFree, s.Next: s.PLater,
    s.Box: s.PPure,
}  # fmt: skip


def _as_pattern(node: Term, _: Any) -> Any:
    form = node[0] if node[0].is_hole else _AS_PATTERN.get(node[0])
    if form is None:
        raise refusal("this is not a pattern", node)
    if form in _ON_A_VARIABLE and node[1][0] is s.Variable:
        return _ON_A_VARIABLE[form], [(node[1][1], None)]
    return form, [(part, ()) for part in node[1:]]


def _arm(p: Term, body: Term, others: Term) -> Term:
    return s.LastArm(p, body) if others is OMITTED else s.Arm(p, body, others)


def _case_call(scrutinee: Term, first: Term, body: Term, others: Term) -> Term:
    p = rewritten(first, (), _as_pattern)
    return s.Case(scrutinee, between(first, body, _arm(p, body, others)))


def _functions(parameters: list[Term], body: Term) -> Term:
    for p in reversed(parameters):
        body = between(p, body, s.Lam(p, OMITTED, body))
    return body


def _fix(x: str, parameters: Term, body: Term) -> Term:
    return s.Mu(x, _functions(to_list(parameters), body))


def _loop(x: str, parameters: Term, body: Term) -> Term:
    if not (listed := to_list(parameters)):
        raise Malformed("a loop needs a parameter")
    return s.Loop(x, listed[0], _functions(listed[1:], body))


def _let(p: Term, type: Term, bound: Term, body: Term) -> Term:
    return s.Let(p, type if type is OMITTED else s.Annotated(type), bound, body)


def _let_at(k: Any, x: str, bound: Term, body: Term) -> Term:
    if isinstance(k, str) and not (k.isdigit() and len(k) < 10):
        raise Malformed(f"`let[{k}]` needs a whole number of ticks, below a billion")
    return s.LetAt(int(k) if isinstance(k, str) else k, x, bound, body)


def _let_type(a: str, kind: Term, type: Term, body: Term) -> Term:
    return s.LetType(type_name(a), t.UNSTATED if kind is OMITTED else kind, type, body)


# Declarations. Each is the form that it stands for, with () where the rest will go.


def _same_name(declared: str, defined: str) -> str:
    if declared != defined:
        raise Malformed(f"`{declared}` is declared here, but `{defined}` is defined")
    return declared


def _definition(build: Callable[[str, Term, Term], Term]) -> Callable[..., Term]:
    def define(x: str, type: Term, defined: str, parameters: Term, body: Term) -> Term:
        value = build(_same_name(x, defined), parameters, body)
        return _let(s.PVar(x), type, value if value.span else at(body.span, value), s.Unit)

    return define


def _followed_by(declaration: Term, rest: Term) -> Term:
    return at(declaration.span, declaration[0](*declaration[1:-1], rest))


def _file(*parts: Term) -> Term:
    *declarations, rest = parts
    for declaration in reversed(declarations):
        if declaration[0] is s.Let:
            _, (_, x), (_, type), value, _ = declaration
            boxed = at(value.span, s.Box(value))
            stable = _let(s.PPureVar(x), at(type.span, t.Pure(type)), boxed, s.Unit)
            declaration = at(declaration.span, stable)
        rest = _followed_by(declaration, rest)
    return resolved(s.File(rest))


def _expression(term: Term) -> Term:
    """`val … in e` is a file if it can be, though the grammar reads it as a local definition."""
    span = term.span
    if term[0] is s.Let and span and span.text.startswith("val"):
        is_bracketed = re.sub("//.*", "", span.source[: span.start]).strip()
        return resolved(term) if is_bracketed else _file(term, term[-1])
    return resolved(term)


ACTIONS: dict[str, Callable[..., Any]] = {
    "file": _file,
    "expression": _expression,
    "listed": lambda *items: from_list(items),
    "definition": _definition(lambda x, parameters, body: _functions(to_list(parameters), body)),
    "recursive_definition": _definition(_fix),
    "loop_definition": _definition(_loop),
    "local_definition": _followed_by,
    "assumption": lambda x, type: s.Assume(x, type, s.Unit),
    "type_declaration": lambda d, params, fields: _datatype(d, params, OMITTED, fields, s.Unit),
    "abstract_type": lambda a, kind: s.Abstract(type_name(a), kind, s.Unit),
    "type_definition": lambda a, kind, b, type: _let_type(_same_name(a, b), kind, type, s.Unit),
    "fields": _fields,
    "field": lambda C, type: s.Field(C, t.UnitType if type is OMITTED else type),
    "datatype": _datatype,
    "nullary": lambda C: s.Construct(C, s.Unit),
    "number": _number,
    "string": _string,
    "binary": _binary,
    "comparator": str,
    "adder": str,
    "arm": _arm,
    "case_call": _case_call,
    "function": lambda p, ps, body: s.Lam(p, OMITTED, _functions(to_list(ps), body)),
    "annotated_function": lambda p, type, body: s.Lam(p, s.Annotated(type), body),
    "loop": _loop,
    "fix": _fix,
    "let": _let,
    "let_at": _let_at,
    "let_type": _let_type,
    "let_greek": lambda a, type, body: _let_type(a, OMITTED, type, body),
    "p_nullary": lambda C: s.PConstruct(C, s.PUnit),
    "p_later": _modal(s.PLater),
    "p_pure": _modal(s.PPure),
    **TYPE_ACTIONS,
}
