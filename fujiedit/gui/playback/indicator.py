"""The toolbar's button that says which source is sounding, and lists the others."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QToolButton

from fujiedit.gui import dialogs
from fujiedit.gui.playback.playback import Playback

_WIDEST_TEXT = "♪ Measured F0, resynthesised"
_ROOM_FOR_ARROW = 30


class SourceIndicator(QToolButton):
    def __init__(self, playback: Playback, menu: QMenu) -> None:
        super().__init__()
        self._playback = playback
        self.setObjectName("sounding")
        self.setMenu(menu)
        self.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setToolTip("The digit keys switch among the sources, also while one is playing")
        # A width that followed the text would push the other buttons about.
        self._text_width = self.fontMetrics().horizontalAdvance(_WIDEST_TEXT)
        self.setFixedWidth(self._text_width + _ROOM_FOR_ARROW)
        playback.changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        sounding = self._playback.sounding
        idle = "No audio device" if self._playback.lacks_device else "Compare Sources"
        text = f"♪ {sounding}" if sounding else idle
        fitted = self.fontMetrics().elidedText(
            text, Qt.TextElideMode.ElideRight, self._text_width + 4
        )
        self.setText(dialogs.plain_menu_text(fitted))
        self.setAccessibleName(f"Sounding: {sounding}" if sounding else idle)
