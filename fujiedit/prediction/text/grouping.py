"""Reading an utterance's labels and text as a script: words in accent groups."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from fujiedit.errors import FujieditError
from fujiedit.model.labels import Label, Tier, require_tier
from fujiedit.model.words import word_tier
from fujiedit.prediction.text import tiers as kinds
from fujiedit.prediction.text.hts import context_tiers
from fujiedit.prediction.text.punctuation import marks_after
from fujiedit.prediction.text.syllables import (
    labelled_syllables,
    syllables_of_phones,
    syllables_of_spelling,
    with_stress_tier,
)
from fujiedit.prediction.text.units import (
    SENTENCE_ENDS,
    SHORTEST_PAUSE,
    Group,
    Script,
    Syllable,
    Word,
)

# Where no stress is marked, a word shorter than this many seconds is taken to have none.
_LONGEST_CLITIC = 0.15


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
    unwanted = {kinds.usual_name(name) for name in ignored}
    kept = [tier for tier in tiers if kinds.usual_name(tier.name) not in unwanted]
    found = _tiers_by_kind(kept, text, group_tier, words_tier)
    further = {n: t for n, t in found.items() if n not in kinds.STRUCTURE and n not in unwanted}
    phones = found[kinds.PHONES].spoken if kinds.PHONES in found else ()
    syllables = _syllables(found, phones)
    spans = _word_spans(found, syllables, tiers)
    marks = marks_after(spans, text)
    words = _words(spans, syllables, marks or [""] * len(spans), found.get(kinds.STRESS))
    has_stress = any(s.stress for word in words for s in word.syllables)
    if kinds.GROUPS in found:
        parts = _parts_by_tier(words, found[kinds.GROUPS])
    else:
        parts = [part for run in _unbroken(words) for part in _parts_by_stress(run, has_stress)]
    sources = set(further) | (set(found) & {kinds.GROUPS, kinds.WORDS, kinds.PHONES})
    given = {kinds.SYLLABLES: syllables, kinds.STRESS: has_stress, kinds.TEXT: marks is not None}
    sources |= {name for name, present in given.items() if present}
    groups = tuple(_groups(parts, further.get(kinds.ACCENT_TYPE)))
    return Script(groups, phones, further, frozenset(sources))


def _tiers_by_kind(
    tiers: Sequence[Tier], text: str, group_tier: str, words_tier: str
) -> dict[str, Tier]:
    chosen = {}
    if group_tier:
        chosen[kinds.GROUPS] = require_tier(tiers, group_tier)
        if chosen[kinds.GROUPS].is_points:
            raise FujieditError(f"the tier '{group_tier}' has points, and groups are intervals")
    contexts = kinds.by_usual_name(tiers).get(kinds.CONTEXTS)
    described = context_tiers(contexts) if contexts else {}
    if words := word_tier(tiers, name=words_tier, text=text):
        chosen[kinds.WORDS] = words
    others = [tier for tier in tiers if not any(tier is taken for taken in chosen.values())]
    found = described | kinds.by_usual_name(others) | chosen
    usable = {}
    for name, tier in found.items():
        if name in kinds.STRUCTURE and name != kinds.STRESS:
            tier = _in_order(tier)
            if not tier.labels:
                continue
        usable[name] = tier
    return usable


def _in_order(tier: Tier) -> Tier:
    """Return the spoken labels that last, each starting no sooner than the one before ends."""
    labels: list[Label] = []
    for label in tier.spoken:
        start = max(label.start, labels[-1].end) if labels else label.start
        if label.end - start > 1e-4:
            labels.append(replace(label, start=start))
    return Tier(tier.name, tuple(labels))


def _syllables(found: Mapping[str, Tier], phones: Sequence[Label]) -> list[Syllable]:
    if kinds.SYLLABLES in found:
        syllables = labelled_syllables(found[kinds.SYLLABLES], phones)
    elif larger := found.get(kinds.WORDS) or found.get(kinds.GROUPS):
        syllables = syllables_of_phones(larger.labels, phones)
    else:
        cuts = [at for at in range(1, len(phones)) if phones[at].start - phones[at - 1].end > 0.005]
        edges = pairwise([0, *cuts, len(phones)] if phones else [])
        stretches = [Label(phones[first].start, phones[stop - 1].end, "") for first, stop in edges]
        syllables = syllables_of_phones(stretches, phones)
    return with_stress_tier(syllables, found[kinds.STRESS]) if kinds.STRESS in found else syllables


def _word_spans(
    found: Mapping[str, Tier], syllables: Sequence[Syllable], tiers: Sequence[Tier]
) -> Sequence[Label]:
    """Return the words, or what must stand in for them: groups, feet or syllables."""
    if tier := found.get(kinds.WORDS) or found.get(kinds.GROUPS):
        return tier.labels
    if any(syllable.stressed for syllable in syllables):
        feet: list[Label] = []
        for syllable in syllables:
            if feet and not syllable.stressed and syllable.start - feet[-1].end < SHORTEST_PAUSE:
                feet[-1] = replace(feet[-1], end=syllable.end)
            else:
                feet.append(Label(syllable.start, syllable.end, ""))
        return feet
    if kinds.SYLLABLES in found:
        return found[kinds.SYLLABLES].labels
    present = ", ".join(f"'{tier.name}'" for tier in tiers) or "none"
    raise FujieditError(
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
        clipped = (
            replace(s, start=max(s.start, span.start), end=min(s.end, span.end)) for s in own
        )
        words.append(Word(span.text.strip(), span.start, span.end, tuple(clipped), mark))
    return words


def _unbroken(words: Sequence[Word]) -> list[Sequence[Word]]:
    """Cut the words at punctuation and pauses."""
    cuts = [
        index
        for index, (before, after) in enumerate(pairwise(words), 1)
        if before.mark or after.start - before.end >= SHORTEST_PAUSE
    ]
    return [words[first:stop] for first, stop in pairwise([0, *cuts, len(words)])]


def _parts_by_stress(words: Sequence[Word], has_stress: bool) -> list[Sequence[Word]]:
    """A word without stress leans on the next, or at the end on the one before."""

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
        accent, rise, fall = _accent(words, accent_types)
        yield Group(tuple(words), accent, rise, fall, pause, mark, sentence)
        before = words[-1]


def _accent(words: Sequence[Word], accent_types: Tier | None) -> tuple[int, float, float]:
    """Return the number of the accented syllable, and the anchors of T1 and T2."""
    syllables = [syllable for word in words for syllable in word.syllables]
    given = kinds.text_in(accent_types, words[0].start, words[-1].end) if accent_types else ""
    if given.isdecimal() and len(given) < 4:
        # Hirose and colleagues, 3.2: from the first high mora to the end of the nucleus.
        accent = min(int(given), len(syllables))
        first_high = syllables[0 if accent == 1 or len(syllables) == 1 else 1]
        return accent, first_high.start, syllables[accent - 1].end
    strongest = max(
        syllables, key=lambda syllable: (syllable.stress, syllable.end - syllable.start)
    )
    if strongest.stress:
        return syllables.index(strongest) + 1, strongest.start, strongest.end
    longest = max(words, key=lambda word: word.end - word.start)
    return 0, longest.start, longest.end
