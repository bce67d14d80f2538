"""Places where tasks run one after another: local processes, or the workers of a Dask cluster.

A lane keeps to one process while that lives, so a task can go on where the last one stopped.
"""

import signal
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import ExitStack, contextmanager
from typing import Any, Protocol

_CONNECT_SECONDS = 10


class Lane(Protocol):
    def submit(self, task: Callable[..., Any], /, *arguments: Any) -> Future[Any]: ...


class _Process:
    """A lane that starts a new process if its own has been killed."""

    def __init__(self) -> None:
        self._start()

    def _start(self) -> None:
        # Unlike the standard pool, loky's does not run the caller's script again in the child.
        from loky import ProcessPoolExecutor

        self._pool = ProcessPoolExecutor(1, initializer=_ignore_interrupts)

    def submit(self, task: Callable[..., Any], /, *arguments: Any) -> Future[Any]:
        try:
            return self._pool.submit(task, *arguments)
        except BrokenExecutor:
            self._start()
            return self._pool.submit(task, *arguments)

    def close(self) -> None:
        self._pool.shutdown(kill_workers=True)


def _ignore_interrupts() -> None:
    """A terminal sends Ctrl-C to every process. It is for the caller to act on."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def was_killed(error: BaseException) -> bool:
    return isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker"


@contextmanager
def lanes(cluster: Any) -> Iterator[list[Lane]]:
    """That many processes; or a lane for each worker of a Dask client, or of its address."""
    with ExitStack() as stack:
        if isinstance(cluster, int):
            processes = [_Process() for _ in range(cluster)]
            for process in processes:
                stack.callback(process.close)
            yield list(processes)
            return
        client = stack.enter_context(_connect(cluster)) if isinstance(cluster, str) else cluster
        client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        yield [
            client.get_executor(workers=[address], allow_other_workers=True, pure=False)
            for address in client.nthreads()
        ]


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise ValueError(
            "a scheduler needs Dask: install derivo with its extra `cluster`"
        ) from None
    return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
