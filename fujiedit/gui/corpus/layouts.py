"""Asking how a corpus is kept: where its labels and metadata are, and which tier marks items."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QWidget

from fujiedit.annotation.pauses import spoken
from fujiedit.collection.entry import Entry
from fujiedit.collection.listing import AS_FOUND
from fujiedit.collection.metadata import find_metadata
from fujiedit.collection.opening import open_whole
from fujiedit.collection.pause_items import PauseSettings
from fujiedit.errors import FujieditError, counted
from fujiedit.formats.audio import audio_info
from fujiedit.formats.companions import companions
from fujiedit.formats.options import ReadOptions
from fujiedit.gui import dialogs
from fujiedit.gui.actions import Need
from fujiedit.gui.corpus import jobs
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.forms import SettingsForm, combo_of, form_of
from fujiedit.gui.notices import Notice, Severity
from fujiedit.gui.workspace import Workspace
from fujiedit.model.utterance import Utterance

# In seconds. Items are offered for a recording beyond the first length. Beyond the second, the
# question comes before it is opened, as its samples would take much memory.
_LONG, _VERY_LONG = 60.0, 1200.0
_WHOLE, _NEW_TIER = 0, 1


class PathField(QWidget):
    """A path to type, to browse for, or to leave empty."""

    def __init__(self, title: str, path: Path | None, browse: Callable[[], Path | None]) -> None:
        super().__init__()
        self.line = QLineEdit(str(path or ""), clearButtonEnabled=True)
        self.line.setAccessibleName(title)
        button = dialogs.button(
            "Choose…", lambda: self.line.setText(str(browse() or self.line.text()))
        )
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.line, 1)
        row.addWidget(button)

    def path(self, folder: Path) -> Path | None:
        """A relative path counts from `folder`."""
        text = self.line.text().strip()
        return folder / Path(text).expanduser() if text else None


class Layouts(QObject):
    """Decides how what the user opens is listed, and lets them change that."""

    def __init__(self, work: Workspace, files: FileList, need_idle: Need) -> None:
        super().__init__(work)
        self._work, self._document, self._files = work, work.document, files
        files.opener.listed.connect(self.load)
        files.opener.listers.append(self.take_file)
        files.opener.shown.connect(self.offer_items)
        work.actions.bind("corpus.sources", self.choose_sources, files.need_list, need_idle)
        work.actions.bind("corpus.items", self.choose_items, self.need_something, need_idle)

    def need_something(self) -> str | None:
        return None if self._files.rows.all else self._work.needs.utterance()

    def take_file(self, path: Path, options: ReadOptions) -> bool:
        """List a single file if it is to be split into items, and say whether it was."""
        layout = self._files.remembered_layout([path])
        if not (layout and layout.segments) and (layout or not _is_very_long(path, options)):
            return False
        self.load([path], options)
        return True

    def load(self, inputs: list[Path], options: ReadOptions) -> None:
        """List what the user has opened: as the command line says, or as they last had it."""
        files, given = self._files, self._files.opener.listed_layout
        remembered = files.remembered_layout(inputs)
        layout = given if given != AS_FOUND else remembered or AS_FOUND
        is_listed = files.load(inputs, layout, options)
        if not is_listed and layout not in (given, AS_FOUND):
            layout = AS_FOUND
            is_listed = files.load(inputs, layout, options)
        if not is_listed:
            return
        first = files.rows.all[0].entry
        if remembered is None and not layout.segments and _is_very_long(first.path, options):
            self._ask_items(first)
            return
        files.open_first()
        self._tell(offer_metadata=remembered is None and layout.metadata is None)

    def offer_items(self) -> None:
        """Point out, for a long recording that has just been opened whole, that it can be split."""
        utterance = self._document.utterance
        is_long = utterance.item is None and utterance.recording_duration > _LONG
        if is_long and not utterance.versions:
            notice = "If this recording holds many utterances, you can work on them one by one."
            offers = {"Split into Items…": self.choose_items}
            self._work.notices.post(Notice(notice, Severity.SUGGESTION, offers))

    def choose_items(self) -> None:
        row = self._files.rows.current
        if not self._document.is_open:
            row = self._files.rows.all[0]
        elif row is None:
            path = self._files.opener.path_on_disk
            if path is None or not self._files.load([path], AS_FOUND, self._files.options):
                return
            row = self._files.rows.all[0]
        self._ask_items(row.entry)

    def choose_sources(self) -> None:
        files, work = self._files, self._work
        folder, layout = files.folder, files.layout
        labels = PathField(
            "Folder of labels",
            layout.labels_dir,
            partial(dialogs.folder_to_open, work.dialog_parent, "Folder of Labels", folder),
        )
        sheet = PathField(
            "Metadata",
            layout.metadata,
            partial(dialogs.file_to_open, work.dialog_parent, "Metadata", folder),
        )
        note = dialogs.plain_label(
            "Labels beside the recordings, or in a sibling folder, are found without being named."
            " Metadata is a spreadsheet of conditions with a row per utterance, an LJ Speech"
            " metadata file, or a Kaldi text file.",
            wrap=True,
        )
        form = form_of(("Folder of labels", labels), ("Metadata", sheet))
        if dialogs.confirm(work.dialog_parent, "Labels and Metadata", form, note):
            self._change(labels_dir=labels.path(folder), metadata=sheet.path(folder))

    def _ask_items(self, entry: Entry) -> None:
        work, files = self._work, self._files
        opened = dialogs.read_asking(work.dialog_parent, partial(open_whole, entry), files.options)
        if opened is None:
            return
        whole = opened.utterance
        choice, pauses = _item_choice(whole, files.layout.segments), SettingsForm(PauseSettings())
        note = dialogs.plain_label(
            "The new tier is saved with the labels of each listed recording.", wrap=True
        )

        def enable() -> None:
            for widget in (pauses, note):
                widget.setEnabled(choice.currentData() == _NEW_TIER)

        choice.currentIndexChanged.connect(enable)
        enable()
        minutes, seconds = divmod(round(whole.duration), 60)
        lead = dialogs.plain_label(
            f"{whole.name} lasts {minutes} min {seconds} s. Each labelled interval of a tier can be"
            " an utterance of the list, with its own commands, status and note.",
            wrap=True,
        )
        form = form_of(("Items", choice), ("", pauses), ("", note))
        if not dialogs.confirm(work.dialog_parent, "Split into Items", lead, form):
            return
        if choice.currentData() != _NEW_TIER:
            self._change(segments=choice.currentData() or None)
            return
        # The tier goes into the files on the disk, which unsaved work would then be at odds with.
        files.opener.close()
        if self._document.is_open:
            return
        inputs = files.inputs
        entries = list({row.entry.path: row.entry for row in files.rows.all}.values())
        call = partial(jobs.add_item_tiers, entries, files.options, pauses.value())
        work.jobs.submit(
            "Finding pauses", call, then=lambda found: self._take_tiers(inputs, *found)
        )

    def _take_tiers(self, inputs: list[Path], tier: str, notes: list[str]) -> None:
        if inputs == self._files.inputs:
            self._change(notes, segments=tier)

    def _change(self, notes: Sequence[str] = (), **changes: Any) -> None:
        files = self._files
        if files.load(files.inputs, replace(files.layout, **changes), files.options):
            files.warnings += notes
            files.remember_layout()
            files.open_again()
            self._tell(offer_metadata=False)

    def _tell(self, *, offer_metadata: bool) -> None:
        files, notices = self._files, self._work.notices
        choice = {"Choose Labels…": self.choose_sources} if files.has_rival_labels else {}
        notices.warn(files.warnings, choice)
        entries = [row.entry for row in files.rows.all]
        if offer_metadata and (sheet := find_metadata(files.folder, entries, files.options)):
            text = f"{sheet.name} has rows for these utterances."
            offers = {"Use as Metadata": partial(self._change, metadata=sheet)}
            notices.post(Notice(text, Severity.SUGGESTION, offers))


def _item_choice(whole: Utterance, chosen: str | None) -> QComboBox:
    """Of the tiers, the one with the fewest intervals is the likeliest to mark the items."""
    counts = {t.name: len(spoken(t)) for t in whole.tiers if not t.is_points and len(spoken(t)) > 1}
    choices: list[tuple[str, object]] = [
        (f"The {counted(count, 'interval')} of the tier “{name}”", name)
        for name, count in sorted(counts.items(), key=lambda pair: pair[1])
    ]
    if whole.recording_path:
        choices.append(("A new tier, made from the pauses", _NEW_TIER))
    box = combo_of([*choices, ("None: open the recording whole", _WHOLE)])
    box.setCurrentIndex(max(box.findData(chosen or ""), 0))
    return box


def _is_very_long(path: Path, options: ReadOptions) -> bool:
    """Commands for the whole show that the user works on it as a whole."""
    files = companions(path)
    if files.of_kind("project") or files.of_kind("parameters"):
        return False
    try:
        sounds = files.of_kind("recording")[:1]
        return any(audio_info(s, channel=options.channel).duration > _VERY_LONG for s in sounds)
    except FujieditError:
        return False
