"""Adding, splitting, merging, locking, copying and deleting commands."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QGuiApplication

from fujiedit.errors import FujieditError
from fujiedit.extraction import following as refits
from fujiedit.extraction.following import Followed
from fujiedit.gui.document import Selection
from fujiedit.gui.editing.accenting import Accenting
from fujiedit.gui.editing.clipboard import commands_as_text, commands_from_text
from fujiedit.gui.workspace import Workspace
from fujiedit.model import editing
from fujiedit.model.commands import AccentCommand, Command
from fujiedit.model.labels import Label

_USUAL_SIZE = 0.3
# In seconds: how long an accent command that is added at the cursor may turn out.
_LONGEST_GUESS = 0.6


class CommandEdits(QObject):
    def __init__(self, work: Workspace, accenting: Accenting) -> None:
        super().__init__(work)
        self._accenting, self._follower = accenting, work.edits.follower
        self._work, self._document, self._timeline = work, work.document, work.timeline
        bind, needs = work.actions.bind, work.needs
        bind("edit.cut", self.cut, needs.unlocked_commands)
        bind("edit.copy", self.copy, needs.selected_commands)
        bind("edit.paste", self.paste, needs.utterance)
        bind("edit.delete", self.delete, needs.unlocked_commands)
        bind("edit.select_all", self.select_all, needs.commands)
        bind("commands.add_phrase", self.add_phrase, needs.utterance)
        bind("commands.add_accent", partial(self.add_accent, 1), needs.utterance)
        bind("commands.add_negative", partial(self.add_accent, -1), needs.utterance)
        bind("commands.split", self.split, needs.unlocked_commands, self.need_one_accent)
        bind("commands.merge", self.merge, needs.unlocked_commands)
        bind("commands.invert", self.invert, needs.unlocked_commands)
        bind("commands.lock", self.toggle_lock, needs.selected_commands, checked=self.are_locked)
        bind(
            "commands.lock_base",
            self.toggle_base_lock,
            needs.utterance,
            checked=self.is_base_locked,
        )

    @property
    def _selected(self) -> tuple[Command, ...]:
        return self._document.selection.commands

    def need_one_accent(self) -> str | None:
        is_one = len(self._selected) == 1 and isinstance(self._selected[0], AccentCommand)
        return None if is_one else "Select one accent command first."

    def are_locked(self) -> bool:
        return bool(self._selected) and all(command.locked for command in self._selected)

    def is_base_locked(self) -> bool:
        return self._document.parameters.base_locked

    def add_phrase(self) -> None:
        if label := self._label_to_mark():
            self._accenting.mark(label, phrase=True)
            return
        time = round(min(self._timeline.anchor, self._timeline.cursor), 4)
        self._add(
            "Add Phrase Command",
            lambda: editing.new_phrase(self._document.parameters, time, _USUAL_SIZE),
        )

    def add_accent(self, sign: int) -> None:
        if label := self._label_to_mark():
            self._accenting.mark(label, phrase=False, sign=sign)
            return
        if self._accenting.is_silent_pause_selected():
            self._work.notices.say(
                "This is a pause, with no F0 to accent. Select a word or a syllable."
            )
            return
        cursor, parameters = self._timeline.cursor, self._document.parameters
        start, end = self._timeline.selection or (cursor, cursor + editing.USUAL_DURATION)
        anchor = (start + end) / 2 if self._timeline.selection else cursor
        size = sign * _USUAL_SIZE
        self._add(
            "Add Accent Command",
            lambda: editing.new_accent(parameters, start, end, size, anchor=anchor),
        )

    def split(self) -> None:
        (accent,) = self._selected
        assert isinstance(accent, AccentCommand)
        track, time = self._follower.track, self._timeline.cursor
        self._attempt(
            "Split Command",
            lambda: (
                Followed((accent,), editing.split(accent, time))
                if track is None
                else refits.split(self._document.viewed, accent, time)
            ),
        )

    def merge(self) -> None:
        parameters, chosen = self._document.parameters, list(self._selected)
        if len(chosen) == 1:
            following = editing.next_of_its_kind(parameters, chosen[0])
            chosen += [following] if following and not following.locked else []
        if len(chosen) == 1:
            self._work.notices.say("There is no unlocked command after this one to merge it with.")
            return

        def merged() -> Followed:
            whole = editing.merged(parameters, chosen)
            return self._follower.exchange(chosen, [whole], {whole: refits.in_place(whole)})

        self._attempt("Merge Commands", merged)

    def invert(self) -> None:
        inverted = [editing.with_size(c, -editing.size_of(c)) for c in self._selected]
        self._exchange("Invert Sign", self._selected, inverted)

    def delete(self) -> None:
        start = min(command.onset for command in self._selected)
        name = "Delete Command" if len(self._selected) == 1 else "Delete Commands"
        with self._document.one_change():
            # The keys that select the next command go on from here.
            self._timeline.set_cursor(start)
            self._work.edits.place(name, self._follower.exchange(self._selected, []))

    def toggle_lock(self) -> None:
        locked = not self.are_locked()
        changed = [replace(command, locked=locked) for command in self._selected]
        self._exchange("Lock" if locked else "Unlock", self._selected, changed)

    def toggle_base_lock(self) -> None:
        locked = not self._document.parameters.base_locked
        parameters = replace(self._document.parameters, base_locked=locked)
        self._work.edits.set_parameters("Lock Fb" if locked else "Unlock Fb", parameters)

    def select_all(self) -> None:
        start, end = self._timeline.selection or (-math.inf, math.inf)
        self._document.select(
            Selection(editing.commands_between(self._document.parameters, start, end))
        )

    def copy(self) -> None:
        QGuiApplication.clipboard().setText(commands_as_text(self._selected))

    def cut(self) -> None:
        self.copy()
        self.delete()

    def paste(self) -> None:
        time = min(self._timeline.anchor, self._timeline.cursor)

        def pasted() -> Followed:
            commands = commands_from_text(QGuiApplication.clipboard().text())
            return self._follower.exchange(
                *editing.pasted(self._document.parameters, commands, time)
            )

        self._attempt("Paste", pasted)

    def _label_to_mark(self) -> Label | None:
        """With the help on, a key on a selected label leaves the times to the fit."""
        return None if self._follower.track is None else self._accenting.selected_label()

    def _add(self, name: str, make: Callable[[], Command]) -> None:
        def fitted() -> Followed:
            command, track = make(), self._follower.voiced_track
            if track is None:
                return Followed((), (command,))
            limits, alone = refits.in_place(command), self._follower.track is None
            if isinstance(command, AccentCommand) and not (alone or self._timeline.selection):
                # The cursor has said only where the command begins.
                limits[1] = command.onset + editing.LEAST_DURATION, command.onset + _LONGEST_GUESS
            return refits.add(self._document.viewed, command, limits, alone=alone)

        self._attempt(name, fitted)

    def _exchange(self, name: str, old: Sequence[Command], new: Sequence[Command]) -> None:
        """Make an edit that leaves the neighbours alone."""
        self._work.edits.place(name, Followed(tuple(old), tuple(new)))

    def _attempt(self, name: str, make: Callable[[], Followed]) -> None:
        """A refusal goes to the status bar, as a dialog would break the labeller's stride."""
        try:
            edit = make()
        except FujieditError as error:
            self._work.notices.say(str(error))
        else:
            self._work.edits.place(name, edit)
