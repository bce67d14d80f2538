"""The sugar of AdjS files, removed on the way in. What it builds keeps the spans of the text."""

import json
from collections.abc import Callable
from math import isfinite
from typing import Any

from relations.core import OMITTED, Term
from relations.core.renaming import bound_names
from relations.core.sorts import Constructor, from_list, to_list
from relations.core.terms import Span, make, subterms
from relations.reactive import syntax as s
from relations.reactive import types as t
from relations.reactive.prelude import BUILTINS

from ..syntax.errors import ParseError
from ..syntax.parsing import Malformed


def _at(span: Span | None, term: Term) -> Term:
    placed = type(term)(term)
    placed.span = span
    return placed


def _from(first: Term, last: Term, term: Term) -> Term:
    """`term`, placed from the start of one part to the end of another."""
    return _at(first.span and last.span and first.span._replace(end=last.span.end), term)


def _refuse(message: str, place: Term) -> Exception:
    return ParseError(message, place.span) if place.span else Malformed(message)


def _mapped(root: Term, change: Callable[[Term, list[Any]], Term]) -> Term:
    """Rebuild a term from the leaves up. `change` gets each node and its new arguments."""
    done: dict[int, Term] = {}
    for node in reversed([part for part in subterms(root) if isinstance(part, Term)]):
        arguments = [done.get(id(part), part) for part in node[1:]]
        done[id(node)] = node if node[0].is_hole else _at(node.span, change(node, arguments))
    return done[id(root)]


def _bound(form: Constructor, *arguments: Any) -> Term:
    """A binding form. The prelude's names are read as builtins, until one turns out to be bound."""
    parts = [form, *arguments]
    for binder, bodies in form.binds:
        names = {x for _, x in bound_names(parts[binder], form.sorts[binder - 1])} & BUILTINS.keys()

        def unhide(node: Term, inner: list[Any], names: Any = names) -> Term:
            is_bound = node[0] is s.Builtin and node[1] in names
            return make(s.Variable if is_bound else node[0], *inner)

        for body in bodies if names else ():
            parts[body] = _mapped(parts[body], unhide)
    return form(*parts[1:])


# Types. A phrase such as `next stream num` is read as a row of words, and grouped here.

_CONSTANTS = {
    "bool": t.Bool, "num": t.Num, "string": t.String, "unit": t.UnitType, "I": t.One,
    "Window": t.WINDOW, "_": t.INFERRED,
}  # fmt: skip
_PREFIXES = {
    "next": t.Later, "!": t.Pure, "stream": t.Stream, "S": t.Stream, "G": t.Gui, "F": t.Free,
    "dom": t.Dom, "frame": t.Frame, "svg": t.Svg,
}  # fmt: skip


def _type_word(word: str) -> Term:
    if word[0].isupper() and word.isascii() and word not in _CONSTANTS | _PREFIXES:
        raise Malformed(f"`{word}` is not a type: the name of a type starts with a small letter")
    return _CONSTANTS.get(word, t.TypeVariable(word))


def _type_name(word: str) -> str:
    if word in _CONSTANTS | _PREFIXES:
        raise Malformed(f"`{word}` is built in, so it cannot be the name of another type")
    return word


def _type_phrase(*words: Term) -> Term:
    def is_prefix(word: Term) -> bool:
        return word[0] is t.TypeVariable and word[1] in _PREFIXES

    if is_prefix(words[-1]):
        raise _refuse(f"`{words[-1][1]}` needs a type after it", words[-1])
    start = next(i for i, word in enumerate(words) if not is_prefix(word))
    head, arguments = words[start], list[Term]()
    for word in words[:start:-1]:
        if is_prefix(word):
            arguments[-1] = _from(word, arguments[-1], _PREFIXES[word[1]](arguments[-1]))
        else:
            arguments.append(word)
    if arguments and head[0] is not t.TypeVariable:
        raise _refuse(f"`{head}` takes no arguments", arguments[-1])
    phrase = _from(head, words[-1], t.Applied(head[1], arguments[::-1])) if arguments else head
    for word in reversed(words[:start]):
        phrase = _from(word, phrase, _PREFIXES[word[1]](phrase))
    return phrase


