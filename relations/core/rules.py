"""Judgements and their rules, as data."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import count
from typing import Any, ClassVar, Literal

from unification import Var as LogicVariable

from .errors import RuleError, written_at
from .notation import call_notation, read_notation
from .sorts import ANY, Cons, ListOf, Nil, Sort, checked_arguments, declared_sorts
from .terms import OpenTerm, subterms

Unresolved = Literal["leftover", "first", "all"]


class Relation:
    """Something that can be a premise. Calling it gives a kanren goal."""

    routine = True
    implicit = False  # whether a sleeping call goes without saying, so that answers do not list it
    unresolved: Unresolved = "leftover"
    force: Any = True  # whether a sleeping call can be made to go ahead; a primitive says how

    def __init__(self, name: str, notation: str, fields: Mapping[str, Sort]) -> None:
        self.name = name
        self.fields = tuple(fields)
        self.sorts = declared_sorts(name, fields)
        self.notation = read_notation(notation or call_notation(name, self.fields), self.fields)

    def __repr__(self) -> str:
        return self.name

    def __call__(self, *arguments: Any) -> "Call":
        return Call(self, checked_arguments(self, arguments))


@dataclass(frozen=True, eq=False)
class Call:
    """A relation applied to arguments: a premise, a conclusion, or a kanren goal."""

    relation: Relation
    arguments: tuple[Any, ...]
    control: Literal["once", "unless", None] = None
    sentence: str = ""

    def because(self, sentence: str) -> "Call":
        """Attach the reason for this premise. It may mention the rule's ``{variables}``."""
        return replace(self, sentence=sentence)

    def __call__(self, state: Any) -> Iterator[Any]:
        from .bridge import goal  # the bridge is built on rules, so it is loaded late

        return goal(self)(state)


def once(call: Call) -> Call:
    """Only the first solution of `call`."""
    return replace(call, control="once")


def unless(call: Call) -> Call:
    """Holds when `call` has no solution. What `call` inspects must be known by then."""
    return replace(call, control="unless")


@dataclass(frozen=True, eq=False)
class Rule:
    """Premises over a conclusion. A premise is a `Call` or any kanren goal."""

    premises: tuple[Any, ...]
    conclusion: Call
    name: str = ""
    parameters: tuple[Any, ...] = ()
    sentence: str = ""
    weight: float = 1.0
    place: str = ""

    def __repr__(self) -> str:
        return f"<rule {self.name} of {self.judgement}>"

    @property
    def judgement(self) -> Any:
        return self.conclusion.relation

    @property
    def calls(self) -> list[Call]:
        return [call for call in (self.conclusion, *self.premises) if isinstance(call, Call)]

    @cached_property
    def variables(self) -> dict[Any, str]:
        """The rule's logic variables, with the letters that they are written as."""
        found = [part for call in self.calls for term in call.arguments for part in subterms(term)]
        variables = [*self.parameters, *(part for part in found if type(part) is LogicVariable)]
        return {variable: str(variable.token).partition("#")[0] for variable in variables}

    def without(self, premise: int) -> "Rule":
        """This rule with one premise dropped, counting from 0."""
        return replace(self, premises=self.premises[:premise] + self.premises[premise + 1 :])


class given:
    """The premises of a rule: ``given(a, b).conclude(c)``. They are tried in this order."""

    def __init__(self, *premises: Any) -> None:
        for premise in premises:
            if not callable(premise) or isinstance(premise, Relation):
                raise RuleError(f"a premise must be a goal, such as typing(G, e, T): {premise!r}")
        self.premises = premises

    def conclude(self, conclusion: Call) -> Rule:
        if not (isinstance(conclusion, Call) and isinstance(conclusion.relation, Judgement)):
            raise RuleError("a conclusion must be a judgement applied to its arguments")
        return Rule(self.premises, conclusion)


def axiom(conclusion: Call) -> Rule:
    """A rule without premises."""
    return given().conclude(conclusion)


RuleFunction = Callable[..., Rule]
_serial = count()


def metavariables(letters: str | Iterable[str]) -> list[Any]:
    """Variables for rules: ``G, e, T = metavariables("G e T")``. Each use of a rule has its own."""
    names = letters.split() if isinstance(letters, str) else letters
    return [LogicVariable(f"{name}#{next(_serial)}") for name in names]


