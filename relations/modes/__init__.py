"""Locality, linearity and uniqueness: an early draft of the mode calculus behind OxCaml."""

from ..core import System
from .evaluation import semantics
from .properties import properties
from .typing import typeo
from .variants import variants

system = System("modes", typeo, semantics, properties, variants)
evalo = system.evalo

__all__ = ["evalo", "system", "typeo"]
