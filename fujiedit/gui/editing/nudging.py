"""The arrow keys: they move what is selected, or else the cursor."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject

from fujiedit.gui.actions import Action
from fujiedit.gui.window import MainWindow
from fujiedit.model import editing
from fujiedit.model.commands import AccentCommand, Command
from fujiedit.model.track import F0_LIMITS

_SECONDS, _SIZE, _HERTZ, _SEMITONES = 0.01, 0.01, 1.0, 0.2
_LARGE = 5


def install(window: MainWindow) -> None:
    nudges, needs = Nudges(window), window.needs
    sideways = "Move the selected commands {} ms {}, or else {}"
    upright = "{} Ap or Aa by {:g}, Fb by {:g} Hz, or F0 points by {:g} st"
    for steps, modifier, suffix in ((1, "", ""), (_LARGE, "Shift+", " More")):
        fallback = "extend the selection" if modifier else "the cursor"
        window.action_table.add(
            "Commands/Nudge",
            *(
                Action(
                    f"nudge.{word}.{steps}",
                    f"Move {word.title()}{suffix}",
                    sideways.format(10 * steps, word, fallback),
                    partial(nudges.sideways, sign * steps),
                    [modifier + key],
                    [needs.utterance],
                )
                for word, key, sign in (("earlier", "Left", -1), ("later", "Right", 1))
            ),
            *(
                Action(
                    f"nudge.{word.lower()}.{steps}",
                    word + suffix,
                    upright.format(word, _SIZE * steps, _HERTZ * steps, _SEMITONES * steps),
                    partial(nudges.upright, sign * steps),
                    [modifier + key],
                    [nudges.need_something],
                )
                for word, key, sign in (("Raise", "Up", 1), ("Lower", "Down", -1))
            ),
        )
    for edge, held in (("T1", "Alt+"), ("T2", "Ctrl+")):
        window.action_table.add(
            "Commands/Nudge",
            *(
                Action(
                    f"nudge.{edge.lower()}.{word}.{steps}",
                    f"{edge} {word.title()}{suffix}",
                    f"Move only {edge} of the selected accent command {10 * steps} ms {word}",
                    partial(nudges.edge, edge, sign * steps),
                    [held + modifier + key],
                    [needs.unlocked_commands, nudges.need_accents],
                )
                for steps, modifier, suffix in ((1, "", ""), (_LARGE, "Shift+", " More"))
                for word, key, sign in (("earlier", "Left", -1), ("later", "Right", 1))
            ),
        )


class Nudges(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._document, self._timeline = window, window.document, window.timeline

    def need_something(self) -> str | None:
        selection = self._document.selection
        if selection.base:
            return "Fb is locked." if self._document.parameters.base_locked else None
        if selection.frames:
            return None if self._window.lanes.context.mends_f0 else "Turn on Mend F0 first."
        return self._window.needs.unlocked_commands()

    def need_accents(self) -> str | None:
        are_accents = all(isinstance(c, AccentCommand) for c in self._document.selection.commands)
        return None if are_accents else "Only accent commands have two edges."

    def sideways(self, steps: int) -> None:
        selected, timeline = self._document.selection.commands, self._timeline
        if not selected:
            cursor = round(timeline.cursor + steps * _SECONDS, 6)
            timeline.select(timeline.anchor if abs(steps) == _LARGE else cursor, cursor)
            timeline.reveal(timeline.cursor, timeline.cursor)
        elif obstacle := self._window.needs.unlocked_commands():
            self._window.say(obstacle)
        else:
            self._apply(
                "Nudge", editing.shifted(self._document.parameters, selected, steps * _SECONDS)
            )

    def upright(self, steps: int) -> None:
        document, selection, track = (
            self._document,
            self._document.selection,
            self._document.utterance.track,
        )
        if selection.base:
            hertz = document.parameters.base_frequency + steps * _HERTZ
            document.edit_parameters(
                "Nudge Fb", editing.with_base(document.parameters, hertz), repeats=True
            )
        elif selection.frames and track is not None:
            frames = np.array([frame for frame in selection.frames if track.voiced[frame]], np.intp)
            f0 = np.clip(track.f0[frames] * 2 ** (steps * _SEMITONES / 12), *F0_LIMITS)
            moved = replace(document.utterance, track=track.with_corrections(frames, f0))
            document.edit_f0("Nudge F0 Points", moved, repeats=True)
        else:
            size = steps * _SIZE
            self._apply(
                "Nudge",
                {c: editing.with_size(c, editing.size_of(c) + size) for c in selection.commands},
            )

    def edge(self, edge: str, steps: int) -> None:
        parameters, seconds = self._document.parameters, steps * _SECONDS
        accents = [c for c in self._document.selection.commands if isinstance(c, AccentCommand)]
        move = editing.with_onset if edge == "T1" else editing.with_offset
        times = {a: (a.onset if edge == "T1" else a.offset) + seconds for a in accents}
        changes: dict[Command, Command] = {a: move(parameters, a, times[a]) for a in accents}
        # An edge that two commands share is pushed along. Moved the other way, it opens a gap.
        if len(accents) == 1 and (steps < 0) == (edge == "T1"):
            ((accent, time),) = times.items()
            changes = editing.with_shared_edge(parameters, accent, time, is_onset=edge == "T1")
        self._apply(f"Nudge {edge}", changes)

    def _apply(self, name: str, changes: dict[Command, Command]) -> None:
        follower = self._window.lanes.context.follower
        edit = follower.move(tuple(changes), tuple(changes.values()))
        count = len(self._document.selection.commands)
        # A neighbour that was pushed along does not join the selection.
        placed, pushed = edit.placed[:count], edit.placed[count:]
        edit = replace(edit, placed=placed, followers=(*edit.followers, *pushed))
        follower.commit(name, edit, repeats=True)
        if len(changes) == 1:
            self._timeline.reveal(*editing.span_of(*changes.values()))
