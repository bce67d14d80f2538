"""The rules of a calculus, by name."""

from collections.abc import Iterator

from relations.core import Rule, System

from ..display import Displayed


class Rulebook(Displayed):
    """The rules that run. ``rules["App"]`` finds one, as does ``rules["typing/App"]``."""

    def __init__(self, system: System) -> None:
        self.system = system

    def __iter__(self) -> Iterator[Rule]:
        return iter(self.system.all_rules)

    def __len__(self) -> int:
        return len(self.system.all_rules)

    @property
    def typing(self) -> list[Rule]:
        """The typing rules, bookkeeping aside."""
        judgements = [j for j in self.system.typing_judgements if not j.routine]
        return [rule for judgement in judgements for rule in self.system.rules.of(judgement)]

    def __getitem__(self, name: str) -> Rule:
        found = [rule for rule in self if name in (rule.name, f"{rule.judgement}/{rule.name}")]
        found = [rule for rule in found if not rule.judgement.routine] or found
        if len(found) != 1:
            options = ", ".join(f"{rule.judgement}/{rule.name}" for rule in found)
            problem = f"several rules {name!r}: {options}" if found else f"no rule {name!r}"
            raise ValueError(f"{self.system.name} has {problem}")
        return found[0]
