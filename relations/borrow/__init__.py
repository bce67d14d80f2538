"""Moves, borrows and lifetimes: the notes for borrow-lambda, by Dwivedula and Zhang."""

from ..core import System
from . import data, pointers, references, vectors  # noqa: F401  (they declare rules)
from .properties import properties
from .results import semantics
from .typing import typeo
from .variants import variants

system = System("borrow", typeo, semantics, properties, variants)
evalo = system.evalo

__all__ = ["evalo", "system", "typeo"]
