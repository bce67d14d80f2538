"""The compiled engine beside the kanren engine, and start-up beside that of our libraries."""

import json
import resource
import subprocess
import sys
from compileall import compile_dir
from functools import partial
from pathlib import Path
from typing import Any

from kanren import run, var
from measuring import compare, timed
from shapes import DIALECTS

import inference

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "cases"


def verdicts(calculus: Any, programs: list[Any], engine: str) -> list[bool]:
    return [bool(run(1, True, calculus.typeo(program, var(), engine))) for program in programs]


def compare_engines(name: str) -> None:
    """Both engines answer the same kanren goals: the first 20 accepted cases of middling length."""
    calculus = getattr(inference, name)
    cases = map(json.loads, (CASES / f"{name}.jsonl").read_text("utf-8").splitlines())
    texts = [c["program"] for c in cases if c["accept"] and 60 < len(c["program"]) < 160][:20]
    work = partial(verdicts, calculus, list(map(calculus.parse, texts)))
    ours = timed(partial(work, "compiled"))
    compare(f"{name}, {len(texts)} cases", ours, "kanren engine", timed(partial(work, "kanren"), 1))


def cpu_seconds(*arguments: str) -> float:
    """The least CPU time of several runs of Python."""
    timings = []
    for _ in range(7):
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        timings.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
    return min(timings)


def compare_start_up(name: str) -> None:
    program = f"let x = {DIALECTS[name].leaf} in x"
    ours = cpu_seconds("-m", "inference", "check", name, "-e", program)
    imports = cpu_seconds("-c", "import kanren, lark")
    print(f"derivo check {name:<13} {ours:.3f} s   imports {imports:.3f} s   {ours / imports:.1f}x")


if __name__ == "__main__":
    for package in ("inference", "relations"):  # as an installed copy is, and the libraries are
        compile_dir(ROOT / package, quiet=1)
    for comparison in (compare_start_up, compare_engines):
        for calculus_name in DIALECTS:
            comparison(calculus_name)
