"""Between commands in time and values per accent group: table 2 of Hirose and colleagues."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from fujiedit.annotation.units import Script
from fujiedit.model.arrays import Floats, Mask
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.oddities import (
    LARGEST_SIZE,
    LEAST_PHRASE_DISTANCE,
    SHORTEST_ACCENT,
    SMALLEST_SIZE,
)

# In seconds: how long a command usually comes before the speech that it belongs to.
_PHRASE_LEAD, _ACCENT_LEAD = 0.25, 0.05
# A group after a pause or a mark counts as this much nearer to a phrase command.
_PULL_OF_BREAK = 0.25
_FURTHEST_OFFSET = 2.0

SHORTEST_GAP = 0.01


@dataclass(frozen=True, eq=False)
class PhraseOutputs:
    """For each group: whether a phrase command heads it, its Ap, and T0 less the group's start."""

    flag: Mask
    magnitude: Floats
    offset: Floats

    def commands(self, script: Script) -> list[PhraseCommand]:
        onsets = script.starts + self.offset.clip(-_FURTHEST_OFFSET, _FURTHEST_OFFSET)
        return list(map(PhraseCommand, onsets[self.flag], self.magnitude[self.flag]))


@dataclass(frozen=True, eq=False)
class AccentOutputs:
    """For each group: Aa, 0 without a command, and T1 and T2 less their anchors."""

    amplitude: Floats
    onset: Floats
    offset: Floats

    @property
    def flag(self) -> Mask:
        return self.amplitude != 0

    def commands(self, script: Script) -> list[AccentCommand]:
        values = zip(script.groups, self.onset, self.offset, self.amplitude, strict=True)
        return [AccentCommand(g.rise + t1, g.fall + t2, aa) for g, t1, t2, aa in values if aa]


def phrase_outputs(script: Script, parameters: Parameters) -> PhraseOutputs:
    """Give each phrase command to the group that it leads into. Two for one group are merged."""
    pull = _PULL_OF_BREAK * np.array(
        [not i or g.follows_break for i, g in enumerate(script.groups)]
    )
    magnitude, moment = np.zeros((2, len(script.groups)))
    for phrase in parameters.phrases:
        index = np.argmin(abs(script.starts - phrase.onset - _PHRASE_LEAD) - pull)
        offset = phrase.onset - script.starts[index]
        if phrase.magnitude > 0 and phrase.onset < script.end and abs(offset) <= _FURTHEST_OFFSET:
            magnitude[index] += phrase.magnitude
            moment[index] += phrase.magnitude * offset
    flag = magnitude > 0
    return PhraseOutputs(flag, magnitude, moment / np.where(flag, magnitude, 1))


def accents_by_group(script: Script, parameters: Parameters) -> list[list[AccentCommand]]:
    """Give each accent command to a group. One that covers several accents is cut between them."""
    starts = script.starts - _ACCENT_LEAD
    ends = np.array([group.end for group in script.groups]) - _ACCENT_LEAD
    nuclei = np.array([(group.rise + group.fall) / 2 for group in script.groups]) - _ACCENT_LEAD
    found: list[list[AccentCommand]] = [[] for _ in script.groups]
    for accent in parameters.accents:
        if accent.duration <= 0 or not accent.amplitude:
            continue
        covered = np.flatnonzero((accent.onset <= nuclei) & (nuclei <= accent.offset))
        if not len(covered):
            overlaps = np.minimum(ends, accent.offset) - np.maximum(starts, accent.onset)
            covered = overlaps.argmax(keepdims=True) if overlaps.max() > -0.1 else covered
        for index in covered:
            onset = accent.onset if index == covered[0] else starts[index]
            offset = accent.offset if index == covered[-1] else starts[index + 1]
            found[index].append(replace(accent, onset=onset, offset=offset))
    return found


def largest(accents: Iterable[AccentCommand]) -> AccentCommand | None:
    """Return the command with the largest area, which stands for its group."""
    return max(accents, key=lambda accent: abs(accent.amplitude) * accent.duration, default=None)


def accent_outputs(script: Script, parameters: Parameters) -> AccentOutputs:
    """Describe the largest accent command of each group."""
    table = np.zeros((len(script.groups), 3))
    for index, accents in enumerate(accents_by_group(script, parameters)):
        if accent := largest(accents):
            group = script.groups[index]
            table[index] = accent.amplitude, accent.onset - group.rise, accent.offset - group.fall
    return AccentOutputs(*table.T)


def sensible(
    script: Script,
    blank: Parameters,
    phrases: Iterable[PhraseCommand],
    accents: Iterable[AccentCommand],
    *,
    shortest: float = SHORTEST_ACCENT,
    gap: float = SHORTEST_GAP,
) -> Parameters:
    """Return `blank` with the commands as a labeller would leave them.

    That is: in order, near the speech, of bounded size and not too small to matter, with accents
    at least `shortest` long and `gap` apart. All take the α and β of `blank`.
    """
    earliest, latest = script.start - _FURTHEST_OFFSET, script.end + 0.3
    kept_phrases: list[PhraseCommand] = []
    for phrase in sorted(phrases, key=lambda command: command.onset):
        onset, magnitude = max(phrase.onset, earliest), phrase.magnitude
        if magnitude < SMALLEST_SIZE or onset > script.end:
            continue
        if kept_phrases and onset - kept_phrases[-1].onset < LEAST_PHRASE_DISTANCE:
            before = kept_phrases.pop()
            onset, magnitude = before.onset, before.magnitude + magnitude
        kept_phrases.append(
            PhraseCommand(_tidy(onset), _tidy(min(magnitude, LARGEST_SIZE)), blank.alpha)
        )
    kept_accents: list[AccentCommand] = []
    for accent in sorted(accents, key=lambda command: command.onset + command.offset):
        amplitude = float(np.clip(accent.amplitude, -LARGEST_SIZE * blank.signed, LARGEST_SIZE))
        onset, offset = max(accent.onset, script.start - 0.5), min(accent.offset, latest)
        if abs(amplitude) < SMALLEST_SIZE or onset > latest:
            continue
        if kept_accents and onset < (last := kept_accents[-1]).offset + gap:
            # They meet halfway, as far as the earlier one can give way.
            meeting = max((last.offset + onset - gap) / 2, last.onset + shortest)
            kept_accents[-1] = replace(last, offset=_tidy(meeting))
            onset = meeting + gap
        times = _tidy(onset), _tidy(max(offset, onset + shortest))
        if times[0] <= latest:
            kept_accents.append(AccentCommand(*times, _tidy(amplitude), blank.beta))
    return blank.with_commands([*kept_phrases, *kept_accents])


def _tidy(value: float) -> float:
    """Round as a PAC file does, so that a prediction is the same before and after saving."""
    return round(float(value), 4)
