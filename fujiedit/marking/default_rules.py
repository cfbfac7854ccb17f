"""Our rules. They ask what the commands do to a word, not just where the commands lie.

`words` is always a tier without pauses.
"""

from dataclasses import dataclass

import numpy as np

from fujiedit.annotation.links import is_boundary_rise
from fujiedit.annotation.pauses import ROUNDING, SHORTEST_PAUSE, pause_before
from fujiedit.marking.levels import Level
from fujiedit.model.arrays import SEMITONES_PER_LN, Floats, Integers, nearest, spread
from fujiedit.model.commands import Parameters
from fujiedit.model.contour import log_contour
from fujiedit.model.labels import Tier
from fujiedit.model.settings import setting
from fujiedit.model.track import F0Track

_SAMPLES_PER_WORD = 24
# In seconds, to either side: the words that set a word's pitch level, and those that rival it.
_LEVEL_CONTEXT, _RIVAL_CONTEXT = 1.0, 2.0
# A word with fewer words than this around it, itself included, is the likelier to be accented.
_FULL_CONTEXT = 7
# In st·s. It is added to each prominence, since differences below it are noise.
_FAINT = 0.03
# A command below this Aa moves F0 by less than two thirds of a semitone, and accents nothing.
_LEAST_AMPLITUDE = 0.04
# A command of this share of the largest around speaks neither for its word nor against it.
_NEUTRAL_SHARE = 0.4
# In seconds after T1: a command is heard as an accent from here to at most there.
_HEARD_FROM, _HEARD_UNTIL = 0.05, 0.3


