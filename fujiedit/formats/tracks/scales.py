"""F0 on other scales than Hz: what a heading says of its scale, and the way back to Hz."""

import re
from collections.abc import Callable

import numpy as np

from fujiedit.errors import AmbiguousFileError
from fujiedit.formats.format import Source
from fujiedit.formats.options import ASK
from fujiedit.model.arrays import Floats

# Mel, ERB and Bark are Praat's. "mel-htk" is 2595 log10(1 + f/700), and "erb-moore" is
# 21.4 log10(1 + 0.00437 f), after Glasberg and Moore (1990).
_TO_HERTZ: dict[str, Callable[[Floats], Floats]] = {
    "hz": lambda x: x,
    "khz": lambda x: 1000 * x,
    "mel": lambda x: 550 * np.expm1(x / 550),
    "mel-htk": lambda x: 700 * (10 ** (x / 2595) - 1),
    "erb": lambda x: 14368 / (1 - np.exp((x - 43) / 11.17)) - 14680,
    "erb-moore": lambda x: (10 ** (x / 21.4) - 1) / 0.00437,
    "bark": lambda x: 650 * np.sinh(x / 7),
    "midi": lambda x: 440 * 2 ** ((x - 69) / 12),
    "ln": np.exp,
    "log2": np.exp2,
    "log10": lambda x: 10**x,
}
UNITS = f"{', '.join(_TO_HERTZ)}, or st or cents with their reference in Hz, such as st100"
# How headings spell the scales. The first that is found counts.
_SPELLINGS = {
    "st": "st|semi ?tones?(?:from)?",
    "cents": "cents?",
    "mel": "mels?",
    "log10": "log ?10|log h(?:ert)?z",
    "log2": "log ?2",
    "ln": "ln|lf0|lnf0",
    "log": "log|logf0",
    **{name: name for name in ("erb", "bark", "midi", "khz")},
    "hz": "hz|hertz",
}
_STEPS_PER_OCTAVE = {"st": 12, "cents": 1200}
_WITH_REFERENCE = re.compile(r"(st|cents)(\d{1,4}(?:\.\d+)?)")
_RIVALS = {"mel": "mel-htk", "erb": "erb-moore"}
# No voice is as low as this, but the logarithm of F0, or F0 in Bark or ERB, is.
LOWEST_MEDIAN = 25.0


def is_unit(name: str) -> bool:
    steps = _WITH_REFERENCE.fullmatch(name)
    return name in _TO_HERTZ or bool(steps and float(steps[2]))


def stated_unit(name: str) -> str | None:
    """Return the scale that a heading names, given in words. It may lack its reference."""
    if re.match("f0 ?final ?log", name):
        # By this, openSMILE means semitones.
        return "st27.5"
    for unit, spelling in _SPELLINGS.items():
        if found := re.search(f"(?<![a-z])(?:{spelling})(?![a-z])", name):
            if unit not in _STEPS_PER_OCTAVE:
                return unit
            # Praat calls 440 Hz by the name of its note.
            after = re.sub(r"^ a$", "440", name[found.end() :])
            # Tidied headings have an underscore for the point in openSMILE's 27.5 Hz.
            after = re.sub(r"27 5(?= ?hz)", "27.5", after)
            reference = re.match(
                r" ?(?:re[a-z]*|from|above|base)? ?(?:to )?([\d.]+)(?! ?ms)", after
            )
            return unit + reference[1] if reference and is_unit(unit + reference[1]) else unit
    return None


def in_hertz(
    source: Source, values: Floats, stated: str | None = None, *, is_praats: bool = False
) -> Floats:
    """Return F0 in Hz, with 0 where unvoiced. The user is asked for a scale that is not clear."""
    chosen, positive = source.options.f0_unit, values[values > 0]
    if chosen and not is_unit(chosen):
        raise source.error(f"there is no unit '{chosen}'; the units are {UNITS}")
    usual = float(np.median(positive)) if len(positive) else LOWEST_MEDIAN
    unit = chosen or stated or "hz"
    if unit == "log":
        unit = "ln" if usual > 3.2 else "log10"
    if unit in _STEPS_PER_OCTAVE:
        units = [f"{unit}{reference}" for reference in (100, 1, 200, 440, 50, 55, 27.5, 10)]
        scale = "semitones" if unit == "st" else unit
        raise _question(
            source, values, units, f"F0 is in {scale}, but their reference is not given"
        )
    if unit == "hz" and usual < LOWEST_MEDIAN:
        units = ["ln", "log10", "log2", "erb", "bark", "khz", "st100", "st200", "st50"]
        cause = f"F0 should be in Hz, but the values are around {usual:.3g}"
        raise _question(source, values, units, cause)
    if unit in _RIVALS and not (chosen or is_praats):
        if chosen == ASK:
            cause = f"there are two usual formulas for {unit}, of which the first is Praat's"
            raise _question(source, values, [unit, _RIVALS[unit]], cause)
        source.warn(f"Praat's formula for {unit} was used; the other usual one is {_RIVALS[unit]}")
    return values if unit == "hz" else _converted(values, unit)


def _converted(values: Floats, unit: str) -> Floats:
    steps = _WITH_REFERENCE.fullmatch(unit)
    with np.errstate(all="ignore"):
        if steps:
            hertz = float(steps[2]) * np.exp2(values / _STEPS_PER_OCTAVE[steps[1]])
        else:
            hertz = _TO_HERTZ[unit](values)
    if steps and float(steps[2]) >= 40:
        # Here 0 is a pitch like any other, unless runs of it are the only sign of unvoiced frames.
        zero = values == 0
        is_unvoiced = zero & (not np.isnan(values).any() and (zero[1:] & zero[:-1]).any())
    else:
        is_unvoiced = values <= 0
    return np.where(is_unvoiced | ~(hertz >= 1), 0.0, hertz)


def _question(source: Source, values: Floats, units: list[str], cause: str) -> Exception:
    choices = []
    for unit in units:
        hertz = _converted(values, unit)
        if hertz.any() and 40 <= (usual := np.median(hertz[hertz > 0])) <= 1000:
            choices.append((unit, f"around {usual:.0f} Hz"))
    if not choices:
        return source.error(cause)
    return AmbiguousFileError(source.path, cause, "f0_unit", choices)
