"""What every calculus's evaluation has in common: load a program, take steps, read the result."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .completion import complete
from .machine import Machine
from .primitives import Primitive, primitive
from .rules import Judgement, Rule, given, metavariables, once, unless
from .sorts import ANY, INT, Sort, as_term
from .substitution import equivalent
from .unknowns import unknowns

_FREE_STEPS = 256

e, T, c, c1, v, v1, n, n1 = metavariables("e T c c1 v v1 n n1")


@dataclass(frozen=True, eq=False)
class Semantics:
    """An abstract machine, as three judgements.

    - `load(program, configuration)` starts it. Each of `inputs`, which maps a name to its
      default, is one more field between those two.
    - `step(configuration, next)` moves it on.
    - `result(configuration, value)` holds when it has ended.

    A configuration with no step and no result is ``stuck``, unless a rule that was tried came
    to a `fault` or `panic` premise. The program has no holes and no annotation left out.
    """

    load: Judgement
    step: Judgement
    result: Judgement
    inputs: Mapping[str, Any] = field(default_factory=dict)

    @property
    def judgements(self) -> tuple[Judgement, ...]:
        return self.load, self.step, self.result

    def relation(self, typeo: Judgement) -> Judgement:
        """``evalo(program, value)``. What it invents of the program is well typed."""
        program, configuration = typeo.sorts[0], self.step.sorts[0]
        value = self.result.sorts[1]
        defaults = [as_term(default) for default in self.inputs.values()]
        filled = _filling(program)
        evalo = Judgement("evalo", "{e} ⇓ {v}", e=program, v=value)
        known = Judgement("known", routine=True, e=program)
        steps = Judgement("steps", routine=True, n=INT, c=configuration, v=value)

        @evalo.rule("Evaluate")
        def _() -> Rule:
            return given(
                known(e),
                filled(e),
                self.load(e, *defaults, c),
                steps(0, c, v1),
                equivalent(v1, v),
            ).conclude(evalo(e, v))

        @known.rule("Given")
        def _() -> Rule:
            return given(unless(_has_gaps(e))).conclude(known(e))

        @known.rule("Invented")
        def _() -> Rule:
            return given(_has_gaps(e), typeo(e, T)).conclude(known(e))

        @steps.rule("Result")
        def _() -> Rule:
            return given(once(self.result(c, v))).conclude(steps(n, c, v))

        @steps.rule("Step")
        def _() -> Rule:
            return given(once(self.step(c, c1)), _paced(n, n1), steps(n1, c1, v)).conclude(
                steps(n, c, v)
            )

        return evalo


@primitive(e=ANY)
def _has_gaps(m: Machine, e: Any) -> bool:
    return any(sort.innermost.program or sort is ANY for _, sort in unknowns(e))


@primitive(n=INT, later=INT)
def _paced(m: Machine, n: int, later: Any) -> bool:
    """Count a step. Each doubling of the count costs size, so an endless run holds up no other."""
    if n >= _FREE_STEPS and n & (n - 1) == 0:
        if not m.size:
            m.cramped = True
            return False
        m.size -= 1
    return m.unify(later, n + 1)


def _filling(sort: Sort) -> Primitive:
    def filled(m: Machine, e: Any) -> bool:
        return m.first(complete([(e, sort)]))

    return Primitive(filled, e=sort)
