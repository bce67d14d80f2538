"""Engine terms as short text, in the user's own names."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from immutables import Map
from unification import Var as LogicVariable

from relations.contexts import Context, Slot
from relations.core import ANY, INT, OMITTED, Bind, Judgement, Mark, Sort, Term, hole
from relations.core.completion import NameSupply, is_record
from relations.core.notation import Slot as Field
from relations.core.terms import make, subterms
from relations.core.tracing import Step
from relations.core.unknowns import Var, fresh, walk

from ..queries.rulebook import variables_of
from ..syntax.printing import Layout, call_layout, show
from .failure import Failure
from .places import Places

_NODE_LIMITS = (120, 60, 30, 15, 8, 4)
_MAX_QUOTE = 40  # characters of a program that is quoted
_MAX_TERM = 64  # characters of any other term
_ELLIPSIS = LogicVariable("…#")
_CONTEXT = LogicVariable("Γ#")


class Phrasing:
    def __init__(self, failure: Failure, places: Places) -> None:
        self._machine = failure.problem.machine
        self._provenance = failure.provenance
        self._places = places
        self._supply = NameSupply([failure.problem.program, failure.problem.type])
        self._names: dict[Var, Any] = {}

    def quote(self, term: Any, sort: Sort = ANY) -> str:
        """A term between backticks. A piece of the program is quoted as the user wrote it."""
        return f"`{self.text(term, sort)}`"

    def text(self, term: Any, sort: Sort = ANY) -> str:
        node = walk(term)
        if not (isinstance(node, tuple) and node[0].sort.program):
            return self._fitted(lambda limit: self._pruned(term, sort, limit), _MAX_TERM)
        origin = self._provenance.of(node)
        written = origin and origin.written
        if written and written.span and not written.implied:
            source, start, end = written.span
            words = re.sub(r"//.*", "", source[start : min(end, start + 20 * _MAX_QUOTE)]).split()
            return _shortened(" ".join(words), _MAX_QUOTE)
        return self._fitted(lambda limit: self._pruned(term, sort, limit), _MAX_QUOTE)

    def value(self, term: Any, sort: Sort = ANY) -> str:
        """As `quote`, but empty for a value that would mean nothing to the reader."""
        return "" if self.is_internal(term, sort) else self.quote(term, sort)

    def is_internal(self, term: Any, sort: Sort = ANY) -> bool:
        """Whether a term shows a counter that an order keeps for itself, such as a moment."""
        top = self._pruned(term, sort, _NODE_LIMITS[1])
        if sort.order and isinstance(top, int):
            return not sort.order.is_shown(top)
        return any(show(part) in show(top) for part in subterms(top) if _is_counter(part))

    def premise(self, step: Step) -> str:
        is_negated = step.relation and step.premise.control == "unless"
        return f"not ({self.judgement(step)})" if is_negated else self.judgement(step)

    def judgement(self, step: Step) -> str:
        """A call as its rule writes it, with values for its variables and without its context."""
        if step.relation is None:
            name = getattr(step.premise, "__name__", "")
            return f"{name.removesuffix('_goal') if name.isidentifier() else 'goal'}(…)"

        is_helper = self._places.site(step).step is not step
        if is_helper and any(map(self.is_internal, step.arguments, step.relation.sorts)):
            if not isinstance(step.relation, Judgement):  # then as the rule itself writes it
                return show(call_layout(step.relation, step.premise.arguments), unicode=True)
            return self.by_name(step)

        def call(limit: int) -> Layout:
            pairs = zip(step.arguments, step.relation.sorts, strict=True)
            terms = [self.text(a, s) if s.program else self._pruned(a, s, limit) for a, s in pairs]
            return call_layout(step.relation, terms)

        return re.sub(r"^(Γ[;,|· ]*)*(⊢ |(?=⊢))", "", self._fitted(call, _MAX_TERM + _MAX_QUOTE))

    def by_name(self, step: Step) -> str:
        """A call whose arguments are bookkeeping: its name, and the variable that it is about."""
        names = (walk(value) for value, _ in self._values("x", step))
        return f"{step.relation.name}({next((n for n in names if isinstance(n, str)), '…')})"

    def variable(self, step: Step) -> str | None:
        """The variable that an occurrence or some bookkeeping is about, quoted."""
        node = self._places.site(step).node
        of_site = isinstance(node, tuple) and not node[0].binds  # a binder's `x` may be another
        names = (walk(value) for value, _ in self._values("x", step, of_site))
        return next((f"`{name}`" for name in names if isinstance(name, str)), None)

    def sentence(self, sentence: str, user: Step) -> str:
        """Fill in the ``{variables}`` of a sentence in the rule that `user` applies."""

        def fill(mention: re.Match[str]) -> str:
            value, sort = next(self._values(mention[1], user), (None, ANY))
            if value is None:
                return "this variable" if mention[1] == "x" else mention[1]
            in_backticks = sentence.count("`", 0, mention.start()) % 2
            return self.text(value, sort) if in_backticks else self.quote(value, sort)

        return re.sub(r"\{(\w+)\}", fill, sentence).replace("`this variable`", "this variable")

    def _values(self, letter: str, user: Step, of_site: bool = True) -> Iterator[tuple[Any, Sort]]:
        """What a letter stands for in a rule, and then in the rules that led to it."""
        slot, site = None, self._places.site(user)
        for step in self._places.within_site(user):
            if letter == "x" and slot is not None:
                yield from ((name, ANY) for name in _names_of_slot(slot, step))
            if letter in step.values and (of_site or step is not site.step):
                yield step.values[letter], _sort_of(letter, step)
            slot = walk(step.values.get("slot")) if slot is None else slot
        if letter == "x":
            yield from ((name, ANY) for name in variable_in(site.node))

    def _fitted(self, pruned: Callable[[int], Any], width: int) -> str:
        """As much of a term as fits. `pruned` cuts it down to about a number of nodes."""
        texts = (show(pruned(limit), unicode=True) for limit in _NODE_LIMITS)
        fitting = next((text for text in texts if len(text) <= width), None)
        return fitting or _shortened(show(pruned(_NODE_LIMITS[-1]), unicode=True), width)

    def _pruned(self, root: Any, sort: Sort, limit: int) -> Any:
        """The top of a term, as a public term. What is unknown gets a name or a usual value."""
        places = [(root, sort)]
        is_program = isinstance(walk(root), tuple) and walk(root)[0].sort.program
        nodes: list[tuple[Any, int | None]] = []  # each with the position of its first part
        for term, sort in places:
            node = walk(term)
            if type(node) is Var:
                node = OMITTED if is_program else self._stand_in(node, sort, exact=term is root)
            if type(node) is Map or sort.opaque or (isinstance(node, tuple) and node[0].opaque):
                nodes.append((_CONTEXT, None))
            elif not isinstance(node, tuple) or node[0].is_hole or len(node) == 1:
                nodes.append((make(*node) if type(node) is tuple else node, None))
            elif len(places) > limit and not _is_flat(node):
                nodes.append((_ELLIPSIS, None))
            else:
                nodes.append((node, len(places)))
                places += zip(node[1:], node[0].sorts_within(sort), strict=True)
        built: list[Any] = [None] * len(nodes)
        for position, (node, start) in reversed(list(enumerate(nodes))):
            parts = None if start is None else built[start : start + len(node) - 1]
            built[position] = node if parts is None else make(node[0], *parts)
        return built[0]

    def _stand_in(self, unknown: Var, sort: Sort, exact: bool) -> Any:
        if unknown in self._names:
            return self._names[unknown]
        if sort.order:  # it is beside the point, so it should look as ordinary as it can
            if exact or not sort.order.elements:
                return sort.order.least(self._machine, unknown)
            return sort.order.choices(self._machine, unknown)[0]
        if _has_usual_form(sort):
            form = sort.constructors[0]
            return self._names.setdefault(unknown, (form, *(fresh() for _ in form.fields)))
        if sort.variable and not sort.program:
            name = self._supply.take(sort.variable.sorts[0])
            return self._names.setdefault(unknown, sort.variable(name))
        return hole()

    def name(self, term: Any, stand_in: Any) -> None:
        """If a term is unknown, print this in its place from now on."""
        if type(unknown := walk(term)) is Var:
            self._names[unknown] = stand_in


def variable_in(node: Any) -> list[str]:
    """The name of the variable that a piece of program is an occurrence of, if it is one."""
    if not isinstance(node, tuple) or node[0].binds or node[0].size:
        return []
    fields = zip(map(walk, node[1:]), node[0].sorts, strict=True)
    return [name for name, sort in fields if sort.is_names and isinstance(name, str)][:1]


def _is_counter(term: Any) -> bool:
    if not (isinstance(term, Term) and term[0].sort.order):
        return False
    shown = (piece.position for piece in term[0].notation if isinstance(piece, Field))
    return any(term[0].sorts[position - 1] in (INT, ANY) for position in shown)


def _names_of_slot(number: Any, step: Step) -> Iterator[Any]:
    """Bookkeeping knows a variable only by its slot. The step's context has its name."""
    for context in map(walk, step.arguments if step.relation else ()):
        if isinstance(context, tuple) and context[0] is Context:
            scope = walk(context[1])
            while isinstance(scope, tuple) and scope[0] in (Bind, Mark):
                held = walk(scope[-1])
                if isinstance(held, tuple) and held[0] is Slot and walk(held[1]) == number:
                    yield scope[2]
                scope = walk(scope[1])


def _sort_of(letter: str, step: Step) -> Sort:
    if step.rule is None:
        return ANY
    names = step.rule.variables
    return {names.get(part): sort for part, sort in variables_of(step.rule)}.get(letter, ANY)


def _has_usual_form(sort: Sort) -> bool:
    """Whether a sort has just one shape, in which every field can be given a stand-in."""
    reached = [sort]
    for outer in reached:
        if not is_record(outer):
            return False
        inner = [
            field for field in outer.constructors[0].sorts if not (field.order or field.variable)
        ]
        if any(field in reached for field in inner):
            return False
        reached += inner
    return True


def _is_flat(node: Any) -> bool:
    return all(sort.order or sort.is_names for sort in node[0].sorts)


def _shortened(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 2].rstrip() + " …"
