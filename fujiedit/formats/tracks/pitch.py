"""Praat's Pitch: frames of candidates, of which the first is the chosen one; and its Matrix."""

import numpy as np

from fujiedit.formats.format import Contents, Format, Source
from fujiedit.formats.praat_stream import object_class, open_stream
from fujiedit.formats.tracks.frames import checked_track


def _read(source: Source) -> Contents:
    stream = open_stream(source, "Pitch")
    stream.time("the start time")
    end = stream.time("the end time")
    count = stream.count("the number of frames")
    step, first = stream.time("the frame step"), stream.time("the time of the first frame")
    ceiling = stream.number("the ceiling")
    stream.count("the largest number of candidates", short=True)
    frames = []
    for _ in range(count):
        intensity = stream.number("a frame's intensity")
        candidates = [
            (stream.number("a frequency"), stream.number("a strength"))
            for _ in range(stream.count("the number of candidates"))
        ]
        f0, strength = candidates[0] if candidates else (0.0, 0.0)
        frames.append((f0, intensity, strength) if 0 < f0 < ceiling else (0.0, intensity, 0.0))
    if not stream.at_end():
        raise stream.error(f"there are more frames than the {count} that the header counts")
    f0s, energy, voicing = np.reshape(frames, (-1, 3)).T
    times = first + step * np.arange(count)
    track = checked_track(source, times, f0s, energy=energy, voicing=voicing)
    return Contents(track=track, duration=end)


def _read_matrix(source: Source) -> Contents:
    stream = open_stream(source, "Matrix")
    stream.time("the start time")
    end, count = stream.time("the end time"), stream.count("the number of columns")
    step, first = stream.time("the frame step"), stream.time("the time of the first frame")
    stream.numbers(2, "the range of the rows")
    if (rows := stream.count("the number of rows")) != 1:
        raise source.error(f"this Praat Matrix has {rows} rows, and one made from a Pitch has one")
    stream.numbers(2, "the place of the row")
    f0s = stream.numbers(count, "a frame's F0")
    track = checked_track(source, first + step * np.arange(count), f0s)
    return Contents(track=track, duration=end, f0_is_assumed=True)


MATRIX = Format(
    "Praat Matrix", "track", (), lambda s: object_class(s) == "Matrix", _read_matrix, is_praat=True
)
FORMAT = Format(
    "Praat Pitch",
    "track",
    (".Pitch",),
    lambda source: object_class(source) == "Pitch",
    _read,
    is_praat=True,
)
