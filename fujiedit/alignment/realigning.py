"""Align a selection again, around the boundaries that a person has moved."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from fujiedit.alignment.aligning import span_of
from fujiedit.alignment.cepstra import FRAME_STEP, features
from fujiedit.alignment.languages import JAPANESE, language_code
from fujiedit.alignment.pronouncing import PronouncedWord, pronounced
from fujiedit.alignment.spelling import HAN, WrittenWord, written_words
from fujiedit.alignment.stretches import align_stretch
from fujiedit.alignment.syllables import PronouncedSyllable
from fujiedit.alignment.tiers import AlignedLabels, aligned_tiers, made_tiers
from fujiedit.annotation.label_finder import within
from fujiedit.annotation.links import with_labels
from fujiedit.annotation.pauses import is_pause, spoken
from fujiedit.errors import FujieditError
from fujiedit.formats.excerpts import recording_of
from fujiedit.formats.labels.tiers import without_gaps
from fujiedit.model.arrays import nearest
from fujiedit.model.label_doubts import BADLY_ALIGNED, DICTIONARY_TIERS, WRONG_TEXT
from fujiedit.model.label_editing import has_boundary, with_boundary_moved
from fujiedit.model.labels import Label, Tier, find_tier
from fujiedit.model.recording import Recording
from fujiedit.model.utterance import Utterance

# In seconds: how much sound on either side tells what the voice and the room are like.
_CONTEXT = 3.0
# In seconds. A shorter stretch cannot be told from its decoy.
_SHORTEST_JUDGED = 1.0


def realign(
    utterance: Utterance,
    start: float,
    end: float,
    language: str,
    *,
    recording: Recording | None = None,
) -> Utterance:
    """Return the utterance with the words from `start` to `end` aligned again, as they now read.

    The words outside stay, and so does each boundary that was moved by hand.
    """
    language = language_code(language)
    tiers = aligned_tiers(utterance.tiers)
    if tiers is None:
        raise FujieditError("aligning again needs the tiers words, syllables and phones")
    recording = recording or recording_of(utterance)
    word_tier = _following_moved_parts(*tiers)
    words = [label for label in word_tier.labels if _is_word(label, tiers[2])]
    chosen = [at for at, word in enumerate(words) if word.end > start and word.start < end]
    if not chosen:
        raise FujieditError("there are no words in the selection")
    # A moved boundary changes the words on both of its sides.
    while chosen[0] > 0 and not has_boundary(tiers[1], words[chosen[0] - 1].end):
        chosen.insert(0, chosen[0] - 1)
    while chosen[-1] + 1 < len(words) and not has_boundary(tiers[1], words[chosen[-1] + 1].start):
        chosen.append(chosen[-1] + 1)
    pronunciations = _pronunciations(words, chosen, language)
    heads = _phrase_heads(words, utterance.tiers)
    for at in chosen:
        head, *others = pronunciations[at]
        if language == JAPANESE and not others and re.search(f"[{HAN}]", head.text):
            head = _also_as_labelled(head, words[at], *tiers[1:])
        pronunciations[at] = [replace(head, accent_type=heads.get(words[at])), *others]
    edges = [time for at in chosen for time in (words[at].start, words[at].end)]
    held = {time for time in edges if _is_by_hand(time) or not has_boundary(tiers[1], time)}
    mended = {at for at in chosen if _is_mended_inside(words[at], tiers[1:])}
    held |= {time for at in mended for time in (words[at].start, words[at].end)}

    # The pauses at either end of the selection may grow or shrink too.
    first, last = span_of(utterance, recording)
    first = words[chosen[0] - 1].end if chosen[0] else first
    last = words[chosen[-1] + 1].start if chosen[-1] + 1 < len(words) else last
    if first >= recording.duration:
        raise FujieditError("the selection lies beyond the end of the recording")
    origin = math.floor(max(recording.start, first - _CONTEXT) / FRAME_STEP)
    frames = features(recording, origin * FRAME_STEP, last + _CONTEXT)
    labels = AlignedLabels()
    for left, right in pairwise(sorted({first, *held, last})):
        own = [at for at in chosen if left <= words[at].start < right]
        if not own:
            continue
        if own[0] in mended:
            word = words[own[0]]
            syllables, phones = (_within(tier, left, right) for tier in tiers[1:])
            types = (replace(word, text=heads[word]),) if word in heads else ()
            labels += AlignedLabels((word,), syllables, phones, types)
            continue
        row = min(round(left / FRAME_STEP) - origin, len(frames) - 1)
        labels += align_stretch(
            [word for at in own for word in pronunciations[at]],
            frames[row : max(row + 1, round(right / FRAME_STEP) - origin)],
            left,
            right,
            pause_before=words[own[0]].start not in held,
            pause_after=words[own[-1]].end not in held,
        )
    made = (labels.words, labels.syllables, labels.phones)
    changed = {
        id(old): _spliced(source, new, first, last)
        for old, source, new in zip(tiers, (word_tier, *tiers[1:]), made, strict=True)
    }
    if heads:
        kept = (replace(w, text=t) for w, t in heads.items() if w.end <= first or w.start >= last)
        all_types = tuple(sorted([*kept, *labels.accent_types], key=lambda label: label.start))
        word_labels, syllables, phones = map(spoken, changed.values())
        whole = AlignedLabels(word_labels, syllables, phones, all_types)
        for new in made_tiers(whole, word_tier.labels[0].start, word_tier.end)[len(tiers) :]:
            changed[id(find_tier(utterance.tiers, new.name))] = new
    return replace(
        with_labels(utterance, [changed.get(id(tier), tier) for tier in utterance.tiers]),
        label_doubts=_doubts_after(utterance.label_doubts, labels.doubts, first, last),
        language=language,
    )


def _phrase_heads(words: Sequence[Label], tiers: Sequence[Tier]) -> dict[Label, str]:
    """Return the first word of each of the dictionary's accent phrases, with the phrase's type."""
    types = find_tier(tiers, DICTIONARY_TIERS[-1])
    labels = spoken(types) if types else ()
    phrases = zip(within(labels, words), labels, strict=True)
    return {own[0]: label.text for own, label in phrases if own}


def _also_as_labelled(
    word: PronouncedWord, label: Label, syllables: Tier, phones: Tier
) -> PronouncedWord:
    """Kanji alone may be read otherwise than in their sentence, so their present reading leads."""
    own = [each for each in _within(syllables, label.start, label.end) if each.text]
    parts = zip(own, within(own, spoken(phones)), strict=True)
    present = tuple(PronouncedSyllable(s.text, tuple(p.text for p in ps)) for s, ps in parts if ps)
    ways = dict.fromkeys(filter(None, (present, *word.pronunciations)))
    return replace(word, pronunciations=tuple(ways))


def _is_word(label: Label, phones: Tier) -> bool:
    """A label such as "pau" is a pause in some corpora, and a word where it has phones."""
    if not written_words(label.text):
        return False
    return not is_pause(label.text) or not all(
        is_pause(phone.text) for phone in _within(phones, label.start, label.end)
    )


def _is_by_hand(time: float) -> bool:
    """The aligner's own boundaries lie on the grid of its frames."""
    return abs(time - round(time / FRAME_STEP) * FRAME_STEP) > 1e-5


