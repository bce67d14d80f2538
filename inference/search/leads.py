"""Programs that break an invariant. They have no fault yet, but a longer one may."""

from random import Random

from .pool import Pool
from .targets import Finding, Judge, Tally

_SHARE = 0.2  # of a search's steps
_FEW = 4  # programs with a typing rule, up to which each is checked


class Leads(Pool):
    """Invariants are dear to check, so only programs with a rare rule are tried."""

    def __init__(self, random: Random, judge: Judge) -> None:
        super().__init__(random)
        self._judge = judge
        self._spent = 0
        self._openings: list[tuple[list[str], set[str]]] = []
        """Of each lead: its steps up to the breach, and its rarest typing rules."""

    def consider(self, tests: list[Finding], is_novel: bool, tally: Tally) -> int:
        """Keep a program if it is a lead, and say how many steps it took to find out."""
        for test in tests:
            if self._opens_as_a_lead(test):
                self.add(*test)
                return 0
        sample, run = tests[0] if self.random.random() < 0.75 else tests[-1]
        used = tally.coverage.used
        rules = sorted(sample.rules, key=used.__getitem__)
        rarest = used[rules[0]] if rules else 0
        is_rare = rarest <= tally.coverage.programs / 10
        is_due = is_rare and (is_novel or rarest < 5 * _FEW) and self._spent < _SHARE * tally.spent
        if not run.steps or not (rarest <= _FEW or is_due):
            return 0
        checked = self._judge.observe(sample)
        self._spent += checked.spent
        if checked.fault:
            self._openings.append((checked.rules, set(rules[:3])))
            self.add(sample, run)
        return checked.spent

    def _opens_as_a_lead(self, test: Finding) -> bool:
        sample, run = test
        return any(
            run.rules[: len(steps)] == steps and rules.issubset(sample.rules)
            for steps, rules in self._openings
        )
