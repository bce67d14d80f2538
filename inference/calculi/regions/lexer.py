"""Tells a hole that is a qualifier from a hole that is a term.

``? (x)`` is an application and ``? (x, y)`` is a pair, which takes more lookahead than LALR has.
"""

from collections.abc import Iterator
from typing import Any

from lark import Token
from lark.exceptions import UnexpectedCharacters
from lark.lexer import BasicLexer

from ...syntax.parsing import MAX_UNFINISHED

_TAKES_A_QUALIFIER = {
    "\\", "λ", "/\\", "Λ", "<", "⟨", "inl", "inr", "fold", "new", "pack", "newrgn",
}  # fmt: skip
_OPENING, _CLOSING = {"(", "<", "⟨"}, {")", ">", "⟩"}


class QualifierLexer(BasicLexer):
    __future_interface__ = 2

    def lex(self, state: Any, parser_state: Any) -> Iterator[Token]:
        held: list[Token] = []  # a hole, and what follows it until that has told what it is
        depth = 0
        try:
            for token in super().lex(state, parser_state):
                if not held and token.type != "HOLE":
                    yield token
                    continue
                held.append(token)
                depth = max(0, depth + (token in _OPENING) - (token in _CLOSING))
                is_told = not depth and all(last.type != "HOLE" for last in held[-2:])
                if is_told or depth > MAX_UNFINISHED:
                    yield from _marked(held)
                    held, depth = [], 0
        except UnexpectedCharacters:
            yield from _marked(held)  # an earlier mistake is the one to report
            raise
        yield from _marked(held)


def _marked(tokens: list[Token]) -> Iterator[Token]:
    tuples = _tuples(tokens)
    for at, token in enumerate(tokens):
        if token.type == "HOLE":
            first, second = [*tokens[at + 1 : at + 3], "", ""][:2]
            is_qualifier = first in {"U", "R", "A", "L"} or first.startswith(("?", "'"))
            starts_newrgn = is_qualifier and second == "newrgn"
            if at + 1 in tuples or first in _TAKES_A_QUALIFIER or starts_newrgn:
                token.type = "QUALIFIER_HOLE"
        yield token


def _tuples(tokens: list[Token]) -> set[int]:
    """The positions of the brackets that open a unit or a pair."""
    found, opened = set(), []
    for at, token in enumerate(tokens):
        if token in _OPENING:
            opened.append(at)
        elif opened and (token == "," or (token == ")" and opened[-1] == at - 1)):
            found.add(opened[-1])
        if opened and token in _CLOSING:
            opened.pop()
    return found
