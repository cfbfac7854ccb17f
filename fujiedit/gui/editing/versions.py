"""Named versions of the parameters: looking at them, and choosing the one that is the result."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject

from fujiedit.errors import FujieditError
from fujiedit.extraction.origins import in_plain_words
from fujiedit.formats.reading import read_parameters
from fujiedit.gui import dialogs
from fujiedit.gui.actions import Action
from fujiedit.gui.document import Snapshot
from fujiedit.gui.editing.version_bar import VersionBar
from fujiedit.gui.overlays import Overlay
from fujiedit.gui.window import MainWindow
from fujiedit.model.own_versions import EARLIER_MINE, displaced_version
from fujiedit.model.utterance import NO_RESULT, Version


def install(window: MainWindow) -> None:
    versions, table = Versions(window), window.action_table
    one, several = [versions.need_one], [versions.need_several]
    table.add(
        "Versions",
        Action(
            "versions.next",
            "Show Next Version",
            "Look at another version of the commands, without changing the result",
            versions.next,
            ["V"],
            several,
        ),
        Action(
            "versions.choose",
            "Make This the Result",
            "Let the PAC file and the tables give the version on the screen",
            versions.choose,
            [],
            [*one, versions.need_other],
            short_text="Use This One",
        ),
        table.toggle(
            "versions.overlay",
            "Overlay Other Versions",
            "Draw the other versions in dashes",
            keys=["Shift+V"],
            needs=several,
        ),
    )
    table.add_changing("Versions/Show", versions.choices)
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
            "Delete the version on the screen",
            versions.delete,
            [],
            one,
        ),
    )
    VersionBar(window, table["versions.choose"]).picked.connect(versions.show)


class Versions(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        self._left_out: set[str] = set()
        self._overlaid: dict[str, object] = {}
        self._document.committed.connect(self._follow)
        self._document.stepped.connect(self._offer_displaced)
        window.preferences.changed.connect(self._follow)
        self._follow()

    @property
    def _names(self) -> list[str]:
        return [version.name for version in self._document.utterance.versions]

    @property
    def _current(self) -> Version:
        version = self._document.viewed.result
        assert version is not None
        return version

    def need_one(self) -> str | None:
        return None if self._document.viewed.result else self._window.needs.commands()

    def need_other(self) -> str | None:
        return "This version is the result already." if self._document.shows_result else None

    def need_several(self) -> str | None:
        if any(name != self._document.viewed.active for name in self._names):
            return None
        return self.need_one() or "There is only one version."

    def show(self, name: str) -> None:
        self._document.look_at(name)
        role = "the result" if self._document.shows_result else "not the result"
        self._window.say(
            f"Showing “{name}”, which is {role}: {in_plain_words(self._current.origin)}."
        )

    def next(self) -> None:
        names, shown = self._names, self._document.viewed.active
        self.show(names[(names.index(shown) + 1) % len(names) if shown in names else 0])

    def choose(self) -> None:
        name = self._current.name
        self._document.edit("Make the Result", self._document.utterance.with_result(name))
        self._window.say(f"The result is now “{name}”.")

    def choices(self) -> Iterator[Action]:
        utterance = self._document.viewed
        for version in utterance.versions:
            yield Action(
                f"versions.edit.{version.name}",
                version.name,
                f"Look at this version: {in_plain_words(version.origin)}",
                partial(self.show, version.name),
                checked=partial(bool, version.name == utterance.active),
            )

    def overlay_toggles(self) -> Iterator[Action]:
        for name in self._names:
            if name != self._document.viewed.active:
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
            origin = f"by hand, from {self._current.name}"
            version = Version(name, self._current.parameters, origin, edited=True)
            # Only a copy of the result takes its place, as it has the same commands.
            add = (
                utterance.with_version
                if self._document.shows_result
                else utterance.with_alternative
            )
            self._document.edit("New Version", add(version), look_at=name)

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
        look_at = None if self._document.viewed.result else name
        self._document.edit("Add Version", utterance.with_alternative(version), look_at=look_at)
        self._window.preferences.set("versions.overlay", True)

    def rename(self) -> None:
        utterance, old = self._document.utterance, self._current
        if name := self._ask_name("Rename Version", old.name, keeps=old.name):
            versions = tuple(replace(v, name=name) if v is old else v for v in utterance.versions)
            active = name if self._document.shows_result else utterance.active
            renamed = replace(utterance, versions=versions, active=active)
            self._document.edit("Rename Version", renamed, look_at=name)

    def delete(self) -> None:
        utterance, gone = self._document.utterance, self._current
        left = replace(utterance, versions=tuple(v for v in utterance.versions if v is not gone))
        if gone is utterance.result:
            left = left.with_result(left.own_fit.name if left.own_fit else NO_RESULT)
        self._document.edit("Delete Version", left)
        outcome = f"The result is “{left.active}”." if left.result else "There is no result."
        self._window.say(f"Deleted “{gone.name}”. {outcome}")

    def _offer_displaced(self, left: Snapshot, reached: Snapshot) -> None:
        if version := displaced_version(left.utterance, reached.utterance):
            self._window.banner.show_notice(
                f"Your last edits are now “{EARLIER_MINE}”, in place of the ones before those.",
                {"Keep Those Too": partial(self._bring_back, version)},
            )

    def _bring_back(self, version: Version) -> None:
        utterance = self._document.utterance
        name = utterance.unused_name("kept")
        # The oldest comes first, as the newest edited version stands in for a deleted result.
        versions = (replace(version, name=name), *utterance.versions)
        self._document.edit("Keep Version", replace(utterance, versions=versions))
        self._window.say(f"Kept as “{name}”.")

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
        utterance = self._document.viewed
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
