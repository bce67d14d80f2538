"""The mode calculus."""

from pathlib import Path

from relations.modes import system

from ...calculus import Calculus
from ...syntax.parsing import Grammar
from . import printing  # noqa: F401  (it registers its habits)
from .reading import ACTIONS

_GRAMMAR = Path(__file__).with_name("modes.lark")

modes = Calculus(system, Grammar(_GRAMMAR, system.constructors, ACTIONS))
