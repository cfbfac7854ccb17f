"""Binary numbers without a header: F0 in Hz from WORLD, and ln F0 from HTS, SPTK and Merlin."""

import struct

import numpy as np

from fujiedit.formats.format import Contents, Format, Source
from fujiedit.formats.text import is_binary
from fujiedit.formats.tracks.frames import checked_track, frame_times, hertz_or_ln
from fujiedit.model.arrays import Floats

_SUFFIXES = (".f0", ".lf0")
# Two 32-bit values of ln F0 can pass for a 64-bit one in Hz, so the shorter type is tried first.
_TYPES = ("<f4", "<f8", ">f4", ">f8")
# WORLD's example programs put the number of frames and their step in milliseconds first.
_WORLD_HEADER = struct.Struct("<8si4sd")


def _decoded(data: bytes) -> Floats | None:
    """Return F0 in Hz by the first type in which all the numbers could be F0."""
    for kind in map(np.dtype, _TYPES):
        if len(data) % kind.itemsize:
            continue
        with np.errstate(invalid="ignore"):
            values = np.frombuffer(data, kind).astype(np.float64)
        # Round numbers of 64 bits, cut in two, give a zero and what looks like ln F0.
        is_halved = kind.itemsize == 4 and not (values[::2].any() and values[1::2].any())
        if not is_halved and (f0 := hertz_or_ln(values)) is not None:
            return f0
    return None


def _recognises(source: Source) -> bool:
    if source.head.startswith(b"F0  NOF "):
        return True
    if not source.head.strip(b"\0"):
        return source.suffix in _SUFFIXES
    is_likely = source.suffix in _SUFFIXES or is_binary(source.head)
    return is_likely and _decoded(source.head) is not None


def _read(source: Source) -> Contents:
    data, step = source.data, None
    if data.startswith(b"F0  NOF ") and len(data) > _WORLD_HEADER.size:
        _, count, _, milliseconds = _WORLD_HEADER.unpack_from(data)
        data, step = data[_WORLD_HEADER.size :], milliseconds / 1000
        if len(data) != 8 * count or not 1e-4 <= step <= 1:
            raise source.error("this F0 file of WORLD is cut off, or its header is damaged")
    if (f0 := _decoded(data)) is None:
        cause = "these are not 32-bit or 64-bit values of F0 or ln F0, or the file is cut off"
        raise source.error(f"{cause}; write F0 alone, or as text")
    track = checked_track(source, frame_times(source, len(f0), step), f0)
    return Contents(track=track, duration=track.end, f0_is_assumed=step is None)


FORMAT = Format("binary F0 values", "track", (), _recognises, _read)
