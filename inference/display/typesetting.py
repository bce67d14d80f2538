"""A rule as a paper would set it.

Premises that only name a context, such as ``Γ, x : A = Γ₁``, are put in the place of that name.
A field that a notation leaves out is added in brackets where the rule depends on it.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from unification import Var as LogicVariable

from relations.core import ALWAYS, OMITTED, Judgement, Rule, Sort, Term, eq, metavariables
from relations.core.rules import Call
from relations.core.sorts import Constructor
from relations.core.terms import make, subterms

from ..queries.rulebook import variables_of
from ..syntax.printing import Layout, Part, call_layout, declared, layout, slots, tokens
from .blocks import Inference, Run, prose
from .formulas import Ready, formula, letter, plain_call


def typeset(rule: Rule) -> Inference:
    return _Typesetter(rule).inference()


def typeset_premise(rule: Rule, index: int) -> list[Run]:
    """One premise, with the contexts named as the rule's source names them."""
    typesetter = _Typesetter(rule)
    typesetter.definitions.clear()
    return typesetter.phrase(rule.premises[index])


def judgement_form(judgement: Judgement) -> list[Run]:
    return formula(call_layout(judgement, _letters(judgement.fields, judgement.sorts)))


def production(form: Constructor) -> list[Run]:
    """A constructor as an alternative of a grammar."""
    if form is form.sort.variable:
        return [Run("metavariable", next(form.sorts[0].fresh(())))]  # type: ignore[attr-defined]
    return formula(declared(make(form, *_letters(form.fields, form.sorts))))


def _letters(fields: Sequence[str], sorts: Sequence[Sort]) -> list[Any]:
    pairs = zip(fields, sorts, strict=True)
    return metavariables([letter(field, sort.letter) for field, sort in pairs])


