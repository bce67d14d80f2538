"""λrgnURAL, the calculus of qualifiers and region capabilities."""

from pathlib import Path

from relations.regions import system

from ...calculus import Calculus
from ...syntax.parsing import Grammar
from . import printing  # noqa: F401  (it registers its habits)
from .lexer import QualifierLexer
from .reading import ACTIONS

_GRAMMAR = Path(__file__).with_name("regions.lark")

regions = Calculus(system, Grammar(_GRAMMAR, system.constructors, ACTIONS, QualifierLexer))
