"""Named versions of the parameters: looking at them, choosing the result, and their toolbar."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QToolBar, QToolButton

from fujiedit.errors import FujieditError
from fujiedit.extraction.origins import in_plain_words
from fujiedit.formats.companions import split_name
from fujiedit.gui import dialogs
from fujiedit.gui.actions import Action
from fujiedit.gui.document import Document
from fujiedit.gui.overlays import Overlay
from fujiedit.gui.workspace import Workspace
from fujiedit.model.origins import Origin
from fujiedit.model.utterance import NO_RESULT, Version

# In pixels. Longer names are cut, so that the toolbar fits a small screen.
_WIDEST_CHOOSER, _WIDEST_NAME = 150, 90
_STATUSES = {"checked": "✓ checked", "flagged": "⚑ flagged"}


class Versions(QObject):
    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        self._work, self._document = work, work.document
        self._left_out: set[str] = set()
        self._overlaid: dict[str, object] = {}
        self._document.committed.connect(self._follow)
        work.preferences.changed.connect(self._follow)
        self._follow()
        bind = work.actions.bind
        bind("versions.next", self.next, self.need_several)
        bind("versions.choose", self.choose, self.need_one, self.need_other)
        bind("versions.copy", self.copy, self.need_one)
        bind("versions.import", self.add_from_file, work.needs.utterance)
        bind("versions.rename", self.rename, self.need_one)
        bind("versions.delete", self.delete, self.need_one)
        work.actions.bind_preference("versions.overlay", self.need_several)
        work.actions.bind_list("Fit/Versions/Overlay", self.overlay_toggles)

    @property
    def _names(self) -> list[str]:
        return [version.name for version in self._document.utterance.versions]

    @property
    def _current(self) -> Version:
        version = self._document.viewed.result
        assert version is not None
        return version

    def need_one(self) -> str | None:
        return None if self._document.viewed.result else self._work.needs.commands()

    def need_other(self) -> str | None:
        return "This version is the result already." if self._document.shows_result else None

    def need_several(self) -> str | None:
        if any(name != self._document.viewed.active for name in self._names):
            return None
        return self.need_one() or "There is only one version."

    def show(self, name: str) -> None:
        self._document.look_at(name)
        role = "the result" if self._document.shows_result else "not the result"
        self._work.notices.say(
            f"Showing “{name}”, which is {role}: {in_plain_words(self._current.made)}."
        )

    def next(self) -> None:
        names, shown = self._names, self._document.viewed.active
        self.show(names[(names.index(shown) + 1) % len(names) if shown in names else 0])

    def choose(self) -> None:
        name = self._current.name
        self._work.edits.apply("Make the Result", self._document.utterance.with_result(name))
        self._work.notices.say(f"The result is now “{name}”.")

    def overlay_toggles(self) -> Iterator[Action]:
        for name in self._names:
            if name != self._document.viewed.active:
                toggle = partial(self._toggle_overlay, name)
                is_on = partial(bool, name in self._overlaid)
                yield Action(name, name, "Draw this version in dashes", toggle, checked=is_on)

    def copy(self) -> None:
        utterance = self._document.utterance
        if name := self._ask_name("New Version", utterance.unused_name(self._current.name)):
            version = self._current.edited_copy(name, self._current.parameters)
            # Only a copy of the result takes its place, as it has the same commands.
            add = (
                utterance.with_version
                if self._document.shows_result
                else utterance.with_alternative
            )
            self._work.edits.apply("New Version", add(version), look_at=name)

    def add_from_file(self) -> None:
        from fujiedit.gui.listening.borrowing import borrow_commands

        parent = self._work.dialog_parent
        kinds = "Commands (*.PAC *.pac *.fuji.json);;All files (*)"
        path = dialogs.file_to_open(parent, "Add Version", self._work.folder, kinds)
        utterance = self._document.utterance
        if path is None or (found := borrow_commands(parent, path, utterance)) is None:
            return
        # A colleague's file has the utterance's own name, and its folder says whose it is.
        is_namesake = path.name.casefold().startswith(f"{utterance.name.casefold()}.")
        name = utterance.unused_name((is_namesake and path.parent.name) or split_name(path.name)[0])
        origin = Origin("carried over" if found.is_carried else "read", path.name)
        version = Version(name, found.commands, origin)
        look_at = None if self._document.viewed.result and not found.is_carried else name
        self._work.edits.apply("Add Version", utterance.with_alternative(version), look_at=look_at)
        self._work.preferences.set("versions.overlay", True)
        self._work.notices.warn(found.notes)

    def rename(self) -> None:
        utterance, old = self._document.utterance, self._current
        if name := self._ask_name("Rename Version", old.name, keeps=old.name):
            versions = tuple(replace(v, name=name) if v is old else v for v in utterance.versions)
            active = name if self._document.shows_result else utterance.active
            renamed = replace(utterance, versions=versions, active=active)
            self._work.edits.apply("Rename Version", renamed, look_at=name)

    def delete(self) -> None:
        utterance, gone = self._document.utterance, self._current
        left = replace(utterance, versions=tuple(v for v in utterance.versions if v is not gone))
        if gone is utterance.result:
            left = left.with_result(left.own_fit.name if left.own_fit else NO_RESULT)
        self._work.edits.apply("Delete Version", left)
        outcome = f"The result is “{left.active}”." if left.result else "There is no result."
        self._work.notices.say(f"Deleted “{gone.name}”. {outcome}")

    def _ask_name(self, title: str, suggestion: str, *, keeps: str = "") -> str | None:
        name = dialogs.ask_text(self._work.dialog_parent, title, "Name of the version:", suggestion)
        if name != keeps and name in self._names:
            raise FujieditError(f"There is a version “{name}” already.")
        return name

    def _toggle_overlay(self, name: str) -> None:
        if not self._overlaid:
            self._left_out = set(self._names)
        self._left_out ^= {name}
        self._work.preferences.set("versions.overlay", True)

    def _follow(self) -> None:
        utterance = self._document.viewed
        is_on = self._work.preferences.get("versions.overlay", False)
        if not is_on:
            self._left_out = set()
        hidden = {utterance.active, *self._left_out}
        overlaid = {
            v.name: v.parameters for v in utterance.versions if is_on and v.name not in hidden
        }
        if overlaid != self._overlaid:
            self._overlaid = dict(overlaid)
            self._work.overlays.set("versions", Overlay(overlaid) if overlaid else None)


class VersionBar(QObject):
    """`show` is given the name of a version to look at."""

    def __init__(
        self, document: Document, toolbar: QToolBar, show: Callable[[str], None], choose: QAction
    ) -> None:
        super().__init__(toolbar)
        self._document = document
        self.chooser = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.chooser.setAccessibleName("Version on the screen")
        self.chooser.setMaximumWidth(_WIDEST_CHOOSER)
        self.chooser.textActivated.connect(show)
        self.role, self.status = dialogs.plain_label(), dialogs.plain_label()
        self.button = QToolButton()
        self.button.setDefaultAction(choose)
        for label in (self.role, self.status):
            label.setContentsMargins(6, 0, 6, 0)
        for control in (self.chooser, self.button):
            control.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._tools = [toolbar.addSeparator()]
        self._tools += map(toolbar.addWidget, (self.role, self.chooser, self.status))
        self._offer = toolbar.addWidget(self.button)
        document.committed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        utterance, shown = self._document.utterance, self._document.viewed.result
        names, is_result = [v.name for v in utterance.versions], self._document.shows_result
        if names != [self.chooser.itemText(index) for index in range(self.chooser.count())]:
            self.chooser.clear()
            self.chooser.addItems(names)
        self.chooser.setCurrentIndex(names.index(shown.name) if shown else -1)
        self.chooser.setToolTip(dialogs.plain_tip(in_plain_words(shown.made) if shown else ""))
        font = self.role.font()
        font.setBold(not is_result)
        self.role.setFont(font)
        self.role.setText("Result:" if is_result else "Only viewing:")
        self.role.setToolTip("The result is the version that the PAC file and the tables give.")
        name = self.status.fontMetrics().elidedText(
            utterance.active, Qt.TextElideMode.ElideRight, _WIDEST_NAME
        )
        other = f"(the result is “{name}”)" if utterance.result else "(no result yet)"
        self.status.setText(_STATUSES.get(utterance.status, "") if is_result else other)
        for tool in self._tools:
            tool.setVisible(bool(names))
        self._offer.setVisible(not is_result)
