"""The words of an utterance, from whatever labels it has, and the pauses between them."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import groupby, pairwise

import numpy as np

from fujiedit.errors import FujieditError
from fujiedit.model.arrays import Floats
from fujiedit.model.labels import Label, Tier, require_tier

# Aligners put the speaker before the name: "Anna - words".
_WORD_TIER = re.compile(
    r"(.*[\s_@.-])?(words?|text|ort(-mau)?|ortho(graphy)?|wort|wörter|mots?|pala[bv]ras?|wrd)",
    re.IGNORECASE,
)
_SMALLER_UNITS = re.compile(r"phon|phn|seg|syl|sílab|silb|mora|tone|^mau$", re.IGNORECASE)
# In seconds. Phones last about half of this on average, and words about twice.
_LEAST_MEAN_WORD = 0.14
# Boundaries that were meant to meet are often this far apart.
_ROUNDING = 0.005

_KALDI_POSITION = re.compile(r"(.+)_([BIES])")
_KIEL_POSITION = re.compile(r"(##?|\$#?)(.+)")
# The phone, its place in its syllable, and that syllable's place in its word.
_HTS_CONTEXT = re.compile(r"[^-]*-([^+]+)\+[^@]*@(\d+)_.*/B:[^@/]*@(\d+)-.*")
TONED_FINAL = re.compile(r"[a-zü]+([1-5])")


def word_tier(tiers: Sequence[Tier], *, name: str | None = None, text: str = "") -> Tier | None:
    """Return the tier called `name`, or else the words as far as the labels tell them.

    That is, in this order: a tier named as word tiers usually are; phones that show where words
    begin; syllables in ordinary spelling, joined into the words of `text`; the only interval
    tier, if its labels are too long to be phones.
    """
    if name:
        tier = require_tier(tiers, name)
        if tier.is_points:
            raise FujieditError(f"the tier '{tier.name}' has points, and words are intervals")
        return tier
    intervals = [tier for tier in tiers if not tier.is_points and tier.spoken]
    if named := [tier for tier in intervals if _WORD_TIER.fullmatch(tier.name)]:
        # Beside the words there may be a tier "Word" of word classes, or "Text" of sentences.
        return max(named, key=lambda tier: len({label.text for label in tier.spoken}))
    for tier in intervals:
        if words := _from_phones(tier) or _from_spelling(tier.spoken, text):
            return Tier("words", words)
    if len(intervals) == 1 and not _SMALLER_UNITS.search(intervals[0].name):
        durations = [label.duration for label in intervals[0].spoken]
        return intervals[0] if np.mean(durations) >= _LEAST_MEAN_WORD else None
    return None


def require_words(tiers: Sequence[Tier], *, name: str | None = None, text: str = "") -> Tier:
    """Return what `word_tier` finds, or say that the user must name the tier."""
    words = word_tier(tiers, name=name, text=text)
    if words is None:
        present = ", ".join(f"'{tier.name}'" for tier in tiers) or "none"
        raise FujieditError(f"no tier looks like words, so name one; the tiers are: {present}")
    return words


def pauses(tier: Tier, *, shortest: float = _ROUNDING) -> tuple[Label, ...]:
    """Return the silences between spoken labels, labelled or not, of at least `shortest` s."""
    gaps = (Label(before.end, after.start, "") for before, after in pairwise(tier.spoken))
    return tuple(gap for gap in gaps if gap.duration >= shortest)


def pause_before(tier: Tier) -> Floats:
    """Return for each spoken label the seconds of pause before it. The first has none."""
    gaps = np.array([after.start - before.end for before, after in pairwise(tier.spoken)])
    return np.concatenate([[0.0], np.where(gaps >= _ROUNDING, gaps, 0.0)])[: len(tier.spoken)]


def _from_phones(tier: Tier) -> tuple[Label, ...]:
    """Join HTS's full contexts, phones as Kaldi (a_B) or Kiel (##a) mark them, or pinyin."""
    if hts := [(p, match) for p in tier.labels if (match := _HTS_CONTEXT.fullmatch(p.text))]:
        numbers = np.cumsum([match[2] == match[3] == "1" for _, match in hts]).tolist()
        return _joined([phone for phone, _ in hts], [match[1] for _, match in hts], numbers)
    phones = tier.spoken
    texts = [phone.text.strip() for phone in phones]
    kaldi = [match for text in texts if (match := _KALDI_POSITION.fullmatch(text))]
    kiel = [_KIEL_POSITION.fullmatch(text) for text in texts]
    toned = [bool(TONED_FINAL.fullmatch(text)) for text in texts]
    if len(kaldi) == len(texts):
        begins, texts = [match[2] in "BS" for match in kaldi], [match[1] for match in kaldi]
    elif kiel[0] and kiel[0][1].startswith("#"):
        begins = [bool(match and match[1].startswith("#")) for match in kiel]
        texts = [match[2] if match else text for match, text in zip(kiel, texts, strict=True)]
    elif _is_pinyin(texts, toned):
        begins = [True, *toned[:-1]]
    else:
        return ()
    return _joined(phones, texts, np.cumsum(begins).tolist())


def _is_pinyin(texts: Sequence[str], toned: Sequence[bool]) -> bool:
    """Every syllable is an optional initial and a final with its tone."""
    two_initials = any(not (first or second) for first, second in pairwise(toned))
    return toned[-1] and not two_initials and len(texts) > 1


def _from_spelling(syllables: Sequence[Label], text: str) -> tuple[Label, ...]:
    words = re.findall(r"\w+(?:['’-]\w+)*", text)
    word_of_letter = [index for index, word in enumerate(words) for _ in word.casefold()]
    spellings = [syllable.text.casefold() for syllable in syllables]
    spoken, written = "".join(spellings), "".join(words).casefold()
    # Comparing takes quadratic time, and is meant for sentences.
    if not words or len(spoken) > 5000 or len(written) > 5000:
        return ()
    matcher = SequenceMatcher(None, spoken, written, autojunk=False)
    if matcher.ratio() < 0.85:
        return ()
    blocks = matcher.get_matching_blocks()
    found = {a + step: word_of_letter[b + step] for a, b, size in blocks for step in range(size)}
    numbers, position = [0], 0
    for spelling in spellings:
        letters = range(position, position + len(spelling))
        position = letters.stop
        numbers.append(next((found[at] for at in letters if at in found), numbers[-1]))
    joined = _joined(syllables, spellings, numbers[1:])
    names = [words[number] for number, _ in groupby(numbers[1:])]
    return tuple(Label(w.start, w.end, name) for w, name in zip(joined, names, strict=True))


def _joined(
    parts: Sequence[Label], texts: Sequence[str], numbers: Sequence[int]
) -> tuple[Label, ...]:
    """Make one label of each run of parts that have the same number."""
    spans = (list(run) for _, run in groupby(range(len(parts)), numbers.__getitem__))
    return tuple(
        Label(parts[span[0]].start, parts[span[-1]].end, "".join(texts[at] for at in span))
        for span in spans
    )
