"""Running the editor."""

import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QTimer

from fujiedit.collection.listing import AS_FOUND, Layout
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.gui import worker_calls
from fujiedit.gui.application import start_application
from fujiedit.gui.faults import FaultReporter
from fujiedit.gui.features import Editor, build_window
from fujiedit.gui.files.menu import example_path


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
    sys.excepthook = fault_reporter(window)
    # Autosave has the work, and Python would only notice Ctrl+C at the next event.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window.show()
    QTimer.singleShot(0, window, lambda: _begin(window, paths, options, layout, example=example))
    application.open_files_with(window.files.open_paths)
    try:
        return application.exec()
    finally:
        sys.excepthook = sys.__excepthook__
        window.jobs.shut_down()


def fault_reporter(window: Editor) -> FaultReporter:
    """Return the editor's `sys.excepthook`, which keeps a copy of the work before all else."""

    def keep_work() -> str:
        if not window.autosave.write():
            return "Please save your work now"
        if not window.document.is_modified:
            return "Your work is safe"
        return (
            "Your work is safe: a copy was kept, and is offered at the next start unless you save"
            " or discard it"
        )

    return FaultReporter(window, keep_work)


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
    window.jobs.submit("Starting", worker_calls.warm_up, shown=False)
