"""The ``derivo`` command."""

import os
import sys
from typing import Any

import click

from relations.core import LimitError, RuleError

from ..queries.checking import IllTyped
from . import programs, searches
from .output import BAD_INPUT, GAVE_UP, NO

_INTERRUPTED, _PIPE_CLOSED = 130, 141  # what a shell reports for SIGINT and SIGPIPE
_OUT_OF_MEMORY = GAVE_UP, "gave up: out of memory"


class _Verbs(click.Group):
    """Turns each way that a query can end into a message and an exit status."""

    def list_commands(self, context: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, context: click.Context) -> Any:
        if sys.stdout is None:
            context.exit(_PIPE_CLOSED)
        status, complaint = self._ending(context)
        if complaint:  # only now, when what a failed query held has been freed
            print(f"derivo: {complaint}", file=sys.stderr)
        context.exit(status)

    def _ending(self, context: click.Context) -> tuple[int, str]:
        try:
            status = super().invoke(context)
            sys.stdout.flush()
        except BrokenPipeError:
            # Python flushes stdout again as it exits, and would complain.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return _PIPE_CLOSED, ""
        except KeyboardInterrupt:
            return _INTERRUPTED, "interrupted"
        except MemoryError:
            return _OUT_OF_MEMORY
        except LimitError as error:
            return GAVE_UP, str(error)
        except IllTyped as error:
            return NO, str(error)
        except (ValueError, RuleError, OSError) as error:
            return BAD_INPUT, str(error)
        return status or 0, ""


@click.group(cls=_Verbs, commands=[*programs.VERBS, *searches.VERBS])
@click.version_option(package_name="derivo")
def main() -> None:
    """Run a type system's rules in every direction.

    CALCULUS is stlc, modes, regions, borrow, destinations, reactive, or the path of a .py file.
    A program comes from a FILE, from - for standard input, or from -e TEXT.

    Exit status: 0 yes or nothing found, 1 ill typed or a counterexample, 2 bad input, 3 gave up.
    """
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
