"""EMU's SSFF: a header of text, then a binary record per frame."""

import re

import numpy as np

from fujiedit.formats.format import Contents, Format, Source
from fujiedit.formats.headed_table import HeadedTable
from fujiedit.formats.tracks import headings
from fujiedit.formats.tracks.frames import checked_track
from fujiedit.formats.tracks.scales import in_hertz, stated_unit

_TYPES = {"CHAR": "i1", "BYTE": "u1", "SHORT": "i2", "LONG": "i4", "FLOAT": "f4", "DOUBLE": "f8"}
_END_OF_HEADER = re.compile(rb"^-{17}\r?\n", re.MULTILINE)


def _read(source: Source) -> Contents:
    end = _END_OF_HEADER.search(source.data)
    if end is None:
        raise source.error("the SSFF file is cut off within its header")
    header = source.data[: end.start()].decode("latin-1")
    values = dict(re.findall(r"^(\w+) +(\S+)", header, re.MULTILINE))
    rate = source.number(values.get("Record_Freq", ""), "Record_Freq", None, (0.01, 1e6))
    start = source.number(values.get("Start_Time", ""), "Start_Time", None)
    order = ">" if values.get("Machine") == "SPARC" else "<"
    columns = re.findall(r"^Column +(\S+) +(\S+) +([1-9]\d{0,4})\s", header, re.MULTILINE)
    if not columns or any(kind not in _TYPES for _, kind, _ in columns):
        raise source.error("the SSFF file has no columns, or one of an unknown type")
    record = np.dtype([("", order + _TYPES[kind], (int(size),)) for _, kind, size in columns[:999]])
    if (len(source.data) - end.end()) % record.itemsize:
        raise source.error("the SSFF file is cut off within a frame")
    table = HeadedTable([name for name, _, _ in columns], [])
    candidates = [i for i, name in enumerate(table.names) if headings.names_f0(name)]
    if not candidates and table.named(source.options.f0_column) is None:
        listed = ", ".join(table.headings)[:80]
        raise source.error(f"this SSFF track holds {listed}, not F0; open the .f0 or .pit file")
    index = table.choose(source, "f0_column", candidates, "F0")
    with np.errstate(invalid="ignore"):
        f0 = np.frombuffer(source.data, record, offset=end.end())[f"f{index}"][:, 0].astype(float)
    times = np.round(start + np.arange(len(f0)) / rate, 9)
    track = checked_track(source, times, in_hertz(source, f0, stated_unit(table.names[index])))
    return Contents(track=track, duration=track.end)


FORMAT = Format(
    "SSFF track", "track", (), lambda source: source.head.startswith(b"SSFF -- "), _read
)
