"""The arrow keys: they move what is selected, or else the cursor."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject

from fujiedit.gui.lanes.context import LaneContext
from fujiedit.gui.workspace import Workspace
from fujiedit.model import editing
from fujiedit.model.commands import AccentCommand, Command
from fujiedit.model.track import F0_LIMITS

_SECONDS, _SIZE, _HERTZ, _SEMITONES = 0.01, 0.01, 1.0, 0.2
_LARGE = 5


class Nudges(QObject):
    def __init__(self, work: Workspace, mode: LaneContext) -> None:
        super().__init__(work)
        self._work, self._document, self._timeline = work, work.document, work.timeline
        self._mode, bind, needs = mode, work.actions.bind, work.needs
        for word, upright, sign in (("earlier", "lower", -1), ("later", "raise", 1)):
            for size in (1, _LARGE):
                steps = sign * size
                bind(f"nudge.{word}.{size}", partial(self.sideways, steps), needs.utterance)
                bind(f"nudge.{upright}.{size}", partial(self.upright, steps), self.need_something)
            for edge in ("T1", "T2"):
                name, move = f"nudge.{edge.lower()}.{word}.1", partial(self.edge, edge, sign)
                bind(name, move, needs.unlocked_commands, self.need_accents)

    def need_something(self) -> str | None:
        selection = self._document.selection
        if selection.base:
            return "Fb is locked." if self._document.parameters.base_locked else None
        if selection.frames:
            return None if self._mode.mends_f0 else "Turn on Mend F0 first."
        return self._work.needs.unlocked_commands()

    def need_accents(self) -> str | None:
        are_accents = all(isinstance(c, AccentCommand) for c in self._document.selection.commands)
        return None if are_accents else "Only accent commands have two edges."

    def sideways(self, steps: int) -> None:
        selected, timeline = self._document.selection.commands, self._timeline
        if not selected:
            cursor = round(timeline.cursor + steps * _SECONDS, 6)
            timeline.select(timeline.anchor if abs(steps) == _LARGE else cursor, cursor)
            timeline.reveal(timeline.cursor, timeline.cursor)
        elif obstacle := self._work.needs.unlocked_commands():
            self._work.notices.say(obstacle)
        else:
            self._apply(
                "Nudge", editing.shifted(self._document.parameters, selected, steps * _SECONDS)
            )

    def upright(self, steps: int) -> None:
        document = self._document
        selection, track = document.selection, document.utterance.track
        if selection.base:
            hertz = document.parameters.base_frequency + steps * _HERTZ
            self._work.edits.set_parameters(
                "Nudge Fb", editing.with_base(document.parameters, hertz), repeats=True
            )
        elif selection.frames and track is not None:
            frames = np.array([frame for frame in selection.frames if track.voiced[frame]], np.intp)
            f0 = np.clip(track.f0[frames] * 2 ** (steps * _SEMITONES / 12), *F0_LIMITS)
            moved = replace(document.utterance, track=track.with_corrections(frames, f0))
            self._work.edits.apply("Nudge F0 Points", moved, repeats=True)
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
        edit = self._work.edits.follower.move(tuple(changes), tuple(changes.values()))
        count = len(self._document.selection.commands)
        # A neighbour that was pushed along does not join the selection.
        placed, pushed = edit.placed[:count], edit.placed[count:]
        edit = replace(edit, placed=placed, followers=(*edit.followers, *pushed))
        self._work.edits.place(name, edit, repeats=True)
        if len(changes) == 1:
            self._timeline.reveal(*editing.span_of(*changes.values()))
