"""What speaks for an accent on each word, and for a phrase that begins with it, before any fit.

Each feature is a number per word, in a unit that makes its usual values lie within 1 or 2 of zero.
"""

import numpy as np

from fujiedit.extraction.search.evidence import Evidence
from fujiedit.extraction.search.weights import Features
from fujiedit.model.arrays import SEMITONES_PER_LN, Floats, spread
from fujiedit.model.track import FRAME_STEP

# In seconds: a word is compared with those within this time, and more with the closer ones.
CONTEXT = 1.6
# In seconds: the duration of a middling word, and that of a pause which is surely no consonant.
_USUAL_WORD, _CLEAR_PAUSE = 0.25, 0.2
# In seconds: a word of this length has room for a whole accent.
_FULL_WORD = 0.35
# A word's duration grows with about this power of its number of letters.
_LETTERS_POWER = 0.7
# In semitones: the range of F0 around a word counts as at least this.
_LEAST_SPAN = 2.0
_SAMPLES_PER_WORD = 16


def word_features(words: Features, evidence: Evidence) -> tuple[Features, Features]:
    """Return the features for accents and for phrases, given `LabelSlots.text_columns`."""
    starts, ends, weak = words["start"], words["end"], words["function_word"]
    middles = np.maximum.accumulate((starts + ends) / 2)
    # All pairs of a word and another within its context. `around` is the weighted mean over those.
    word, other = spread(*middles.searchsorted([middles - CONTEXT, middles + CONTEXT]))
    closeness = np.exp(-2 * ((middles[word] - middles[other]) / CONTEXT) ** 2)
    closeness /= np.bincount(word, closeness)[word]
    pause_before = np.minimum(words["pause"] / _CLEAR_PAUSE, 1.0)
    pause_after = np.append(pause_before[1:], 1.0)

    def around(values: Floats) -> Floats:
        return np.asarray(np.bincount(word, closeness * values[other]), np.float64)

    def most_around(values: Floats) -> Floats:
        return np.maximum.reduceat(values[other], word.searchsorted(np.arange(len(starts))))

    def previous(values: Floats) -> Floats:
        return np.append(0.0, values[:-1])

    def following(values: Floats) -> Floats:
        return np.append(values[1:], 0.0) * (1 - pause_after)

    samples = np.linspace(starts, ends, _SAMPLES_PER_WORD, axis=1)
    pitch = np.interp(samples, evidence.times, evidence.smooth_log_f0) * SEMITONES_PER_LN
    above_lowest = pitch - np.minimum.accumulate(pitch, axis=1)
    rises = above_lowest.max(axis=1)
    falls = (np.maximum.accumulate(pitch, axis=1) - pitch).max(axis=1)
    rise, fall, level, peak = (
        np.log1p(rises),
        np.log1p(falls),
        pitch.mean(axis=1),
        pitch.max(axis=1),
    )
    bottom = -most_around(-pitch.min(axis=1))
    span = np.maximum(most_around(peak) - bottom, _LEAST_SPAN)
    energy = np.interp(samples, evidence.times, evidence.log_energy).max(axis=1)
    seconds = np.maximum(ends - starts, 2 * FRAME_STEP)
    duration = np.log(seconds / _USUAL_WORD)
    lengthening = duration - _LETTERS_POWER * np.log(words["letters"])
    salience = (rises + falls / 2 + 0.5) * np.minimum(seconds, _FULL_WORD)
    salience /= most_around(salience)
    joined, movement = 1 - pause_before, np.maximum(rise, fall)
    accent = {
        "duration": duration,
        "duration_up_to_full_word": np.minimum(duration, np.log(_FULL_WORD / _USUAL_WORD)),
        "duration_against_neighbours": duration - around(duration),
        "lengthening": lengthening - around(lengthening),
        "function_word": weak,
        "function_word_next": following(weak),
        "hesitation": words["hesitation"],
        "unstressed": words["unstressed"],
        "pause_before": pause_before,
        "pause_after": pause_after,
        "energy": energy - around(energy),
        "range_of_f0": np.log(span / 6),
        "peak_in_range": 3 * (peak - bottom) / span - 2,
        "peak_over_previous": _compressed(peak - level + (level - previous(level)) * joined),
        "peak_over_next": _compressed(peak - level * pause_after - following(level)),
        "movement_against_largest": movement - most_around(movement),
        "rise": np.log1p(above_lowest[:, : -_SAMPLES_PER_WORD // 4].max(axis=1)) - 1,
        "rise_into_pause": np.log1p(above_lowest[:, -1]) * pause_after,
        "salience": np.log(salience),
        "salience_of_previous": previous(salience) * joined,
    }
    phrase = {
        "first_word": np.isinf(words["pause"]).astype(np.float64),
        "pause": pause_before,
        "length_of_pause": np.log1p(np.minimum(words["pause"], 1.0) / _CLEAR_PAUSE),
        "comma": words["comma"],
        "full_stop": words["stop"],
        "duration_of_previous": previous(duration),
        "function_word_previous": previous(weak),
        "rise_in_previous": previous(rise),
        "fall_in_previous": previous(fall),
        "end_of_previous_off_level": previous(abs(_compressed(pitch[:, -2] - around(level)))),
    }
    return accent, phrase


def _compressed(semitones: Floats) -> Floats:
    """Beyond two semitones or so, a larger difference says little more."""
    return np.arcsinh(semitones / 2)
