"""Whether F0 and labels can belong to the recording whose name they share."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from fujiedit.errors import FujieditError
from fujiedit.formats.audio import audio_info
from fujiedit.formats.excerpts import read_excerpt
from fujiedit.formats.format import Contents
from fujiedit.model.arrays import Integers
from fujiedit.model.recording import Recording
from fujiedit.model.track import LONGEST_STEP, F0Track
from fujiedit.model.utterance import Utterance

_FIRST_SECONDS, _LAST_SECONDS = 10.0, 1.5
_FRAMES_TRIED = 40
# In 54 utterances of seven corpora, the share of such frames that had the track's period was 0.95
# or more in its own recording (0.53 in loud noise), and at most 0.38 in another of the corpus.
_SAME_SOUND_SHARE = 0.5


class Mismatch(NamedTuple):
    """`is_grave` says that the file should not be used unless the user asks for it."""

    cause: str
    is_grave: bool


def labels_mismatch(contents: Contents, utterance: Utterance) -> Mismatch | None:
    """Say how labels run beyond the recording, or cover only a fraction of it."""
    duration, tiers = utterance.recording_duration, [t for t in contents.tiers if t.labels]
    if not duration or not tiers:
        return None
    start, end = min(tier.starts[0] for tier in tiers), max(tier.end for tier in tiers)
    question = "are they of this recording, and in seconds?"
    if _runs_beyond(end, duration):
        lengths = f"the labels end at {end:.2f} s, and the recording at {duration:.2f} s"
        return Mismatch(f"{lengths}: {question}", _runs_far_beyond(end, duration))
    # A TextGrid says how long it is, however few its points are.
    if _is_fraction(max(end - start, contents.duration), duration):
        lengths = f"the labels cover only {start:.2f} to {end:.2f} s"
        return Mismatch(f"{lengths} of a recording of {duration:.2f} s: {question}", False)
    return None


def f0_mismatch(
    contents: Contents, utterance: Utterance, *, is_named: bool, is_plain: bool
) -> Mismatch | None:
    """Say how F0 is at odds with the recording. The name of a plain file promises no F0."""
    track, duration = contents.track, utterance.recording_duration
    if track is None or not duration:
        return None
    if not is_named and (
        len(track.times) < 2 or np.median(np.diff(track.times)) > 2 * LONGEST_STEP
    ):
        return Mismatch("its few points are a stylised contour, not a measurement", True)
    question = "is it of this recording, and is the frame step right?"
    covered = track.end - track.times[0]
    # A list of voiced points may end long before the recording does.
    lists_all_frames = not track.voiced.all()
    if _runs_beyond(track.end, duration):
        lengths = f"F0 ends at {track.end:.2f} s, and the recording at {duration:.2f} s"
        return Mismatch(f"{lengths}: {question}", _runs_far_beyond(track.end, duration))
    if _is_fraction(covered, duration) or (lists_all_frames and track.end < 0.8 * duration - 0.1):
        lengths = f"F0 covers only {track.times[0]:.2f} to {track.end:.2f} s"
        is_grave = covered < 0.6 * duration and (lists_all_frames or is_plain)
        return Mismatch(f"{lengths} of a recording of {duration:.2f} s: {question}", is_grave)
    path, is_bare = utterance.recording_path, contents.f0_is_assumed and is_plain
    if path and is_bare and has_f0_of(path, utterance.channel, track) is False:
        cause = "nothing says that its numbers are F0, and they are not the F0 of the recording"
        return Mismatch(cause, True)
    return None


def _runs_beyond(end: float, duration: float) -> bool:
    return end > 1.05 * duration + 0.1


def _runs_far_beyond(end: float, duration: float) -> bool:
    return end > 1.25 * duration + 0.2


def _is_fraction(covered: float, duration: float) -> bool:
    # A single word may well have half a second of silence on either side.
    return covered < min(0.5 * duration, max(duration - 1.0, 0.25 * duration))


def has_f0_of(path: Path, channel: int | None, track: F0Track) -> bool | None:
    """Say whether a recording has a track's F0, or None if that cannot be told.

    This tries a few clearly voiced frames at either end, and is far quicker than measuring.
    """
    frames = np.flatnonzero((track.measured > 0) & (track.times >= 0))
    if not len(frames):
        return None
    times = track.times[frames]
    # A cut in the middle shows only at the end.
    ends = frames[times < times[0] + _FIRST_SECONDS], frames[times > times[-1] - _LAST_SECONDS]
    try:
        return all(_share_heard(path, channel, track, end) >= _SAME_SOUND_SHARE for end in ends)
    except FujieditError:
        return None


def _share_heard(path: Path, channel: int | None, track: F0Track, frames: Integers) -> float:
    frames = frames[track.voicing[frames] >= np.median(track.voicing[frames])]
    frames = frames[np.linspace(0, len(frames) - 1, _FRAMES_TRIED).astype(np.intp)]
    start, end = track.times[frames[[0, -1]]]
    if start >= audio_info(path).duration:
        return 0.0
    sound = read_excerpt(path, channel, max(start - 0.1, 0), end + 0.1)
    # Another program's F0 may be smoothed, or timed a little differently.
    tolerance = 0.03 if track.settings else 0.06
    hits = [_has_period(sound, track.times[i], 1 / track.measured[i], tolerance) for i in frames]
    return float(np.mean(hits))


def _has_period(sound: Recording, time: float, period: float, tolerance: float) -> bool:
    """Say whether the autocorrelation at a time has a clear peak near a period."""
    lag = period * sound.rate
    if not 2 <= lag <= sound.rate / 10:
        return False
    samples = sound.part(time - 2 * period, time + 2 * period).samples.astype(np.float64)
    if len(samples) < 3.5 * lag:
        return False
    window = np.hanning(len(samples))
    spectra = np.fft.rfft([(samples - samples.mean()) * window, window], 2 * len(samples))
    own, of_window = np.fft.irfft(abs(spectra) ** 2)[:, : int(1.25 * lag) + 1]
    correlation, first = own / of_window, int(0.8 * lag)
    peak = first + int(correlation[first:].argmax())
    is_clear = correlation[peak] > 0.3 * correlation[0] > 0
    # A sound repeats after two or three of its periods too.
    is_shortest = correlation[int(0.25 * lag) + 1 : first].max(initial=0) < 0.98 * correlation[peak]
    return bool(is_clear and is_shortest and abs(peak - lag) <= tolerance * lag + 0.5)
