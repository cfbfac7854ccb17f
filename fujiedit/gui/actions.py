"""Actions as data. One table feeds the menus, toolbars, key list and command palette."""

import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from operator import call

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QDockWidget, QMainWindow, QMenu, QWidget

from fujiedit.errors import FujieditError
from fujiedit.gui import dialogs, theme
from fujiedit.gui.preferences import Preferences

MENUS = (
    "&File",
    "&Edit",
    "&View",
    "&Commands",
    "F&it",
    "&Pitch",
    "L&abels",
    "Ve&rsions",
    "&Listen",
    "C&orpus",
    "&Help",
)

# On macOS, Qt knows these by their texts. The first go into the application's menu. Through the
# others, the system's file dialogs get their keys for text.
APPLICATION_ACTIONS = ("file.quit", "help.about")
_TEXT_ACTIONS = ("edit.cut", "edit.copy", "edit.paste", "edit.select_all")

Key = str | QKeySequence.StandardKey
# Returns why an action cannot apply now, or None if it can.
Need = Callable[[], str | None]


@dataclass(frozen=True)
class Action:
    """Something that the user can do.

    `name` is a stable key such as `file.open`. `text` is in title case, and `hint` is one sentence
    without its full stop. An action with `checked` is a toggle; `run` must do the toggling.
    """

    name: str
    text: str
    hint: str
    run: Callable[[], object]
    keys: Sequence[Key] = ()
    needs: Sequence[Need] = ()
    checked: Callable[[], bool] | None = None
    icon: str = ""
    short_text: str = ""

    def obstacle(self, reason_of: Callable[[Need], str | None] = call) -> str | None:
        """Return the first reason why the action cannot apply now."""
        return next(filter(None, map(reason_of, self.needs)), None)


