"""Reading an utterance's labels and text as a script: words in accent groups."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from fujiedit.annotation import roles
from fujiedit.annotation.hts import context_tiers
from fujiedit.annotation.label_finder import text_in
from fujiedit.annotation.pauses import SHORTEST_PAUSE, spoken, stretches_of_speech
from fujiedit.annotation.punctuation import SENTENCE_ENDS, marks_after
from fujiedit.annotation.syllables import (
    labelled_syllables,
    syllables_of_phones,
    syllables_of_spelling,
    with_stress_tier,
)
from fujiedit.annotation.units import TEXT, Group, Script, Syllable, Word
from fujiedit.annotation.words import word_tier
from fujiedit.errors import FujieditError
from fujiedit.model.label_doubts import DICTIONARY_TIERS
from fujiedit.model.labels import Label, Tier, require_tier

_UNITS = (roles.GROUPS, roles.WORDS, roles.SYLLABLES, roles.PHONES)
# These give the units. Every other tier is a further one, and gives prediction its features.
_STRUCTURE = (*_UNITS, roles.MORAE, roles.STRESS, roles.CONTEXTS)
# Where no stress is marked, a word shorter than this many seconds is taken to have none.
_LONGEST_CLITIC = 0.15


class NoUnitsError(FujieditError):
    """The labels hold nothing that accents could belong to."""


def read_script(
    tiers: Sequence[Tier],
    text: str = "",
    *,
    group_tier: str = "",
    words_tier: str = "",
    ignored: Collection[str] = (),
) -> Script:
    """Find the accent groups, from their tier if there is one, else from words and stress.

    `group_tier` and `words_tier` name tiers whose names do not tell what they hold.
    """
    unwanted = {_usual_name(Tier(name, ())) for name in ignored}
    kept = [t for t in tiers if not {_usual_name(t), _usual_name(Tier(t.name, ()))} & unwanted]
    found = read_tiers_by_role(kept, text, group_tier=group_tier, words_tier=words_tier)
    further = {name: tier for name, tier in _further(kept, found).items() if name not in unwanted}
    found |= {role: _in_order(found[role]) for role in _UNITS if role in found}
    found = {role: tier for role, tier in found.items() if tier.labels}
    phones = found[roles.PHONES].labels if roles.PHONES in found else ()
    syllables = _syllables(found, phones)
    spans = _word_spans(found, syllables, tiers)
    if not text and roles.SENTENCES in found:
        text = " ".join(label.text for label in spoken(found[roles.SENTENCES]))
    marks = marks_after(spans, text)
    words = _words(spans, syllables, marks or [""] * len(spans), found.get(roles.STRESS))
    has_stress = any(s.stress for word in words for s in word.syllables)
    if roles.GROUPS in found:
        parts = _parts_by_tier(words, found[roles.GROUPS])
    else:
        parts = [part for run in _unbroken(words) for part in _parts_by_stress(run, has_stress)]
    sources = set(further) | (set(found) & {roles.GROUPS, roles.WORDS, roles.PHONES})
    given = {roles.SYLLABLES: syllables, roles.STRESS: has_stress, TEXT: marks is not None}
    sources |= {name for name, present in given.items() if present}
    groups = tuple(_groups(parts, further.get(roles.ACCENT_TYPE)))
    return Script(groups, phones, further, frozenset(sources))


def read_tiers_by_role(
    tiers: Sequence[Tier], text: str = "", *, group_tier: str = "", words_tier: str = ""
) -> dict[str, Tier]:
    """Return a tier for each role, with those that HTS contexts, phones or the text imply.

    Morae stand in for syllables.
    """
    named = {}
    if group_tier:
        named[roles.GROUPS] = require_tier(tiers, group_tier)
        if named[roles.GROUPS].is_points:
            raise FujieditError(f"the tier '{group_tier}' has points, and groups are intervals")
    if words := word_tier(tiers, name=words_tier, text=text):
        named[roles.WORDS] = words
    taken = [named[roles.GROUPS]] if group_tier else []
    taken += [words] if words_tier and words else []
    found = roles.tiers_by_role([t for t in tiers if not any(t is other for other in taken)])
    described = context_tiers(found[roles.CONTEXTS]) if roles.CONTEXTS in found else {}
    for source in (described, found):
        has_both = roles.MORAE in source and roles.SYLLABLES in source
        if roles.MORAE in source and (roles.ACCENT_TYPE in source or not has_both):
            source[roles.SYLLABLES] = source[roles.MORAE]
    return described | found | named


def has_dictionary_types(script: Script) -> bool:
    """Say whether the accent types are the aligner's, which a speaker need not have followed."""
    types = script.further.get(roles.ACCENT_TYPE)
    return types is not None and types.name.casefold() == DICTIONARY_TIERS[-1]


def _usual_name(tier: Tier) -> str:
    """Return the name by which a trained model knows a tier."""
    role = tier.role or roles.role_by_name(tier.name)
    has_own_name = role in ("", roles.OTHER, roles.TONES, *roles.FROM_MELODY)
    return tier.name.strip().casefold() if has_own_name else role


def _further(tiers: Sequence[Tier], found: Mapping[str, Tier]) -> dict[str, Tier]:
    units = [found[role] for role in (roles.GROUPS, roles.WORDS) if role in found]
    further: dict[str, Tier] = {}
    for tier in tiers:
        if not any(tier is unit for unit in units):
            further.setdefault(_usual_name(tier), tier)
    implied = {role: t for role, t in found.items() if not any(t is own for own in tiers)}
    return {name: tier for name, tier in (implied | further).items() if name not in _STRUCTURE}


