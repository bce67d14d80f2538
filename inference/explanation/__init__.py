"""Why a program is ill typed, from its failed derivation. Nothing here knows any calculus.

`failure` finds the call that matters, while `provenance` records where each value came from.
`conflicts` and `bounds` work out what clashed. `narration`, `mismatches` and `ranges` word the
message, `reasons` the notes, and `report` lays them out.
"""

from relations.core import System, Term
from relations.core.budget import Budget
from relations.core.collector import collector_paused

from ..syntax.spelling import to_ascii
from .conflicts import diagnose
from .failure import find_failure
from .narration import narrate
from .report import Explanation, Note
from .scene import Scene

__all__ = ["Explanation", "Note", "explain", "to_ascii"]


@collector_paused()
def explain(system: System, program: Term, type: Term | None, budget: Budget) -> Explanation:
    """Why `program` has no type, or does not have `type`. `budget` is that of the check."""
    failure = find_failure(system, program, type, budget)
    conflict = diagnose(failure)
    return narrate(Scene(failure), conflict)
