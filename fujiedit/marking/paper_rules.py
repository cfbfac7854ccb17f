"""The rules of Hussein and Hoffmann, "Signal-Based Accent and Phrase Marking Using the Fujisaki
Model", sections 3.4.1 and 3.4.2. `words` is always a tier without pauses."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from fujiedit.annotation.pauses import pause_before
from fujiedit.marking.levels import Level
from fujiedit.model.commands import AccentCommand, Parameters
from fujiedit.model.labels import Tier
from fujiedit.model.settings import setting

_SECONDS = (0.0, 10.0)
_SIZES = (0.0, 5.0)


@dataclass(frozen=True)
class PaperSettings:
    """Every default is the paper's."""

    least_amplitude: float = setting(0.01, "Least Aa", "Up to this is ignored", limits=_SIZES)
    short: float = setting(
        0.08, "Short command", "Ignored if it is also high", unit="s", limits=_SECONDS
    )
    high: float = setting(1.0, "High Aa", limits=_SIZES)
    long: float = setting(
        1.0, "Long command", "Ignored if it is also low", unit="s", limits=_SECONDS
    )
    low: float = setting(0.2, "Low Aa", limits=_SIZES)
    very_long: float = setting(1.5, "Very long command", "Ignored", unit="s", limits=_SECONDS)
    stretch: bool = setting(
        True, "Stretch to the word", "A command across words takes its word's span; else it is cut"
    )
    least_share: float = setting(
        0.6, "Least share", "An accent covers more than this of its word", limits=(0, 1)
    )
    least_word: float = setting(
        0.2, "Least word", "An accented word is longer than this", unit="s", limits=_SECONDS
    )
    major_amplitude: float = setting(
        0.8, "Major Aa", "Above this and the next, an accent is major", limits=_SIZES
    )
    major_beta: float = setting(15.0, "Major β", unit="/s", limits=(0, 100))
    major_duration: float = setting(
        0.4, "Major duration", "A longer accent is major", unit="s", limits=_SECONDS
    )
    least_magnitude: float = setting(0.01, "Least Ap", "Up to this is ignored", limits=_SIZES)
    major_magnitude: float = setting(
        0.5, "Major Ap", "From this and the next on, a break at a pause is major", limits=_SIZES
    )
    major_alpha: float = setting(2.0, "Major α", unit="/s", limits=(0, 20))
    major_pause: float = setting(
        0.7, "Major pause", "A break at such a pause is major", unit="s", limits=_SECONDS
    )


def paper_accents(parameters: Parameters, words: Tier, options: PaperSettings) -> list[Level]:
    """Return the level of each word's accent."""
    by_word = defaultdict(list)
    for command in parameters.accents:
        overlaps = np.minimum(words.ends, command.offset) - np.maximum(words.starts, command.onset)
        index = int(overlaps.argmax())
        # A command that lies wholly in a pause overlaps nothing.
        if overlaps[index] > 0 and not _is_ignored(command, options):
            word = words.labels[index]
            onset, offset = max(command.onset, word.start), min(command.offset, word.end)
            if options.stretch and (overlaps > 0).sum() > 1:
                onset, offset = word.start, word.end
            by_word[index].append(replace(command, onset=onset, offset=offset))
    levels = [Level.NONE] * len(words.labels)
    for index, commands in by_word.items():
        word = words.labels[index]
        duration = max(c.offset for c in commands) - min(c.onset for c in commands)
        if duration > options.least_share * word.duration and word.duration > options.least_word:
            emphatic = any(
                command.amplitude > options.major_amplitude and command.beta > options.major_beta
                for command in commands
            )
            is_major = emphatic or duration > options.major_duration
            levels[index] = Level.MAJOR if is_major else Level.MINOR
    return levels


def _is_ignored(command: AccentCommand, options: PaperSettings) -> bool:
    return (
        command.amplitude <= options.least_amplitude
        or (command.duration < options.short and command.amplitude >= options.high)
        or (command.duration > options.long and command.amplitude < options.low)
        or command.duration > options.very_long
    )


def paper_breaks(parameters: Parameters, words: Tier, options: PaperSettings) -> list[Level]:
    """Return the level of the break before each word."""
    pauses = pause_before(words)
    levels = [Level.NONE] * len(words.labels)
    for command in parameters.phrases:
        index = _first_word_of_phrase(command.onset, words, pauses.tolist())
        if command.magnitude <= options.least_magnitude or index == len(levels):
            continue
        large = (
            command.magnitude >= options.major_magnitude and command.alpha >= options.major_alpha
        )
        after_silence = index == 0 or pauses[index] > 0
        is_major = after_silence and (large or pauses[index] >= options.major_pause)
        levels[index] = max(levels[index], Level.MAJOR if is_major else Level.MINOR)
    return levels


def _first_word_of_phrase(onset: float, words: Tier, pauses: list[float]) -> int:
    """Return the word's index, which is past the last word for a command at the very end."""
    following = int(words.starts.searchsorted(onset, side="right"))
    within = words.index_at(onset)
    if within is None or not (within == 0 or pauses[within]):
        return following
    # With a pause on both sides of the word, the closer one counts.
    pause_follows = following < len(pauses) and pauses[following] > 0
    is_late = onset - words.starts[within] > words.ends[within] - onset
    return following if pause_follows and is_late else within
