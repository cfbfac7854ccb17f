"""The .lab of xwaves and FujiParaEditor: a header up to `#`, then `END_TIME colour label`."""

import re

from fujiedit.annotation import roles
from fujiedit.errors import FujieditError
from fujiedit.formats.format import Contents, Export, Format, Source
from fujiedit.formats.labels.tiers import checked_label, tier_name, without_gaps
from fujiedit.formats.rows import Row, is_number
from fujiedit.formats.time_units import given_unit
from fujiedit.model.labels import Label, Tier
from fujiedit.model.utterance import Utterance

_END_OF_HEADER = re.compile(r"^[ \t]*#[ \t;]*$", re.MULTILINE)
_FIRST_ROW = re.compile(
    r"\s*(?:\Z|-?[\d.,]+(?:[eE][-+]?\d+)?(?:[ \t;]*$|[ \t;]+-?\d+(?:[\s;]|\Z)))", re.M
)
# ToBI's tones and break indices are events: each stands at its time, and lasts for none.
_POINT_SUFFIXES = (".tone", ".tones", ".ton", ".breaks", ".brk")
_COLOUR = 26


def _recognises(source: Source) -> bool:
    mark = _END_OF_HEADER.search(source.head_text)
    if not mark or re.search(r"^\s*\d+[.,]?\d*\s+\d", source.head_text[: mark.start()], re.M):
        return False
    if not mark.start() and not re.search(r"\d[ \t;]+-?\d", source.head_text):
        # A column of numbers under an empty comment.
        return False
    return bool(_FIRST_ROW.match(source.head_text, mark.end()))


def _read(source: Source) -> Contents:
    mark = _END_OF_HEADER.search(source.text)
    if mark is None:
        raise source.error(
            "this is no label file: it has neither a line '#' nor start and end times"
        )
    first = source.text.count("\n", 0, mark.end()) + 1
    is_points = source.suffix in _POINT_SUFFIXES
    separator = _field_separator(source.text[: mark.start()], source.suffix)
    rows: list[tuple[int, float, str]] = []
    for line, content in enumerate(source.text[mark.end() :].split("\n"), first):
        time, colour, text = [*re.split(r"\s*;\s*|\s+", content.strip(), maxsplit=2), "", ""][:3]
        if not content.strip(" \t;") or Row(line, [time]).is_comment:
            continue
        end = source.number(time, "the end time", line)
        if (colour or text) and not is_number(colour):
            raise source.error("a row should hold an end time, a colour number and a label", line)
        rows.append((line, end, text.partition(separator)[0].strip() if separator else text))
    if not rows:
        raise source.error("there are no labels after the header", first)
    unit = given_unit(source, [end for _, end, _ in rows]) or 1
    labels: list[Label] = []
    for line, end, text in rows:
        end = end if unit == 1 else round(end * unit, 9)
        label = checked_label(source, labels[-1].end if labels else min(0.0, end), end, text, line)
        labels.append(Label(label.end, label.end, text) if is_points else label)
    return Contents(tiers=(Tier(tier_name(source), tuple(labels), is_points),))


def _field_separator(header: str, suffix: str) -> str:
    """Return what parts a label from further fields, such as Buckeye's pronunciations, or ""."""
    count = re.search(r"^\W*nfields\W+(\d+)", header, re.MULTILINE)
    # Buckeye's phones may have a second field that the header does not count.
    if not count or (count[1] in ("0", "1") and suffix != ".phones"):
        return ""
    declared = re.search(r"^separator[ \t]+(\S)", header, re.MULTILINE)
    return declared[1] if declared else ";"


def _render(utterance: Utterance) -> tuple[str, list[str]]:
    intervals = [tier for tier in utterance.tiers if not tier.is_points]
    tier = roles.tier_with(intervals, roles.SYLLABLES) or [*intervals, *utterance.tiers][0]
    if tier.is_points:
        labels = list(tier.labels)
    else:
        labels = without_gaps(tier, min([0.0, *tier.starts[:1]]), tier.end)
    if not tier.labels:
        raise FujieditError(f"the tier '{tier.name}' has no labels")
    rows = (f"{x.end:.6f} {_COLOUR} {' '.join(x.text.split()) or '#'}\n" for x in labels)
    notes = [f"a .lab file holds one tier, and this one holds '{tier.name}'"]
    return "separator ;\nfields 1\n#\n" + "".join(rows), notes if len(utterance.tiers) > 1 else []


FORMAT = Format(
    "xwaves or FujiParaEditor labels",
    "labels",
    (".lab",),
    _recognises,
    _read,
    (Export("lab", "Labels for FujiParaEditor", ".lab", ("labels",), _render),),
)
