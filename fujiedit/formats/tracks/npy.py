"""NumPy's .npy: F0 or ln F0 frame by frame, or times beside F0."""

import re

import numpy as np

from fujiedit.formats.format import Contents, Format, Source
from fujiedit.formats.tracks.frames import checked_track, frame_times, hertz_or_ln, in_seconds
from fujiedit.formats.tracks.scales import in_hertz

# Read by hand, so that nothing is unpickled, and a false shape allocates nothing.
_HEADER = re.compile(
    rb"\x93NUMPY.{4,6}\{'descr': '([<>](?:f[248]|i[248]))', 'fortran_order': (True|False), "
    rb"'shape': \(([\d, ]{1,60})\),? ?\} *\n",
    re.DOTALL,
)


def _shape(header: re.Match[bytes]) -> list[int]:
    """Return the lengths of the axes, but for those of 1."""
    return [int(size) for size in re.findall(rb"\d+", header[3]) if int(size) != 1]


def _recognises(source: Source) -> bool:
    header = _HEADER.match(source.head)
    shape = _shape(header) if header else []
    return len(shape) == 1 or (len(shape) == 2 and 2 in shape)


def _read(source: Source) -> Contents:
    header = _HEADER.match(source.head)
    assert header is not None
    kind, shape, data = np.dtype(header[1].decode()), _shape(header), source.data[header.end() :]
    if len(data) != kind.itemsize * shape[0] * (shape[1] if len(shape) == 2 else 1):
        raise source.error("the array is cut off, or at odds with its header")
    with np.errstate(invalid="ignore"):
        values = np.frombuffer(data, kind).astype(np.float64)
    times = None
    if len(shape) == 2:
        table = values.reshape(shape, order="F" if header[2] == b"True" else "C")
        times, values = table.T if shape[1] == 2 else table
    f0 = None if source.options.f0_unit else hertz_or_ln(values)
    f0 = in_hertz(source, values) if f0 is None else f0
    times = frame_times(source, len(f0)) if times is None else in_seconds(source, times)
    track = checked_track(source, times, f0)
    return Contents(track=track, duration=track.end, f0_is_assumed=True)


FORMAT = Format("NumPy array", "track", (), _recognises, _read)
