"""The list of keys and mouse gestures, where the keys can also be changed."""

from collections.abc import Iterable
from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QKeySequenceEdit,
    QTabWidget,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from fujiedit.gui import dialogs
from fujiedit.gui.actions import ActionTable
from fujiedit.gui.forms import flat_list
from fujiedit.gui.help.listing import ActionListing

GESTURES = (
    ("Click a mark in the Reading lane", "Gives or takes a phrase's start, an accent or a rise"),
    ("Drag a mark, or a command's bracket", "Moves it to another word"),
    ("Drag an arrow", "Changes T0 and Ap"),
    ("Drag a pedestal's edge, top or body", "Changes T1 or T2, Aa, or its position"),
    ("Drag an edge that two pedestals share", "Moves both; with Alt or Ctrl, only one"),
    ("Double-click or drag in an empty command lane", "Adds a command"),
    ("Shift while dragging", "Keeps to one axis"),
    ("Alt while dragging", "Does not snap to labels"),
    ("Esc while dragging", "Puts it back"),
    ("Shift-click or Ctrl-click a command", "Adds it to the selection"),
    ("Drag the Fb line", "Changes Fb"),
    ("Drag in the waveform or the F0 lane", "Selects a stretch of time"),
    ("Click a ring, in Mend F0", "Takes that candidate; a double click elsewhere sets a point"),
    ("Click a label, or drag along labels", "Selects them"),
    ("Double-click a label", "Opens its text for changing"),
    ("Drag a label's boundary", "Moves it in all tiers that share it; with Alt or Ctrl, in one"),
    ("Click a tier's name", "Highlights the tier that edges snap to"),
    ("Wheel, or with Shift", "Scrolls"),
    ("Wheel over the tiers' names", "Scrolls the tiers, if not all fit"),
    ("Wheel with Ctrl, or pinch", "Zooms at the pointer"),
    ("Drag the gap between two lanes", "Changes their heights"),
    ("Right-click", "Opens a menu for the thing under the pointer"),
)


class KeyList(QDialog):
    def __init__(self, parent: QWidget, table: ActionTable) -> None:
        super().__init__(parent)
        self._table = table
        self.setWindowTitle("Keys and Mouse")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.listing = ActionListing(self._table, self._table.entries(), dims=False)
        self.listing.setContentsMargins(8, 8, 8, 0)
        self.listing.tree.itemActivated.connect(self._change_key)
        tabs = QTabWidget()
        card = [(table.key_text(name), does) for name, does in table.card.items()]
        tabs.addTab(_list("Daily keys", ["Key", "Does"], card), "Daily Keys")
        tabs.addTab(self.listing, "All Keys")
        tabs.addTab(_list("Mouse gestures", ["Gesture", "Effect"], GESTURES), "Mouse")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        for title, act in (
            ("Change Key…", self._change_key),
            ("Remove Key", self._remove_key),
            ("Restore All", self._restore),
        ):
            button = buttons.addButton(title, QDialogButtonBox.ButtonRole.ResetRole)
            button.clicked.connect(act)
            tabs.currentChanged.connect(lambda page, button=button: button.setVisible(page == 1))
            button.hide()
        layout = QVBoxLayout(self)
        layout.addWidget(tabs)
        layout.addWidget(buttons)
        tabs.currentChanged.connect(lambda _: self.listing.search.setFocus())
        tabs.setFocus()
        self.resize(720, 580)

    def _change_key(self) -> None:
        action, field = self.listing.current, QKeySequenceEdit(maximumSequenceLength=1)
        if action is None:
            return
        field.setAccessibleName("New key")
        field.keySequenceChanged.connect(lambda: cast(QDialog, field.window()).accept())
        prompt = dialogs.plain_label(f"Press the new key for “{action.text}”:")
        if not dialogs.confirm(self, "Change Key", prompt, field) or field.keySequence().isEmpty():
            return
        key = field.keySequence()
        changes = {action.name: [key.toString()]}
        owner = self._table.owner_of(key)
        if owner is not None and owner is not action:
            name = key.toString(QKeySequence.SequenceFormat.NativeText)
            if not dialogs.ask(self, f"{name} is the key of “{owner.text}”.", ["Take It Over"]):
                return
            changes[owner.name] = [k.toString() for k in self._table.keys(owner) if k != key]
        self._set(changes)

    def _remove_key(self) -> None:
        if action := self.listing.current:
            self._set({action.name: []})

    def _restore(self) -> None:
        self._set(None)

    def _set(self, changes: dict[str, list[str]] | None) -> None:
        self._table.set_keys(changes)
        self.listing.show_keys()


def _list(name: str, headings: list[str], rows: Iterable[tuple[str, str]]) -> QTreeWidget:
    tree = flat_list(name, headings)
    tree.addTopLevelItems([QTreeWidgetItem(list(row)) for row in rows])
    return tree
