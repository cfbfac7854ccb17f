"""The timing of commands in their speech: from the stressed syllable, its vowel, or the phrase."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from fujiedit.annotation import roles
from fujiedit.annotation.accents import toned_syllables
from fujiedit.annotation.label_finder import LabelFinder, text_in
from fujiedit.annotation.links import fully_linked, is_accent
from fujiedit.annotation.script import NoUnitsError, read_script
from fujiedit.annotation.units import Syllable
from fujiedit.model.commands import AccentCommand, Command, Link, PhraseCommand
from fujiedit.model.labels import Tier
from fujiedit.model.utterance import Utterance


class Timing(NamedTuple):
    """Columns of a table. Times are in seconds, negative if the command is earlier, or NaN."""

    syllable: str | None = None
    vowel: str | None = None
    tone: str | None = None
    t1_from_syllable: float = math.nan
    t2_from_syllable_end: float = math.nan
    t1_from_vowel: float = math.nan
    t2_from_vowel_end: float = math.nan
    t0_from_phrase: float = math.nan


def timings(utterance: Utterance) -> dict[Command, Timing]:
    """Return the timing of each of the result's commands.

    An accent command is measured from the stressed syllable of its word, wherever it lies itself,
    and a tone command from its own syllable. A boundary rise has no such syllable. Commands from a
    fit without labels, or from another tool, are first linked by their place.
    """
    commands = utterance.parameters.commands
    syllables = _labelled_syllables(utterance)
    names = roles.tiers_by_role(utterance.tiers).get(roles.SYLLABLES)
    tones = tone_tier(utterance.tiers) if utterance.parameters.signed else None
    tone_finder = tones and LabelFinder(tones)
    found = dict.fromkeys(commands, Timing())
    for command, linked in zip(commands, fully_linked(utterance).parameters.commands, strict=True):
        link = linked.link
        if isinstance(command, PhraseCommand):
            found[command] = Timing(t0_from_phrase=command.onset - link.start if link else math.nan)
        elif tone_finder and (toned := tone_finder.label_of(command)):
            own = _within(syllables, Link("syllable", toned.start, toned.end))
            syllable = own[0] if len(own) == 1 else Syllable(toned.start, toned.end)
            found[command] = _from_syllable(command, syllable, names)._replace(tone=toned.text)
        elif link and is_accent(linked):
            stressed = _stressed(command, _within(syllables, link))
            found[command] = _from_syllable(command, stressed, names) if stressed else Timing()
    return found


def tone_tier(tiers: Sequence[Tier]) -> Tier | None:
    """Return the syllables, each with its tone number as its text, if a tier gives tones."""
    likeliest_first = sorted(tiers, key=lambda tier: tier.role != roles.TONES)
    found = next(filter(None, map(toned_syllables, likeliest_first)), None)
    return Tier("tones", tuple(found)) if found else None


def _labelled_syllables(utterance: Utterance) -> list[Syllable]:
    """Syllables that are guessed from the spelling have no true times."""
    try:
        script = read_script(utterance.tiers, utterance.text)
    except NoUnitsError:
        return []
    is_labelled = roles.SYLLABLES in script.sources
    return [syllable for word in script.words for syllable in word.syllables if is_labelled]


def _within(syllables: Sequence[Syllable], link: Link) -> Sequence[Syllable]:
    first, stop = (
        bisect_left(syllables, t, key=lambda s: s.middle) for t in (link.start, link.end)
    )
    return syllables[first:stop]


def _stressed(accent: AccentCommand, syllables: Sequence[Syllable]) -> Syllable | None:
    """Return a word's stressed syllable, or its only one. A tie goes to that under the command."""

    def claim(syllable: Syllable) -> tuple[float, float]:
        overlap = min(syllable.end, accent.offset) - max(syllable.start, accent.onset)
        return syllable.stress, overlap

    best = max(syllables, key=claim, default=None)
    return best if best and (best.stress or len(syllables) == 1) else None


def _from_syllable(accent: AccentCommand, syllable: Syllable, names: Tier | None) -> Timing:
    vowel, spelt = syllable.vowel, " ".join(phone.text for phone in syllable.phones)
    return Timing(
        syllable=(names and text_in(names, syllable.start, syllable.end)) or spelt or None,
        vowel=vowel.text if vowel else None,
        t1_from_syllable=accent.onset - syllable.start,
        t2_from_syllable_end=accent.offset - syllable.end,
        t1_from_vowel=accent.onset - vowel.start if vowel else math.nan,
        t2_from_vowel_end=accent.offset - vowel.end if vowel else math.nan,
    )
