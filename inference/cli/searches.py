"""The verbs that look for programs."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

import click

from relations.core import Term

from ..calculus import Calculus
from .options import BUDGET, SEED, TYPE, how_many, seconds, size, verb
from .output import GAVE_UP, NO, YES, Output

_WORKERS = (
    click.option("--workers", type=click.IntRange(1), help="How many processes to search in."),
    click.option("--scheduler", metavar="ADDRESS", help="Search on this Dask cluster."),
)


def _list(programs: Iterable[Term], n: int, out: Output) -> bool:
    listed = False
    for program in islice(programs, n or None):
        out.emit(program, program=program)
        listed = True
    return listed


@verb(
    TYPE,
    click.option("--value", help="What the program must evaluate to."),
    how_many(1),
    BUDGET,
    seconds(),
    program="optional",
)
def synthesize(calculus: Calculus, out: Output, n: int, program: Any = None, **query: Any) -> int:
    """Find the smallest programs of a type, or complete a sketch."""
    if _list(calculus.synthesize(sketch=program, **query), n, out):
        return YES
    out.emit("there is no such program", program=None)
    return NO


@verb(size(), how_many(0), BUDGET, seconds())
def enumerate_(calculus: Calculus, out: Output, n: int, **query: Any) -> int:
    """List every well-typed program of a size."""
    _list(calculus.enumerate(**query), n, out)
    return YES


@verb(size(), BUDGET, seconds())
def count(calculus: Calculus, out: Output, **query: Any) -> int:
    """Count the well-typed programs of a size."""
    counted = calculus.count(**query)
    out.emit(str(counted), count=counted)
    return YES


@verb(
    size(20),
    TYPE,
    SEED,
    how_many(1),
    BUDGET,
    seconds(),
    click.option("--rust", is_flag=True, help="Write Rust, for a calculus that exports it."),
    click.option("--coverage", is_flag=True, help="End with a report of the rules used."),
)
def generate(
    calculus: Calculus, out: Output, n: int, rust: bool, coverage: bool, **query: Any
) -> int:
    """Make random well-typed programs."""
    if rust and "rust" not in calculus.exports:
        raise ValueError(f"{calculus.name} programs cannot be written as Rust")
    programs = calculus.generate(**query)
    for program in islice(programs, n or None):
        exported = {"rust": calculus.exports["rust"](calculus, program)} if rust else {}
        out.emit(exported.get("rust", program), program=program, **exported)
    if coverage:
        report = programs.coverage
        out.emit(report, used=dict(report.used), missed=list(report.missed))
    return YES


def _counterexample(found: Any) -> dict[str, Any] | None:
    return found and {"program": found.program, "fault": found.fault, "seed": found.seed}


@verb(
    click.option("--property", default="safety", show_default=True, help="A name, or all."),
    click.option("--fault", help="Look only for this kind of fault."),
    seconds(60, "How long to search."),
    SEED,
    *_WORKERS,
)
def refute(calculus: Calculus, out: Output, **query: Any) -> int:
    """Look for a well-typed program that goes wrong."""
    report = calculus.refute(
        progress=lambda so_far: out.progress(f"{so_far.tested:,} programs tested"), **query
    )
    out.progress("")
    fields = ("tested", "exhaustive_size", "undecided", "interrupted", "seed")
    out.emit(
        report,
        counterexample=_counterexample(report.counterexample),
        **{name: getattr(report, name) for name in fields},
    )
    if report.counterexample:
        return NO
    return GAVE_UP if report.interrupted else YES


@verb(
    click.option("--other", default="as-written", show_default=True, help="The other variant."),
    how_many(1),
    BUDGET,
    seconds(),
)
def distinguish(calculus: Calculus, out: Output, other: str, n: int, **query: Any) -> int:
    """Find the smallest programs on which two variants disagree."""
    return NO if _list(calculus.distinguish(calculus.variant(other), **query), n, out) else YES


@verb(
    click.option("--property", help="A name, or all."),
    click.option("--rule", "rules", multiple=True, help="Only this rule. It may be repeated."),
    seconds(None, "How long to search on each mutant."),
    SEED,
    *_WORKERS,
)
def mutate(calculus: Calculus, out: Output, **query: Any) -> int:
    """Drop each premise of each typing rule in turn, and show what goes wrong."""
    report = calculus.mutants(rules=query.pop("rules") or None, **query)
    status = YES
    try:
        for done, row in enumerate(report, 1):
            out.progress(f"{done} of {len(report)} mutants tried")
            if out.as_json:
                fields = {name: getattr(row, name) for name in ("premise", "dropped", "status")}
                found = _counterexample(row.counterexample)
                out.emit(row, rule=row.rule.name, **fields, counterexample=found)
    except KeyboardInterrupt:
        status = GAVE_UP
    out.progress("")
    if not out.as_json:
        out.emit(report)
    return status


VERBS = [synthesize, enumerate_, count, generate, refute, distinguish, mutate]
