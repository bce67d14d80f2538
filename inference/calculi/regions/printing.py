"""How the programs and configurations of λrgnURAL are printed."""

from typing import Any

from immutables import Map

from relations.core import OMITTED, Term
from relations.core.notation import ATOM
from relations.core.terms import OpenTerm, make
from relations.regions import environments, evaluation, memory
from relations.regions import syntax as s
from relations.toolkit.alternatives import Never, Or

from ...syntax.printing import Layout, Part, declared, is_a, prints, table_layout
from .names import Named, bare_qualifiers, is_bare, named, ticked

_SIGNS = {s.Forall: "∀", s.Exists: "∃", s.Mu: "μ"}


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
    return table_layout(table, {memory.Store: "l#", memory.Cells: "p#", memory.Heap: "r#"}[term[0]])


@prints(Or)
def _print_slack(term: Term) -> Term | None:
    return term[1] if term[2] == Never else None


@prints(environments.Env)
def _print_environment(term: Term) -> Any:
    if not isinstance(kinds := term[1], Map):
        return declared(term)
    names = [piece for name in sorted(kinds) for piece in (", ", *_binder(name, kinds[name]))]
    return Layout(0, [*names[1:], "; ", Part(term[2])]) if names else term[2]
