"""The sugar of AdjS files, removed on the way in. What it builds keeps the spans of the text."""

import json
import re
from collections.abc import Callable
from math import isfinite
from typing import Any

from relations.core import OMITTED, Term
from relations.core.renaming import bound_names
from relations.core.sorts import Constructor, from_list, to_list
from relations.core.terms import make, subterms
from relations.reactive import syntax as s
from relations.reactive import types as t
from relations.reactive.prelude import BUILTINS

from ..syntax.parsing import Malformed
from .reactive_types import TYPE_ACTIONS, at, between, refusal, type_name


def _mapped(root: Term, change: Callable[[Term, list[Any]], Term]) -> Term:
    """Rebuild a term from the leaves up. `change` gets each node and its new arguments."""
    done: dict[int, Term] = {}
    for node in reversed([part for part in subterms(root) if isinstance(part, Term)]):
        arguments = [done.get(id(part), part) for part in node[1:]]
        done[id(node)] = node if node[0].is_hole else at(node.span, change(node, arguments))
    return done[id(root)]


def _bound(form: Constructor, *arguments: Any) -> Term:
    """A binding form. The prelude's names are read as builtins, until one turns out to be bound."""
    parts: list[Any] = [form, *arguments]
    for binder, bodies in form.binds:
        names = {x for _, x in bound_names(parts[binder], form.sorts[binder - 1])} & BUILTINS.keys()

        def unhide(node: Term, inner: list[Any], names: Any = names) -> Term:
            is_bound = node[0] is s.Builtin and node[1] in names
            return make(s.Variable if is_bound else node[0], *inner)

        for body in bodies if names else ():
            parts[body] = _mapped(parts[body], unhide)
    return form(*parts[1:])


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


def _later(p: Term) -> Term:
    return s.PLaterVar(p[1]) if p[0] is s.PVar else s.PLater(p)


def _pure(p: Term) -> Term:
    return s.PPureVar(p[1]) if p[0] is s.PVar else s.PPure(p)


_AS_PATTERN: dict[Constructor, Callable[..., Term]] = {
    s.Variable: s.PVar, s.Builtin: s.PVar, s.Unit[0]: s.PUnit[0], s.Tuple: s.PTuple,
    s.More: s.PMore, s.Last: s.PLast, s.Construct: s.PConstruct, s.StreamCons: s.PCons,
    s.Embed: s.PFree, s.Next: _later, s.Box: _pure,
}  # fmt: skip


def _arm(p: Term, body: Term, others: Term) -> Term:
    return _bound(s.LastArm, p, body) if others is OMITTED else _bound(s.Arm, p, body, others)


def _case_call(scrutinee: Term, first: Term, body: Term, others: Term) -> Term:
    for part in subterms(first):
        if isinstance(part, Term) and part[0] not in _AS_PATTERN and not part[0].is_hole:
            raise refusal("this is not a pattern", part)
    p = _mapped(first, lambda node, arguments: _AS_PATTERN[node[0]](*arguments))
    return s.Case(scrutinee, between(first, body, _arm(p, body, others)))


def _functions(parameters: list[Term], body: Term) -> Term:
    for p in reversed(parameters):
        body = between(p, body, _bound(s.Lam, p, OMITTED, body))
    return body


def _fix(x: str, parameters: Term, body: Term) -> Term:
    return _bound(s.Mu, x, _functions(to_list(parameters), body))


def _loop(x: str, parameters: Term, body: Term) -> Term:
    if not (listed := to_list(parameters)):
        raise Malformed("a loop needs a parameter")
    return _bound(s.Loop, x, listed[0], _functions(listed[1:], body))


def _let(p: Term, type: Term, bound: Term, body: Term) -> Term:
    return _bound(s.Let, p, type if type is OMITTED else s.Annotated(type), bound, body)


def _let_at(k: Any, x: str, bound: Term, body: Term) -> Term:
    if isinstance(k, str) and not (k.isdigit() and len(k) < 10):
        raise Malformed(f"`let[{k}]` needs a whole number of ticks, below a billion")
    return _bound(s.LetAt, int(k) if isinstance(k, str) else k, x, bound, body)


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
    return at(declaration.span, _bound(declaration[0], *declaration[1:-1], rest))


def _file(*parts: Term) -> Term:
    *declarations, rest = parts
    for declaration in reversed(declarations):
        if declaration[0] is s.Let:
            _, (_, x), (_, type), value, _ = declaration
            boxed = at(value.span, s.Box(value))
            stable = _let(s.PPureVar(x), at(type.span, t.Pure(type)), boxed, s.Unit)
            declaration = at(declaration.span, stable)
        rest = _followed_by(declaration, rest)
    return _without_wildcards(s.File(rest))


def _expression(term: Term) -> Term:
    """`val … in e` is a file if it can be, though the grammar reads it as a local definition."""
    span = term.span
    if term[0] is s.Let and span and span.text.startswith("val"):
        is_bracketed = re.sub("//.*", "", span.source[: span.start]).strip()
        return _without_wildcards(term) if is_bracketed else _file(term, term[-1])
    return _without_wildcards(term)


def _without_wildcards(program: Term) -> Term:
    for part in subterms(program):
        if type(part) is Term and part[0] is s.Variable and part[1] == "_":
            raise refusal("`_` binds nothing, so it cannot be used", part)
    return program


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
    "variable": lambda x: s.Builtin(x) if x in BUILTINS else s.Variable(x),
    "nullary": lambda C: s.Construct(C, s.Unit),
    "number": _number,
    "string": _string,
    "binary": _binary,
    "comparator": str,
    "adder": str,
    "arm": _arm,
    "case_call": _case_call,
    "function": lambda p, ps, body: _bound(s.Lam, p, OMITTED, _functions(to_list(ps), body)),
    "annotated_function": lambda p, type, body: _bound(s.Lam, p, s.Annotated(type), body),
    "loop": _loop,
    "fix": _fix,
    "mu": lambda x, body: _bound(s.Mu, x, body),
    "let": _let,
    "let_int": lambda x, bound, body: _bound(s.LetInt, x, bound, body),
    "let_at": _let_at,
    "let_type": _let_type,
    "let_greek": lambda a, type, body: _let_type(a, OMITTED, type, body),
    "p_nullary": lambda C: s.PConstruct(C, s.PUnit),
    "p_later": _later,
    "p_pure": _pure,
    **TYPE_ACTIONS,
}
