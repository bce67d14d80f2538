"""Cell magics, so that programs need no quoting."""

import re
from ast import literal_eval
from collections.abc import Callable
from typing import Any

from IPython.core.error import UsageError
from IPython.core.magic import no_var_expand

import inference

from ..calculus import Calculus
from ..queries.checking import IllTyped
from ..syntax.errors import ParseError
from . import explore


def _derive(calculus: Calculus, program: str, full: bool = False, **options: Any) -> Any:
    verdict = calculus.check(program, **options)
    if verdict.derivation is None:
        return verdict
    return verdict.derivation.unfolded() if full else verdict.derivation


def _run(calculus: Calculus, program: str, unchecked: bool = False, **options: Any) -> Any:
    return calculus.run(program, checked=not unchecked, **options)


VERBS: dict[str, Callable[..., Any]] = {
    "check": lambda calculus, program, **options: calculus.check(program, **options),
    "derive": _derive,
    "typings": lambda calculus, program, **options: calculus.typings(program, **options),
    "infer": lambda calculus, program, **options: calculus.infer(program, **options),
    "synthesize": lambda calculus, sketch, **options: calculus.synthesize(sketch=sketch, **options),
    "run": _run,
    "trace": lambda calculus, program, **options: _run(calculus, program, **options).trace,
    "parse": lambda calculus, program: calculus.parse(program),
    "explore": explore,
}
_AS_TEXT = ("type", "value", "variant", "into")

_HELP = f"""Ask a question about the program in this cell.

    %%derivo VERB CALCULUS [--type TYPE] [--variant NAME] [--into VARIABLE] [--OPTION VALUE]
    %%modes [VERB] …

The verbs are {", ".join(VERBS)}.
CALCULUS is built in, or a variable of the notebook. Options are named as in Python. A value
extends to the next option, and needs no quotes.
"""


def register(shell: Any) -> None:
    for name in ("derivo", *inference.CALCULI):
        shell.register_magic_function(_magic(shell.user_ns, name), "cell", name)


def _magic(namespace: dict[str, Any], name: str) -> Callable[[str, str], Any]:
    @no_var_expand
    def magic(line: str, cell: str) -> Any:
        try:
            return _answer(namespace, name, line, cell)
        except ParseError:
            raise  # it shows itself, with its place
        except (ValueError, TypeError) as error:
            raise UsageError(str(error)) from None

    magic.__doc__ = _HELP
    return magic


def _answer(namespace: dict[str, Any], magic: str, line: str, cell: str) -> Any:
    start, *written = re.split(r"(?:^|\s)--(?=[a-z])", line)
    words = start.split() if magic == "derivo" else [*(start.split() or ["check"]), magic]
    if len(words) != 2 or words[0] not in VERBS:
        usage = "%%derivo VERB CALCULUS" if magic == "derivo" else f"%%{magic} [VERB]"
        raise ValueError(f"write {usage}, where VERB is one of {', '.join(VERBS)}")
    options = dict(map(_option, written))
    calculus = _calculus(words[1], namespace if magic == "derivo" else {})
    if "variant" in options:
        calculus = calculus.variant(options.pop("variant"))
    into = options.pop("into", None)
    if into is not None and not into.isidentifier():
        raise ValueError(f"--into needs the name of a variable, not {into!r}")
    try:
        result = VERBS[words[0]](calculus, cell.rstrip(), **options)
    except IllTyped as rejection:
        result = rejection.verdict
    except TypeError as error:
        unknown = re.search(r"unexpected keyword argument '(\w+)'", str(error))
        if unknown is None:
            raise
        raise ValueError(f"{words[0]} has no option --{unknown[1]}") from None
    if into:
        namespace[into] = result
    return result


def _option(written: str) -> tuple[str, Any]:
    name, value = re.split(r"[\s=]|$", written.strip(), maxsplit=1)
    value = value.strip()
    if name in _AS_TEXT:
        return name, value[1:-1] if name == "type" and value[:1] == value[-1:] == '"' else value
    try:
        return name, literal_eval(value) if value else True
    except (ValueError, SyntaxError):
        raise ValueError(f"--{name} needs a Python literal, not {value!r}") from None


def _calculus(name: str, namespace: dict[str, Any]) -> Calculus:
    if isinstance(namespace.get(name), Calculus):
        return namespace[name]
    if name in inference.CALCULI:
        return getattr(inference, name)
    known = ", ".join(inference.CALCULI)
    raise ValueError(f"unknown calculus {name!r}: use one of {known}, or a variable that holds one")
