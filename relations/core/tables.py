"""Finite maps with integer or text keys, for stores. Each operation takes logarithmic time."""

from typing import Any

from immutables import Map

from .machine import Machine
from .primitives import needs_input, primitive
from .sorts import ANY, INT, LIST, TABLE, Cons, Nil, tuple_form
from .unification import unify
from .unknowns import Var

NO_ENTRIES: Map[Any, Any] = Map()


def _missing(table: Any, key: Any = None) -> tuple[Var] | None:
    if type(table) is Var:
        return (table,)
    return (key,) if type(key) is Var else None


@needs_input
@primitive("{table}({key}) = {value}", table=TABLE, key=ANY, value=ANY)
def get(m: Machine, table: Any, key: Any, value: Any) -> Any:
    return _missing(table, key) or (key in table and unify(m, table[key], value))


@needs_input
@primitive("{key} ∉ {table}", table=TABLE, key=ANY)
def absent(m: Machine, table: Any, key: Any) -> Any:
    return _missing(table, key) or key not in table


@needs_input
@primitive("{table}[{key} ↦ {value}] = {result}", table=TABLE, key=ANY, value=ANY, result=TABLE)
def put(m: Machine, table: Any, key: Any, value: Any, result: Any) -> Any:
    return _missing(table, key) or unify(m, table.set(key, value), result)


@needs_input
@primitive("{table} ∖ {key} = {result}", table=TABLE, key=ANY, result=TABLE)
def drop(m: Machine, table: Any, key: Any, result: Any) -> Any:
    return _missing(table, key) or (key in table and unify(m, table.delete(key), result))


@needs_input
@primitive("{table}, {key} ↦ {value} = {result}", table=TABLE, value=ANY, key=INT, result=TABLE)
def allocate(m: Machine, table: Any, value: Any, key: Any, result: Any) -> Any:
    """Put a value under the next number, in a table from which nothing is ever dropped."""
    return _missing(table) or (
        unify(m, key, len(table)) and unify(m, table.set(len(table), value), result)
    )


@needs_input
@primitive("entries({table}) = {pairs}", table=TABLE, pairs=LIST)
def entries(m: Machine, table: Any, pairs: Any) -> Any:
    """The ``(key, value)`` pairs, in the order of their keys."""
    if type(table) is Var:
        return (table,)
    listed: Any = Nil
    for key in sorted(table, reverse=True):
        listed = (Cons, (tuple_form(2), key, table[key]), listed)
    return unify(m, listed, pairs)
