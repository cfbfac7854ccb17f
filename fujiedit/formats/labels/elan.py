"""ELAN's .eaf: tiers of annotations that are aligned to time slots or refer to other ones."""

from collections import defaultdict
from pathlib import PurePosixPath
from urllib.parse import unquote
from xml.etree import ElementTree

from fujiedit.formats.format import Contents, Format, Source
from fujiedit.formats.labels.tiers import as_tiers, checked_label
from fujiedit.model.labels import Tier

Span = tuple[float, float]


def _read(source: Source) -> Contents:
    # ELAN writes none, and with entities a small file can stand for a huge one.
    if "<!ENTITY" in source.text:
        raise source.error("an ELAN file should not declare XML entities")
    text = source.text.lstrip()
    try:
        document = ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        line = error.position[0] + source.text.count("\n") - text.count("\n")
        raise source.error(f"the XML is broken: {str(error).partition(':')[0]}", line) from None
    origin = _time_origin(source, document)
    times = {
        slot.get("TIME_SLOT_ID", ""): (source.number(value, "a time", None) + origin) / 1000
        for slot in document.iter("TIME_SLOT")
        if (value := slot.get("TIME_VALUE")) is not None
    }
    _place_unaligned_slots(document, times)
    spans = _spans(document, times)
    tiers: list[Tier] = []
    for tier in document.iter("TIER"):
        labels = []
        for annotation in tier.iterfind("ANNOTATION/*"):
            name = annotation.get("ANNOTATION_ID", "")
            if name not in spans:
                raise source.error(f"the annotation {name!r} has no time")
            value = annotation.findtext("ANNOTATION_VALUE", "")
            labels.append(checked_label(source, *spans[name], value, None))
        tiers += as_tiers(tier.get("TIER_ID", ""), labels)
    if not tiers:
        raise source.error("the ELAN file has no tiers")
    return Contents(tiers=tuple(tiers))


def _time_origin(source: Source, document: ElementTree.Element) -> float:
    """Return the millisecond of the recording at which ELAN's time axis starts."""

    def remoteness(media: ElementTree.Element) -> tuple[bool, bool]:
        url = unquote(media.get("MEDIA_URL", "")).replace("\\", "/")
        is_namesake = PurePosixPath(url).stem.lower() == source.path.stem.lower()
        return not is_namesake, not media.get("MIME_TYPE", "").startswith("audio")

    linked = sorted(document.iter("MEDIA_DESCRIPTOR"), key=remoteness)
    origins = [source.number(x.get("TIME_ORIGIN") or "0", "TIME_ORIGIN", None) for x in linked]
    if len(set(origins)) > 1:
        name = unquote(linked[0].get("MEDIA_URL", "")).rpartition("/")[2]
        source.warn(f"its media files start at different times; the labels are placed for {name!r}")
    return origins[0] if origins else 0.0


def _slots(annotation: ElementTree.Element) -> tuple[str, str]:
    return annotation.get("TIME_SLOT_REF1", ""), annotation.get("TIME_SLOT_REF2", "")


def _place_unaligned_slots(document: ElementTree.Element, times: dict[str, float]) -> None:
    """Spread the slots that have no time evenly between those that have, as ELAN shows them."""
    for tier in document.iter("TIER"):
        following = dict(map(_slots, tier.iter("ALIGNABLE_ANNOTATION")))
        for first in [slot for slot in following if slot in times]:
            chain = [following.pop(first)]
            while chain[-1] not in times and chain[-1] in following:
                chain.append(following.pop(chain[-1]))
            if chain[-1] in times:
                step = (times[chain[-1]] - times[first]) / len(chain)
                times.update(
                    {slot: times[first] + i * step for i, slot in enumerate(chain[:-1], 1)}
                )


def _spans(document: ElementTree.Element, times: dict[str, float]) -> dict[str, Span]:
    spans = {}
    for annotation in document.iter("ALIGNABLE_ANNOTATION"):
        first, last = _slots(annotation)
        if first in times and last in times:
            spans[annotation.get("ANNOTATION_ID", "")] = times[first], times[last]
    # In each tier, the annotations that refer to one parent share its time equally.
    families: dict[str, list[list[str]]] = defaultdict(list)
    for tier in document.iter("TIER"):
        children = defaultdict(list)
        for annotation in tier.iter("REF_ANNOTATION"):
            children[annotation.get("ANNOTATION_REF", "")].append(annotation)
        for parent, siblings in children.items():
            families[parent].append(_in_order(siblings))
    parents = list(spans)
    while parents:
        parent = parents.pop()
        start, end = spans[parent]
        for names in families.pop(parent, []):
            edges = [start + (end - start) * i / len(names) for i in range(len(names))] + [end]
            spans.update({name: (edges[i], edges[i + 1]) for i, name in enumerate(names)})
            parents += names
    return spans


def _in_order(siblings: list[ElementTree.Element]) -> list[str]:
    names = [sibling.get("ANNOTATION_ID", "") for sibling in siblings]
    following = {s.get("PREVIOUS_ANNOTATION"): n for s, n in zip(siblings, names, strict=True)}
    chain, name = [], following.pop(None, None)
    while name is not None:
        chain.append(name)
        name = following.pop(name, None)
    return chain if len(chain) == len(names) else names


FORMAT = Format(
    "ELAN annotations",
    "labels",
    (".eaf",),
    lambda source: "<ANNOTATION_DOCUMENT" in source.head_text,
    _read,
)
