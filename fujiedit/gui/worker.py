"""Long work in another process. A thread would not do: Praat holds the interpreter's lock."""

import queue
import threading
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from fujiedit.errors import FujieditError
from fujiedit.workers.process import WorkerDiedError, WorkerProcess, request


class Job(QObject):
    """One call in a worker. After `cancel` or `abandon`, only `ended` is emitted."""

    progressed = Signal(float)
    yielded = Signal(object)  # each item, if the function is a generator
    finished = Signal(object)
    failed = Signal(Exception)
    ended = Signal()  # last, however it went

    def __init__(self, request: bytes, interrupt: Callable[["Job"], None]) -> None:
        super().__init__()
        self.request = request
        self.is_over = False
        self._interrupt = interrupt

    def cancel(self) -> None:
        """Stop the job at once. If it is running, its process is replaced."""
        if not self.is_over:
            self.is_over = True
            self._interrupt(self)
            self._end()

    def abandon(self) -> None:
        """Drop the job, but let it run out unheard, so that the process keeps its caches."""
        if not self.is_over:
            self.is_over = True
            self._end()

    def deliver(self, kind: str, value: Any) -> None:
        if self.is_over:
            return
        if kind in ("progress", "item"):
            (self.progressed if kind == "progress" else self.yielded).emit(value)
            return
        self.is_over = True
        (self.finished if kind == "result" else self.failed).emit(value)
        self._end()

    def _end(self) -> None:
        self.ended.emit()
        # Slots often refer to their job, and would keep it and its request alive for good.
        self.deleteLater()


class Worker(QObject):
    """Runs jobs in order in one process, which starts when needed and again if it dies."""

    _arrived = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._waiting: queue.SimpleQueue[Job | None] = queue.SimpleQueue()
        # Jobs are Qt objects, so the last reference to one must be dropped in this thread.
        self._jobs: list[Job] = []
        self._lock = threading.Lock()
        self._running: Job | None = None
        self._far: WorkerProcess | None = None
        self._thread: threading.Thread | None = None
        self._arrived.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def is_busy(self) -> bool:
        return any(not job.is_over for job in self._jobs)

    @property
    def process_id(self) -> int | None:
        far = self._far
        return far.process.pid if far else None

    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Job:
        """Queue a call. Its signals come from the event loop, so there is time to connect them."""
        job = Job(request(function, *arguments), self._interrupt)
        self._jobs.append(job)
        self._waiting.put(job)
        if self._thread is None:
            self._thread = threading.Thread(target=self._attend, name="worker", daemon=True)
            self._thread.start()
        return job

    def shut_down(self) -> None:
        """Cancel everything and end the process."""
        for job in list(self._jobs):
            job.abandon()
            self._interrupt(job)
        if self._thread is not None:
            self._waiting.put(None)
            self._thread.join()
            self._thread = None

    def _interrupt(self, job: Job) -> None:
        with self._lock:
            if self._running is job and self._far is not None:
                self._far.process.kill()
                self._running = None

    def _deliver(self, message: tuple[Job, str, Any]) -> None:
        job, kind, value = message
        if kind == "done":
            self._jobs.remove(job)
        else:
            job.deliver(kind, value)

    def _attend(self) -> None:
        while (job := self._waiting.get()) is not None:
            if not job.is_over:
                self._run(job)
            self._arrived.emit((job, "done", None))
            del job
        self._end_process()

    def _run(self, job: Job) -> None:
        try:
            if self._far is None or not self._far.process.is_alive():
                self._end_process()
                self._far = WorkerProcess()
            with self._lock:
                if job.is_over:
                    return
                self._running = job
            self._far.send(job.request)
            kind = "progress"
            while kind in ("progress", "item"):
                kind, value = self._far.receive()
                self._arrived.emit((job, kind, value))
        except (WorkerDiedError, OSError):
            self._end_process()
            stopped = "The worker process stopped unexpectedly. Your work is as it was; try again."
            self._arrived.emit((job, "error", FujieditError(stopped)))
        except Exception as error:
            self._end_process()
            self._arrived.emit((job, "error", error))
        with self._lock:
            was_killed, self._running = self._running is None, None
        if was_killed:
            self._end_process()

    def _end_process(self) -> None:
        with self._lock:
            far, self._far = self._far, None
        if far is not None:
            # The window does not wait for a process that is busy in Praat.
            far.process.kill()
            far.stop()
