"""The words of an utterance, from whatever labels it has."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import groupby, pairwise

import numpy as np

from fujiedit.annotation import roles
from fujiedit.annotation.hts import context_tiers
from fujiedit.annotation.notation import KALDI_POSITION, PINYIN_FINAL
from fujiedit.annotation.pauses import spoken
from fujiedit.errors import FujieditError
from fujiedit.model.labels import Label, Tier, require_tier

_KIEL_POSITION = re.compile(r"(##?|\$#?)(.+)")


def word_tier(tiers: Sequence[Tier], *, name: str | None = None, text: str = "") -> Tier | None:
    """Return the tier called `name`, or else the words as far as the labels tell them.

    That is, in this order: the tier with that role; the words of HTS contexts; phones that show
    where words begin; syllables in ordinary spelling, joined into the words of `text`; the only
    interval tier, if its labels are too long to be phones.
    """
    if name:
        tier = require_tier(tiers, name)
        if tier.is_points:
            raise FujieditError(f"the tier '{tier.name}' has points, and words are intervals")
        return tier
    found = roles.tiers_by_role(tiers)
    lone = roles.lone_tier(tiers)
    if roles.WORDS in found and not (found[roles.WORDS] is lone and _are_parts(lone, text)):
        return found[roles.WORDS]
    if roles.CONTEXTS in found and (described := context_tiers(found[roles.CONTEXTS])):
        return described[roles.WORDS]
    for tier, role in zip(tiers, roles.roles_of(tiers), strict=True):
        is_ruled_out = tier.is_points or tier.role == roles.OTHER or role == roles.SENTENCES
        labels = () if is_ruled_out else spoken(tier)
        if labels and (words := words_of_phones(labels) or _from_spelling(labels, text)):
            return Tier(roles.WORDS, words)
    return lone


def _are_parts(tier: Tier, text: str) -> bool:
    """Say whether a tier that was taken for words only by their length holds parts of words."""
    if roles.is_named_as_words(tier):
        return False
    labels = spoken(tier)
    return 0 < len(words_of_phones(labels) or _from_spelling(labels, text)) < len(labels)


def require_words(tiers: Sequence[Tier], *, name: str | None = None, text: str = "") -> Tier:
    """Return what `word_tier` finds, or say that the user must name the tier."""
    words = word_tier(tiers, name=name, text=text)
    if words is None and (sentences := roles.tier_with(tiers, roles.SENTENCES)):
        raise FujieditError(f"the tier '{sentences.name}' has sentences; align it to get words")
    if words is None:
        present = ", ".join(f"'{tier.name}'" for tier in tiers) or "none"
        raise FujieditError(f"no tier looks like words, so name one; the tiers are: {present}")
    return words


def words_of_phones(phones: Sequence[Label]) -> tuple[Label, ...]:
    """Join spoken phones as Kaldi (a_B) or Kiel (##a) mark them, or pinyin. Others give nothing."""
    texts = [phone.text.strip() for phone in phones]
    kaldi = [match for text in texts if (match := KALDI_POSITION.fullmatch(text))]
    kiel = [_KIEL_POSITION.fullmatch(text) for text in texts]
    toned = [bool(PINYIN_FINAL.fullmatch(text)) for text in texts]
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
