"""Python source for one rule: match the conclusion, then chain the premises."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from unification import Var as LogicVariable

from .machine import UNBOUNDED
from .primitives import Primitive
from .rules import Call, Rule
from .terms import OpenTerm, Term, subterms


class Source:
    """Indented lines. `name_of` gives the global name under which they can refer to a value."""

    def __init__(self, name_of: Callable[[Any], str]) -> None:
        self._name_of = name_of
        self._constants: set[str] = set()
        self.lines: list[str] = []
        self._depth = 0
        self._temporaries = 0

    def line(self, *lines: str) -> None:
        self.lines += ["    " * self._depth + line for line in lines]

    @contextmanager
    def block(self, header: str) -> Iterator[None]:
        self.line(header + ":")
        self._depth += 1
        before = len(self.lines)
        yield
        if len(self.lines) == before:
            self.line("pass")
        self._depth -= 1

    def temporary(self) -> str:
        self._temporaries += 1
        return f"t{self._temporaries}"

    def constant(self, value: Any) -> str:
        self._constants.add(name := self._name_of(value))
        return name

    def is_local(self, expression: str) -> bool:
        """Whether it is a parameter, a temporary or a rule's variable, and so may be unknown."""
        return expression.isidentifier() and expression not in self._constants

    def walk(self, name: str) -> None:
        self.line(f"while type({name}) is Var and {name}.ref is not None: {name} = {name}.ref")


def is_pattern(term: Any) -> bool:
    return isinstance(term, Term) and not term[0].is_hole


def price(pattern: Any) -> int:
    """What it costs search to invent a pattern."""
    forms = [part[0] for part in subterms(pattern) if isinstance(part, tuple)]
    return sum(form.size for form in forms) if all(f.invented for f in forms) else UNBOUNDED


