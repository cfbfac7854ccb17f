"""A strip above the lanes, for what must not be missed but need not interrupt."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QHBoxLayout, QPushButton, QSizePolicy, QWidget

from fujiedit.gui import dialogs, theme

_MOST_LINES = 4


class Banner(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.label = dialogs.plain_label(wrap=True)
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.buttons: list[QPushButton] = []
        self._focus_after: QWidget | None = None
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(10, 4, 6, 4)
        self._row.addWidget(self.label, 1)
        self.setAccessibleName("Notice")
        self.hide()

    def show_notice(
        self, text: str, offers: Mapping[str, Callable[[], object]] | None = None
    ) -> None:
        """Show a text until it is closed, with a button for each offer."""
        lines = text.splitlines()
        more = [f"… and {len(lines) - _MOST_LINES} more"] if len(lines) > _MOST_LINES else []
        self.label.setText("\n".join(lines[:_MOST_LINES] + more))
        self.setToolTip(dialogs.plain_tip(text if more else ""))
        self._give_focus_back()
        for button in self.buttons:
            button.hide()
            button.deleteLater()
        self.buttons = []
        for title, accept in {**(offers or {}), "Close": lambda: None}.items():
            button = QPushButton(title, autoDefault=True)
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            button.clicked.connect(self.hide)
            button.clicked.connect(lambda _=False, accept=accept: accept())
            self._row.addWidget(button)
            self.buttons.append(button)
        self.show()

    def take_focus(self, *, after: QWidget) -> None:
        """Put the keys on the first button. `after` gets them once the notice has gone."""
        self._focus_after = after
        self.buttons[0].setFocus(Qt.FocusReason.TabFocusReason)

    def setVisible(self, visible: bool) -> None:
        if not visible:
            self._give_focus_back()
        super().setVisible(visible)

    def _give_focus_back(self) -> None:
        # Otherwise Qt passes it on to the next widget, where letters may be taken for text.
        if self._focus_after and QApplication.focusWidget() in self.buttons:
            self._focus_after.setFocus()

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.tint(theme.colours().notice, 0.2))
