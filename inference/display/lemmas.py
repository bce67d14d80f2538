"""Cuts a proof that is too large for the page into named parts, as a paper does."""

from collections.abc import Callable
from dataclasses import replace

from .blocks import Inference, Phrase, Run, spelled
from .formulas import SUBSCRIPTS

GAP = 3
"""The columns between two premises."""


def _length(phrase: Phrase) -> int:
    return len(spelled(phrase))


def _label(node: Inference) -> int:
    return len(node.label) + 1 if node.label else 0


def cut(
    root: Inference, width: float, height: int, measure: Callable[[Phrase], int] = _length
) -> list[tuple[Phrase, Inference]]:
    """The proof, with no name, and then each part that it refers to by name."""
    copies: dict[Inference, Inference] = {}
    sizes: dict[Inference, tuple[int, int]] = {}
    parts: dict[Inference, Inference] = {}  # by the reference that stands in their place
    for original in reversed(root.nodes()):
        premises = [copies[premise] for premise in original.premises]
        label = _label(original)
        while True:
            row = sum(sizes[premise][0] + GAP for premise in premises) - GAP
            # The line ends where the last premise's does, so the two labels share their columns.
            row += max(0, label - _label(premises[-1])) if premises else 0
            wide = row > width
            tall = [p for p in premises if p.label and (wide or sizes[p][1] >= height)]
            tall = [p for p in tall if p.premises]
            if not tall:
                break
            largest = max(tall, key=lambda premise: sizes[premise][0])
            reference = Inference(())
            premises[premises.index(largest)] = reference
            parts[reference], sizes[reference] = largest, (3, 1)
        copy = copies[original] = replace(original, premises=premises)
        levels = 1 + max((sizes[premise][1] for premise in premises), default=0)
        sizes[copy] = max(row, measure(copy.conclusion) + label), levels

    named: list[tuple[Phrase, Inference]] = [((), copies[root])]
    for _, part in named:
        for reference in filter(parts.__contains__, part.nodes()):
            reference.conclusion = [Run("metavariable", f"D{len(named)}".translate(SUBSCRIPTS))]
            named.append((reference.conclusion, parts[reference]))
    return named
