"""The borrow calculus, and its way out to Rust."""

from pathlib import Path

from relations.borrow import system
from relations.core.budget import Budget

from ...calculus import STEPS, Calculus
from ...queries.inputs import Program
from ...syntax.parsing import Grammar
from . import printing  # noqa: F401  (it registers its habits)
from .reading import ACTIONS

_GRAMMAR = Path(__file__).with_name("borrow.lark")


class BorrowCalculus(Calculus):
    """A calculus whose programs can also be written in Rust."""

    def to_rust(
        self, program: Program, type: Program | None = None, *,
        budget: float = STEPS, seconds: float | None = None,
    ) -> str:  # fmt: skip
        """A Rust program that prints what `run` gives.

        Moves and loans are left for rustc to judge, so a program that breaks only their rules
        is exported too. Any other type error raises `IllTyped`.
        """
        from .rust import to_rust

        limit = Budget(budget, seconds)
        return to_rust(self.system, *self._read(program, type, limit), limit)

    exports = {"rust": to_rust}


borrow = BorrowCalculus(system, Grammar(_GRAMMAR, system.constructors, ACTIONS))
