"""Keeps Python's cycle collector out of the way of a query.

A derivation is a great many small objects that all stay alive. The collector would scan them
again and again for nothing, which costs several times the query itself.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Whoever finds the collector on turns it back on, so no thread can leave it off."""
    was_on = gc.isenabled()
    if was_on:
        gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
