"""The main window. It stacks the lanes and holds what the features share; they do the rest."""

from PySide6.QtCore import QByteArray, QEvent, QPoint, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QDockWidget,
    QMainWindow,
    QMenu,
    QStackedWidget,
    QToolBar,
    QVBoxLayout,
    QWidget,
)

from fujiedit.gui.actions import Action, ActionTable, Key
from fujiedit.gui.banner import Banner
from fujiedit.gui.docks.title import DockTitle
from fujiedit.gui.document import Document, Selection
from fujiedit.gui.files.controller import Files
from fujiedit.gui.fit_settings import FitSettings
from fujiedit.gui.focus import KeyRouter
from fujiedit.gui.lanes.context import LaneContext
from fujiedit.gui.lanes.stack import LaneStack
from fujiedit.gui.messages import Messages
from fujiedit.gui.needs import Needs
from fujiedit.gui.overlays import Overlays
from fujiedit.gui.preferences import Preferences
from fujiedit.gui.readout import Readout
from fujiedit.gui.tasks import Tasks
from fujiedit.gui.tier_choice import TierChoice
from fujiedit.gui.timeline import Timeline

_FIRST_SIZE = QSize(1280, 720)
_IN_EVERY_LANE_MENU = ("listen.play", "listen.original", "fit.polish")


class MainWindow(QMainWindow):
    closing = Signal()  # for certain: stop streams, timers and processes
    escaped = Signal()  # Esc, when there was no drag or task for it to cancel

    def __init__(self) -> None:
        super().__init__()
        self.preferences = Preferences(self)
        self.document = Document(self)
        self.timeline = Timeline(self.document)
        self.overlays = Overlays(self)
        self.tiers = TierChoice(self.document, self.preferences)
        self.needs = Needs(self.document, self.timeline)
        self.fit_settings = FitSettings(self.preferences)
        self.action_table = ActionTable(self, self.preferences)
        self.tasks = Tasks()
        self.banner = Banner()
        self.files = Files(self, self.document, self.tasks, self.preferences, self.banner)
        # Each may ask about unsaved work, and says whether the window may close.
        self.close_checks = [self.files.may_leave]
        self.lanes = LaneStack(
            LaneContext(self.document, self.timeline, self.overlays, self.tiers, self.preferences)
        )
        self.readout = Readout(self.document, self.timeline)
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
        self.statusBar().addPermanentWidget(self.tasks)
        self.statusBar().addPermanentWidget(self.readout)
        self.setAcceptDrops(True)
        self._messages = Messages(self.statusBar(), self.readout)
        self._keys = KeyRouter(self)
        self._connect()
        self._show_title()

    def say(self, message: str) -> None:
        """Show a line in the status bar for a few seconds, or until the next thing is done."""
        self._messages.say(message)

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

    def add_tools(self, *names: str) -> None:
        """Append a group of the table's actions to the toolbar."""
        if self.toolbar.actions():
            self.toolbar.addSeparator()
        self.toolbar.addActions([self.action_table[name] for name in names])

    def add_dock(
        self,
        name: str,
        title: str,
        widget: QWidget,
        *,
        hint: str,
        keys: tuple[Key, ...] = (),
        left: bool = False,
        icon: str = "",
    ) -> QDockWidget:
        """Add a hidden dock, with the action `view.NAME` that shows and focuses it."""
        dock = QDockWidget(title, self)
        dock.setObjectName(name)
        dock.hide()
        dock.setWidget(widget)
        dock.setTitleBarWidget(DockTitle(dock))
        areas = Qt.DockWidgetArea
        dock.setAllowedAreas(areas.LeftDockWidgetArea | areas.RightDockWidgetArea)
        area = areas.LeftDockWidgetArea if left else areas.RightDockWidgetArea
        others = [d for d in self.findChildren(QDockWidget) if self.dockWidgetArea(d) == area]
        self.addDockWidget(area, dock)
        if others:
            self.tabifyDockWidget(others[0], dock)

        def is_in_front() -> bool:
            return dock.isVisible() and (dock.isFloating() or dock.geometry().right() > 0)

        def toggle() -> None:
            wanted = not is_in_front()
            dock.setVisible(wanted)
            dock.raise_()
            (widget if wanted else self.lanes).setFocus()

        action = Action(f"view.{name}", title, hint, toggle, keys, checked=is_in_front, icon=icon)
        self.action_table.add("View/Panels", action, apart=False)
        dock.visibilityChanged.connect(lambda _: self.action_table.refresh())
        return dock

    def restore_layout(self) -> None:
        """Take the size and the docks of last time, once the features have added theirs."""
        geometry, state = (
            QByteArray.fromBase64(self.preferences.get(key, "").encode())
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
        if not all(may_close() for may_close in self.close_checks):
            event.ignore()
            return
        for key, layout in (("geometry", self.saveGeometry()), ("state", self.saveState())):
            self.preferences.set(f"window.{key}", bytes(layout.toBase64().data()).decode())
        self.closing.emit()
        self.tasks.shut_down()

    def _connect(self) -> None:
        document, context = self.document, self.lanes.context
        for signal in (
            document.selected,
            document.saved,
            document.history.indexChanged,
            self.timeline.selection_changed,
            self.tasks.changed,
            self.tiers.changed,
            self.fit_settings.changed,
        ):
            signal.connect(self.action_table.refresh_soon)
        document.committed.connect(self._show_title)
        document.saved.connect(self._show_title)
        for signal in (self.action_table.refused, context.said, self.files.said):
            signal.connect(self.say)
        self.action_table.starting.connect(self.settle_input)
        for signal in (document.opened, self.action_table.starting):
            signal.connect(self._messages.clear)
        for signal in (document.edited, document.looked, self.timeline.selection_changed):
            signal.connect(self._messages.outdate)
        context.hinted.connect(self._messages.hint)
        context.menu_requested.connect(self._pop_up)

    def _show_title(self) -> None:
        name = self.document.utterance.name.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – fujiedit" if self.document.is_open else "fujiedit[*]")
        self.setWindowModified(self.document.is_modified)

    def _pop_up(self, name: str, place: QPoint) -> None:
        table = self.action_table
        own, first = table.menu(name).actions(), [table[n] for n in _IN_EVERY_LANE_MENU]
        menu = QMenu(self, toolTipsVisible=True)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(first)
        menu.addSeparator()
        menu.addActions([action for action in own if action not in first])
        table.refresh()
        menu.popup(place)

    def _escape(self) -> None:
        if self.lanes.cancel_drag():
            return
        if self.lanes.isVisible() and QApplication.focusWidget() is not self.lanes:
            self.lanes.setFocus()
        elif self.tasks.is_busy:
            self.tasks.cancel_newest()
        else:
            self.document.select(Selection())
            self.timeline.set_cursor(self.timeline.cursor)
            self.banner.hide()
            self.escaped.emit()
