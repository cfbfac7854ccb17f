"""The last line of defence against our own faults: keep the work, log the fault, tell the user."""

import sys
import traceback
from collections.abc import Callable
from types import TracebackType

from PySide6.QtCore import QTimer, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from fujiedit.errors import FujieditError
from fujiedit.gui import dialogs
from fujiedit.libraries import as_library_error
from fujiedit.log import log_fault, log_path

_SHOW_FOLDER = "Show the Log's Folder"
_MOST_SHOWN = 20_000


class FaultReporter:
    """Stands in for `sys.excepthook`. `keep_work` rescues what it can, and says how that went."""

    def __init__(self, window: QWidget, keep_work: Callable[[], str]) -> None:
        self._window, self._keep_work = window, keep_work
        self._is_telling = False
        self._logged = self._where = ""

    def __call__(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        error = as_library_error(error) or error
        # A fault in painting comes again with every frame, and would flood the log.
        if not isinstance(error, FujieditError) and details != self._logged:
            self._logged, self._where = details, log_fault(error)
            if sys.__stderr__ is not None:
                sys.stderr.write(details)
        if self._is_telling:
            return
        self._is_telling = True
        state = "Please save your work now"
        try:
            state = self._keep_work()
        except Exception as second:
            log_fault(second)
        # The fault may have come in mid-paint, where no dialog can open.
        QTimer.singleShot(0, self._window, lambda: self._tell(error, details, state))

    def _tell(self, error: BaseException, details: str, state: str) -> None:
        if isinstance(error, FujieditError):
            dialogs.tell(self._window, dialogs.sentence(error))
        else:
            message = f"Something went wrong inside fujiedit. {state}.\n\n"
            _offer_folder(self._window, f"{message}For a report: {self._where}", details)
        self._is_telling = False


def show_log(window: QWidget) -> None:
    """Say where the log is, with its last entries under Show Details."""
    try:
        text = log_path().read_text(encoding="utf-8", errors="replace").strip()
    except OSError:
        text = ""
    if text:
        message = f"To report a fault, send this file, and say what you did:\n{log_path()}"
        _offer_folder(window, message, text[-_MOST_SHOWN:])
    else:
        dialogs.tell(window, f"No fault has been logged. The log would be {log_path()}")


def _offer_folder(window: QWidget, message: str, details: str) -> None:
    answer = dialogs.ask(window, message, ["OK", _SHOW_FOLDER], details=details, cancel="")
    if answer == _SHOW_FOLDER:
        QDesktopServices.openUrl(QUrl.fromLocalFile(log_path().parent))
