"""Keeps lanes busy with calls to one object, of which each worker has its own copy."""

from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from threading import Lock
from typing import Any
from uuid import uuid4

from relations.core import LimitError

from .lanes import Lane, was_killed
from .shipping import Shipment

_MAX_DEATHS = 5  # in a row on one lane, after which the task itself is the likely cause
_KEPT_JOBS = 4

_unpacked: dict[str, Shipment] = {}
_unpacking = Lock()


def _call(job: str, payload: bytes, argument: Any) -> bytes:
    """What a worker runs. The job object lasts from one call to the next, and may keep state."""
    with _unpacking:
        if job not in _unpacked:
            for old in list(_unpacked)[: 1 - _KEPT_JOBS]:
                del _unpacked[old]
            _unpacked[job] = Shipment.unpack(payload)
        shipment = _unpacked[job]
    return shipment.dumps(shipment.contents(argument))


def results(
    lanes: list[Lane], job: Callable[[Any], Any], next_argument: Callable[[int], Any]
) -> Iterator[tuple[Any, Any]]:
    """Each argument with ``job(argument)``, as they are finished.

    `next_argument` is asked for work whenever a lane, given by its number, is free. None retires
    the lane. A call whose worker is killed is made again.
    """
    shipment, name = Shipment.pack(job), uuid4().hex
    running: dict[Future[Any], tuple[int, Any, int]] = {}

    def start(lane: int, argument: Any, deaths: int = 0) -> None:
        if deaths > _MAX_DEATHS:
            raise LimitError("gave up: the workers keep being killed")
        if argument is not None:
            future = lanes[lane].submit(_call, name, shipment.payload, argument)
            running[future] = lane, argument, deaths

    for lane in range(len(lanes)):
        start(lane, next_argument(lane))
    while running:
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            lane, argument, deaths = running.pop(future)
            if (error := future.exception()) and was_killed(error):
                start(lane, argument, deaths + 1)
            else:
                yield argument, shipment.loads(future.result())
                start(lane, next_argument(lane))
