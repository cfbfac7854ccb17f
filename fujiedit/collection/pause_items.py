"""Finding the items of a long recording by the pauses between them."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fujiedit.errors import FujieditError
from fujiedit.formats.audio import open_recording
from fujiedit.model.arrays import Floats, runs
from fujiedit.model.labels import Label, Tier
from fujiedit.model.settings import setting
from fujiedit.model.track import FRAME_STEP
from fujiedit.model.utterance import Utterance

ITEMS_TIER = "items"

# The levels of the background and of speech, as percentiles of all frames.
_BACKGROUND, _SPEECH = 5, 99
# In dB. Sound counts as speech from a third of the way up from the background, but never if it is
# further below the speech than Praat's "To TextGrid (silences)" allows, with 10 dB to spare.
_SHARE_OF_RANGE, _WIDEST_RANGE, _LEAST_RANGE = 1 / 3, 35.0, 10.0
# In seconds: kept on either side of an item, for its weak first and last sounds.
_MARGIN = 0.1
_SECONDS_AT_ONCE = 30


@dataclass(frozen=True)
class PauseSettings:
    """What counts as a pause between items."""

    shortest_pause: float = setting(
        0.5, "Shortest pause", "A shorter one lies within an item", unit="s", limits=(0.05, 10)
    )
    shortest_item: float = setting(
        0.15, "Shortest item", "A shorter sound is taken for noise", unit="s", limits=(0.05, 10)
    )


def tier_from_pauses(
    utterance: Utterance,
    settings: PauseSettings = PauseSettings(),
    progress: Callable[[float], None] | None = None,
) -> Tier:
    """Return a tier in which the stretches of sound are numbered, and the pauses are blank."""
    levels, end = _levels(utterance, progress), utterance.duration
    background, speech = np.percentile(levels, [_BACKGROUND, _SPEECH]).tolist()
    if speech - background < _LEAST_RANGE:
        raise FujieditError("the recording is about as loud throughout, so it shows no pauses")
    threshold = max(background + _SHARE_OF_RANGE * (speech - background), speech - _WIDEST_RANGE)
    stretches: list[list[float]] = []
    for start, stop in (FRAME_STEP * runs(levels > threshold)).tolist():
        if stretches and start - stretches[-1][1] < settings.shortest_pause:
            stretches[-1][1] = stop
        else:
            stretches.append([start, stop])
    margin = min(_MARGIN, settings.shortest_pause / 3)
    labels, reached = [], 0.0
    long_enough = (each for each in stretches if each[1] - each[0] >= settings.shortest_item)
    for number, (start, stop) in enumerate(long_enough, 1):
        start, stop = max(round(start - margin, 2), 0.0), min(round(stop + margin, 2), end)
        labels += [Label(reached, start, ""), Label(start, stop, str(number))]
        reached = stop
    if not labels:
        raise FujieditError(f"no sound lasts {settings.shortest_item:g} s, so there are no items")
    labels.append(Label(reached, end, ""))
    return Tier(ITEMS_TIER, tuple(label for label in labels if label.duration > 0))


def _levels(utterance: Utterance, progress: Callable[[float], None] | None) -> Floats:
    """Return the level of every 10 ms in dB. The sound is never in memory as a whole."""
    if utterance.recording_path is None:
        raise FujieditError("pauses are found in the recording, and there is none")
    powers = []
    with open_recording(utterance.recording_path, channel=utterance.channel) as sound:
        for start in range(0, math.ceil(sound.duration), _SECONDS_AT_ONCE):
            samples = sound.part(start, start + _SECONDS_AT_ONCE).samples
            edges = np.arange(0, len(samples) - 0.5, sound.rate * FRAME_STEP).astype(np.intp)
            lengths = np.diff(edges, append=len(samples))
            # The variance, as an offset from zero is no sound.
            means, squares = (np.add.reduceat(s, edges) / lengths for s in (samples, samples**2))
            powers.append(np.maximum(squares - means**2, 0))
            if progress:
                progress(start / sound.duration)
    return 10 * np.log10(np.concatenate(powers) + 1e-10)
