"""Every format. To add one, write a module with a `FORMAT` and give it a line here."""

from pkgutil import resolve_name

from fujiedit.formats import audio, foreign, project
from fujiedit.formats.format import Format, Kind, Source
from fujiedit.formats.praat_stream import object_class

# The first format that recognises a file reads it, so those with a signature come first and bare
# tables last. Among companions of one kind, too, the earlier format is preferred.
_LISTED = (
    "project:FORMAT",
    "audio:FORMAT",
    "tracks.manipulation:WITHOUT_SOUND",
    "tracks.manipulation:FORMAT",
    "labels.textgrid:FORMAT",
    "labels.elan:FORMAT",
    "labels.emu:FORMAT",
    "labels.aligner_json:FORMAT",
    "labels.whisper_json:FORMAT",
    "tracks.npy:FORMAT",
    "tracks.ssff:FORMAT",
    "tracks.raw_floats:FORMAT",
    "pac:FORMAT",
    "labels.xwaves:FORMAT",
    "labels.subtitles:FORMAT",
    "command_table:FORMAT",
    "tracks.headed_f0:NORMALISED",
    "tracks.headed_f0:FORMAT",
    "labels.headed_labels:FORMAT",
    "tracks.headed_f0:OTHER_MEASURES",
    "tracks.f0_ascii:FORMAT",
    "tracks.pitch:FORMAT",
    "tracks.pitchtier:FORMAT",
    "labels.ctm:FORMAT",
    "labels.elan_text:FORMAT",
    "transcript:FORMAT",
    "labels.htk:FORMAT",
    "labels.label_table:FORMAT",
    "tracks.trace:FORMAT",
    "tracks.f0_table:FORMAT",
)
FORMATS: tuple[Format, ...] = tuple(resolve_name(f"fujiedit.formats.{name}") for name in _LISTED)
# Files with these suffixes may hold anything.
PLAIN_SUFFIXES = (".txt", ".csv", ".tsv", ".json", ".npy")

SUFFIX_KINDS: dict[str, Kind] = {s.lower(): f.holds for f in FORMATS for s in f.suffixes}


def format_of(source: Source) -> Format:
    """Return a file's format by its content, and failing that by its extension."""
    foreign.refuse_by_signature(source)
    praat_class = object_class(source)
    for candidate in FORMATS:
        if candidate.is_praat == bool(praat_class) and candidate.recognises(source):
            return candidate
    if praat_class:
        usable = "a TextGrid, Pitch, PitchTier, Manipulation or Sound"
        advice = "extract one of those from it in Praat, or open the recording"
        raise source.error(f"this is a Praat {praat_class}, not {usable}; {advice}")
    if not source.head_text.strip():
        raise source.error("the file is empty")
    name = source.path.name.lower()
    # These say themselves what is wrong with a file that has their extension.
    if not name.endswith((project.SUFFIX, ".eaf", *audio.FORMAT.suffixes)):
        foreign.refuse_by_content(source)
    for candidate in FORMATS:
        if name.endswith(tuple(suffix.lower() for suffix in candidate.suffixes)):
            return candidate
    raise source.error(
        "this is not a recording, F0 track, parameter or label file that we know; "
        "a table needs headings such as time and f0, or start, end and label"
    )
