"""Versions, tiers and the F0 track as JSON values, and back with every value checked."""

from collections.abc import Iterable
from dataclasses import asdict, fields, replace
from itertools import pairwise
from typing import Any

import numpy as np

from fujiedit.errors import FileError, counted
from fujiedit.formats import limits, pac
from fujiedit.formats.json_dataclasses import Decoder, to_sparse
from fujiedit.formats.json_values import Node
from fujiedit.formats.old_origins import origin_from_words, track_origin_from_words
from fujiedit.model.commands import (
    Command,
    Link,
    Parameters,
)
from fujiedit.model.item import Former
from fujiedit.model.labels import Label, Tier
from fujiedit.model.origins import Origin, TrackOrigin
from fujiedit.model.track import F0Track, PitchSettings
from fujiedit.model.utterance import Version

DECODER = Decoder(
    {
        **dict.fromkeys(("start", "end", "onset", "offset", "missed"), limits.TIMES),
        **dict.fromkeys(("magnitude", "amplitude"), limits.AMPLITUDES),
        **dict.fromkeys(("alpha", "beta"), limits.RATES),
        **dict.fromkeys(("certainty", "accent", "phrase"), (0, 1)),
        "base_frequency": limits.BASE_FREQUENCIES,
        "gamma": limits.GAMMAS,
    },
    uses_defaults=True,
)
# A version's other keys are the fields of its parameters.
_VERSION_KEYS = ("name", "origin", "edited", "guided_by", "pac")
_TRACK_KEYS = (
    *("settings", "origin", "source", "corrections", "missed"),
    *("times", "measured", "energy", "voicing"),
)
_F0 = (0.0, np.inf)


def version_values(version: Version) -> dict[str, Any]:
    parameters = version.parameters
    return {
        "name": version.name,
        "origin": to_sparse(version.made),
        "edited": version.edited,
        "guided_by": list(version.guided_by),
        "base_frequency": parameters.base_frequency,
        "base_locked": parameters.base_locked,
        "base_pinned": parameters.base_pinned,
        "alpha": parameters.alpha,
        "beta": parameters.beta,
        "gamma": parameters.gamma,
        "convention": parameters.convention,
        "signed": parameters.signed,
        "phrases": [_command_values(phrase) for phrase in parameters.phrases],
        "accents": [_command_values(accent) for accent in parameters.accents],
        "pac": list(parameters.pac_lines),
        "chances": [_row(word) for word in parameters.chances],
    }


def read_version(node: Node) -> Version:
    lines = [line.text() for line in node.get("pac", []).items()]
    try:
        pac_lines = pac.checked_lines(lines) if lines else ()
    except FileError as error:
        raise node["pac"].error(f"is not a PAC file: {error.cause}") from None
    own = {key: value for key, value in node.mapping().items() if key not in _VERSION_KEYS}
    own |= {key: node[key].value for key in ("phrases", "accents")} | {"pac_lines": pac_lines}
    parameters = DECODER.record(Parameters, replace(node, value=own))
    origin, edited = node.get("origin", ""), node.get("edited", False).flag()
    is_old = isinstance(origin.value, str)
    made = origin_from_words(origin.text()) if is_old else DECODER.record(Origin, origin)
    guided_by = DECODER.value(tuple[str, ...], node.get("guided_by", []))
    return Version(node["name"].text(), parameters, made, edited, guided_by)


def tier_values(tier: Tier) -> dict[str, Any]:
    labels = label_values(tier.labels)
    return {"name": tier.name, "points": tier.is_points, "role": tier.role, "labels": labels}


def read_tier(node: Node) -> Tier:
    node.only(("name", "points", "role", "labels"))
    is_points = node.get("points", False).flag()
    labels = read_labels(node["labels"], is_points=is_points)
    return Tier(node["name"].text(), labels, is_points, node.get("role", "").text())


def label_values(labels: Iterable[Label]) -> list[list[float | str]]:
    return [[float(label.start), float(label.end), label.text] for label in labels]


def read_labels(node: Node, *, is_points: bool = False) -> tuple[Label, ...]:
    labels = []
    for item in node.items():
        start, end, text = item.items(3)
        labels.append(Label(start.number(limits.TIMES), end.number(limits.TIMES), text.text()))
        if labels[-1].duration < 0 or (is_points and labels[-1].duration):
            raise item.error("is a point with a duration" if is_points else "ends before it starts")
    if any(first.start > second.start for first, second in pairwise(labels)):
        raise node.error("are not in time order")
    return tuple(labels)


def former_values(former: Former) -> dict[str, Any]:
    return vars(former) | {"tiers": [tier_values(tier) for tier in former.tiers]}


def read_former(node: Node) -> Former | None:
    if node.value is None:
        return None
    node.only(("start", "end", "tiers", "corrections"))
    pairs = (item.items(2) for item in node["corrections"].items())
    return Former(
        node["start"].number(limits.TIMES),
        node["end"].number(limits.TIMES),
        tuple(map(read_tier, node["tiers"].items())),
        tuple((time.number(limits.TIMES), f0.number(_F0)) for time, f0 in pairs),
    )


def track_values(track: F0Track) -> dict[str, Any]:
    frames = np.flatnonzero(track.corrected)
    return {
        "settings": None if track.settings is None else asdict(track.settings),
        "origin": to_sparse(track.origin),
        "corrections": {"frames": frames.tolist(), "f0": track.corrections[frames].tolist()},
        "missed": track.missed,
        "times": track.times,
        "measured": track.measured,
        "energy": track.energy,
        "voicing": track.voicing,
    }


def read_track(node: Node) -> F0Track:
    node.only(_TRACK_KEYS)
    times = node["times"].numbers(limits.TIMES)
    if (np.diff(times) <= 0).any():
        raise node["times"].error("should rise from each frame to the next")
    arrays = {
        "measured": node["measured"].numbers(_F0),
        "energy": node["energy"].numbers(),
        "voicing": node["voicing"].numbers(),
    }
    for name, values in arrays.items():
        if len(values) != len(times):
            raise node[name].error(
                f"has {counted(len(values), 'value')} for {counted(len(times), 'time')}"
            )
    corrected = node.get("corrections", {"frames": [], "f0": []}).only(("frames", "f0"))
    frames, f0 = corrected["frames"].numbers((0, len(times) - 1)), corrected["f0"].numbers(_F0)
    if len(frames) != len(f0) or (frames % 1).any():
        raise corrected.error("should have a whole frame number for each F0")
    corrections = np.full(len(times), np.nan)
    corrections[frames.astype(np.intp)] = f0
    settings = DECODER.value(PitchSettings | None, node.get("settings"))
    missed = DECODER.value(tuple[tuple[float, float], ...] | None, node.get("missed"), "missed")
    source = node.get("source", "").text()
    origin = DECODER.record(TrackOrigin, node.get("origin", {}))
    origin = track_origin_from_words(source) if source else origin
    return F0Track(
        times, corrections=corrections, settings=settings, missed=missed, origin=origin, **arrays
    )


def _row(record: object) -> tuple[object, ...]:
    """Unlike `astuple`, this copies nothing, which counts among thousands of words."""
    return tuple(vars(record).values())


def _command_values(command: Command) -> dict[str, Any]:
    values = ((field.name, getattr(command, field.name)) for field in fields(command))
    return {k: _row(v) if isinstance(v, Link) else v for k, v in values if v is not None}
