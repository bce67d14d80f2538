"""Holes, destinations and scope indices: an early draft of Bagrel and Spiwack's calculus."""

from ..core import System
from .detours import detours
from .evaluation import semantics
from .properties import properties
from .typing import typeo
from .variants import variants

system = System(
    "destinations", typeo, semantics, properties, variants, detours=detours, values_have_types=True
)
evalo = system.evalo

__all__ = ["evalo", "system", "typeo"]
