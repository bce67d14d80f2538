"""What makes a large random program worth having: it runs, and it uses what it binds."""

from itertools import islice

from relations.core import LimitError, Term
from relations.core.budget import Budget

from ..queries.problem import Problem
from ..queries.running import Execution
from .samples import CHECK_STEPS
from .sampling import Sampler
from .sketches import bindings

LARGE = 20
_STEPS = 3
_MENTIONED = 0.56  # of the bound variables, over the recent programs
_MEMORY = 0.98


class Standards:
    """Turns down some programs, and steers the sampler away from their like."""

    def __init__(self, sampler: Sampler, size: int) -> None:
        self._sampler, self._size = sampler, size
        self._surplus = 5.0  # mentioned variables, beyond the share that is wanted

    def admit(self, problem: Problem, program: Term) -> bool:
        return self._size < LARGE or (self._runs(problem) and self._mentions(program))

    def _runs(self, problem: Problem) -> bool:
        """A few that stop at once are let through: a function is a program too."""
        if problem.system.semantics is None or self._sampler.random.random() < 0.15:
            return True
        execution = Execution(problem.system, problem.elaborated(), {}, Budget(CHECK_STEPS))
        try:
            return len(list(islice(execution, _STEPS + 1))) > _STEPS
        except LimitError:
            return True

    def _mentions(self, program: Term) -> bool:
        gain = sum(bool(binding.uses) - _MENTIONED for binding in bindings(program))
        if gain < 0 and self._surplus + gain < 0:
            self._sampler.steering.regret()
            return False
        self._surplus = _MEMORY * self._surplus + gain
        return True
