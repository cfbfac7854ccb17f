"""What an utterance's labels lead a labeller to expect: where accents lie and phrases begin."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from fujiedit.annotation import roles
from fujiedit.annotation.accents import (
    accented_labels,
    break_times,
    holds_only_breaks,
    toned_syllables,
)
from fujiedit.annotation.pauses import ROUNDING, SHORTEST_PAUSE, has_speech, spoken
from fujiedit.annotation.script import NoUnitsError, read_script
from fujiedit.annotation.units import Script, Word
from fujiedit.errors import FujieditError
from fujiedit.model.commands import Link
from fujiedit.model.labels import Label, Tier, require_tier

Basis = Literal["accent type", "stress", "tone", "named", "extent"]

# In seconds: how far to either side of a point its accent lies, and how much a break's mark may
# come after the start of the next word.
_POINT_REACH, _BREAK_REACH = 0.1, 0.05


@dataclass(frozen=True)
class Site:
    """A place for an accent command, which would belong to `link`. Times are in seconds.

    `basis` says what `start` and `end` enclose: the morae that the `accent type` makes high, the
    syllable with the most `stress`, a syllable with the `tone` number, a label of the `named`
    tier, or, where no more is known, the `extent` of the word or group. `stress` is 1 or more for
    primary stress, 0.5 for secondary, 0 for a word known to have none, and None if unknown.
    """

    start: float
    end: float
    basis: Basis
    link: Link
    stress: float | None = None
    tone: str = ""


@dataclass(frozen=True)
class Junction:
    """A place where a phrase may begin: the start of a labelled accent group, or else of a word.

    `pause` is the silence before it in seconds, which is infinite for the first. `mark` is the
    punctuation before it. `is_break` says that the named tier ends a phrase there.
    """

    link: Link
    pause: float
    mark: str = ""
    is_break: bool = False

    @property
    def time(self) -> float:
        return self.link.start


@dataclass(frozen=True)
class Cues:
    """Sites and junctions in time order, and in `sources` what gave them, in the user's words.

    `units` are all that an accent can belong to: the labelled accent groups, or else the words.
    `script` has the words, syllables and groups themselves, unless the labels give none.
    """

    sites: tuple[Site, ...]
    junctions: tuple[Junction, ...]
    sources: tuple[str, ...]
    script: Script | None
    units: tuple[Link, ...] = ()


def read_cues(
    tiers: Sequence[Tier],
    text: str = "",
    *,
    tier: str = "",
    accented: str = "",
    tonal: bool = False,
) -> Cues | None:
    """Return the cues of all tiers that were not labelled from the melody, or None without any.

    The tier called `tier` is used whatever its role, and decides the sites: they are its labels
    that `accented` lists, or else its marked ones. If `tonal`, tone numbers give the sites.
    """
    named = require_tier(tiers, tier) if tier else None
    if named and not has_speech(named):
        raise FujieditError(f"the guiding tier '{named.name}' has no labels")
    by_tier = zip(tiers, roles.roles_of(tiers), strict=True)
    # Roles are fixed first, or a tier might pass for words once the others are gone.
    usable = [_fixed(t, role, tiers) for t, role in by_tier if role not in roles.FROM_MELODY]
    try:
        script = read_script(usable, text)
    except NoUnitsError:
        script = None
    links = _links(script) if script else []
    sites = list(_sites(script, links)) if script else []
    sources = _sources(script, sites) if script else []
    candidates = [named] if named else sorted(usable, key=lambda t: t.role != roles.TONES)
    # Bare numbers on a tier of no known role are tones too, if the user says that they may be.
    candidates += [] if named else [t for t in tiers if not t.role and t not in usable]
    toned = next(filter(None, map(toned_syllables, candidates)), []) if tonal else []
    if toned and not accented:
        sites = [_tone_site(syllable) for syllable in toned]
        links = links or [site.link for site in sites]
        sources = [*(name for name in sources if name != roles.STRESS), roles.TONES]
    elif named:
        if not (links or named.is_points):
            links = [Link("word", x.start, x.end, x.text.strip()) for x in spoken(named)]
        if accented or not (holds_only_breaks(named) or _is_used(named, tiers, script)):
            sites = _named_sites(named, accented, links)
        sources = [*sources, f"tier '{named.name}'"]
    if not (links or named):
        return None
    junctions = _junctions(links, script, named)
    if any(SHORTEST_PAUSE <= junction.pause < math.inf for junction in junctions):
        sources.append("pauses")
    if any(junction.mark for junction in junctions):
        sources.append("punctuation")
    return Cues(tuple(sites), junctions, tuple(sources), script, tuple(links))


def _fixed(tier: Tier, role: str, tiers: Sequence[Tier]) -> Tier:
    """Write a tier's role into it, if the role might be inferred otherwise from fewer tiers."""
    alone = roles.lone_tier([tier]) and not roles.lone_tier(tiers)
    passes_for_words = role == roles.OTHER and alone
    return replace(tier, role=role) if passes_for_words or role == roles.TONES else tier


