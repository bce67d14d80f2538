"""The verbs that ask about one program, or show the rules."""

import json
from itertools import islice
from typing import Any

import click

from relations.core import Term

from .. import display
from ..calculus import Calculus
from ..queries.checking import IllTyped, Verdict
from ..queries.derivation import Derivation
from .options import BUDGET, LATEX, TYPE, how_many, seconds, verb
from .output import NO, YES, Output

_QUERY = TYPE, BUDGET, seconds()


def _report(verdict: Verdict, out: Output) -> int:
    if verdict:
        assert verdict.type is not None
        out.emit(f"well typed: {out.text(verdict.type)}", well_typed=True, type=verdict.type)
        return YES
    why = verdict.explanation
    assert why is not None
    place = {"line": why.span.line, "column": why.span.column} if why.span else {}
    text = f"ill typed: {why.text(unicode=out.unicode)}"
    out.emit(text, well_typed=False, explanation=why, rule=why.rule, **place)
    return NO


@verb(*_QUERY, program="required")
def check(calculus: Calculus, out: Output, **query: Any) -> int:
    """Say whether a program is well typed, or why not."""
    return _report(calculus.check(**query), out)


@verb(
    *_QUERY,
    how_many(0),
    click.option("--ground", is_flag=True, help="List every choice of modes and qualifiers."),
    program="required",
)
def typings(calculus: Calculus, out: Output, n: int, ground: bool, **query: Any) -> int:
    """List the typings of a program."""
    status = None
    for typing in islice(calculus.typings(ground=ground, **query), n or None):
        conditions = ", ".join(condition.text(out.unicode) for condition in typing.constraints)
        text = out.text(typing.type) + f"\n  where {conditions}" * bool(conditions)
        out.emit(text, type=typing.type, constraints=list(typing.constraints))
        status = YES
    return _report(calculus.check(**query), out) if status is None else status


@verb(*_QUERY, program="required")
def infer(calculus: Calculus, out: Output, **query: Any) -> int:
    """Fill in a program's holes and annotations."""
    try:
        filled = calculus.infer(**query)
    except IllTyped as error:
        return _report(error.verdict, out)
    out.emit(filled, program=filled)
    return YES


@verb(
    *_QUERY,
    LATEX,
    click.option("--full", is_flag=True, help="Show the routine steps too."),
    program="required",
)
def derive(calculus: Calculus, out: Output, latex: bool, full: bool, **query: Any) -> int:
    """Draw the derivation of a program's type."""
    verdict = calculus.check(**query)
    tree = verdict.derivation
    if tree is None:
        return _report(verdict, out)
    if out.as_json:
        _list_steps(tree, full, out)
    else:
        tree = tree.unfolded() if full else tree
        out.emit(display.latex(tree) if latex else tree)
    return YES


def _list_steps(tree: Derivation, full: bool, out: Output) -> None:
    """A flat list, since JSON readers cannot take deep nesting."""
    pending: list[tuple[Derivation, int | None]] = [(tree, None)]
    number = 0
    while pending:
        node, parent = pending.pop()
        if full or not node.routine:
            out.emit(node, id=number, parent=parent, rule=node.rule, conclusion=node.conclusion())
            parent, number = number, number + 1
        pending += [(premise, parent) for premise in reversed(node.premises)]


@verb(
    *_QUERY,
    click.option("--checked/--unchecked", default=True, help="Whether to check it first."),
    click.option("--trace", is_flag=True, help="Show every step."),
    click.option("--ticks", type=int, help="How long a reactive program runs."),
    click.option("--events", metavar="JSON", help='Its input: [[1, 0, "clicks"], …].'),
    program="required",
)
def run(calculus: Calculus, out: Output, trace: bool, **query: Any) -> int:
    """Run a program. A fault has exit status 1."""
    if "events" in query:
        try:
            query["events"] = json.loads(query["events"])
        except (ValueError, RecursionError) as error:
            raise ValueError(f"--events is not JSON: {error}") from None
    try:
        outcome = calculus.run(**query)
    except IllTyped as error:
        return _report(error.verdict, out)
    if trace and not out.as_json:
        out.emit(outcome.trace)
    steps = {"trace": list(outcome.trace)} if trace else {}
    result = outcome.value if isinstance(outcome.value, Term) else str(outcome)
    out.emit(result, value=outcome.value, fault=outcome.fault, panic=outcome.panic, **steps)
    return NO if outcome.fault else YES


@verb(LATEX)
def rules(calculus: Calculus, out: Output, latex: bool) -> int:
    """Typeset the rules that run."""
    if not out.as_json:
        out.emit(display.latex(calculus.rules) if latex else calculus.rules)
        return YES
    for rule in calculus.rules:
        out.emit(rule, name=rule.name, judgement=rule.judgement, text=display.text(rule, False))
    return YES


VERBS = [check, typings, infer, derive, run, rules]
