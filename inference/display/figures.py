"""What each kind of result shows. Register a type with `figure` to give it all three displays."""

from collections.abc import Iterator, Sequence
from functools import singledispatch
from typing import Any

from relations.core import Judgement, LimitError, Rule, System, Term

from ..calculus import Calculus
from ..explanation import Explanation
from ..queries.answers import Answers
from ..queries.checking import Verdict
from ..queries.derivation import Derivation
from ..queries.rulebook import Rulebook, Rules
from ..queries.running import Outcome, Trace
from ..queries.typings import Typing
from ..syntax.printing import call_layout
from .blocks import (
    TIE,
    Block,
    Fold,
    Gallery,
    Heading,
    Line,
    Run,
    Step,
    Steps,
    Table,
    Tone,
    Verbatim,
    prose,
)
from .formulas import formula
from .proofs import proof
from .typesetting import judgement_form, production, typeset

MAX_STEPS = 1000
"""Of a longer trace, the start and the end are shown."""

_STATE = 600  # characters of one configuration


@singledispatch
def figure(result: object) -> list[Block]:
    """The blocks that show a result."""
    return [Verbatim(str(result), str(result))]


@figure.register
def _term(term: Term) -> list[Block]:
    return [Line(formula(term))]


@figure.register
def _verdict(verdict: Verdict) -> list[Block]:
    try:
        if verdict:
            return [Line([*prose("well typed: "), *formula(verdict.type)], "good")]
        return [Line(prose("ill typed"), "bad"), *figure(verdict.explanation)]
    except LimitError as error:
        return [Line(prose(verdict.bare(error)), "good" if verdict else "bad")]


@figure.register
def _explanation(explanation: Explanation) -> list[Block]:
    headline, _, source = explanation.text(unicode=True).partition("\n")
    pieces = enumerate(headline.split("`"))
    message = Line([Run("quotation" if n % 2 else "prose", piece) for n, piece in pieces])
    return [message, Verbatim(source, str(explanation).partition("\n")[2])]


figure.register(Derivation, proof)


@figure.register
def _typing(typing: Typing) -> list[Block]:
    where = [*prose(" where "), *_constraints(typing)] if typing.constraints else []
    return [Line([*formula(typing.type), *where])]


def _constraints(typing: Typing) -> list[Run]:
    calls = [formula(call_layout(c.relation, c.arguments)) for c in typing.constraints]
    return [run for call in calls for run in (Run("notation", ", "), *call)][1:]


@figure.register(list)
def _several(results: Sequence[Any]) -> list[Block]:
    if not results:
        return [Line(prose("no answers"), "quiet")]
    if all(isinstance(result, Rule) for result in results):
        return [Gallery(list(map(typeset, results)))]
    if all(isinstance(result, Typing) for result in results):
        columns = 1 + any(typing.constraints for typing in results)
        rows = [[Line(formula(t.type)), Line(_constraints(t))][:columns] for t in results]
        return [Table(("type", "where")[:columns], rows)]
    if all(isinstance(result, Term) for result in results):
        return [Table((), [[Line(formula(term))] for term in results])]
    return [block for result in results for block in figure(result)]


@figure.register(Answers)
def _answers(stream: Answers[Any]) -> list[Block]:
    answers, complete, gave_up = stream.preview()
    if complete:
        return _several(answers)
    note = "… take(n) searches on" if answers else "none found yet: take(n) searches on"
    return [*(_several(answers) if answers else ()), Line(prose(gave_up or note), "quiet")]


@figure.register
def _outcome(outcome: Outcome) -> list[Block]:
    if outcome.value is not None:
        return [Line(formula(outcome.value))]
    return [Line(prose(outcome), "bad")]


@figure.register
def _trace(trace: Trace) -> list[Block]:
    return [steps(trace)]


def steps(trace: Trace, faulting: int | None = None, fault: str = "") -> Steps:
    """A trace. The configuration at `faulting` is marked, and followed by the `fault`."""
    numbers: list[Any] = list(range(len(trace)))
    if len(numbers) > MAX_STEPS:
        numbers[MAX_STEPS // 2 : -MAX_STEPS // 2] = [None]
    rows = []
    for number in numbers:
        if number is None:
            rows.append(Step("…", prose(f"{len(trace) - MAX_STEPS:,} more steps"), "", "quiet"))
            continue
        tone: Tone = "bad" if number == faulting else "plain"
        state = formula(trace[number].configuration, _STATE)
        rows.append(Step(str(number), state, ", ".join(trace[number].rules), tone))
        if number == faulting:
            rows.append(Step("✗", prose(fault), "", "bad"))
    return Steps(rows)


@figure.register
def _rule(rule: Rule) -> list[Block]:
    return [Gallery([typeset(rule)])]


figure.register(Rules, _several)


@figure.register
def _calculus(calculus: Calculus) -> list[Block]:
    return figure(calculus.rules)


@figure.register
def _rulebook(book: Rulebook) -> list[Block]:
    system = book.system
    blocks: list[Block] = [Heading("syntax"), syntax(system)]
    typing = system.typing_judgements
    for judgement in (j for j in system.judgements if not j.routine):
        section = rules_of(system, judgement)
        summary = f"{judgement.name}: {len(system.rules.of(judgement))} rules"
        blocks += section if judgement in typing else [Fold(summary, section, essential=True)]
    routine = [block for j in system.judgements if j.routine for block in rules_of(system, j)]
    return [*blocks, Fold("bookkeeping", routine)]


def rules_of(system: System, judgement: Judgement) -> list[Block]:
    rules = list(map(typeset, system.rules.of(judgement)))
    return [Heading(judgement.name, judgement_form(judgement)), Gallery(rules)]


def syntax(system: System) -> Table:
    """The grammar of programs and types."""
    forms = set(system.constructors)
    sorts = list(dict.fromkeys([system.program_sort, system.type_sort]))
    rows = []
    for sort in sorts:  # grows as fields mention more
        own = [form for form in sort.constructors if form in forms]
        for inner in (found.innermost for form in own for found in form.sorts):
            sorts += [inner] if inner not in sorts and not inner.opaque else []
        if own:
            rows.append([Line(prose(sort.name), "quiet"), Line(list(_alternatives(own)))])
    return Table((), rows)


def _alternatives(forms: Sequence[Any]) -> Iterator[Run]:
    for number, form in enumerate(forms):
        yield Run("aside", f"  |{TIE * 2}" if number else f"::={TIE * 2}")
        yield from (Run(kind, text.replace(" ", TIE)) for kind, text in production(form))
