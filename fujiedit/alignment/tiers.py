"""The tiers that aligning makes, among an utterance's others."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from fujiedit.alignment.phones import is_nucleus
from fujiedit.annotation import roles
from fujiedit.annotation.label_finder import within
from fujiedit.formats.labels.tiers import without_gaps
from fujiedit.model.label_doubts import ALIGNED_TIERS, DICTIONARY_TIERS, aligned_names
from fujiedit.model.labels import Label, Tier, find_tier

_MOST_MARKS_NAMED = 8


@dataclass(frozen=True)
class AlignedLabels:
    """Labels without pauses, the doubts about them, and the marks of the text that were not said.

    `accent_types` has the type of each Japanese accent phrase, at the time of its first word.
    """

    words: tuple[Label, ...] = ()
    syllables: tuple[Label, ...] = ()
    phones: tuple[Label, ...] = ()
    accent_types: tuple[Label, ...] = ()
    doubts: tuple[Label, ...] = ()
    left_out: tuple[str, ...] = ()

    def __add__(self, later: "AlignedLabels") -> "AlignedLabels":
        return AlignedLabels(**{name: own + vars(later)[name] for name, own in vars(self).items()})


def describe_left_out(marks: Sequence[str]) -> str:
    """Return a phrase that names the marks of a text which were not taken for speech."""
    named = [f"“{mark[:40]}”" for mark in dict.fromkeys(marks)]
    more = f" and {len(named) - _MOST_MARKS_NAMED} more" if named[_MOST_MARKS_NAMED:] else ""
    return f"left out of the text, as not spoken: {', '.join(named[:_MOST_MARKS_NAMED])}{more}"


def tiers_in_the_way(tiers: Sequence[Tier]) -> list[Tier]:
    """Return the tiers whose labels aligning would replace."""
    return [t for t in tiers if _is_replaced(t, tiers) and any(label.text for label in t.labels)]


def _is_replaced(tier: Tier, tiers: Sequence[Tier]) -> bool:
    """A tier of sentences is never replaced, even if it is called `words`."""
    is_ours = tier.name.casefold() in aligned_names(tiers)
    return is_ours and roles.roles_of([tier]) != (roles.SENTENCES,)


def aligned_tiers(tiers: Sequence[Tier]) -> tuple[Tier, Tier, Tier] | None:
    """Return the tiers of words, syllables and phones, if all three are there."""
    intervals = [tier for tier in tiers if not tier.is_points]
    words, syllables, phones = (find_tier(intervals, name) for name in ALIGNED_TIERS)
    return (words, syllables, phones) if words and syllables and phones else None


def made_tiers(labels: AlignedLabels, start: float, end: float) -> list[Tier]:
    """Return the tiers of the labels, with empty intervals for the pauses."""
    made = dict(zip(ALIGNED_TIERS, (labels.words, labels.syllables, labels.phones), strict=True))
    if labels.accent_types:
        made |= zip(DICTIONARY_TIERS, (tuple(_morae(labels)), *_phrases(labels)), strict=True)
    return [Tier(name, tuple(without_gaps(Tier(name, x), start, end))) for name, x in made.items()]


def joined_tiers(made: Sequence[Tier], present: Sequence[Tier]) -> list[Tier]:
    """Put new tiers in place of the aligner's earlier ones, before all others.

    Where a person has labelled morae or accents, those of the dictionary are not added.
    """
    others = [
        replace(tier, name="segments") if tier.name.casefold() in ALIGNED_TIERS else tier
        for tier in present
        if not _is_replaced(tier, present)
    ]
    if roles.tier_with(others, roles.MORAE, roles.GROUPS, roles.ACCENT_TYPE, roles.CONTEXTS):
        made = [tier for tier in made if tier.name not in DICTIONARY_TIERS]
    return [*made, *others]


def _morae(labels: AlignedLabels) -> Iterator[Label]:
    """A syllable's first mora ends with its vowel, or midway in a long one. A coda is another."""
    for phones in filter(None, within(labels.syllables, labels.phones)):
        at = next((at for at, phone in enumerate(phones) if is_nucleus(phone.text)), -1)
        vowel, codas = phones[at], phones[at + 1 :]
        short = vowel.text.removesuffix("ː")
        if at >= 0:
            end = vowel.end if short == vowel.text else round((vowel.start + vowel.end) / 2, 6)
            yield Label(phones[0].start, end, "".join(p.text for p in phones[:at]) + short)
            if end < vowel.end:
                yield Label(end, vowel.end, short)
        yield from codas


def _phrases(labels: AlignedLabels) -> tuple[tuple[Label, ...], tuple[Label, ...]]:
    """Return the accent phrases, labelled with their words and labelled with their types."""
    starts = [*(label.start for label in labels.accent_types), labels.words[-1].end]
    spans = [Label(start, end, "") for start, end in pairwise(starts)]
    phrases, types = [], []
    for words, first in zip(within(spans, labels.words), labels.accent_types, strict=True):
        phrases.append(
            Label(first.start, (words or [first])[-1].end, "".join(w.text for w in words))
        )
        types.append(replace(phrases[-1], text=first.text))
    return tuple(phrases), tuple(types)
