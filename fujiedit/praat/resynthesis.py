"""Giving a recording another F0, by overlap-add around the glottal pulses that Praat finds.

The recording is cut into pieces in the middle of unvoiced stretches, where overlap-add changes
nothing. So a span costs the same in any length of recording, and has exactly the samples that it
has in a resynthesis of the whole.
"""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import numpy as np

from fujiedit.model.arrays import Floats, Integers, Samples, runs
from fujiedit.model.recording import Recording
from fujiedit.model.track import FRAME_STEP, F0Track
from fujiedit.pitch.hum import hum_in
from fujiedit.praat.overlap_add import OverlapAdd

# F0 in Hz at rising times in seconds.
Melody = Callable[[Floats], Floats]

# Overlap-add takes periods over 20 ms for voicelessness, and would leave the original pitch there.
LOWEST_F0, HIGHEST_F0 = 51.0, 2000.0

_PIECE_SECONDS = 2.0
_SHORTEST_CUT_FRAMES = 6
_CACHED_PIECES = 40
# The search for pulses costs the square of the rate, and gains nothing above this one.
_PULSE_RATE = 11025
_FEWEST_SAMPLES_PER_PERIOD = 8
_TARGET_STEP = 0.005
# Long enough to even out single periods, short enough to follow syllables.
_LEVEL_WINDOW = np.hanning(14)
_MOST_GAIN = 4.0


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
        self._piece = lru_cache(_CACHED_PIECES)(partial(_Piece, recording))
        self.use_track(track)

    def use_track(self, track: F0Track) -> None:
        """Take pulses from another track. Only pieces whose F0 differs are analysed again."""
        frames = int(np.ceil(len(self.recording.samples) / self.recording.rate / FRAME_STEP))
        self._f0 = track.f0_at(self.recording.start + FRAME_STEP * np.arange(frames + 1.0))
        self._cut_frames = _cuts(self._f0)
        self._cut_samples = np.minimum(
            np.round(self._cut_frames * FRAME_STEP * self.recording.rate).astype(np.intp),
            len(self.recording.samples),
        )

    def render(self, melody: Melody, first: int = 0, stop: int | None = None) -> Recording:
        """Return the samples from `first` up to `stop` with the melody as their F0."""
        samples, cuts = self.recording.samples, self._cut_samples
        # The cuts count from the first sample that is there, which in an excerpt is not at time 0.
        first -= self.recording.first
        stop = len(samples) if stop is None else min(stop - self.recording.first, len(samples))
        result = np.empty(max(stop - first, 0), dtype=np.float32)
        first_piece = max(int(cuts.searchsorted(first, "right")) - 1, 0)
        for piece in range(first_piece, cuts.searchsorted(stop)):
            low, high = max(first, cuts[piece]), min(stop, cuts[piece + 1])
            whole = self._render_piece(piece, melody)
            result[low - first : high - first] = whole[low - cuts[piece] : high - cuts[piece]]
        return Recording(result, self.recording.rate)

    def _render_piece(self, piece: int, melody: Melody) -> Samples:
        first, stop = self._cut_samples[piece : piece + 2].tolist()
        first_frame, last_frame = self._cut_frames[piece : piece + 2].tolist()
        f0, rate = self._f0[first_frame : last_frame + 1], self.recording.rate
        if not f0.any() or len(f0) < _SHORTEST_CUT_FRAMES:
            return self.recording.samples[first:stop]
        times = np.arange(0, (stop - first) / rate + _TARGET_STEP, _TARGET_STEP)
        with np.errstate(over="ignore"):
            target = melody(self.recording.start + first / rate + times).clip(LOWEST_F0, HIGHEST_F0)
        return self._piece(first, stop, f0.tobytes()).render(target)


class _Piece:
    """A piece with its pulses, and its last sound: most edits leave most pieces as they were."""

    def __init__(self, recording: Recording, first: int, stop: int, f0: bytes) -> None:
        """F0 comes as bytes, which can be the key of a cache."""
        original, rate = recording.samples[first:stop], recording.rate
        # Hum would mislead the search for pulses. Like an offset from zero, it would also be
        # chopped into a buzz, so both are set aside and added again as they were.
        self._background = hum_in(recording, first, stop) + original.mean()
        speech = original - self._background
        pulses = glottal_pulses(Recording(speech, rate), np.frombuffer(f0))
        self._overlap_add = OverlapAdd(speech, rate, pulses)
        self._leveller = _Leveller(speech, np.frombuffer(f0), rate)
        self._target, self._sound = np.empty(0), original

    def render(self, target: Floats) -> Samples:
        if not np.array_equal(target, self._target):
            self._sound = self._leveller.levelled(self._overlap_add.with_f0(target, _TARGET_STEP))
            self._sound += self._background
            self._target = target
        return self._sound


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


def glottal_pulses(recording: Recording, f0: Floats) -> Floats:
    """Return the pulses' times from the first sample, guided by F0 for every 10 ms from there."""
    import parselmouth
    from parselmouth.praat import call

    samples, rate = recording.samples.astype(np.float64), recording.rate
    factor = max(rate // _PULSE_RATE, 1)
    coarse = samples[: len(samples) // factor * factor].reshape(-1, factor).mean(axis=1)
    # Praat's search never ends if a period is only a few samples long.
    highest = rate / factor / _FEWEST_SAMPLES_PER_PERIOD
    pitch = praat_pitch(np.where(f0 > 0, f0.clip(LOWEST_F0, highest), 0.0), FRAME_STEP)
    pulses = call(
        [parselmouth.Sound(coarse - coarse.mean(), rate / factor), pitch], "To PointProcess (cc)"
    )
    has_any = call(pulses, "Get number of points")
    return np.array(call(pulses, "To Matrix").values[0]) if has_any else np.empty(0)


class _Leveller:
    """Undoes the gain of overlap-add, which is louder wherever it packs the periods closer."""

    def __init__(self, original: Samples, f0: Floats, rate: int) -> None:
        self._hop = round(FRAME_STEP * rate)
        edges = np.arange(len(original) // self._hop + 1) * self._hop / rate
        frames = np.minimum(np.round(edges / FRAME_STEP), len(f0) - 1).astype(np.intp)
        self._voiced = np.convolve(f0 > 0, np.ones(3))[1:-1][frames] > 0
        self._wanted = self._power(original)

    def levelled(self, changed: Samples) -> Samples:
        """Give a sound the original's course of intensity, in place."""
        gain = np.minimum(np.sqrt(self._wanted / self._power(changed)), _MOST_GAIN)
        gain = np.where(self._voiced, gain, 1).astype(np.float32)
        ramp = np.arange(self._hop, dtype=np.float32) / self._hop
        rows = self._rows(changed)
        rows *= np.column_stack([gain[:-1], np.diff(gain)]) @ np.stack([np.ones_like(ramp), ramp])
        changed[rows.size :] *= gain[-1]
        return changed

    def _rows(self, samples: Samples) -> Samples:
        """Return a view with a row for each stretch from one frame to the next."""
        return samples[: len(samples) // self._hop * self._hop].reshape(-1, self._hop)

    def _power(self, samples: Samples) -> Floats:
        rows, voiced = self._rows(samples), self._voiced
        power = np.einsum("ij,ij->i", rows, rows) * (voiced[:-1] & voiced[1:])
        return (
            np.convolve(power, _LEVEL_WINDOW)[len(_LEVEL_WINDOW) // 2 - 1 :][: len(voiced)] + 1e-12
        )
