"""Praat's PitchTier, which lists voiced points only. Its spreadsheet form reads the same way."""

import numpy as np

from fujiedit.formats.format import Contents, Export, Format, Source
from fujiedit.formats.praat_stream import Stream, object_class, open_stream
from fujiedit.formats.tracks.f0_table import contour_times
from fujiedit.formats.tracks.frames import checked_track
from fujiedit.model.arrays import Floats
from fujiedit.model.contour import contour
from fujiedit.model.utterance import Utterance


def read_points(stream: Stream) -> tuple[Floats, Floats, float]:
    """Return the times and F0 of the PitchTier that comes next, and its end."""
    stream.time("the start time")
    end = stream.time("the end time")
    count = stream.count("the number of points")
    points: list[tuple[float, float]] = []
    for _ in range(count):
        time = stream.time("a point's time")
        if points and time <= points[-1][0]:
            raise stream.error(f"the time {time:g} is not after the one before")
        points.append((time, stream.number("a point's F0")))
    times, f0 = np.reshape(points, (-1, 2)).T
    return times, f0, end


def _read(source: Source) -> Contents:
    stream = open_stream(source, "PitchTier")
    times, f0, end = read_points(stream)
    if not stream.at_end():
        raise stream.error(f"there are more points than the {len(times)} that the header counts")
    return Contents(track=checked_track(source, times, f0), duration=end)


def _text(times: Floats, f0: Floats, duration: float) -> str:
    start, end = float(times.min(initial=0)), float(times.max(initial=max(duration, 0.01)))
    lines = ['File type = "ooTextFile"', 'Object class = "PitchTier"', ""]
    lines += [f"xmin = {start}", f"xmax = {end}", f"points: size = {len(times)}"]
    for number, (time, value) in enumerate(zip(times.tolist(), f0.tolist(), strict=True), 1):
        lines += [f"points [{number}]:", f"    number = {time}", f"    value = {value}"]
    return "\n".join(lines) + "\n"


def _render_track(utterance: Utterance) -> tuple[str, list[str]]:
    assert utterance.track is not None
    track = utterance.track
    return _text(track.voiced_times, track.f0[track.voiced], utterance.duration), []


def _render_contour(utterance: Utterance) -> tuple[str, list[str]]:
    times = contour_times(utterance.parameters, utterance.duration, utterance.start)
    return _text(times, contour(utterance.parameters, times), utterance.duration), []


_SUFFIX = ".PitchTier"

FORMAT = Format(
    "Praat PitchTier",
    "track",
    (_SUFFIX,),
    lambda source: object_class(source) == "PitchTier",
    _read,
    (
        Export("pitchtier", "F0 as PitchTier", _SUFFIX, ("track",), _render_track),
        Export(
            "contour-pitchtier",
            "Model contour as PitchTier",
            _SUFFIX,
            ("parameters",),
            _render_contour,
        ),
    ),
    is_praat=True,
)
