"""The recorded run of mutation, and the tables in docs/mutation that are made from it.

For each calculus, `mutants/NAME.jsonl` has what the search found, and `mutants/NAME.toml` has a
model-labelled verdict on each mutant that it did not refute. The search never reads the verdicts.
A row that an earlier run refuted, and the latest did not, keeps that counterexample as its witness.
"""

import argparse
import json
import re
import tomllib
from collections import Counter
from contextlib import suppress
from pathlib import Path
from time import process_time
from typing import Any

import inference
from inference import LimitError, ParseError
from inference.calculus import Calculus
from inference.search.coverage import rule_names
from inference.search.mutation import Mutant
from inference.search.oracle import Oracle
from inference.search.samples import checked
from inference.search.weakening import without_premise
from relations.core import Rule

CALCULI = ("modes", "destinations", "regions", "borrow", "reactive")
VERDICTS = ("refuted", "bookkeeping", "unrunnable", "harmless", "weakness", "not settled")
REFUTED_BEFORE = "Another run of the search refuted it."
SEED, BUDGET = 0, 1_000_000
RECORDS = Path(__file__).with_name("mutants")
DOCS = Path(__file__).parents[1] / "docs"

Row = dict[str, Any]


def premise_key(rule: Rule, index: int) -> str:
    """The premise's relation, numbered if it is not the first. It outlasts most edits of a rule."""
    *earlier, name = (premise.relation.name for premise in rule.premises[: index + 1])
    return f"{name} {earlier.count(name) + 1}" if name in earlier else name


def as_row(mutant: Mutant, rule_name: str) -> Row:
    row: Row = {"rule": rule_name, "premise": premise_key(mutant.rule, mutant.premise)}
    row |= {"dropped": mutant.dropped, "status": mutant.status}
    if found := mutant.counterexample:
        return row | {"fault": found.fault, "program": str(found.program), "type": str(found.type)}
    counts = ("tested", "exercised", "admitted", "undecided")
    return row | {"outcome": mutant.outcome} | {name: getattr(mutant, name) for name in counts}


def key(row: Row) -> str:
    return f"{row['rule']}: {row['premise']}"


def recorded_rows(name: str) -> list[Row]:
    path = RECORDS / f"{name}.jsonl"
    return [*map(json.loads, path.read_text("utf-8").splitlines())] if path.exists() else []


def inherited(calculus: Calculus, row: Row, earlier: Row) -> Row:
    """A row that lacks a counterexample keeps that of an `earlier` run, if it still goes wrong."""
    if row["status"] in VERDICTS or "program" not in earlier:
        return row
    mutant, program = mutant_of(calculus, row), earlier["program"]
    for type_ in (None, earlier.get("type")):
        with suppress(LimitError, ParseError):
            if fault := fault_in(mutant, program, type_):
                return (
                    row | {"fault": fault, "program": program} | ({"type": type_} if type_ else {})
                )
    return row


def record(name: str) -> None:
    """Search each mutant for a breach of any property. Only a whole run replaces the last one."""
    calculus = getattr(inference, name)
    earlier = {key(row): row for row in recorded_rows(name)}
    names, start = rule_names(calculus.system), process_time()
    partial = RECORDS / f"{name}.partial"
    with partial.open("w", encoding="utf-8") as out:
        for mutant in calculus.mutants("all", seconds=600, seed=SEED, budget=BUDGET):
            row = as_row(mutant, names[mutant.rule]) | {"seconds": round(process_time() - start, 2)}
            row = inherited(calculus, row, earlier.get(key(row), {}))
            print(json.dumps(row, ensure_ascii=False), file=out, flush=True)
            start = process_time()
    partial.replace(partial.with_suffix(".jsonl"))


def verdict_on(row: Row, note: Row) -> Row:
    if row["status"] in VERDICTS:
        return row | {"verdict": row["status"]}
    if "program" in row:
        return row | {"verdict": "weakness", "reason": REFUTED_BEFORE}
    return row | {"verdict": "not settled"} | note


