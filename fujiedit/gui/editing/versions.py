"""Named versions of the parameters: one is edited, and others can be overlaid."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QComboBox

from fujiedit.errors import FujieditError
from fujiedit.formats.reading import read_parameters
from fujiedit.gui import dialogs
from fujiedit.gui.actions import Action
from fujiedit.gui.document import Selection
from fujiedit.gui.overlays import Overlay
from fujiedit.gui.window import MainWindow
from fujiedit.model.utterance import MINE, Version


def install(window: MainWindow) -> None:
    versions, table = Versions(window), window.action_table
    one, several = [versions.need_one], [versions.need_several]
    table.add(
        "Versions",
        Action(
            "versions.next",
            "Edit Next Version",
            "Switch to another version of the commands",
            versions.next,
            ["V"],
            several,
        ),
        table.toggle(
            "versions.overlay",
            "Overlay Other Versions",
            "Draw the other versions in dashes",
            keys=["Shift+V"],
            needs=several,
        ),
    )
    table.add_changing("Versions/Edit", versions.choices)
    table.add_changing("Versions/Overlay", versions.overlay_toggles)
    table.add(
        "Versions",
        Action(
            "versions.copy",
            "New Version…",
            "Go on in a named copy, keeping this version as it is",
            versions.copy,
            [],
            one,
        ),
        Action(
            "versions.import",
            "Add Version from File…",
            "Add the commands of a PAC file or project, such as a colleague's",
            versions.add_from_file,
            [],
            [window.needs.utterance],
        ),
        Action(
            "versions.rename",
            "Rename Version…",
            "Give this version another name",
            versions.rename,
            [],
            one,
        ),
        Action(
            "versions.delete",
            "Delete Version",
            "Delete the version that is being edited",
            versions.delete,
            [],
            one,
        ),
    )


class Versions(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        self._left_out: set[str] = set()
        self._overlaid: dict[str, object] = {}
        self.chooser = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.chooser.setAccessibleName("Version being edited")
        self.chooser.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.chooser.setMaximumWidth(200)
        self.chooser.textActivated.connect(self.activate)
        toolbar = window.toolbar
        caption = toolbar.addWidget(dialogs.plain_label("  Version "))
        self._tools = [toolbar.insertSeparator(caption), caption, toolbar.addWidget(self.chooser)]
        self._document.committed.connect(self._follow)
        window.preferences.changed.connect(self._follow)
        self._follow()

    @property
    def _names(self) -> list[str]:
        return [version.name for version in self._document.utterance.versions]

    @property
    def _current(self) -> Version:
        version = self._document.utterance.version(self._document.utterance.active)
        assert version is not None
        return version

    def need_one(self) -> str | None:
        return None if self._names else self._window.needs.commands()

    def need_several(self) -> str | None:
        return self.need_one() or (None if len(self._names) > 1 else "There is only one version.")

    def activate(self, name: str) -> None:
        switched = replace(self._document.utterance, active=name)
        self._document.edit("Switch Version", switched, selection=Selection())
        self._window.say(f"Editing “{name}”: {self._current.origin}.")

    def next(self) -> None:
        names = self._names
        self.activate(names[(names.index(self._current.name) + 1) % len(names)])

    def choices(self) -> Iterator[Action]:
        utterance = self._document.utterance
        for version in utterance.versions:
            is_active = partial(bool, version.name == utterance.active)
            activate = partial(self.activate, version.name)
            yield Action(
                f"versions.edit.{version.name}",
                version.name,
                f"Edit this version: {version.origin}",
                activate,
                checked=is_active,
            )

    def overlay_toggles(self) -> Iterator[Action]:
        for name in self._names:
            if name != self._current.name:
                toggle, is_on = (
                    partial(self._toggle_overlay, name),
                    partial(bool, name in self._overlaid),
                )
                yield Action(
                    f"versions.overlay.{name}",
                    name,
                    "Draw this version in dashes",
                    toggle,
                    checked=is_on,
                )

    def copy(self) -> None:
        utterance = self._document.utterance
        if name := self._ask_name("New Version", utterance.unused_name(self._current.name)):
            version = Version(
                name, utterance.parameters, f"by hand, from {self._current.name}", edited=True
            )
            self._document.edit("New Version", utterance.with_version(version))

    def add_from_file(self) -> None:
        files = self._window.files
        kinds = "Commands (*.PAC *.pac *.fuji.json);;All files (*)"
        path = dialogs.file_to_open(self._window, "Add Version", files.folder, kinds)
        if (
            path is None
            or (parameters := files.read_asking(partial(read_parameters, path))) is None
        ):
            return
        utterance = self._document.utterance
        # A colleague's file has the utterance's own name, and its folder says whose it is.
        is_namesake = path.name.casefold().startswith(f"{utterance.name.casefold()}.")
        name = utterance.unused_name((is_namesake and path.parent.name) or path.stem)
        version = Version(name, parameters, f"read from {path.name}")
        self._document.edit("Add Version", utterance.with_version(version, activate=False))
        self._window.preferences.set("versions.overlay", True)

    def rename(self) -> None:
        utterance, old = self._document.utterance, self._current
        if name := self._ask_name("Rename Version", old.name, keeps=old.name):
            versions = tuple(replace(v, name=name) if v is old else v for v in utterance.versions)
            self._document.edit(
                "Rename Version", replace(utterance, versions=versions, active=name)
            )

    def delete(self) -> None:
        utterance = self._document.utterance
        others = tuple(version for version in utterance.versions if version is not self._current)
        active = others[-1].name if others else MINE
        self._document.edit("Delete Version", replace(utterance, versions=others, active=active))

    def _ask_name(self, title: str, suggestion: str, *, keeps: str = "") -> str | None:
        name = dialogs.ask_text(self._window, title, "Name of the version:", suggestion)
        if name != keeps and name in self._names:
            raise FujieditError(f"There is a version “{name}” already.")
        return name

    def _toggle_overlay(self, name: str) -> None:
        if not self._overlaid:
            self._left_out = set(self._names)
        self._left_out ^= {name}
        self._window.preferences.set("versions.overlay", True)

    def _follow(self) -> None:
        utterance, names = self._document.utterance, self._names
        if names != [self.chooser.itemText(index) for index in range(self.chooser.count())]:
            self.chooser.clear()
            self.chooser.addItems(names)
        self.chooser.setCurrentText(utterance.active)
        self.chooser.setToolTip(dialogs.plain_tip(self._current.origin if names else ""))
        for tool in self._tools:
            tool.setVisible(len(names) > 1)
        is_on = self._window.preferences.get("versions.overlay", False)
        if not is_on:
            self._left_out = set()
        hidden = {utterance.active, *self._left_out}
        overlaid = {
            v.name: v.parameters for v in utterance.versions if is_on and v.name not in hidden
        }
        if overlaid != self._overlaid:
            self._overlaid = dict(overlaid)
            self._window.overlays.set("versions", Overlay(overlaid) if overlaid else None)
