"""Which rules a search has exercised."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from relations.core import ANY, Judgement, Rule, System
from relations.core.emit import price
from relations.core.machine import UNBOUNDED, Machine
from relations.core.primitives import fault, primitive
from relations.core.rules import Call
from relations.core.ruleset import Ruleset
from relations.core.sorts import Constructor

from ..display import Displayed
from .sketches import is_ascription


@dataclass(repr=False)
class Coverage(Displayed):
    """What some programs have exercised.

    `used` counts the programs whose derivation has each typing rule, and `evaluated` those whose
    run took each evaluation rule. `rules` are the typing rules that search can reach.
    """

    rules: tuple[str, ...] = ()
    programs: int = 0
    used: Counter[str] = field(default_factory=Counter)
    evaluated: Counter[str] = field(default_factory=Counter)
    sizes: Counter[int] = field(default_factory=Counter)
    steps: Counter[int] = field(default_factory=Counter)
    """How many runs took each number of steps."""
    distinct: int = 0
    """The programs that differ in more than their annotations and the spelling of their names."""
    bound: int = 0
    mentioned: int = 0
    """Of the `bound` variables."""

    @property
    def missed(self) -> list[str]:
        return [name for name in self.rules if not self.used[name]]

    @property
    def mean_size(self) -> float:
        return sum(size * n for size, n in self.sizes.items()) / max(self.sizes.total(), 1)

    def running(self, steps: int = 3) -> int:
        """How many of the programs ran for at least so many steps."""
        return sum(n for taken, n in self.steps.items() if taken >= steps)

    def add(self, other: "Coverage") -> None:
        """Count in another search. A program that both met counts as distinct in each."""
        for name, value in vars(other).items():
            setattr(self, name, value if name == "rules" else getattr(self, name) + value)

    def __repr__(self) -> str:
        missed = f" (not {', '.join(self.missed)})" if self.missed else ""
        lines = [
            f"{self.programs:,} programs of mean size {self.mean_size:.1f}, "
            f"{self.distinct:,} distinct",
            f"{len(self.rules) - len(self.missed)} of {len(self.rules)} typing rules used{missed}",
        ]
        if self.bound:
            lines.append(f"{self.mentioned / self.bound:.0%} of bound variables mentioned")
        if self.steps:
            lines.append(
                f"{self.running() / self.steps.total():.0%} ran for 3 steps or more, "
                f"by {len(self.evaluated)} evaluation rules"
            )
        return "\n".join(lines)


class Mark:
    """Stands for a rule on the trail, where backtracking removes it."""

    def __init__(self, name: str, is_routine: bool) -> None:
        self.name, self.is_routine = name, is_routine
        self.ref = None


@primitive(mark=ANY)
def _derived(m: Machine, mark: Mark) -> bool:
    m.trail.append(mark)
    return True


@primitive(mark=ANY)
def _evaluated(m: Machine, mark: Mark) -> bool:
    # A run forgets its trail at each step.
    m.notes.setdefault(Mark, []).append(mark)
    return True


def typing_rules_in(trail: list[Any]) -> list[str]:
    """Those of a derivation by the rules of a `marked` system, each once."""
    return list(dict.fromkeys([entry.name for entry in trail if type(entry) is Mark]))


def evaluation_rules_in(m: Machine) -> list[Mark]:
    """Those that a machine has run of a `marked` system, in order."""
    return m.notes.get(Mark, [])


@lru_cache(maxsize=8)
def marked(system: System) -> System:
    """The same system, with one more premise in each rule, which records that it was used."""
    rules, names = system.rules, rule_names(system)
    typing = system.typing_judgements
    evaluation = rules.reachable(*system.semantics.judgements) if system.semantics else []

    def with_mark(rule: Rule) -> Rule:
        mark = Mark(mark_name(rule, names), rule.judgement.routine)
        if rule.judgement in typing:
            return replace(rule, premises=(Call(_derived, (mark,)), *rule.premises))
        return replace(rule, premises=(*rule.premises, Call(_evaluated, (mark,))))

    # Which way the bookkeeping of a run goes says something about the values that it handles.
    telling = [j for j in evaluation if j not in typing and len(rules.of(j)) > 1]
    chosen = [j for j in (*typing, *evaluation) if not j.routine] + telling
    changed = {j: [*map(with_mark, rules.of(j))] for j in chosen}
    return replace(system, rules=Ruleset({**rules.overrides, **changed}))


def rule_names(system: System) -> dict[Rule, str]:
    """As `Calculus.rules` knows them: with the judgement, where a name alone is ambiguous."""
    rules = [rule for rule in system.all_rules if not rule.judgement.routine]
    counts = Counter(rule.name for rule in rules)
    return {r: r.name if counts[r.name] == 1 else f"{r.judgement}/{r.name}" for r in rules}


def mark_name(rule: Rule, names: dict[Rule, str]) -> str:
    return names.get(rule) or f"{rule.judgement}/{rule.name}"


def reachable_rules(system: System, ascriptions: bool = False) -> list[Rule]:
    """The typing rules, other than bookkeeping and those for forms that search never invents."""
    judgements, found = [system.typeo], []
    for judgement in judgements:
        for rule in filter(_is_inventable, system.rules.of(judgement)):
            found += [] if judgement.routine else [rule]
            judgements += [j for j in dict.fromkeys(_called(rule)) if j not in judgements]
    if ascriptions:
        subjects = dict.fromkeys(r.judgement for r in found if r.judgement.subject is not None)
        found += [rule for j in subjects for rule in system.rules.of(j) if ascribed_by(rule)]
    return found


def empty_coverage(system: System, ascriptions: bool = False) -> Coverage:
    names = rule_names(system)
    return Coverage(tuple(names[rule] for rule in reachable_rules(system, ascriptions)))


def ascribed_by(rule: Rule) -> Constructor | None:
    """The form that a rule is for, if that is an ascription."""
    at = rule.judgement.subject
    subject = None if at is None else rule.conclusion.arguments[at]
    return subject[0] if isinstance(subject, tuple) and is_ascription(subject[0]) else None


def _is_inventable(rule: Rule) -> bool:
    fields = zip(rule.conclusion.arguments, rule.judgement.sorts, strict=True)
    signals = any(call.relation is fault for call in rule.calls)
    return not signals and all(price(t) < UNBOUNDED for t, sort in fields if sort.innermost.program)


def _called(rule: Rule) -> Iterable[Judgement]:
    calls = (call for call in rule.calls[1:] if call.control != "unless")
    return (call.relation for call in calls if isinstance(call.relation, Judgement))
