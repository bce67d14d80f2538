"""Redex's "stlc+lists" benchmark: the time to find nine bugs, and the rate of generation."""

import shutil
import subprocess
import sys
from functools import partial
from math import ceil
from pathlib import Path
from statistics import mean

from measuring import PEERS, timed

from relations.core import size

sys.path.insert(0, str(Path(__file__).parents[1] / "examples"))
from stlc_lists import BUGS, ONE_TYPED_STEP, calculus  # noqa: E402

SECONDS = 8
SEEDS = range(5)


def redex(*arguments: object) -> list[str] | None:
    if shutil.which("racket") is None:
        return None
    command = ["racket", str(PEERS / "redex_bugs.rkt"), *map(str, arguments)]
    return subprocess.check_output(command, text=True).split()


def compare_bugs() -> None:
    print(f"derivo: the slowest of {len(SEEDS)} seeds. Redex: the best of its four generators.")
    for number, (bug, broken) in enumerate(BUGS.items(), 1):
        searches = [partial(broken.refute, ONE_TYPED_STEP, SECONDS, seed) for seed in SEEDS]
        timings = [timed(search, repeats=1) for search in searches]
        found = [timing.answer.counterexample for timing in timings]
        ours = f"{max(t.seconds for t in timings):.2f} s" if all(found) else "missed"
        (theirs,) = redex("bug", number, SECONDS) or ["skipped"]
        theirs = theirs if theirs.isalpha() else f"{float(theirs):.2f} s"
        example = found[0].program if found[0] else ""
        print(f"{number} {bug:<56} derivo {ours:>7}   Redex {theirs:>7}   {example}")


def compare_rates() -> None:
    measured = redex("rate", SECONDS)
    their_rate, their_size = map(float, measured or (0, 10))
    # The smallest request whose programs are, on average, at least as large as Redex's.
    asked = ceil(their_size)
    while mean(map(size, calculus.generate(asked, seed=1).take(500))) < their_size:
        asked += 1
    programs, seconds = timed(lambda: calculus.generate(asked, seed=1).take(5000))
    rate = len(programs) / seconds
    print(f"derivo: {rate:,.0f} terms a second, of mean size {mean(map(size, programs)):.1f}")
    if measured is None:
        print("Redex: skipped, because racket is not installed")
    else:
        print(f"Redex:  {their_rate:,.0f} terms a second, of mean size {their_size:.1f}")
        print(f"ratio:  {rate / their_rate:.1f}x")


if __name__ == "__main__":
    if "--rate-only" not in sys.argv:
        compare_bugs()
    compare_rates()
