"""Praat's TextGrid: long, short, binary and chronological."""

import re
from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter
from pathlib import Path

from fujiedit.formats.format import Contents, Export, Format, Source
from fujiedit.formats.labels.tiers import SAME_BOUNDARY, as_tiers, without_gaps
from fujiedit.formats.praat_stream import CHRONOLOGICAL, Stream, object_class, open_stream
from fujiedit.formats.safe_write import write_text
from fujiedit.model.commands import Parameters
from fujiedit.model.labels import Label, Tier
from fujiedit.model.utterance import Utterance
from fujiedit.praat.files import symbol_for

_CLASSES = ("TextGrid", CHRONOLOGICAL)
_PHRASE_TIER = "phrase commands"
_ACCENT_TIER = "accent commands"


def write_textgrid(path: Path | str, tiers: Sequence[Tier], *, duration: float) -> None:
    """Write a long TextGrid in UTF-8 that spans 0 to `duration`, and further if labels do."""
    write_text(path, textgrid_text(tiers, duration=duration))


def textgrid_text(tiers: Sequence[Tier], *, duration: float) -> str:
    """Return what `write_textgrid` writes. Gaps between intervals become empty intervals."""
    # Praat cannot do without a tier, or without time.
    tiers = tiers or [Tier("labels", ())]
    start = min([0.0, *(float(tier.boundaries[0]) for tier in tiers if tier.labels)])
    end = max(float(duration), *(tier.end for tier in tiers), start + 0.001)
    span = [f"xmin = {start}", f"xmax = {end}"]
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', "", *span]
    lines += ["tiers? <exists>", f"size = {len(tiers)}", "item []:"]
    for number, tier in enumerate(tiers, 1):
        kind = "TextTier" if tier.is_points else "IntervalTier"
        items = _point_lines(tier) if tier.is_points else _interval_lines(tier, start, end)
        about = [f'class = "{kind}"', f"name = {quoted(tier.name)}", *span]
        lines += [f"    item [{number}]:", *(f"        {line}" for line in about + items)]
    # Praat leaves a space after each value, and some scripts count on it.
    return "".join(
        f"{line} \n" if i > 2 and line[-1] != ":" else f"{line}\n" for i, line in enumerate(lines)
    )


def _interval_lines(tier: Tier, start: float, end: float) -> list[str]:
    labels = without_gaps(tier, start, end)
    lines = [f"intervals: size = {len(labels)}"]
    for number, label in enumerate(labels, 1):
        lines += [f"intervals [{number}]:", f"    xmin = {float(label.start)}"]
        lines += [f"    xmax = {float(label.end)}", f"    text = {quoted(label.text)}"]
    return lines


def _point_lines(tier: Tier) -> list[str]:
    # Praat keeps only one point at any time.
    together = groupby(tier.labels, key=attrgetter("start"))
    points = [(time, " ".join(label.text for label in labels)) for time, labels in together]
    lines = [f"points: size = {len(points)}"]
    for number, (time, text) in enumerate(points, 1):
        lines += [
            f"points [{number}]:",
            f"    number = {float(time)}",
            f"    mark = {quoted(text)}",
        ]
    return lines


def quoted(text: str) -> str:
    """Return text as a string in one of Praat's text files."""
    return '"' + text.replace('"', '""').replace("\0", "") + '"'


def _read(source: Source) -> Contents:
    stream = open_stream(source, *_CLASSES)
    chronological = object_class(source) == CHRONOLOGICAL
    stream.time("the start time")
    end = stream.time("the end time")
    count = stream.count("the number of tiers") if chronological or stream.exists() else 0
    found: list[tuple[str, bool, list[Label]]] = []
    ends = []
    for _ in range(count):
        name, is_points, tier_end = _read_tier_header(stream)
        ends.append(tier_end)
        size = 0 if chronological else stream.count("the number of labels")
        found.append((name, is_points, [_read_label(stream, is_points) for _ in range(size)]))
    while not stream.at_end():
        if not chronological:
            cause = "there are more tiers or labels than the file counts"
            source.warnings.append(str(stream.error(f"{cause}; as in Praat, they are left out")))
            break
        number = stream.count("a tier's number")
        if not 1 <= number <= count:
            raise stream.error(f"there is no tier {number}")
        _, is_points, labels = found[number - 1]
        labels.append(_read_label(stream, is_points))
    if not found:
        raise source.error("the TextGrid has no tiers")
    tiers: list[Tier] = []
    for (name, is_points, labels), tier_end in zip(found, ends, strict=True):
        # A chronological file counts no labels, but its intervals fill their tiers.
        if chronological and not is_points and not (labels and labels[-1].end > tier_end - 0.01):
            raise stream.error(f"the file is cut off before the end of the tier '{name}'")
        first, *overlapping = as_tiers(name, labels, is_points=is_points)
        if overlapping:
            source.warn(f"intervals of '{name}' overlap, so some are in '{overlapping[0].name}'")
        tiers += [first, *overlapping]
    return Contents(tiers=tuple(tiers), duration=end)


def _read_tier_header(stream: Stream) -> tuple[str, bool, float]:
    kind = stream.string("a tier's class", is_class=True)
    if kind not in ("IntervalTier", "TextTier"):
        raise stream.error(f"a tier's class should be IntervalTier or TextTier, not {kind[:30]!r}")
    name = _in_unicode(stream.string("a tier's name"))
    stream.time("a tier's start time")
    return name, kind == "TextTier", stream.time("a tier's end time")


def _read_label(stream: Stream, is_point: bool) -> Label:
    start = stream.time("a label's time")
    end = start if is_point else stream.time("an interval's end")
    if end < start - SAME_BOUNDARY:
        raise stream.error(f"the interval ends at {end:g} s, before it starts at {start:g} s")
    return Label(start, max(start, end), _in_unicode(stream.string("a label's text")))


def _in_unicode(text: str) -> str:
    if "\\" not in text:
        return text
    return re.sub(r"\\[!-\[\]-~][ -~]", lambda code: symbol_for(code[0]), text)


def _command_tiers(parameters: Parameters) -> list[Tier]:
    phrases = [Label(p.onset, p.onset, f"{p.magnitude:.4f}") for p in parameters.phrases]
    accents = [
        Label(a.onset, a.offset, f"{a.amplitude:.4f}")
        if a.duration > 0
        else Label(a.offset, a.onset, f"{a.amplitude:.4f} (T2 <= T1)")
        for a in parameters.accents
    ]
    return [
        *as_tiers(_PHRASE_TIER, phrases, is_points=True),
        *as_tiers(_ACCENT_TIER, accents, is_points=False),
    ]


def _render(utterance: Utterance) -> tuple[str, list[str]]:
    tiers = list(utterance.tiers)
    if utterance.result:
        # The labels may come from an earlier export.
        tiers = [t for t in tiers if not t.name.startswith((_PHRASE_TIER, _ACCENT_TIER))]
        tiers += _command_tiers(utterance.parameters)
    return textgrid_text(tiers, duration=utterance.duration), []


FORMAT = Format(
    "Praat TextGrid",
    "labels",
    (".TextGrid",),
    lambda source: object_class(source) in _CLASSES,
    _read,
    (
        Export(
            "textgrid",
            "Labels and commands as TextGrid",
            ".TextGrid",
            ("labels", "parameters"),
            _render,
        ),
    ),
    is_praat=True,
)
