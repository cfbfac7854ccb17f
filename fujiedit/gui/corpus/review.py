"""The checker's keys: accept and go on, flag, note, and find the worst stretch."""

from dataclasses import replace

from fujiedit.corpus.review import worst_stretches
from fujiedit.errors import counted
from fujiedit.gui import dialogs
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.window import MainWindow
from fujiedit.model.utterance import Status, Utterance


class Review:
    def __init__(self, window: MainWindow, files: FileList) -> None:
        self._window, self._document, self._files = window, window.document, files

    def need_fit(self) -> str | None:
        if not self._document.shows_result:
            return "This version is not the result. Choose Versions ▸ Make This the Result first."
        return None if self._document.utterance.result else self._window.needs.commands()

    def need_rest(self) -> str | None:
        return "Finish the drag first." if self._document.is_previewing else None

    def need_listed(self) -> str | None:
        return None if self._files.rows.current else "This is for the files of an open folder."

    def has(self, status: Status) -> bool:
        return self._document.utterance.status == status

    def check_and_go_on(self) -> None:
        before = self._document.utterance
        self._document.edit("Mark as Checked", replace(before, status="checked"))
        if self._document.is_modified and not self._window.files.save():
            # What could not be saved has not been dealt with.
            self._document.edit("Unmark", replace(self._document.utterance, status=before.status))
            return
        # Save Elsewhere may have taken the utterance out of the list.
        if self._files.rows.current is None or not self._files.step(1):
            self._window.say(f"“{before.name}” is checked and saved.{self._what_is_left()}")

    def step(self, direction: int) -> None:
        if not self._files.step(direction):
            self._window.say(
                f"This is the {'last' if direction > 0 else 'first'} file in the list."
            )

    def toggle(self, status: Status) -> None:
        utterance = self._document.utterance
        plain = utterance.unreviewed_status
        had, title = self.has(status), status.capitalize()
        name = f"Unmark as {title}" if had else f"Mark as {title}"
        self._record(name, replace(utterance, status=plain if had else status))
        self._window.say(f"No longer {status}." if had else f"{title}.")

    def edit_note(self) -> None:
        utterance = self._document.utterance
        note = dialogs.ask_text(
            self._window, "Note", f"Note on “{utterance.name}”:", utterance.note
        )
        if note is not None:
            self._record("Edit Note", replace(self._document.utterance, note=note))

    def show_worst_stretch(self) -> None:
        """Select the worst stretch, or if one of the worst is selected, the next."""
        timeline, stretches = self._window.timeline, worst_stretches(self._document.viewed)
        spans = [(stretch.start, stretch.end) for stretch in stretches]
        rank = (
            (spans.index(timeline.selection) + 1) % len(spans) if timeline.selection in spans else 0
        )
        timeline.select(*spans[rank])
        timeline.reveal(*spans[rank])
        again = self._window.action_table.key_text("corpus.worst_stretch")
        self._window.say(
            f"Worst stretch {rank + 1} of {len(spans)}: RMSE {stretches[rank].rmse:.2f} st."
            f" {again} again shows the next."
        )

    def _record(self, name: str, utterance: Utterance) -> None:
        """In a list, save a flag or note at once, unless that would save other edits unasked."""
        was_saved = not self._document.is_modified
        self._document.edit(name, utterance)
        if was_saved and self._document.is_modified and self._files.rows.current is not None:
            self._window.files.save()

    def _what_is_left(self) -> str:
        if self._files.rows.current is None:
            return ""
        left = sum(row.status != "checked" for row in self._files.rows.all)
        state = f"{counted(left, 'file')} unchecked" if left else "every file checked"
        return f" That was the end of the list, with {state}."
