"""A derivation as a tree that can be read: routine steps folded, long terms shortened."""

from relations.core import Term

from ..queries.derivation import Derivation
from ..syntax.printing import Layout, Part
from .blocks import Block, Fold, Inference, Line, Proof, Run, Table, prose, spelled
from .contexts import Legend, View, contexts_in, view, with_contexts
from .formulas import formula, plain_call

MAX_NODES = 1000
"""The nodes nearest the root are drawn, and a note says that there are more."""

_FEW_NODES = 12  # in a larger proof, a long type gets a letter
_MAX_SIDES, _MAX_FOLDED = 2, 12  # side conditions of one step, in view and folded
_PROGRAM, _OTHER, _IN_FULL = 44, 120, 600  # characters of one argument


def proof(derivation: Derivation) -> list[Block]:
    return _Drawing(derivation).blocks()


class _Drawing:
    def __init__(self, derivation: Derivation) -> None:
        self.unfolded = derivation.is_unfolded
        self.hides_prelude = derivation.is_whole and not self.unfolded
        self.prelude: set[int] = set()  # the ids of the entries that every program starts with
        while derivation.routine and len(_main(derivation)) == 1:
            (derivation,) = _main(derivation)
        self.root = derivation
        self.legend = Legend()
        self.formulas: dict[tuple[int, int, int], list[Run]] = {}
        self.views: dict[Derivation, dict[int, View]] = {}  # by the id of the argument
        self.shown: dict[Derivation, list[Derivation]] = {}
        self.order = [self.root]
        self.main: dict[Derivation, list[Derivation]] = {}
        for node in self.order:
            if len(self.order) <= MAX_NODES:
                self.main[node] = main = _main(node)[:MAX_NODES]
                self.shown[node] = _telling(node) if self.unfolded else _in_view(node, main)
                self.order += filter(self._is_step, self.shown[node])

    def blocks(self) -> list[Block]:
        above = [p for node, shown in self.shown.items() for p in (*shown, *_telling(node))]
        inner = [p for side in above if _is_side_judgement(side) for p in _telling(side)]
        Derivation.read_together([*dict.fromkeys([self.root, *above, *inner])])
        for shown in () if self.unfolded else self.shown.values():
            shown[:] = [p for p in shown if p.is_about_a_program or not _is_trivial(p)]

        drawn = self._drawn()
        in_view = len(self.legend.definitions)
        for node, premises in self.shown.items():
            drawn[node].premises = [drawn[premise] for premise in premises]
            folded = [premise for premise in _telling(node) if premise not in drawn]
            drawn[node].folded = [self._side(premise, node) for premise in folded[:_MAX_FOLDED]]
        for node in () if self.unfolded else reversed(self.order):
            main = self.main.get(node, [])
            if len(main) == 1 and main[0] in self.shown and _programs(node) == _programs(main[0]):
                _skip_idle_step(drawn[node])

        blocks: list[Block] = [Proof(drawn[self.root])]
        rows = [
            [Line([letter]), Line([Run("notation", "= "), *body])]
            for letter, body in self.legend.definitions.values()
        ]
        if in_view > _FEW_NODES // 2:
            blocks.append(Fold("letters", [Table((), rows[:in_view])], essential=True))
        elif in_view:
            blocks.append(Table((), rows[:in_view]))
        if rows[in_view:]:
            blocks.append(Fold("letters of the folded steps", [Table((), rows[in_view:])]))
        if len(self.order) > len(self.shown):
            note = f"Only the {len(self.shown):,} steps nearest the conclusion are drawn."
            blocks.append(Line(prose(note), "quiet"))
        return blocks

    def _is_step(self, node: Derivation) -> bool:
        """Whether a node in view is drawn with its own premises."""
        if self.unfolded:
            return not node.routine or bool(_main(node))
        return node.is_about_a_program

    def _drawn(self) -> dict[Derivation, Inference]:
        """The conclusions in view, depth first, which numbers the contexts as they grow."""
        drawn = {}
        pending: list[tuple[Derivation, Derivation | None]] = [(self.root, None)]
        while pending:
            node, below = pending.pop()
            self._look(node, below)
            conclusion = self._conclusion(node)
            whole = spelled(self._conclusion(node, _IN_FULL))
            whole = "" if whole == spelled(conclusion) else whole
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
        contexts = [context for term in node.arguments for context in contexts_in(term)]
        earlier = iter(self.views[below].values() if below else ())
        main = self.main.get(below, []) if below else []
        is_split = len(main) > 1 and node in main
        others = [term for term in node.arguments if not contexts_in(term)] if is_split else None
        if below is None and self.hides_prelude:
            self.prelude.update(id(entry) for c in contexts for entry in view(c, None).entries)
        self.views[node] = {
            id(context): view(context, next(earlier, None), others).without(self.prelude)
            for context in contexts
        }

    def _conclusion(self, node: Derivation, limit: int = 0) -> list[Run]:
        if node.relation is None:
            return prose("a kanren goal")
        runs = [Run("notation", "not ")] * node.negated
        for piece in plain_call(node.relation, node.arguments).pieces:
            if isinstance(piece, str):
                runs.append(Run("notation", piece))
            else:
                runs += self._argument(piece, node, limit)
        return runs

    def _argument(self, part: Part, node: Derivation, limit: int) -> list[Run]:
        term, views = part.term, self.views[node]
        if (contexts := contexts_in(term)) and all(id(context) in views for context in contexts):
            shown = with_contexts(term, lambda c: self.legend.context(views[id(c)].entries))
            return formula(shown, limit or _OTHER)
        is_inner = isinstance(term, Term) and node is not self.root
        if is_inner and term[0].sort.innermost.program:
            return self._formula(part, limit or _PROGRAM)
        runs = self._formula(part, limit or _OTHER)
        is_crowded = len(self.order) > _FEW_NODES and len(spelled(runs)) > _PROGRAM
        return [self.legend.abbreviation(term)] if is_inner and is_crowded and not limit else runs

    def _formula(self, part: Part, limit: int) -> list[Run]:
        """Steps share most of their terms, so each is laid out once."""
        if (key := (id(part.term), part.level, limit)) not in self.formulas:
            self.formulas[key] = formula(Layout(0, [part]), limit)
        return self.formulas[key]


