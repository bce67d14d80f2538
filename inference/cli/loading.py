"""From the words of a command line to a calculus and a program."""

import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from runpy import run_path

import inference
from relations.core import RuleError, Term

from ..calculus import Calculus
from ..syntax.errors import ParseError
from ..syntax.source import MAX_BYTES, decode

_FOLDER = "this is a folder, not a file"


def load_calculus(name: str, variant: str | None) -> Calculus:
    if name in inference.CALCULI:
        calculus = getattr(inference, name)
    elif name.endswith(".py"):
        calculus = _defined_in(name)
    else:
        known = ", ".join(inference.CALCULI)
        raise ValueError(f"unknown calculus {name!r}: use one of {known}, or a .py file")
    return calculus if variant is None else calculus.variant(variant)


def _defined_in(path: str) -> Calculus:
    """The calculus that a file names ``calculus``, or else the last that it defines."""
    if not Path(path).is_file():
        raise ValueError(f"{path}: {_FOLDER if Path(path).is_dir() else 'no such file'}")
    sys.path.insert(0, str(Path(path).parent))
    try:
        names = run_path(path)
    except RuleError:
        raise
    except SyntaxError as error:
        raise RuleError(error.msg, f"{error.filename}:{error.lineno}") from None
    except Exception as error:
        lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == path]
        place = f"{path}:{lines[-1]}" if lines else path
        raise RuleError(f"{type(error).__name__}: {error}", place) from None
    found = [c for c in (*names.values(), names.get("calculus")) if isinstance(c, Calculus)]
    if not found:
        raise ValueError(f"{path} defines no Calculus")
    return found[-1]


def load_program(calculus: Calculus, file: str | None, text: str | None) -> Term:
    if (file is None) == (text is None):
        raise ValueError("give one program: a FILE, or - for standard input, or -e TEXT")
    if text is not None:
        return calculus.parse(text)
    assert file is not None
    return _located("<stdin>" if file == "-" else file, lambda: calculus.parse(decode(_read(file))))


def _read(file: str) -> bytes:
    if file == "-":
        return sys.stdin.buffer.read(MAX_BYTES + 1) if sys.stdin else b""
    try:
        with open(file, "rb") as stream:
            return stream.read(MAX_BYTES + 1)
    except OSError as error:
        problem = _FOLDER if Path(file).is_dir() else error.strerror
        raise ValueError(f"{file}: {problem}") from None


def load_type(calculus: Calculus, text: str | None) -> Term | None:
    return None if text is None else _located("--type", lambda: calculus.parse_type(text))


def _located(origin: str, parse: Callable[[], Term]) -> Term:
    try:
        return parse()
    except ParseError as error:
        raise ValueError(f"{origin}: {error}") from None