def _following_moved_parts(words: Tier, *parts: Tier) -> Tier:
    """Move each word boundary to where a person has put it in the syllables or the phones."""
    for tier in (tier for tier in parts if tier.labels):
        for time in words.boundaries.tolist():
            other = float(tier.boundaries[nearest(tier.boundaries, time)])
            if not _is_by_hand(time) and _is_by_hand(other) and not has_boundary(words, other):
                words = with_boundary_moved(words, time, other)
    return words


def _is_mended_inside(word: Label, parts: Sequence[Tier]) -> bool:
    """Say whether a boundary inside a word was moved by hand, while its edges are in order."""
    if not all(has_boundary(tier, time) for tier in parts for time in (word.start, word.end)):
        return False
    inner = (label.start for tier in parts for label in _within(tier, word.start, word.end)[1:])
    return any(map(_is_by_hand, inner))


def _pronunciations(
    words: Sequence[Label], chosen: Sequence[int], language: str
) -> dict[int, list[PronouncedWord]]:
    """Return the words in each chosen label, pronounced beside their neighbours."""
    indices, written = [], []
    for at in range(max(0, chosen[0] - 1), min(len(words), chosen[-1] + 2)):
        *others, last = written_words(words[at].text)
        is_before_pause = at + 1 < len(words) and words[at + 1].start > words[at].end
        written += [*others, WrittenWord(last.text, "," if is_before_pause else last.after)]
        indices += [at] * (len(others) + 1)
    found: dict[int, list[PronouncedWord]] = {}
    for at, word in zip(indices, pronounced(written, language), strict=True):
        found.setdefault(at, []).append(word)
    return found


def _within(tier: Tier, start: float, end: float) -> tuple[Label, ...]:
    return tuple(label for label in tier.labels if start <= (label.start + label.end) / 2 < end)


def _spliced(tier: Tier, new: Sequence[Label], start: float, end: float) -> Tier:
    """Return the tier with other labels from `start` to `end`."""
    old = [label for label in tier.labels if label.text]
    before = [replace(label, end=min(label.end, start)) for label in old if label.start < start]
    after = [replace(label, start=max(label.start, end)) for label in old if label.end > end]
    joined = replace(tier, labels=(*before, *new, *after))
    return replace(
        tier,
        labels=tuple(
            without_gaps(joined, min([start, *tier.starts[:1].tolist()]), max(tier.end, end))
        ),
    )


def _doubts_after(
    old: Sequence[Label], new: Sequence[Label], start: float, end: float
) -> tuple[Label, ...]:
    """Replace the doubts of a stretch. A part cannot settle that the whole text is wrong."""

    def found() -> Iterator[Label]:
        for doubt in new:
            if doubt.text != WRONG_TEXT:
                yield doubt
            elif doubt.duration >= _SHORTEST_JUDGED:
                yield replace(doubt, text=BADLY_ALIGNED)

    kept = [
        doubt
        for doubt in old
        if doubt.end <= start
        or doubt.start >= end
        or (doubt.text == WRONG_TEXT and (doubt.start < start or doubt.end > end))
    ]
    added = [d for d in found() if all(d.end <= k.start or d.start >= k.end for k in kept)]
    return tuple(sorted([*kept, *added], key=lambda doubt: doubt.start))
