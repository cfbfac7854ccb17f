"""Autosave, and the offer of unsaved work after a crash."""

from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from fujiedit.errors import FujieditError
from fujiedit.formats.recovery import (
    discard_recovery,
    pending_recoveries,
    read_recovery,
    write_recovery,
)
from fujiedit.gui import dialogs
from fujiedit.gui.files.controller import Files
from fujiedit.gui.notices import Notice
from fujiedit.gui.workspace import Workspace

_DELAY_MS = 2000
# Writing takes longer for a long track, and must not get in the way of editing.
_MORE_MS_PER_SECOND_OF_SPEECH = 20


class Autosave(QObject):
    def __init__(self, work: Workspace, files: Files) -> None:
        super().__init__(work)
        self._work, self._document = work, work.document
        self._path: Path | None = None
        self._has_warned = False
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._when_due)
        self._document.edited.connect(self._schedule)
        for signal in (self._document.saved, self._document.opened, work.closing):
            signal.connect(self._discard)
        self._files = files
        work.actions.bind("file.recover", self._recover)

    def write(self) -> bool:
        """Bring the recovery file up to date, and say whether the work is safe."""
        document = self._document
        if not document.is_modified or document.project_path is None:
            self._discard()
            return True
        try:
            self._path = write_recovery(
                document.utterance,
                document.project_path,
                self._files.stamps,
                path=self._path,
            )
        except FujieditError as error:
            if not self._has_warned:
                text = f"Autosave does not work. {dialogs.sentence(error)}"
                self._work.notices.post(Notice(text, lasts=True))
            self._has_warned = True
            return False
        return True

    def offer_recovery(self) -> bool:
        """Ask about each piece of work left behind, until one is taken. Say whether one was."""
        for found in pending_recoveries():
            question = (
                f"Work on “{found.name}” was not saved when fujiedit last stopped."
                f" A copy was kept at {found.written:%H:%M on %Y-%m-%d}."
            )
            answer = dialogs.ask(
                self._work.dialog_parent, question, ["Recover", "Discard"], cancel="Not Now"
            )
            if answer == "Discard":
                discard_recovery(found.path)
            elif answer is None:
                return False
            elif self._files.show(read_recovery(found.path), modified=True):
                self._path = found.path
                return True
        return False

    def _recover(self) -> None:
        if not self.offer_recovery():
            self._work.notices.say("No work was recovered.")

    def _schedule(self) -> None:
        if not self._timer.isActive():
            extra = _MORE_MS_PER_SECOND_OF_SPEECH * (
                self._document.utterance.duration - self._document.utterance.start
            )
            self._timer.start(_DELAY_MS + round(extra))

    def _when_due(self) -> None:
        if self._document.is_previewing:
            self._timer.start(_DELAY_MS)
        else:
            self.write()

    def _discard(self) -> None:
        self._timer.stop()
        if self._path is not None:
            discard_recovery(self._path)
            self._path = None
