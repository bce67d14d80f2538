"""Declarations are known by their identity, so between processes they go by where they are."""

import sys
from functools import reduce
from importlib import import_module
from typing import Any

from relations.core import OMITTED, Order, Rule, Sort, Term
from relations.core.rules import Relation
from relations.core.ruleset import Ruleset
from relations.core.sorts import Constructor

DECLARATIONS = (Sort, Constructor, Relation, Order, Rule, Ruleset)

Address = tuple[Any, ...]
"""A module, one of its names, and perhaps a position in the term of that name."""


def addresses(in_script: bool = False) -> dict[int, Address]:
    """By id, the declarations that modules name; the running script counts if `in_script`."""
    found: dict[int, Address] = {}
    # Our own modules come last and win, as the others may only have imported the name.
    for module_name in sorted(sys.modules, key=lambda name: name.startswith("relations.")):
        module = sys.modules[module_name]
        if not (in_script if module_name == "__main__" else getattr(module, "__spec__", None)):
            continue
        for name, value in list(vars(module).items()):
            if issubclass(type(value), DECLARATIONS) or value is OMITTED:
                found[id(value)] = module_name, name
            elif type(value) is Term and len(value) == 1:
                found[id(value[0])] = module_name, name, 0
    return found


def at_address(module: str, name: str, *positions: int) -> Any:
    return reduce(lambda term, i: term[i], positions, getattr(import_module(module), name))
