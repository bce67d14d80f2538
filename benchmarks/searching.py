"""The recorded runs of generation and of the counterexample search."""

import argparse
from time import process_time

import inference
from relations.core import size

FLAWS = {
    "modes": [None],
    "regions": [None],
    "borrow": ["dangling", "aliasing"],
    "destinations": ["hole-read"],
    "reactive": ["unproductive", "match"],
}
"""The faults to ask for in each `as-written`, where None is any."""


def generation(name: str) -> None:
    """1,000 programs of size 30, and what they cover."""
    stream, start = getattr(inference, name).generate(30, seed=1), process_time()
    stream.take(1000)
    print(f"{name}: {1000 / (process_time() - start):.0f} programs a second\n{stream.coverage}")


def as_written(name: str) -> None:
    """The CPU time to refute `as-written`, shrinking included, for five seeds."""
    calculus = getattr(inference, name).variant("as-written")
    for fault in FLAWS[name]:
        for seed in range(1, 6):
            start = process_time()
            found = calculus.refute(seed=seed, fault=fault).counterexample
            result = (
                f"{found.fault}, size {size(found.program)}: {found.program}" if found else None
            )
            print(f"{name} seed {seed} {process_time() - start:5.1f} s  {result or 'not found'}")


def sound(name: str) -> None:
    """Ten minutes on `sound`, testing each program for every property."""
    start = process_time()
    report = getattr(inference, name).refute("all", seconds=600, seed=1)
    print(f"{name}, {process_time() - start:.0f} s of CPU: {report}")


if __name__ == "__main__":
    runs = {"generation": generation, "as-written": as_written, "sound": sound}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", choices=runs)
    parser.add_argument("calculi", nargs="*", default=list(FLAWS))
    arguments = parser.parse_args()
    for calculus_name in arguments.calculi:
        runs[arguments.run](calculus_name)
