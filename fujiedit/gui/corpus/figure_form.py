"""The choices for a figure, beside a picture of what they give."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QListWidgetItem

from fujiedit.corpus.figure_options import MOST_OVERLAYS, FigureOptions
from fujiedit.formats.figures import FIGURE_SUFFIXES
from fujiedit.gui import dialogs
from fujiedit.gui.corpus import jobs
from fujiedit.gui.corpus.choices import NameChoice, Scope
from fujiedit.gui.corpus.preview import PreviewedForm
from fujiedit.gui.forms import SettingsForm, combo_of, form_of
from fujiedit.gui.workspace import Workspace

_PREFERENCE = "corpus.figure"


class FigureForm(PreviewedForm):
    """It starts from what the window shows: the selected stretch, the tiers and the overlays."""

    def __init__(self, work: Workspace, scope: Scope) -> None:
        super().__init__(work.jobs)
        self._preferences = work.preferences
        self._utterance = utterance = work.document.utterance
        start, end = (
            (round(t, 2) for t in span) if (span := work.timeline.selection) else (None, None)
        )
        options = work.preferences.get_settings(_PREFERENCE, FigureOptions())
        self.looks = SettingsForm(replace(options, start=start, end=end))
        self.format = combo_of((suffix[1:].upper(), suffix) for suffix in FIGURE_SUFFIXES)
        names = [tier.name for tier in utterance.tiers]
        self.tiers = NameChoice(names, [names[index] for index in work.tiers.shown])
        others = [
            version.name for version in utterance.versions if version.name != utterance.active
        ]
        overlaid = [name for name, _ in work.overlays.versions if name in others]
        self.overlays = NameChoice(others, overlaid[:MOST_OVERLAYS])
        self.add_file = dialogs.button("Overlay a PAC File…", self._add_file)
        self.add_file.setToolTip("With several files, each gets its own from the same folder.")
        self._folder, self._scope = work.folder, scope
        self._files: dict[str, Path] = {}
        rows = [("Tiers", self.tiers)] * bool(names) + [("Overlay", self.overlays)]
        self._form = form_of(
            ("Files", scope), ("Format", self.format), *rows, ("", self.add_file), ("", self.looks)
        )
        self._show_overlays()
        for part in (self.looks, self.tiers, self.overlays):
            part.changed.connect(self.redraw)
        self.lay_out(self._form)

    def options(self) -> FigureOptions:
        is_all = len(self.tiers.ticked()) == self.tiers.count()
        tiers = None if is_all else self.tiers.ticked()
        return replace(
            self.looks.value(),
            tiers=tiers,
            overlays=tuple(map(self._overlay, self.overlays.ticked())),
        )

    def remember(self) -> None:
        """Keep what belongs to the publication, and not what belongs to this utterance."""
        own: dict[str, Any] = dict.fromkeys(("start", "end", "lowest_f0", "highest_f0"))
        self._preferences.set_settings(_PREFERENCE, replace(self.looks.value(), title="", **own))

    def draw(self, pixels: int) -> None:
        self.submit(self.show_picture, jobs.preview, self._utterance, self.options(), pixels)

    def _overlay(self, name: str) -> str:
        if name not in self._files:
            return name
        return str(self._files[name] if self._scope.is_single else self._root_of(self._files[name]))

    def _root_of(self, file: Path) -> Path:
        """Return the folder that holds such a file for each utterance, with their subfolders."""
        own = Path(self._utterance.subfolder).parts
        return (
            file.parents[len(own)] if own and file.parent.parts[-len(own) :] == own else file.parent
        )

    def _add_file(self) -> None:
        file = dialogs.file_to_open(self, "Overlay", self._folder, "Commands (*.PAC *.pac)")
        if file and (name := f"{file.parent.name}/{file.name}") not in self._files:
            self._files[name] = file
            QListWidgetItem(name, self.overlays).setCheckState(Qt.CheckState.Checked)
            self._show_overlays()

    def _show_overlays(self) -> None:
        layout = self._form.layout()
        assert isinstance(layout, QFormLayout)
        layout.setRowVisible(self.overlays, bool(self.overlays.count()))
        if self.overlays.count():
            self.overlays.fit_height()
