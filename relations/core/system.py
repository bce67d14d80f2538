"""A calculus as a whole: its typing judgement, its machine, its properties and its variants."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from .detours import Detours
from .errors import RuleError
from .evaluation import Semantics
from .rules import Judgement, Rule
from .ruleset import DECLARED, Ruleset, Variant
from .sorts import Constructor, Sort
from .terms import subterms


@dataclass(frozen=True, eq=False)
class Property:
    """What must hold of every well-typed program.

    - Its run has none of `faults`, or no fault at all if that is None.
    - `invariant(configuration, type)` holds at every step, and `at_end(configuration, type)` of
      the last configuration of a run that has a result.
    - If `deterministic`, no configuration has two successors.
    - `violation(program, type)` has no derivation.

    `name` is the fault reported for a breach of any of the last three. `inputs` replace the
    defaults of the semantics in these runs.
    """

    name: str
    faults: tuple[str, ...] | None = ()
    invariant: Judgement | None = None
    at_end: Judgement | None = None
    deterministic: bool = False
    violation: Judgement | None = None
    inputs: Mapping[str, Any] = field(default_factory=dict)


SAFETY = Property("safety", faults=None)
PROGRESS = Property("progress", faults=("stuck",))


@dataclass(frozen=True, eq=False)
class System:
    """`typeo(program, type)` relates closed programs to their types.

    Two claims about the declared rules speed up synthesis, and a variant makes neither: that a
    smallest program needs no `detours`, and that `values_have_types`: a printed result that reads
    as a program has the type of the program that gave it.
    """

    name: str
    typeo: Judgement
    semantics: Semantics | None = None
    properties: tuple[Property, ...] = (SAFETY,)
    variants: Mapping[str, Variant] = field(default_factory=dict)
    rules: Ruleset = DECLARED
    detours: Detours | None = None
    values_have_types: bool = False
    original: "System | None" = field(default=None, repr=False)
    """What this is a variant of."""

    def __post_init__(self) -> None:
        if not isinstance(self.typeo, Judgement) or len(self.typeo.fields) != 2:
            raise RuleError("a calculus needs a judgement of two fields: a program and its type")
        if not self.program_sort.program:
            raise RuleError(f"the sort {self.program_sort} must be declared with program=True")
        if all(judgement.subject is None for judgement in self.typing_judgements):
            raise RuleError('the typing judgement must name its program field: subject="e"')

    @property
    def program_sort(self) -> Sort:
        return self.typeo.sorts[0]

    @property
    def type_sort(self) -> Sort:
        return self.typeo.sorts[1]

    def varied(self, variant: Variant) -> "System":
        if not any((variant.add, variant.replace, variant.remove)):
            return self
        rules = self.rules.varied(variant)
        return replace(self, rules=rules, detours=None, values_have_types=False, original=self)

    @cached_property
    def evalo(self) -> Judgement:
        if self.semantics is None:
            raise RuleError(f"{self.name} has no evaluation rules")
        return self.semantics.relation(self.typeo)

    @property
    def typing_judgements(self) -> list[Judgement]:
        return self.rules.reachable(self.typeo)

    @property
    def judgements(self) -> list[Judgement]:
        """Those of typing, then of evaluation, then of the properties."""
        roots = [*(self.semantics.judgements if self.semantics else ())]
        roots += [j for p in self.properties for j in (p.invariant, p.at_end, p.violation) if j]
        return list(dict.fromkeys(self.typing_judgements + self.rules.reachable(*roots)))

    @property
    def all_rules(self) -> list[Rule]:
        return [rule for judgement in self.judgements for rule in self.rules.of(judgement)]

    @property
    def constructors(self) -> list[Constructor]:
        """Those that the rules mention, and the variables of their sorts."""
        terms = [term for r in self.all_rules for call in r.calls for term in call.arguments]
        mentioned = [part for term in terms if isinstance(term, tuple) for part in subterms(term)]
        forms = list(dict.fromkeys(part[0] for part in mentioned if isinstance(part, tuple)))
        sorts = [self.program_sort, self.type_sort, *(s for form in forms for s in form.sorts)]
        for sort in dict.fromkeys(sort.innermost for sort in sorts):
            forms += [sort.variable] if sort.variable else []
            forms += [element[0] for element in sort.order.elements] if sort.order else []
        return [form for form in dict.fromkeys(forms) if not form.is_hole]
