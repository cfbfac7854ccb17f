"""Aligning the files of the list."""

from collections import Counter
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QCheckBox

from fujiedit.collection.entry import Entry
from fujiedit.corpus.align_files import AlignOptions, AlignOutcome, tally_aligned
from fujiedit.formats.stamps import changed_files
from fujiedit.gui import dialogs
from fujiedit.gui.alignment import jobs
from fujiedit.gui.alignment.language_choice import LanguageChoice
from fujiedit.gui.corpus.choices import Scope
from fujiedit.gui.corpus.file_list import FileList, is_at_rest
from fujiedit.gui.forms import combo_of, form_of
from fujiedit.gui.notices import Notice, Severity
from fujiedit.gui.workspace import Workspace
from fujiedit.model.label_doubts import aligned_names

_TITLE = "Align Texts of Files"


class FileAligning(QObject):
    def __init__(self, work: Workspace, files: FileList) -> None:
        super().__init__(work)
        self._work, self._document, self._files = work, work.document, files
        self._counts: Counter[str] = Counter()
        self._notes: list[str] = []
        work.actions.bind("alignment.files", self.ask_and_start, files.need_shown, self.need_idle)

    def need_idle(self) -> str | None:
        return "The files are being aligned." if self._work.jobs.is_running(_TITLE) else None

    def ask_and_start(self) -> None:
        utterance = self._document.utterance
        scope = Scope(self._document, self._files, offer_open=False, offer_checked=False)
        source = combo_of(self._sources())
        language = LanguageChoice(self._work.preferences, utterance.language, utterance.text)
        overwrite = QCheckBox("Replace words, syllables and phones that are there already")
        form = form_of(("Files", scope), ("Text", source), ("Language", language), ("", overwrite))
        folder = self._files.layout.labels_dir
        place = f"in {folder}" if folder else "beside its recording"
        note = dialogs.plain_label(f"Each TextGrid is saved {place}.", wrap=True)
        if dialogs.confirm(self._work.dialog_parent, _TITLE, form, note, accept="Align"):
            options = AlignOptions(
                language.remember(),
                out=folder,
                segments=source.currentData(),
                reading=self._files.options,
                overwrite=overwrite.isChecked(),
            )
            self._start(scope.entries(), options)

    def _sources(self) -> list[tuple[str, str | None]]:
        """Return where the texts may be, the likeliest first, each with the name of its tier."""
        utterance = self._document.utterance
        ours = aligned_names(utterance.tiers)
        names = [t.name for t in utterance.tiers if not (t.is_points or t.name in ours)]
        if utterance.item:
            names.insert(0, utterance.item.tier)
        tiers = [(f"Each label of the tier “{name}”", name) for name in dict.fromkeys(names)]
        own = ("Each recording's own: NAME.txt, or its tier of sentences", None)
        return [*tiers, own] if utterance.item else [own, *tiers]

    def _start(self, entries: list[Entry], options: AlignOptions) -> None:
        self._counts, self._notes = Counter(), []
        # The segments of one recording share its TextGrid.
        whole = {entry.path: _whole(entry) for entry in entries}
        row = self._files.rows.current
        if self._document.is_modified and row and whole.pop(row.entry.path, None):
            note = f"{row.entry.path}: left out, as it is open with changes that are not saved"
            self._take(AlignOutcome(row.entry, "kept", (note,)))
        call = partial(jobs.align_all, list(whole.values()), options)
        worker = self._work.jobs.spare_worker()
        job = self._work.jobs.submit(_TITLE, call, each=self._take, worker=worker)
        # Closing the window ends the job too, and then there is nothing to show.
        job.ended.connect(lambda: QTimer.singleShot(0, self, self._finish))

    def _take(self, outcome: AlignOutcome) -> None:
        self._counts[outcome.state] += 1
        self._notes += outcome.notes

    def _finish(self) -> None:
        work, notes = self._work, "\n".join(self._notes)
        if not work.dialog_parent.isVisible():
            return
        if self._files.inputs:
            self._files.refresh()
        has_changed = self._files.opener.stamps and changed_files(self._files.opener.stamps)
        may_have_labels = has_changed or not self._document.utterance.tiers
        is_free = self._files.rows.current and not self._document.is_modified
        if may_have_labels and is_free and is_at_rest(work):
            self._files.opener.reload()
        text = f"{_TITLE}: {tally_aligned(self._counts)}."
        work.notices.post(Notice(text, Severity.REPORT, details=notes, topic=_TITLE, lasts=True))


def _whole(entry: Entry) -> Entry:
    """Return the entry of the recording that an item is a part of."""
    if entry.item is None:
        return entry
    name = "".join(entry.name.rpartition("/")[:2]) + entry.stem
    return replace(entry, name=name, item=None, project=None)
