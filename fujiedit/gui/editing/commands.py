"""Adding, splitting, merging, locking, copying and deleting commands."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject
from PySide6.QtGui import QGuiApplication

from fujiedit.annotation.pauses import is_pause
from fujiedit.errors import FujieditError
from fujiedit.extraction import following as refits
from fujiedit.extraction.following import Followed
from fujiedit.formats.rows import to_number
from fujiedit.gui.document import Selection
from fujiedit.gui.statements import Statements
from fujiedit.gui.workspace import Workspace
from fujiedit.model import editing
from fujiedit.model.commands import AccentCommand, Command, PhraseCommand
from fujiedit.model.labels import Label

_USUAL_SIZE = 0.3
# In seconds: how long an accent command that is added at the cursor may turn out.
_LONGEST_GUESS = 0.6
# In seconds: how far the edges of a tone command may move from those of its syllable.
_TONE_REACH = 0.1
# Voicing may run on from the words into this share of a pause.
_MOST_VOICED = 0.25
_LATEST_TIME = 1e5


class CommandEdits(QObject):
    def __init__(self, work: Workspace, statements: Statements) -> None:
        super().__init__(work)
        self._statements, self._follower = statements, work.edits.follower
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
        if self._is_word_selected():
            self._statements.toggle("phrase")
            return
        time = round(min(self._timeline.anchor, self._timeline.cursor), 4)
        self._add(
            "Add Phrase Command",
            lambda: editing.new_phrase(self._document.parameters, time, _USUAL_SIZE),
        )

    def add_accent(self, sign: int) -> None:
        is_word = self._is_word_selected()
        if is_word and sign > 0 and not self._document.parameters.signed:
            self._statements.toggle("accent")
            return
        if self._is_silent_pause_selected():
            self._work.notices.say(
                "This is a pause, with no F0 to accent. Select a word or a syllable."
            )
            return
        cursor, parameters = self._timeline.cursor, self._document.parameters
        start, end = self._timeline.held_stretch or (cursor, cursor + editing.USUAL_DURATION)
        anchor = (start + end) / 2 if self._timeline.held_stretch else cursor
        size = sign * _USUAL_SIZE
        self._add(
            "Add Accent Command",
            lambda: editing.new_accent(parameters, start, end, size, anchor=anchor),
            reach=_TONE_REACH * is_word,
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

    def _selected_label(self) -> Label | None:
        tier, stretch = self._work.tiers.guide, self._timeline.held_stretch
        index = tier.index_at(sum(stretch) / 2) if tier and stretch else None
        label = tier.labels[index] if tier and index is not None else None
        return label if label and (label.start, label.end) == stretch else None

    def _is_word_selected(self) -> bool:
        """With the help on, a key on a word or one of its syllables leaves the times to the fit."""
        if self._follower.track is None or not (word := self._statements.word):
            return False
        is_whole = (word.word.start, word.word.end) == self._timeline.held_stretch
        return is_whole or self._selected_label() is not None

    def _is_silent_pause_selected(self) -> bool:
        """A label without text counts as a pause, but may be speech that is not yet written."""
        label, track = self._selected_label(), self._follower.track
        if track is None or not (label and is_pause(label.text)):
            return False
        first, last = track.voiced_times.searchsorted((label.start, label.end))
        return bool((last - first) * track.step < _MOST_VOICED * label.duration)

    def _add(self, name: str, make: Callable[[], Command], reach: float = 0.0) -> None:
        def fitted() -> Followed:
            command, track = make(), self._follower.voiced_track
            if track is None:
                return Followed((), (command,))
            limits = np.add(refits.in_place(command), (-reach, reach))
            alone = self._follower.track is None
            if isinstance(command, AccentCommand) and not (alone or self._timeline.held_stretch):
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


def commands_as_text(commands: Iterable[Command]) -> str:
    """Return rows of `phrase T0 Ap alpha` and `accent T1 T2 Aa beta`, for the clipboard."""
    rows = (
        ["phrase" if isinstance(command, PhraseCommand) else "accent", *_numbers(command)]
        for command in commands
    )
    return "".join("\t".join(map(str, row)) + "\n" for row in rows)


def commands_from_text(text: str) -> list[Command]:
    """Read what `commands_as_text` wrote."""
    try:
        commands = [_command(*line.split()) for line in text.splitlines() if line.strip()]
    except ValueError:
        commands = []
    if not commands:
        raise FujieditError("The clipboard holds no commands.")
    return commands


def _command(kind: str, *words: str) -> Command:
    numbers = [to_number(word) for word in words]
    if all(math.isfinite(n) and abs(n) < _LATEST_TIME for n in numbers):
        match kind, numbers:
            case "phrase", [onset, magnitude, alpha] if alpha > 0:
                return PhraseCommand(onset, magnitude, alpha)
            case "accent", [onset, offset, amplitude, beta] if beta > 0:
                return AccentCommand(onset, offset, amplitude, beta)
    raise ValueError(kind)


def _numbers(command: Command) -> tuple[float, ...]:
    if isinstance(command, PhraseCommand):
        return command.onset, command.magnitude, command.alpha
    return command.onset, command.offset, command.amplitude, command.beta