class _Typesetter:
    def __init__(self, rule: Rule) -> None:
        self.rule = rule
        self.sorts = dict(variables_of(rule))
        self.occurrences = Counter(variable for variable, _ in variables_of(rule))
        parts = [part for call in rule.calls for term in call.arguments for part in subterms(term)]
        self.constants = {str(part) for part in parts if isinstance(part, Term) and not part[1:]}
        self.visible: set[Any] = set()
        self.definitions: dict[Any, tuple[Call, Layout]] = {}
        for call in rule.calls[1:]:
            self._define(call)
        self.inlined: set[Call] = set()

    def inference(self) -> Inference:
        # Showing a field can show a variable, which makes another field worth showing.
        while True:
            before = len(self.visible), len(self.inlined)
            conclusion = self.phrase(self.rule.conclusion)
            premises = [self.phrase(p) for p in self.rule.premises if self._is_shown(p)]
            if before == (len(self.visible), len(self.inlined)):
                return Inference(conclusion, self.rule.name, list(map(Inference, premises)))

    def _is_shown(self, premise: Any) -> bool:
        if not isinstance(premise, Call):
            return True
        if premise.relation is eq and not premise.control:
            return not any(premise.arguments[0] is own for own in _never_written(self.rule))
        return premise not in self.inlined and (
            all(premise is not call for call, _ in self.definitions.values())
            or not self._is_mentioned(premise)
        )

    def _is_mentioned(self, definition: Call) -> bool:
        """Whether another call shows the context that a premise defines."""
        (name,) = (name for name, (call, _) in self.definitions.items() if call is definition)
        others = (call for call in self.rule.calls if call is not definition)
        return any(name in _printed(plain_call(c.relation, c.arguments)) for c in others)

    def _define(self, call: Call) -> None:
        if call.control or not (isinstance(call.relation, Judgement) and call.relation.routine):
            return
        pieces = list(call_layout(call.relation, call.arguments).pieces)
        if pieces[1:2] == [" = "]:
            name, body, level = pieces[0], pieces[2:], 2
        elif pieces[-2:-1] == [" = "]:
            name, body, level = pieces[-1], pieces[:-2], 1
        else:
            return
        if isinstance(name, str) or type(name.term) is not LogicVariable or " = " in body:
            return
        is_context = self.sorts[name.term].opaque
        if is_context and name.term not in {*self.definitions, *self._reach(Layout(0, body))}:
            for position, piece in enumerate(body):
                if isinstance(piece, Part) and level == 2:
                    body[position] = Part(piece.term, max(piece.level, 3))
            self.definitions[name.term] = call, Layout(level, body)

    def _reach(self, body: Layout) -> list[Any]:
        found = list(_printed(body))
        for variable in found:
            found += _printed(self.definitions[variable][1]) if variable in self.definitions else ()
        return found

    def phrase(self, call: Any) -> list[Run]:
        if not isinstance(call, Call):
            return prose("a kanren goal")
        laid = _for_each(call) or plain_call(call.relation, call.arguments)
        hidden = [
            (field, value)
            for field, value in _left_out(call.relation, call.arguments, laid)
            if type(value) is not LogicVariable or self.occurrences[value] > 1
        ]
        runs = formula(self._expanded(self._with_asides(laid, hidden)))
        if call.control == "unless":
            return [Run("notation", "not ("), *runs, Run("notation", ")")]
        return runs

    def _expanded(self, term: Any) -> Any:
        """A layout with nothing left to decide. Rules are small, so this may recurse."""
        if type(term) is LogicVariable:
            if term in self.definitions:
                call, body = self.definitions[term]
                self.inlined.add(call)
                whole = call_layout(call.relation, call.arguments)
                hidden = _left_out(call.relation, call.arguments, whole)
                shared = [(f, v) for f, v in hidden if self.visible.intersection(_variables(v))]
                return self._expanded(self._with_asides(body, shared))
            self.visible.add(term)
            name = letter(self.rule.variables[term], self.sorts[term].innermost.letter)
            return Ready(Run("metavariable", name + "′" * (name in self.constants)))
        laid = layout(term)
        if type(laid) is not Layout:
            return self._expanded(laid) if type(laid) is LogicVariable else laid
        if isinstance(term, Term):
            hidden = _left_out(term[0], term[1:], laid)
            laid = self._with_asides(laid, [p for p in hidden if self._matters(term[0], *p)])
        pieces = [
            piece if isinstance(piece, str) else Part(self._expanded(piece.term), piece.level)
            for piece in laid.pieces
        ]
        return Layout(laid.level, pieces)

    def _matters(self, form: Constructor, field: str, value: Any) -> bool:
        if type(value) is LogicVariable:
            return value in self.visible
        return form.position(field) not in form.unwritten

    def _with_asides(self, laid: Layout, fields: Sequence[tuple[str, Any]]) -> Layout:
        if not fields:
            return laid
        pieces: list[Any] = []
        if [field for field, _ in fields] == ["old", "new"]:
            pieces = [", ", Part(fields[0][1]), " ↝ ", Part(fields[1][1])]
        else:
            for field, value in fields:
                is_plain = type(value) is LogicVariable
                pieces += ["; ", *([] if is_plain else [_aside(f"{field} = ")]), Part(value)]
        return Layout(laid.level, [*laid.pieces, _aside(" ["), *pieces[1:], _aside("]")])


def _for_each(call: Call) -> Layout | None:
    """A call of `every`, in the notation of the relation that it repeats."""
    if not call.relation.name.startswith("every ") or not isinstance(call.relation, Judgement):
        return None
    items, *others = call.arguments
    item = Ready(Run("metavariable", letter(call.relation.fields[0])))
    each = plain_call(call.relation.rules[-1].premises[0].relation, [item, *others])
    return Layout(0, ["∀", Part(item), " ∈ ", Part(items), ". ", *each.pieces])


def _aside(text: str) -> Part:
    return Part(Ready(Run("aside", text)))


def _left_out(owner: Any, values: Sequence[Any], laid: Layout) -> list[tuple[str, Any]]:
    """The fields of a term or call that its layout does not show."""
    printed, written = _printed(laid), {slot.position for slot in slots(owner.notation)}
    found = []
    for position, (field, value) in enumerate(zip(owner.fields, values, strict=True), 1):
        variables = set(_variables(value))
        is_shown = position in written and type(value) is not LogicVariable
        if not (is_shown or value is OMITTED or (variables and variables <= printed)):
            found.append((field, value))
    return found


def _printed(laid: Layout) -> set[Any]:
    return {piece for _, piece in tokens(laid) if type(piece) is LogicVariable}


def _variables(term: Any) -> Iterator[Any]:
    return (part for part in subterms(term) if type(part) is LogicVariable)


def _never_written(rule: Rule) -> Iterator[Any]:
    """What stands in the fields of the conclusion that only record a type for evaluation."""
    for part in (part for term in rule.conclusion.arguments for part in subterms(term)):
        if isinstance(part, Term):
            yield from (part[at] for at, usual in part[0].unwritten.items() if usual is ALWAYS)
