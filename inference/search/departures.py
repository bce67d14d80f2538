"""Programs that only a variant accepts. If its changes do harm, that is where to look."""

from dataclasses import dataclass, replace

from relations.core import LimitError, Rule, System

from .coverage import rule_names
from .oracle import Observation
from .samples import Sample, accepts
from .targets import Judge

_STEPS_A_NODE = 50  # about what a check costs


def typing_rules(system: System) -> set[Rule]:
    return {rule for j in system.typing_judgements for rule in system.rules.of(j)}


@dataclass(frozen=True)
class Departures:
    """A judge that also says whether the `original` rejects a program, which makes it promising.

    Only one whose derivation has a `changed` rule can be rejected. That is None if some changed
    rule leaves no mark. One that `screens` judges no other programs, which saves a dear test.
    """

    original: System
    changed: frozenset[str] | None
    judge: Judge
    screens: bool = False

    def only(self, fault: str) -> Judge:
        """Whoever has a fault to keep to has no more use for promise."""
        judge = self.judge.only(fault)
        return replace(self, judge=judge) if self.screens else judge

    def observe(self, sample: Sample) -> Observation:
        is_suspect = not (self.changed and sample.rules and self.changed.isdisjoint(sample.rules))
        departs = is_suspect and self._is_rejected(sample)
        seen = self.judge.observe(sample) if departs or not self.screens else Observation()
        seen.promising = departs
        seen.spent += is_suspect * _STEPS_A_NODE * sample.size
        return seen

    def _is_rejected(self, sample: Sample) -> bool:
        try:
            return not accepts(self.original, sample.elaborated, sample.type)
        except LimitError:
            return False


def noticing_departures(system: System, judge: Judge, screens: bool = False) -> Judge:
    """The judge as it is, unless the system is a variant that has new typing rules."""
    original = system.original
    if original is None or not (new := typing_rules(system) - typing_rules(original)):
        return judge
    names = rule_names(system)
    changed = frozenset(names[rule] for rule in new) if names.keys() >= new else None
    return Departures(original, changed, judge, screens)