def _quantified(form: Constructor) -> Callable[..., Term]:
    def build(*parts: Any) -> Term:
        *binders, body = parts
        for a, kind in reversed(binders):
            body = form(a, kind, body)
        return body

    return build


def _kind(word: str) -> Term:
    if word != "lin":
        raise Malformed(f"`{word}` is not a kind; the kinds are int and lin")
    return t.LINEAR


def _fields(*fields: Term) -> Term:
    seen = set()
    for field in fields:
        if field[1] in seen:
            raise _refuse(f"the constructor `{field[1]}` is declared twice", field)
        seen.add(field[1])
    return from_list(fields)


def _datatype(d: str, params: Term, b: Any, fields: Term, body: Term) -> Term:
    names = [_type_name(a) for a in to_list(params)]
    if len(set(names)) < len(names):
        raise Malformed(f"`{d}` has two parameters of one name")
    return s.Datatype(_type_name(d), params, "_" if b is OMITTED else _type_name(b), fields, body)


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
            raise _refuse("this is not a pattern", part)
    p = _mapped(first, lambda node, arguments: _AS_PATTERN[node[0]](*arguments))
    return s.Case(scrutinee, _from(first, body, _arm(p, body, others)))


def _functions(parameters: list[Term], body: Term) -> Term:
    for p in reversed(parameters):
        body = _from(p, body, _bound(s.Lam, p, OMITTED, body))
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
    return s.LetType(_type_name(a), t.UNSTATED if kind is OMITTED else kind, type, body)


# Declarations. Each is the form that it stands for, with () where the rest will go.


def _same_name(declared: str, defined: str) -> str:
    if declared != defined:
        raise Malformed(f"`{declared}` is declared here, but `{defined}` is defined")
    return declared


def _definition(build: Callable[[str, Term, Term], Term]) -> Callable[..., Term]:
    def define(x: str, type: Term, defined: str, parameters: Term, body: Term) -> Term:
        value = build(_same_name(x, defined), parameters, body)
        return _let(s.PVar(x), type, value if value.span else _at(body.span, value), s.Unit)

    return define


def _followed_by(declaration: Term, rest: Term) -> Term:
    return _at(declaration.span, _bound(declaration[0], *declaration[1:-1], rest))


def _file(*parts: Term) -> Term:
    *declarations, rest = parts
    for declaration in reversed(declarations):
        if declaration[0] is s.Let:
            _, (_, x), (_, type), value, _ = declaration
            boxed = _at(value.span, s.Box(value))
            stable = _let(s.PPureVar(x), _at(type.span, t.Pure(type)), boxed, s.Unit)
            declaration = _at(declaration.span, stable)
        rest = _followed_by(declaration, rest)
    return _without_wildcards(s.File(rest))


def _expression(term: Term) -> Term:
    """`val … in e` is a file if it can be, though the grammar reads it as a local definition."""
    if term[0] is s.Let and term.span and not term.span.source[: term.span.start].endswith("("):
        if term.span.text.startswith("val"):
            return _file(term, term[-1])
    return _without_wildcards(term)


def _without_wildcards(program: Term) -> Term:
    for part in subterms(program):
        if type(part) is Term and part[0] is s.Variable and part[1] == "_":
            raise _refuse("`_` binds nothing, so it cannot be used", part)
    return program


def _word(word: str) -> Callable[[], Term]:
    return lambda: t.TypeVariable(word)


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
    "abstract_type": lambda a, kind: s.Abstract(_type_name(a), kind, s.Unit),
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
    "product_type": lambda *factors: t.Product(list(factors)),
    "tensor_type": lambda *parts: t.Tensor([part for part in parts if isinstance(part, Term)]),
    "type_phrase": _type_phrase,
    "type_variable": _type_word,
    "gui_word": _word("G"),
    "free_word": _word("F"),
    "next_word": _word("next"),
    "pure_word": _word("!"),
    "forall": _quantified(t.Forall),
    "exists": _quantified(t.Exists),
    "type_binder": lambda a, kind=t.UNSTATED: (_type_name(a), kind),
    "kind": _kind,
}
