"""The stretches where automatic labels are suspect, and when they stop being so."""

from collections.abc import Sequence

from fujiedit.model.labels import Label, Tier

# The reasons, as the user reads them.
WRONG_TEXT = "the text does not fit"
BADLY_ALIGNED = "badly aligned"
UNWRITTEN = "speech that is not in the text"

# The tiers that aligning makes, and that doubts are about.
ALIGNED_TIERS = ("words", "syllables", "phones")
# The further tiers of Japanese. The name of the last says that nobody has heard these accents.
DICTIONARY_TIERS = ("morae", "accent phrases", "dictionary accent type")
# A label file has no other place for doubts than a tier.
DOUBTS_TIER = "alignment doubts"


def aligned_names(tiers: Sequence[Tier]) -> tuple[str, ...]:
    """Return the names that are the aligner's. Morae are a person's, unless its types are there."""
    is_japanese = any(tier.name.casefold() == DICTIONARY_TIERS[-1] for tier in tiers)
    return ALIGNED_TIERS + DICTIONARY_TIERS * is_japanese


def with_doubts_tier(tiers: Sequence[Tier], doubts: Sequence[Label]) -> tuple[Tier, ...]:
    """Return the tiers as they are written to a label file."""
    return (*tiers, Tier(DOUBTS_TIER, tuple(doubts))) if doubts else tuple(tiers)


def without_doubts_tier(tiers: Sequence[Tier]) -> tuple[tuple[Tier, ...], tuple[Label, ...]]:
    """Return the other tiers of a label file, and its doubts."""
    labels = (label for tier in tiers if tier.name == DOUBTS_TIER for label in tier.labels)
    others = tuple(tier for tier in tiers if tier.name != DOUBTS_TIER)
    return others, tuple(label for label in labels if label.text.strip())


def without_wrong_text(tiers: Sequence[Tier], doubts: Sequence[Label]) -> Sequence[Tier]:
    """Leave out the aligned tiers if the text does not fit for most of the time that they span."""
    wrong = sum(doubt.duration for doubt in doubts if doubt.text == WRONG_TEXT)
    if not wrong:
        return tiers
    return [
        tier
        for tier in tiers
        if tier.name.casefold() not in aligned_names(tiers)
        or (tier.labels and wrong < (tier.labels[-1].end - tier.labels[0].start) / 2)
    ]


def doubts_after_edit(
    doubts: Sequence[Label], before: Tier, after: Tier | None
) -> tuple[Label, ...]:
    """Drop each doubt in which a person has changed a label or a boundary.

    One edit does not mend a text that is wrong as a whole, so that doubt stays.
    """
    if before.name.casefold() not in ALIGNED_TIERS or not doubts:
        return tuple(doubts)
    if after is None:
        return () if before.name.casefold() == ALIGNED_TIERS[0] else tuple(doubts)
    moved = set(before.boundaries.tolist()) ^ set(after.boundaries.tolist())
    changed = [(time, time) for time in moved] or [
        (label.start + 1e-6, label.end - 1e-6) for label in set(after.labels) - set(before.labels)
    ]
    return tuple(
        doubt
        for doubt in doubts
        if doubt.text == WRONG_TEXT
        or not any(start <= doubt.end and end >= doubt.start for start, end in changed)
    )


def describe_doubts(doubts: Sequence[Label]) -> str:
    """Return a phrase such as "badly aligned at 1.2–1.9 s". It names the first three."""
    if [(doubt.start, doubt.text) for doubt in doubts] == [(0, WRONG_TEXT)]:
        return WRONG_TEXT
    named = [f"{doubt.text} at {doubt.start:.1f}–{doubt.end:.1f} s" for doubt in doubts[:3]]
    return "; ".join(named) + (f"; and {len(doubts) - 3} more" if doubts[3:] else "")
