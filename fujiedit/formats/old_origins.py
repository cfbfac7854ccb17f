"""Formats 1 and 2 of a project held origins as sentences. They are turned into data on reading."""

import re
from contextlib import suppress
from pathlib import PurePath

from fujiedit.model.origins import BatchRecord, Origin, OriginKind, TrackOrigin

_LEADS: dict[str, OriginKind] = {
    "by hand, from ": "by hand",
    "read from ": "read",
    "refitted for PAC, from ": "refit for PAC",
}
_PREDICTION = re.compile(r"predicted by (\w+) from (\d{1,9}) utterances")
_FIT = re.compile(
    r"(?P<method>search|mixdorff|narusawa|kruschke|autofuji)(?P<settings>(?:, [\w.]+ = .*?)?)"
    r"(?:, up to the stage (?P<stage>[^()]+?))?"
    r"(?: \(input (?P<input>\w+)-(?P<edits>\w+)(?:, release (?P<release>[^\s,()]+))?"
    r"(?:, floor (?P<floor>\d+\.\d+))?(?:, ceiling (?P<ceiling>\d+\.\d+))?\))?"
)


def origin_from_words(text: str) -> Origin:
    """Return the origin that an older release described. Any other text is kept as it is."""
    for lead, kind in _LEADS.items():
        if text.startswith(lead):
            return Origin(kind, text.removeprefix(lead))
    if found := _PREDICTION.fullmatch(text):
        return Origin("prediction", predictor=found[1], trained_on=int(found[2]))
    if not (found := _FIT.fullmatch(text)):
        return Origin() if text == "by hand" else Origin("other", text)
    _, *parts = re.split(r", ([\w.]+) = ", found["settings"])
    settings = {name: _value(name, v) for name, v in zip(parts[::2], parts[1::2], strict=True)}
    policy = "hirose" if settings.get("base_rule") == "hirose" else "estimated"
    is_fixed = "base_frequency" in settings and policy != "hirose"
    floor, ceiling = (float(found[name]) if found[name] else None for name in ("floor", "ceiling"))
    batch = BatchRecord(found["input"], found["edits"], floor, ceiling) if found["input"] else None
    return Origin(
        "fit",
        release=found["release"] or "",
        method=found["method"],
        settings=settings,
        last_stage=found["stage"] or "",
        base_policy="fixed" if is_fixed else policy,
        batch=batch,
    )


def track_origin_from_words(text: str) -> TrackOrigin:
    file, _, column = text.partition(", column ")
    return TrackOrigin(file, column) if PurePath(file).suffix else TrackOrigin(text)


def _value(name: str, text: str) -> bool | float | str | None:
    if name in ("tier", "accented"):
        return text
    if re.fullmatch(r"-?[\d.]{1,24}(e-\d+)?", text):
        with suppress(ValueError):
            return int(text) if text.lstrip("-").isdigit() else float(text)
    return {"True": True, "False": False, "None": None}.get(text, text)
