"""Work on all cores, in processes that may die and that never outlive their parent.

The standard library's pools hang, or give up on all the work, when one process dies.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.process import BaseProcess
from typing import Any, Self, TypeVar

from fujiedit.errors import FujieditError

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
_SECONDS_TO_STOP = 10.0
_writing = threading.Lock()


def core_count() -> int:
    """Return how many cores this process may use."""
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Put off Ctrl+C, and the end of a pool, until a few files have been written together."""
    caught: list[int] = []
    try:
        with _writing, _handling(lambda number, _: caught.append(number), "SIGINT", "SIGTERM"):
            yield
    finally:
        for number in caught:
            signal.raise_signal(number)


@dataclass(frozen=True, eq=False)
class _Worker:
    process: BaseProcess
    connection: Any
    # Nothing is ever sent on it. It closes when the parent stops, however that happens.
    lifeline: Any


class Pool:
    """Up to `size` processes, started as they are needed. With none, work is done in this one."""

    def __init__(self, size: int) -> None:
        self._size = min(size, _MOST_PROCESSES)
        self._workers: list[_Worker] = []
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
        busy: dict[_Worker, Item] = {}
        for item in items:
            ready = [self._collect(busy)] if len(busy) == self._size else []
            worker = self._idle_worker(busy)
            # If it has just died, collecting will tell.
            with suppress(OSError):
                worker.connection.send((function, item))
            busy[worker] = item
            yield from ready
        while busy:
            yield self._collect(busy)

    def _idle_worker(self, busy: dict[_Worker, Item]) -> _Worker:
        idle = [worker for worker in self._workers if worker not in busy]
        self._stop(*(worker for worker in idle if not worker.process.is_alive()))
        return next((worker for worker in idle if worker in self._workers), None) or self._start()

    def _collect(self, busy: dict[_Worker, Item]) -> tuple[Item, Any]:
        from multiprocessing.connection import wait

        # On Windows, Ctrl+C does not end a wait.
        while not (ready := wait([worker.connection for worker in busy], timeout=0.25)):
            pass
        worker = next(worker for worker in busy if worker.connection in ready)
        item = busy.pop(worker)
        try:
            return item, worker.connection.recv()
        except (EOFError, OSError):
            self._stop(worker)
            return item, FujieditError("the process working on it stopped unexpectedly")

    def _start(self) -> _Worker:
        context = multiprocessing.get_context("spawn")
        connection, far_connection = context.Pipe()
        far_lifeline, lifeline = context.Pipe(duplex=False)
        process = context.Process(target=_serve, args=(far_connection, far_lifeline))
        # Ctrl+C reaches every process of the terminal, and is the parent's to deal with.
        deaf = _handling(signal.SIG_IGN, "SIGINT")
        with far_connection, far_lifeline, deaf, _one_thread_for_new_libraries():
            process.start()
            self._workers.append(_Worker(process, connection, lifeline))
        return self._workers[-1]

    def _stop(self, *workers: _Worker) -> None:
        for worker in workers:
            self._workers.remove(worker)
            worker.lifeline.close()
            worker.connection.close()
        for worker in workers:
            worker.process.join(_SECONDS_TO_STOP)
            worker.process.kill()
            worker.process.join()


def _serve(connection: Any, lifeline: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(lifeline,), daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            connection.send(_attempt(*connection.recv()))


def _end_with(lifeline: Any) -> None:
    with suppress(EOFError, OSError):
        lifeline.recv()
    with _writing:
        os._exit(0)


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
        # Not even a fault of ours may stop the rest of a night's run.
        return FujieditError(f"failed unexpectedly with {type(error).__name__}: {error}")


@contextmanager
def _handling(handler: Any, *names: str) -> Iterator[None]:
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.Signals[name] for name in names):
                stack.callback(signal.signal, number, signal.signal(number, handler))
        yield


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
