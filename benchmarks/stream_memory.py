"""The memory of an endless `generate` stream, as it goes on."""

import gc
import sys
from collections import deque
from itertools import islice

from inference import modes

if __name__ == "__main__":
    stream, made = modes.generate(12, seed=1), 0
    for total in (1_000, 3_000, 10_000):
        deque(islice(stream, total - made), maxlen=0)
        made = total
        gc.collect()
        print(f"after {made:>6,} programs: {sys.getallocatedblocks():,} blocks allocated")
