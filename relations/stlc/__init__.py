"""The simply typed λ-calculus, in Curry's style."""

from ..core import PROGRESS, SAFETY, Property, System
from .evaluation import semantics
from .typing import typeo

system = System(
    "stlc", typeo, semantics, (SAFETY, PROGRESS, Property("preservation", invariant=typeo))
)
evalo = system.evalo

__all__ = ["evalo", "system", "typeo"]
