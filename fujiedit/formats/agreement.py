"""Whether F0 and labels can belong to the recording whose name they share."""

from typing import NamedTuple

import numpy as np

from fujiedit.errors import FujieditError
from fujiedit.formats.audio import read_recording
from fujiedit.formats.format import Contents
from fujiedit.model.track import LONGEST_STEP, F0Track
from fujiedit.model.utterance import Utterance

_COMPARED_SECONDS = 10.0
# Two trackers agree within this many semitones on most frames, octave errors apart.
_SAME_PITCH = 1.0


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
    if contents.f0_is_assumed and is_plain and not _sounds_like(track, utterance):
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


def _sounds_like(track: F0Track, utterance: Utterance) -> bool:
    """Compare the first seconds of a track with F0 as measured. In doubt, the answer is yes."""
    from fujiedit.pitch.tracker import measure_f0

    assert utterance.recording_path is not None
    start = max(0.0, float(track.voiced_times[0]) - 0.1)
    try:
        recording = read_recording(utterance.recording_path, channel=utterance.channel)
        measured = measure_f0(recording.part(start, start + _COMPARED_SECONDS))
    except FujieditError:
        return True
    claimed = track.f0_at(start + measured.voiced_times)
    if not (both := claimed > 0).any():
        return not measured.voiced.any()
    semitones = 12 * np.log2(claimed[both] / measured.voiced_f0[both])
    return bool(np.mean(abs(semitones) <= _SAME_PITCH) >= 0.5)
