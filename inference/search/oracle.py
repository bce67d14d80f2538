"""Decides whether a well-typed program breaks a property."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from relations.core import Judgement, LimitError, Property, System, Term
from relations.core.budget import Budget
from relations.core.compiler import compiled
from relations.core.completion import settle
from relations.core.machine import Machine
from relations.core.sorts import as_term
from relations.core.terms import subterms
from relations.core.unknowns import Boundary, fresh

from ..queries.running import Execution, public, run
from .coverage import evaluation_rules_in
from .samples import Sample

Predicate = Callable[[Term], Any]
Claim = Property | Predicate

RUN_STEPS = 100_000
"""What one run may cost, and each check of an invariant, before the run counts as undecided."""

_MAX_CHECKED_STEPS = 500  # of a run whose every configuration is checked


@dataclass
class Observation:
    """What came of testing one program."""

    fault: str | None = None
    claim: str = ""  # the name of the property that it breaks
    inputs: Mapping[str, Any] = field(default_factory=dict)  # of the run that shows it
    undecided: bool = False
    is_spoilt: bool = False  # by a fault of a kind that is not wanted
    promising: bool = False  # whether the search should stay close to this program
    steps: int | None = None
    rules: list[str] = field(default_factory=list)  # of evaluation, in order
    details: list[str] = field(default_factory=list)  # likewise, with the routine ones
    last_rules: list[str] = field(default_factory=list)  # of the step that broke an invariant
    step: int | None = None  # the configuration at which the fault is seen
    spent: int = 0


def claims_named(system: System, wanted: Any) -> list[Claim]:
    """Read the `property` argument of a query."""
    known = {claim.name: claim for claim in system.properties}
    claims: list[Claim] = []
    for item in wanted if isinstance(wanted, list | tuple) else [wanted]:
        if not isinstance(item, str):
            if not (isinstance(item, Property) or callable(item)):
                raise TypeError(f"a property is a name, a Property or a predicate, not {item!r}")
            claims.append(item)
        elif item == "all" or item in known:
            claims += known.values() if item == "all" else [known[item]]
        else:
            raise ValueError(f"{system.name} has no property {item!r}; it has {', '.join(known)}")
    if not claims:
        raise ValueError("there is no property to test")
    for claim in claims:
        if isinstance(claim, Property) and _needs_run(claim) and system.semantics is None:
            raise ValueError(f"{system.name} has no evaluation rules, which {claim.name} needs")
    return claims


def name_of(claim: Claim) -> str:
    if isinstance(claim, Property):
        return claim.name
    name = getattr(claim, "__name__", "")
    return name if name.isidentifier() else "predicate"


def possible_faults(system: System, claims: Sequence[Claim]) -> list[str]:
    """Every fault that these claims could report, and perhaps a few other words of the rules."""
    faults: list[str] = []
    for claim in claims:
        if not isinstance(claim, Property):
            faults.append(name_of(claim))
            continue
        if claim.invariant or claim.at_end or claim.deterministic or claim.violation:
            faults.append(claim.name)
        faults += ["stuck", *_words(system)] if claim.faults is None else claim.faults
    return list(dict.fromkeys(faults))


def _words(system: System) -> list[str]:
    roots = system.semantics.judgements if system.semantics else ()
    rules = [rule for j in system.rules.reachable(*roots) for rule in system.rules.of(j)]
    signals = [c.arguments[0] for r in rules for c in r.calls if c.relation.name == "fault"]
    if not all(isinstance(signal, str) for signal in signals):  # a rule passes one along
        signals = [p for r in rules for c in r.calls for a in c.arguments for p in subterms(a)]
    return [signal for signal in signals if isinstance(signal, str)]


def _needs_run(claim: Property) -> bool:
    return bool(claim.faults != () or claim.invariant or claim.at_end or claim.deterministic)


class Oracle:
    """Tests programs against some claims. If `fault` is given, no other kind counts."""

    def __init__(self, system: System, claims: Sequence[Claim], fault: str | None = None) -> None:
        self.system, self.claims, self.fault = system, claims, fault
        self._runs: list[tuple[Mapping[str, Any], list[Property]]] = []
        for claim in claims:
            if isinstance(claim, Property) and _needs_run(claim):
                same = [group for inputs, group in self._runs if inputs == claim.inputs]
                if same:
                    same[0].append(claim)
                else:
                    self._runs.append((claim.inputs, [claim]))
        if not claims and system.semantics:
            self._runs.append(({}, []))

    def only(self, fault: str) -> "Oracle":
        return Oracle(self.system, self.claims, fault)

    def observe(self, sample: Sample) -> Observation:
        seen = Observation()
        tests: list[tuple[Any, ...]] = [(self._run, *run) for run in self._runs]
        tests += [(self._judge, claim) for claim in self.claims if self._counts(name_of(claim))]
        for test, *arguments in tests:
            try:
                test(sample, seen, *arguments)
            except LimitError:
                seen.undecided = True
            if seen.fault:
                break
        return seen

    def _counts(self, fault: str) -> bool:
        return self.fault in (None, fault)

    def _judge(self, sample: Sample, seen: Observation, claim: Claim) -> None:
        if not isinstance(claim, Property):
            is_broken = not claim(sample.shown)
        elif claim.violation:
            is_broken = self._holds(claim.violation, sample.elaborated, sample.type, seen)
        else:
            return
        if is_broken:
            seen.fault = seen.claim = name_of(claim)
            seen.inputs = getattr(claim, "inputs", {})

    def _run(
        self, sample: Sample, seen: Observation, inputs: Mapping[str, Any], claims: list[Property]
    ) -> None:
        execution = Execution(self.system, sample.elaborated, inputs, Budget(RUN_STEPS))
        try:
            breach = self._follow(execution, sample.type, seen, claims)
        finally:
            seen.spent += execution.machine.budget.spent
            marks = evaluation_rules_in(execution.machine)
            seen.rules += [mark.name for mark in marks if not mark.is_routine]
            seen.details += [mark.name for mark in marks]
        if breach:
            (seen.claim, seen.fault), seen.inputs, seen.step = breach, inputs, seen.steps
        if breach and inputs:  # it is simpler to show, if a plain run has the fault too
            with suppress(LimitError):
                plain = run(self.system, sample.elaborated, {}, Budget(RUN_STEPS))
                if plain.fault == seen.fault:
                    seen.inputs, seen.step = {}, plain.steps

    def _follow(
        self, execution: Execution, type: Term, seen: Observation, claims: list[Property]
    ) -> tuple[str, str] | None:
        """The property that a run breaks first, and the fault."""
        named = [claim for claim in claims if self._counts(claim.name)]
        watched = [claim for claim in named if claim.invariant or claim.deterministic]
        state, earlier = None, 0
        for seen.steps, state in enumerate(execution):
            latest = evaluation_rules_in(execution.machine)[earlier:] if watched else []
            earlier += len(latest)
            if watched and seen.steps > _MAX_CHECKED_STEPS:
                watched, seen.undecided = [], True
            for claim in watched:
                try:
                    if claim.invariant and not self._holds(claim.invariant, state, type, seen):
                        seen.last_rules = [mark.name for mark in latest if not mark.is_routine]
                        return claim.name, claim.name
                    if claim.deterministic and self._forks(execution, state):
                        return claim.name, claim.name
                except LimitError:  # the run may still come to a plain fault
                    watched, seen.undecided = [c for c in watched if c is not claim], True
        fault = execution.fault
        seen.is_spoilt |= fault is not None and not self._counts(fault)
        for claim in claims:
            if fault and self._counts(fault) and (claim.faults is None or fault in claim.faults):
                return claim.name, fault
        for claim in named if execution.value is not None else ():
            if claim.at_end and not self._holds(claim.at_end, state, type, seen):
                return claim.name, claim.name
        return None

    def _holds(self, judgement: Judgement, subject: Any, type: Term, seen: Observation) -> bool:
        m = Machine(Budget(RUN_STEPS))
        arguments = (Boundary().enter(t) if isinstance(t, Term) else t for t in (subject, type))
        try:
            held = m.holds(compiled(self.system.rules).goal(judgement, *arguments, then=settle()))
        finally:
            seen.spent += m.budget.spent
        if m.guessed and not held:
            raise LimitError(f"gave up: {judgement} needs an annotation that it cannot infer")
        return held

    def _forks(self, execution: Execution, state: Any) -> bool:
        m, following = Machine(Budget(RUN_STEPS)), fresh()
        goal = execution.code.goal(execution.semantics.step, state, following)
        successors = [as_term(public(following)) for _ in m.explore(goal)]
        return any(other != successors[0] for other in successors[1:])
