"""Praat's Manipulation, which holds a sound and the pitch to be given to it; and Praat's Sound."""

from dataclasses import replace

import numpy as np

from fujiedit.formats.format import Contents, Format, Source
from fujiedit.formats.praat_stream import object_class
from fujiedit.formats.sound.praat_sound import open_at_sound, read_sound
from fujiedit.formats.tracks.frames import checked_track
from fujiedit.formats.tracks.pitchtier import read_points


def _read(source: Source) -> Contents:
    stream, has_sound = open_at_sound(source)
    start = duration = 0.0
    if has_sound:
        samples, rate, start = read_sound(stream)
        duration = len(samples) / rate
    if start:
        source.warn(f"its sound starts at {start:g} s in Praat, and at 0 here")
    if object_class(source) == "Sound":
        return Contents(duration=duration)
    if stream.exists():
        stream.numbers(2, "the time range of the pulses")
        stream.numbers(stream.count("the number of pulses"), "a pulse")
    times, f0, end = read_points(stream) if stream.exists() else (np.empty(0), np.empty(0), 0.0)
    if not len(times):
        if not has_sound:
            raise source.error("this Manipulation has neither sound nor pitch")
        return Contents(duration=duration)
    source.warn("F0 is that of the Manipulation's pitch tier, with any changes made to it in Praat")
    return Contents(track=checked_track(source, times - start, f0), duration=duration or end)


def _lacks_sound(source: Source) -> bool:
    if object_class(source) != "Manipulation":
        return False
    if source.head.startswith(b"ooBinaryFile"):
        # The flag follows the name of the class, and the start and end time.
        return source.head[13 + source.head[12] + 16 :].startswith(b"\0")
    return "<absent>" in source.head_text.partition("<exists>")[0]


FORMAT = Format(
    "Praat Manipulation or Sound",
    "recording",
    (".Manipulation", ".Sound"),
    lambda source: object_class(source) in ("Manipulation", "Sound"),
    _read,
    is_praat=True,
)
WITHOUT_SOUND = replace(
    FORMAT,
    title="Praat Manipulation without sound",
    holds="track",
    suffixes=(),
    recognises=_lacks_sound,
)
