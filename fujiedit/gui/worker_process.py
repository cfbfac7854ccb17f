"""The far side of a worker. Nothing here imports Qt, so the process starts quickly."""

import os
import pickle
import signal
import threading
import traceback
from collections.abc import Iterator
from multiprocessing import parent_process
from typing import Any

from fujiedit.errors import FujieditError

_connection: Any = None


def report_progress(fraction: float) -> None:
    """Tell the window how far the running job is, from 0 to 1. Outside a worker, do nothing."""
    if _connection is not None:
        _connection.send(("progress", fraction))


def serve(connection: Any) -> None:
    """Run the jobs that arrive, one by one, until the window closes the connection."""
    global _connection
    _connection = connection
    # Ctrl+C in the terminal is for the window to deal with.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        while True:
            connection.send(_outcome(connection.recv_bytes()))
    except (EOFError, OSError):
        return


def _outcome(request: bytes) -> tuple[str, object]:
    try:
        function, arguments, options = pickle.loads(request)
        result = function(*arguments, **options)
        if not isinstance(result, Iterator):
            return "result", result
        for item in result:
            _connection.send(("item", item))
        return "result", None
    except FujieditError as error:
        return "error", error
    except MemoryError:
        return "error", FujieditError("There is not enough memory for this.")
    except Exception:
        return "error", RuntimeError(f"in the worker process:\n{traceback.format_exc()}")


def _end_with_parent() -> None:
    if parent := parent_process():
        parent.join()
        os._exit(1)
