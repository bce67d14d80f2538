"""The relational core: all that the definition of a calculus needs. It names no calculus."""

from .bridge import goal
from .errors import LimitError, RuleError
from .evaluation import Semantics
from .orders import DualBelow, Lattice, Naturals, Order
from .primitives import add, eq, fault, function, neq, panic, written
from .rules import Judgement, Rule, axiom, derive, every, given, metavariables, once, rule, unless
from .ruleset import Variant
from .scopes import SCOPE, Bind, Empty, Mark, lookup, lookup_past
from .sorts import (
    ALWAYS,
    ANY,
    INT,
    NUMBER,
    OMITTED,
    TABLE,
    TEXT,
    Cons,
    ListOf,
    Names,
    Nil,
    Sort,
    hole,
)
from .substitution import substitute, substitute_known
from .system import PROGRESS, SAFETY, Property, System
from .tables import NO_ENTRIES, absent, allocate, drop, entries, get, put
from .terms import Term, size

__all__ = [
    "ALWAYS", "ANY", "INT", "NO_ENTRIES", "NUMBER", "OMITTED", "PROGRESS", "SAFETY", "SCOPE",
    "TABLE", "TEXT", "Bind", "Cons", "DualBelow", "Empty", "Judgement", "Lattice", "LimitError",
    "ListOf", "Mark", "Names", "Naturals", "Nil", "Order", "Property", "Rule", "RuleError",
    "Semantics", "Sort", "System", "Term", "Variant", "absent", "add", "allocate", "axiom",
    "derive", "drop", "entries", "eq", "every", "fault", "function", "get", "given", "goal",
    "hole", "lookup", "lookup_past", "metavariables", "neq", "once", "panic", "put", "rule",
    "size", "substitute", "substitute_known", "unless", "written",
]  # fmt: skip
