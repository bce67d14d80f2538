"""The simply typed λ-calculus. Its grammar comes from its notation."""

from relations.stlc import system

from ..calculus import Calculus

stlc = Calculus(system)