@dataclass(frozen=True)
class DefaultSettings:
    """The thresholds for accents, then those for breaks."""

    least_prominence: float = setting(
        0.2, "Least prominence", "Lower it to mark more words", unit="st·s", limits=(0, 20)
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
    command_weight: float = setting(
        1.2, "Weight of its command", "The Aa that belongs to the word", limits=(0, 10)
    )
    duration_weight: float = setting(
        1.5, "Weight of duration", "Against that of the words around", limits=(0, 10)
    )
    energy_weight: float = setting(
        0.8, "Weight of energy", "Where the F0 came with its energy", limits=(0, 10)
    )
    shadow_weight: float = setting(
        1.8, "Weight of the word before", "F0 still falls from its accent", limits=(0, 10)
    )
    sparseness_weight: float = setting(
        2.7, "Weight of few words", "In a short phrase most words are accented", limits=(0, 10)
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
        0.25, "Least Ap", "A smaller phrase command is no break", limits=(0, 5)
    )
    major_magnitude: float = setting(
        0.5, "Major Ap", "Such a command makes the break at a pause major", limits=(0, 5)
    )
    phrase_reach: float = setting(
        0.25, "Phrase reach", "How long after T0 a phrase may begin", unit="s", limits=(0, 2)
    )


def default_accents(
    parameters: Parameters, words: Tier, options: DefaultSettings, track: F0Track | None = None
) -> list[Level]:
    """Return the level of each word's accent. `track` gives the energy, if it has any.

    A word is accented if an accent command acts on it and it is prominent enough. Speakers differ
    in range, so the threshold is the geometric mean of a fixed one and the strongest rival. The
    other evidence scales the prominence. Its weights began as a logistic regression on the
    labelled speech that docs/measured.md describes.
    """
    prominence = _prominence(parameters, words, options) + _FAINT
    which, rivals = _neighbours(words, _RIVAL_CONTEXT)
    counts = np.bincount(which)

    def greatest(values: Floats) -> Floats:
        found = np.zeros(len(values))
        np.maximum.at(found, which, values[rivals])
        return found

    strongest, own = greatest(prominence), _own_amplitudes(parameters, words)
    lengths = np.log(np.maximum(words.ends - words.starts, 0.01))
    peaks = _peak_energies(words, track)
    evidence = (
        options.command_weight * (own / (greatest(own) + 0.05) - _NEUTRAL_SHARE)
        + options.duration_weight * (lengths - np.bincount(which, lengths[rivals]) / counts)
        + options.energy_weight * np.log(np.maximum(peaks / greatest(peaks), 0.05))
        - options.shadow_weight * np.append(_FAINT, prominence[:-1]) / strongest
        + options.sparseness_weight * np.log(np.maximum(_FULL_CONTEXT / counts, 1))
    )
    is_prominent = prominence * np.exp(evidence) > np.sqrt(options.least_prominence * strongest)
    proper = [accent for accent in parameters.accents if not is_boundary_rise(accent)]
    onsets, offsets, amplitudes, betas = parameters.with_commands(proper).accent_table.T
    # The fall that follows T2 is part of the accent.
    commands, reached = spread(
        words.ends.searchsorted(onsets, side="right"),
        words.starts.searchsorted(offsets + 2 / betas),
    )
    sizes = np.zeros(len(prominence))
    np.maximum.at(sizes, reached, abs(amplitudes[commands]))
    levels = is_prominent * (
        (sizes > _LEAST_AMPLITUDE).astype(int) + (sizes > options.major_amplitude)
    )
    return [Level(level) for level in levels]


def _own_amplitudes(parameters: Parameters, words: Tier) -> Floats:
    """Return for each word the largest Aa that belongs to it. A boundary rise is no accent.

    A command belongs to the word where it is heard, within what it is linked to.
    """
    own = np.zeros(len(words.labels))
    for accent in parameters.accents:
        if is_boundary_rise(accent):
            continue
        start = accent.onset + _HEARD_FROM
        end = min(accent.offset + 2 * _HEARD_FROM, accent.onset + _HEARD_UNTIL)
        overlaps = np.minimum(words.ends, end) - np.maximum(words.starts, start)
        if link := accent.link:
            shared = np.minimum(words.ends, link.end) - np.maximum(words.starts, link.start)
            if (is_linked := shared > ROUNDING).any():
                overlaps[~is_linked] = -np.inf
        index = overlaps.argmax()
        own[index] = max(own[index], abs(accent.amplitude))
    return own


def _peak_energies(words: Tier, track: F0Track | None) -> Floats:
    """Return each word's greatest energy, or ones if the track has none to tell them apart."""
    peaks = np.ones(len(words.labels))
    if track is None:
        return peaks
    firsts, stops = track.times.searchsorted(words.starts), track.times.searchsorted(words.ends)
    which, frames = spread(firsts, stops)
    found = np.zeros(len(peaks))
    np.fmax.at(found, which, track.energy[frames])
    # Some tools write the voiced flag, or a level in dB, where the energy should be.
    is_amplitude = (found > 0).any() and track.energy.min() >= 0
    return np.where(found > 0, found, found.max()) if is_amplitude else peaks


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

    Every pause is a break. A phrase command makes one before the word that it is linked to, if
    that follows a silence. Otherwise it takes the junction within its reach that has the most time
    before it, since speakers slow down where a phrase ends, which tells more than T0 does.
    """
    pauses = pause_before(words)
    levels = (pauses >= options.least_pause).astype(int) + (pauses >= options.major_pause)
    # Junction i is the time before word i, and the last one is the end of the utterance.
    opens, closes = np.append(-np.inf, words.ends), np.append(words.starts, np.inf)
    slowness = np.concatenate([[np.inf], np.diff(words.starts) + pauses[1:], [np.inf]])
    for command in parameters.phrases:
        first = int(closes.searchsorted(command.onset - options.phrase_reach / 2))
        stop = int(opens.searchsorted(command.onset + options.phrase_reach))
        linked = int(nearest(words.starts, command.link.start)) if command.link else None
        if linked is not None and (linked == 0 or pauses[linked] >= SHORTEST_PAUSE):
            first, stop = linked, linked + 1
        if command.magnitude < options.least_magnitude or first >= stop:
            continue
        index = first + int(slowness[first:stop].argmax())
        if index < len(levels):
            at_silence = index == 0 or pauses[index] >= options.least_pause
            is_major = at_silence and command.magnitude >= options.major_magnitude
            levels[index] = max(levels[index], 1 + is_major)
    levels[0] = max(levels[0], Level.MINOR)
    return [Level(level) for level in levels]
