"""Giving a recording other durations and another F0, in one pass of Praat's overlap-add."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fujiedit.model.arrays import Floats
from fujiedit.model.labels import Label
from fujiedit.model.recording import Recording
from fujiedit.model.track import FRAME_STEP, F0Track
from fujiedit.pitch.hum import hum_in
from fujiedit.praat.resynthesis import HIGHEST_F0, LOWEST_F0, Melody, glottal_pulses, praat_pitch

# Praat has room for a sound of three times the length, and cuts off the rest.
FACTORS = (1 / 3, 3.0)
# In seconds: the rate of speech changes within this time at each boundary.
_RAMP = 1e-5


def retime(
    recording: Recording, track: F0Track, melody: Melody, durations: Sequence[tuple[Label, float]]
) -> Recording:
    """Make each label last as many seconds as is given with it, within `FACTORS` of its own.

    The melody is in the recording's own time, so it is stretched along with the speech. Whatever
    lies between the labels keeps its duration. Hum cannot be stretched, and is left out.
    """
    from parselmouth import praat

    hum = hum_in(recording, 0, len(recording.samples))
    recording = replace(recording, samples=recording.samples - hum)
    origin, length = recording.start, len(recording.samples) / recording.rate
    times = origin + np.arange(0, length + FRAME_STEP, FRAME_STEP)
    with np.errstate(over="ignore"):
        target = melody(times).clip(LOWEST_F0, HIGHEST_F0)
    manipulation = manipulation_of(recording, track.f0_at(times), target)
    tier = praat.call("Create DurationTier", "durations", 0.0, length)
    for label, duration in durations:
        start, end = float(label.start) - origin, float(label.end) - origin
        factor = float(np.clip(duration / label.duration, *FACTORS))
        for time, value in ((start, 1), (start + _RAMP, factor), (end - _RAMP, factor), (end, 1)):
            praat.call(tier, "Add point", time, value)
    praat.call([manipulation, tier], "Replace duration tier")
    # Voiceless stretches are cut into pieces of random length.
    praat.run("random_initializeWithSeedUnsafelyButPredictably (1)")
    samples = praat.call(manipulation, "Get resynthesis (overlap-add)").values[0]
    gain = recording.samples.std() / max(samples.std(), 1e-9)
    return Recording((gain * samples).astype(np.float32), recording.rate)


def manipulation_of(recording: Recording, f0: Floats, target: Floats) -> Any:
    """Return a Praat Manipulation from one F0 to another, both given every 10 ms from its start."""
    import parselmouth
    from parselmouth.praat import call

    sound = parselmouth.Sound(recording.samples.astype(np.float64), recording.rate)
    # Given an unvoiced Pitch, Praat does not search for pulses of its own.
    manipulation = call([sound, praat_pitch(np.zeros(len(f0)), FRAME_STEP)], "To Manipulation")
    pulses = call(manipulation, "Extract pulses")
    if len(times := glottal_pulses(recording, f0)):
        call(pulses, "Add points", times)
    call([manipulation, pulses], "Replace pulses")
    tier = call(praat_pitch(target, FRAME_STEP), "Down to PitchTier")
    call([manipulation, tier], "Replace pitch tier")
    return manipulation
