"""Actions as data. `resources/menus.toml` declares them, and features bind what they do."""

import sys
import tomllib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from operator import call
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QPoint, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QDockWidget,
    QMenu,
    QMenuBar,
    QToolButton,
    QWidget,
)

from fujiedit.gui import dialogs, theme
from fujiedit.gui.preferences import Preferences
from fujiedit.paths import resource_folder

# The menu of the actions that the menu bar leaves out.
OTHER = "Other"
# On macOS, Qt knows these by their texts. The first go into the application's menu. Through the
# others, the system's file dialogs get their keys for text.
APPLICATION_ACTIONS = ("file.quit", "help.about")
_TEXT_ACTIONS = ("edit.cut", "edit.copy", "edit.paste", "edit.select_all")

Value = TypeVar("Value")
Key = str | QKeySequence.StandardKey
# Returns why an action cannot apply now, or None if it can.
Need = Callable[[], str | None]


@dataclass(frozen=True)
class Action:
    """Something that the user can do.

    `name` is a stable key such as `file.open`. `text` is in title case, and `hint` is one sentence
    without its full stop. An action with `checked` is a toggle; `run` must do the toggling.
    It is None until a feature has bound it.
    """

    name: str
    text: str
    hint: str
    run: Callable[[], object] | None = None
    needs: Sequence[Need] = ()
    checked: Callable[[], bool] | None = None
    keys: Sequence[Key] = ()
    icon: str = ""
    short_text: str = ""

    def obstacle(self, reason_of: Callable[[Need], str | None] = call) -> str | None:
        """Return the first reason why the action cannot apply now."""
        return next(filter(None, map(reason_of, self.needs)), None)


def one_of(
    texts: Mapping[Value, str],
    current: Value,
    choose: Callable[[Value], object],
    hint: str,
    *needs: Need,
) -> list[Action]:
    """Return a submenu's entries for values of which one is in force."""
    return [
        Action(text, text, hint, partial(choose, value), needs, partial(bool, value == current))
        for value, text in texts.items()
    ]


class ActionTable(QObject):
    """Makes Qt's actions and menus from `Action`s, and keeps them up to date."""

    refused = Signal(str)
    starting = Signal()  # an action is about to look at the document

    def __init__(self, window: QWidget, preferences: Preferences) -> None:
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
        layout = tomllib.loads((resource_folder() / "menus.toml").read_text(encoding="utf-8"))
        self._context: dict[str, list[str]] = layout["context"]
        self.card: dict[str, str] = layout["card"]
        self._names = {name for entries in layout["menus"].values() for name in entries}
        for title, entries in layout["menus"].items():
            self._declare(title, entries)

    def __getitem__(self, name: str) -> QAction:
        return self._fixed[name][2]

    def declared(self, name: str) -> Action:
        return self._fixed[name][1]

    def bind(
        self,
        name: str,
        run: Callable[[], object],
        *needs: Need,
        checked: Callable[[], bool] | None = None,
    ) -> None:
        """Say what a declared action does, and what it needs."""
        menu, action, made = self._fixed[name]
        self._fixed[name] = menu, replace(action, run=run, needs=needs, checked=checked), made
        made.setCheckable(checked is not None)

    def bind_preference(self, name: str, *needs: Need, default: bool = False) -> None:
        """Let an action flip the remembered preference of its own name."""

        def is_on() -> bool:
            return self._preferences.get(name, default)

        self.bind(name, lambda: self._preferences.set(name, not is_on()), *needs, checked=is_on)

    def bind_list(self, menu: str, fill: Callable[[], Iterable[Action]]) -> None:
        """Let `fill` list the entries of a submenu anew each time that it opens."""
        self._fillers[menu] = fill
        self._menus[menu].aboutToShow.connect(lambda: self._refill(menu))

    def add(self, menu: str, action: Action) -> None:
        """Append an action to a menu such as `File/Export`."""
        made = self._make(action, self._window, lambda: self.declared(action.name))
        self._menus[menu].addAction(made)
        self._window.addAction(made)
        self._fixed[action.name] = (menu, action, made)
        made.setShortcuts(self.keys(action))

    def fill_bar(self, bar: QMenuBar) -> None:
        for path, menu in self._menus.items():
            if "/" not in path and path != OTHER:
                bar.addMenu(menu)

    def button(self, name: str) -> QToolButton:
        made = QToolButton()
        made.setDefaultAction(self[name])
        made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        return made

    def pop_up(self, thing: str, place: QPoint) -> None:
        """Open the context menu of a kind of thing."""
        menu = QMenu(self._window, toolTipsVisible=True)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions([self[name] for name in self._context[thing]])
        self._open_menu()
        menu.popup(place)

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
        # A default gives way to the user's choice, which may be older than it.
        return keys if action.name in chosen else [k for k in keys if not self.is_users_choice(k)]

    def key_text(self, name: str) -> str:
        """Return an action's first key as this system writes it, or else its menu text."""
        native = self[name].shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        return native or self[name].text()

    def owner_of(self, key: QKeySequence) -> Action | None:
        return next((a for _, a, made in self._fixed.values() if key in made.shortcuts()), None)

    def is_users_choice(self, key: QKeySequence) -> bool:
        """Say whether the user has given this key to an action."""
        chosen: dict[str, list[str]] = self._preferences.get("keys", {})
        keys = (text for name in chosen.keys() & self._names for text in chosen[name])
        return any(QKeySequence(text) == key for text in keys)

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
        assert action.run is not None
        with dialogs.telling_errors(self._window):
            action.run()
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
        return self._menus[path]

    def _declare(self, title: str, entries: dict[str, dict[str, Any]]) -> None:
        path = title.replace("&", "")
        menu = self._menus.get(path) or self._register(path, QMenu(title, self._window))
        for name, entry in entries.items():
            if entry.get("apart"):
                menu.addSeparator()
            if "hint" not in entry:
                self._register(f"{path}/{name}", menu.addMenu(name))
                continue
            standard = [QKeySequence.StandardKey[entry["standard"]]] if "standard" in entry else []
            keys, icon = [*standard, *entry.get("keys", ())], entry.get("icon", "")
            action = Action(name, entry["text"], entry["hint"], keys=keys, icon=icon)
            self.add(path, replace(action, short_text=entry.get("short", "")))

    def _register(self, path: str, menu: QMenu) -> QMenu:
        menu.setToolTipsVisible(True)
        menu.aboutToShow.connect(self._open_menu)
        self._menus[path] = menu
        return menu

    def _open_menu(self) -> None:
        self._menu_was_opened = True
        self.refresh()

    def forget_opened_menu(self) -> None:
        """Note that a key has been pressed, so that no menu is open any longer."""
        self._menu_was_opened = False

    def _make(self, action: Action, owner: QObject, bound: Callable[[], Action]) -> QAction:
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
        made.triggered.connect(lambda: self._trigger(bound()))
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
        if made.parent() is self._window and self._shown_obstacles.get(action.name, "") == obstacle:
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
            made = self._make(action, menu, partial(replace, action))
            menu.addAction(made)
            self._update(action, made)
        if menu.isEmpty():
            menu.addAction("None").setEnabled(False)
