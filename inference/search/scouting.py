"""Finds programs for the typing rules that a stream of random programs has not used yet."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Container
from contextlib import suppress
from functools import cached_property
from random import Random

from relations.core import LimitError, Rule, System, Term, size
from relations.core.rules import Call
from relations.core.sorts import Constructor
from relations.core.terms import subterms

from ..syntax.errors import ParseError
from . import edits
from .annotating import Annotator
from .coverage import empty_coverage, marked, rule_names
from .samples import Sample, assignments, checked, fill_unconstrained, is_finished, is_legible
from .sampling import Sampler
from .sketches import bare, presented

_WARM_UP = 60  # programs, in which chance alone uses most rules
_MAX_TRIALS = 100  # between one program and the next; a short stream has fewer
_PATIENCE = 20_000  # trials for one rule, after which it is taken to be out of reach
_KEPT = 6  # programs for each rule
_SMALL = 12
_PLIANT_BULK = 30
_GROWTHS = 12  # attempts to bring a find to full size

Feature = str | Constructor
"""The name of a rule, or a form in an annotation."""


class Scout:
    """Searches among small programs, which are cheap, and builds a large one round each find.

    It keeps small programs for each rule, and edits those of rare rules and of a missing rule's
    neighbours.
    """

    def __init__(self, system: System, parse: Callable[[str], Term], random: Random) -> None:
        self.system, self.parse, self.random = marked(system), parse, random
        wanted = empty_coverage(system, ascriptions=True).rules
        self.missing = {name: rule for rule, name in rule_names(system).items() if name in wanted}
        self._rules: dict[Feature, Rule] = dict(self.missing.items())
        self._neighbours = _neighbours(self.missing)
        self._pliant: dict[Rule, deque[Term]] = defaultdict(lambda: deque(maxlen=2 * _KEPT))
        self._pairs = _counterparts(system)
        self._programs = 0
        self._trials = Counter[str]()
        self._used = Counter[Feature]()  # by the stream's programs
        self._kept: dict[Feature, list[Term]] = defaultdict(list)
        self._least: dict[Feature, int] = {}  # the bulk of the first that is kept
        self._annotator = Annotator(random)

    @cached_property
    def _sampler(self) -> Sampler:
        """It is first needed after the warm-up, when it is known which rules are rare."""
        favoured = [rule.name for rule in self.missing.values()]
        return Sampler(self.system, self.random, self.parse, favoured=favoured)

    def note(self, program: Term) -> None:
        """Count in a program that the stream gives."""
        self._programs += 1
        with suppress(LimitError):
            if sample := self.missing and checked(self.system, program):
                self._used.update(self._keep(program, sample))
                self.missing = {n: r for n, r in self.missing.items() if n not in sample.rules}

    def find(self, size: int, slack: float) -> Term | None:
        """A program of about this size that uses a missing rule, if one turns up soon."""
        for _ in range(min(self._programs // 4, _MAX_TRIALS) if self._programs >= _WARM_UP else 0):
            if not self.missing:
                break
            name = min(self.missing, key=self._trials.__getitem__)
            with suppress(LimitError, ParseError):
                self._trials[name] += 1
                small = self._trial(self.missing[name])
                small = small and self._confirmed(small)
                if small and (large := self._grown(small, size, slack)):
                    return large
            if self._trials[name] >= _PATIENCE:
                del self.missing[name]
        return None

    def _trial(self, rule: Rule) -> Term | None:
        """A new program, if it seems to use a missing rule."""
        if self._kept and self.random.random() < 0.85:
            sample = self._edited(rule)
        else:
            sample = self._derived(edits.blank(self.random.randint(2, 8)))
        if sample is None or not is_finished(program := presented(sample.elaborated)):
            return None
        self._keep(program, sample)
        return None if self.missing.keys().isdisjoint(sample.rules) else program

    def _edited(self, rule: Rule) -> Sample | None:
        random, wanted = self.random, self._wanted(rule)
        # A rule with a subject needs new program text. The others depend on types.
        is_retyped = random.random() < (0.75 if rule.judgement.subject is None else 0.2)
        if is_retyped and self._pliant[rule] and random.random() < 0.4:
            return self._retyped(rule, random.choice(self._pliant[rule]), ())
        feature = self._feature(rule, wanted)
        kept = self._kept[feature]
        parent = kept[0] if random.random() < 0.4 else random.choice(kept)
        if random.random() < (size(parent) / (2 * _SMALL)) ** 2:
            return self._derived(edits.hoist(parent, random))
        if is_retyped:
            focus = _forms(self._rules[feature].conclusion) if feature in self._rules else ()
            return self._retyped(rule, parent, focus)
        parent = bare(parent, random.random() < 0.5) if random.random() < 0.7 else parent
        edit = random.choice((edits.wrap, edits.refill))
        return self._derived(edit(parent, random, random.choice((1, 2, 3, 5))))

    def _retyped(self, rule: Rule, parent: Term, focus: Container[Constructor]) -> Sample | None:
        """A program that bears one change of annotation, and stays near the rule, may bear more."""
        sample = checked(self.system, self._annotator.edit(parent, self._wanted(rule), focus))
        if sample and not self._neighbours[rule].isdisjoint(sample.rules):
            program = presented(sample.elaborated)
            if is_finished(program) and _bulk(program) <= _PLIANT_BULK:
                self._pliant[rule].append(program)
        return sample

    def _feature(self, rule: Rule, wanted: set[Constructor]) -> Feature:
        """One that is rare, has a small program, and is often close to the rule."""
        features, near = list(self._kept), self._neighbours[rule] | wanted
        if self.random.random() < 0.7:
            features = [feature for feature in features if feature in near] or features
        weights = [1 / (self._used[f] + 1) / (size(self._kept[f][0]) + 3) for f in features]
        return self.random.choices(features, weights)[0]

    def _wanted(self, rule: Rule) -> set[Constructor]:
        """The forms that a rule is about. One that nobody writes may have a written counterpart."""
        forms = _forms(rule.conclusion)
        unwritten = set(filter(self._annotator.lacks, forms))
        return forms.union(*(pair for pair in self._pairs if pair & unwritten))

    def _keep(self, program: Term, sample: Sample) -> list[Feature]:
        """Gives the program's features."""
        features: list[Feature] = [*sample.rules, *self._annotator.learn(program)]
        bulk = _bulk(program)
        for feature in features:
            kept = self._kept[feature]
            if bulk <= self._least.get(feature, bulk):
                self._least[feature] = bulk
                kept.insert(0, program)
            elif sample.size <= _SMALL:
                kept.insert(1, program)
            del kept[_KEPT:]
        return features

    def _derived(self, sketch: edits.Sketch) -> Sample | None:
        if problem := self._sampler.derive(sketch):
            fill_unconstrained(problem, self.random)
            return next(assignments(problem, self.random), None)
        return None

    def _confirmed(self, program: Term) -> Term | None:
        """The program as its text reads, if that too uses a missing rule."""
        written = self.parse(str(program))
        sample = checked(self.system, written)
        if sample is None or self.missing.keys().isdisjoint(sample.rules):
            return None
        return written if is_legible(written, self.parse) else None

    def _grown(self, program: Term, wanted: int, slack: float) -> Term | None:
        for _ in range(_GROWTHS):
            if size(program) >= wanted - slack:
                break
            sample = self._derived(edits.enclose(program, self.random, wanted - size(program)))
            if sample and size(program) < sample.size <= wanted + slack:
                program = self._confirmed(sample.shown) or program
        return program if abs(size(program) - wanted) <= slack else None


def _bulk(program: Term) -> int:
    """Unlike size, this counts annotations."""
    return sum(1 for _ in subterms(program))


def _forms(call: Call) -> set[Constructor]:
    parts = (part for term in call.arguments for part in subterms(term))
    return {part[0] for part in parts if isinstance(part, tuple)}


def _neighbours(rules: dict[str, Rule]) -> dict[Rule, set[Feature]]:
    """For each rule, those that can stand in its place, or just above or below it."""
    mentioned = {rule: {call.relation for call in rule.calls} for rule in rules.values()}
    return {
        rule: {
            name
            for name, other in rules.items()
            if rule.judgement in mentioned[other] or other.judgement in mentioned[rule]
        }
        for rule in mentioned
    }


def _counterparts(system: System) -> list[set[Constructor]]:
    """The forms that a rule's conclusion sets side by side, as one that reads annotations does."""
    rules = [rule for j in system.typing_judgements for rule in system.rules.of(j)]
    heads = [[t[0] for t in rule.conclusion.arguments if isinstance(t, tuple)] for rule in rules]
    return [set(forms) for forms in heads if len(forms) == 2]
