"""The status bar's sign of long work: what it is, how far it is, and a way to cancel it."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QToolButton, QWidget

from fujiedit.errors import FujieditError
from fujiedit.gui import dialogs
from fujiedit.gui.worker import Job, Worker

_STEPS = 1000


class Tasks(QWidget):
    """Starts jobs, shows the newest that is still running, and reports failures."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._workers: list[Worker] = []
        self._running: dict[Job, str] = {}
        self.worker = self.new_worker()
        self._title = dialogs.plain_label()
        self._bar = QProgressBar(textVisible=False)
        self._bar.setFixedSize(110, 14)
        self._bar.setAccessibleName("Progress")
        self.cancel_button = QToolButton()
        self.cancel_button.setText("Cancel")
        self.cancel_button.setAutoRaise(True)
        self.cancel_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.cancel_button.clicked.connect(self.cancel_newest)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 8, 0)
        for widget in (self._title, self._bar, self.cancel_button):
            layout.addWidget(widget)
        self.hide()

    @property
    def is_busy(self) -> bool:
        return bool(self._running)

    def new_worker(self) -> Worker:
        """Return a further worker, for work that must not hold up editing."""
        self._workers.append(Worker(self))
        return self._workers[-1]

    def start(self, title: str, function: Callable[..., Any], /, *args: Any, **options: Any) -> Job:
        """Run a call in the editor's own worker, and watch it."""
        return self.watch(title, self.worker.submit(function, *args, **options))

    def watch(self, title: str, job: Job) -> Job:
        """Show a job's progress, and its error if it fails."""
        self._running[job] = title
        job.progressed.connect(lambda fraction: self.set_progress(job, fraction))
        job.failed.connect(lambda error: self._report(job, error))
        job.ended.connect(lambda: self._forget(job))
        self._show_newest()
        return job

    def set_progress(self, job: Job, fraction: float) -> None:
        if job is next(reversed(self._running), None):
            self._bar.setRange(0, _STEPS)
            self._bar.setValue(round(_STEPS * fraction))

    def cancel_newest(self) -> None:
        if self._running:
            next(reversed(self._running)).cancel()

    def shut_down(self) -> None:
        for worker in self._workers:
            worker.shut_down()

    def _report(self, job: Job, error: Exception) -> None:
        title = self._running[job]
        self._forget(job)
        if not isinstance(error, FujieditError):
            raise error
        dialogs.tell(self.window(), f"{title}: {dialogs.sentence(error)}")

    def _forget(self, job: Job) -> None:
        self._running.pop(job, None)
        self._show_newest()

    def _show_newest(self) -> None:
        self._title.setText(next(reversed(self._running.values()), ""))
        self._bar.setRange(0, 0)
        self.setVisible(self.is_busy)
        self.changed.emit()
