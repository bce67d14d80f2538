"""Terms and judgements as phrases."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from unification import Var as LogicVariable

from relations.core import Nil
from relations.core.notation import ATOM, Slot

from ..syntax.printing import Layout, Part, call_layout, is_a, tokens
from .blocks import Run

SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", strict=True))
_CLOSERS = dict(zip("([{⟨", ")]}⟩", strict=True))


def formula(term: Any, limit: int | None = None) -> list[Run]:
    """A term or layout. After about `limit` characters, the rest is an ellipsis."""
    runs = without_empty_context(map(_run, tokens(term)))
    return list(runs) if limit is None else _shortened(runs, limit)


def _run(token: tuple[bool, Any]) -> Run:
    is_fixed, piece = token
    if is_fixed:
        return Run("notation", piece)
    if type(piece) is LogicVariable:
        name, is_metavariable, _ = str(piece.token).partition("#")
        return Run("metavariable", letter(name)) if is_metavariable else Run("name", f"?{name}")
    return piece.run if isinstance(piece, Ready) else Run("name", str(piece))


class Ready:
    """An atom in a layout that is typeset already."""

    def __init__(self, run: Run) -> None:
        self.run = run


def letter(name: str, usual: str = "Γ") -> str:
    """A metavariable as on paper, where `usual` is the letter of its sort.

    >>> letter("G1"), letter("tau2"), letter("r", "ρ"), letter("e_"), letter("locks")
    ('Γ₁', 'τ₂', 'ρ', 'e′', 'locks')
    """
    parts = re.fullmatch(r"(.+?)(\d*)(_*)", name)
    stem, index, primes = parts.groups() if parts else (name, "", "")
    initials = {"G": "Γ"} | {n[0]: greek for n, greek in GREEK.items() if greek == usual}
    if usual == "Γ":
        initials["D"] = "Δ"
    stem = GREEK.get(stem) or initials.get(stem, stem)
    return stem + index.translate(SUBSCRIPTS) + "′" * len(primes)


def without_empty_context(runs: Iterable[Run]) -> Iterator[Run]:
    """``x : A`` for ``·, x : A``, at the start of a formula."""
    runs = iter(runs)
    start = [run for run in (next(runs, None), next(runs, None)) if run]
    if start != [Run("notation", "·"), Run("notation", ", ")]:
        yield from start
    yield from runs


def _shortened(runs: Iterable[Run], limit: int) -> list[Run]:
    kept: list[Run] = []
    length, cut = 0, 0
    for run in runs:
        length += len(run.text)
        if length > limit + 6:  # an ellipsis and brackets would save nothing on less
            break
        kept.append(run)
        cut = len(kept) if length <= limit else cut
    else:
        return kept
    unclosed: list[str] = []
    for character in "".join(run.text for run in kept[:cut] if run.kind == "notation"):
        if character in _CLOSERS:
            unclosed.append(_CLOSERS[character])
        elif unclosed and character == unclosed[-1]:
            unclosed.pop()
    return [*kept[:cut], Run("notation", "…" + "".join(reversed(unclosed)))]


def plain_call(relation: Any, arguments: Sequence[Any]) -> Layout:
    """A call. A look-up that passes no markers does not mention them."""
    pieces, last = list(call_layout(relation, arguments).pieces), relation.notation[-1]
    for at, (piece, following) in enumerate(pairwise(pieces)):
        if isinstance(piece, Part) and isinstance(following, str) and following[0] in "[(":
            pieces[at] = Part(piece.term, ATOM)  # as in (e₁ e₂)[v/x]
    if isinstance(last, Slot) and relation.fields[last.position - 1] == "markers":
        passed_none = is_a(arguments[last.position - 1], Nil[0])
        pieces = pieces[:-2] if passed_none and pieces[-2:-1] == [" past "] else pieces
    return Layout(0, pieces)
