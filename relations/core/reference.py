"""The kanren engine: rules translated directly into `conde`, `lall` and `Zzz`.

It is the reference that the compiled engine is tested against. Primitives and sleeping calls have
no counterpart in kanren, so both engines share them.
"""

from collections.abc import Callable, Iterator
from itertools import count, islice
from typing import Any

from kanren.core import Zzz, conde, lall
from unification import Var as LogicVariable
from unification import reify, unify

from .budget import Budget
from .completion import finish, name_binders
from .machine import DONE, UNBOUNDED
from .primitives import eq
from .rules import Call, Judgement, Rule
from .ruleset import Ruleset
from .sorts import as_term
from .store import SIZE, Crossing, Pending, extended
from .terms import OpenTerm, Term, plain, rebuild, remake

KanrenGoal = Callable[[Any], Iterator[Any]]


def _walk(term: Any, *states: Any) -> Any:
    while type(term := plain(term)) is LogicVariable:
        state = next((state for state in states if term in state), None)
        if state is None:
            break
        term = state[term]
    return term


def sound_eq(left: Any, right: Any) -> KanrenGoal:
    """As kanren's `eq`, with the occurs check that it lacks."""

    def occurs(variable: Any, term: Any, *states: Any) -> bool:
        pending = [term]
        while pending:
            part = _walk(pending.pop(), *states)
            if part is variable:
                return True
            if type(part) in (OpenTerm, tuple, list):
                pending += part
        return False

    def eq_goal(state: Any) -> Iterator[Any]:
        new: dict[Any, Any] = {}
        pending = [(left, right)]
        while pending:
            a, b = (_walk(term, new, state) for term in pending.pop())
            if type(b) is LogicVariable:
                a, b = b, a
            if isinstance(a, Term) or isinstance(b, Term):
                a, b = as_term(a), as_term(b)
            if a is b:
                continue
            if type(a) is LogicVariable:
                if occurs(a, b, new, state):
                    return
                new[a] = b
            elif any(isinstance(term, Term) and term[0].is_hole for term in (a, b)):
                continue
            elif isinstance(a, tuple | list) and isinstance(b, tuple | list) and len(a) == len(b):
                pending += reversed(list(zip(a, b, strict=True)))
            elif (more := unify(*reify((a, b), {**state, **new}), {})) is False:
                return
            else:
                new.update(more)
        if (result := extended(state, new)) is not False:
            yield result

    return eq_goal


def controlled(call: Call, goal: KanrenGoal) -> KanrenGoal:
    if call.control == "once":
        return lambda state: islice(goal(state), 1)
    return lambda state: iter(() if any(True for _ in goal(state)) else (state,))


class Translation:
    def __init__(self, rules: Ruleset, budget: Budget) -> None:
        self.rules = rules
        self.budget = budget
        self.cramped = False

    def answers(self, call: Call, state: Any) -> Iterator[Any]:
        """All the solutions of a call, smallest first."""
        call = _renamed(call, {}, holes={})
        for size in count():
            self.cramped = False
            for solved in self.goal(call)(_with_size(state, size)):
                for answer in self._finished(call, solved) if solved[SIZE] == 0 else ():
                    yield answer
                    self.budget.renew()
            if not self.cramped:
                return

    def goal(self, premise: Any) -> KanrenGoal:
        relation = premise.relation
        if premise.control:
            return controlled(premise, self.goal(Call(relation, premise.arguments)))
        if relation is eq:
            return sound_eq(*premise.arguments)
        by_rules = Zzz(
            lambda: conde(*([Zzz(self._apply, r, premise)] for r in self.rules.of(relation)))
        )

        def solve(state: Any) -> Iterator[Any]:
            self.budget.spend(1)
            if isinstance(relation, Judgement) and not _must_wait(premise, state):
                return by_rules(state) if self.rules.of(relation) else iter(())
            return self._on_machine(premise, state)

        return solve

    def _apply(self, rule: Rule, call: Call) -> KanrenGoal:
        own = {variable: LogicVariable() for variable in rule.variables}
        head = _renamed(rule.conclusion, own).arguments
        premises = [
            self.goal(_renamed(p, own)) if isinstance(p, Call) else _foreign(p, own)
            for p in rule.premises
        ]
        return lall(self._match(head, call), *premises)

    def _match(self, head: tuple[Any, ...], call: Call) -> KanrenGoal:
        """Unify a call with a conclusion, and pay for the constructors that this invents."""
        subject = call.relation.subject  # type: ignore[attr-defined]

        def match(state: Any) -> Iterator[Any]:
            cost = 0 if subject is None else _cost(head[subject], call.arguments[subject], state)
            for matched in sound_eq(head, call.arguments)(state):
                if cost <= state[SIZE]:
                    yield _with_size(matched, state[SIZE] - cost) if cost else matched
                elif cost < UNBOUNDED:
                    self.cramped = True

        return match

    def _on_machine(self, call: Call, state: Any) -> Iterator[Any]:
        crossing = Crossing(state, self.budget)
        start = crossing.goal(Pending(self.rules, call.relation, call.arguments))
        return self._solutions(crossing, crossing.with_pending(start))

    def _finished(self, call: Call, state: Any) -> Iterator[Any]:
        state = state.copy()
        del state[SIZE]
        crossing = Crossing(state, self.budget)
        terms = crossing.goal(Pending(self.rules, call.relation, call.arguments))[1:-1]
        start = crossing.with_pending(finish(name_binders(terms, DONE)))
        for _ in crossing.satisfiable(start):
            yield from crossing.answer()

    def _solutions(self, crossing: Crossing, start: Any) -> Iterator[Any]:
        m = crossing.machine
        m.size = crossing.state[SIZE]
        for _ in m.explore(start):
            yield from (_with_size(answer, m.size) for answer in crossing.answer())
        self.cramped |= m.cramped


def _must_wait(call: Any, state: Any) -> bool:
    awaited = [_walk(call.arguments[position], state) for position in call.relation.waits]
    return bool(awaited) and all(type(term) is LogicVariable for term in awaited)


def _with_size(state: Any, size: int) -> Any:
    state = state.copy()
    state[SIZE] = size
    return state


def _cost(pattern: Any, term: Any, state: Any) -> int:
    term = _walk(term, state)
    if not isinstance(pattern, Term):
        return 0
    if type(term) is LogicVariable:
        own = pattern[0].size if pattern[0].invented else UNBOUNDED
        return own + sum(_cost(part, term, state) for part in pattern[1:])
    parts = zip(pattern[1:], term[1:], strict=False) if isinstance(term, Term) else ()
    return sum(_cost(part, inner, state) for part, inner in parts)


def _renamed(call: Call, own: dict[Any, Any], holes: dict[str, Any] | None = None) -> Call:
    """A call with a rule's variables replaced by new ones, and its holes by logic variables."""
    named = {} if holes is None else holes

    def resolve(part: Any) -> Any:
        if type(part) is OpenTerm and part[0].is_hole:
            new = LogicVariable()
            return named.setdefault(part[1], new) if part[1:] and part[1] else new
        return own.get(part, part) if type(part) is LogicVariable else part

    arguments = tuple(rebuild(argument, resolve, remake) for argument in call.arguments)
    return Call(call.relation, arguments, call.control)


def _foreign(goal: KanrenGoal, own: dict[Any, Any]) -> KanrenGoal:
    """A goal that mentions a rule's original variables, made to act on this use's copies."""

    def renamed_goal(state: Any) -> Iterator[Any]:
        state = state.copy()
        state.update(own)
        return goal(state)

    return renamed_goal
