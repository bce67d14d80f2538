"""Short rules, and families of rules that a loop makes."""

from typing import Any

from .rules import Call, Rule, given, rule


def derive(name: str, conclusion: Call, *premises: Any, weight: float = 1.0) -> Rule:
    """Declare a rule in one call, with its conclusion first. See `rule`."""
    made = rule(name, weight=weight)(lambda: given(*premises).conclude(conclusion))
    return made.judgement.add(made)
