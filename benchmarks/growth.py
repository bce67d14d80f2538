"""What a program ten times longer costs: 2,000 bindings against 200, in time and in memory.

Usage: growth.py [--no-memory] [CALCULUS …] [SHAPE …]
"""

import gc
import sys
import tracemalloc
from collections.abc import Callable
from functools import partial

from measuring import timed
from shapes import DIALECTS, programs

import inference

SHORT, LONG = 200, 2_000


def peak_memory(work: Callable[[], object]) -> int:
    gc.collect()  # empties Python's free lists, whose reuse would hide much of a short run
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def perform(calculus: inference.Calculus, task: str, text: str) -> object:
    if task == "run":
        outcome = calculus.run(text)
        assert outcome.value is not None
        return str(outcome.value)
    verdict = calculus.check(text)
    return str(verdict.explanation) if task == "explain" else bool(verdict)


def seconds_and_ratio(
    short: Callable[[], object], long: Callable[[], object]
) -> tuple[float, float]:
    """Ten short runs take turns with one long, so that both meet the same noise."""
    tens, ones = [], []
    for _ in range(2):
        tens.append(sum(timed(short, repeats=1).seconds for _ in range(10)))
        ones.append(timed(long, repeats=1).seconds)
    return min(ones), 10 * min(ones) / min(tens)


def measured(calculus: inference.Calculus, task: str, texts: list[str], with_memory: bool) -> str:
    short, long = (partial(perform, calculus, task, text) for text in texts)
    short()
    seconds, ratio = seconds_and_ratio(short, long)
    memory = f" {peak_memory(long) / peak_memory(short):4.1f}x" if with_memory else ""
    return f"{task:<7} {seconds:5.2f} s {ratio:4.1f}x{memory}"


def main(names: list[str], shapes: list[str], with_memory: bool) -> None:
    for name in names:
        calculus = getattr(inference, name)
        for shape, program in programs(name).items():
            if shapes and shape not in shapes:
                continue
            texts, is_wrong = [program(SHORT), program(LONG)], shape.endswith("_error")
            assert all(bool(calculus.check(text)) != is_wrong for text in texts)
            tasks = "check", "explain" if is_wrong else "run"
            cells = [measured(calculus, task, texts, with_memory) for task in tasks]
            print(f"{name:<13}{shape:<12}", *cells, sep="   ", flush=True)


if __name__ == "__main__":
    words = [word for word in sys.argv[1:] if word != "--no-memory"]
    chosen = [word for word in words if word in DIALECTS]
    others = [word for word in words if word not in DIALECTS]
    main(chosen or list(DIALECTS), others, "--no-memory" not in sys.argv)
