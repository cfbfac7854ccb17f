"""Versions, tiers and the F0 track as JSON values, and back with every value checked."""

from collections.abc import Iterable
from dataclasses import asdict, astuple, fields
from itertools import pairwise
from typing import Any, get_args

import numpy as np

from fujiedit.errors import FileError, FujieditError, counted
from fujiedit.formats import limits, pac
from fujiedit.formats.json_dataclasses import from_sparse, to_sparse
from fujiedit.formats.json_values import Node
from fujiedit.formats.old_origins import origin_from_words, track_origin_from_words
from fujiedit.model.commands import (
    DEFAULT_ALPHA,
    DEFAULT_BETA,
    DEFAULT_GAMMA,
    AccentCommand,
    Command,
    Convention,
    Link,
    LinkKind,
    Parameters,
    PhraseCommand,
)
from fujiedit.model.labels import Label, Tier
from fujiedit.model.origins import Origin, TrackOrigin
from fujiedit.model.reading import Mark, Statement, WordChances
from fujiedit.model.settings import updated
from fujiedit.model.track import F0Track, PitchSettings
from fujiedit.model.utterance import Version

_VERSION_KEYS = (
    *("name", "origin", "edited", "base_frequency", "base_locked", "alpha", "beta", "gamma"),
    *("convention", "signed", "phrases", "accents", "pac", "guided_by", "chances"),
)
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
        "alpha": parameters.alpha,
        "beta": parameters.beta,
        "gamma": parameters.gamma,
        "convention": parameters.convention,
        "signed": parameters.signed,
        "phrases": [_command_values(phrase) for phrase in parameters.phrases],
        "accents": [_command_values(accent) for accent in parameters.accents],
        "pac": list(parameters.pac_lines),
        "chances": [astuple(word) for word in parameters.chances],
    }


def read_version(node: Node) -> Version:
    node.only(_VERSION_KEYS)
    lines = [line.text() for line in node.get("pac", []).items()]
    try:
        pac_lines = pac.checked_lines(lines) if lines else ()
    except FileError as error:
        raise node["pac"].error(f"is not a PAC file: {error.cause}") from None
    parameters = Parameters(
        base_frequency=node["base_frequency"].number(limits.BASE_FREQUENCIES),
        phrases=tuple(map(_read_phrase, node["phrases"].items())),
        accents=tuple(map(_read_accent, node["accents"].items())),
        alpha=node.get("alpha", DEFAULT_ALPHA).number(limits.RATES),
        beta=node.get("beta", DEFAULT_BETA).number(limits.RATES),
        gamma=node.get("gamma", DEFAULT_GAMMA).number(limits.GAMMAS),
        convention=node.get("convention", "pulse").choice(get_args(Convention)),
        base_locked=node.get("base_locked", False).flag(),
        signed=node.get("signed", False).flag(),
        pac_lines=pac_lines,
        chances=tuple(map(_read_chances, node.get("chances", []).items())),
    )
    origin, edited = node.get("origin", ""), node.get("edited", False).flag()
    is_old = isinstance(origin.value, str)
    made = origin_from_words(origin.text()) if is_old else from_sparse(Origin, origin)
    guided_by = tuple(item.text() for item in node.get("guided_by", []).items())
    return Version(node["name"].text(), parameters, made, edited, guided_by)


def _read_chances(node: Node) -> WordChances:
    start, end, accent, phrase = node.items(4)
    times = start.number(limits.TIMES), end.number(limits.TIMES)
    return WordChances(*times, accent.number((0, 1)), phrase.number((0, 1)))


def read_statements(node: Node) -> tuple[Statement, ...]:
    statements = []
    for mark, start, end, holds in (item.items(4) for item in node.items()):
        times = start.number(limits.TIMES), end.number(limits.TIMES)
        statements.append(Statement(mark.choice(get_args(Mark)), *times, holds.flag()))
    return tuple(statements)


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
    settings = _read_settings(node.get("settings"))
    missed, source = _read_stretches(node.get("missed")), node.get("source", "").text()
    origin = from_sparse(TrackOrigin, node.get("origin", {}))
    origin = track_origin_from_words(source) if source else origin
    return F0Track(
        times, corrections=corrections, settings=settings, missed=missed, origin=origin, **arrays
    )


def _read_stretches(node: Node) -> tuple[tuple[float, float], ...] | None:
    if node.value is None:
        return None
    pairs = (item.items(2) for item in node.items())
    return tuple((start.number(limits.TIMES), end.number(limits.TIMES)) for start, end in pairs)


def _read_settings(node: Node) -> PitchSettings | None:
    changes = None if node.value is None else node.mapping()
    try:
        return None if changes is None else updated(PitchSettings(), changes)
    except FujieditError as error:
        raise node.error(f"is wrong: {error}") from None


def _command_values(command: Command) -> dict[str, Any]:
    values = ((field.name, getattr(command, field.name)) for field in fields(command))
    return {k: astuple(v) if isinstance(v, Link) else v for k, v in values if v is not None}


def _read_certainty(node: Node) -> float | None:
    return None if node.value is None else node.number((0, 1))


def _read_link(node: Node) -> Link | None:
    if node.value is None:
        return None
    kind, start, end, text = node.items(4)
    times = start.number(limits.TIMES), end.number(limits.TIMES)
    return Link(kind.choice(get_args(LinkKind)), *times, text.text())


def _read_phrase(node: Node) -> PhraseCommand:
    node.only(("onset", "magnitude", "alpha", "locked", "certainty", "link"))
    return PhraseCommand(
        node["onset"].number(limits.TIMES),
        node["magnitude"].number(limits.AMPLITUDES),
        node["alpha"].number(limits.RATES),
        node.get("locked", False).flag(),
        _read_certainty(node.get("certainty")),
        _read_link(node.get("link")),
    )


def _read_accent(node: Node) -> AccentCommand:
    node.only(
        ("onset", "offset", "amplitude", "beta", "locked", "certainty", "link", "second_link")
    )
    return AccentCommand(
        node["onset"].number(limits.TIMES),
        node["offset"].number(limits.TIMES),
        node["amplitude"].number(limits.AMPLITUDES),
        node["beta"].number(limits.RATES),
        node.get("locked", False).flag(),
        _read_certainty(node.get("certainty")),
        _read_link(node.get("link")),
        _read_link(node.get("second_link")),
    )
