"""The slots that an utterance's labels give, with what the text says of each word."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache

import numpy as np

from fujiedit.annotation.accents import UNKNOWN, accented_labels, holds_only_breaks, tells_accents
from fujiedit.annotation.cues import Cues, Site, read_cues
from fujiedit.annotation.pauses import SHORTEST_PAUSE
from fujiedit.annotation.punctuation import SENTENCE_ENDS
from fujiedit.annotation.slots import AccentSlots, PhraseSlots
from fujiedit.model.arrays import Floats, Mask
from fujiedit.model.labels import Tier, require_tier
from fujiedit.paths import resource_folder

# Until the sound is heard, a phrase is this much less likely to begin where there is no pause.
_NO_PAUSE_COST = 6.0
_PUNCTUATION = ' .,;:!?"“”„«»¿¡()'


@dataclass(frozen=True, eq=False)
class LabelSlots:
    """The slots that some `cues` give.

    If `has_choice`, the user has named a tier, and only the words that it chooses may be accented.
    Those that begin at `required_starts` must be, because the tier says that they were.
    """

    cues: Cues
    has_choice: bool = False
    required_starts: tuple[float, ...] = ()

    @cached_property
    def _sites(self) -> list[Site]:
        """The sites, and the words that a named tier has passed over."""
        sites = list(self.cues.sites)
        if all(site.basis == "named" for site in sites):
            chosen = {site.link for site in sites}
            sites += [Site(x.start, x.end, "extent", x) for x in self.cues.units if x not in chosen]
        return sorted(sites, key=lambda site: (site.link.start, site.start))

    @cached_property
    def accents(self) -> AccentSlots | None:
        return slots if (slots := AccentSlots.of(self._sites)).links else None

    @cached_property
    def phrases(self) -> PhraseSlots | None:
        junctions = self.cues.junctions
        costs = np.array([_NO_PAUSE_COST * (j.pause < SHORTEST_PAUSE) for j in junctions])
        return PhraseSlots(tuple(j.link for j in junctions), costs) if junctions else None

    @cached_property
    def chosen_starts(self) -> Floats:
        return np.array([site.link.start for site in self._sites if site.basis == "named"])

    @cached_property
    def text_columns(self) -> dict[str, Floats]:
        """What the labels say of the word or group of each phrase slot, as numbers."""
        junctions = self.cues.junctions
        texts = [junction.link.text for junction in junctions]
        function_words, hesitations = weak_words(texts)
        stresses = {s.link.start: s.stress for s in self._sites if s.stress is not None}
        columns = {
            "start": [j.link.start for j in junctions],
            "end": [j.link.end for j in junctions],
            "pause": [j.pause for j in junctions],
            "comma": [bool(j.mark) for j in junctions],
            "stop": [j.is_break or j.mark in SENTENCE_ENDS for j in junctions],
            "letters": [max(sum(map(str.isalnum, text)), 1) for text in texts],
            "function_word": function_words.tolist(),
            "hesitation": hesitations.tolist(),
            "unstressed": [1 - min(stresses.get(j.link.start, 1), 1) for j in junctions],
        }
        return {name: np.array(values, np.float64) for name, values in columns.items()}


def label_slots(
    tiers: Sequence[Tier],
    text: str = "",
    *,
    tier: str = "",
    accented: str = "",
    tonal: bool = False,
) -> LabelSlots | None:
    """Return the slots of the cues that `read_cues` gives for the same arguments."""
    return _cached_slots(_SameTiers(tuple(tiers)), text, tier, accented, tonal)


@dataclass(frozen=True)
class _SameTiers:
    """A key that is quick to look up: it hashes no label, and identical tiers compare at once."""

    tiers: tuple[Tier, ...] = field(hash=False)


# Each nudge of a command asks again, and the labels of a long recording take a while to read.
@lru_cache(maxsize=4)
def _cached_slots(
    key: _SameTiers, text: str, tier: str, accented: str, tonal: bool
) -> LabelSlots | None:
    tiers = key.tiers
    cues = read_cues(tiers, text, tier=tier, accented=accented, tonal=tonal)
    if cues is None:
        return None
    if not tier or any(site.basis != "named" for site in cues.sites):
        return LabelSlots(cues)
    named = require_tier(tiers, tier)
    has_choice = bool(accented) or not holds_only_breaks(named)
    if not (accented or tells_accents(named)):
        return LabelSlots(cues, has_choice)
    # Where the labeller could not tell, the search decides.
    pairs = zip(cues.sites, accented_labels(named, accented), strict=False)
    required = (site.link.start for site, label in pairs if accented or label.text != UNKNOWN)
    return LabelSlots(cues, has_choice, tuple(required))


def weak_words(texts: Sequence[str]) -> tuple[Mask, Mask]:
    """Say which of an utterance's words are function words, and which are hesitations.

    Labels do not name their language, so it is the one whose list holds most of the words.
    """
    hesitations, languages = _lists()
    words = [text.lower().replace("’", "'").strip(_PUNCTUATION) for text in texts]
    found = max(([word in listed for word in words] for listed in languages), key=sum)
    return np.array(found, bool), np.array([word in hesitations for word in words], bool)


@cache
def _lists() -> tuple[set[str], list[set[str]]]:
    lists = tomllib.loads((resource_folder() / "function-words.toml").read_text("utf-8"))
    return set(lists["hesitations"].split()), [set(x.split()) for x in lists["languages"].values()]
