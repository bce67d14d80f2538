"""The contexts of a derivation, as a paper would write them.

The engine passes a whole scope to both sides of a split. Here each side keeps only the variables
that it mentions. A context that is still long gets a letter, and a line in a legend.
"""

from collections import Counter
from collections.abc import Callable, Container, Iterable, Sequence
from typing import Any, NamedTuple

from relations.contexts import Context
from relations.core import SCOPE, Bind, Empty, Mark, Term
from relations.core.notation import ATOM, Slot
from relations.core.substitution import free_names
from relations.core.terms import make

from ..syntax.printing import Layout, Part, declared, is_a
from .blocks import Run, spelled
from .formulas import SUBSCRIPTS, Ready, formula, letter

_SHORT = 30  # characters of a context that needs no letter
_LONGEST = 600
_LOOK_BACK = 12  # how many entries a definition may add to an earlier letter


class View(NamedTuple):
    """A scope, and the nodes of it that are shown: each stands for its last entry."""

    scope: Term
    entries: tuple[Term, ...]

    def without(self, hidden: Container[int]) -> "View":
        """`hidden` has the ids of entries."""
        return self._replace(entries=tuple(e for e in self.entries if id(e) not in hidden))


def contexts_in(term: Any) -> list[Term]:
    """The contexts that an argument is or shows, as ``Δ; Γ`` shows a Γ."""
    if _is_context(term):
        return [term]
    return [part for _, part in _shown_fields(term) if _is_context(part)]


def with_contexts(term: Any, phrase: Callable[[Term], list[Run]]) -> Any:
    """An argument to print, with a phrase in the place of each of its contexts."""

    def typeset(context: Term) -> Layout:
        return Layout(ATOM, [Part(Ready(run)) for run in phrase(context)])

    if _is_context(term):
        return typeset(term)
    changed = {at: typeset(part) for at, part in _shown_fields(term) if _is_context(part)}
    return make(*(changed.get(at, part) for at, part in enumerate(term)))


def _is_context(term: Any) -> bool:
    return isinstance(term, Term) and (term[0] is Context or term[0].sort is SCOPE)


def _shown_fields(term: Any) -> list[tuple[int, Any]]:
    slots = term[0].notation if isinstance(term, Term) and term[0].opaque else ()
    return [(slot.position, term[slot.position]) for slot in slots if isinstance(slot, Slot)]


def view(context: Term, below: View | None, needed_by: Sequence[Any] | None = None) -> View:
    """What to show of a context, given what the rule `below` it shows.

    If the rule has split its context, this side is `needed_by` some terms.
    """
    rest = scope = context[1] if is_a(context, Context) else context
    added = []
    while (is_a(rest, Bind) or is_a(rest, Mark)) and not (below and rest is below.scope):
        added.append(rest)
        rest = rest[1]
    inherited = below.entries if below and rest is below.scope else ()
    if needed_by is not None and is_a(context, Context):
        inherited = _needed(inherited, _names(needed_by), added)
    return View(scope, (*inherited, *reversed(added)))


def _needed(entries: Sequence[Term], names: set[str], added: Sequence[Term]) -> tuple[Term, ...]:
    names -= {entry[2] for entry in added if is_a(entry, Bind)}
    kept = []
    for entry in reversed(entries):
        if is_a(entry, Mark):
            kept.append(entry)
        elif entry[2] in names:
            kept.append(entry)
            names = names - {entry[2]} | _names(entry[3:])
    while kept and is_a(kept[-1], Mark):  # no look-up passes it
        kept.pop()
    return tuple(reversed(kept))


def _names(terms: Iterable[Any]) -> set[str]:
    return {name for term in terms for _, name in free_names(term)}


class Legend:
    """Letters for what is too long to repeat."""

    def __init__(self) -> None:
        self.definitions: dict[str, tuple[Run, list[Run]]] = {}
        self._counts = Counter[str]()
        self._letters: dict[tuple[int, ...], Run] = {}  # by the ids of what they stand for

    def context(self, entries: tuple[Term, ...]) -> list[Run]:
        """A context in full if it is short, and otherwise its letter."""
        key = tuple(map(id, entries))
        if key not in self._letters:
            whole = formula(_layout(Empty, entries[:_SHORT]), 2 * _SHORT)
            if "…" not in spelled(whole) and (len(spelled(whole)) <= _SHORT or len(entries) == 1):
                return whole
            ends = range(len(key) - 1, max(len(key) - _LOOK_BACK, 0), -1)
            end = next((end for end in ends if key[:end] in self._letters), 0)
            start = Ready(self._letters[key[:end]]) if end else Empty
            body = formula(_layout(start, entries[end:]), _LONGEST)
            self._letters[key] = self._define("Γ", body)
        return [self._letters[key]]

    def abbreviation(self, term: Term) -> Run:
        if (key := (0, id(term))) not in self._letters:
            self._letters[key] = self._define(letter(term[0].sort.letter), formula(term, _LONGEST))
        return self._letters[key]

    def _define(self, stem: str, body: list[Run]) -> Run:
        text = spelled(body)
        if text not in self.definitions or "…" in text:  # what is cut short may differ
            self._counts[stem] += 1
            name = Run("metavariable", f"{stem}{self._counts[stem]}".translate(SUBSCRIPTS))
            text += name.text * (text in self.definitions)
            self.definitions[text] = name, body
        return self.definitions[text][0]


def _layout(start: Any, entries: Sequence[Term]) -> Layout:
    return Layout(0, [Part(start), *(p for entry in entries for p in declared(entry).pieces[1:])])
