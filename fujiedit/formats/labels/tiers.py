"""What the readers and writers of labels share: making well-formed tiers of what files hold."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

from fujiedit.annotation.pauses import is_pause
from fujiedit.annotation.roles import word_count
from fujiedit.formats import limits
from fujiedit.formats.format import Source
from fujiedit.formats.time_units import unit_of_spans
from fujiedit.model.labels import Label, Tier

# Boundaries closer than this are one boundary, rounded in two ways.
SAME_BOUNDARY = 2e-4

_TIER_NAMES = {".phn": "phones", ".wrd": "words", ".syl": "syllables"}
_PLAIN_SUFFIXES = ("", ".lab", ".txt", ".csv", ".tsv", ".rec")


class Span(NamedTuple):
    """A label as a file gives it, with the name of its tier and the line that it is on."""

    tier: str
    start: float
    end: float
    text: str
    line: int | None = None


def tiers_of(
    source: Source,
    spans: Sequence[Span],
    unit: float | None = None,
    *,
    if_long: float | None = None,
) -> tuple[Tier, ...]:
    """Return checked tiers. Without the seconds per `unit`, `unit_of_spans` settles them."""
    if not spans:
        raise source.error("there are no labels in it")
    unit = unit or unit_of_spans(source, [(x.start, x.end) for x in spans], if_long=if_long)
    by_tier: dict[str, list[Label]] = defaultdict(list)
    for tier, start, end, text, line in spans:
        if unit != 1:
            start, end = round(start * unit, 9), round(end * unit, 9)
        by_tier[tier].append(checked_label(source, start, end, text, line))
    return tuple(tier for name, labels in by_tier.items() for tier in as_tiers(name, labels))


def with_speakers(spans: Sequence[Span], speakers: Sequence[str]) -> list[Span]:
    """Give each of several speakers tiers of their own, named as aligners do: "Anna - words"."""
    if len(set(speakers) - {""}) < 2:
        return list(spans)
    return [
        span._replace(tier=f"{speaker} - {span.tier}") if speaker else span
        for span, speaker in zip(spans, speakers, strict=True)
    ]


def meeting_halfway(spans: Sequence[Span]) -> list[Span]:
    """Where two neighbours on a tier share a phone, put their boundary in the middle of it."""
    parted = list(spans)
    last: dict[str, int] = {}
    for at in sorted(range(len(spans)), key=lambda at: (spans[at].start, spans[at].end)):
        span = parted[at]
        before = parted[last.get(span.tier, at)]
        if span.start < before.end <= span.end and before[1:3] != span[1:3]:
            middle = (max(span.start, before.start) + before.end) / 2
            parted[last[span.tier]] = before._replace(end=middle)
            parted[at] = span._replace(start=middle)
        last[span.tier] = at
    return parted


def are_single_words(texts: Iterable[str]) -> bool:
    """In a script without spaces, a word is told from a sentence by its length."""
    return all(len(text.split()) <= 1 and word_count(text) <= 2 for text in texts)


def tier_name(source: Source, usual: str = "labels") -> str:
    """Return a name for a tier that has none: that of a telling extension, such as `.tones`."""
    if source.suffix in _PLAIN_SUFFIXES:
        return usual
    return _TIER_NAMES.get(source.suffix, source.suffix[1:])


def checked_label(source: Source, start: float, end: float, text: str, line: int | None) -> Label:
    """Return a label, or say what is wrong with its times."""
    if max(abs(start), abs(end)) > limits.LONGEST_TIME:
        cause = f"the time {end:g} s is beyond the limit of {limits.LONGEST_HOURS} hours"
        raise source.error(cause, line)
    if end < start - SAME_BOUNDARY:
        raise source.error(f"the label ends at {end:g} s, before it starts at {start:g} s", line)
    return Label(start, max(start, end), text)


def as_tiers(name: str, labels: Iterable[Label], *, is_points: bool | None = None) -> list[Tier]:
    """Return the labels in time order as a tier, and as more tiers where they overlap.

    Unless `is_points` says otherwise, labels that all lack a duration are points.
    """
    ordered = sorted(labels, key=attrgetter("start", "end"))
    if is_points or (is_points is None and ordered and not any(x.duration for x in ordered)):
        return [Tier(name, tuple(ordered), is_points=True)]
    layers: list[list[Label]] = [[]]
    for label in ordered:
        # Only a few layers are tried, or a file of overlapping labels would take quadratic time.
        free = (x for x in layers[:20] if not x or label.start >= x[-1].end - SAME_BOUNDARY)
        if (layer := next(free, None)) is None:
            layers.append(layer := [])
        if layer and 0 < abs(label.start - layer[-1].end) <= SAME_BOUNDARY:
            label = replace(label, start=layer[-1].end, end=max(label.end, layer[-1].end))
        layer.append(label)
    names = [name, *(f"{name} {number}" for number in range(2, len(layers) + 1))]
    return [Tier(name, tuple(layer)) for name, layer in zip(names, layers, strict=True)]


def without_gaps(tier: Tier, start: float, end: float) -> list[Label]:
    """Return intervals that fill `start` to `end`, each with a duration, as Praat needs them.

    A label without a duration joins its text to that of the next, so that it is not lost.
    """
    filled: list[Label] = []
    waiting: list[str] = []
    time = start
    for label in tier.labels:
        if label.start > time + 1e-9:
            filled.append(Label(time, label.start, " ".join(waiting)))
            time, waiting = label.start, []
        if label.end > time:
            text = " ".join([*waiting, label.text]).rstrip(" ") if waiting else label.text
            filled.append(Label(time, label.end, text))
            time, waiting = label.end, []
        elif not is_pause(label.text):
            waiting.append(label.text)
    if end > time or not filled:
        filled.append(Label(time, end, " ".join(waiting)))
    elif waiting:
        filled[-1] = replace(filled[-1], text=" ".join([filled[-1].text, *waiting]).strip())
    return filled
