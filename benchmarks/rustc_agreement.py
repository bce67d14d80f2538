"""Do generated `borrow` programs compile under rustc, and print what `run` gives?

    python benchmarks/rustc_agreement.py -n 2000 --size 30 --seed 0

Each program becomes a module, so that one call of rustc judges a whole batch.
"""

import argparse
import json
import shutil
import subprocess
import sys
from bisect import bisect
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from toolz import partition_all

from inference.calculi.borrow import borrow

PANIC = "panic"
BATCH = 250

_DRIVER = """
fn main() {
    std::panic::set_hook(Box::new(|_| {}));
    let programs: &[fn()] = &[PROGRAMS];
    for program in programs {
        if std::panic::catch_unwind(program).is_err() { println!("panic"); }
    }
}
"""


class Judged(NamedTuple):
    """What a Rust program prints, or else why it does not compile."""

    output: str | None = None
    error: str | None = None


def judge(sources: Sequence[str]) -> list[Judged]:
    """Compile and run Rust programs that each print one line."""
    verdicts: dict[int, Judged] = {}
    with TemporaryDirectory() as folder:
        executable = Path(folder, "batch")
        while left := [number for number in range(len(sources)) if number not in verdicts]:
            errors = _compile([sources[number] for number in left], executable)
            verdicts |= {left[place]: Judged(error=error) for place, error in errors.items()}
            if not errors:
                ran = subprocess.run([executable], capture_output=True, text=True, check=True)
                verdicts |= zip(left, map(Judged, ran.stdout.splitlines()), strict=True)
    return [verdicts[number] for number in range(len(sources))]


def _compile(sources: Sequence[str], executable: Path) -> dict[int, str]:
    """The first error in each program that has one."""
    modules = [f"mod p{number} {{\n{source}\n}}\n" for number, source in enumerate(sources)]
    ends = list(accumulate(module.count("\n") for module in modules))
    mains = ", ".join(f"p{number}::main" for number in range(len(sources)))
    file = executable.with_suffix(".rs")
    file.write_text("".join(modules) + _DRIVER.replace("PROGRAMS", mains), "utf-8")
    command = ["rustc", "--edition=2021", "--error-format=json", str(file), "-o", str(executable)]
    compiled = subprocess.run(command, capture_output=True, text=True)
    errors: dict[int, str] = {}
    for report in (json.loads(line) for line in compiled.stderr.splitlines() if line[:1] == "{"):
        if report["level"] == "error" and report["spans"]:
            errors.setdefault(
                bisect(ends, report["spans"][0]["line_start"] - 1), report["rendered"]
            )
    if compiled.returncode and (not errors or len(sources) in errors):
        raise RuntimeError(f"rustc failed outside the programs:\n{compiled.stderr}")
    return errors


def expected(program: Any) -> str:
    outcome = borrow.run(program)
    return PANIC if outcome.panic else str(outcome)


def compare(programs: Iterable[Any]) -> list[tuple[Any, str, Judged]]:
    """Each program, with what `run` gives and what rustc makes of it."""
    return [
        (program, expected(program), judged)
        for batch in partition_all(BATCH, programs)
        for program, judged in zip(batch, judge([*map(borrow.to_rust, batch)]), strict=True)
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("-n", type=int, default=2000, help="how many programs")
    parser.add_argument("--size", type=int, default=30)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if not shutil.which("rustc"):
        print("rustc is not installed, so there is nothing to compare with", file=sys.stderr)
        return 2
    print(subprocess.run(["rustc", "--version"], capture_output=True, text=True).stdout.strip())
    results = compare(islice(borrow.generate(options.size, seed=options.seed), options.n))
    tally = Counter[str]()
    for program, wanted, judged in results:
        if judged.output == wanted:
            tally["panic in both" if wanted == PANIC else "print the same value"] += 1
        else:
            tally["DO NOT COMPILE" if judged.error else "PRINT ANOTHER VALUE"] += 1
            print(f"{program}\n  run: {wanted}\n  rustc: {judged.error or judged.output}")
    print(f"{len(results)} programs, {len({program for program, *_ in results})} distinct")
    for verdict, number in tally.most_common():
        print(f"{number:>6} {verdict}")
    return int(any(judged.output != wanted for _, wanted, judged in results))


if __name__ == "__main__":
    sys.exit(main())
