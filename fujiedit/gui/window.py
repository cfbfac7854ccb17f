"""The main window. It stacks the notices and the lanes, and passes on what the system asks."""

from PySide6.QtCore import QByteArray, QEvent, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QMainWindow,
    QMenu,
    QStackedWidget,
    QToolBar,
    QVBoxLayout,
    QWidget,
)

from fujiedit.gui.banner import Banner
from fujiedit.gui.docks.panels import Panels
from fujiedit.gui.document import Selection
from fujiedit.gui.files.controller import Files
from fujiedit.gui.focus import KeyRouter
from fujiedit.gui.lanes.context import LaneContext
from fujiedit.gui.lanes.stack import LaneStack
from fujiedit.gui.notices import Severity
from fujiedit.gui.status_bar import StatusBar
from fujiedit.gui.workspace import Workspace

_FIRST_SIZE = QSize(1280, 720)


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.work = work = Workspace(self)
        self.document, self.timeline = work.document, work.timeline
        self.action_table, self.jobs = work.actions, work.jobs
        self.files = Files(work)
        self.lanes = LaneStack(LaneContext(work))
        self.banner = Banner(work.notices, self.lanes)
        self.panels = Panels(self, work.actions, self.lanes)
        self.status = StatusBar(work)
        self.pages = QStackedWidget()
        self.pages.addWidget(self.lanes)
        centre = QWidget()
        self.setCentralWidget(centre)
        column = QVBoxLayout(centre)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.banner)
        column.addWidget(self.pages, 1)
        self.toolbar = self._new_toolbar()
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)
        self._keys = KeyRouter(work.actions)
        work.actions.fill_bar(self.menuBar())
        work.actions.bind("file.quit", self.close)
        work.actions.bind("view.notice", self.banner.take_focus, self._need_notice)
        work.actions.starting.connect(self.settle_input)
        self.lanes.context.hinted.connect(self.status.hint)
        self.lanes.context.menu_requested.connect(work.actions.pop_up)
        self.document.committed.connect(self._show_title)
        self.document.saved.connect(self._show_title)
        self._show_title()

    def settle_input(self) -> None:
        """Commit the drag or the typed text in progress, and give the keys back to the lanes."""
        self.lanes.finish_drag()
        focus = self.focusWidget()
        if self.lanes.isVisible() and focus and not isinstance(focus, QAbstractButton):
            # Widgets commit their text when they lose the focus.
            self.lanes.setFocus()

    def _new_toolbar(self) -> QToolBar:
        toolbar = self.addToolBar("Toolbar")
        toolbar.setObjectName("toolbar")
        toolbar.setMovable(False)
        toolbar.setIconSize(QSize(18, 18))
        toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        return toolbar

    def restore_layout(self) -> None:
        """Take the size and the docks of last time, once the features have added theirs."""
        geometry, state = (
            QByteArray.fromBase64(self.work.preferences.get(key, "").encode())
            for key in ("window.geometry", "window.state")
        )
        if not self.restoreGeometry(geometry):
            self.resize(_FIRST_SIZE.boundedTo(self.screen().availableSize() - QSize(20, 50)))
        self.restoreState(state)

    def createPopupMenu(self) -> QMenu:
        # Qt's own menu would offer to hide the toolbar.
        return QMenu(self)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._escape()
            return
        # Widgets pass some keys on after using them. Otherwise only the key of a disabled action
        # gets this far, and the table says why it is.
        action = self.action_table.owner_of(QKeySequence(event.keyCombination()))
        if action is not None and not self._keys.claimed:
            self.action_table.perform(action)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
        event.acceptProposedAction()
        self.settle_input()
        # The file manager stays frozen until this returns, and opening may ask a question.
        QTimer.singleShot(0, self, lambda: self.files.open_paths(paths))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.action_table.redraw_icons()
        elif event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            QTimer.singleShot(0, self, self.files.check_for_outside_changes)
        super().changeEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.settle_input()
        if not all(may_close() for may_close in self.work.close_checks):
            event.ignore()
            return
        for key, layout in (("geometry", self.saveGeometry()), ("state", self.saveState())):
            self.work.preferences.set(f"window.{key}", bytes(layout.toBase64().data()).decode())
        self.work.closing.emit()
        self.jobs.shut_down()

    def _need_notice(self) -> str | None:
        return None if self.work.notices.queue else "There is no notice."

    def _show_title(self) -> None:
        name = self.document.utterance.name.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – fujiedit" if self.document.is_open else "fujiedit[*]")
        self.setWindowModified(self.document.is_modified)

    def _escape(self) -> None:
        if self.lanes.cancel_drag():
            return
        if self.lanes.isVisible() and QApplication.focusWidget() is not self.lanes:
            self.lanes.setFocus()
        elif self.jobs.is_busy:
            self.jobs.cancel_newest()
        else:
            self.document.select(Selection())
            self.timeline.set_cursor(self.timeline.cursor)
            # Esc is pressed too often to take a warning away.
            for notice in self.work.notices.shown:
                if notice.severity != Severity.WARNING:
                    self.work.notices.dismiss(notice)
            self.work.escaped.emit()
