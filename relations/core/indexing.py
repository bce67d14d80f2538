"""Python source that picks the rules whose conclusions could match a call.

A set of rules is a bit mask. Each known constructor in the call narrows the mask, whichever
argument it is in, so the same code serves every direction.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from .emit import Source, is_pattern

Column = Mapping[int, Any]
"""What each rule, by its number, has at one position of its conclusion."""

_MAX_DEPTH = 4


def key(pattern: Any) -> Any:
    """What a pattern demands of a term: a constructor, an atom, or nothing."""
    if is_pattern(pattern):
        return pattern[0]
    return pattern if isinstance(pattern, int | str) else None


def masks(column: Column, everything: int) -> tuple[dict[Any, int], int]:
    """The rules that allow each key, and those that allow any other."""
    keys = {number: key(pattern) for number, pattern in column.items() if key(pattern) is not None}
    others = everything & ~sum(1 << number for number in keys)
    allowed = dict.fromkeys(keys.values(), others)
    for number, found in keys.items():
        allowed[found] |= 1 << number
    return allowed, others


def narrow(out: Source, value: str, column: Column, everything: int, depth: int = 1) -> None:
    """Write lines that narrow ``mask`` by the term in the local `value`."""
    allowed, others = masks(column, everything)
    if not allowed:
        return
    out.walk(value)
    with out.block(f"if type({value}) is not Var"):
        atoms = any(isinstance(found, int | str) for found in allowed)
        head = f"{value}[0] if isinstance({value}, tuple) else {value}" if atoms else f"{value}[0]"
        out.line(f"mask &= {out.constant(allowed)}.get({head}, {others})")
        for form, mask in allowed.items():
            if atoms or depth == _MAX_DEPTH or mask.bit_count() == 1:
                continue
            members = {n: pattern for n, pattern in column.items() if key(pattern) is form}
            inner = [
                (position, {n: pattern[position] for n, pattern in members.items()})
                for position in range(1, len(form.fields) + 1)
            ]
            if inner := [pair for pair in inner if masks(pair[1], everything)[0]]:
                with out.block(f"if {value}[0] is {out.constant(form)}"):
                    for position, deeper in inner:
                        field = out.temporary()
                        out.line(f"{field} = {value}[{position}]")
                        narrow(out, field, deeper, everything, depth + 1)


def columns(conclusions: Sequence[Sequence[Any]], arity: int) -> list[Column]:
    return [{n: arguments[i] for n, arguments in enumerate(conclusions)} for i in range(arity)]
