"""Why a program is ill typed, from its failed derivation."""

from dataclasses import dataclass

from relations.core import System, Term
from relations.core.budget import Budget
from relations.core.terms import Span

from ..display import Displayed
from ..queries.derivation import Derivation, span_of
from ..syntax.errors import excerpt
from .failure import at_failure


@dataclass(frozen=True)
class Explanation(Displayed):
    message: str
    span: Span | None
    rule: str | None

    def __str__(self) -> str:
        return "\n".join([self.message, *([excerpt(self.span)] if self.span else [])])


def explain(system: System, program: Term, type: Term | None, budget: Budget) -> Explanation:
    problem = at_failure(system, program, type, budget)
    step, clash = problem.machine.visit.step, problem.machine.clash
    rule = step.parent.rule.name if step.parent and step.parent.rule else None
    if clash and isinstance(clash[0], str) and clash[0] == "unbound":
        message = f"`{clash[1]}` is not bound"
    else:
        message = f"rule {rule} needs {Derivation(step, problem.boundary).conclusion()}"
        message += f": {step.premise.sentence}" if getattr(step.premise, "sentence", "") else ""
    return Explanation(message, span_of(step, problem.boundary), rule)
