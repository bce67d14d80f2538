"""Time, purity and linear widgets: Krishnaswami's typing notes for AdjS."""

from ..core import System
from . import cases, declarations, evaluation, linear  # noqa: F401  (they add rules)
from .machine import semantics
from .programs import typeo
from .properties import properties
from .variants import variants

system = System("reactive", typeo, semantics, properties, variants)
evalo = system.evalo

__all__ = ["evalo", "system", "typeo"]
