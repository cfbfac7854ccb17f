"""Correcting the selected F0 points, or those of the selected stretch."""

from dataclasses import replace
from functools import partial

import numpy as np

from fujiedit.errors import counted
from fujiedit.gui.actions import Need
from fujiedit.gui.document import Selection
from fujiedit.gui.workspace import Workspace
from fujiedit.model.arrays import Floats, Integers
from fujiedit.model.f0_mending import bridge, with_frames_between
from fujiedit.model.track import F0_LIMITS, F0Track
from fujiedit.pitch.autocorrelation import Candidates
from fujiedit.pitch.candidates import next_candidates, voiced_from
from fujiedit.pitch.tracker import f0_candidates

# In seconds: finding the candidates of more would freeze the window.
_LONGEST_STRETCH = 30.0
# In seconds: the F0 this far around a stretch decides where its voicing joins on.
_SURROUNDINGS = 0.03


class F0Corrections:
    def __init__(self, work: Workspace, need_points: Need) -> None:
        self._work, self._document = work, work.document
        bind, short = work.actions.bind, self.need_short_stretch
        bind("pitch.voice", self.voice, need_points, short)
        bind("pitch.unvoice", self.unvoice, need_points)
        bind("pitch.halve", partial(self.scale, "Halve F0", 0.5), need_points)
        bind("pitch.double", partial(self.scale, "Double F0", 2.0), need_points)
        bind("pitch.restore", self.restore, need_points)
        for which, direction in (("lower", -1), ("higher", 1)):
            take = partial(self.take_next_candidate, direction)
            bind(f"pitch.{which}_candidate", take, need_points, work.needs.recording, short)

    def need_short_stretch(self) -> str | None:
        start, end = self._span()
        return (
            None if end - start <= _LONGEST_STRETCH else f"Select at most {_LONGEST_STRETCH:g} s."
        )

    def unvoice(self) -> None:
        self._commit("Unvoice", self._track, self._voiced_frames(), 0.0)

    def scale(self, name: str, factor: float) -> None:
        frames = self._voiced_frames()
        self._commit(
            name, self._track, frames, np.clip(self._track.f0[frames] * factor, *F0_LIMITS)
        )

    def restore(self) -> None:
        frames = self._frames()
        self._commit("Restore F0", self._track, frames[self._track.corrected[frames]], np.nan)

    def voice(self) -> None:
        """Give F0 to the unvoiced frames: from the sound, or by a line if it has no period."""
        start, end = self._span()
        track = with_frames_between(self._track, start, end)
        around = _frames_between(track, start - _SURROUNDINGS, end + _SURROUNDINGS)
        times = track.times[around]
        is_wanted = ~track.voiced[around] & (times >= start - 1e-9) & (times <= end + 1e-9)
        if not is_wanted.any():
            self._work.notices.say("There is no unvoiced frame in the selection.")
            return
        f0, note = np.zeros(len(times)), ""
        if self._document.recording is not None:
            f0 = voiced_from(self._candidates(times), track, times)
        if not f0[is_wanted].any():
            if not track.voiced.any():
                self._work.notices.say("No period was found here. A double click sets a point.")
                return
            f0, note = bridge(track, times), " No period was found, so they lie on a line."
        elif left := int((f0[is_wanted] == 0).sum()):
            note = f" {counted(left, 'frame')} had no period; Voice again draws a line there."
        taken = is_wanted & (f0 > 0)
        self._commit("Voice", track, around[taken], f0[taken], note)

    def take_next_candidate(self, direction: int) -> None:
        frames, f0 = self._voiced_frames(), np.empty(0)
        if len(frames):
            times = self._track.times[frames]
            f0 = next_candidates(self._candidates(times), times, self._track.f0[frames], direction)
        which = "higher" if direction > 0 else "lower"
        if f0.any():
            self._commit(f"{which.title()} Candidate", self._track, frames[f0 > 0], f0[f0 > 0])
        else:
            self._work.notices.say(f"The selected points have no {which} candidate.")

    @property
    def _track(self) -> F0Track:
        track = self._document.utterance.track
        assert track is not None
        return track

    def _span(self) -> tuple[float, float]:
        if frames := self._document.selection.frames:
            return float(self._track.times[min(frames)]), float(self._track.times[max(frames)])
        start, end = self._work.timeline.selection or (0.0, 0.0)
        utterance = self._document.utterance
        return max(start, utterance.start), min(end, utterance.duration)

    def _frames(self) -> Integers:
        frames = self._document.selection.frames
        return np.array(frames) if frames else _frames_between(self._track, *self._span())

    def _voiced_frames(self) -> Integers:
        frames = self._frames()
        return frames[self._track.voiced[frames]]

    def _candidates(self, times: Floats) -> Candidates:
        recording = self._document.recording
        assert recording is not None
        start = min(max(times[0] - _SURROUNDINGS, recording.start), recording.duration)
        return f0_candidates(recording, start, min(times[-1] + _SURROUNDINGS, recording.duration))

    def _commit(
        self, name: str, track: F0Track, frames: Integers, f0: Floats | float, note: str = ""
    ) -> None:
        selection = None
        if track is not self._track and self._document.selection.frames:
            # Frames were added, so the selected ones have other numbers.
            selection = Selection(frames=tuple(_frames_between(track, *self._span()).tolist()))
        mended = replace(self._document.utterance, track=track.with_corrections(frames, f0))
        self._work.edits.apply(name, mended, selection=selection)
        self._work.notices.say(f"{name}: {counted(len(frames), 'point')}.{note}")


def _frames_between(track: F0Track, start: float, end: float) -> Integers:
    return np.flatnonzero((track.times >= start - 1e-9) & (track.times <= end + 1e-9))
