"""Whether a text fits its recording, and where it does not.

How well the right text fits depends on the language, the voice and the noise. So the fit is
compared with that of a decoy: the same phones in reverse order, aligned to the same sound.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from fujiedit.alignment.pronouncing import PronouncedWord
from fujiedit.alignment.syllables import PronouncedSyllable
from fujiedit.alignment.viterbi import UNWRITTEN_SPEECH, StatePath
from fujiedit.model.arrays import Floats, Mask
from fujiedit.model.label_doubts import BADLY_ALIGNED, UNWRITTEN, WRONG_TEXT

# The right text has about a third of the decoy's misfit or less, and a wrong one nearly all of it.
_WRONG_TEXT_SHARE = 0.72
# A frame counts against its stretch as far as it fits worse than the text's average, by more than
# this share of the decoy's misfit. The evidence is the sum at which the stretch is doubted.
_STRETCH_SHARE = 0.8
_STRETCH_EVIDENCE = 50.0
# A pause with this many frames that are clearly no silence holds speech.
_UNWRITTEN_FRAMES = 15


def decoy_for(words: Sequence[PronouncedWord]) -> list[PronouncedWord]:
    """Return words with the same phones as these, in reverse order."""
    decoy = []
    for word in reversed(words):
        phones = [phone for syllable in word.pronunciations[0] for phone in syllable.phones]
        decoy.append(
            PronouncedWord(
                "", ((PronouncedSyllable("", tuple(reversed(phones))),),), word.ends_clause
            )
        )
    return decoy


def find_doubts(
    path: StatePath, decoy: StatePath, in_word: Mask, in_noise: Mask
) -> Iterator[tuple[int, int, str]]:
    """Yield the first frame, the stop and the reason of each doubtful stretch.

    Stretches may overlap. The decoy's path may cover only the beginning. `in_noise` marks the
    frames where the text notes a noise.
    """
    is_sound = (path.silence_fit < -UNWRITTEN_SPEECH) & ~in_noise
    counts = in_word | is_sound
    compared = decoy.fit[counts[: len(decoy.fit)]]
    decoy_fit = min(float(compared.mean()), -1.0) if len(compared) else -1.0
    if path.fit[counts].mean() < _WRONG_TEXT_SHARE * decoy_fit or not is_sound.any():
        yield 0, len(in_word), WRONG_TEXT
        return
    expected = float(path.fit[in_word].mean()) + _STRETCH_SHARE * decoy_fit
    evidence = np.where(in_word, expected - path.fit, decoy_fit / 2)
    for first, stop in _heavy_runs(evidence):
        yield first, stop, BADLY_ALIGNED
    for is_word, frames in groupby(range(len(in_word)), in_word.__getitem__):
        heard = [] if is_word else [frame for frame in frames if is_sound[frame]]
        if len(heard) >= _UNWRITTEN_FRAMES:
            yield heard[0], heard[-1] + 1, UNWRITTEN


def _heavy_runs(evidence: Floats) -> Iterator[tuple[int, int]]:
    """Yield the first and the stop of each run whose sum rises high enough (Page's CUSUM test)."""
    first, stop, total, peak = 0, 0, 0.0, 0.0
    for frame, value in enumerate([*evidence.tolist(), -np.inf]):
        total += value
        if total > peak:
            peak, stop = total, frame + 1
        if total <= max(0.0, peak - _STRETCH_EVIDENCE):
            if peak >= _STRETCH_EVIDENCE:
                yield first, stop
            first, total, peak = frame + 1, 0.0, 0.0
