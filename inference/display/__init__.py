"""How results show themselves: in a terminal, in a notebook, and on paper.

A result becomes a few `blocks` (see `figures.figure`, which is open to new types), and each of
the three renderers draws blocks. Nothing is loaded until something is shown.

>>> from inference import display, stlc
>>> print(display.text(stlc.rules["App"]))
Γ ⊢ e₁ : A → B   Γ ⊢ e₂ : A
─────────────────────────── App
       Γ ⊢ e₁ e₂ : B
"""

import sys
from importlib import import_module
from typing import Any

from relations.core import Rule, Term

__all__ = ["html", "latex", "text"]


def text(result: object, unicode: bool = True, width: int | None = None) -> str:
    """A result as lines of at most `width` columns: by default, those of the terminal."""
    from .terminal import render

    return render(_figure(result), unicode, width)


def html(result: object) -> str:
    """A result as an HTML fragment that carries its own style, and loads nothing."""
    from .web import render

    return render(_figure(result))


def latex(result: object, document: bool = True) -> str:
    """A result as a document for pdflatex, or else as a part of one that has `tex.PREAMBLE`."""
    from .tex import render

    return render(_figure(result), document)


def _figure(result: object) -> list[Any]:
    from .figures import figure

    if "inference.search" in sys.modules:  # otherwise there is nothing of the kind to show
        import_module(".findings", __name__)
    return figure(result)


class Displayed:
    """A result that displays itself."""

    def _repr_html_(self) -> str:
        return html(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(text(self, width=100))


# The relations know nothing of displays, so their classes learn it here.
for _kind in (Rule, Term):
    _kind._repr_html_ = Displayed._repr_html_  # type: ignore[union-attr]
Rule._repr_pretty_ = Displayed._repr_pretty_  # type: ignore[attr-defined]
