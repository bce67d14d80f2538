"""A derivation as a tree that can be read: routine steps folded, long contexts named."""

from collections.abc import Iterator
from typing import Any

from relations.core import SCOPE, Bind, Mark, Term
from relations.core.notation import ATOM

from ..queries.derivation import Derivation
from ..syntax.printing import Layout, Part, declared, is_a
from .blocks import Block, Fold, Inference, Line, Proof, Run, Table, prose, spelled
from .formulas import SUBSCRIPTS, Ready, formula, plain_call

MAX_NODES = 1000
"""The nodes nearest the root are drawn, and a note says that there are more."""

_MAX_FOLDED = 12  # under one node
_PROGRAM, _OTHER, _IN_FULL = 44, 120, 600  # characters of one argument
_SHORT_SCOPE = 30


def proof(derivation: Derivation) -> list[Block]:
    return _Drawing(derivation).blocks()


class _Drawing:
    def __init__(self, derivation: Derivation) -> None:
        self.unfolded = derivation.is_unfolded
        while derivation.routine and not self.unfolded and len(_main(derivation)) == 1:
            (derivation,) = _main(derivation)
        self.root = derivation
        self.names: dict[int, tuple[Term, Run | None]] = {}  # by the id of a scope
        self.legend: dict[str, tuple[Run, list[Run]]] = {}  # by the text of the definition

    def blocks(self) -> list[Block]:
        order = [self.root]
        shown: dict[Derivation, list[Derivation]] = {}
        for node in order:
            if len(order) <= MAX_NODES:
                shown[node] = self._shown(node)
                order += [p for p in shown[node] if self.unfolded or p.is_about_a_program]
        folded = {
            node: [p for p in node.premises if p not in premises][:_MAX_FOLDED]
            for node, premises in shown.items()
        }
        beside = [p for node in shown for p in (*shown[node], *folded[node])]
        sides = {p: p.premises[:_MAX_FOLDED] for p in beside if _is_side_judgement(p)}
        Derivation.read_together([self.root, *beside, *(p for ps in sides.values() for p in ps)])

        drawn = {node: self._inference(node) for node in _preorder(self.root, shown)}
        in_view = len(self.legend)
        for node, premises in shown.items():
            drawn[node].premises = [drawn[premise] for premise in premises]
            drawn[node].folded = [self._side(p, sides.get(p, [])) for p in folded[node]]
        for node, inference in drawn.items():
            if node not in shown and node.premises:
                inference.label = None
        if not self.unfolded:
            for node in reversed(order):
                _skip_idle_step(drawn[node])

        blocks: list[Block] = [Proof(drawn[self.root])]
        rows = [
            [Line([name]), Line([Run("notation", "= "), *body])]
            for name, body in self.legend.values()
        ]
        if rows[:in_view]:
            blocks.append(Table((), rows[:in_view]))
        if rows[in_view:]:
            blocks.append(Fold("contexts of the folded steps", [Table((), rows[in_view:])]))
        if len(order) > len(shown):
            note = f"Only the {len(shown):,} steps nearest the conclusion are drawn."
            blocks.append(Line(prose(note), "quiet"))
        return blocks

    def _shown(self, node: Derivation) -> list[Derivation]:
        """A rule with no subterms to type is a look-up, and all its premises are routine."""
        if self.unfolded:
            return node.premises
        main = _main(node)
        if not main and node.is_about_a_program:
            return []
        return [p for p in node.premises if p in main or _is_side_judgement(p)]

    def _side(self, node: Derivation, premises: list[Derivation]) -> Inference:
        above = [Inference(self._conclusion(premise)) for premise in premises]
        return Inference(self._conclusion(node), node.rule if above else None, above)

    def _inference(self, node: Derivation) -> Inference:
        conclusion = self._conclusion(node)
        whole = spelled(self._conclusion(node, _IN_FULL)) if "…" in spelled(conclusion) else ""
        return Inference(conclusion, node.rule, in_full=whole)

    def _conclusion(self, node: Derivation, limit: int = 0) -> list[Run]:
        if node.relation is None:
            return prose("a kanren goal")
        runs = [Run("notation", "not ")] * node.negated
        for piece in plain_call(node.relation, node.arguments).pieces:
            if isinstance(piece, str):
                runs.append(Run("notation", piece))
                continue
            scope = _scope_of(piece.term)
            if scope is not None and (name := self._name(scope)):
                runs.append(name)
            else:
                is_program = isinstance(piece.term, Term) and piece.term[0].sort.program
                room = limit or (_PROGRAM if is_program and node is not self.root else _OTHER)
                runs += formula(Layout(0, [piece]), room)
        return runs

    def _name(self, scope: Term) -> Run | None:
        """A letter for a long scope, defined from the nearest one that has a letter already."""
        if id(scope) in self.names:
            return self.names[id(scope)][1]
        name = None
        if len(spelled(formula(scope, _SHORT_SCOPE + 1))) > _SHORT_SCOPE:
            added: list[Any] = []
            rest = scope
            while (is_a(rest, Bind) or is_a(rest, Mark)) and not self._known(rest):
                added[:0] = declared(rest).pieces[1:]
                rest = rest[1]
            start = Ready(known) if (known := self._known(rest)) else rest
            body = formula(Layout(ATOM, [Part(start), *added]), _IN_FULL)
            fresh = Run("metavariable", f"Γ{len(self.legend) + 1}".translate(SUBSCRIPTS))
            name, _ = self.legend.setdefault(spelled(body), (fresh, body))
        self.names[id(scope)] = scope, name
        return name

    def _known(self, scope: Any) -> Run | None:
        return self.names[id(scope)][1] if id(scope) in self.names else None


def _main(node: Derivation) -> list[Derivation]:
    return [p for p in node.premises if p.rule and p.is_about_a_program and _leads_on(p)]


def _leads_on(node: Derivation) -> bool:
    """Whether a step is, or is only a wrapper around, one that is not routine."""
    pending = [node]
    for step in pending:
        if not step.routine:
            return True
        pending += [premise for premise in step.premises if premise.is_about_a_program]
    return False


def _is_side_judgement(node: Derivation) -> bool:
    return not node.routine and not node.is_about_a_program


def _preorder(root: Derivation, shown: dict[Derivation, list[Derivation]]) -> Iterator[Derivation]:
    pending = [root]
    while pending:
        yield (node := pending.pop())
        pending += reversed(shown.get(node, ()))


def _scope_of(term: Any) -> Term | None:
    """The scope that a term is, or is written as."""
    while isinstance(term, Term) and term[0].sort is not SCOPE:
        pieces = declared(term).pieces
        term = pieces[0].term if len(pieces) == 1 and isinstance(pieces[0], Part) else None
    return term if isinstance(term, Term) else None


def _skip_idle_step(node: Inference) -> None:
    """Fold a step whose conclusion is one of its premises, such as a subsumption to no effect."""
    above = [premise for premise in node.premises if premise.label]
    if len(above) == 1 and "…" not in spelled(node.conclusion[-1:]):
        (only,) = above
        if (only.in_full or spelled(only.conclusion)) == (node.in_full or spelled(node.conclusion)):
            node.label, node.premises, node.folded = only.label, only.premises, only.folded
