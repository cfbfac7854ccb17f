"""Every format. To add one, write a module with a `FORMAT` and give it a line here."""

from pkgutil import resolve_name

from fujiedit.formats.format import Format, Kind, Source
from fujiedit.formats.praat_stream import object_class

# The first format that recognises a file reads it, so those with a signature come first and bare
# tables last. Among companions of one kind, too, the earlier format is preferred.
_LISTED = (
    "project:FORMAT",
    "audio:FORMAT",
    "labels.textgrid:FORMAT",
    "labels.elan:FORMAT",
    "pac:FORMAT",
    "labels.xwaves:FORMAT",
    "command_table:FORMAT",
    "tracks.f0_table:FORMAT",
    "labels.label_table:FORMAT",
    "tracks.f0_ascii:FORMAT",
    "tracks.pitch:FORMAT",
    "tracks.pitchtier:FORMAT",
    "transcript:FORMAT",
    "labels.htk:FORMAT",
    "labels.label_table:WITHOUT_HEADER",
    "tracks.trace:FORMAT",
    "tracks.f0_table:WITHOUT_HEADER",
)
FORMATS: tuple[Format, ...] = tuple(resolve_name(f"fujiedit.formats.{name}") for name in _LISTED)
# Files with these suffixes may hold anything.
PLAIN_SUFFIXES = (".txt", ".csv", ".tsv")

SUFFIX_KINDS: dict[str, Kind] = {s.lower(): f.holds for f in FORMATS for s in f.suffixes}


def format_of(source: Source) -> Format:
    """Return a file's format by its content, and failing that by its extension."""
    praat_class = object_class(source)
    for candidate in FORMATS:
        if candidate.is_praat == bool(praat_class) and candidate.recognises(source):
            return candidate
    if praat_class:
        raise source.error(f"this is a Praat {praat_class}, not a TextGrid, Pitch or PitchTier")
    if not source.head_text.strip():
        raise source.error("the file is empty")
    name = source.path.name.lower()
    for candidate in FORMATS:
        if name.endswith(tuple(suffix.lower() for suffix in candidate.suffixes)):
            return candidate
    if source.head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise source.error("this is a workbook or an archive; save the table as CSV, or unpack it")
    raise source.error("this is not a recording, F0 track, parameter or label file that we know")
