"""Jupyter: cell magics, and a widget for exploring a calculus. Needs the ``notebook`` extra."""

from typing import TYPE_CHECKING, Any

from ..calculus import Calculus

if TYPE_CHECKING:
    from .explorer import Explorer

__all__ = ["explore"]


def load(ipython: Any) -> None:
    """Register ``%%derivo``, and a cell magic named after each built-in calculus."""
    from .magics import register

    register(ipython)


def explore(
    calculus: Calculus, program: object = "", type: object = None, seed: int | None = None
) -> "Explorer":
    """A widget in which to edit a program, switch rules off and on, and see what follows."""
    if not isinstance(calculus, Calculus):
        raise TypeError(f"expected a calculus, such as inference.stlc, not {calculus!r}")
    try:
        from .explorer import Explorer
    except ModuleNotFoundError as error:
        raise ImportError("the explorer needs ipywidgets: install the `notebook` extra") from error
    return Explorer(calculus, str(program), "" if type is None else str(type), seed)
