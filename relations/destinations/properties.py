"""Preservation: at every step, the configuration has the program's type."""

from ..core import PROGRESS, SAFETY, Judgement, Property, Rule, given, metavariables
from .evaluation import configuration
from .readback import stands_for
from .syntax import type_
from .typing import typeo

preserved = Judgement("preserved", "⊢ {c} : {A}", c=configuration, A=type_)

c, t, A = metavariables("c t A")


@preserved.rule("Configuration")
def _() -> Rule:
    return given(stands_for(c, t), typeo(t, A)).conclude(preserved(c, A))


properties = (SAFETY, PROGRESS, Property("preservation", invariant=preserved))
