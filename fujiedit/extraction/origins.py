"""Reading a version's origin as `running.describe_run` writes it: the method, and its settings."""

import re
from dataclasses import replace

from fujiedit.extraction.methods import METHODS
from fujiedit.extraction.settings import Settings
from fujiedit.model.settings import described
from fujiedit.model.utterance import AUTOMATIC, Utterance

# A batch run adds a checksum of its input, by which it knows later what is still up to date.
_CHECKSUM = re.compile(r" \(input [^()]*\)$")
_BETWEEN_PARTS = re.compile(r", (?=[\w.]+ = |up to the stage )")


def keeping_other_fit(utterance: Utterance, method: str) -> Utterance:
    """Prepare for a fit by a method. Another method's fit is kept, as `automatic (METHOD)`.

    So there is one fit of each method to compare, and `automatic` always names the latest.
    """
    latest = utterance.version(AUTOMATIC)
    other = _parts(latest.origin)[0] if latest else ""
    if latest is None or other == method or other not in METHODS:
        return utterance
    outdated = {f"{AUTOMATIC} ({name})" for name in (method, other)}
    kept = tuple(v for v in utterance.versions if v.edited or v.name not in outdated)
    utterance = replace(utterance, versions=kept)
    name = utterance.unused_name(f"{AUTOMATIC} ({other})")
    return utterance.with_version(replace(latest, name=name), activate=False)


def in_plain_words(origin: str) -> str:
    """Return an origin with the names that the window's forms give the method and the settings."""
    name, *parts = _parts(origin)
    if name not in METHODS:
        return origin
    method = METHODS[name]
    known = {key: about for key, _, about in described(Settings)}
    if method.options:
        known |= {f"{name}.{key}": about for key, _, about in described(method.options)}
    words = [f"{method.title} method"]
    for part in parts:
        key, is_setting, value = part.partition(" = ")
        if not is_setting or key not in known:
            words.append(part)
            continue
        about = known[key]
        label = about.label
        # "Tone language" loses its capital inside a sentence, and "Fb rule" does not.
        label = (
            label if label.startswith(("F0", "Fb", "Aa", "Ap")) else label[0].lower() + label[1:]
        )
        plain = {"True": "", "False": ": no", "": ": none", "None": f": {about.when_none}"}
        words.append(label + plain.get(value, f" {value.removesuffix('.0')} {about.unit}".rstrip()))
    return ", ".join(words)


def _parts(origin: str) -> list[str]:
    return _BETWEEN_PARTS.split(_CHECKSUM.sub("", origin))
