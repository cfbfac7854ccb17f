"""Work on all cores.

The standard library's pools hang, or give up on all the work, when one process dies.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, Self, TypeVar

from fujiedit.errors import FujieditError
from fujiedit.libraries import as_library_error
from fujiedit.log import log_fault
from fujiedit.workers.process import WorkerDiedError, WorkerProcess, request

Item = TypeVar("Item")
Result = TypeVar("Result")

_THREAD_COUNTS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
# Windows cannot wait for more than 63 things at once.
_MOST_PROCESSES = 60


def core_count() -> int:
    """Return how many cores this process may use."""
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


class Pool:
    """Up to `size` processes, started as they are needed. With none, work is done in this one."""

    def __init__(self, size: int) -> None:
        self._size = min(size, _MOST_PROCESSES)
        self._workers: list[WorkerProcess] = []
        self._exits = ExitStack()

    def __enter__(self) -> Self:
        if not self._size:
            from threadpoolctl import threadpool_limits

            self._exits.enter_context(_one_thread_for_new_libraries())
            self._exits.enter_context(threadpool_limits(1))
        return self

    def __exit__(self, *_: object) -> None:
        self._stop(*self._workers)
        self._exits.close()

    def map(
        self, function: Callable[[Item], Result], items: Iterable[Item]
    ) -> Iterator[tuple[Item, Result | FujieditError]]:
        """Yield each item with its result or its error, in the order in which they are ready."""
        if not self._size:
            yield from ((item, _attempt(function, item)) for item in items)
            return
        busy: dict[WorkerProcess, Item] = {}
        for item in items:
            ready = [self._collect(busy)] if len(busy) == self._size else []
            worker = self._idle_worker(busy)
            worker.send(request(_attempt, function, item))
            busy[worker] = item
            yield from ready
        while busy:
            yield self._collect(busy)

    def _idle_worker(self, busy: dict[WorkerProcess, Item]) -> WorkerProcess:
        idle = [worker for worker in self._workers if worker not in busy]
        self._stop(*(worker for worker in idle if not worker.process.is_alive()))
        return next((worker for worker in idle if worker in self._workers), None) or self._start()

    def _collect(self, busy: dict[WorkerProcess, Item]) -> tuple[Item, Any]:
        from multiprocessing.connection import wait

        while True:
            # On Windows, Ctrl+C does not end a wait.
            ready = wait([worker.connection for worker in busy], timeout=0.25)
            for worker in [worker for worker in busy if worker.connection in ready]:
                try:
                    kind, value = worker.receive()
                except WorkerDiedError as error:
                    self._stop(worker)
                    return busy.pop(worker), error
                if kind != "progress":
                    return busy.pop(worker), value

    def _start(self) -> WorkerProcess:
        with _one_thread_for_new_libraries():
            self._workers.append(WorkerProcess())
        return self._workers[-1]

    def _stop(self, *workers: WorkerProcess) -> None:
        for worker in workers:
            self._workers.remove(worker)
            worker.stop()


def _attempt(function: Callable[[Item], Result], item: Item) -> Result | FujieditError:
    try:
        return function(item)
    except FujieditError as error:
        # A traceback would keep the file's samples in memory for as long as the error is kept.
        error.__cause__ = error.__context__ = None
        return error.with_traceback(None)
    except MemoryError:
        return FujieditError("there is not enough memory for it")
    except Exception as error:
        if unloadable := as_library_error(error):
            return unloadable
        # Not even a fault of ours may stop the rest of a night's run.
        cause = f"{type(error).__name__}: {error}"
        return FujieditError(f"failed unexpectedly with {cause}; {log_fault(error)}")


@contextmanager
def _one_thread_for_new_libraries() -> Iterator[None]:
    """The matrices are small, so threads of a maths library would only get in each other's way."""
    before = {name: os.environ[name] for name in _THREAD_COUNTS if name in os.environ}
    os.environ.update(dict.fromkeys(_THREAD_COUNTS, "1"))
    try:
        yield
    finally:
        for name in _THREAD_COUNTS:
            del os.environ[name]
        os.environ.update(before)