def _main(node: Derivation) -> list[Derivation]:
    """The steps above a node that type the parts of its program, seen through routine ones."""
    found, pending = [], node.premises[::-1]
    while pending:
        step = pending.pop()
        if step.rule and step.is_about_a_program:
            found += [] if step.routine else [step]
            pending += step.premises[::-1] if step.routine else []
    return found


def _in_view(node: Derivation, main: list[Derivation]) -> list[Derivation]:
    """The main premises, and the side conditions if they are few. A look-up shows none."""
    sides = [premise for premise in node.premises if _is_side_judgement(premise)]
    if not main:
        return [] if node.is_about_a_program else sides
    if len(sides) > _MAX_SIDES:
        return main
    ranks = {premise: rank for rank, premise in enumerate(node.premises)}
    return (
        sorted([*main, *sides], key=ranks.__getitem__) if ranks.keys() >= {*main} else main + sides
    )


def _is_trivial(side: Derivation) -> bool:
    """Whether a side condition relates something to itself."""
    terms = [term for term in side.arguments if isinstance(term, Term) and not term[0].opaque]
    return len(terms) > 1 and terms[-1] in terms[:-1]


def _telling(node: Derivation) -> list[Derivation]:
    """The premises, less those that only make one context from another: the tree shows that."""
    return [p for p in node.premises if not _only_relates_contexts(p)]


def _only_relates_contexts(node: Derivation) -> bool:
    sorts = node.relation.sorts if node.rule and node.routine else ()
    return sum(sort.opaque for sort in sorts) > 1 and not node.is_about_a_program


def _is_side_judgement(node: Derivation) -> bool:
    return not node.routine and not node.is_about_a_program


def _skip_idle_step(node: Inference) -> None:
    """Fold a step whose conclusion is its premise, such as a subsumption to no effect."""
    (above,) = (premise for premise in node.premises if premise.label)
    if (above.in_full or spelled(above.conclusion)) == (node.in_full or spelled(node.conclusion)):
        node.label, node.premises, node.folded = above.label, above.premises, above.folded


def _programs(node: Derivation) -> list[int]:
    """Which programs a step is about. Their text may be cut short, and then look alike."""
    pairs = zip(node.arguments, node.relation.sorts, strict=True)
    return [id(term) for term, sort in pairs if sort.innermost.program]
