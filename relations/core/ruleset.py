"""Which rules are in force: those that judgements declare, with a variant's changes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from .errors import RuleError
from .rules import Call, Judgement, Relation, Rule


@dataclass(frozen=True, eq=False)
class Variant:
    """Changes to a calculus. A replacement takes the place of the rule with its name."""

    add: Iterable[Rule] = ()
    replace: Iterable[Rule] = ()
    remove: Iterable[Rule] = ()


@dataclass(frozen=True, eq=False)
class Ruleset:
    overrides: Mapping[Judgement, list[Rule]] = field(default_factory=dict)
    compiled: dict[Any, Any] = field(default_factory=dict, repr=False)
    """The compiler's cache."""

    def of(self, judgement: Judgement) -> list[Rule]:
        return self.overrides.get(judgement, judgement.rules)

    def varied(self, variant: Variant) -> "Ruleset":
        overrides = dict(self.overrides)
        edits = (("remove", variant.remove), ("replace", variant.replace), ("add", variant.add))
        for edit, changed in edits:
            for rule in changed:
                rules = list(overrides.get(rule.judgement, rule.judgement.rules))
                names = [old.name for old in rules]
                if (rule.name in names) == (edit == "add"):
                    has = "already has a" if edit == "add" else "has no"
                    raise RuleError(f"{rule.judgement} {has} rule {rule.name}", rule.place)
                at = len(rules) if edit == "add" else names.index(rule.name)
                rules[at : at + 1] = [] if edit == "remove" else [rule]
                overrides[rule.judgement] = rules
        return Ruleset(overrides)

    def reachable(self, *roots: Relation) -> list[Judgement]:
        """The judgements that the roots depend on, the nearest first."""
        found = [root for root in dict.fromkeys(roots) if isinstance(root, Judgement)]
        seen = set(found)
        for judgement in found:
            for rule in self.of(judgement):
                for premise in rule.premises:
                    called = premise.relation if isinstance(premise, Call) else None
                    if isinstance(called, Judgement) and called not in seen:
                        seen.add(called)
                        found.append(called)
        return found


DECLARED = Ruleset()
"""The rules as they are declared."""
