"""The rules of a calculus, by name."""

from collections.abc import Iterator
from typing import Any

from unification import Var as LogicVariable

from relations.core import ANY, Rule, Sort, System, Term

from ..display import Displayed, text


class Rules(Displayed, list[Rule]):
    """Some rules, which display side by side."""


class Rulebook(Displayed):
    """The rules that run. ``rules["App"]`` finds one, as does ``rules["typing/App"]``."""

    def __init__(self, system: System) -> None:
        self.system = system

    def __iter__(self) -> Iterator[Rule]:
        return iter(self.system.all_rules)

    def __repr__(self) -> str:
        return text(self, unicode=False, width=100)

    def __len__(self) -> int:
        return len(self.system.all_rules)

    @property
    def typing(self) -> Rules:
        """The typing rules, bookkeeping aside."""
        judgements = [j for j in self.system.typing_judgements if not j.routine]
        return Rules(rule for judgement in judgements for rule in self.system.rules.of(judgement))

    def of(self, *judgements: str) -> Rules:
        """The rules of the judgements with these names."""
        known = dict.fromkeys(judgement.name for judgement in self.system.judgements)
        if unknown := [name for name in judgements if name not in known]:
            raise ValueError(
                f"{self.system.name} has no judgement {unknown[0]!r}; it has {', '.join(known)}"
            )
        return Rules(rule for rule in self if rule.judgement.name in judgements)

    def pick(self, *rules: Rule | str) -> Rules:
        """The rules with these names. A rule stands for itself."""
        return Rules(self[rule] if isinstance(rule, str) else rule for rule in rules)

    @property
    def changed(self) -> Rules:
        """The rules that a variant has added or replaced."""
        return Rules(rule for rule in self if rule not in rule.judgement.rules)

    def __getitem__(self, name: str) -> Rule:
        found = [rule for rule in self if name in (rule.name, f"{rule.judgement}/{rule.name}")]
        found = [rule for rule in found if not rule.judgement.routine] or found
        if len(found) != 1:
            options = ", ".join(f"{rule.judgement}/{rule.name}" for rule in found)
            problem = f"several rules {name!r}: {options}" if found else f"no rule {name!r}"
            raise ValueError(f"{self.system.name} has {problem}")
        return found[0]


def variables_of(rule: Rule) -> list[tuple[Any, Sort]]:
    """Each occurrence of a variable with its sort, those of no particular sort first."""
    found = [p for c in rule.calls for p in zip(c.arguments, c.relation.sorts, strict=True)]
    for part, sort in found:
        if isinstance(part, Term):
            found += zip(part[1:], part[0].sorts_within(sort), strict=True)
    variables = [pair for pair in found if type(pair[0]) is LogicVariable]
    return sorted(variables, key=lambda pair: pair[1].innermost is not ANY)
