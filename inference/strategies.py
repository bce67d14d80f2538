"""Hypothesis strategies, for testing a compiler or an interpreter on well-typed programs.

>>> from hypothesis import given, settings
>>> from inference import stlc
>>> @settings(max_examples=20, deadline=None, database=None)
... @given(programs(stlc, size=12))
... def test_programs_run(program):
...     assert stlc.run(program).fault is None
>>> test_programs_run()
"""

from typing import Any

from relations.core import Term

from .calculus import Calculus
from .queries.inputs import Program, natural

try:
    from hypothesis import strategies
except ImportError as error:
    raise ImportError("inference.strategies needs Hypothesis: pip install hypothesis") from error


__all__ = ["programs"]


def programs(
    calculus: Calculus, size: int = 20, type: Program | None = None
) -> strategies.SearchStrategy[Term]:
    """Well-typed programs of up to about `size`. A failing one shrinks to a smaller size."""
    natural("size", size)
    wanted: Any = calculus.parse_type(type) if isinstance(type, str) else type
    # Hypothesis draws small numbers most often, and the larger of two draws makes up for that.
    sizes = strategies.integers(min(size, 1), size)
    return strategies.tuples(sizes, sizes, strategies.integers(0, 2**32)).map(
        lambda drawn: next(calculus.generate(max(drawn[:2]), drawn[2], wanted))
    )
