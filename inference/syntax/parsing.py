"""Text to terms, by an LALR grammar."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from lark import Lark, Token, Tree
from lark.exceptions import UnexpectedCharacters, UnexpectedInput

from relations.core import OMITTED, RuleError, Term, hole
from relations.core.collector import collector_paused
from relations.core.sorts import Constructor
from relations.core.terms import Span

from .errors import ParseError

COMMON = Path(__file__).with_name("common.lark")


class Malformed(Exception):
    """For a grammar's action to raise. It becomes a `ParseError` at the text of that rule."""


def alias(form: Constructor) -> str:
    """What a grammar calls a constructor: ``-> let_pair`` builds ``LetPair``."""
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])|\W", "_", form.name).lower()


class Grammar:
    """A lark grammar with the start symbols ``program`` and ``type``.

    A rule or alias builds what its action returns, or else the constructor of its name. The
    arguments are its children: a token is its text, ``HOLE`` is a hole, ``INT`` is a number, and
    a missing ``[part]`` is `OMITTED`. Shift/reduce conflicts shift, so a binder that is listed
    among the atoms extends as far right as it can.
    """

    def __init__(
        self,
        text: str | Path,
        forms: Iterable[Constructor],
        actions: Mapping[str, Callable[..., Any]] | None = None,
        lexer: str = "basic",
    ) -> None:
        self.text = text
        self.lexer = lexer
        self.actions: dict[str, Callable[..., Any]] = {
            **dict.fromkeys(("program", "type"), lambda only: only),
            **{alias(form): form for form in forms},
            **(actions or {}),
        }

    @cached_property
    def _lark(self) -> Lark:
        text = self.text if isinstance(self.text, str) else self.text.read_text("utf-8")
        return Lark(
            f"{COMMON.read_text('utf-8')}\n{text}",
            parser="lalr",
            lexer=self.lexer,
            start=["program", "type"],
            propagate_positions=True,
        )

    @collector_paused()
    def parse(self, source: str, start: str = "program") -> Term:
        try:
            tree = self._lark.parse(source, start=start)
        except UnexpectedInput as error:
            raise self._explained(error, source) from None
        return self._build(tree, source)

    def _build(self, root: Tree[Token], source: str) -> Term:
        trees = [root]
        for tree in trees:
            trees += [child for child in tree.children if isinstance(child, Tree)]
        built: dict[int, Any] = {}
        for tree in reversed(trees):
            arguments = [
                built.pop(id(child)) if isinstance(child, Tree) else _leaf(child, source)
                for child in tree.children
            ]
            meta = tree.meta
            span = Span(source, 0, 0) if meta.empty else Span(source, meta.start_pos, meta.end_pos)
            try:
                term = built[id(tree)] = self.actions[tree.data](*arguments)
            except (Malformed, RuleError) as error:
                raise ParseError(getattr(error, "message", str(error)), span) from None
            if isinstance(term, Term) and term.span is None and term is not OMITTED:
                # A constant may be shared, so each occurrence gets a copy to carry its span.
                term = built[id(tree)] = type(term)(term)
                term.span = span
        return built[id(root)]

    def _explained(self, error: Any, source: str) -> ParseError:
        if isinstance(error, UnexpectedCharacters):
            start = error.pos_in_stream or 0
            found, end = f"unexpected character {source[start]!r}", start + 1
        elif error.token.type == "$END":
            found, start = "unexpected end of input", len(source.rstrip())
            end = start
        else:
            found, start, end = (
                f"unexpected `{error.token}`",
                error.token.start_pos,
                error.token.end_pos,
            )
        expected = {self._describe(name) for name in _acceptable(error)}
        return ParseError(found, Span(source, start, end), tuple(sorted(expected)))

    def _describe(self, terminal: str) -> str:
        if terminal == "$END":
            return "the end"
        pattern = self._lark.get_terminal(terminal).pattern
        if pattern.type == "str":
            return f"`{pattern.value}`"
        choices = re.fullmatch(r"\(\?:((?:\\.|[^\\()\[\]])*)\)", pattern.value)
        if choices:
            spellings = re.findall(r"(?:\\.|[^\\|])+", choices[1])
            spelling = min(spellings, key=lambda text: not text.isascii())
            return "`" + re.sub(r"\\(.)", r"\1", spelling) + "`"
        name = {"INT": "number"}.get(terminal, terminal.strip("_").lower().replace("_", " "))
        return f"{'an' if name[0] in 'aeiou' else 'a'} {name}"


def _acceptable(error: Any) -> Iterable[str]:
    """The tokens that could come next. The parser's own list is only an approximation."""
    parser = getattr(error, "interactive_parser", None)
    state = parser.parser_state if parser else error.state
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


def _leaf(token: Token | None, source: str) -> Any:
    if token is None:
        return OMITTED
    if token.type == "HOLE":
        found = hole(token[1:])
        found.span = Span(source, token.start_pos or 0, token.end_pos or 0)
        return found
    return int(token) if token.type == "INT" else str(token)
