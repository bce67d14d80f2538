"""Results on standard output, as text or as one JSON object a line."""

import json
import sys
from dataclasses import dataclass
from typing import Any

from relations.core import Term

from .. import display
from ..syntax.printing import show

YES, NO, BAD_INPUT, GAVE_UP = range(4)


@dataclass(frozen=True)
class Output:
    as_json: bool
    ascii: bool

    @property
    def unicode(self) -> bool:
        return not self.ascii and (sys.stdout.encoding or "").lower().startswith("utf")

    def text(self, result: Any) -> str:
        if isinstance(result, str):
            return result
        if isinstance(result, Term):
            return show(result, self.unicode)
        return display.text(result, self.unicode)

    def emit(self, result: Any, **fields: Any) -> None:
        """Print the result, or with ``--json`` the fields. Terms in them are written in ASCII."""
        if self.as_json:
            print(json.dumps({name: _plain(value) for name, value in fields.items()}), flush=True)
        else:
            print(self.text(result), flush=True)

    def progress(self, message: str) -> None:
        """Overwrite the line of progress, which only a terminal gets. Empty text clears it."""
        if sys.stderr.isatty():
            print(f"\r\x1b[K{message}", end="", file=sys.stderr, flush=True)


def _plain(value: Any) -> Any:
    if type(value) is dict:
        return {name: _plain(inner) for name, inner in value.items()}
    if type(value) is list:
        return list(map(_plain, value))
    return value if value is None or isinstance(value, int | float | str) else str(value)
