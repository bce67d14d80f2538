"""What the benchmarks share: CPU timing, outside peers, and the lines of a report."""

import gc
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path
from time import process_time
from typing import Any, NamedTuple

PEERS = Path(__file__).with_name("peers")


class Timing(NamedTuple):
    answer: Any
    seconds: float


def timed(work: Callable[[], Any], repeats: int = 3) -> Timing:
    """The best CPU time of a few runs. A run of over five seconds is not repeated."""
    timings = []
    for _ in range(repeats):
        gc.collect()
        start = process_time()
        answer = work()
        timings.append(Timing(answer, process_time() - start))
        if timings[-1].seconds > 5:
            break
    return min(timings, key=lambda timing: timing.seconds)


def peer(command: str, script: str, *arguments: Any, repeats: int = 3) -> Timing | None:
    """Run a peer that prints its answer and its own CPU time. None if it is not installed."""
    if shutil.which(command) is None:
        return None
    line = [command, str(PEERS / script), *map(str, arguments)]
    outputs = [subprocess.check_output(line, text=True).split() for _ in range(repeats)]
    return min((Timing(int(a), float(s)) for a, s in outputs), key=lambda timing: timing.seconds)


def compare(task: str, ours: Timing, name: str, theirs: Timing | None) -> None:
    if theirs is None:
        print(f"{task:<28} skipped: {name} is not installed")
        return
    if ours.answer != theirs.answer:
        raise SystemExit(f"{task}: derivo says {ours.answer}, but {name} says {theirs.answer}")
    ratio = theirs.seconds / ours.seconds
    verdict = f"{ratio:,.1f}x faster" if ratio >= 1 else f"{1 / ratio:,.1f}x slower"
    print(
        f"{task:<28} derivo {ours.seconds:8.4f} s   {name:<13} {theirs.seconds:8.4f} s   {verdict}"
    )
