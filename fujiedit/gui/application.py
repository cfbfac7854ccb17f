"""Qt's application object, for the editor and for an experiment that runs without it."""

import ctypes
import gc
import sys
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from fujiedit.gui import theme
from fujiedit.gui.help.windows_shortcut import APP_ID
from fujiedit.gui.preferences import Preferences
from fujiedit.log import log_crashes

# Files that were chosen together come one by one, within this many milliseconds of each other.
_GATHERING_TIME = 100


class Application(QApplication):
    """Keeps the files that macOS hands over, as for Open With, until the editor can open them."""

    def __init__(self) -> None:
        super().__init__(["fujiedit"])
        self._waiting: list[Path] = []
        self._open: Callable[[list[Path]], object] | None = None
        # At the start, macOS also hands over the command line's files, our own script among them.
        self._arguments = {Path(word).absolute() for word in sys.orig_argv}
        self._timer = QTimer(self, singleShot=True, interval=_GATHERING_TIME)
        self._timer.timeout.connect(self._hand_over)

    def open_files_with(self, open_paths: Callable[[list[Path]], object]) -> None:
        self._open = open_paths

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent):
            return super().event(event)
        path = Path(event.file()).absolute()
        if path in self._arguments:
            self._arguments.remove(path)
        elif event.file():
            self._waiting.append(path)
            self._timer.start()
        return True

    def _hand_over(self) -> None:
        # The file must not change under an open dialog.
        if self._open is None or self.activeModalWidget():
            self._timer.start()
        else:
            paths, self._waiting = self._waiting, []
            self._open(paths)


def start_application() -> Application:
    log_crashes()
    if sys.platform == "win32" and APP_ID:
        # Otherwise the taskbar shows Python's icon.
        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID(APP_ID)
    application = Application()
    application.setApplicationName("fujiedit")
    application.setDesktopFileName("fujiedit")
    # The native style of Windows 10 has no dark theme.
    if application.style().objectName() == "windowsvista":
        application.setStyle("Fusion")
    theme.apply_theme(Preferences().get("view.theme", "system"))
    application.setWindowIcon(theme.icon("fujiedit"))
    # A full collection would search all that the libraries have loaded, and hold up an edit.
    gc.freeze()
    return application
