"""The status bar's line: a message about the last thing done, or else a hint for the mouse."""

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QStatusBar

_MESSAGE_MS = 8000


class Messages(QObject):
    def __init__(self, bar: QStatusBar) -> None:
        super().__init__(bar)
        self._bar = bar
        self._lifetime = QTimer(self, singleShot=True, interval=_MESSAGE_MS)
        self._lifetime.timeout.connect(self.clear)
        # This runs until the event that gave rise to the message has been dealt with.
        self._newness = QTimer(self, singleShot=True, interval=0)

    def say(self, message: str) -> None:
        self._bar.showMessage(message)
        self._lifetime.start()
        self._newness.start()

    def hint(self, hint: str) -> None:
        if not self._lifetime.isActive():
            self._bar.showMessage(hint)

    def clear(self) -> None:
        self._lifetime.stop()
        self._bar.clearMessage()

    def outdate(self) -> None:
        """Something has happened since the message, which would now seem to be about that."""
        if self._lifetime.isActive() and not self._newness.isActive():
            self.clear()
