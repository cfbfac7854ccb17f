"""Ordinary tiers out of HTS full-context labels, Japanese (Open JTalk) or English (Festival)."""

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from itertools import groupby

from fujiedit.annotation import roles
from fujiedit.model.labels import Label, Tier

_PHONE = r"[^/]*?-(?P<phone>[^/+]+)\+[^/]*"
_JAPANESE = re.compile(
    _PHONE + r"/A:[^+/]+\+(?P<mora>\d{1,4})\+[^/]+(?P<words>/B:[^/]+"
    r"/C:(?P<class>[^_/]+)_(?P<conjugation>[^+/]+)\+[^/]+/D:[^/]+)/E:[^/]+"
    r"/F:(?P<phrase>\d+_(?P<type>\d{1,4})#(?P<question>[^_/]+)[^/]+)/G:[^/]+/H:[^/]+"
    r"/I:(?P<breath>[^/]+)"
)
_ENGLISH = re.compile(
    _PHONE + r"/A:[^/]+/B:(?P<syllable>(?P<stress>\d)-[^/]+)/C:[^/]+/D:[^/]+"
    r"/E:(?P<word>(?P<class>[^+/]+)\+[^/]+)/F:[^/]+/G:[^/]+/H:(?P<phrase>[^/]+)"
)

_Fields = re.Match[str]
_Phones = Sequence[tuple[Label, _Fields]]


def context_tiers(contexts: Tier) -> dict[str, Tier]:
    """Return the tiers that the labels describe, by their roles; none if they are not HTS."""
    for pattern, read in ((_JAPANESE, _japanese), (_ENGLISH, _english)):
        matches = ((label, pattern.match(label.text)) for label in contexts.labels)
        if phones := [(label, fields) for label, fields in matches if fields]:
            return {name: Tier(name, labels, role=name) for name, labels in read(phones).items()}
    return {}


def _japanese(phones: _Phones) -> dict[str, tuple[Label, ...]]:
    def phrase(fields: _Fields) -> Hashable:
        return fields.group("breath", "phrase")

    def word(fields: _Fields) -> Hashable:
        # The labels do not number the words, but a word's neighbours nearly always tell it apart.
        return fields.group("breath", "phrase", "words")

    found = {
        roles.GROUPS: _spans(phones, phrase),
        roles.WORDS: _spans(phones, word),
        roles.MORAE: _spans(phones, lambda fields: (phrase(fields), fields["mora"])),
        roles.ACCENT_TYPE: _spans(phones, phrase, lambda fields: fields["type"]),
    }
    if any(fields["class"] != "xx" for _, fields in phones):
        # The codes look like numbers, but their order means nothing.
        found[roles.PART_OF_SPEECH] = _spans(phones, word, lambda f: f"class {f['class']}")
        found[roles.CONJUGATION] = _spans(phones, word, lambda f: f"type {f['conjugation']}")
    asked = any(fields["question"] == "1" for _, fields in phones)
    kind = "question" if asked else "statement"
    return found | {roles.SENTENCE_TYPE: (Label(phones[0][0].start, phones[-1][0].end, kind),)}


def _english(phones: _Phones) -> dict[str, tuple[Label, ...]]:
    def word(fields: _Fields) -> Hashable:
        return fields.group("phrase", "word")

    def syllable(fields: _Fields) -> Hashable:
        return fields.group("phrase", "word", "syllable")

    return {
        roles.WORDS: tuple(replace(w, text=w.text.strip("/")) for w in _spans(phones, word)),
        roles.SYLLABLES: _spans(phones, syllable),
        roles.STRESS: _spans(phones, syllable, lambda fields: fields["stress"]),
        roles.PART_OF_SPEECH: _spans(phones, word, lambda fields: fields["class"]),
    }


def _spans(
    phones: _Phones,
    unit: Callable[[_Fields], Hashable],
    text: Callable[[_Fields], str] | None = None,
) -> tuple[Label, ...]:
    """Make a label of each run of phones in one unit. Without `text` it is their spelling."""
    labels = []
    for _, run in groupby(phones, lambda phone: unit(phone[1])):
        members = list(run)
        spelling = "".join(fields["phone"] for _, fields in members)
        name = text(members[0][1]) if text else f"/{spelling}/"
        labels.append(Label(members[0][0].start, members[-1][0].end, name))
    return tuple(labels)
