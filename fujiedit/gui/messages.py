"""The status bar's line: a message about the last thing done, or else a hint for the mouse."""

import math

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QStatusBar

from fujiedit.gui.readout import Readout

_MESSAGE_MS = 8000
# In pixels: the bar's own margins and its grip.
_MARGINS = 40


class Messages(QObject):
    def __init__(self, bar: QStatusBar, readout: Readout) -> None:
        super().__init__(bar)
        self._bar, self._readout = bar, readout
        self._lifetime = QTimer(self, singleShot=True, interval=_MESSAGE_MS)
        self._lifetime.timeout.connect(self.clear)
        # This runs until the event that gave rise to the message has been dealt with.
        self._newness = QTimer(self, singleShot=True, interval=0)

    def say(self, message: str) -> None:
        # On a small screen the figures give way, or the message would be cut off.
        needed = self._bar.fontMetrics().horizontalAdvance(message) + _MARGINS
        self._readout.fit_into(self._bar.width() - needed)
        self._bar.showMessage(message)
        self._lifetime.start()
        self._newness.start()

    def hint(self, hint: str) -> None:
        if not self._lifetime.isActive():
            self._bar.showMessage(hint)

    def clear(self) -> None:
        self._lifetime.stop()
        self._bar.clearMessage()
        self._readout.fit_into(math.inf)

    def outdate(self) -> None:
        """Something has happened since the message, which would now seem to be about that."""
        if self._lifetime.isActive() and not self._newness.isActive():
            self.clear()
