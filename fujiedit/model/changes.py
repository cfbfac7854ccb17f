"""Where in time two states of an utterance differ."""

import numpy as np

from fujiedit.model.commands import Command
from fujiedit.model.editing import span_of
from fujiedit.model.labels import Tier
from fujiedit.model.ordered_commands import differing
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance

Span = tuple[float, float]


def changed_spans(before: Utterance, after: Utterance) -> list[Span]:
    """Return the time of each command, F0 correction, boundary and label text that differs.

    What belongs to no one time, such as Fb, a new measurement or a whole tier, is left out.
    """
    # An edit hands on most commands as they are, and a long recording has thousands to hash.
    phrases = differing(before.parameters.phrases, after.parameters.phrases)
    accents = differing(before.parameters.accents, after.parameters.accents)
    gone: list[Command] = [*phrases[0], *accents[0]]
    come: list[Command] = [*phrases[1], *accents[1]]
    old_ones, new_ones = ({id(command): command for command in side} for side in (gone, come))
    commands = {old_ones[key] for key in old_ones.keys() - new_ones.keys()}
    commands ^= {new_ones[key] for key in new_ones.keys() - old_ones.keys()}
    spans = [span_of(command) for command in commands]
    if before.track is not None and after.track is not None:
        spans += _corrected_frames(before.track, after.track)
    for old, new in changed_tiers(before, after):
        spans += _changed_labels(old, new)
    return sorted(spans)


def changed_tiers(before: Utterance, after: Utterance) -> list[tuple[Tier, Tier]]:
    """Return both states of each tier whose labels differ, unless tiers were added or removed."""
    if len(before.tiers) != len(after.tiers):
        return []
    pairs = zip(before.tiers, after.tiers, strict=True)
    return [(old, new) for old, new in pairs if old is not new and old.labels != new.labels]


def _corrected_frames(old: F0Track, new: F0Track) -> list[Span]:
    if old is new or not (
        new.shares_measurement(old) or np.array_equal(old.measured, new.measured)
    ):
        return []
    return [(time, time) for time in new.times[old.f0 != new.f0].tolist()]


def _changed_labels(old: Tier, new: Tier) -> list[Span]:
    # A label can be long, so a moved boundary counts at its own time only.
    moved = np.setxor1d(old.boundaries, new.boundaries).tolist()
    if moved:
        return [(time, time) for time in moved]
    return [(label.start, label.end) for label in set(old.labels) ^ set(new.labels)]
