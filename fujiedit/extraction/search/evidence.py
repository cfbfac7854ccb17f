"""What the sound says without labels: how far to believe each frame, and where it pauses."""

from dataclasses import dataclass, fields

import numpy as np

from fujiedit.model.arrays import SEMITONES_PER_LN, Floats, Mask, runs
from fujiedit.model.octaves import octave_shifts
from fujiedit.model.track import FRAME_STEP, F0Track

# Consonants disturb F0 most at the edge of a voiced stretch: the weight there, and over how many
# frames it recovers.
_EDGE_WEIGHT, _EDGE_FRAMES = 0.7, 1.5
# In semitones: a second difference of this size marks F0 as rough, as in creak.
_ROUGH = 2.0
_ROUGHNESS_FRAMES = 5
_MENDED_WEIGHT = 0.2
_SMOOTHING = np.hanning(11)
# A frame's energy is compared with the highest within this many frames on either side.
_SYLLABLE_FRAMES = 12
# Vowels show the melody best: a frame's weight goes with this power of its share of that energy.
_ENERGY_POWER, _LEAST_SONORITY = 0.25, 0.05
# In dB under the level of the vowels: a frame is wholly silent, and no longer silent at all.
_SILENCE = (-30.0, -20.0)
# In seconds: a gap in voicing is no pause up to the first length, and surely one from the second.
# Its silent part counts one and a half times. Voiceless consonants are shorter than the first.
_PAUSE_LENGTHS = (0.13, 0.33)
# A final fall lies within these seconds before a pause, and under this percentile of the other F0.
_FALL_SECONDS, _FALL_PERCENTILE = 0.3, 5
# In semitones: this far under that percentile, a frame of a final fall counts half.
_FALL_DEPTH = 4.0


@dataclass(frozen=True, eq=False)
class Evidence:
    """The voiced frames, at rising `times`. `log_f0` has its octave errors mended.

    `log_energy` is against that of the vowels, and 0 if the track has none. The other values run
    from 0 to 1. `sonority` is 1 in the nucleus of a syllable, and
    `pause_before` says how surely the speaker has paused just before the frame.
    """

    times: Floats
    log_f0: Floats
    weights: Floats
    sonority: Floats
    pause_before: Floats
    log_energy: Floats

    @property
    def smooth_log_f0(self) -> Floats:
        """The weighted mean over about a vowel's length, which leaves out what consonants do."""
        frames = np.rint((self.times - self.times[0]) / FRAME_STEP).astype(np.intp)
        sums, weights = (
            np.convolve(np.bincount(frames, values), _SMOOTHING)[frames + len(_SMOOTHING) // 2]
            for values in (self.weights * self.log_f0, self.weights)
        )
        return sums / weights

    @property
    def trusted(self) -> Mask:
        """Which frames weigh at least a third as much as the best: no creak, and none mended."""
        return self.weights >= self.weights.max() / 3

    @property
    def pause_after(self) -> Floats:
        return np.append(self.pause_before[1:], 1.0)

    def between(self, start: float, end: float) -> "Evidence":
        frames = slice(*self.times.searchsorted([start, end]))
        return Evidence(*(getattr(self, field.name)[frames] for field in fields(self)))

    def level(self, percentiles: tuple[float, float]) -> float:
        """Return the mean ln F0 between two percentiles, with each frame counted by its weight."""
        shares = np.linspace(*percentiles, 9) / 100
        return float(_quantiles(self.log_f0, self.weights, shares).mean())


def weigh(track: F0Track) -> Evidence:
    """Weigh a track that has a frame every 10 ms."""
    times, log_f0 = track.voiced_times, track.voiced_log_f0
    if not len(times):
        return Evidence(*[times] * len(fields(Evidence)))
    firsts, stops = runs(track.voiced).T
    frames, lengths = np.flatnonzero(track.voiced), stops - firsts
    depth = np.minimum(frames - firsts.repeat(lengths), stops.repeat(lengths) - 1 - frames)
    weights = 1 - (1 - _EDGE_WEIGHT) * np.exp(-depth / _EDGE_FRAMES)
    shifts = octave_shifts(times, log_f0)
    weights /= 1 + (_roughness(log_f0, depth > 0) / _ROUGH**2) ** 2
    weights[shifts != 0] *= _MENDED_WEIGHT
    log_f0 = log_f0 + shifts * np.log(2)
    sonority, log_energy, silence = _loudness(track)
    weights *= np.maximum(sonority, _LEAST_SONORITY) ** _ENERGY_POWER
    lengths = np.diff(times) - FRAME_STEP + np.diff(silence.cumsum()[frames]) * FRAME_STEP / 2
    pauses = np.append(1.0, np.interp(lengths, _PAUSE_LENGTHS, (0.0, 1.0)))
    weights *= _final_fall_weights(times, log_f0, weights, pauses)
    return Evidence(times, log_f0, weights, sonority, pauses, log_energy)


def _roughness(log_f0: Floats, inside: Mask) -> Floats:
    """Return the mean square second difference around each frame, in semitones squared."""
    bends = np.diff(log_f0, 2, prepend=0.0, append=0.0) * SEMITONES_PER_LN * inside
    window, middle = np.ones(_ROUGHNESS_FRAMES), _ROUGHNESS_FRAMES // 2
    squares, counts = (np.convolve(x, window)[middle:-middle] for x in (bends**2, inside))
    return squares / np.maximum(counts, 1)


def _loudness(track: F0Track) -> tuple[Floats, Floats, Floats]:
    """Return each voiced frame's sonority and log energy, and every frame's silence."""
    voiced, energy = track.voiced, track.energy
    # Many F0 files have no energy, or a column that only repeats the voicing, or one in dB.
    if not (energy.min() >= 0 and np.ptp(energy[voiced]) > 0):
        return np.ones(voiced.sum()), np.zeros(voiced.sum()), np.zeros(len(energy))
    energy = np.maximum(energy, 1e-6 * energy.max())
    padded = np.pad(energy * voiced, _SYLLABLE_FRAMES)
    nearby = np.lib.stride_tricks.sliding_window_view(padded, 2 * _SYLLABLE_FRAMES + 1)
    vowels = np.sort(energy[voiced])[3 * voiced.sum() // 4]
    silence = np.interp(20 * np.log10(energy / vowels), _SILENCE, (1.0, 0.0))
    sonority = energy[voiced] / nearby[voiced].max(axis=1)
    return sonority, np.log(np.maximum(energy[voiced] / vowels, _LEAST_SONORITY)), silence * ~voiced


def _final_fall_weights(times: Floats, log_f0: Floats, weights: Floats, pauses: Floats) -> Floats:
    """Discount F0 that sinks under the speaker's range just before a pause.

    The model has no command for such a fall. At full weight it would drag Fb down, and further
    phrase commands would be needed to hold up the rest of the contour.
    """
    ends = times[np.append(pauses[1:] > 0.5, True)]
    finality = np.interp(
        ends[ends.searchsorted(times)] - times, (_FALL_SECONDS / 2, _FALL_SECONDS), (1.0, 0.0)
    )
    bottom = _quantiles(log_f0, weights * (1.001 - finality), np.array([_FALL_PERCENTILE / 100]))
    depth = np.maximum(bottom - log_f0, 0.0) * SEMITONES_PER_LN
    return 1 / (1 + finality * (depth / _FALL_DEPTH) ** 2)


def _quantiles(values: Floats, weights: Floats, shares: Floats) -> Floats:
    order = values.argsort()
    below = weights[order].cumsum()
    return np.interp(shares * below[-1], below - weights[order] / 2, values[order])
