"""EMU's NAME_annot.json: levels of segments, of events, and of items that are linked to those."""

from collections import defaultdict

from fujiedit.errors import counted
from fujiedit.formats.format import Contents, Format, Source
from fujiedit.formats.json_values import Node, has_keys, parse_json
from fujiedit.formats.labels.tiers import Span, meeting_halfway, tiers_of

Times = dict[float, tuple[float, float]]


def _read(source: Source) -> Contents:
    document = parse_json(source.text, source.path)
    rate = document["sampleRate"].number((1, 1e7))
    levels = [
        (level["name"].text(), level["items"].items()) for level in document["levels"].items()
    ]
    segments: Times = {}
    events: Times = {}
    for item in (item for _, items in levels for item in items):
        if "sampleStart" in item.mapping():
            # As in emuR, a segment reaches half a sample beyond its first and its last one.
            first = item["sampleStart"].number()
            edges = max(0.0, first - 0.5), first + item["sampleDur"].number() + 0.5
            segments[item["id"].number()] = edges[0] / rate, edges[1] / rate
        elif "samplePoint" in item.mapping():
            time = item["samplePoint"].number() / rate
            events[item["id"].number()] = time, time
    links = document.get("links", []).items()
    # A syllable lasts as long as its segments, wherever the tone that is linked to it lies.
    times = _inherited(events, links) | _inherited(segments, links)
    spans, untimed = [], 0
    for name, items in levels:
        timed = [(item, times[key]) for item in items if (key := item["id"].number()) in times]
        untimed += len(items) - len(timed)
        for item, (start, end) in timed:
            # Each further attribute of a level, such as the accent of a word, is a tier.
            for label in item["labels"].items():
                spans.append(
                    Span(label.get("name", name).text(), start, end, label["value"].text())
                )
    if untimed:
        source.warn(f"{counted(untimed, 'item')} linked to nothing with a time had to be left out")
    return Contents(tiers=tiers_of(source, meeting_halfway(spans), 1.0))


def _inherited(own: Times, links: list[Node]) -> Times:
    """Give each item without a time the extent of all that lies below it."""
    parents = defaultdict(list)
    for link in links:
        parents[link["toID"].number()].append(link["fromID"].number())
    starts: dict[float, float] = {}
    ends: dict[float, float] = {}
    # Taken in order of time, the first descendant to reach an item gives it its edge.
    for side, edges in enumerate((starts, ends)):
        for key in sorted(own, key=lambda key: own[key][side], reverse=bool(side)):
            waiting = list(parents[key])
            while waiting:
                if (parent := waiting.pop()) not in edges:
                    edges[parent] = own[key][side]
                    waiting += parents[parent]
    return {key: (starts[key], ends[key]) for key in starts} | own


FORMAT = Format(
    "EMU annotation",
    "labels",
    ("_annot.json",),
    lambda source: has_keys(source, "levels", "sampleRate"),
    _read,
)
