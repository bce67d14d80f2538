"""What a program ten times longer costs: 2,000 bindings against 200, in time and in memory.

Usage: growth.py [--no-memory] [CALCULUS …]
"""

import sys
import tracemalloc
from collections.abc import Callable
from functools import partial

from measuring import timed
from shapes import DIALECTS, SHAPES, late_error

import inference

SHORT, LONG = 200, 2_000


def peak_memory(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def perform(calculus: inference.Calculus, task: str, text: str) -> bool:
    if task == "run":
        return bool(str(calculus.run(text).value))
    verdict = calculus.check(text)
    return bool(str(verdict.explanation)) if task == "explain" else bool(verdict)


def main(names: list[str], with_memory: bool) -> None:
    for name in names:
        for shape in SHAPES:
            cells = []
            for task in ("check", "explain" if shape is late_error else "run"):
                short, long = (
                    partial(perform, getattr(inference, name), task, shape(DIALECTS[name], n))
                    for n in (SHORT, LONG)
                )
                before, after = timed(short), timed(long, repeats=2)
                assert after.answer == (shape is not late_error or task == "explain")
                memory = f" {peak_memory(long) / peak_memory(short):4.1f}x" if with_memory else ""
                ratio = after.seconds / before.seconds
                cells.append(f"{task:<7} {after.seconds:5.2f} s {ratio:4.1f}x{memory}")
            print(f"{name:<13}{shape.__name__:<11}", *cells, sep="   ", flush=True)


if __name__ == "__main__":
    chosen = [word for word in sys.argv[1:] if word in DIALECTS]
    main(chosen or list(DIALECTS), "--no-memory" not in sys.argv)
