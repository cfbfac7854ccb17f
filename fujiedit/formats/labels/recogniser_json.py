"""The JSON of speech recognisers: whatever in it has a text, a start and an end.

Whisper and its ports, Hugging Face's pipeline, Vosk and Gentle differ only in their keys, and in
how deep the entries lie.
"""

import re
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from fujiedit.annotation.notation import bare_phone
from fujiedit.errors import counted
from fujiedit.formats.format import Contents, Format, Source
from fujiedit.formats.json_values import Node, parse_json
from fujiedit.formats.labels.tiers import Span, are_single_words, tiers_of, with_speakers
from fujiedit.formats.text import rough_text

_TEXT_KEYS = ("punctuated_word", "word", "text")
# These repeat the words, or hold pieces of them.
_PASSED_OVER = ("word_segments", "tokens", "chars")
_DEEPEST = 10


class _Entry(NamedTuple):
    node: Node
    text: str
    speaker: str
    is_word: bool


def _recognises(source: Source) -> bool:
    if not re.match(r'[\s\[]*\{\s*"', source.head_text) or '"fujiedit' in source.head_text[:200]:
        return False
    text = rough_text(source.data)
    keys = ("word|text", "start|start_time|timestamp|offsets")
    return all(re.search(rf'"({names})"\s*:', text) for names in keys)


def _read(source: Source) -> Contents:
    entries = list(_entries(parse_json(source.text, source.path), "", False, 0))
    timed = [(entry, times) for entry in entries if (times := _times(source, entry.node))]
    # Some programs write words and sentences alike, so that only the texts tell which they are.
    is_unsaid = not any(entry.is_word or "segments" in entry.node.where for entry in entries)
    are_words = is_unsaid and are_single_words(entry.text for entry, _ in timed)
    spans, speakers = [], []
    for entry, (start, end) in timed:
        tier = "words" if entry.is_word or are_words else "segments"
        own = [Span(tier, start, end, entry.text), *_phones(entry.node, start)]
        spans += own
        speakers += [entry.speaker] * len(own)
    # Aligners give no times for what they did not find. Nor has the text of the whole any.
    lost = [e for e in entries if e.is_word or "timestamp" in e.node.mapping()]
    if untimed := sum(not _times(source, entry.node) for entry in lost):
        source.warn(f"{counted(untimed, 'word')} without times had to be left out")
    return Contents(tiers=tiers_of(source, with_speakers(spans, speakers)))


def _entries(node: Node, speaker: str, is_word: bool, depth: int) -> Iterator[_Entry]:
    """Yield each object with a text, in or below a node."""
    if isinstance(node.value, list) and depth < _DEEPEST:
        for item in node.items():
            yield from _entries(item, speaker, is_word, depth + 1)
    elif isinstance(node.value, dict):
        # A sentence's speaker holds for its words.
        speaker = speaker or str(node.value.get("speaker") or "")
        if key := next((key for key in _TEXT_KEYS if key in node.value), None):
            yield _Entry(node, node[key].text().strip(), speaker, is_word or key != "text")
        for key, value in node.value.items():
            if key not in _PASSED_OVER and isinstance(value, list | dict) and depth < _DEEPEST:
                # Of several guesses, the first is the likeliest.
                below = node[key].items()[0] if key == "alternatives" and value else node[key]
                yield from _entries(below, speaker, key == "words", depth + 1)


def _times(source: Source, node: Node) -> tuple[float, float] | None:
    if "offsets" in node.mapping():
        return node["offsets"]["from"].number() / 1000, node["offsets"]["to"].number() / 1000
    if isinstance(node.get("timestamp").value, list):
        start, end = node["timestamp"].items(2)
        if end.value is None and start.value is not None:
            # The last entry's end is open if the recording stops within it.
            is_known = source.recording_duration > start.number()
            return (start.number(), source.recording_duration) if is_known else None
    else:
        start, end = (node.get(key, node.get(f"{key}_time").value) for key in ("start", "end"))
    return None if start.value is None else (start.number(), end.number())


def _phones(word: Node, start: float) -> Iterator[Span]:
    """Gentle gives each phone's duration, and after its name its place in the word."""
    phones = [p for p in word.get("phones", []).items() if "duration" in p.mapping()]
    edges = accumulate((phone["duration"].number() for phone in phones), initial=start)
    for phone, (first, last) in zip(phones, pairwise(edges), strict=True):
        yield Span("phones", round(first, 9), round(last, 9), bare_phone(phone["phone"].text()))


FORMAT = Format("a recogniser's JSON", "labels", (), _recognises, _read)
