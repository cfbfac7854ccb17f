"""Our rules. They ask what the commands do to a word, not just where the commands lie.

`words` is always a tier without pauses.
"""

from dataclasses import dataclass

import numpy as np

from fujiedit.annotation.pauses import pause_before
from fujiedit.marking.levels import Level
from fujiedit.model.arrays import SEMITONES_PER_LN, Floats, Integers, spread
from fujiedit.model.commands import Parameters
from fujiedit.model.contour import log_contour
from fujiedit.model.labels import Tier
from fujiedit.model.settings import setting

_SAMPLES_PER_WORD = 24
# In seconds, to either side: the words that set a word's pitch level, and those that rival it.
_LEVEL_CONTEXT, _RIVAL_CONTEXT = 1.0, 2.0


@dataclass(frozen=True)
class DefaultSettings:
    """The thresholds for accents, then those for breaks."""

    least_prominence: float = setting(
        0.3, "Least prominence", "Lower it to mark more words", unit="st·s", limits=(0, 20)
    )
    fall_weight: float = setting(0.5, "Weight of falls", "A rise counts as 1", limits=(0, 2))
    height_weight: float = setting(0.5, "Weight of height", "Above the words around", limits=(0, 2))
    final_rise_weight: float = setting(
        0.5, "Weight of a final rise", "It may be a boundary tone", limits=(0, 1)
    )
    full_word: float = setting(
        0.4, "Full word", "Shorter words count for less", unit="s", limits=(0.05, 2)
    )
    lead: float = setting(
        0.04, "Lead", "F0 starts to move this long before a word", unit="s", limits=(0, 0.2)
    )
    major_amplitude: float = setting(
        0.8, "Major Aa", "A higher command makes the accent major", limits=(0, 5)
    )
    least_pause: float = setting(
        0.15, "Least pause", "Such a pause is a break by itself", unit="s", limits=(0.01, 10)
    )
    major_pause: float = setting(
        0.7, "Major pause", "Such a pause is a major break by itself", unit="s", limits=(0.01, 10)
    )
    least_magnitude: float = setting(
        0.3, "Least Ap", "A smaller phrase command is no break", limits=(0, 5)
    )
    major_magnitude: float = setting(
        0.5, "Major Ap", "Such a command makes the break at a pause major", limits=(0, 5)
    )
    phrase_reach: float = setting(
        0.25, "Phrase reach", "How long after T0 a phrase may begin", unit="s", limits=(0, 2)
    )


def default_accents(parameters: Parameters, words: Tier, options: DefaultSettings) -> list[Level]:
    """Return the level of each word's accent.

    A word is accented if an accent command acts on it and it is prominent enough. Speakers differ
    in range, so the threshold is the geometric mean of a fixed one and the strongest rival.
    """
    prominence = _prominence(parameters, words, options)
    which, rivals = _neighbours(words, _RIVAL_CONTEXT)
    strongest = np.zeros(len(prominence))
    np.maximum.at(strongest, which, prominence[rivals])
    is_prominent = prominence > np.sqrt(options.least_prominence * strongest)
    onsets, offsets, amplitudes, betas = parameters.accent_table.T
    # The fall that follows T2 is part of the accent.
    commands, reached = spread(
        words.ends.searchsorted(onsets, side="right"),
        words.starts.searchsorted(offsets + 2 / betas),
    )
    sizes = np.zeros(len(prominence))
    np.maximum.at(sizes, reached, abs(amplitudes[commands]))
    levels = is_prominent * ((sizes > 0).astype(int) + (sizes > options.major_amplitude))
    return [Level(level) for level in levels]


def _prominence(parameters: Parameters, words: Tier, options: DefaultSettings) -> Floats:
    """Return how far the model's F0 moves and stands out in each word, times its duration."""
    times = np.linspace(words.starts, words.ends, _SAMPLES_PER_WORD, axis=1) - options.lead
    # Labels may overlap a little, and a contour wants rising times.
    ordered, places = np.unique(times.ravel(), return_inverse=True)
    pitch = SEMITONES_PER_LN * log_contour(parameters, ordered)[places].reshape(times.shape)
    above_lowest = pitch - np.minimum.accumulate(pitch, axis=1)
    rise = above_lowest.max(axis=1)
    fall = (np.maximum.accumulate(pitch, axis=1) - pitch).max(axis=1)
    is_final = np.append(pause_before(words)[1:] >= options.least_pause, True)
    rise -= is_final * (1 - options.final_rise_weight) * above_lowest[:, -1]
    level = pitch.mean(axis=1)
    which, others = _neighbours(words, _LEVEL_CONTEXT)
    height = level - np.bincount(which, level[others]) / np.bincount(which)
    salience = rise + options.fall_weight * fall + options.height_weight * height
    return np.maximum(salience, 0) * np.minimum(words.ends - words.starts, options.full_word)


def _neighbours(words: Tier, reach: float) -> tuple[Integers, Integers]:
    """Return the indices of all pairs of words whose middles are within `reach` seconds."""
    middles = np.maximum.accumulate((words.starts + words.ends) / 2)
    return spread(middles.searchsorted(middles - reach), middles.searchsorted(middles + reach))


def default_breaks(parameters: Parameters, words: Tier, options: DefaultSettings) -> list[Level]:
    """Return the level of the break before each word.

    Every pause is a break. A phrase command makes one at the junction within its reach that has
    the most time before it, since speakers slow down or pause where a phrase ends.
    """
    pauses = pause_before(words)
    levels = (pauses >= options.least_pause).astype(int) + (pauses >= options.major_pause)
    # Junction i is the time before word i, and the last one is the end of the utterance.
    opens, closes = np.append(-np.inf, words.ends), np.append(words.starts, np.inf)
    slowness = np.concatenate([[np.inf], np.diff(words.starts) + pauses[1:], [np.inf]])
    for command in parameters.phrases:
        first = int(closes.searchsorted(command.onset - options.phrase_reach / 2))
        stop = int(opens.searchsorted(command.onset + options.phrase_reach))
        if command.magnitude < options.least_magnitude or first >= stop:
            continue
        index = first + int(slowness[first:stop].argmax())
        if index < len(levels):
            at_silence = index == 0 or pauses[index] >= options.least_pause
            is_major = at_silence and command.magnitude >= options.major_magnitude
            levels[index] = max(levels[index], 1 + is_major)
    levels[0] = max(levels[0], Level.MINOR)
    return [Level(level) for level in levels]
