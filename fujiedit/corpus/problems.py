"""What may be wrong with an utterance, and where. The file list and the window both ask here."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fujiedit.annotation.label_finder import LabelFinder
from fujiedit.annotation.links import describe_link, is_boundary_rise
from fujiedit.annotation.reading import WordReading, reading_of
from fujiedit.annotation.words import word_tier
from fujiedit.model.arrays import SEMITONES_PER_LN, runs
from fujiedit.model.commands import Command
from fujiedit.model.contour import residual
from fujiedit.model.doubts import LEAST_DOUBT, Concern, Place, faulty_commands, is_among
from fujiedit.model.editing import span_of
from fujiedit.model.f0_mending import missed_speech
from fujiedit.model.octaves import octave_suspects
from fujiedit.model.reading import MARKS
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance

MOST_ACCENTS_IN_WORD = 2
# The chance that a labeller repairs each of these. They are estimates, and only give an order.
_FAULTY_COMMAND, _CROWDED_WORD = 0.9, 0.75
# The same for a command of a method or file that gives no certainty.
_UNKNOWN_COMMAND = 0.05
# Perhaps half of the suspects are octave errors, and those spoil a command as well.
_OCTAVE_ERROR = 1.0
# Speech without F0 must be measured again, and then lacks about this many commands a second.
_REPAIRS_PER_MISSED_SECOND = 2.0
# Where the aligner doubts its labels, about every word must be mended.
_REPAIRS_PER_DOUBTED_SECOND = 3.0
# A misfit is a mean residual, over a syllable's length in seconds, of so many semitones. One of
# the last size is surely heard, and surely repaired.
_SYLLABLE, _LEAST_MISFIT, _SURE_MISFIT = 0.15, 1.5, 4.0

_WORDING: dict[Concern, str] = {
    "accent": "Is {} really accented?",
    "no accent": "{} may lack an accent",
    "boundary": "Does {} really end in a boundary rise?",
    "phrase": "Does a phrase really begin at {}?",
    "no phrase": "A phrase may begin at {}",
    "command": "This command may be needless",
    "fault": "A likely error: {}",
    "crowded": f"Over {MOST_ACCENTS_IN_WORD} accent commands in {{}}",
    "misfit": "The model misses the F0 by {}",
    "high F0": "This F0 looks an octave too high",
    "low F0": "This F0 looks an octave too low",
    "no F0": "Loud speech without F0",
    "labels": "Doubtful labels: {}",
}


@dataclass(frozen=True)
class Problem:
    """`repairs` is how many are to be expected at the place; under 1, it is the chance of one.

    `about` names the word, the fault or the size. `command` is what a problem of no word is about.
    """

    place: Place
    repairs: float
    about: str = ""
    command: Command | None = None

    def __str__(self) -> str:
        return _WORDING[self.place.concern].format(self.about)


def problems_of(utterance: Utterance, *, least: float = LEAST_DOUBT) -> list[Problem]:
    """Return the problems that nobody has looked at, the likeliest first.

    A checked utterance has none. With `least` at 0, even the faintest doubts are listed.
    """
    if utterance.status == "checked":
        return []
    found = list(_in_track(utterance.track)) if utterance.track else []
    for doubt in utterance.label_doubts:
        repairs = 1 + _REPAIRS_PER_DOUBTED_SECOND * doubt.duration
        found.append(Problem(Place("labels", doubt.start, doubt.end), repairs, doubt.text))
    if utterance.result:
        found += [*_in_commands(utterance), *_crowded_words(utterance), *_misfits(utterance)]
    found = [p for p in found if p.repairs >= least and not is_among(p.place, utterance.seen)]
    return sorted(found, key=lambda problem: (-problem.repairs, problem.place.start))


# The window asks after each edit, and few edits change the F0.
@lru_cache(maxsize=1)
def _in_track(track: F0Track) -> tuple[Problem, ...]:
    octaves = (
        Problem(Place("high F0" if s.factor < 1 else "low F0", s.start, s.end), _OCTAVE_ERROR)
        for s in octave_suspects(track)
    )
    gaps = (
        Problem(Place("no F0", start, end), 1 + _REPAIRS_PER_MISSED_SECOND * (end - start))
        for start, end in missed_speech(track)
    )
    return *octaves, *gaps


def _in_commands(utterance: Utterance) -> Iterator[Problem]:
    fit, words = utterance.parameters, reading_of(utterance)
    faults = faulty_commands(fit, utterance.track)
    for command, fault in faults.items():
        yield Problem(Place("fault", *span_of(command)), _FAULTY_COMMAND, fault, command)
    # The reading links the commands of a blind fit, so they are known again by their times.
    told = {span_of(command) for command in faults}
    for word in words:
        yield from _in_word(word, told)
    told |= {span_of(command) for word in words for command in word.commands.values()}
    is_by_hand = utterance.result is not None and utterance.result.edited
    for command in fit.commands:
        place, certainty = Place("command", *span_of(command)), command.certainty
        if certainty is None and not (is_by_hand or command.is_fixed):
            yield Problem(place, _UNKNOWN_COMMAND, command=command)
        elif certainty is not None and not (command.is_fixed or span_of(command) in told):
            yield Problem(place, 1 - certainty, command=command)


def _in_word(word: WordReading, told: set[tuple[float, float]]) -> Iterator[Problem]:
    for mark in MARKS:
        command = word.commands.get(mark)
        if (doubt := word.doubt(mark)) and not (command and span_of(command) in told):
            name = describe_link(word.word)
            yield Problem(
                word.place(mark), doubt, name if word.word.text else f"the syllable at {name}"
            )


def _crowded_words(utterance: Utterance) -> Iterator[Problem]:
    """In a tone language, several accent commands in a word are usual."""
    fit = utterance.parameters
    words = None if fit.signed else word_tier(utterance.tiers, text=utterance.text)
    accents = tuple(accent for accent in fit.accents if not is_boundary_rise(accent))
    for word, own in (LabelFinder(words).commands_by_label(accents) if words else {}).items():
        if word and len(own) > MOST_ACCENTS_IN_WORD:
            yield Problem(Place("crowded", word.start, word.end), _CROWDED_WORD, f"“{word.text}”")


def _misfits(utterance: Utterance) -> Iterator[Problem]:
    track = utterance.track
    if track is None or not track.voiced.any():
        return
    times = track.voiced_times
    # Limited, so that a few stray points make no misfit.
    errors = SEMITONES_PER_LN * residual(utterance.parameters, track)
    errors = errors.clip(-_SURE_MISFIT, _SURE_MISFIT)
    for problem in _in_track(track):
        errors[(times >= problem.place.start) & (times <= problem.place.end)] = 0.0
    first, stop = times.searchsorted([times - _SYLLABLE / 2, times + _SYLLABLE / 2])
    totals = np.append(0.0, errors.cumsum())
    means = abs(totals[stop] - totals[first]) / np.maximum(stop - first, _SYLLABLE / track.step)
    for begin, end in runs(means >= _LEAST_MISFIT).tolist():
        place = Place(
            "misfit", times.item(begin) - _SYLLABLE / 4, times.item(end - 1) + _SYLLABLE / 4
        )
        size = float(means[begin:end].max())
        yield Problem(place, size / _SURE_MISFIT, f"{size:.1f} st" + " or more" * (size > 3.95))
