"""Relations that are built in rather than defined by rules."""

from collections.abc import Callable
from typing import Any

from .errors import LimitError
from .machine import Machine
from .rules import Relation
from .sorts import ANY, INT, LIST, TEXT, Sort, as_term
from .terms import Term
from .unification import trial, unify
from .unknowns import Boundary, Var, export, items, unknowns, walk


class Primitive(Relation):
    """A relation given by ``run(machine, *arguments)``, which returns one of:

    - True or False;
    - a tuple of unknowns, to sleep until one of them gets a value and then run again;
    - an iterator that attempts one alternative at each step, and yields whether it held.

    A call that still sleeps at the end is taken to be satisfiable, unless `force` is set: then
    that runs in the place of `run`, and must not sleep.
    """

    def __init__(
        self, run: Callable[..., Any], notation: str = "", name: str = "", **fields: Sort
    ) -> None:
        super().__init__(name or run.__name__, notation, fields)
        self.run = run
        self.force: Callable[..., Any] | None = None
        self.__doc__ = run.__doc__


def primitive(notation: str = "", /, **fields: Sort) -> Callable[[Callable[..., Any]], Primitive]:
    return lambda run: Primitive(run, notation, "", **fields)


def needs_input(relation: Primitive) -> Primitive:
    """Mark a primitive that has no answer while it sleeps: to end that way is to give up."""

    def force(m: Machine, *arguments: Any) -> Any:
        for argument, sort in zip(arguments[:-1], relation.sorts, strict=False):
            for unknown, unknown_sort in unknowns(argument, sort):
                if unknown_sort.default is not None:
                    m.guessed = True
                    unify(m, unknown, unknown_sort.default)
        outcome = relation.run(m, *map(walk, arguments))
        if type(outcome) is tuple:
            raise LimitError(f"gave up: the input of {relation} is never known")
        return outcome

    relation.force = force
    return relation


def function(notation: str = "", /, **fields: Sort) -> Callable[[Callable[..., Any]], Primitive]:
    """Lift a Python function on atoms or closed terms. The last field is its result.

    The relation waits for its inputs, and fails if the function returns None.
    """

    def lift(compute: Callable[..., Any]) -> Primitive:
        def run(m: Machine, *arguments: Any) -> Any:
            *inputs, output = arguments
            for position, value in enumerate(inputs):
                if type(value) is Var:
                    return (value,)
                if type(value) is tuple:
                    missing: list[Var] = []
                    inputs[position] = export(value, missing.append)
                    if missing:
                        return (missing[0],)
            result = as_term(compute(*inputs))
            if isinstance(result, Term) and type(result) is not Term:
                result = Boundary().enter(result)
            return result is not None and unify(m, output, result)

        run.__name__, run.__doc__ = compute.__name__, compute.__doc__
        return needs_input(Primitive(run, notation, "", **fields))

    return lift


eq = Primitive(unify, "{a} = {b}", "eq", a=ANY, b=ANY)


@primitive("{a} ≠ {b}", a=ANY, b=ANY)
def neq(m: Machine, a: Any, b: Any) -> Any:
    """The two terms differ, now and whatever their unknowns become."""
    touched = trial(m, a, b)
    # They can only become equal if every binding is made, so the first one is enough to watch.
    return touched is None or tuple(touched[:2]) or False


@needs_input
@primitive("{a} + {b} = {c}", a=INT, b=INT, c=INT)
def add(m: Machine, a: Any, b: Any, c: Any) -> Any:
    """Integer addition, which runs once any two of the three are known."""
    missing = tuple(n for n in (a, b, c) if type(n) is Var)
    if len(missing) > 1:
        return missing
    if type(a) is Var:
        return unify(m, a, c - b)
    return unify(m, b, c - a) if type(b) is Var else unify(m, c, a + b)


@primitive("{parts:*, } written", parts=LIST)
def written(m: Machine, parts: Any) -> bool:
    """These parts of the program cannot be inferred, so they must be given.

    Exhaustive search therefore passes the rule over, and random search draws them.
    """
    return all(type(walk(part)) is not Var for part in items(parts))


@primitive("fault {kind}", kind=TEXT)
def fault(m: Machine, kind: str) -> bool:
    """The program goes wrong here. It has no result, and `run` reports this fault."""
    m.halted = m.halted or ("fault", kind)
    return False


@primitive("panic {reason}", reason=TEXT)
def panic(m: Machine, reason: str) -> bool:
    """The program stops with an error that its language defines, which is not a fault."""
    m.halted = m.halted or ("panic", reason)
    return False
