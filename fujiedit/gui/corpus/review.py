"""The checker's keys: accept and go on, flag and note."""

from dataclasses import replace
from functools import partial

from fujiedit.errors import counted
from fujiedit.gui import dialogs
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.workspace import Workspace
from fujiedit.model.utterance import Status, Utterance


class Review:
    def __init__(self, work: Workspace, files: FileList) -> None:
        self._work, self._document, self._files = work, work.document, files
        bind, needs, no_drag = work.actions.bind, work.needs, self.need_no_drag
        bind("corpus.check", self.check_and_go_on, self.need_listed, self.need_fit, no_drag)
        check, flag = partial(self.toggle, "checked"), partial(self.toggle, "flagged")
        bind("corpus.checked", check, self.need_fit, no_drag, checked=partial(self.has, "checked"))
        bind("corpus.flag", flag, needs.utterance, no_drag, checked=partial(self.has, "flagged"))
        bind("corpus.note", self.edit_note, needs.utterance, no_drag)
        bind("corpus.next", partial(self.step, 1), files.need_shown, no_drag)
        bind("corpus.previous", partial(self.step, -1), files.need_shown, no_drag)
        # A key held a moment too long must not pass files that nobody has seen.
        for name in ("corpus.check", "corpus.flag"):
            work.actions[name].setAutoRepeat(False)

    def need_fit(self) -> str | None:
        if not self._document.shows_result:
            return "This version is not the result. Make it the result first."
        return None if self._document.utterance.result else self._work.needs.commands()

    def need_no_drag(self) -> str | None:
        return "Finish the drag first." if self._document.is_previewing else None

    def need_listed(self) -> str | None:
        return None if self._files.rows.current else "This is for the files of an open folder."

    def has(self, status: Status) -> bool:
        return self._document.utterance.status == status

    def check_and_go_on(self) -> None:
        before = self._document.utterance
        self._work.edits.apply("Mark as Checked", replace(before, status="checked"))
        if self._document.is_modified and not self._files.opener.save():
            # What could not be saved has not been dealt with.
            self._work.edits.apply(
                "Unmark", replace(self._document.utterance, status=before.status)
            )
            return
        # Save Elsewhere may have taken the utterance out of the list.
        if self._files.rows.current is None or not self._files.step(1):
            self._work.notices.say(f"“{before.name}” is checked and saved.{self._what_is_left()}")

    def step(self, direction: int) -> None:
        if not self._files.step(direction):
            self._work.notices.say(
                f"This is the {'last' if direction > 0 else 'first'} file in the list."
            )

    def toggle(self, status: Status) -> None:
        utterance = self._document.utterance
        plain = utterance.unreviewed_status
        had, title = self.has(status), status.capitalize()
        name = f"Unmark as {title}" if had else f"Mark as {title}"
        self._record(name, replace(utterance, status=plain if had else status))
        self._work.notices.say(f"No longer {status}." if had else f"{title}.")

    def edit_note(self) -> None:
        utterance = self._document.utterance
        note = dialogs.ask_text(
            self._work.dialog_parent, "Note", f"Note on “{utterance.name}”:", utterance.note
        )
        if note is not None:
            self._record("Edit Note", replace(self._document.utterance, note=note))

    def _record(self, name: str, utterance: Utterance) -> None:
        """In a list, save a flag or note at once, unless that would save other edits unasked."""
        was_saved = not self._document.is_modified
        self._work.edits.apply(name, utterance)
        if was_saved and self._document.is_modified and self._files.rows.current is not None:
            self._files.opener.save()

    def _what_is_left(self) -> str:
        if self._files.rows.current is None:
            return ""
        left = sum(row.status != "checked" for row in self._files.rows.all)
        state = f"{counted(left, 'file')} unchecked" if left else "every file checked"
        return f" That was the end of the list, with {state}."