class ActionTable(QObject):
    """Makes Qt's actions and menus from `Action`s, and keeps them up to date."""

    refused = Signal(str)
    starting = Signal()  # an action is about to look at the document

    def __init__(self, window: QMainWindow, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._preferences = window, preferences
        self._fixed: dict[str, tuple[str, Action, QAction]] = {}
        self._shown_obstacles: dict[str, str | None] = {}
        self._fillers: dict[str, Callable[[], Iterable[Action]]] = {}
        self._menus: dict[str, QMenu] = {}
        # macOS has one menu bar for all windows, whose keys also work while a dialog has the focus.
        self.dialogs_share_menus = sys.platform == "darwin"
        self._menu_was_opened = False
        self._refresh_timer = QTimer(self, singleShot=True, interval=0)
        self._refresh_timer.timeout.connect(self.refresh)
        for title in MENUS:
            self._register(title.replace("&", ""), window.menuBar().addMenu(title))

    def __getitem__(self, name: str) -> QAction:
        return self._fixed[name][2]

    def add(self, menu: str, *actions: Action, apart: bool = True) -> None:
        """Append a group of actions to a menu such as `File` or `File/Export`."""
        target = self.menu(menu)
        if not target.isEmpty() and apart:
            target.addSeparator()
        for action in actions:
            made = self._make(action, self._window)
            target.addAction(made)
            self._window.addAction(made)
            self._fixed[action.name] = (menu, action, made)
            made.setShortcuts(self.keys(action))
            self._update(action, made)

    def add_changing(self, menu: str, fill: Callable[[], Iterable[Action]]) -> None:
        """Append a submenu whose entries `fill` lists anew each time that it opens."""
        self._fillers[menu] = fill
        self.menu(menu).aboutToShow.connect(lambda: self._refill(menu))

    def toggle(
        self,
        name: str,
        text: str,
        hint: str,
        *,
        default: bool = False,
        keys: Sequence[Key] = (),
        needs: Sequence[Need] = (),
    ) -> Action:
        """Return an action that flips the remembered preference called `name`."""

        def is_on() -> bool:
            return self._preferences.get(name, default)

        return Action(
            name, text, hint, lambda: self._preferences.set(name, not is_on()), keys, needs, is_on
        )

    def entries(self, *, changing: bool = False) -> list[tuple[str, Action]]:
        """Return each action with its menu, in the order of the menu bar."""
        entries = [(menu, action) for menu, action, _ in self._fixed.values()]
        if changing:
            entries += [(menu, action) for menu, fill in self._fillers.items() for action in fill()]
        order = list(self._menus)
        return sorted(entries, key=lambda entry: order.index(entry[0].split("/")[0]))

    def keys(self, action: Action) -> list[QKeySequence]:
        """Return the user's keys for an action, or else its own."""
        chosen: dict[str, list[str]] = self._preferences.get("keys", {})
        keys: list[QKeySequence] = []
        for key in chosen.get(action.name, action.keys):
            found = [QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key)
            keys += [sequence for sequence in found if sequence not in keys]
        return keys

    def key_text(self, name: str) -> str:
        """Return an action's first key as this system writes it, or else its menu text."""
        native = self[name].shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        return native or self[name].text()

    def owner_of(self, key: QKeySequence) -> Action | None:
        return next((a for _, a, made in self._fixed.values() if key in made.shortcuts()), None)

    def is_users_choice(self, key: QKeySequence) -> bool:
        """Say whether the user has given this key to an action."""
        chosen: dict[str, list[str]] = self._preferences.get("keys", {})
        return any(QKeySequence(text) == key for texts in chosen.values() for text in texts)

    def serves(self, widget: QWidget) -> bool:
        """Say whether a widget is in the window or one of its floating panels, not in a dialog."""
        top = widget.window()
        return top is self._window or (
            isinstance(top, QDockWidget) and top.parent() is self._window
        )

    def set_keys(self, changes: dict[str, list[str]] | None) -> None:
        """Remember other keys for some actions, by name. None restores all defaults."""
        chosen = {} if changes is None else self._preferences.get("keys", {}) | changes
        self._preferences.set("keys", chosen)
        for _, action, made in self._fixed.values():
            made.setShortcuts(self.keys(action))
        self._shown_obstacles.clear()
        self.refresh()

    def perform(self, action: Action) -> None:
        """Run an action, and show why if it cannot be done."""
        self.starting.emit()
        if obstacle := action.obstacle():
            self.refused.emit(obstacle)
            return
        try:
            action.run()
        except FujieditError as error:
            dialogs.tell(self._window, dialogs.sentence(error))
        self.refresh_soon()

    def refresh(self) -> None:
        """Enable, disable and tick the actions. Call it when a feature's own state has changed."""
        self._refresh_timer.stop()
        # Many actions have the same needs, and each is asked once.
        reason_of = cache(call)
        for _, action, made in self._fixed.values():
            self._update(action, made, reason_of)

    def refresh_soon(self) -> None:
        """Refresh once, after all the signals of one edit have gone out."""
        self._refresh_timer.start()

    def redraw_icons(self) -> None:
        for _, action, made in self._fixed.values():
            if action.icon:
                made.setIcon(theme.icon(action.icon))

    def menu(self, path: str) -> QMenu:
        """Return a menu, making it if it is a new submenu."""
        if path not in self._menus:
            parent, _, title = path.rpartition("/")
            self._register(path, self._menus[parent].addMenu(title))
        return self._menus[path]

    def _register(self, path: str, menu: QMenu) -> None:
        menu.setToolTipsVisible(True)
        menu.aboutToShow.connect(self._open_menu)
        self._menus[path] = menu

    def _open_menu(self) -> None:
        self._menu_was_opened = True
        self.refresh()

    def forget_opened_menu(self) -> None:
        """Note that a key has been pressed, so that no menu is open any longer."""
        self._menu_was_opened = False

    def _make(self, action: Action, owner: QObject) -> QAction:
        made = QAction(dialogs.plain_menu_text(action.text), owner)
        made.setObjectName(action.name)
        made.setCheckable(action.checked is not None)
        made.setIconVisibleInMenu(False)
        # macOS would move any entry with "Settings" in its text to the application menu.
        if action.name not in (*APPLICATION_ACTIONS, *_TEXT_ACTIONS):
            made.setMenuRole(QAction.MenuRole.NoRole)
        if action.short_text:
            made.setIconText(action.short_text)
        if action.icon:
            made.setIcon(theme.icon(action.icon))
        made.triggered.connect(lambda: self._trigger(action))
        return made

    def _trigger(self, action: Action) -> None:
        # Cocoa adapts a menu's keys to the keyboard, and can then fire one without a
        # ShortcutOverride. So from a dialog, only a choice in an opened menu counts.
        active, was_chosen = QApplication.activeWindow(), self._menu_was_opened
        self._menu_was_opened = False
        is_stray = self.dialogs_share_menus and active is not None and not self.serves(active)
        if was_chosen or not is_stray or action.name in APPLICATION_ACTIONS:
            self.perform(action)

    def _update(
        self, action: Action, made: QAction, reason_of: Callable[[Need], str | None] = call
    ) -> None:
        if action.checked is not None:
            made.setChecked(action.checked())
        obstacle = action.obstacle(reason_of)
        if action.name in self._fixed and self._shown_obstacles.get(action.name, "") == obstacle:
            return
        self._shown_obstacles[action.name] = obstacle
        key = made.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        hint = f"{action.hint} ({key})" if key else action.hint
        made.setEnabled(obstacle is None)
        made.setStatusTip(obstacle or action.hint)
        made.setToolTip(dialogs.plain_tip(f"{hint}\n{obstacle}" if obstacle else hint))

    def _refill(self, path: str) -> None:
        menu = self._menus[path]
        menu.clear()
        for action in self._fillers[path]():
            made = self._make(action, menu)
            menu.addAction(made)
            self._update(action, made)
        if menu.isEmpty():
            menu.addAction("None").setEnabled(False)
