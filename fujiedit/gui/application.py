"""Qt's application object, for the editor and for an experiment that runs without it."""

import ctypes
import gc
import sys

from PySide6.QtWidgets import QApplication

from fujiedit.gui import theme
from fujiedit.gui.preferences import Preferences
from fujiedit.log import log_crashes


def start_application() -> QApplication:
    log_crashes()
    if sys.platform == "win32" and not getattr(sys, "frozen", False):
        # Otherwise the taskbar shows Python's icon.
        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID("fujiedit")
    application = QApplication(["fujiedit"])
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
