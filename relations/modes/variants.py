"""The source as it is written: nothing makes an occurrence aliased."""

from ..core import Rule, Variant, axiom, rule
from .usage import Seen, a, b, meets


@rule("Meet")
def unmarked_meeting() -> Rule:
    return axiom(meets(a, Seen(b)))


variants = {"as-written": Variant(replace=[unmarked_meeting])}
