"""Lazy, possibly endless, streams of answers."""

from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Generic, NamedTuple, TypeVar

from relations.core import LimitError
from relations.core.budget import Budget

from ..display import Displayed
from .inputs import natural

Answer = TypeVar("Answer")

PREVIEW_ANSWERS = 5
PREVIEW_SECONDS = 2.0


class Preview(NamedTuple):
    """The next few answers. It is `complete` if they are known to be the last."""

    answers: list[object]
    complete: bool
    gave_up: str | None = None


class Found(Displayed, list[Answer]):
    """A list of answers, which displays as a table."""


class _Glance(Budget):
    """A budget for a whole preview: an answer does not renew it."""

    def renew(self) -> None:
        if not hasattr(self, "deadline"):
            super().renew()


class Answers(Displayed, Generic[Answer]):
    """An iterator that can be looked into without losing anything."""

    def __init__(self, stream: Iterator[Answer]) -> None:
        self._stream = stream
        self._restart: Callable[[], Iterator[Answer]] | None = None
        self._unstarted: Budget | None = None
        self._ahead: deque[Answer] = deque()
        self._found = 0
        self._ended = False
        self._broken: str | None = None
        self._previewed: tuple[int, int, Preview] | None = None

    @classmethod
    def of(cls, search: Callable[[Budget], Iterator[Answer]], budget: Budget) -> "Answers[Answer]":
        """The answers of a search that gives the same ones each time it is started."""
        answers = cls(search(budget))
        answers._unstarted = budget
        seconds = min(PREVIEW_SECONDS, budget.seconds or PREVIEW_SECONDS)
        answers._restart = lambda: search(_Glance(budget.steps, seconds))
        return answers

    def __iter__(self) -> "Answers[Answer]":
        return self

    def __next__(self) -> Answer:
        return self._ahead.popleft() if self._ahead else self._search()

    def take(self, n: int) -> list[Answer]:
        """The next `n` answers, or all that are left."""
        self.peek(n)
        return Found(islice(self, n))

    def peek(self, n: int) -> list[Answer]:
        """As `take`, but they will come again."""
        natural("the number of answers", n)
        try:
            while len(self._ahead) < n:
                self._ahead.append(self._search())
        except StopIteration:
            pass
        return Found(islice(self._ahead, n))

    def preview(self) -> Preview:
        """The next few answers, or as many of them as a moment's search finds.

        A search that is cut short cannot be resumed, so this runs one of its own.
        """
        known: list[object] = list(islice(self._ahead, PREVIEW_ANSWERS + 1))
        if self._ended or self._broken or not self._restart or len(known) > PREVIEW_ANSWERS:
            complete = self._ended and len(known) <= PREVIEW_ANSWERS
            return Preview(known[:PREVIEW_ANSWERS], complete, self._broken)
        place = self._found, len(self._ahead)
        if self._previewed is None or self._previewed[:2] != place:
            # One answer more than is shown tells whether there are others.
            stop = self._found + PREVIEW_ANSWERS + 1 - len(known)
            try:
                for answer in islice(self._restart(), self._found, stop):
                    known.append(answer)
                complete = len(known) <= PREVIEW_ANSWERS
            except LimitError:
                complete = False
            self._previewed = *place, Preview(known[:PREVIEW_ANSWERS], complete)
        return self._previewed[2]

    def __repr__(self) -> str:
        answers, complete, gave_up = self.preview()
        rest = [] if complete else [f"... ({gave_up})" if gave_up else "..."]
        return "\n".join([*map(str, answers), *rest]) or "no answers"

    def _search(self) -> Answer:
        # A generator that has raised looks exhausted, which would turn "gave up" into "no more".
        if self._broken:
            raise LimitError(self._broken)
        if self._unstarted:  # its seconds count from the first request, not from the query
            self._unstarted.renew()
            self._unstarted = None
        try:
            answer = next(self._stream)
        except StopIteration:
            self._ended = True
            raise
        except BaseException as error:
            self._broken = str(error) or "gave up: this search was interrupted"
            raise
        self._found += 1
        return answer