class RuleWriter:
    """Writes the body of an action whose arguments are ``a0, a1, …`` and whose successor is ``k``.

    `action` gives the global name of a relation's action.
    """

    def __init__(self, out: Source, action: Callable[[Any], str], rule: Rule, traced: bool) -> None:
        self.out, self.action, self.rule, self.traced = out, action, rule, traced
        self.names: dict[Any, str] = {}  # the local that holds each rule variable met so far
        self._may_wake = False  # whether the match may have given an unknown a value

    def write(self, matched: int | None = None) -> None:
        """`matched` is an argument that is known to have the conclusion's constructor.

        When it is given, the lines stand in a loop over the whole action.
        """
        arguments = self.rule.conclusion.arguments
        subject = self.rule.judgement.subject
        # Plain variables first: they cost nothing, and save making an unknown for a later pattern.
        order = sorted(
            range(len(arguments)),
            key=lambda i: (i != matched, is_pattern(arguments[i]), i != subject),
        )
        for i in order:
            if i == matched:
                self._take_apart(f"a{i}", arguments[i], i == subject)
            else:
                self._match(f"a{i}", arguments[i], i == subject)
        self._premises(matched)

    def _match(self, value: str, pattern: Any, paid: bool) -> None:
        out = self.out
        if type(pattern) is LogicVariable and pattern not in self.names:
            self.names[pattern] = value
        elif is_pattern(pattern):
            self._match_constructor(value, pattern, paid)
        elif not isinstance(pattern, Term):
            self._may_wake = True
            out.line(f"if not unify(m, {value}, {self._build(pattern)}): return None")

    def _match_constructor(self, value: str, pattern: Term, paid: bool) -> None:
        out = self.out
        term = out.temporary()
        before = dict(self.names)
        out.line(f"{term} = {value}")
        with out.block(f"while type({term}) is Var"):
            with out.block(f"if {term}.ref is None"):
                self._invent(term, pattern, paid)
            out.line(f"{term} = {term}.ref")
        invented, self.names = self.names, before
        with out.block("else"):
            out.line(f"if {term}[0] is not {out.constant(pattern[0])}: return None")
            self._take_apart(term, pattern, paid)
            # Both paths must leave each variable in the same local.
            moves = [(name, self.names[v]) for v, name in invented.items() if self.names[v] != name]
            out.line(*(f"{target} = {source}" for target, source in moves))
        self.names = invented

    def _take_apart(self, term: str, pattern: Term, paid: bool) -> None:
        fields = []
        for position, argument in enumerate(pattern[1:], 1):
            is_new = type(argument) is LogicVariable and argument not in self.names
            local = self._local(argument) if is_new else self.out.temporary()
            self.out.line(f"{local} = {term}[{position}]")
            if not is_new:
                fields.append((local, argument))
        for local, argument in fields:
            self._match(local, argument, paid)

    def _invent(self, unknown: str, pattern: Term, paid: bool) -> None:
        out, self._may_wake = self.out, True
        cost = price(pattern) if paid else 0
        if cost >= UNBOUNDED:
            out.line("return None")
        elif cost:
            with out.block(f"if m.size < {cost}"):
                out.line("m.cramped = True", "return None")
            out.line(f"m.size -= {cost}")
        for old in dict.fromkeys(_exposed(pattern)):
            if old in self.names:
                out.line(f"if m.occurs({unknown}, {self.names[old]}): return None")
        out.line(
            f"{unknown}.ref = {self._build(pattern)}",
            f"m.trail.append({unknown})",
            f"if {unknown}.watch is not None: m.woken.append({unknown})",
            "break",
        )

    def _local(self, variable: Any) -> str:
        letter = self.rule.variables[variable]
        number = list(self.rule.variables).index(variable)
        name = self.names[variable] = f"{letter if letter.isidentifier() else 'v'}__{number}"
        return name

    def _build(self, pattern: Any) -> str:
        """An expression for a pattern, after lines that make its new unknowns."""
        if type(pattern) is LogicVariable:
            if pattern not in self.names:
                name = self._local(pattern)
                self.out.line(f"{name} = Var(); {name}.ref = {name}.watch = None")
                self.out.line(f"{name}.weight = 1")
            return self.names[pattern]
        if type(pattern) is not OpenTerm:
            return self.out.constant(pattern)
        if pattern[0].is_hole:
            return "fresh()"
        return _tuple([self.out.constant(pattern[0]), *map(self._build, pattern[1:])])

    def _premises(self, matched: int | None) -> None:
        out = self.out
        premises = self.rule.premises
        calls = [self._call(premise) for premise in premises]
        if self.traced:
            known = [v for v in self.rule.variables if v in self.names]
            values = ", ".join(f"{self.rule.variables[v]!r}: {self.names[v]}" for v in known)
            goals = _tuple([_tuple(call) for call in calls])
            out.line(f"return applied(m, {out.constant(self.rule)}, {{{values}}}, {goals}, k)")
            return
        for premise, call in reversed(list(zip(premises, calls, strict=True))):
            control = premise.control if isinstance(premise, Call) else None
            if control:
                out.line(f"k = ({control}_goal, {_tuple(call)}, k)")
            elif call is calls[0] and isinstance(getattr(premise, "relation", None), Primitive):
                self._defer_if_woken(call, matched)
                run_primitive(out, premise.relation, call[1:])
                return
            elif call is calls[0] and self._descends(premise, matched):
                self._defer_if_woken(call, matched)
                moves = {f"a{n}": value for n, value in enumerate(call[1:]) if value != f"a{n}"}
                out.line(f"{', '.join(moves)} = {', '.join(moves.values())}")
                out.line("goal = None", "continue")
                return
            else:
                out.line(f"k = {_tuple([*call, 'k'])}")
        out.line("return k")

    def _defer_if_woken(self, call: list[str], matched: int | None) -> None:
        """A leading premise runs at once, unless the match has woken something."""
        if self._may_wake or matched is None:
            self.out.line(f"if m.woken: return {_tuple([*call, 'k'])}")

    def _descends(self, premise: Any, matched: int | None) -> bool:
        """Whether a premise recurs on a part of the matched term. Such a loop must end."""
        if matched is None or getattr(premise, "relation", None) is not self.rule.judgement:
            return False
        whole = self.rule.conclusion.arguments[matched]
        return any(premise.arguments[matched] is part for part in whole[1:])

    def _call(self, premise: Any) -> list[str]:
        if isinstance(premise, Call):
            return [self.action(premise.relation), *map(self._build, premise.arguments)]
        # Any kanren goal. It may mention any of the rule's variables, so it is given them all.
        variables = tuple(self.rule.variables)
        values = _tuple([self._build(variable) for variable in variables])
        return ["kanren_goal", "CODE", self.out.constant((premise, variables)), values]


def run_primitive(
    out: Source, relation: Primitive, arguments: Sequence[str], forced: bool = False
) -> None:
    for argument in dict.fromkeys(filter(out.is_local, arguments)):
        out.walk(argument)
    run = out.constant(relation.force if forced else relation.run)
    out.line(
        f"outcome = {run}(m, {', '.join(arguments)})",
        "if outcome is True: return k",
        f"return m.proceed(outcome, CODE, {out.constant(relation)}, {_tuple(arguments)}, k)",
    )


def _tuple(items: Sequence[str]) -> str:
    return f"({', '.join(items)}{',' * (len(items) == 1)})"


def _exposed(pattern: Any) -> Iterator[Any]:
    """The variables of a pattern that the occurs check must look at."""
    if type(pattern) is LogicVariable:
        yield pattern
    elif type(pattern) is OpenTerm and not pattern[0].opaque:
        for argument in pattern[1:]:
            yield from _exposed(argument)
