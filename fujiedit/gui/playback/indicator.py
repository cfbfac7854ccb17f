"""The toolbar's button that says which source is sounding, and lists the others."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QMenu, QToolButton, QWidget

from fujiedit.gui import dialogs
from fujiedit.gui.playback.playback import LOOP, Playback
from fujiedit.gui.workspace import Workspace

_WIDEST_TEXT = "♪ Before the last edit"
_ROOM_FOR_ARROW = 30
_HINT = "Hear the original, the model or another melody, also while one is playing"


class SourceIndicator(QWidget):
    """The button follows its text within a fixed width, so that its neighbours stay put."""

    def __init__(self, work: Workspace, playback: Playback, menu: QMenu) -> None:
        super().__init__()
        self._work, self._playback = work, playback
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
        for signal in (playback.changed, work.document.committed):
            signal.connect(self._show)
        self._show()

    def _show(self) -> None:
        sounding, obstacle = self._playback.sounding, self._work.needs.utterance()
        idle = "No audio device" if self._playback.lacks_device else "Switch Sound"
        sign = "↻" if self._work.preferences.get(LOOP, False) else "♪"
        text = f"{sign} {sounding}" if sounding else idle
        fitted = self.fontMetrics().elidedText(
            text, Qt.TextElideMode.ElideRight, self._text_width + 4
        )
        # The style draws its arrow in the corner, and leaves no room for it.
        self._button.setText(f"{dialogs.plain_menu_text(fitted)}  ")
        self._button.setAccessibleName(f"Sounding: {sounding}" if sounding else idle)
        self._button.setEnabled(obstacle is None)
        self._button.setToolTip(obstacle or _HINT)