def _is_used(named: Tier, tiers: Sequence[Tier], script: Script | None) -> bool:
    """Say whether a tier is the one that gives the script its words or groups anyway."""
    found = roles.tiers_by_role(tiers)
    is_unit = any(found.get(role) is named for role in (roles.WORDS, roles.GROUPS, roles.CONTEXTS))
    return bool(script) and is_unit and len(accented_labels(named)) == len(spoken(named))


def _links(script: Script) -> list[Link]:
    """Return the units that accents belong to: groups if they are labelled, or else words."""
    if roles.GROUPS not in script.sources:
        return [Link("word", word.start, word.end, word.text) for word in script.words]
    return [
        Link("group", group.start, group.end, " ".join(word.text for word in group.words))
        for group in script.groups
    ]


def _sites(script: Script, links: Sequence[Link]) -> Iterator[Site]:
    has_stress = roles.STRESS in script.sources
    if roles.GROUPS not in script.sources:
        for word, link in zip(script.words, links, strict=True):
            yield _stress_site([word], link, has_stress)
        return
    for group, link in zip(script.groups, links, strict=True):
        if group.accent_type is None:
            yield _stress_site(group.words, link, has_stress)
        else:
            yield Site(group.rise, group.fall, "accent type", link)


def _stress_site(words: Sequence[Word], link: Link, has_stress: bool) -> Site:
    syllables = (syllable for word in words for syllable in word.syllables)
    strongest = max(syllables, key=lambda s: (s.stress, s.end - s.start))
    if strongest.stress:
        return Site(strongest.start, strongest.end, "stress", link, strongest.stress)
    return Site(link.start, link.end, "extent", link, 0.0 if has_stress else None)


def _sources(script: Script, sites: Sequence[Site]) -> list[str]:
    units = [role for role in (roles.GROUPS, roles.WORDS) if role in script.sources]
    bases = {site.basis for site in sites}
    found = units[:1] or [roles.SYLLABLES]
    found += ["accent types"] if "accent type" in bases else []
    return found + ([roles.STRESS] if "stress" in bases else [])


def _tone_site(syllable: Label) -> Site:
    link = Link("syllable", syllable.start, syllable.end, f"tone {syllable.text}")
    return Site(syllable.start, syllable.end, "tone", link, tone=syllable.text)


def _named_sites(named: Tier, accented: str, links: Sequence[Link]) -> list[Site]:
    reach = _POINT_REACH if named.is_points else 0.0
    starts, ends = np.array([x.start for x in links]), np.array([x.end for x in links])
    sites = []
    for label in accented_labels(named, accented):
        start, end, middle = label.start - reach, label.end + reach, (label.start + label.end) / 2
        if links:
            link = links[int(np.maximum(starts - middle, middle - ends).argmin())]
        else:
            link = Link("syllable", start, end, label.text.strip())
        sites.append(Site(start, end, "named", link, 1.0))
    return sites


def _junctions(
    links: Sequence[Link], script: Script | None, named: Tier | None
) -> tuple[Junction, ...]:
    breaks = break_times(named) if named else np.empty(0)
    if not links:
        return tuple(Junction(Link("phrase", t, t), 0.0, is_break=True) for t in breaks.tolist())
    marks = {word.end: word.mark for word in script.words} if script else {}
    broken = set(np.searchsorted([link.start for link in links], breaks - _BREAK_REACH).tolist())
    junctions, end = [], -math.inf
    for index, link in enumerate(links):
        pause = link.start - end if link.start - end >= ROUNDING else 0.0
        begun = Link("phrase", link.start, link.end, link.text)
        junctions.append(Junction(begun, pause, marks.get(end, ""), index in broken))
        end = link.end
    return tuple(junctions)
