"""Opening and saving the document, and asking whatever has to be asked on the way."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from fujiedit.collection.entry import Entry
from fujiedit.collection.listing import AS_FOUND, Layout, open_file
from fujiedit.collection.opening import open_entry
from fujiedit.errors import FileError, FujieditError, naming
from fujiedit.formats import project
from fujiedit.formats.audio import audio_info
from fujiedit.formats.companions import split_name
from fujiedit.formats.excerpts import recording_of
from fujiedit.formats.opening import Opened
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.formats.saving import ChangedOnDiskError, MovedError, after_move, save_utterance
from fujiedit.formats.stamps import Stamps, changed_files, file_checksum
from fujiedit.gui import dialogs, worker_calls
from fujiedit.gui.files.channels import ChosenChannels
from fujiedit.gui.files.pac_refit import PacRefit
from fujiedit.gui.notices import Notice
from fujiedit.gui.workspace import RECENT_FILES, Workspace
from fujiedit.model.recording import Recording
from fujiedit.model.track import F0Track, PitchSettings
from fujiedit.model.utterance import Utterance
from fujiedit.pitch.tracker import require_measurable

_RECENT_COUNT = 10
_ELSEWHERE = "Save Elsewhere…"


class Files(QObject):
    """Each method that may ask the user returns whether it went through.

    `entry` is what the utterance was opened by, if it came from a list. A feature that would rather
    list a single file, as the items of a long recording are, adds its check to `listers`.
    """

    roles_chosen = Signal(object)  # for the listed files: a role by the name of its tier
    shown = Signal()  # `open` has gone through
    listed = Signal(list, object)  # the user has opened a folder or several files: paths, options

    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        self._work, self._document, self._notices = work, work.document, work.notices
        self._parent = work.dialog_parent
        self.stamps: Stamps | None = None
        self.entry: Entry | None = None
        self.listed_layout = AS_FOUND
        self.listers: list[Callable[[Path, ReadOptions], bool]] = []
        self.pac_refit = PacRefit(self._parent, work.edits)
        self._loaded_channel: int | None = None
        self.channels = ChosenChannels(work.preferences)
        self._noticed: list[Path] = []
        self._options = NO_OPTIONS
        work.document.committed.connect(self._follow_channel)
        work.close_checks.append(self.may_leave)

    @property
    def path_on_disk(self) -> Path | None:
        """A file by which the utterance would open again."""
        utterance, saved = self._document.utterance, self._document.project_path
        known = (saved, utterance.recording_path, *(self.stamps.files if self.stamps else ()))
        return next((path for path in known if path and path.is_file()), None)

    def open_paths(
        self,
        names: Sequence[Path | str],
        options: ReadOptions = NO_OPTIONS,
        layout: Layout = AS_FOUND,
    ) -> None:
        """Open what the user has chosen: a file, the files of one utterance, many, or a folder."""
        paths = [Path(name).absolute() for name in names]
        if not paths:
            return
        utterances = {(path.parent, split_name(path.name)[0].casefold()) for path in paths}
        self.listed_layout = layout
        if len(utterances) > 1 or layout != AS_FOUND or any(path.is_dir() for path in paths):
            self.listed.emit(paths, options)
        elif not (
            any(lists(paths[0], options) for lists in self.listers) or self.open(paths[0], options)
        ):
            return
        recent = dict.fromkeys([paths[0], *self._work.recent])
        self._work.preferences.set(RECENT_FILES, [str(path) for path in recent][:_RECENT_COUNT])

    def open(self, source: Path | Entry, options: ReadOptions = NO_OPTIONS) -> bool:
        """Open one utterance. If it cannot be read, the open work stays as it is."""
        read = (
            partial(open_entry, source) if isinstance(source, Entry) else partial(open_file, source)
        )
        opened = dialogs.read_asking(self._parent, read, options)
        if opened is None:
            return False
        if opened.project_path == self._document.project_path and self._document.is_modified:
            # Saving now changes the very files that were just read.
            if not self.may_leave():
                return False
            opened = dialogs.read_asking(self._parent, read, options)
            is_shown = opened is not None and self.show(self.channels.applied(opened), ask=False)
        else:
            is_shown = self.show(self.channels.applied(opened))
        if is_shown:
            self.entry, self._options = source if isinstance(source, Entry) else None, options
            self.shown.emit()
        return is_shown

    def show(self, opened: Opened, *, modified: bool = False, ask: bool = True) -> bool:
        """Put an utterance that has been read into the window, and measure its F0 if need be."""
        utterance, warnings = opened.utterance, list(opened.warnings)
        try:
            recording = _recording_of(utterance)
        except FujieditError as error:
            if utterance.track is None and not utterance.versions:
                dialogs.tell(self._parent, dialogs.sentence(error))
                return False
            recording = None
            warnings.append(f"{error}; the rest was opened without it")
        if ask and not self.may_leave():
            return False
        self.entry = None
        self.stamps, self._loaded_channel, self._noticed = opened.stamps, utterance.channel, []
        # A parameter file that was opened by name is looked at; the project keeps its result.
        result = utterance.active if opened.saved_result is None else opened.saved_result
        stored = replace(utterance, active=result)
        self._document.open(stored, recording, opened.project_path, modified=modified)
        self._document.look_at(utterance.active)
        self._notices.warn(warnings)
        if recording is not None and utterance.channel is None and self.channel_count() > 1:
            self._notices.say("The channels are mixed. Choose one under Edit ▸ Pitch ▸ Channel.")
        if recording is not None and utterance.track is None:
            self._measure(utterance)
        return True

    def channel_count(self) -> int:
        path = self._document.utterance.recording_path
        try:
            return audio_info(path).channels if path else 0
        except FileError:
            return 0

    def may_leave(self) -> bool:
        """Offer to save unsaved work, and say whether the document may be replaced."""
        if not self._document.is_modified:
            return True
        question = f"“{self._document.utterance.name}” has changes that are not saved."
        answer = dialogs.ask(self._parent, question, ["Save", "Discard Changes"])
        return self.save() if answer == "Save" else answer is not None

    def close(self) -> None:
        if self.may_leave():
            self.stamps = None
            self._document.close()

    def reload(self) -> None:
        """Read the utterance's files again."""
        path = self.path_on_disk
        if path is None:
            self._notices.say("None of this utterance's files is there any more.")
        elif self.entry is None:
            self.open(path)
        else:
            self.open(
                self.entry if self.entry.item else replace(self.entry, path=path), self._options
            )

    def save(self) -> bool:
        path = self._document.project_path
        assert path is not None
        return self.pac_refit.before_saving() and self._write(path, self.stamps)

    def save_as(self) -> bool:
        suggestion = self._document.project_path
        assert suggestion is not None
        kinds = f"fujiedit projects (*{project.SUFFIX})"
        path = dialogs.file_to_write(
            self._parent, "Save As", suggestion, kinds, suffix=project.SUFFIX
        )
        if path is None or not self.pac_refit.before_saving():
            return False
        # The file dialog has asked about replacing, and whatever is not ours is copied first.
        return self._write(path, self.stamps, overwrite=True)

    def accept_own_change(self, path: Path) -> None:
        """Note that this window has itself just written one of the utterance's files."""
        if self.stamps is not None and path in self.stamps.files:
            files = {**self.stamps.files, path: file_checksum(path)}
            self.stamps = replace(self.stamps, files=files)

    def check_for_outside_changes(self) -> None:
        changed = changed_files(self.stamps) if self.stamps else []
        if changed and changed != self._noticed:
            names = ", ".join(path.name for path in changed)
            notice = f"Another program or window has changed {names}."
            self._notices.post(Notice(notice, offers={"Reload": self.reload}, topic="outside"))
        self._noticed = changed

    def _write(self, path: Path, stamps: Stamps | None, *, overwrite: bool = False) -> bool:
        try:
            with dialogs.waiting():
                saved = save_utterance(self._document.utterance, path, stamps, overwrite=overwrite)
        except ChangedOnDiskError as error:
            replace_it = "Replace It, Keeping a Copy"
            answer = dialogs.ask(self._parent, dialogs.sentence(error), [_ELSEWHERE, replace_it])
            if answer == replace_it:
                return self._write(path, stamps, overwrite=True)
            return answer is not None and self.save_as()
        except MovedError as error:
            return self._write_moved(error, path)
        except FujieditError as error:
            message = f"{dialogs.sentence(error)}\n\nThe old files and your open work are intact."
            return dialogs.ask(self._parent, message, [_ELSEWHERE]) is not None and self.save_as()
        self.stamps, labels_path = saved.stamps, saved.utterance.labels_path
        if labels_path != self._document.utterance.labels_path:
            self._document.amend(lambda utterance: replace(utterance, labels_path=labels_path))
        if path != self._document.project_path:
            self.entry = None
        self._document.mark_saved(path)
        notes = list(saved.notes)
        if not self._document.shows_result:
            notes.append("the version on the screen is not the result, and is not in the PAC file")
        names = ", ".join(file.name for file in reversed(saved.written))
        self._notices.say("; ".join([f"Saved {names}", *notes]) + ".")
        return True

    def _write_moved(self, error: MovedError, path: Path) -> bool:
        """Ask where work belongs whose files have been renamed or moved under it."""
        moved = after_move(self._document.utterance, path, self.stamps or Stamps())
        follow, stay = "Save with the Recording", "Save Under the Old Name"
        message, choices = dialogs.sentence(error), [_ELSEWHERE, stay]
        if moved:
            message += f"\n\nThe recording is now {moved.utterance.recording_path}."
        answer = dialogs.ask(self._parent, message, [follow, *choices] if moved else choices)
        if moved and answer:
            new = moved.utterance
            self._document.amend(lambda old: replace(old, recording_path=new.recording_path))
            if answer == follow:
                self._document.amend(
                    lambda u: replace(u, name=new.name, labels_path=new.labels_path)
                )
                self._document.project_path, self.stamps = moved.project_path, moved.stamps
                self.entry = None
                return self._write(moved.project_path, moved.stamps)
        if answer == stay:
            return self._write(path, self.stamps, overwrite=True)
        return answer is not None and self.save_as()

    def _measure(self, utterance: Utterance) -> None:
        document, path = self._document, utterance.recording_path

        def take(track: F0Track) -> None:
            document.supply_track(track)
            if track.origin.is_noteworthy:
                self._notices.say(f"F0 {track.provenance}.")
            if not track.voiced.any():
                offers = {"Measure Again…": self._work.actions["pitch.measure"].trigger}
                self._notices.warn([f"{path}: no voiced frame was found"], offers)

        assert path is not None
        call = partial(
            worker_calls.measure, path, utterance.channel, PitchSettings(), utterance.item
        )
        self._work.jobs.submit(
            "Measuring F0", call, then=take, depends_on=lambda: document.utterance.recording_path
        )

    def _follow_channel(self) -> None:
        utterance = self._document.utterance
        if self._document.recording is not None and utterance.channel != self._loaded_channel:
            self._loaded_channel = utterance.channel
            self.channels.remember(utterance)
            try:
                self._document.recording = _recording_of(utterance)
            except FujieditError as error:
                self._notices.warn([error])


def _recording_of(utterance: Utterance) -> Recording | None:
    path = utterance.recording_path
    if path is None:
        return None
    with dialogs.waiting():
        recording = recording_of(utterance)
    if utterance.track is None:
        with naming(path):
            require_measurable(recording)
    return recording
