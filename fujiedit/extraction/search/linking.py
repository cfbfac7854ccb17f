"""Which word, accent group or phrase each command belongs to."""

from collections.abc import Collection
from dataclasses import replace

from fujiedit.extraction.guide import AccentPlace, AccentTarget, Guide, PhrasePlace
from fujiedit.extraction.search.costs import ACCENT_LAG
from fujiedit.extraction.search.steps import PHRASE_AHEAD
from fujiedit.model.commands import AccentCommand, Command, Link, Parameters, PhraseCommand

# In seconds: an accent is heard where F0 rises and peaks, which is within this time after T1.
_RISE_SECONDS = 0.25
# Each unit of a place's cost counts against it like this many seconds of bad timing.
_PHRASE_SECONDS_PER_COST, _ACCENT_SECONDS_PER_COST = 0.05, 0.15
# In seconds: a rise that begins this close to the end of a phrase is too late for an accent.
_LATE_RISE = 0.15
# In seconds: the usual time from a phrase command to its phrase, and how late it may come.
_PHRASE_LEAD, PHRASE_BEHIND = 0.2, 0.09


def with_links(
    parameters: Parameters, guide: Guide | None, *, keep: Collection[Command] = ()
) -> Parameters:
    """Link the commands to the guide's labels, except locked ones and those to `keep`."""
    commands: list[Command] = []
    for command in parameters.commands:
        if command.locked or command in keep:
            commands.append(command)
        elif guide is None:
            commands.append(replace(command, link=None))
        elif isinstance(command, PhraseCommand):
            commands.append(replace(command, link=_phrase_link(command, guide)))
        else:
            link = _accent_link(command, guide, commands[-1].link if commands else None)
            commands.append(replace(command, link=link))
    return parameters.with_commands(commands)


def met_targets(accent: AccentCommand, guide: Guide) -> list[AccentTarget]:
    """Return the targets that a command meets."""
    return [
        target
        for target in guide.between(accent.onset - 2 * _RISE_SECONDS, accent.offset).targets
        if accent.onset <= target.middle <= accent.offset and target.sign * accent.amplitude > 0
    ]


def _phrase_link(phrase: PhraseCommand, guide: Guide) -> Link | None:
    """Choose the strongest break within reach, and of equal ones the best timed."""
    first, last = phrase.onset - PHRASE_BEHIND - 1e-6, phrase.onset + PHRASE_AHEAD
    near = guide.between(first, last).phrase_places
    within = [place for place in near if first <= place.link.start <= last]

    def distance(place: PhrasePlace) -> float:
        mistiming = abs(place.link.start - phrase.onset - _PHRASE_LEAD)
        unlikeliness = _PHRASE_SECONDS_PER_COST * place.cost * (1 - place.strength) - place.strength
        return mistiming + unlikeliness * bool(within)

    best = min(within or near, key=distance, default=None)
    return best.link if best else None


def _accent_link(accent: AccentCommand, guide: Guide, previous: Link | None) -> Link | None:
    if targets := met_targets(accent, guide):
        return min(targets, key=lambda target: abs(target.onset - accent.onset)).link
    near = guide.between(accent.onset - 4 * _RISE_SECONDS, accent.offset + ACCENT_LAG)
    start = accent.onset + ACCENT_LAG
    end = min(accent.offset, accent.onset + _RISE_SECONDS) + 2 * ACCENT_LAG

    def claim(place: AccentPlace) -> float:
        in_word = min(end, place.link.end) - max(start, place.link.start)
        in_place = max(min(end, place.end) - max(start, place.start), 0.0)
        # A plateau may begin on a function word, on the way to the stress that it is for.
        held = min(accent.offset + ACCENT_LAG, place.end) - max(start, place.start)
        return (
            in_word
            + in_place
            + min(max(held, 0.0), _RISE_SECONDS) / 2
            - _ACCENT_SECONDS_PER_COST * place.cost
        )

    units = [place for place in near.accent_places if place.link.kind != "boundary"]
    if (best := max(units, key=claim, default=None)) is None:
        return None
    rise = replace(best.link, kind="boundary")
    if not any(p.link == rise and accent.offset > p.start - ACCENT_LAG for p in near.accent_places):
        return best.link
    # The command lasts to the end of a phrase. It is the word's accent unless it comes too late.
    is_late = accent.onset > min(best.end, rise.end - _LATE_RISE)
    return rise if is_late or previous == best.link else best.link
