"""The notices, as a strip above the lanes."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from fujiedit.gui import dialogs, theme
from fujiedit.gui.notices import Notice, Notices, Severity

_MOST_LINES = 3


class Banner(QWidget):
    """`focus_after` gets the keys when the notice that had them has gone."""

    def __init__(self, notices: Notices, focus_after: QWidget) -> None:
        super().__init__()
        self._notices, self._focus_after = notices, focus_after
        self.rows: list[_NoticeRow] = []
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(1)
        self.setAccessibleName("Notices")
        self.hide()
        notices.changed.connect(self._follow)

    def take_focus(self) -> None:
        self.rows[0].buttons[0].setFocus(Qt.FocusReason.TabFocusReason)

    def _follow(self) -> None:
        # Qt would pass the focus on to the next widget, where letters may be taken for text.
        if any(button.hasFocus() for row in self.rows for button in row.buttons):
            self._focus_after.setFocus()
        for row in self.rows:
            row.hide()
            row.deleteLater()
        self.rows = [_NoticeRow(notice, self._notices) for notice in self._notices.shown]
        for row in self.rows:
            self._column.addWidget(row)
        if waiting := len(self._notices.queue) - len(self.rows):
            self.rows[-1].buttons[-1].setText(f"Close ({waiting} more)")
        self.setVisible(bool(self.rows))


class _NoticeRow(QWidget):
    def __init__(self, notice: Notice, notices: Notices) -> None:
        super().__init__()
        self._severity, lines = notice.severity, notice.text.splitlines()
        more = [f"… and {len(lines) - _MOST_LINES} more"] if lines[_MOST_LINES:] else []
        self.label = dialogs.plain_label("\n".join(lines[:_MOST_LINES] + more), wrap=True)
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 3, 6, 3)
        row.addWidget(self.label, 1)

        def take(offer: Callable[[], object]) -> None:
            notices.dismiss(notice)
            offer()

        steps = {title: partial(take, offer) for title, offer in notice.offers.items()}
        if details := notice.details or (notice.text if more else ""):
            steps["Details…"] = partial(lambda: dialogs.show_lines(self.window(), details))
        self.buttons = []
        for title, step in (steps | {"Close": partial(notices.dismiss, notice)}).items():
            self.buttons.append(button := dialogs.button(title, step))
            button.setAutoDefault(True)
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            row.addWidget(button)

    def paintEvent(self, _: QPaintEvent) -> None:
        colours = theme.colours()
        colour = colours.notice if self._severity == Severity.WARNING else colours.selection
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.tint(colour, 0.2))
