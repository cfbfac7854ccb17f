"""Adding, splitting, merging, locking, copying and deleting commands."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QGuiApplication, QKeySequence

from fujiedit.errors import FujieditError
from fujiedit.gui.actions import Action
from fujiedit.gui.document import Selection
from fujiedit.gui.editing.clipboard import commands_as_text, commands_from_text
from fujiedit.gui.window import MainWindow
from fujiedit.model import editing
from fujiedit.model.commands import AccentCommand, Command

_USUAL_SIZE = 0.3
# A fitted size below this would give a command that is hard to see.
_LEAST_FITTED_SIZE = 0.05


def install(window: MainWindow) -> None:
    edits, needs, standard = CommandEdits(window), window.needs, QKeySequence.StandardKey
    is_open, unlocked = [needs.utterance], [needs.unlocked_commands]
    window.action_table.add(
        "Edit",
        Action(
            "edit.cut",
            "Cut",
            "Copy the selected commands and delete them",
            edits.cut,
            [standard.Cut],
            unlocked,
        ),
        Action(
            "edit.copy",
            "Copy",
            "Copy the selected commands, also for a spreadsheet",
            edits.copy,
            [standard.Copy],
            [needs.selected_commands],
        ),
        Action(
            "edit.paste",
            "Paste",
            "Put the copied commands at the cursor",
            edits.paste,
            [standard.Paste],
            is_open,
        ),
        Action(
            "edit.delete",
            "Delete",
            "Delete the selected commands",
            edits.delete,
            [standard.Delete, "Backspace"],
            unlocked,
        ),
        Action(
            "edit.select_all",
            "Select All Commands",
            "Select the commands of the selected stretch, or all of them",
            edits.select_all,
            [standard.SelectAll],
            [needs.commands],
        ),
    )
    window.action_table.add(
        "Commands",
        Action(
            "commands.add_phrase",
            "Add Phrase Command",
            "Add a phrase command at the cursor, sized to fit the F0",
            edits.add_phrase,
            ["P"],
            is_open,
        ),
        Action(
            "commands.add_accent",
            "Add Accent Command",
            "Add an accent command over the selection or at the cursor, sized to fit the F0",
            partial(edits.add_accent, 1),
            ["A"],
            is_open,
        ),
        Action(
            "commands.add_negative",
            "Add Negative Accent Command",
            "Add a negative accent command, as for a low tone",
            partial(edits.add_accent, -1),
            ["Shift+A"],
            is_open,
        ),
    )
    window.action_table.add(
        "Commands",
        Action(
            "commands.split",
            "Split",
            "Cut the selected accent command in two, at the cursor if it is inside",
            edits.split,
            ["S"],
            [*unlocked, edits.need_one_accent],
        ),
        Action(
            "commands.merge",
            "Merge",
            "Join the selected commands, or the selected one and the next",
            edits.merge,
            ["M"],
            unlocked,
        ),
        Action(
            "commands.invert",
            "Invert Sign",
            "Make positive commands negative, and negative ones positive",
            edits.invert,
            ["I"],
            unlocked,
        ),
        Action(
            "commands.delete", "Delete", "Delete the selected commands", edits.delete, [], unlocked
        ),
    )
    window.action_table.add(
        "Commands",
        Action(
            "commands.lock",
            "Lock",
            "Keep the selected commands from being changed, by Auto PAC or by hand",
            edits.toggle_lock,
            ["Ctrl+L"],
            [needs.selected_commands],
            edits.are_locked,
        ),
        Action(
            "commands.lock_base",
            "Lock Fb",
            "Keep Fb from being changed, by Auto PAC or by hand",
            edits.toggle_base_lock,
            ["Ctrl+Shift+L"],
            is_open,
            lambda: window.document.parameters.base_locked,
        ),
    )


class CommandEdits(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._document, self._timeline = window, window.document, window.timeline

    @property
    def _selected(self) -> tuple[Command, ...]:
        return self._document.selection.commands

    def need_one_accent(self) -> str | None:
        is_one = len(self._selected) == 1 and isinstance(self._selected[0], AccentCommand)
        return None if is_one else "Select one accent command first."

    def are_locked(self) -> bool:
        return bool(self._selected) and all(command.locked for command in self._selected)

    def add_phrase(self) -> None:
        time = round(min(self._timeline.anchor, self._timeline.cursor), 4)
        self._add(
            "Add Phrase Command",
            lambda: editing.new_phrase(self._document.parameters, time, _USUAL_SIZE),
        )

    def add_accent(self, sign: int) -> None:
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
        self._exchange(
            "Split Command", [accent], lambda: editing.split(accent, self._timeline.cursor)
        )

    def merge(self) -> None:
        parameters, chosen = self._document.parameters, list(self._selected)
        if len(chosen) == 1:
            following = parameters.commands[parameters.commands.index(chosen[0]) + 1 :][:1]
            chosen += [c for c in following if type(c) is type(chosen[0]) and not c.locked]
        if len(chosen) == 1:
            self._window.say("There is no unlocked command after this one to merge it with.")
        else:
            self._exchange("Merge Commands", chosen, lambda: [editing.merged(parameters, chosen)])

    def invert(self) -> None:
        inverted = [editing.with_size(c, -editing.size_of(c)) for c in self._selected]
        self._exchange("Invert Sign", self._selected, lambda: inverted)

    def delete(self) -> None:
        start = min(command.onset for command in self._selected)
        name = "Delete Command" if len(self._selected) == 1 else "Delete Commands"
        # The keys that select the next command go on from here.
        self._timeline.set_cursor(start)
        self._exchange(name, self._selected, list)

    def toggle_lock(self) -> None:
        locked = not self.are_locked()
        changed = [replace(command, locked=locked) for command in self._selected]
        self._exchange("Lock" if locked else "Unlock", self._selected, lambda: changed)

    def toggle_base_lock(self) -> None:
        locked = not self._document.parameters.base_locked
        parameters = replace(self._document.parameters, base_locked=locked)
        self._document.edit_parameters("Lock Fb" if locked else "Unlock Fb", parameters)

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
        try:
            commands = commands_from_text(QGuiApplication.clipboard().text())
            parameters, copies = editing.pasted(self._document.parameters, commands, time)
        except FujieditError as error:
            self._window.say(str(error))
        else:
            self._document.edit_parameters("Paste", parameters, select=copies)

    def _add(self, name: str, make: Callable[[], Command]) -> None:
        def sized() -> list[Command]:
            command, track = make(), self._document.utterance.track
            best = (
                0.0
                if track is None
                else editing.best_size(self._document.parameters, track, command)
            )
            is_plausible = (
                _LEAST_FITTED_SIZE < best * math.copysign(1, editing.size_of(command)) < 1.5
            )
            return [editing.with_size(command, round(best, 3)) if is_plausible else command]

        self._exchange(name, [], sized)

    def _exchange(
        self, name: str, old: Sequence[Command], make: Callable[[], Sequence[Command]]
    ) -> None:
        """A refusal goes to the status bar, as a dialog would break the labeller's stride."""
        try:
            new = make()
        except FujieditError as error:
            self._window.say(str(error))
            return
        parameters = editing.exchanged(self._document.parameters, old, new)
        self._document.edit_parameters(name, parameters, select=new)
