"""Giving a recording another F0, by Praat's overlap-add (PSOLA; Moulines and Charpentier 1990).

The recording is cut into pieces in the middle of unvoiced stretches, where overlap-add changes
nothing. So a span costs the same in any length of recording, and has exactly the samples that it
has in a resynthesis of the whole.
"""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import numpy as np

from fujiedit.model.arrays import Floats, Integers, Samples, runs
from fujiedit.model.commands import Parameters
from fujiedit.model.contour import contour
from fujiedit.model.recording import Recording
from fujiedit.model.track import FRAME_STEP, F0Track

# F0 in Hz at rising times in seconds.
Melody = Callable[[Floats], Floats]

# Praat takes periods over 20 ms for voicelessness, and would leave the original pitch there.
LOWEST_F0, HIGHEST_F0 = 51.0, 2000.0

_PIECE_SECONDS = 2.0
_SHORTEST_CUT_FRAMES = 6
_CACHED_PIECES = 100
_TARGET_STEP = 0.005
# Long enough to even out single periods, short enough to follow syllables.
_LEVEL_WINDOW = np.hanning(13)
_MOST_GAIN = 4.0


def resynthesize(recording: Recording, track: F0Track, parameters: Parameters) -> Recording:
    """Return the recording with the model's F0 wherever the corrected track is voiced.

    Duration and the course of intensity stay as they were. Peaks may pass full scale.
    """
    return Resynthesizer(recording, track).render(partial(contour, parameters))


def range_note(melody: Melody, voiced_times: Floats) -> str | None:
    """Say so if a melody leaves the range that resynthesis holds it to."""
    with np.errstate(over="ignore"):
        f0 = melody(voiced_times)
    outside = (f0 < LOWEST_F0) | (f0 > HIGHEST_F0)
    if not outside.any():
        return None
    return (
        f"F0 leaves the range that can be resynthesised ({LOWEST_F0:g} to {HIGHEST_F0:g} Hz), "
        f"first at {voiced_times[outside][0]:.2f} s, and is held at the limit there"
    )


class Resynthesizer:
    """Resynthesises spans of one recording, and keeps the glottal pulses that it has found."""

    def __init__(self, recording: Recording, track: F0Track) -> None:
        self.recording = recording
        self._manipulation = lru_cache(_CACHED_PIECES)(partial(_piece_manipulation, recording))
        self.use_track(track)

    def use_track(self, track: F0Track) -> None:
        """Take pulses from another track. Only pieces whose F0 differs are analysed again."""
        frames = int(np.ceil(self.recording.duration / FRAME_STEP))
        self._f0 = track.f0_at(FRAME_STEP * np.arange(frames + 1.0))
        self._cut_frames = _cuts(self._f0)
        self._cut_samples = np.minimum(
            np.round(self._cut_frames * FRAME_STEP * self.recording.rate).astype(np.intp),
            len(self.recording.samples),
        )

    def render(self, melody: Melody, first: int = 0, stop: int | None = None) -> Recording:
        """Return the samples from `first` up to `stop` with the melody as their F0."""
        samples, cuts = self.recording.samples, self._cut_samples
        stop = len(samples) if stop is None else min(stop, len(samples))
        result = np.empty(max(stop - first, 0), dtype=np.float32)
        for piece in range(int(cuts.searchsorted(first, "right")) - 1, cuts.searchsorted(stop)):
            low, high = max(first, cuts[piece]), min(stop, cuts[piece + 1])
            whole = self._render_piece(piece, melody)
            result[low - first : high - first] = whole[low - cuts[piece] : high - cuts[piece]]
        return Recording(result, self.recording.rate)

    def _render_piece(self, piece: int, melody: Melody) -> Samples:
        from parselmouth.praat import call

        first, stop = self._cut_samples[piece : piece + 2].tolist()
        first_frame, last_frame = self._cut_frames[piece : piece + 2].tolist()
        original, rate = self.recording.samples[first:stop], self.recording.rate
        f0 = self._f0[first_frame : last_frame + 1]
        if not f0.any() or len(f0) < _SHORTEST_CUT_FRAMES:
            return original
        manipulation = self._manipulation(first, stop, f0.tobytes())
        times = np.arange(0, len(original) / rate + _TARGET_STEP, _TARGET_STEP)
        with np.errstate(over="ignore"):
            target = melody(first / rate + times).clip(LOWEST_F0, HIGHEST_F0)
        tier = call(praat_pitch(target, _TARGET_STEP), "Down to PitchTier")
        call([manipulation, tier], "Replace pitch tier")
        changed = call(manipulation, "Get resynthesis (overlap-add)").values[0]
        # Praat works without the piece's offset from zero; left out, it would click at the cuts.
        offset = original.mean()
        return _at_level_of(original - offset, changed.astype(np.float32), f0, rate) + offset


def _cuts(f0: Floats) -> Integers:
    """Return the frames to cut at: both ends, and the first fit gap in every few seconds."""
    gaps = runs(f0 == 0)
    middles = gaps[gaps[:, 1] - gaps[:, 0] >= _SHORTEST_CUT_FRAMES].sum(axis=1) // 2
    stretches, firsts = np.unique(middles * FRAME_STEP // _PIECE_SECONDS, return_index=True)
    return np.unique([0, *middles[firsts[stretches > 0]], len(f0) - 1])


def praat_pitch(f0: Floats, step: float) -> Any:
    """Return a Praat Pitch with frames from time 0. By way of a Matrix it is filled in bulk."""
    import parselmouth
    from parselmouth.praat import call

    return call(call(parselmouth.Sound(f0, 1 / step, -step / 2), "Down to Matrix"), "To Pitch")


def _piece_manipulation(recording: Recording, first: int, stop: int, f0: bytes) -> Any:
    """Takes F0 as bytes, which can be the key of a cache."""
    return manipulation_of(
        Recording(recording.samples[first:stop], recording.rate), np.frombuffer(f0)
    )


def manipulation_of(recording: Recording, f0: Floats) -> Any:
    """Return a Praat Manipulation whose pulses follow F0, given every 10 ms from 0."""
    import parselmouth
    from parselmouth.praat import call

    sound = parselmouth.Sound(recording.samples.astype(np.float64), recording.rate)
    return call([sound, praat_pitch(f0, FRAME_STEP)], "To Manipulation")


def _at_level_of(original: Samples, changed: Samples, f0: Floats, rate: int) -> Samples:
    """Undo the gain of overlap-add, which is louder wherever it packs the periods closer."""
    centres = np.arange(len(f0)) * FRAME_STEP * rate
    edges = (centres - FRAME_STEP * rate / 2).clip(0, len(original) - 1).astype(np.intp)
    voiced = np.convolve(f0 > 0, np.ones(3))[1:-1] > 0

    def level(samples: Samples) -> Floats:
        power = np.convolve(np.add.reduceat(samples**2, edges) * voiced, _LEVEL_WINDOW)
        return np.sqrt(power[len(_LEVEL_WINDOW) // 2 :][: len(f0)] + 1e-12)

    gain = np.where(voiced, np.minimum(level(original) / level(changed), _MOST_GAIN), 1.0)
    return changed * np.interp(np.arange(len(changed)), centres, gain).astype(np.float32)
