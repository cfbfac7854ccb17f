"""What is suspect about a fit, and where."""

import math
from dataclasses import dataclass

import numpy as np

from fujiedit.annotation.label_finder import LabelFinder
from fujiedit.annotation.links import is_boundary_rise
from fujiedit.annotation.reading import reading_of
from fujiedit.annotation.words import word_tier
from fujiedit.errors import counted
from fujiedit.model.commands import Command
from fujiedit.model.contour import residual, rms_semitones, rmse
from fujiedit.model.doubts import LITTLE_F0, faulty_commands, is_uncertain
from fujiedit.model.f0_mending import describe_missed, missed_speech
from fujiedit.model.label_doubts import describe_doubts
from fujiedit.model.labels import Label
from fujiedit.model.octaves import octave_suspects
from fujiedit.model.reading import Mark
from fujiedit.model.utterance import Status, Utterance

# In semitones. Error always counts towards suspicion; from here on it is also given as a reason.
HIGH_ERROR = 1.2
HIGH_ERROR_REASON = "high error"
MOST_ACCENTS_IN_WORD = 2
# The chance that a labeller repairs each of these. They are estimates, and only rank the files.
_FAULTY_COMMAND, _CROWDED_WORD, _OCTAVE_ERROR = 1.0, 0.75, 0.5
# The same for a command of a method or file that gives no certainty.
_UNKNOWN_COMMAND = 0.05
# A misfit of the whole contour means missing commands: one repair for so many semitones of RMSE.
_ERROR_PER_REPAIR = 1.0
# Speech without F0 must be measured again, and then lacks about this many commands a second.
_REPAIRS_PER_MISSED_SECOND = 2.0
# Where the aligner doubts its labels, about every word must be mended.
_REPAIRS_PER_DOUBTED_SECOND = 3.0
_STRETCH_SECONDS = 0.3


@dataclass(frozen=True)
class UtteranceSummary:
    """An utterance's line in a list. `rmse` is in semitones, and NaN without commands or F0.

    `suspicion` is roughly the number of repairs to be expected, and `reasons` says of what.
    """

    status: Status
    note: str
    rmse: float
    phrases: int
    accents: int
    suspicion: float
    reasons: tuple[str, ...]
    is_fitted: bool

    @property
    def urgency(self) -> tuple[bool, bool, float]:
        """What to sort by for worst first: suspect fits, then what has no fit, then the checked."""
        return self.status == "checked", not self.is_fitted, -self.suspicion


@dataclass(frozen=True)
class Stretch:
    """From `start` to `end` in seconds, with its own RMSE in semitones."""

    start: float
    end: float
    rmse: float


def summarise(utterance: Utterance) -> UtteranceSummary:
    """Judge the result by its error, its commands, crowded words and likely F0 errors."""
    parameters, track = utterance.parameters, utterance.track
    is_fitted = utterance.version(utterance.active) is not None
    error = rmse(parameters, track) if is_fitted and track is not None else math.nan
    repairs = 0.0 if math.isnan(error) else error / _ERROR_PER_REPAIR
    reasons = [HIGH_ERROR_REASON] if error >= HIGH_ERROR else []
    faults, crowded = faulty_commands(parameters, track), crowded_words(utterance)
    odd = {command: why for command, why in faults.items() if why != LITTLE_F0}
    uncertain = [c for c in parameters.commands if is_uncertain(c) and c not in faults]
    octaves = octave_suspects(track) if track is not None else []
    if missed := missed_speech(track) if track is not None else []:
        reasons.append(describe_missed(missed))
        repairs += sum(1 + _REPAIRS_PER_MISSED_SECOND * (end - start) for start, end in missed)
    if doubts := utterance.label_doubts:
        reasons.append(describe_doubts(doubts))
        repairs += sum(1 + _REPAIRS_PER_DOUBTED_SECOND * doubt.duration for doubt in doubts)
    if odd:
        reasons.append(
            f"{counted(len(odd), 'doubtful command')} ({', '.join(sorted({*odd.values()}))})"
        )
    if len(faults) > len(odd):
        reasons.append(f"{counted(len(faults) - len(odd), 'command')} with little F0")
    if uncertain:
        reasons.append(counted(len(uncertain), "doubtful command"))
    if crowded:
        named = ", ".join(f"“{word.text}”" for word in crowded[:3])
        reasons.append(f"over {MOST_ACCENTS_IN_WORD} accents in {named}")
    if octaves:
        reasons.append(counted(len(octaves), "likely F0 error"))
    repairs += _CROWDED_WORD * len(crowded) + _OCTAVE_ERROR * math.sqrt(len(octaves))
    is_by_hand = utterance.result is not None and utterance.result.edited
    repairs += sum(
        _FAULTY_COMMAND if command in faults else _chance_of_repair(command, is_by_hand)
        for command in parameters.commands
    )
    if parameters.chances:
        marks: tuple[Mark, ...] = ("accent", "phrase")
        words = reading_of(utterance)
        repairs += sum(w.doubt(mark) for w in words for mark in marks if mark not in w.commands)
    return UtteranceSummary(
        utterance.status,
        utterance.note,
        error,
        len(parameters.phrases),
        len(parameters.accents),
        repairs,
        tuple(reasons),
        is_fitted,
    )


def _chance_of_repair(command: Command, is_by_hand: bool) -> float:
    if command.is_fixed or (is_by_hand and command.certainty is None):
        return 0.0
    return _UNKNOWN_COMMAND if command.certainty is None else 1 - command.certainty


def crowded_words(utterance: Utterance) -> list[Label]:
    """Return the words with more than two accent commands. In a tone language that is usual."""
    parameters = utterance.parameters
    if parameters.signed or len(parameters.accents) <= MOST_ACCENTS_IN_WORD:
        return []
    words = word_tier(utterance.tiers, text=utterance.text)
    accents = tuple(accent for accent in parameters.accents if not is_boundary_rise(accent))
    found = LabelFinder(words).commands_by_label(accents) if words else {}
    return [word for word, own in found.items() if word and len(own) > MOST_ACCENTS_IN_WORD]


def worst_stretches(utterance: Utterance, *, most: int = 5) -> list[Stretch]:
    """Return the stretches of up to 300 ms that hold the most square error, the worst first."""
    track = utterance.track
    if track is None or not track.voiced.any():
        return []
    times, errors = track.voiced_times, residual(utterance.parameters, track)
    stops = times.searchsorted(times + _STRETCH_SECONDS)
    totals = np.concatenate([[0.0], np.cumsum(errors**2)])
    held = totals[stops] - totals[:-1]
    stretches: list[Stretch] = []
    while len(stretches) < most and held.max() >= 0:
        first = int(held.argmax())
        stop = stops[first]
        start, end = times[first] - track.step / 2, times[stop - 1] + track.step / 2
        stretches.append(Stretch(float(start), float(end), rms_semitones(errors[first:stop])))
        held[stops.searchsorted(first, side="right") : stop] = -1.0
    return stretches
