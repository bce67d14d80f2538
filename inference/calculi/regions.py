"""λrgnURAL: how its programs are read, and how they and its configurations are printed."""

from functools import partial
from pathlib import Path
from typing import Any

from immutables import Map

from relations.core import OMITTED, Term, hole
from relations.core.notation import ATOM
from relations.core.terms import OpenTerm, make
from relations.regions import environments, evaluation, memory, system
from relations.regions import syntax as s
from relations.toolkit.alternatives import Never, Or
from relations.toolkit.nameless import Name

from ..calculus import Calculus
from ..syntax.parsing import Grammar, Malformed
from ..syntax.printing import Layout, Part, declared, is_a, prints
from .regions_lexer import QualifierLexer
from .regions_names import Named, bare_qualifiers, is_bare, named, nameless, ticked

_QUALIFIERS = {str(q[0].name): q for q in (s.U, s.R, s.A, s.L)}
_KINDS = {"pre": s.PRE, "type": s.TYPE, "rgn": s.RGN}
_SIGNS = {s.Forall: "∀", s.Exists: "∃", s.Mu: "μ"}


def _mentioned(name: str) -> str:
    if name == "_":
        raise Malformed("`_` binds nothing, so it cannot be used")
    return name


def _kinded_binder(name: str, kind: str) -> tuple[str, Term]:
    if kind not in _KINDS:
        raise Malformed(f"`{kind}` is not a kind; the kinds are {', '.join(_KINDS)}")
    return name, _KINDS[kind]


def _type(found: Term) -> Term:
    if found[0].sort is s.pretype:
        shown = f"{s.Qualified(s.U, nameless(found))}"[:60]
        raise Malformed(f"this pretype needs a qualifier to be a type, as in `{shown}`")
    return found


def _qualified(qualifier: Term, pretype: Term) -> Term:
    if pretype[0].sort is s.type_:
        raise Malformed("a type has one qualifier, and this has two")
    return s.Qualified(qualifier, pretype)


def _of_types(form: Any) -> Any:
    return lambda first, second: form(_type(first), _type(second))


def _quantified(form: Any, binder: tuple[str, Term], body: Term) -> Term:
    return make(Named, form, *binder, _type(body))


def _with_own(form: Any) -> Any:
    return lambda *fields: form(*fields, OMITTED)


_ACTIONS: dict[str, Any] = {
    "program": nameless,
    "type": nameless,
    "name": str,
    "variable": lambda name: s.Variable(_mentioned(name)),
    "type_name": lambda name: Name(_mentioned(name)),
    "known_qualifier": lambda text: _QUALIFIERS.get(text) or Name(text),
    "qualifier_hole": lambda text: hole(text[1:]),
    "kinded_binder": _kinded_binder,
    "qualifier_binder": lambda name: (name, s.QUAL),
    "poly": lambda qualifier, binder, body: s.Poly(qualifier, *binder, body),
    **{form.name.lower(): _with_own(form) for form in (s.Abort, s.Inl, s.Inr, s.Pack, s.Fold)},
    "sorted_type": _type,
    "qualified": _qualified,
    **{form.name.lower(): _of_types(form) for form in (s.Lolli, s.Tensor, s.With, s.Sum)},
    "cap": s.Cap,
    "hnd": s.Hnd,
    "ref": lambda region, contents: s.Ref(region, _type(contents)),
    "forall": partial(_quantified, s.Forall),
    "exists": partial(_quantified, s.Exists),
    "mu": lambda name, body: _quantified(s.Mu, (name, s.PRE), body),
}


def _binder(name: Any, kind: Any) -> list[Any]:
    return [Part(name)] if kind == s.QUAL else [Part(name), ": ", Part(kind)]


@prints(s.LetPack)
def _print_unpacking(term: Term) -> Term | None:
    """A bare name may be bound to a qualifier, but only one with a tick can be written as one."""
    return ticked(term, term[1]) if term[1] in bare_qualifiers(term) else None


@prints(s.App, s.FreeRgn, s.New, s.Free, s.Read, s.Swap)
def _print_operands(term: Term) -> Layout:
    """In `f ? ()` the hole would be read as the unit's qualifier, so the unit gets brackets."""
    level, pieces = declared(term)
    parts: list[str | Part] = []
    follows_a_hole = False
    for piece in pieces:
        if isinstance(piece, Part) and isinstance(operand := piece.term, Term):
            if follows_a_hole and operand[0].sorts[:1] == (s.qualifier,) and operand[1] is OMITTED:
                piece = Part(operand, ATOM + 1)
            last = operand[2] if operand[0] is s.App and not parts else operand
            follows_a_hole = isinstance(last, Term) and last[0].is_hole
        parts.append(piece)
    return Layout(level, parts)


@prints(*_SIGNS)
def _print_quantifier(term: Term) -> Term | None:
    """In a rule, whose kind or body is a metavariable, there is nothing to name."""
    return named(term) if isinstance(term[2], Term) else None


@prints(Named)
def _print_named(term: Term) -> Layout:
    _, form, name, kind, body = term
    binder = [Part(name)] if form is s.Mu else _binder(name, kind)
    return Layout(0, [_SIGNS[form], *binder, ". ", Part(body)])


@prints(s.Poly)
def _print_poly(term: Term) -> Any:
    _, qualifier, name, kind, body = term
    if kind == s.QUAL and is_bare(name):
        return ticked(term, name)
    prefix: list[Any] = [] if qualifier is OMITTED else [Part(qualifier), " "]
    return Layout(0, [*prefix, "Λ", *_binder(name, kind), ". ", Part(body)])


@prints(s.substitution.Delayed)
def _print_delayed(term: Term) -> Term | None:
    return s.substitution.exposed(term, OpenTerm) if isinstance(term[2], Map) else None


@prints(evaluation.Focused)
def _print_focused(term: Term) -> Term | None:
    _, frames, whole = term
    while is_a(frames, evaluation.Within):
        _, frames, frame = frames
        whole = make(frame[0], *(whole if is_a(f, evaluation.GAP[0]) else f for f in frame[1:]))
    return whole if frames == evaluation.ROOT else None


@prints(memory.Store, memory.Cells, memory.Heap)
def _print_table(term: Term) -> Layout | None:
    if not isinstance(table := term[1], Map):
        return None
    letter = {memory.Store: "l", memory.Cells: "p", memory.Heap: "r"}[term[0]]
    rows: list[Any] = [[", ", f"{letter}#{key} ↦ ", Part(table[key])] for key in sorted(table)]
    return Layout(ATOM, ["{", *[piece for row in rows for piece in row][1:], "}"])


@prints(Or)
def _print_slack(term: Term) -> Term | None:
    return term[1] if term[2] == Never else None


@prints(environments.Env)
def _print_environment(term: Term) -> Any:
    if not isinstance(kinds := term[1], Map):
        return declared(term)
    names = [piece for name in sorted(kinds) for piece in (", ", *_binder(name, kinds[name]))]
    return Layout(0, [*names[1:], "; ", Part(term[2])]) if names else term[2]


_grammar = Path(__file__).with_suffix(".lark")
regions = Calculus(system, Grammar(_grammar, system.constructors, _ACTIONS, QualifierLexer))
