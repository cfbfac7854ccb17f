"""From an utterance's labels to a guide for the search. `annotation` says what the labels mean."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fujiedit.annotation.accents import holds_only_breaks
from fujiedit.annotation.cues import Cues, Junction, Site, read_cues
from fujiedit.annotation.pauses import SHORTEST_PAUSE
from fujiedit.annotation.punctuation import SENTENCE_ENDS
from fujiedit.extraction.guide import AccentPlace, AccentTarget, Guide, PhrasePlace
from fujiedit.extraction.settings import Settings
from fujiedit.model.label_doubts import without_wrong_text
from fujiedit.model.labels import Label, Tier, require_tier

# Mixdorff, Fujisaki, Chen and Hu, table 1. The neutral tone asks for nothing.
POLARITIES = {"1": (1,), "2": (-1, 1), "3": (-1,), "4": (1, -1), "5": (), "0": ()}

# In seconds: a tone command begins this long before its syllable.
_TONE_LEAD = 0.05
# In seconds: T1 lies this long before the high morae, and T2 this long after them.
_MORA_MARGIN = 0.03
# In seconds: the end of a phrase's last word, where a boundary rise is on.
_BOUNDARY_SECONDS = 0.12

# What an accent command costs on top of its usual price, by where it lies.
_ON_STRESS, _ON_WEAK_WORD, _AT_BOUNDARY, _OFF_STRESS = -1.0, 2.0, 0.5, 2.5
# Accent types and tones account for nearly every command.
_OFF_TARGET = 12.0
# In seconds: a word up to the first length is most likely a function word, and one from the second
# a content word. This stands in for a dictionary, in any language.
_WORD_LENGTHS = (0.1, 0.25)
# How surely a phrase begins after pauses of these lengths in seconds, and after a comma.
_PAUSE_STRENGTHS = (0.0, 0.03, 0.15), (0.0, 0.6, 1.0)
_COMMA_STRENGTH = 0.8
# What a phrase command costs on top of its usual price, after words of these lengths in seconds.
# A phrase seldom ends in a function word, and speakers lengthen the word that it does end in.
_AFTER_WORD = (0.15, 0.5), (8.0, -1.0)


def guide_from(
    tiers: Sequence[Tier], text: str, settings: Settings, doubts: Sequence[Label] = ()
) -> Guide | None:
    """Return the guide that the settings ask for. None if they want none, or no label helps.

    Labels that the aligner's `doubts` call those of a wrong text guide only if a tier is named.
    """
    if not settings.named_tier:
        tiers = without_wrong_text(tiers, doubts)
    if not settings.tier or not (tiers or settings.named_tier):
        return None
    cues = read_cues(
        tiers, text, tier=settings.named_tier, accented=settings.accented, tonal=settings.signed
    )
    if cues is None:
        return None
    has_types = any(site.basis == "accent type" for site in cues.sites)
    phrases = _phrase_places(cues.junctions, has_types)
    if _are_chosen(cues, tiers, settings):
        chosen = tuple(AccentPlace(site.link, site.start, site.end) for site in cues.sites)
        return Guide(cues.sources, chosen, (), phrases, math.inf)
    targets = tuple(target for site in cues.sites for target in _targets(site))
    if settings.signed and not targets:
        # Any syllable of a tone language may have commands, stressed or not.
        words = (AccentPlace(site.link, site.link.start, site.link.end) for site in cues.sites)
        return Guide(cues.sources, tuple(words), (), phrases)
    places = sorted([*map(_place, cues.sites), *_boundaries(cues)], key=lambda place: place.start)
    stray_cost = _OFF_TARGET if targets else _OFF_STRESS if places else 0.0
    return Guide(cues.sources, tuple(places), targets, phrases, stray_cost)


def _are_chosen(cues: Cues, tiers: Sequence[Tier], settings: Settings) -> bool:
    """Say whether the user has named the only labels that may take accents, be it none."""
    if not settings.named_tier or any(site.basis != "named" for site in cues.sites):
        return False
    return bool(settings.accented) or not holds_only_breaks(require_tier(tiers, settings.tier))


def _phrase_places(junctions: Sequence[Junction], has_types: bool) -> tuple[PhrasePlace, ...]:
    before = [0.0, *(j.link.end - j.link.start for j in junctions)][:-1]
    costs = np.interp(before, *_AFTER_WORD).tolist()
    return tuple(
        PhrasePlace(junction.link, _strength(junction, has_types), 0.0 if has_types else cost)
        for junction, cost in zip(junctions, costs, strict=True)
    )


def _strength(junction: Junction, has_types: bool) -> float:
    # Labels with accent types mark a pause only where a breath group ends, however short it is.
    if junction.is_break or junction.mark in SENTENCE_ENDS or (has_types and junction.pause):
        return 1.0
    by_pause = float(np.interp(junction.pause, *_PAUSE_STRENGTHS))
    return min(by_pause + _COMMA_STRENGTH * bool(junction.mark), 1.0)


def _place(site: Site) -> AccentPlace:
    link = site.link
    if site.basis == "accent type":
        return AccentPlace(link, link.start, link.end, _OFF_TARGET)
    if site.basis == "tone":
        return AccentPlace(link, site.start - _TONE_LEAD, site.end, 0.0)
    best = _ON_STRESS if site.basis == "stress" else 0.0
    cost = float(np.interp(link.end - link.start, _WORD_LENGTHS, (_ON_WEAK_WORD, best)))
    if site.stress is not None and site.stress < 1:
        cost = _ON_WEAK_WORD + (cost - _ON_WEAK_WORD) * site.stress
    return AccentPlace(link, site.start, site.end, cost)


def _targets(site: Site) -> Iterator[AccentTarget]:
    if site.basis == "accent type":
        yield AccentTarget(site.link, site.start - _MORA_MARGIN, site.end + _MORA_MARGIN, 1, True)
    elif site.basis == "tone":
        signs = POLARITIES[site.tone]
        edges = np.linspace(site.start - _TONE_LEAD, site.end, len(signs) + 1).tolist()
        for sign, onset, offset in zip(signs, edges, edges[1:], strict=False):
            yield AccentTarget(site.link, onset, offset, sign)


def _boundaries(cues: Cues) -> Iterator[AccentPlace]:
    """Give a place for a rise at the end of each word or group that ends a phrase."""
    following: list[Junction | None] = [*cues.junctions[1:], None]
    ends = {
        junction.link.end
        for junction, after in zip(cues.junctions, following, strict=False)
        if after is None or after.mark or after.is_break or after.pause >= SHORTEST_PAUSE
    }
    for site in cues.sites:
        if (end := site.link.end) in ends and site.basis != "tone":
            cost = _OFF_TARGET if site.basis == "accent type" else _AT_BOUNDARY
            start = max(end - _BOUNDARY_SECONDS, site.link.start)
            yield AccentPlace(replace(site.link, kind="boundary"), start, end, cost)
