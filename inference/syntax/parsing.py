"""Text to terms, by an LALR grammar."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from pathlib import Path
from sys import intern
from typing import Any

from lark import Lark, Token, Tree
from lark.exceptions import UnexpectedInput

from relations.core import OMITTED, RuleError, Term, hole
from relations.core.collector import collector_paused
from relations.core.sorts import Constructor
from relations.core.terms import Span

from .errors import ParseError
from .expectations import explained
from .rewriting import at
from .source import normalise

COMMON = Path(__file__).with_name("common.lark")

MAX_NESTING = 20_000
MAX_DIGITS = 18
MAX_UNFINISHED = 8 * MAX_NESTING  # tokens on the parser's stack, where a form keeps up to eight
UNUSABLE = "`_` binds nothing, so it cannot be used"


class _TooDeep(Exception):
    pass


class _Node(Tree[Token]):
    """A parse tree that knows its height, so that deep input is refused while it is being read."""

    def __init__(self, data: str, children: list[Any], meta: Any = None) -> None:
        super().__init__(data, children, meta)
        if data.startswith("_"):  # a repetition: flat to lark, but a chain once it is a term
            self.height = len(children)
        else:
            self.height = 1 + max([c.height for c in children if type(c) is _Node], default=0)
        if self.height > 2 * MAX_NESTING:  # a form can take two rules of the grammar
            raise _TooDeep


class Malformed(Exception):
    """For a grammar's action to raise. It becomes a `ParseError` at the text of that rule."""


def refusal(message: str, place: Term) -> Exception:
    """As `Malformed`, but at the text of one part, if that is known."""
    return ParseError(message, place.span) if place.span else Malformed(message)


def mentioned(name: str) -> str:
    """The action for a name that is used, rather than bound."""
    if name == "_":
        raise Malformed(UNUSABLE)
    return name


def _alias(form: Constructor) -> str:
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
        lexer: Any = "basic",
    ) -> None:
        self.text = text
        self.lexer = lexer
        self.actions: dict[str, Callable[..., Any]] = {
            **dict.fromkeys(("program", "type"), lambda only: only),
            **{_alias(form): form for form in forms},
            **(actions or {}),
        }

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_lark"}

    @cached_property
    def _lark(self) -> Lark:
        text = self.text if isinstance(self.text, str) else self.text.read_text("utf-8")
        text = f"{COMMON.read_text('utf-8')}\n{text}"
        return Lark(
            text,
            parser="lalr",
            lexer=self.lexer,
            start=["program", "type"],
            propagate_positions=True,
            tree_class=_Node,
            cache=isinstance(self.text, Path) and _cache_file(self.text.stem),
        )

    @collector_paused()
    def parse(self, source: str, start: str = "program") -> Term:
        if not isinstance(source, str):
            raise TypeError(f"expected the text of a {start}, not {type(source).__name__}")
        source = normalise(source)
        parser, token = self._lark.parse_interactive(source, start), None
        state = parser.parser_state
        try:
            for token in parser.lexer_thread.lex(state):
                state.feed_token(token)
                if len(state.state_stack) > MAX_UNFINISHED:
                    raise _TooDeep
            if token is None:
                raise ParseError(f"the {start} is empty", Span(source, 0, 0))
            tree = parser.feed_eof(token)
        except UnexpectedInput as error:
            raise explained(error, source, self._lark, state) from None
        except _TooDeep:
            offset = (token.start_pos or 0) if token else 0
            message = f"the {start} is nested more than {MAX_NESTING:,} deep"
            raise ParseError(message, Span(source, offset, offset + 1)) from None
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
                built[id(tree)] = at(span, term)
        return built[id(root)]


def _cache_file(name: str) -> str | bool:
    """Where to keep a grammar's tables. Lark rebuilds them if they are stale or cannot be read."""
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "derivo")
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return False
    return str(folder / f"{name}.tables")


def _leaf(token: Token | None, source: str) -> Any:
    if token is None:
        return OMITTED
    if token.type not in ("HOLE", "INT"):
        return intern(str(token))
    span = Span(source, token.start_pos or 0, token.end_pos or 0)
    if token.type == "HOLE":
        return at(span, hole(token[1:]))
    if len(token) > MAX_DIGITS:
        raise ParseError(f"this number has more than {MAX_DIGITS} digits", span)
    return int(token)
