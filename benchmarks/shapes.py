"""Programs of any length, with no annotations, in each calculus."""

from collections.abc import Callable
from typing import NamedTuple


class Dialect(NamedTuple):
    """How a calculus writes a simple value, and one value that is made from two."""

    leaf: str
    both: tuple[str, str, str]


DIALECTS = {
    "modes": Dialect("()", ("(", ", ", ")")),
    "regions": Dialect("()", ("(", ", ", ")")),
    "destinations": Dialect("()", ("(", ", ", ")")),
    "reactive": Dialect("1", ("(", ", ", ")")),
    "borrow": Dialect("1", ("(if iszero ", " then 0 else ", ")")),
}


def _gathered(dialect: Dialect, parts: list[str]) -> str:
    before, between, after = dialect.both
    return "".join(before + part + between for part in parts) + dialect.leaf + after * len(parts)


def _names(n: int) -> list[str]:
    return [f"x{i}" for i in range(n)]


def chain(dialect: Dialect, n: int) -> str:
    links = "".join(f"let x{i + 1} = x{i} in " for i in range(n))
    return f"let x0 = {dialect.leaf} in {links}x{n}"


def wide(dialect: Dialect, n: int) -> str:
    return _gathered(dialect, [dialect.leaf] * n)


def live(dialect: Dialect, n: int) -> str:
    bindings = "".join(f"let {name} = {dialect.leaf} in " for name in _names(n))
    return bindings + _gathered(dialect, _names(n))


def captured(dialect: Dialect, n: int) -> str:
    return "".join(f"\\{name}. " for name in _names(n)) + _gathered(dialect, _names(n))


def late_error(dialect: Dialect, n: int) -> str:
    """Ill typed: it ends by applying a value that is no function."""
    return f"{chain(dialect, n)} {dialect.leaf}"


SHAPES: list[Callable[[Dialect, int], str]] = [chain, wide, live, captured, late_error]
