"""Which stretches of two readings of one sentence say the same."""

import unicodedata
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import accumulate, pairwise

from fujiedit.annotation import roles
from fujiedit.annotation.label_finder import text_in, within
from fujiedit.annotation.notation import are_yes_or_no
from fujiedit.annotation.pauses import spoken
from fujiedit.annotation.script import read_script, read_tiers_by_role
from fujiedit.errors import FujieditError
from fujiedit.model.labels import Label
from fujiedit.model.utterance import Utterance

Pair = tuple[Label, Label]

_UNITS = (roles.WORDS, roles.SYLLABLES, roles.PHONES)
# The shares of letters by which two labels are the same word, and two readings the same sentence.
_ALIKE = _SAME_SENTENCE = 0.6


def matching_stretches(one: Utterance, other: Utterance) -> tuple[list[Pair], list[str]]:
    """Return the syllables or words that match, in order, and the text of those that do not.

    Words are matched first, and then the syllables within them. Raises if there is no match.
    """
    ours, theirs = _units(one), _units(other)
    for utterance, units in ((one, ours), (other, theirs)):
        if not units:
            raise FujieditError(f"{utterance.name} has no labelled words or syllables")
    # Words can be matched with syllables, too, if both are in ordinary spelling.
    for role, other_role in (*zip(_UNITS, _UNITS, strict=True), _UNITS[:2], _UNITS[1::-1]):
        labels = ours.get(role, ()), theirs.get(other_role, ())
        pairs = list(_pairs(*labels))
        if _are_one_sentence(pairs, *labels):
            left = _left_over(labels[0], [a for a, _ in pairs])
            left += _left_over(labels[1], [b for _, b in pairs])
            return pairs if role == roles.PHONES else _by_syllables(pairs, one, other), left
    raise FujieditError("their labels are not those of the same sentence")


def _are_one_sentence(pairs: Sequence[Pair], *sides: Sequence[Label]) -> bool:
    """Say whether enough matches. One may be an excerpt of the other, but not scattered words."""
    alike = [pair for pair in pairs if _likeness(*pair) >= _ALIKE]
    if not alike:
        return False
    extents = (
        within([_joined(own)], side)[0]
        for own, side in zip(zip(*alike, strict=True), sides, strict=True)
    )
    shorter = min(len(_letters(*side)) for side in sides)
    needed = max(shorter, *(len(_letters(*extent)) for extent in extents))
    return sum(len(_letters(a)) for a, _ in alike) > _SAME_SENTENCE * needed


def _units(utterance: Utterance) -> dict[str, Sequence[Label]]:
    found = read_tiers_by_role(utterance.tiers, utterance.text)
    lasting = {
        role: [label for label in spoken(found[role]) if label.duration > 0 and _letters(label)]
        for role in _UNITS
        if role in found
    }
    # Syllables that are only labelled as strong or weak would match those of any sentence.
    return {
        role: labels
        for role, labels in lasting.items()
        if labels and (role == roles.WORDS or not are_yes_or_no(label.text for label in labels))
    }


def _syllables(utterance: Utterance) -> list[Label]:
    """Return the syllables of the labels, but none that are only guessed from the spelling."""
    script = read_script(utterance.tiers, utterance.text)
    tier = read_tiers_by_role(utterance.tiers, utterance.text).get(roles.SYLLABLES)
    return [
        Label(s.start, s.end, text_in(tier, s.start, s.end) if tier else _letters(*s.phones))
        for word in script.words
        for s in word.syllables
        if roles.SYLLABLES in script.sources
    ]


def _by_syllables(pairs: Sequence[Pair], one: Utterance, other: Utterance) -> list[Pair]:
    ours = within([a for a, _ in pairs], _syllables(one))
    theirs = within([b for _, b in pairs], _syllables(other))
    return [
        finer
        for pair, a, b in zip(pairs, ours, theirs, strict=True)
        for finer in list(zip(a, b, strict=True) if len(a) == len(b) else _pairs(a, b)) or [pair]
    ]


def _pairs(ours: Sequence[Label], theirs: Sequence[Label]) -> Iterator[Pair]:
    texts = ([_letters(label) for label in side] for side in (ours, theirs))
    for _, i, i_stop, j, j_stop in SequenceMatcher(None, *texts, autojunk=False).get_opcodes():  # type: ignore[call-overload]
        a, b = ours[i:i_stop], theirs[j:j_stop]
        if len(a) == len(b):
            yield from zip(a, b, strict=True)
        elif a and b:
            yield from _pairs_by_letters(a, b)


def _pairs_by_letters(ours: Sequence[Label], theirs: Sequence[Label]) -> Iterator[Pair]:
    """Match labels that are divided otherwise, by cutting where both have an edge at one letter."""
    our_edges, their_edges = (
        {at: n for n, at in enumerate(accumulate(map(len, map(_letters, side)), initial=0))}
        for side in (ours, theirs)
    )
    matcher = SequenceMatcher(None, _letters(*ours), _letters(*theirs), autojunk=False)
    cuts = [
        (our_edges[i + k], their_edges[j + k])
        for i, j, length in matcher.get_matching_blocks()
        for k in range(length + 1)
        if i + k in our_edges and j + k in their_edges
    ]
    for (i, j), (i_stop, j_stop) in pairwise([(0, 0), *cuts]):
        if i < i_stop and j < j_stop:
            yield _joined(ours[i:i_stop]), _joined(theirs[j:j_stop])


def _left_over(labels: Sequence[Label], matched: Sequence[Label]) -> list[str]:
    used = {label for inside in within(matched, labels) for label in inside}
    return [label.text.strip() for label in labels if label not in used]


def _joined(labels: Sequence[Label]) -> Label:
    return Label(labels[0].start, labels[-1].end, " ".join(label.text for label in labels))


def _likeness(one: Label, other: Label) -> float:
    return SequenceMatcher(None, _letters(one), _letters(other)).ratio()


def _letters(*labels: Label) -> str:
    """Return labels' text without case, accents, stress marks and punctuation."""
    text = unicodedata.normalize("NFKD", "".join(label.text for label in labels).casefold())
    # SAMPA writes some vowels as signs or digits alone.
    return "".join(filter(str.isalnum, text)) or text.strip()
