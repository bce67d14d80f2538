"""Terms as text, from the notation that their constructors declare."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple

from immutables import Map
from unification import Var as LogicVariable

from relations.core import OMITTED, Cons, Nil, Term
from relations.core.notation import ATOM, Optional, Piece, Slot
from relations.core.renaming import LARGE, refuse_if_huge
from relations.core.sorts import Constructor

from .spelling import ASCII


class Part(NamedTuple):
    """A subterm, which gets brackets if it is looser than `level`."""

    term: Any
    level: int = 0


class Layout(NamedTuple):
    level: int
    pieces: Sequence[str | Part]


_habits: dict[Constructor, Callable[[Any], Any]] = {}


def prints(*forms: Constructor) -> Callable[[Callable[[Any], Any]], Callable[[Any], Any]]:
    """Give constructors a habit of printing that their notation cannot express.

    The function gets the term, and returns a `Layout`, or another term to print in its place, or
    None for the declared notation. Any part of the term may be a hole or a logic variable.
    """

    def register(habit: Callable[[Any], Any]) -> Callable[[Any], Any]:
        _habits.update(dict.fromkeys(forms, habit))
        return habit

    return register


def is_a(term: Any, form: Constructor) -> bool:
    return isinstance(term, Term) and term[0] is form


def is_list(term: Any) -> bool:
    """Whether a list is known to its end."""
    while is_a(term, Cons):
        term = term[2]
    return is_a(term, Nil[0])


def layout(term: Any) -> Any:
    """How to print a term: a `Layout`, or an atom."""
    while isinstance(term, Term):
        chosen = _habits[term[0]](term) if term[0] in _habits else None
        if chosen is None:
            chosen = declared(term)
            if len(chosen.pieces) == 1 and type(chosen.pieces[0]) is Part:
                chosen = chosen.pieces[0].term if not chosen.pieces[0].level else chosen
        term = chosen
    if type(term) is Map:
        return table_layout(term)
    return term


def table_layout(table: Map[Any, Any], prefix: str = "") -> Layout:
    """`prefix` stands before each key."""
    rows: list[Any] = [[", ", prefix, Part(key), " ↦ ", Part(table[key])] for key in sorted(table)]
    return Layout(ATOM, ["{", *[piece for row in rows for piece in row if piece][1:], "}"])


def declared(term: Term) -> Layout:
    return Layout(term[0].level, list(fill(term[0].notation, term)))


def slots(notation: Sequence[Piece]) -> Iterator[Slot]:
    for piece in notation:
        if isinstance(piece, Optional):
            yield from slots(piece.pieces)
        elif isinstance(piece, Slot):
            yield piece


def fill(notation: Sequence[Piece], term: Sequence[Any]) -> Iterator[str | Part]:
    """A notation with the fields of `term`, which start at position 1, in its slots."""
    for piece in notation:
        if isinstance(piece, str):
            yield piece
        elif isinstance(piece, Optional):
            if any(isinstance(p, Slot) and term[p.position] is not OMITTED for p in piece.pieces):
                yield from fill(piece.pieces, term)
        elif piece.separator is None:
            yield Part(term[piece.position], piece.level or 0)
        else:
            yield from _separated(term[piece.position], piece.level or 0, piece.separator)


def _separated(items: Any, level: int, separator: str) -> Iterator[str | Part]:
    while is_a(items, Cons):
        _, item, items = items
        yield Part(item, level)
        if not is_a(items, Nil[0]):
            yield separator
    if not is_a(items, Nil[0]):
        yield Part(items)


@prints(Cons)
def _list(term: Term) -> Layout | None:
    return Layout(ATOM, ["[", *_separated(term, 0, ", "), "]"]) if is_list(term) else None


def tokens(root: Any) -> Iterator[tuple[bool, Any]]:
    """The text of a term or layout: (True, fixed text) and (False, atom or logic variable)."""
    pending: list[Any] = [Part(root)]
    for printed in count():
        if not pending:
            return
        if printed == LARGE:  # a type can be exponentially larger than its program
            refuse_if_huge(root)
        piece = pending.pop()
        if type(piece) is str:
            yield True, piece
        elif type(laid := layout(piece.term)) is not Layout:
            yield False, laid
        elif laid.level < piece.level:
            pending += [")", *reversed(laid.pieces), "("]
        else:
            pending += reversed(laid.pieces)


def show(term: Any, unicode: bool = False) -> str:
    """A term or layout as text. The ASCII form parses back to the same term."""
    return "".join(
        (text if unicode else text.translate(ASCII)) if is_fixed else _atom(text)
        for is_fixed, text in tokens(term)
    )


def call_layout(relation: Any, arguments: Sequence[Any]) -> Layout:
    """A judgement or constraint, applied to arguments."""
    return Layout(0, list(fill(relation.notation, (relation, *arguments))))


def _atom(atom: Any) -> str:
    if type(atom) is LogicVariable:
        letter, is_metavariable, _ = str(atom.token).partition("#")
        return letter if is_metavariable else f"?{letter}"
    return str(atom)


Term.printer = show
