"""The toolbar's button that says which source is sounding, and lists the others."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QMenu, QToolButton, QWidget

from fujiedit.gui import dialogs
from fujiedit.gui.playback.playback import LOOP, Playback
from fujiedit.gui.window import MainWindow

_WIDEST_TEXT = "♪ Measured F0, resynthesised"
_ROOM_FOR_ARROW = 30
_HINT = "The digit keys switch among the sources, also while one is playing"


class SourceIndicator(QWidget):
    """The button follows its text within a fixed width, so that its neighbours stay put."""

    def __init__(self, window: MainWindow, playback: Playback, menu: QMenu) -> None:
        super().__init__()
        self._window, self._playback = window, playback
        self._button = button = QToolButton(autoRaise=True)
        button.setObjectName("sounding")
        button.setMenu(menu)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._text_width = self.fontMetrics().horizontalAdvance(_WIDEST_TEXT)
        self.setFixedWidth(self._text_width + _ROOM_FOR_ARROW)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(button, alignment=Qt.AlignmentFlag.AlignLeft)
        for signal in (playback.changed, window.document.committed):
            signal.connect(self._show)
        self._show()

    def _show(self) -> None:
        sounding, obstacle = self._playback.sounding, self._window.needs.utterance()
        idle = "No audio device" if self._playback.lacks_device else "Compare Sources"
        sign = "↻" if self._window.preferences.get(LOOP, False) else "♪"
        text = f"{sign} {sounding}" if sounding else idle
        fitted = self.fontMetrics().elidedText(
            text, Qt.TextElideMode.ElideRight, self._text_width + 4
        )
        # The style draws its arrow in the corner, and leaves no room for it.
        self._button.setText(f"{dialogs.plain_menu_text(fitted)}  ")
        self._button.setAccessibleName(f"Sounding: {sounding}" if sounding else idle)
        self._button.setEnabled(obstacle is None)
        self._button.setToolTip(obstacle or _HINT)
