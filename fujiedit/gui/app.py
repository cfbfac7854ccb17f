"""Starting the application, and the last line of defence against our own faults."""

import signal
import sys
import traceback
from collections.abc import Sequence
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from fujiedit.collection.listing import AS_FOUND, Layout
from fujiedit.errors import FujieditError
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.gui import dialogs, jobs, theme
from fujiedit.gui.features import Editor, build_window
from fujiedit.gui.files.menu import example_path
from fujiedit.gui.preferences import Preferences


def run(
    paths: Sequence[Path],
    options: ReadOptions = NO_OPTIONS,
    layout: Layout = AS_FOUND,
    *,
    example: bool = False,
) -> int:
    """Show the editor until it is closed."""
    application = start_application()
    window = build_window()
    sys.excepthook = FaultReporter(window)
    # Autosave has the work, and Python would only notice Ctrl+C at the next event.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window.show()
    QTimer.singleShot(0, window, lambda: _begin(window, paths, options, layout, example=example))
    try:
        return application.exec()
    finally:
        sys.excepthook = sys.__excepthook__
        window.tasks.shut_down()


def start_application() -> QApplication:
    application = QApplication(["fujiedit"])
    application.setApplicationName("fujiedit")
    application.setDesktopFileName("fujiedit")
    # The native style of Windows 10 has no dark theme.
    if application.style().objectName() == "windowsvista":
        application.setStyle("Fusion")
    theme.apply_theme(Preferences().get("view.theme", "system"))
    application.setWindowIcon(theme.icon("fujiedit"))
    return application


class FaultReporter:
    """Stands in for `sys.excepthook`: keeps a copy of the work first, and then tells the user."""

    def __init__(self, window: Editor) -> None:
        self._window = window
        self._is_telling = False

    def __call__(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        if sys.stderr is not None and not isinstance(error, FujieditError):
            sys.stderr.write(details)
        if self._is_telling:
            return
        self._is_telling = True
        is_safe = False
        try:
            is_safe = self._window.autosave.write()
        finally:
            # The fault may have come in mid-paint, where no dialog can open.
            QTimer.singleShot(0, self._window, lambda: self._tell(error, details, is_safe=is_safe))

    def _tell(self, error: BaseException, details: str, *, is_safe: bool) -> None:
        state = "Your work is safe" if is_safe else "Please save your work now"
        if is_safe and self._window.document.is_modified:
            state += (
                ": a copy was kept, and is offered at the next start unless you save or discard it"
            )
        if isinstance(error, FujieditError):
            dialogs.tell(self._window, dialogs.sentence(error))
        else:
            message = f"Something went wrong inside fujiedit. {state}."
            dialogs.tell(self._window, message, details=details)
        self._is_telling = False


def _begin(
    window: Editor,
    paths: Sequence[Path],
    options: ReadOptions,
    layout: Layout,
    *,
    example: bool,
) -> None:
    if not window.autosave.offer_recovery():
        if example:
            window.files.open(example_path())
        window.files.open_paths(paths, options, layout)
    window.tasks.worker.submit(jobs.warm_up)
