"""What the window offers while nothing is open."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSizePolicy,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from fujiedit.gui import dialogs, theme
from fujiedit.gui.actions import Action
from fujiedit.gui.files.controller import Files
from fujiedit.gui.files.menu import recent_actions
from fujiedit.gui.workspace import Workspace

_MOST_RECENT = 6
_CENTRE = Qt.AlignmentFlag.AlignHCenter


def install(work: Workspace, files: Files, pages: QStackedWidget, lanes: QWidget) -> None:
    welcome = Welcome(work, files)
    pages.addWidget(welcome)

    def turn_page() -> None:
        page = lanes if work.document.is_open else welcome
        if page is welcome:
            welcome.list_recent()
        if pages.currentWidget() is not page:
            pages.setCurrentWidget(page)
            page.setFocus()

    work.document.opened.connect(turn_page)
    turn_page()


class Welcome(QWidget):
    def __init__(self, work: Workspace, files: Files) -> None:
        super().__init__()
        self._work, self._files = work, files
        # This page would otherwise set the least size of the lanes, too.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._recent: list[QWidget] = []
        logo, title = QLabel(), QLabel("fujiedit")
        logo.setPixmap(theme.icon("fujiedit").pixmap(72))
        font = title.font()
        font.setPointSizeF(2 * font.pointSizeF())
        title.setFont(font)
        self.buttons = [
            self._button(work.actions.declared(f"file.{name}"))
            for name in ("open", "open_folder", "example", "record")
        ]
        self.setFocusProxy(self.buttons[0])
        row = QHBoxLayout()
        row.addStretch()
        for button in self.buttons:
            button.setMinimumSize(150, 36)
            row.addWidget(button)
        row.addStretch()
        self._column = QVBoxLayout(self)
        self._column.addStretch(2)
        for widget in (
            logo,
            title,
            QLabel("Open a recording, or drop one here. Then press Auto PAC."),
        ):
            self._column.addWidget(widget, alignment=_CENTRE)
        self._column.addSpacing(16)
        self._column.addLayout(row)
        self._column.addSpacing(16)
        self._column.addStretch(3)

    def list_recent(self) -> None:
        for widget in self._recent:
            widget.hide()
            widget.deleteLater()
        recent = list(recent_actions(self._work, self._files))[:_MOST_RECENT]
        buttons = [self._button(action) for action in recent]
        for button in buttons:
            button.setFlat(True)
            button.setCursor(Qt.CursorShape.PointingHandCursor)
        self._recent = [QLabel("Recent:"), *buttons] if buttons else []
        for widget in self._recent:
            self._column.insertWidget(self._column.count() - 1, widget, alignment=_CENTRE)

    def _button(self, action: Action) -> QPushButton:
        button = QPushButton(dialogs.plain_menu_text(action.text))
        button.setAutoDefault(True)
        button.setToolTip(dialogs.plain_tip(action.hint))
        button.clicked.connect(lambda: self._work.actions.perform(action))
        return button
