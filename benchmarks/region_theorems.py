"""Preservation, progress and safety of λrgnURAL, on generated programs.

    python benchmarks/region_theorems.py [PROGRAMS] [--size N] [--seed N]

Each configuration of each run is given a store typing, a heap typing and the program's type.
"""

import argparse
from collections import Counter
from itertools import islice
from time import process_time

from inference import regions
from inference.search.oracle import Oracle
from inference.search.samples import checked

USES = {"E-Read", "E-Swap", "E-Free"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("programs", type=int, nargs="?", default=2_000)
    parser.add_argument("--size", type=int, default=30)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if options.programs < 1:
        parser.error("there must be at least one program")

    start, counts = process_time(), Counter[str]()
    oracle = Oracle(regions.system, regions.system.properties)
    for program in islice(regions.generate(options.size, options.seed), options.programs):
        seen = oracle.observe(checked(regions.system, program, None))
        if seen.fault:
            raise SystemExit(f"{seen.claim} fails, with the fault {seen.fault}, on\n{program}")
        if seen.undecided:
            counts["undecided"] += 1
            continue
        rules = {rule for step in regions.run(program).trace for rule in step.rules}
        counts["configurations"] += seen.steps + 1
        counts["allocate"] += "E-New" in rules
        counts["use"] += not USES.isdisjoint(rules)

    total = options.programs
    print(f"{total:,} programs of size about {options.size}, from seed {options.seed}")
    print(f"all three theorems hold on {total - counts['undecided']:,}", end="")
    print(f", in {counts['configurations']:,} configurations; gave up on {counts['undecided']:,}")
    print(f"{counts['allocate'] / total:.0%} allocate a reference in a region")
    print(f"{counts['use'] / total:.0%} go on to read, swap or free one")
    print(f"{process_time() - start:.0f} s of CPU")


if __name__ == "__main__":
    main()
