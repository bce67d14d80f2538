"""What the searches show: counterexamples, coverage and mutants."""

from ..queries.running import Trace
from ..search.coverage import Coverage
from ..search.mutation import Mutant, Mutants
from ..search.reports import Counterexample, Report, wording
from .blocks import Beside, Block, Fold, Line, Run, Table, prose
from .figures import figure, steps
from .formulas import formula
from .typesetting import typeset_premise


@figure.register
def _counterexample(found: Counterexample) -> list[Block]:
    summary: list[Block] = [
        _facts(
            program=Line(formula(found.program)),
            type=Line(formula(found.type)),
            fault=Line(prose(found.fault), "bad"),
        )
    ]
    if found.inputs:
        inputs = _facts(**{name: Line(formula(value)) for name, value in found.inputs.items()})
        summary.append(Fold("inputs of the run", [inputs], essential=True))
    if not found.trace:
        return summary
    trace = found.trace if found.step is None else Trace(found.trace[: found.step + 1])
    return [Beside(summary, [steps(trace, found.step, f"fault: {found.fault}")])]


def _facts(**values: Line) -> Table:
    return Table((), [[Line(prose(name), "quiet"), value] for name, value in values.items()])


@figure.register
def _report(report: Report) -> list[Block]:
    heading, *notes = wording(report)
    quiet = [Line(prose(note), "quiet") for note in notes]
    if found := report.counterexample:
        return [Line(prose(heading), "bad"), *quiet, *figure(found)]
    return [Line(prose(heading)), *quiet, Fold("programs by rule", [_usage(report.coverage)])]


@figure.register
def _coverage(coverage: Coverage) -> list[Block]:
    return [*(Line(prose(line)) for line in repr(coverage).splitlines()), _usage(coverage)]


def _usage(coverage: Coverage) -> Table:
    rows = []
    for name in coverage.rules:
        used = coverage.used[name]
        cells = name, f"{used:,}", f"{used / max(coverage.programs, 1):.0%}"
        rows.append([Line(prose(cell), "plain" if used else "bad") for cell in cells])
    return Table(("rule", "programs", "share"), rows)


@figure.register
def _mutant(mutant: Mutant) -> list[Block]:
    name, premise, _, outcome = _row(mutant)
    heading = Line([*name.phrase, Run("prose", " without "), *premise.phrase])
    return [heading, *(figure(mutant.counterexample) if mutant.counterexample else [outcome])]


@figure.register
def _mutants(mutants: Mutants) -> list[Block]:
    summary = Line(prose(repr(mutants).splitlines()[-1]))
    header = "rule", "without", "fault", "witness"
    return [*([Table(header, list(map(_row, mutants.rows)))] if mutants.rows else []), summary]


def _row(mutant: Mutant) -> list[Line]:
    start = [Line(prose(mutant.rule.name)), Line(typeset_premise(mutant.rule, mutant.premise))]
    if found := mutant.counterexample:
        return [*start, Line(prose(found.fault), "bad"), Line(formula(found.program))]
    return [*start, Line(()), Line(prose(mutant.outcome), "quiet")]