def _in_order(tier: Tier) -> Tier:
    """Return the spoken labels that last, each starting no sooner than the one before ends."""
    labels: list[Label] = []
    for label in spoken(tier):
        start = max(label.start, labels[-1].end) if labels else label.start
        if label.end - start > 1e-4:
            labels.append(label if start == label.start else replace(label, start=start))
    return Tier(tier.name, tuple(labels))


def _syllables(found: Mapping[str, Tier], phones: Sequence[Label]) -> list[Syllable]:
    if roles.SYLLABLES in found:
        syllables = labelled_syllables(found[roles.SYLLABLES], phones)
    elif larger := found.get(roles.WORDS) or found.get(roles.GROUPS):
        syllables = syllables_of_phones(larger.labels, phones)
    else:
        syllables = syllables_of_phones(stretches_of_speech(phones), phones)
    return with_stress_tier(syllables, found[roles.STRESS]) if roles.STRESS in found else syllables


def _word_spans(
    found: Mapping[str, Tier], syllables: Sequence[Syllable], tiers: Sequence[Tier]
) -> Sequence[Label]:
    """Return the words, or what must stand in for them: groups, feet or syllables."""
    if tier := found.get(roles.WORDS) or found.get(roles.GROUPS):
        return tier.labels
    if any(syllable.stressed for syllable in syllables):
        feet: list[Label] = []
        for syllable in syllables:
            if feet and not syllable.stressed and syllable.start - feet[-1].end < SHORTEST_PAUSE:
                feet[-1] = replace(feet[-1], end=syllable.end)
            else:
                feet.append(Label(syllable.start, syllable.end, ""))
        return feet
    if roles.SYLLABLES in found:
        return found[roles.SYLLABLES].labels
    present = ", ".join(f"'{tier.name}'" for tier in tiers) or "none"
    raise NoUnitsError(
        "prediction needs a labelled tier of words, accent groups, syllables, or phones with"
        f" stress marks; the tiers are: {present}"
    )


def _words(
    spans: Sequence[Label], syllables: Sequence[Syllable], marks: Sequence[str], stress: Tier | None
) -> list[Word]:
    middles = [syllable.middle for syllable in syllables]
    words = []
    for span, mark in zip(spans, marks, strict=True):
        own = syllables[bisect_left(middles, span.start) : bisect_left(middles, span.end)]
        if not own:
            own = syllables_of_spelling(span)
            own = with_stress_tier(own, stress) if stress else own
        clipped = (_clipped(syllable, span) for syllable in own)
        words.append(Word(span.text.strip(), span.start, span.end, tuple(clipped), mark))
    return words


def _clipped(syllable: Syllable, span: Label) -> Syllable:
    if span.start <= syllable.start and syllable.end <= span.end:
        return syllable
    return replace(syllable, start=max(syllable.start, span.start), end=min(syllable.end, span.end))


def _unbroken(words: Sequence[Word]) -> list[Sequence[Word]]:
    """Cut the words at punctuation and pauses."""
    cuts = [
        index
        for index, (before, after) in enumerate(pairwise(words), 1)
        if before.mark or after.start - before.end >= SHORTEST_PAUSE
    ]
    return [words[first:stop] for first, stop in pairwise([0, *cuts, len(words)])]


def _parts_by_stress(words: Sequence[Word], has_stress: bool) -> list[Sequence[Word]]:
    """Make accent groups. A word without stress joins the next, or at the end the one before."""

    def is_head(word: Word) -> bool:
        if has_stress:
            return any(syllable.stressed for syllable in word.syllables)
        return word.end - word.start >= _LONGEST_CLITIC

    cuts = [index for index, word in enumerate(words, 1) if is_head(word)][:-1]
    return [words[first:stop] for first, stop in pairwise([0, *cuts, len(words)])]


def _parts_by_tier(words: Sequence[Word], tier: Tier) -> list[Sequence[Word]]:
    def group_number(word: Word) -> tuple[int, bool]:
        # Words between two labelled groups make a group of their own.
        return int(tier.starts.searchsorted(word.middle)), tier.index_at(word.middle) is None

    return [list(part) for _, part in groupby(words, group_number)]


def _groups(parts: Sequence[Sequence[Word]], accent_types: Tier | None) -> Iterator[Group]:
    sentence, before = 0, None
    for words in parts:
        pause, mark = (words[0].start - before.end, before.mark) if before else (0.0, "")
        sentence += mark in SENTENCE_ENDS
        given = text_in(accent_types, words[0].start, words[-1].end) if accent_types else ""
        accent_type = int(given) if given.isdecimal() and len(given) < 4 else None
        accent, rise, fall = _accent(words, accent_type)
        yield Group(tuple(words), accent, rise, fall, pause, mark, sentence, accent_type)
        before = words[-1]


def _accent(words: Sequence[Word], accent_type: int | None) -> tuple[int, float, float]:
    """Return the number of the accented syllable, and the anchors of T1 and T2."""
    syllables = [syllable for word in words for syllable in word.syllables]
    if accent_type is not None:
        # Hirose and colleagues, 3.2: from the first high mora to the end of the nucleus.
        accent = min(accent_type, len(syllables))
        first_high = syllables[0 if accent == 1 or len(syllables) == 1 else 1]
        return accent, first_high.start, syllables[accent - 1].end
    strongest = max(
        syllables, key=lambda syllable: (syllable.stress, syllable.end - syllable.start)
    )
    if strongest.stress:
        return syllables.index(strongest) + 1, strongest.start, strongest.end
    longest = max(words, key=lambda word: word.end - word.start)
    return 0, longest.start, longest.end
