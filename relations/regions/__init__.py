"""λrgnURAL, by Fluet, Morrisett and Ahmed: regions whose capabilities are substructural values."""

from ..core import System
from . import polymorphism, references  # noqa: F401 (they add rules to `typing`)
from .evaluation import semantics
from .properties import properties
from .typing import typeo
from .variants import variants

system = System("regions", typeo, semantics, properties, variants)
evalo = system.evalo

__all__ = ["evalo", "system", "typeo"]
