"""The one façade that every calculus shares."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from copy import copy
from functools import cached_property, partial
from math import inf
from typing import TYPE_CHECKING, Any, ClassVar, Self

from relations.core import Judgement, Rule, System, Term, Variant, goal
from relations.core.bridge import Engine
from relations.core.budget import Budget
from relations.core.collector import collector_paused

from .queries import checking, running, synthesis, typings
from .queries.answers import Answers
from .queries.inputs import (
    Program,
    cluster,
    natural,
    read_term,
    require_finished,
    require_one_sort_a_hole,
)
from .queries.rulebook import Rulebook
from .syntax.derived import derive_grammar
from .syntax.errors import ParseError
from .syntax.parsing import Grammar

if TYPE_CHECKING:  # search is loaded when it is first used, so that start-up stays quick
    from .search.generation import Programs
    from .search.mutation import Mutants
    from .search.reports import Report

STEPS = 20_000_000
"""The default budget, in inference steps: for a whole query, or for each answer of a lazy one."""


class Calculus:
    """Every query on one type system.

    Programs and types are text, or terms from `parse`. Each query takes a `budget` of inference
    steps and a limit in `seconds`, and raises `LimitError` when either runs out.
    """

    exports: ClassVar[Mapping[str, Callable[..., str]]] = {}
    """The other languages that programs can be written out in: ``export(calculus, program)``."""

    def __init__(self, system: System | Judgement, grammar: Grammar | None = None) -> None:
        """`system` may be just the judgement that relates closed programs to their types."""
        self.system = system if isinstance(system, System) else System(system.name, system)
        self.variant_name = "sound"
        self._base = self.system
        self._grammar = grammar

    def __repr__(self) -> str:
        return f"<calculus {self.name}, {self.variant_name}>"

    @property
    def name(self) -> str:
        return self.system.name

    @property
    def rules(self) -> Rulebook:
        return Rulebook(self.system)

    @cached_property
    def grammar(self) -> Grammar:
        return self._grammar or derive_grammar(self.system)

    def parse(self, text: str) -> Term:
        return self.grammar.parse(text, "program")

    def parse_type(self, text: str) -> Term:
        return self.grammar.parse(text, "type")

    @collector_paused()
    def check(
        self, program: Program, type: Program | None = None, *,
        budget: float = STEPS, seconds: float | None = None,
    ) -> checking.Verdict:  # fmt: skip
        """A verdict, truthy when the program is well typed (at `type`, if that is given)."""
        limit = Budget(budget, seconds)
        return checking.check(self.system, *self._read(program, type, limit), limit)

    def typings(
        self, program: Program, ground: bool = False, *, type: Program | None = None,
        budget: float = STEPS, seconds: float | None = None,
    ) -> Answers[typings.Typing]:  # fmt: skip
        """The most general typings, or with `ground` every choice of their modes and qualifiers."""
        term, wanted = self._read(program, type, Budget(budget, seconds))
        search = partial(typings.typings, self.system, term, wanted, ground)
        return Answers.of(search, Budget(budget, seconds))

    @collector_paused()
    def infer(
        self, program: Program, type: Program | None = None, *,
        budget: float = STEPS, seconds: float | None = None,
    ) -> Term:  # fmt: skip
        """The program with its holes and annotations filled. Raises `IllTyped` if none will do."""
        limit = Budget(budget, seconds)
        return checking.solved(self.system, *self._read(program, type, limit), limit).presented()

    @collector_paused()
    def run(
        self, program: Program, type: Program | None = None, checked: bool = True, *,
        budget: float = STEPS, seconds: float | None = None, **inputs: Any,
    ) -> running.Outcome:  # fmt: skip
        """Fill the program as `infer` does, unless it is not to be `checked`, and run it."""
        inputs, limit = self._inputs(inputs), Budget(budget, seconds)
        term, wanted = self._read(program, type, limit)
        if checked:
            term = checking.solved(self.system, term, wanted, limit).elaborated()
        else:
            term = running.with_defaults(self.system, require_finished(term))
        return running.run(self.system, term, inputs, limit)

    def synthesize(
        self, type: Program | None = None, sketch: Program | None = None, value: Any = None, *,
        budget: float = STEPS, seconds: float | None = None,
    ) -> Answers[Term]:  # fmt: skip
        """Programs of that type that fill the sketch and give that value, the smallest first."""
        term, wanted = self._read("?" if sketch is None else sketch, type, Budget(budget, seconds))
        semantics = self.system.semantics
        if isinstance(value, str) and semantics and semantics.result.sorts[1].program:
            value = self.parse(value)
        example = None
        if value is not None and self.system.values_have_types:
            with suppress(ParseError):  # such as <fun>
                example = self.parse(str(value))
        search = partial(synthesis.synthesize, self.system, wanted, term, value, example=example)
        return Answers.of(search, Budget(budget, seconds))

    def enumerate(
        self, size: int, *, budget: float = 10 * STEPS, seconds: float | None = None
    ) -> Answers[Term]:
        """Every closed well-typed program of a size, once each up to renaming and annotations."""
        search = partial(synthesis.enumerate_programs, self.system, natural("size", size))
        return Answers.of(search, Budget(budget, seconds))

    def count(self, size: int, *, budget: float = 10 * STEPS, seconds: float | None = None) -> int:
        """How many programs `enumerate` gives."""
        return synthesis.count_programs(self.system, natural("size", size), Budget(budget, seconds))

    def generate(
        self, size: int, seed: int | None = None, type: Program | None = None, *,
        budget: float = STEPS, seconds: float | None = None,
    ) -> "Programs":  # fmt: skip
        """An endless stream of random well-typed programs of about a size, with its `coverage`."""
        from .search.generation import Programs, Request, chosen_seed

        wanted = self._read("?", type, Budget(budget, seconds))[1]
        request = Request(self.system, self.parse, natural("size", size), chosen_seed(seed), wanted)
        return Programs(request, Budget(budget, seconds))

    def refute(
        self, property: Any = "safety", seconds: float = 60, seed: int | None = None,
        workers: Any = 1, *, fault: str | None = None, scheduler: Any = None,
        progress: Callable[["Report"], Any] | None = None, budget: float = inf,
    ) -> "Report":  # fmt: skip
        """Search for a well-typed program that breaks a property, with `fault` if that is given.

        `property` is a name, a `Property`, a predicate on programs, a list of those, or "all".
        `progress` is given the report so far, a few times a second. Ctrl-C returns it.
        `workers` is a number of processes; `scheduler` is a Dask client, or its address.
        """
        from .search.refutation import Search, duration, target_for
        from .search.spreading import SpreadSearch

        if (spread := cluster(workers, scheduler)) is None:
            search = Search(*target_for(self.system, property, fault), seed, self.parse)
        else:
            search = SpreadSearch(self, property, fault, seed, spread)
        return search.run(duration(seconds), budget, progress)

    def distinguish(
        self, other: "Calculus", *, budget: float = STEPS, seconds: float | None = None
    ) -> Answers[Term]:
        """Programs that exactly one of the two calculi accepts, the smallest first."""
        from .search.distinction import distinguish

        if not isinstance(other, Calculus):
            raise TypeError(f"expected a calculus, such as a variant of this one, not {other!r}")
        if other.system.program_sort is not self.system.program_sort:
            raise ValueError(f"{self.name} and {other.name} have no programs in common")
        search = partial(distinguish, self.system, other.system, (self.parse, other.parse))
        return Answers.of(search, Budget(budget, seconds))

    def mutants(
        self, property: Any = "safety", seconds: float = 10, seed: int | None = None,
        workers: Any = 1, *, rules: Iterable[Rule | str] | None = None, scheduler: Any = None,
        budget: float = inf,
    ) -> "Mutants":  # fmt: skip
        """Drop each premise of each typing rule (or of `rules`) in turn, and `refute` the result.

        `seconds` and `budget` are for each mutant.
        """
        from .search.mutation import mutants
        from .search.refutation import duration

        spread = cluster(workers, scheduler)
        chosen = self.rules.typing if rules is None else self.rules.pick(*_several(rules))
        return mutants(self, chosen, property, duration(seconds), budget, seed, spread)

    def variant(
        self, name: str | None = None, *,
        add: Iterable[Rule] = (), replace: Iterable[Rule] = (), remove: Iterable[Rule | str] = (),
    ) -> Self:  # fmt: skip
        """A named variant, or this calculus with rules added, replaced or removed, or both."""
        varied = copy(self)
        vars(varied).pop("grammar", None)  # new rules may bring new syntax
        if name is not None:
            named = {"sound": Variant(), **self._base.variants}
            if name not in named:
                raise ValueError(f"{self.name} has no variant {name!r}; it has {', '.join(named)}")
            varied.system, varied.variant_name = self._base.varied(named[name]), name
        removed = varied.rules.pick(*_several(remove))
        changes = _several(add), _several(replace), removed
        if any(changes):
            varied.system = varied.system.varied(Variant(*changes))
            varied.variant_name += ", changed"
        return varied

    def typeo(
        self, program: Any, type: Any, engine: Engine = "compiled"
    ) -> Callable[[Any], Iterator[Any]]:
        """The kanren goal that a closed program has a type, under this variant's rules."""
        return goal(self.system.typeo(program, type), self.system.rules, engine)

    def evalo(
        self, program: Any, value: Any, engine: Engine = "compiled"
    ) -> Callable[[Any], Iterator[Any]]:
        """The kanren goal that a program gives a value, under this variant's rules."""
        return goal(self.system.evalo(program, value), self.system.rules, engine)

    def _read(
        self, program: Program, type: Program | None, limit: Budget
    ) -> tuple[Term, Term | None]:
        """Parse a query's input. A wrapper may also choose a default type, within `limit`."""
        term = read_term(program, self.parse, self.system.program_sort)
        wanted = None if type is None else read_term(type, self.parse_type, self.system.type_sort)
        require_one_sort_a_hole((term, self.system.program_sort), (wanted, self.system.type_sort))
        return term, wanted

    def _inputs(self, inputs: dict[str, Any]) -> dict[str, Any]:
        """Check what `run` was given beside the program. A wrapper may also convert it."""
        allowed = self.system.semantics.inputs if self.system.semantics else {}
        if unknown := [name for name in inputs if name not in allowed]:
            raise ValueError(f"{self.name} programs take no {unknown[0]}")
        return inputs


def _several(rules: Any) -> list[Any]:
    """One rule, or one name, may stand for a list of them."""
    return [rules] if isinstance(rules, Rule | str) else list(rules)
