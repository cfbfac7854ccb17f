"""How far refining may move each command without changing what the reading says."""

import math

import numpy as np

from fujiedit.extraction.guide import Guide
from fujiedit.extraction.search.costs import LEAST_OVERLAP, SHORTEST_PHRASE
from fujiedit.extraction.search.evidence import Evidence
from fujiedit.extraction.search.linking import PHRASE_BEHIND, met_targets
from fujiedit.model.arrays import Floats
from fujiedit.model.commands import AccentCommand, Command, Parameters, PhraseCommand

# In seconds: an accent command that is on at a phrase command ends within this time.
LONGEST_OVERHANG = 0.14
# In seconds: how far T1 and T2 may lie from those of a timed target.
_TARGET_REACH = 0.095


def leeway(
    parameters: Parameters, evidence: Evidence, guide: Guide | None, span: tuple[float, float]
) -> dict[Command, Floats]:
    """Return a row (earliest, latest) for the T0 of each command, or for its T1 and its T2.

    Commands stay within `span` and with their labels, and no phrase command moves into an accent
    command or to the very end of the speech. Where a command is now is always allowed.
    """
    ranges: dict[Command, Floats] = {}
    for phrase in parameters.phrases:
        latest = max(evidence.times[0], evidence.times[-1] - SHORTEST_PHRASE) - 1e-3
        if phrase.link:
            latest = min(latest, phrase.link.start + PHRASE_BEHIND)
        ranges[phrase] = np.array([[-math.inf, latest]])
    for accent in parameters.accents:
        ranges[accent] = _on_its_labels(accent, guide)
    following = parameters.accent_table[:, 0].searchsorted(parameters.phrase_table[:, 0])
    for phrase, index in zip(parameters.phrases, following.tolist(), strict=True):
        for accent in parameters.accents[max(index - 1, 0) : index + 1]:
            _keep_apart(phrase, accent, ranges[phrase], ranges[accent])
    for command, rows in ranges.items():
        times = (
            [command.onset, command.offset]
            if isinstance(command, AccentCommand)
            else [command.onset]
        )
        rows[:, 0] = np.minimum(np.maximum(rows[:, 0], span[0]), times)
        rows[:, 1] = np.maximum(np.minimum(rows[:, 1], span[1]), times)
    return ranges


def _on_its_labels(accent: AccentCommand, guide: Guide | None) -> Floats:
    rows = np.array([[-math.inf, math.inf]] * 2)
    targets = met_targets(accent, guide) if guide else []
    if timed := [target for target in targets if target.is_timed and target.link == accent.link]:
        rows = np.add.outer([timed[0].onset, timed[0].offset], [-_TARGET_REACH, _TARGET_REACH])
    if targets:
        first, last = targets[0].middle, targets[-1].middle
    elif guide and (chosen := _chosen_place(accent, guide)):
        first, last = chosen[1] - LEAST_OVERLAP, chosen[0] + LEAST_OVERLAP
    elif accent.link:
        first, last = accent.link.end - LEAST_OVERLAP, accent.link.start + LEAST_OVERLAP
    else:
        return rows
    rows[0, 1], rows[1, 0] = min(rows[0, 1], first), max(rows[1, 0], last)
    return rows


def _chosen_place(accent: AccentCommand, guide: Guide) -> tuple[float, float] | None:
    """Return the label that the command overlaps most, if the user has chosen the labels."""
    if not guide.is_strict:
        return None
    return max(
        ((p.start, p.end) for p in guide.between(accent.onset, accent.offset).accent_places),
        key=lambda place: min(place[1], accent.offset) - max(place[0], accent.onset),
        default=None,
    )


def _keep_apart(
    phrase: PhraseCommand, accent: AccentCommand, of_phrase: Floats, of_accent: Floats
) -> None:
    """Share out the room between a phrase command and the midst of a neighbouring accent."""
    if phrase.onset <= accent.onset:
        border = (phrase.onset + accent.onset) / 2
        of_phrase[0, 1] = min(of_phrase[0, 1], border - 1e-3)
        of_accent[0, 0] = max(of_accent[0, 0], border)
    else:
        border = (phrase.onset + accent.offset - LONGEST_OVERHANG) / 2
        of_phrase[0, 0] = max(of_phrase[0, 0], border)
        of_accent[1, 1] = min(of_accent[1, 1], border + LONGEST_OVERHANG)
