"""A process that runs calls one by one. It may die, and it never outlives its parent."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, Literal

import numpy as np

from fujiedit.errors import FujieditError
from fujiedit.libraries import as_library_error
from fujiedit.log import log_crashes, replace_missing_streams

# A call is answered by any number of the first two kinds of message, then by one of the others.
Message = tuple[Literal["progress", "item", "result", "error"], Any]

_SECONDS_TO_STOP = 10.0
# Room for 12 s of samples at 48 kHz.
_SHARED_BYTES = 2_400_000
_writing = threading.Lock()
_parent: Any = None


class WorkerDiedError(FujieditError):
    """The process ended before it had answered."""


def request(function: Callable[..., Any], /, *arguments: Any, **options: Any) -> bytes:
    """Pack a call. Its function must be importable by name, best from a module without Qt."""
    return pickle.dumps((function, arguments, options))


class _ChildsEnd:
    """One end of a pipe, which is unpickled as itself in a process that is being started.

    On Windows, Python keeps a copy of it in the parent until the child fetches that. If the child
    were killed before then, the pipe would never close, and the parent would wait for ever. So the
    handle is put straight into the child, as Python does for its locks.
    """

    def __init__(self, end: Any) -> None:
        self._end = end

    def __reduce__(self) -> tuple[Any, ...]:
        end, child = self._end, multiprocessing.context.get_spawning_popen()
        assert child is not None
        handle = child.duplicate_for_child(end.fileno())
        return type(end), (handle, end.readable, end.writable)


class WorkerProcess:
    """The parent's side. Making one starts the process."""

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.connection, far_connection = context.Pipe()
        # Nothing is ever sent on this pipe. It closes when the parent stops, however that happens.
        far_lifeline, self._lifeline = context.Pipe(duplex=False)
        # An array comes back through this memory, as the pipe takes as long as a resynthesis.
        self._shared: Any = context.RawArray("B", _SHARED_BYTES)
        ends = [
            _ChildsEnd(end) if sys.platform == "win32" else end
            for end in (far_connection, far_lifeline)
        ]
        self.process = context.Process(target=_serve, args=(*ends, self._shared))
        # Ctrl+C reaches every process of the terminal, and is the parent's to deal with.
        with far_connection, far_lifeline, _handling(signal.SIG_IGN, "SIGINT"):
            self.process.start()

    def send(self, call: bytes) -> None:
        # If the process has just died, `receive` will tell.
        with suppress(OSError):
            self.connection.send_bytes(call)

    def receive(self) -> Message:
        try:
            kind, value = self.connection.recv()
        except (EOFError, OSError):
            raise WorkerDiedError("the process working on it stopped unexpectedly") from None
        if kind == "shared":
            return "result", np.ndarray(value, np.float32, self._shared).copy()
        return kind, value

    def stop(self) -> None:
        """End the process as soon as it is not writing files, and wait for that."""
        self._lifeline.close()
        self.connection.close()
        self.process.join(_SECONDS_TO_STOP)
        self.process.kill()
        self.process.join()


def report_progress(fraction: float) -> None:
    """Tell the parent how far the running call is, from 0 to 1. Outside a worker, do nothing."""
    if _parent is not None:
        _parent.send(("progress", fraction))


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Put off Ctrl+C, and the end of a worker, until a few files have been written together."""
    caught: list[int] = []
    try:
        with _writing, _handling(lambda number, _: caught.append(number), "SIGINT", "SIGTERM"):
            yield
    finally:
        for number in caught:
            signal.raise_signal(number)


def _serve(connection: Any, lifeline: Any, shared: Any) -> None:
    global _parent
    _parent = connection
    replace_missing_streams()
    log_crashes()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(lifeline,), daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            kind, value = _answer(connection.recv_bytes())
            is_samples = isinstance(value, np.ndarray) and value.dtype == np.float32
            if is_samples and value.nbytes <= len(shared):
                np.ndarray(value.shape, value.dtype, buffer=shared)[...] = value
                connection.send(("shared", value.shape))
            else:
                connection.send((kind, value))


def _answer(call: bytes) -> Message:
    try:
        function, arguments, options = pickle.loads(call)
        result = function(*arguments, **options)
        if not isinstance(result, Iterator):
            return "result", result
        for item in result:
            _parent.send(("item", item))
        return "result", None
    except FujieditError as error:
        return "error", error
    except MemoryError:
        return "error", FujieditError("There is not enough memory for this.")
    except Exception as error:
        fault = RuntimeError(f"in the worker process:\n{traceback.format_exc()}")
        return "error", as_library_error(error) or fault


def _end_with(lifeline: Any) -> None:
    with suppress(EOFError, OSError):
        lifeline.recv()
    with _writing:
        os._exit(0)


@contextmanager
def _handling(handler: Any, *names: str) -> Iterator[None]:
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.Signals[name] for name in names):
                stack.callback(signal.signal, number, signal.signal(number, handler))
        yield
