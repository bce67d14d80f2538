"""The errors that the core raises."""

import linecache
import sys


class Reported(Exception):
    """An error whose message says it all."""

    def _render_traceback_(self) -> list[str]:
        """IPython shows these lines in place of a traceback."""
        return [f"{type(self).__name__}: {self}"]


class LimitError(Reported):
    """A query gave up. This says nothing about whether the answer is yes or no."""


class RuleError(Reported):
    """A mistake in a declaration or a rule, reported where it is written."""

    def __init__(self, message: str, place: str | None = None) -> None:
        self.message = message
        self.place = place or written_at()
        super().__init__(message, self.place)

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"

    def _render_traceback_(self) -> list[str]:
        """A cell's file name means nothing to its reader, so this quotes the line."""
        file, _, line = self.place.rpartition(":")
        source = linecache.getline(file, int(line)).strip() if line.isdigit() else ""
        in_cell = "ipykernel_" in file or file.startswith("<ipython")
        where = f"line {line} of its cell" if in_cell else self.place
        return [f"RuleError: {where}: {self.message}", f"  {source}"]


def written_at() -> str:
    """The file and line of the nearest caller outside the core."""
    frame = sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    return f"{frame.f_code.co_filename}:{frame.f_lineno}"
