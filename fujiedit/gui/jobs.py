"""Long work: it runs in worker processes, and its result is applied only if it is still current."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from fujiedit.errors import FujieditError
from fujiedit.gui import dialogs
from fujiedit.gui.document import Document
from fujiedit.gui.notices import Notices
from fujiedit.gui.worker import Job, Worker

# In seconds. Work on a shorter utterance ends sooner than its process could be started again.
_LONGEST_LEFT_TO_RUN = 30.0

Take = Callable[[Any], object]


@dataclass
class _Running:
    """`basis` is what `depends_on` gave when the job began, or when it last made its own edit."""

    title: str
    is_shown: bool
    is_short: bool
    depends_on: Callable[[], object] | None
    basis: object
    is_delivering: bool = False


class Jobs(QObject):
    """Jobs are known by their titles. `worker` is the editor's own, for the open utterance."""

    changed = Signal()  # a job that is shown has begun or ended
    progressed = Signal(float)  # of the one that `titles` has last

    def __init__(self, document: Document, notices: Notices, dialog_parent: QWidget) -> None:
        super().__init__(document)
        self._document, self._notices, self._dialog_parent = document, notices, dialog_parent
        self._running: dict[Job, _Running] = {}
        self._spares: list[Worker] = []
        self.worker = self.new_worker()
        document.opened.connect(self._drop_dependent)
        document.committed.connect(self._drop_stale)

    @property
    def titles(self) -> list[str]:
        """What the status bar tells of, and Esc can cancel."""
        return [self._running[job].title for job in self._shown]

    @property
    def is_busy(self) -> bool:
        return bool(self._shown)

    def is_running(self, title: str) -> bool:
        return any(about.title == title and not job.is_over for job, about in self._running.items())

    def new_worker(self) -> Worker:
        """Return a worker for calls that keep something in their process."""
        return Worker(self)

    def spare_worker(self) -> Worker:
        """Return an idle worker, for work on many files, which must not hold up anything else."""
        if all(worker.is_busy for worker in self._spares):
            self._spares.append(self.new_worker())
        return next(worker for worker in self._spares if not worker.is_busy)

    def submit(
        self,
        title: str,
        function: Callable[..., Any],
        *arguments: Any,
        then: Take | None = None,
        each: Take | None = None,
        failed: Take | None = None,
        depends_on: Callable[[], object] | None = None,
        worker: Worker | None = None,
        shown: bool = True,
    ) -> Job:
        """Call a function in a worker. `then` gets its result, and `each` whatever it yields.

        `depends_on` returns what the job was computed from. Once that is different, or another
        utterance is open, the job is dropped. `failed` gets a FujieditError, which otherwise goes
        into a dialog. A job that is not `shown` has no place in the status bar.
        """
        job, utterance = (worker or self.worker).submit(function, *arguments), self._document.viewed
        is_short = utterance.duration - utterance.start < _LONGEST_LEFT_TO_RUN
        self._running[job] = _Running(
            title, shown, is_short, depends_on, depends_on and depends_on()
        )
        job.finished.connect(partial(self._deliver, job, then))
        job.yielded.connect(partial(self._deliver, job, each))
        job.progressed.connect(partial(self.set_progress, job))
        job.failed.connect(partial(self._fail, job, failed))
        job.ended.connect(partial(self._forget, job))
        if shown:
            self.changed.emit()
        return job

    def set_progress(self, job: Job, fraction: float) -> None:
        if job in self._shown[-1:]:
            self.progressed.emit(fraction)

    def cancel(self, title: str, *, gently: bool = False) -> None:
        """Stop the jobs of a title. `gently` lets a short one run out unheard."""
        for job in [job for job, about in self._running.items() if about.title == title]:
            (job.abandon if gently else job.cancel)()

    def cancel_newest(self) -> None:
        for job in self._shown[-1:]:
            job.cancel()

    def shut_down(self) -> None:
        for worker in self.findChildren(Worker):
            worker.shut_down()

    @property
    def _shown(self) -> list[Job]:
        return [job for job, about in self._running.items() if about.is_shown]

    def _deliver(self, job: Job, take: Take | None, value: object) -> None:
        about = self._running[job]
        if take is None or not self._keep_if_current(job):
            return
        about.is_delivering = True
        try:
            take(value)
        finally:
            about.is_delivering, about.basis = False, about.depends_on and about.depends_on()

    def _keep_if_current(self, job: Job) -> bool:
        about = self._running[job]
        if about.depends_on is None or about.is_delivering or about.depends_on() == about.basis:
            return True
        self._drop(job)
        self._notices.say(f"{about.title} was stopped, because the utterance changed meanwhile.")
        return False

    def _drop_stale(self) -> None:
        for job in list(self._running):
            if not job.is_over:
                self._keep_if_current(job)

    def _drop_dependent(self) -> None:
        for job in [job for job, about in self._running.items() if about.depends_on]:
            self._drop(job)

    def _drop(self, job: Job) -> None:
        (job.abandon if self._running[job].is_short else job.cancel)()

    def _fail(self, job: Job, failed: Take | None, error: Exception) -> None:
        title = self._running[job].title
        self._forget(job)
        if not isinstance(error, FujieditError):
            raise error
        if failed is None:
            dialogs.tell(self._dialog_parent, f"{title}: {dialogs.sentence(error)}")
        else:
            failed(error)

    def _forget(self, job: Job) -> None:
        if (about := self._running.pop(job, None)) and about.is_shown:
            self.changed.emit()
