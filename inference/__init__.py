"""derivo: write a type system's rules once, and run them in every direction.

>>> from inference import stlc
>>> stlc.check(r"\\f. \\x. f x")
well typed: ('a -> 'b) -> 'a -> 'b
"""

from importlib import import_module
from typing import Any

from relations.core import LimitError, RuleError

from .calculus import Calculus
from .parallel import pickling  # noqa: F401  (it teaches pickle about terms)
from .queries.checking import IllTyped
from .syntax.errors import ParseError

CALCULI = ("stlc", "modes", "regions", "borrow", "destinations", "reactive")

__all__ = ["Calculus", "IllTyped", "LimitError", "ParseError", "RuleError", *CALCULI]


def load_ipython_extension(ipython: Any) -> None:
    """What ``%load_ext inference`` calls."""
    from .notebook import load

    load(ipython)


def __dir__() -> list[str]:
    return sorted({*globals(), *CALCULI})


def __getattr__(name: str) -> Calculus:
    """Load a calculus when it is first named, so that each pays only for itself."""
    if name not in CALCULI:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".calculi.{name}", __name__), name)
