"""The source as it is written: a swap may change a cell's type, whoever else points to it."""

from ..core import Rule, Variant, axiom, rule
from ..toolkit.alternatives import DIFFERENT
from .literal import literal
from .references import T2, T3, q, swappable


@rule("Swap-Strong")
def unconditional_strong_swap() -> Rule:
    return axiom(swappable(DIFFERENT, q, T2, T3))


variants = {"as-written": Variant(replace=[unconditional_strong_swap]), "literal": literal}
