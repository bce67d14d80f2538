"""Turns rules into Python functions for the machine, each when it is first called."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from threading import RLock
from types import CodeType
from typing import Any

from . import tracing
from .emit import RuleWriter, Source, price, run_primitive
from .foreign import kanren_goal
from .indexing import columns, masks, narrow
from .machine import DONE, UNBOUNDED, Action, Goal, Machine, Sleeper, once_goal, unless_goal
from .primitives import Primitive
from .rules import Judgement, Relation, Rule
from .ruleset import Ruleset
from .unification import unify
from .unknowns import Var, fresh

Combine = Callable[[Sequence[tuple[Rule, Action]]], Action]
"""A search strategy: it makes one action out of the rules that could match a call."""

_MAX_INLINE = 6  # with more constructors than this, a table beats a chain of tests


def in_order(candidates: Sequence[tuple[Rule, Action]]) -> Action:
    """Try the rules as they were declared."""
    if len(candidates) < 2:
        return candidates[0][1] if candidates else _fail
    first, others = candidates[0][1], in_order(candidates[1:])

    def attempt(m: Machine, goal: Goal) -> Goal | None:
        m.choices.append((len(m.trail), m.size, m.visit, others, goal))
        return first(m, goal)

    return attempt


def _fail(m: Machine, goal: Goal) -> None:
    return None


class _Lazy(dict[Any, Any]):
    def __init__(self, make: Callable[[Any], Any]) -> None:
        self.make = make

    def __missing__(self, key: Any) -> Any:
        return self.setdefault(key, self.make(key))


class Code:
    """The compiled form of a ruleset. Get one from `compiled`.

    `traced` code also records the derivation.
    """

    def __init__(self, rules: Ruleset, traced: bool, combine: Combine) -> None:
        self.rules, self.traced, self.combine = rules, traced, combine
        self._revision = Judgement.revision
        self._rule_counts: dict[Judgement, int] = {}  # of those that it has compiled
        self._lock = RLock()
        self._names: dict[int, str] = {}
        self._actions = _Lazy(lambda key: self._relation(*key))
        self._rule_actions = _Lazy(self._rule)
        self._globals: dict[str, Any] = {
            "CODE": self,
            "Var": Var,
            "fresh": fresh,
            "unify": unify,
            "applied": tracing.applied,
            "once_goal": once_goal,
            "unless_goal": unless_goal,
            "kanren_goal": kanren_goal,
        }

    def goal(self, relation: Relation, *arguments: Any, then: Goal = DONE) -> Goal:
        """The goal that calls a relation on engine terms."""
        return (self._actions[relation, False], *arguments, then)

    def is_stale(self) -> bool:
        """Whether a judgement has gained a rule since it was compiled."""
        if self._revision != (latest := Judgement.revision):
            if any(len(self.rules.of(j)) != n for j, n in self._rule_counts.copy().items()):
                return True
            self._revision = latest
        return False

    def resume(self, sleeper: Sleeper, then: Goal, forced: bool) -> Goal:
        goal = (self._actions[sleeper.relation, forced], *sleeper.arguments, then)
        return (tracing.enter, sleeper.origin.step, goal) if sleeper.origin else goal

    def _constant(self, value: Any) -> str:
        if type(value) in (int, str):
            return repr(value)
        if id(value) not in self._names:
            label = value.name if isinstance(getattr(value, "name", None), str) else ""
            name = f"{label if label.isidentifier() else 'c'}_{len(self._names)}"
            self._names[id(value)] = name
            self._globals[name] = value
        return self._names[id(value)]

    def _action_name(self, relation: Relation) -> str:
        name = f"call_{self._constant(relation)}"

        def on_first_call(m: Machine, goal: Goal) -> Any:
            action = self._globals[name] = self._actions[relation, False]
            return action(m, goal)

        self._globals.setdefault(name, on_first_call)
        return name

    def _define(self, relation: Relation, label: str, write: Callable[[Source], None]) -> Action:
        with self._lock:
            out = Source(self._constant)
            with out.block("def action(m, goal)"):
                out.line(", ".join(["_", *_parameters(relation), "k = goal"]))
                write(out)
            exec(_bytecode("\n".join(out.lines), label), self._globals)
            return self._globals.pop("action")

    def _writer(self, out: Source, rule: Rule) -> RuleWriter:
        return RuleWriter(out, self._action_name, rule, self.traced)

    def _rule(self, rule: Rule) -> Action:
        label = f"rule {rule.name} of {rule.judgement}"
        return self._define(rule.judgement, label, lambda out: self._writer(out, rule).write())

    def _relation(self, relation: Any, forced: bool) -> Action:
        if isinstance(relation, Primitive):
            write = partial(
                run_primitive, relation=relation, arguments=_parameters(relation), forced=forced
            )
        else:
            write = partial(self._judgement, judgement=relation, forced=forced)
        return self._define(relation, relation.name, write)

    def _judgement(self, out: Source, judgement: Judgement, forced: bool) -> None:
        rules = self.rules.of(judgement)
        self._rule_counts.setdefault(judgement, len(rules))
        if judgement.waits and not forced:
            self._wait(out, judgement)
        if len(rules) == 1:
            self._writer(out, rules[0]).write()
            return
        everything = (1 << len(rules)) - 1
        by_position = columns([r.conclusion.arguments for r in rules], len(judgement.fields))
        self._shortcut(out, rules, by_position, everything)
        out.line(f"mask = {everything}")
        for position, column in enumerate(by_position):
            narrow(out, f"a{position}", column, everything)
        if judgement.subject is not None:
            _keep_affordable(out, f"a{judgement.subject}", by_position[judgement.subject])

        def strategy(mask: int) -> Action:
            chosen = [rule for number, rule in enumerate(rules) if mask >> number & 1]
            return self.combine([(rule, self._rule_actions[rule]) for rule in chosen])

        out.line(f"return {out.constant(_Lazy(strategy))}[mask](m, goal)")

    def _wait(self, out: Source, judgement: Judgement) -> None:
        awaited = [f"a{position}" for position in judgement.waits]
        for name in awaited:
            out.walk(name)
        with out.block("if " + " and ".join(f"type({name}) is Var" for name in awaited)):
            arguments, on = ", ".join(_parameters(judgement)), ", ".join(awaited)
            out.line(f"m.sleep(CODE, {out.constant(judgement)}, ({arguments},), ({on},))")
            out.line("return k")

    def _shortcut(self, out: Source, rules: list[Rule], by_position: Any, everything: int) -> None:
        """Go straight to a rule that one argument's constructor singles out."""
        singled_out = [
            {
                form: rules[mask.bit_length() - 1]
                for form, mask in masks(column, everything)[0].items()
                if mask.bit_count() == 1
            }
            if all(not isinstance(pattern, int | str) for pattern in column.values())
            else {}
            for column in by_position
        ]
        direct = max(singled_out, key=len, default=None)
        if not direct:
            return
        position = singled_out.index(direct)
        argument = f"a{position}"
        if len(direct) > _MAX_INLINE or rules[0].judgement.waits:
            table = _Lazy(lambda form: form in direct and self._rule_actions[direct[form]])
            out.walk(argument)
            with out.block(f"if type({argument}) is not Var"):
                out.line(f"action = {out.constant(table)}[{argument}[0]]")
                out.line("if action: return action(m, goal)")
            return
        with out.block("while True"):
            with out.block(f"if type({argument}) is Var"):
                out.walk(argument)
                out.line(f"if type({argument}) is Var: break")
            out.line(f"form = {argument}[0]")
            for form, rule in direct.items():
                with out.block(f"if form is {out.constant(form)}"):
                    self._writer(out, rule).write(matched=position)
            out.line("break")
        out.line(f"if goal is None: goal = None, {', '.join(_parameters(rules[0].judgement))}, k")


@lru_cache(maxsize=4096)
def _bytecode(source: str, label: str) -> CodeType:
    """Variants have most of their source in common."""
    return compile(source, f"<{label}>", "exec")


def _keep_affordable(out: Source, subject: str, column: Any) -> None:
    prices = {number: price(pattern) for number, pattern in column.items()}
    inventable = sum(1 << number for number, cost in prices.items() if cost < UNBOUNDED)
    free = sum(1 << number for number, cost in prices.items() if not cost)
    out.walk(subject)
    with out.block(f"if type({subject}) is Var"):
        out.line(f"mask &= {inventable}")
        with out.block(f"if not m.size and mask & {inventable & ~free}"):
            out.line("m.cramped = True", f"mask &= {free}")


def _parameters(relation: Relation) -> list[str]:
    return [f"a{position}" for position in range(len(relation.fields))]


def compiled(rules: Ruleset, traced: bool = False, combine: Combine = in_order) -> Code:
    code = rules.compiled.get((traced, combine))
    if code is None or code.is_stale():
        code = rules.compiled[traced, combine] = Code(rules, traced, combine)
    return code
