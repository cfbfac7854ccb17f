"""Commands for what the user says of a label: that it is accented, or that it begins a phrase."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter

from fujiedit.errors import FujieditError
from fujiedit.extraction.following import bounds, edits
from fujiedit.extraction.following.neighbourhood import LEAST_SIZE, SHORTEST_ACCENT, Span
from fujiedit.model import editing
from fujiedit.model.commands import AccentCommand, Command, Link, Parameters, PhraseCommand
from fujiedit.model.editing import AnyCommand
from fujiedit.model.track import F0Track

# In seconds: how long before its phrase a phrase command usually comes.
_USUAL_LEAD = 0.25
# In seconds: a command that begins further than this from a label has nothing to do with it.
_FURTHEST = 10.0


def accents_on(parameters: Parameters, label: Span) -> list[AccentCommand]:
    """Return the accent commands that belong to a word or a syllable."""
    start, end = label

    def belongs(accent: AccentCommand) -> bool:
        link, middle = accent.link, (accent.onset + accent.offset) / 2
        if link is None:
            return start <= middle < end
        if start <= (link.start + link.end) / 2 < end and link.end - link.start < 1.01 * (
            end - start
        ):
            return link.kind != "boundary"
        # The label is a part of the word, as a syllable is.
        return link.start <= (start + end) / 2 < link.end and start <= middle < end

    return [accent for accent in _near(parameters.accents, label) if belongs(accent)]


def phrases_before(parameters: Parameters, label: Span) -> list[PhraseCommand]:
    """Return the phrase commands of a phrase that begins with a word or a syllable."""
    earliest, latest = bounds.phrase_before(label[0])[0]
    return [
        p
        for p in _near(parameters.phrases, label)
        if (
            p.link.start <= sum(label) / 2 < p.link.end if p.link else earliest <= p.onset <= latest
        )
    ]


def accent_label(
    parameters: Parameters,
    track: F0Track,
    label: Span,
    link: Link,
    *,
    sign: int = 1,
    alone: bool = False,
) -> edits.Followed:
    """Add the accent command on a label that fits best. Commands of other words make room."""
    shortened = _making_room(parameters, label)
    start, end = label
    roomy = editing.replaced(parameters, shortened) if shortened else parameters
    accent = editing.new_accent(roomy, start, end, sign * LEAST_SIZE, anchor=(start + end) / 2)
    limits = bounds.accent_on(start, end)
    return edits.add(
        parameters, track, replace(accent, link=link), limits, shortened=shortened, alone=alone
    )


def begin_phrase(
    parameters: Parameters, track: F0Track, label: Span, link: Link, *, alone: bool = False
) -> edits.Followed:
    """Add the phrase command before a label that fits best."""
    limits, onsets = bounds.phrase_before(label[0]), parameters.phrase_table[:, 0]

    def clearance(time: float) -> float:
        return float(abs(onsets - time).min(initial=2 * _USUAL_LEAD + 0.01))

    onset = max((label[0] - _USUAL_LEAD, label[0] - _USUAL_LEAD / 2, label[0]), key=clearance)
    phrase = replace(editing.new_phrase(parameters, onset, LEAST_SIZE), link=link)
    return edits.add(parameters, track, phrase, limits, alone=alone)


def _near(commands: Sequence[AnyCommand], label: Span) -> Sequence[AnyCommand]:
    """Return the commands that begin near a label. The menus ask after every edit."""
    times = label[0] - _FURTHEST, label[1] + _FURTHEST
    first, stop = (bisect_left(commands, time, key=attrgetter("onset")) for time in times)
    return commands[first:stop]


def _making_room(parameters: Parameters, label: Span) -> dict[Command, Command]:
    """Cut back the accent commands that reach far into a label."""
    start, end = label
    middle, shortened = (start + end) / 2, dict[Command, Command]()
    for accent in _near(parameters.accents, label):
        is_in_the_way = accent.onset <= middle <= accent.offset
        overlap = min(accent.offset, end) - max(accent.onset, start)
        if not is_in_the_way and overlap < (end - start) / 3:
            continue
        link = accent.link
        home = link.start + link.end if link else accent.onset + accent.offset
        offset, onset = (
            max(start, accent.onset + SHORTEST_ACCENT),
            min(end, accent.offset - SHORTEST_ACCENT),
        )
        ways = [{"offset": offset}] * (offset < middle) + [{"onset": onset}] * (onset > middle)
        if ways and not accent.locked:
            shortened[accent] = editing.changed(accent, **ways[0 if home / 2 <= middle else -1])
        elif is_in_the_way:
            kind = "A locked" if accent.locked else "Another"
            raise FujieditError(f"{kind} accent command is in the way.")
    return shortened
