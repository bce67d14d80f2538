"""The destination calculus."""

from pathlib import Path

from relations.destinations import system

from ...calculus import Calculus
from ...syntax.parsing import Grammar
from . import printing  # noqa: F401  (it registers its habits)
from .reading import ACTIONS

_GRAMMAR = Path(__file__).with_name("destinations.lark")

destinations = Calculus(system, Grammar(_GRAMMAR, system.constructors, ACTIONS))
