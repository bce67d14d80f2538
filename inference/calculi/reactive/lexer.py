"""Tells ``let α = A in``, which names a type, from ``let α = e in``.

The name must be Greek, and all that follows it must be able to be a type. A name that has come
before can be part of a type only if it was declared as one.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from lark import Token
from lark.lexer import BasicLexer

from relations.reactive.prelude import BUILTINS

from ...syntax.parsing import MAX_UNFINISHED
from .types import TYPE_WORDS

_PRELUDE_TYPES = {"alloc", "option", "list"}
_QUANTIFIERS = {"forall", "∀", "exists", "∃"}
_AMONG_BINDERS = {"(", ")", ":", "int"}
_SYMBOLS = {".", "->", "→", "-o", "⊸", "&", "×", "*", "⊗", "□", "•"}


class TypeNameLexer(BasicLexer):
    __future_interface__ = 2

    def lex(self, state: Any, parser_state: Any) -> Iterator[Token]:
        return _marked(super().lex(state, parser_state))


class _Vocabulary:
    """What the text so far says of its words."""

    def __init__(self) -> None:
        self.of_types = {*TYPE_WORDS, *_PRELUDE_TYPES, *_QUANTIFIERS, *_AMONG_BINDERS, *_SYMBOLS}
        self._seen = set(BUILTINS)
        self._is_declaring = False

    def read(self, token: Token) -> None:
        word = token.value
        self._seen.add(word)
        if token.type == "NAME" and self._is_declaring:
            self.of_types.add(word)
        elif word not in _AMONG_BINDERS:
            self._is_declaring = word in _QUANTIFIERS or word in ("type", "datatype")

    def fits_a_type(self, token: Token, previous: str) -> bool:
        if token.type == "NAME" and (self._is_declaring or token.value not in self._seen):
            self.of_types.add(token.value)  # bound here, or free in the type of the program
        return token.type == "HOLE" or (token.value in self.of_types and previous + token != "()")


def _marked(tokens: Iterable[Token]) -> Iterator[Token]:
    words, previous = _Vocabulary(), ""
    held: list[Token] = []  # a Greek name after `let`, and what follows while it may be a type
    for token in tokens:
        goes_on = held and (token == "=" if len(held) == 1 else words.fits_a_type(token, previous))
        if goes_on and len(held) < MAX_UNFINISHED:
            held.append(token)
        else:
            if held and token == "in":
                held[0].type = "TYPE_NAME"
                words.of_types.add(held[0].value)
            yield from held
            held = []
            if previous == "let" and token.type == "NAME" and re.match("[α-ω]", token):
                held.append(token)
            else:
                yield token
        words.read(token)
        previous = token.value
    yield from held
