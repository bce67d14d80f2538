"""The arguments and options that the verbs share."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from ..calculus import STEPS
from .loading import load_calculus, load_program, load_type
from .output import Output

Decorator = Callable[[Any], Any]

_POSITIVE = click.FloatRange(0, min_open=True)

TYPE = click.option("--type", metavar="TYPE", help="The type that the program must have.")
SEED = click.option("--seed", type=int, help="Makes the run repeatable.")
LATEX = click.option("--latex", is_flag=True, help="Write LaTeX.")
BUDGET = click.option(
    "--budget", type=click.IntRange(1), help=f"Give up after so many steps.  [default: {STEPS:,}]"
)


def seconds(default: float | None = None, help: str = "Give up after so long.") -> Decorator:
    return click.option("--seconds", type=_POSITIVE, default=default, show_default=True, help=help)


def how_many(default: int | None) -> Decorator:
    help = "How many answers to give; 0 for no limit."
    return click.option("-n", type=click.IntRange(0), default=default, show_default=True, help=help)


def size(default: int | None = None) -> Decorator:
    settings: dict[str, Any] = {"required": True} if default is None else {"default": default}
    help = "The number of constructors, variables aside."
    return click.option("--size", type=click.IntRange(0), show_default=True, help=help, **settings)


def verb(*options: Decorator, program: str | None = None) -> Callable[[Any], click.Command]:
    """Make a command of ``run(calculus, out, …)``, which returns the exit status.

    `program` is ``"required"`` or ``"optional"`` if the verb reads one. Options that are not given
    are not passed, so the defaults are those of the Python interface.
    """
    source = [
        click.argument("file", required=False),
        click.option("-e", "text", metavar="TEXT", help="The program itself, in place of a file."),
    ]
    decorators = [
        click.argument("calculus"),
        *(source if program else ()),
        *options,
        click.option("--variant", metavar="NAME", help="Use a variant, such as as-written."),
        click.option("--json", "as_json", is_flag=True, help="Write one JSON object a line."),
        click.option("--ascii", is_flag=True, help="Write no Unicode."),
    ]

    def command(run: Any) -> click.Command:
        @wraps(run)
        def invoke(calculus: str, variant: str, as_json: bool, ascii: bool, **given: Any) -> Any:
            loaded = load_calculus(calculus, variant)
            file, text = given.pop("file", None), given.pop("text", None)
            if program == "required" or file is not None or text is not None:
                given["program"] = load_program(loaded, file, text)
            given["type"] = load_type(loaded, given.get("type"))
            given = {name: value for name, value in given.items() if value is not None}
            return run(loaded, Output(as_json, ascii), **given)

        decorated: Any = invoke
        for decorator in reversed(decorators):
            decorated = decorator(decorated)
        return click.command(run.__name__.rstrip("_"))(decorated)

    return command
