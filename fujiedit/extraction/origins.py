"""Recording how a fit was made, and saying so in the words of the window's forms."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from fujiedit.extraction.methods import METHODS
from fujiedit.extraction.presets import changed_settings
from fujiedit.extraction.settings import Settings
from fujiedit.model.origins import Origin, this_release
from fujiedit.model.settings import described
from fujiedit.model.utterance import AUTOMATIC, Utterance


def fit_origin(settings: Settings, *, to_stage: str | None = None) -> Origin:
    """Return the origin of a fit with these settings. Those of other methods are left out."""
    unused = {"method", *METHODS} - {settings.method}
    changes = {name: v for name, v in changed_settings(settings).items() if name not in unused}
    policy = "estimated" if settings.base_frequency is None else "fixed"
    return Origin(
        "fit",
        release=this_release(),
        method=settings.method,
        preset=settings.preset,
        settings=dict(_flattened(changes)),
        last_stage=to_stage or "",
        base_policy="hirose" if settings.base_rule == "hirose" else policy,
    )


def keeping_other_fit(utterance: Utterance, method: str) -> Utterance:
    """Prepare for a fit by a method. Another method's fit is kept, as `automatic (METHOD)`.

    So there is one fit of each method to compare, and `automatic` always names the latest.
    """
    latest = utterance.version(AUTOMATIC)
    if latest is None or (other := latest.made.method) in ("", method):
        return utterance
    outdated = {f"{AUTOMATIC} ({name})" for name in (method, other)}
    kept = tuple(v for v in utterance.versions if v.edited or v.name not in outdated)
    utterance = replace(utterance, versions=kept)
    name = utterance.unused_name(f"{AUTOMATIC} ({other})")
    return utterance.with_version(replace(latest, name=name), activate=False)


def in_plain_words(origin: Origin) -> str:
    """Return an origin with the names that the window's forms give the method and the settings."""
    if origin.kind != "fit" or origin.method not in METHODS:
        return str(origin)
    method = METHODS[origin.method]
    known = {key: about for key, _, about in described(Settings)}
    if method.options:
        known |= {f"{method.name}.{key}": about for key, _, about in described(method.options)}
    words = [f"{method.title} method"]
    for key, value in origin.settings.items():
        if (about := known.get(key)) is None:
            words.append(f"{key} = {value}")
            continue
        # "Tone language" loses its capital inside a sentence, and "Fb rule" does not.
        is_symbol = about.label.startswith(("F0", "Fb", "Aa", "Ap"))
        label = about.label if is_symbol else about.label[0].lower() + about.label[1:]
        if isinstance(value, bool):
            words.append(label if value else f"{label}: no")
        elif value is None or value == "":
            words.append(f"{label}: {about.when_none if value is None else 'none'}")
        else:
            text = value if isinstance(value, str) else f"{value:g}"
            words.append(f"{label} {text} {about.unit}".rstrip())
    words += [f"up to the stage {origin.last_stage}"] if origin.last_stage else []
    return ", ".join(words)


def _flattened(changes: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in changes.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value
