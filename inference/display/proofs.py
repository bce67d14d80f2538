"""A derivation as a tree that can be read: routine steps folded, long terms shortened."""

from relations.core import Term

from ..queries.derivation import Derivation
from ..syntax.printing import Layout
from .blocks import Block, Fold, Inference, Line, Proof, Run, Table, prose, spelled
from .contexts import Legend, View, scope_of, view
from .formulas import formula, plain_call

MAX_NODES = 1000
"""The nodes nearest the root are drawn, and a note says that there are more."""

_MAX_FOLDED = 12  # under one node
_PROGRAM, _OTHER, _IN_FULL = 44, 120, 600  # characters of one argument


def proof(derivation: Derivation) -> list[Block]:
    return _Drawing(derivation).blocks()


class _Drawing:
    def __init__(self, derivation: Derivation) -> None:
        self.unfolded = derivation.is_unfolded
        while derivation.routine and len(_main(derivation)) == 1:
            (derivation,) = _main(derivation)
        self.root = derivation
        self.legend = Legend()
        self.views: dict[Derivation, dict[int, View]] = {}  # by the id of the argument
        self.shown: dict[Derivation, list[Derivation]] = {}
        self.folded: dict[Derivation, list[Derivation]] = {}
        self.order = [self.root]
        for node in self.order:
            if len(self.order) <= MAX_NODES:
                self.shown[node] = shown = self._shown(node)
                self.folded[node] = [p for p in _telling(node) if p not in shown][:_MAX_FOLDED]
                self.order += [p for p in shown if p in _main(node) or self._unfolds(p)]

    def blocks(self) -> list[Block]:
        above = [p for node in self.shown for p in (*self.shown[node], *self.folded[node])]
        inner = [p for side in above if _is_side_judgement(side) for p in _telling(side)]
        Derivation.read_together([self.root, *above, *inner])

        drawn = self._drawn()
        in_view = len(self.legend.definitions)
        for node, premises in self.shown.items():
            drawn[node].premises = [drawn[premise] for premise in premises]
            drawn[node].folded = [self._side(premise, node) for premise in self.folded[node]]
        for node in () if self.unfolded else reversed(self.order):
            _skip_idle_step(drawn[node])

        blocks: list[Block] = [Proof(drawn[self.root])]
        rows = [
            [Line([letter]), Line([Run("notation", "= "), *body])]
            for letter, body in self.legend.definitions.values()
        ]
        if rows[:in_view]:
            blocks.append(Table((), rows[:in_view]))
        if rows[in_view:]:
            blocks.append(Fold("contexts of the folded steps", [Table((), rows[in_view:])]))
        if len(self.order) > len(self.shown):
            note = f"Only the {len(self.shown):,} steps nearest the conclusion are drawn."
            blocks.append(Line(prose(note), "quiet"))
        return blocks

    def _unfolds(self, node: Derivation) -> bool:
        return self.unfolded and not node.routine

    def _shown(self, node: Derivation) -> list[Derivation]:
        """A rule with no subterms to type is a look-up, and all its premises are routine."""
        if self.unfolded:
            return _telling(node)
        main = _main(node)
        if not main and node.is_about_a_program:
            return []
        return [p for p in node.premises if p in main or _is_side_judgement(p)]

    def _drawn(self) -> dict[Derivation, Inference]:
        """The conclusions in view, depth first, which numbers the contexts as they grow."""
        drawn = {}
        pending: list[tuple[Derivation, Derivation | None]] = [(self.root, None)]
        while pending:
            node, below = pending.pop()
            self._look(node, below)
            conclusion = self._conclusion(node)
            whole = spelled(self._conclusion(node, _IN_FULL)) if "…" in spelled(conclusion) else ""
            label = node.rule if node in self.shown else None
            drawn[node] = Inference(conclusion, label, in_full=whole)
            pending += [(premise, node) for premise in reversed(self.shown.get(node, ()))]
        return drawn

    def _side(self, node: Derivation, below: Derivation, nested: bool = False) -> Inference:
        self._look(node, below)
        premises = _telling(node) if _is_side_judgement(node) and not nested else []
        above = [self._side(premise, node, nested=True) for premise in premises]
        return Inference(self._conclusion(node), node.rule if above else None, above)

    def _look(self, node: Derivation, below: Derivation | None) -> None:
        contexts = [term for term in node.arguments if scope_of(term)]
        earlier = [*self.views[below].values()] if below else []
        main = _main(below) if below else []
        is_split = len(main) > 1 and node in main
        others = [term for term in node.arguments if not scope_of(term)] if is_split else None
        self.views[node] = {
            id(context): view(context, earlier[at] if at < len(earlier) else None, others)
            for at, context in enumerate(contexts)
        }

    def _conclusion(self, node: Derivation, limit: int = 0) -> list[Run]:
        if node.relation is None:
            return prose("a kanren goal")
        runs = [Run("notation", "not ")] * node.negated
        for piece in plain_call(node.relation, node.arguments).pieces:
            if isinstance(piece, str):
                runs.append(Run("notation", piece))
            elif id(piece.term) in self.views[node]:
                runs += self.legend.phrase(self.views[node][id(piece.term)].entries)
            else:
                is_program = isinstance(piece.term, Term) and piece.term[0].sort.program
                room = limit or (_PROGRAM if is_program and node is not self.root else _OTHER)
                runs += formula(Layout(0, [piece]), room)
        return runs


def _main(node: Derivation) -> list[Derivation]:
    """The premises that type the parts of the program."""
    return [p for p in node.premises if p.rule and p.is_about_a_program and _leads_on(p)]


def _leads_on(node: Derivation) -> bool:
    """Whether a step is, or is only a wrapper around, one that is not routine."""
    pending = [node]
    for step in pending:
        if not step.routine:
            return True
        pending += [premise for premise in step.premises if premise.is_about_a_program]
    return False


def _telling(node: Derivation) -> list[Derivation]:
    """The premises, less those that only make one context from another: the tree shows that."""
    return [p for p in node.premises if not _only_relates_contexts(p)]


def _only_relates_contexts(node: Derivation) -> bool:
    sorts = node.relation.sorts if node.rule and node.routine else ()
    return sum(sort.opaque for sort in sorts) > 1 and not node.is_about_a_program


def _is_side_judgement(node: Derivation) -> bool:
    return not node.routine and not node.is_about_a_program


def _skip_idle_step(node: Inference) -> None:
    """Fold a step whose conclusion is one of its premises, such as a subsumption to no effect."""
    above = [premise for premise in node.premises if premise.label]
    if len(above) == 1 and _whole(above[0]) == _whole(node):
        node.label, node.premises, node.folded = above[0].label, above[0].premises, above[0].folded


def _whole(node: Inference) -> object:
    """What two conclusions are compared by. One that is cut short equals no other."""
    text = node.in_full or spelled(node.conclusion)
    return node if "…" in text else text