def judged(name: str) -> list[Row]:
    """The recorded rows, each with its `verdict`. One that nobody has examined is not settled."""
    notes = tomllib.loads((RECORDS / f"{name}.toml").read_text("utf-8"))
    return [verdict_on(row, notes.get(key(row), {})) for row in recorded_rows(name)]


def mutant_of(calculus: Calculus, row: Row) -> Calculus:
    rule = calculus.rules[row["rule"]]
    keys = [premise_key(rule, index) for index in range(len(rule.premises))]
    changes = without_premise(calculus.system, rule, keys.index(row["premise"]))
    return calculus.variant(add=changes.add, replace=changes.replace)


def fault_in(mutant: Calculus, program: str, type: str | None) -> str | None:
    """How a program breaks a property. None if it breaks none, or is ill typed."""
    sound = getattr(inference, mutant.name)
    sample = checked(mutant.system, sound.parse(program), sound.parse_type(type) if type else None)
    for claim in sound.system.properties if sample else ():
        # Evaluation is the same in both, and `sound` has compiled it already.
        system = mutant.system if claim.invariant or claim.at_end else sound.system
        if fault := Oracle(system, [claim]).observe(sample).fault:
            return fault
    return None


def code(text: str) -> str:
    return f"`{' '.join(text.split())}`"


def table(header: list[str], lines: list[list[str]]) -> str:
    cells = [[cell.replace("|", r"\|") for cell in line] for line in lines]
    return "".join(f"| {' | '.join(line)} |\n" for line in [header, ["---"] * len(header), *cells])


def search_cell(row: Row) -> str:
    if row["status"] == "survived":
        return f"survived {row['exercised']:,} ({row['admitted']:,} new)"
    return "no search" if not row["tested"] else "undecided"


def program_cell(row: Row) -> str:
    # Preservation is about the type, so there the type is part of the counterexample.
    is_typed = "type" in row and (row["fault"] == "preservation" or row["status"] != "refuted")
    typed = f" at {code(row['type'])}" if is_typed else ""
    return f"{row['fault']}: {code(row['program'])}{typed}"


def line(row: Row) -> list[str]:
    start = [row["rule"], code(row["dropped"])]
    if row["status"] == "refuted":
        return [*start, "refuted", program_cell(row)]
    if row["status"] == "bookkeeping":
        return [*start, "bookkeeping", ""]
    witness = f" Witness, {program_cell(row)}" if "program" in row else ""
    return [*start, search_cell(row), f"**{row['verdict']}**. {row.get('reason', '')}{witness}"]


def write_table(name: str) -> None:
    rows = judged(name)
    (DOCS / "mutation" / f"{name}.md").write_text(
        f"# Mutants of `{name}`\n\n"
        f"One row for each premise of the [typing rules](../rules/{name}.md). "
        "[Mutation](../mutation.md) says how to read it.\n"
        "Verdicts in bold, their reasons and their witnesses are model-labelled.\n"
        f"`python benchmarks/mutation.py tables {name}` writes this page.\n\n"
        + table(["rule", "without", "search", "smallest program, or verdict"], [*map(line, rows)]),
        "utf-8",
    )


def write_summary() -> None:
    """Replace the table of counts in docs/mutation.md."""
    lines = []
    for name in (name for name in CALCULI if (RECORDS / f"{name}.toml").exists()):
        rows = judged(name)
        counts = Counter(row["verdict"] for row in rows)
        figures = [len(rows), *map(counts.__getitem__, VERDICTS), sum(r["seconds"] for r in rows)]
        lines.append([f"[{name}](mutation/{name}.md)", *(f"{figure:.0f}" for figure in figures)])
    summary = table(["calculus", "mutants", *VERDICTS, "CPU, s"], lines)
    page = DOCS / "mutation.md"
    old = re.compile(r"^\| calculus \|.*\n(\|.*\n)*", re.MULTILINE)
    page.write_text(old.sub(lambda _: summary, page.read_text("utf-8")), "utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", choices=("search", "tables"), help="a search writes its tables too")
    parser.add_argument("calculi", nargs="*", default=list(CALCULI))
    arguments = parser.parse_args()
    for calculus_name in arguments.calculi:
        if arguments.job == "search":
            record(calculus_name)
        write_table(calculus_name)
    write_summary()
