"""What a parser found and what it expected, in words."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Any

from lark import Lark
from lark.exceptions import UnexpectedCharacters

from relations.core.terms import Span

from .errors import ParseError


def explained(error: Any, source: str, parser: Lark, state: Any) -> ParseError:
    if isinstance(error, UnexpectedCharacters):
        start = error.pos_in_stream or 0
        found, end = f"unexpected character {_character(source[start])}", start + 1
    elif error.token.type == "$END":
        found, start = "unexpected end of input", error.token.end_pos or len(source.rstrip())
        end = start
    else:
        found, start, end = f"unexpected `{error.token[:40]}`", *_extent(error.token)
    expected = {_terminal(parser, name) for name in _acceptable(state)}
    return ParseError(found, Span(source, start, end), tuple(sorted(expected)))


def _extent(token: Any) -> tuple[int, int]:
    return token.start_pos, token.start_pos + len(token)


def _character(character: str) -> str:
    if character.isascii() and character.isprintable():
        return f"`{character}`"
    name = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
    return f"`{character}` ({name})" if character.isprintable() else name


def _terminal(parser: Lark, terminal: str) -> str:
    if terminal == "$END":
        return "the end"
    pattern = next((known.pattern for known in parser.terminals if known.name == terminal), None)
    if pattern and pattern.type == "str":
        return f"`{pattern.value}`"
    if spellings := pattern and _spellings(pattern.value):
        return f"`{min(spellings, key=lambda text: not text.isascii())}`"
    name = {"INT": "number"}.get(terminal, terminal.strip("_").lower().replace("_", " "))
    return f"{'an' if name[0] in 'aeiou' else 'a'} {name}"


def _spellings(pattern: str) -> list[str]:
    """The texts that a pattern matches, if it is only a choice among fixed ones."""
    choices = re.sub(r"\(\?![^)]*\)|\(\?:|(?<!\\)\)", "", pattern)  # less look-aheads and groups
    if re.search(r"\\\w|[\[*+?]", re.sub(r"\\\W", "", choices)):
        return []
    return [re.sub(r"\\(.)", r"\1", text) for text in re.findall(r"(?:\\.|[^\\|])+", choices)]


def _acceptable(state: Any) -> Iterator[str]:
    """The tokens that could come next. The parser's own list is only an approximation."""
    table, end = state.parse_conf.states, state.parse_conf.end_state
    for terminal in filter(str.isupper, table[state.position]):
        stack = list(state.state_stack)
        while terminal in table[stack[-1]]:
            action, rule = table[stack[-1]][terminal]
            if str(action) == "Reduce":
                del stack[len(stack) - len(rule.expansion) :]
                stack.append(table[stack[-1]][rule.origin.name][1])
            if str(action) == "Shift" or (terminal == "$END" and stack[-1] == end):
                yield terminal
                break