def rule(name: str, *, because: str = "", weight: float = 1.0) -> Callable[[RuleFunction], Rule]:
    """Make a rule that belongs to no calculus yet, for use in a variant.

    The rule's variables are the function's parameters, and any `metavariables` that it mentions.
    `because` is a sentence for explanations, and `weight` makes random search try the rule more
    or less often.
    """
    place = written_at()

    def build(function: RuleFunction) -> Rule:
        code = function.__code__
        parameters = tuple(metavariables(code.co_varnames[: code.co_argcount]))
        made = function(*parameters)
        if not isinstance(made, Rule):
            raise RuleError(f"{name} must return given(…).conclude(…) or axiom(…)", place)
        made = replace(
            made, name=name, parameters=parameters, sentence=because, weight=weight, place=place
        )
        _check_variable_sorts(made)
        return made

    return build


def derive(name: str, conclusion: Call, *premises: Any, weight: float = 1.0) -> Rule:
    """Declare a short rule in one call, with its conclusion first."""
    made = rule(name, weight=weight)(lambda: given(*premises).conclude(conclusion))
    return made.judgement.add(made)


def _check_variable_sorts(checked: Rule) -> None:
    pending = [p for c in checked.calls for p in zip(c.arguments, c.relation.sorts, strict=True)]
    sorts: dict[Any, Sort] = {}
    while pending:
        part, sort = pending.pop()
        if type(part) is OpenTerm:
            pending += zip(part[1:], part[0].sorts_within(sort), strict=True)
        elif type(part) is LogicVariable and sort is not ANY:
            earlier = sorts.setdefault(part, sort)
            if not (earlier.admits(sort) or _same_atoms(earlier, sort)):
                raise RuleError(
                    f"in {checked.name}, {checked.variables.get(part, part)} is used both as "
                    f"{sort} and as {earlier}",
                    checked.place,
                )


def _same_atoms(one: Any, other: Any) -> bool:
    if not (hasattr(one, "python_type") and hasattr(other, "python_type")):
        return False
    return one.python_type | other.python_type in (one.python_type, other.python_type)


class Judgement(Relation):
    """A relation defined by named rules.

    - `subject` is the field that holds the program. Search invents it when it is unknown, and
      pays for that from its bound on size.
    - A call sleeps until one of the fields named in `waits` is known. If it never is,
      `unresolved` says whether it is a ``"leftover"`` constraint of the answer, or is solved
      for its ``"first"`` solution or for ``"all"`` of them.
    - A `routine` judgement is bookkeeping: displays fold it, and mutation leaves it alone.
    - An `implicit` one goes without saying: `typings` does not list it among the leftovers.
    """

    revision: ClassVar[int] = 0
    """Counts the rules declared so far, so that compiled code can tell when it is stale."""

    def __init__(
        self,
        name: str,
        notation: str = "",
        /,
        *,
        subject: str | None = None,
        waits: str = "",
        unresolved: Unresolved = "leftover",
        routine: bool = False,
        implicit: bool = False,
        **fields: Sort,
    ) -> None:
        super().__init__(name, notation, fields)
        for named in filter(None, (subject, *waits.split())):
            if named not in fields:
                raise RuleError(f"{name} has no field {named}")
        self.subject = self.fields.index(subject) if subject else None
        self.waits = tuple(map(self.fields.index, waits.split()))
        self.unresolved = unresolved
        self.routine = routine
        self.implicit = implicit
        self.rules: list[Rule] = []

    def rule(
        self, name: str, *, because: str = "", weight: float = 1.0
    ) -> Callable[[RuleFunction], Rule]:
        """Declare a rule of this judgement. See `rule`."""
        build = rule(name, because=because, weight=weight)
        return lambda function: self.add(build(function))

    def fact(self, name: str, *arguments: Any) -> Rule:
        """Declare an axiom that has no variables."""
        return self.add(Rule((), self(*arguments), name, place=written_at()))

    def add(self, new: Rule) -> Rule:
        if new.judgement is not self:
            raise RuleError(f"{new.name} concludes {new.judgement}, not {self}", new.place)
        for old in self.rules:
            if old.name == new.name:
                raise RuleError(f"{self} already has a rule {new.name}, at {old.place}", new.place)
        self.rules.append(new)
        Judgement.revision += 1
        return new


@cache
def every(relation: Relation) -> Judgement:
    """``every(r)(xs, …)`` holds when ``r(x, …)`` holds for each ``x`` in the list ``xs``."""
    first, *others = relation.fields
    fields = dict(zip(relation.fields, relation.sorts, strict=True))
    fields[first] = ListOf(fields[first])
    each = Judgement(f"every {relation.name}", waits=first, routine=True, **fields)  # type: ignore[arg-type]
    head, tail, *shared = metavariables([first, "rest", *others])
    each.add(Rule((), each(Nil, *shared), "None-Left"))
    premises = relation(head, *shared), each(tail, *shared)
    each.add(Rule(premises, each(Cons(head, tail), *shared), "Each"))
    return each
