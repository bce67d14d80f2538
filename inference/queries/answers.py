"""Lazy, possibly endless, streams of answers."""

from collections import deque
from collections.abc import Iterator
from itertools import islice
from typing import Generic, TypeVar

from relations.core import LimitError

from ..display import Displayed

Answer = TypeVar("Answer")


class Answers(Displayed, Generic[Answer]):
    """An iterator that can be looked into without losing anything."""

    def __init__(self, stream: Iterator[Answer]) -> None:
        self._stream = stream
        self._ahead: deque[Answer] = deque()
        self._broken: str | None = None

    def __iter__(self) -> "Answers[Answer]":
        return self

    def __next__(self) -> Answer:
        return self._ahead.popleft() if self._ahead else self._search()

    def take(self, n: int) -> list[Answer]:
        """The next `n` answers, or all that are left."""
        self.peek(n)
        return list(islice(self, n))

    def peek(self, n: int) -> list[Answer]:
        """As `take`, but they will come again."""
        try:
            while len(self._ahead) < n:
                self._ahead.append(self._search())
        except StopIteration:
            pass
        return list(islice(self._ahead, n))

    def _search(self) -> Answer:
        # A generator that has raised looks exhausted, which would turn "gave up" into "no more".
        if self._broken:
            raise LimitError(self._broken)
        try:
            return next(self._stream)
        except StopIteration:
            raise
        except BaseException as error:
            self._broken = str(error) or "gave up: this search was interrupted"
            raise
