"""Every format. To add one, write a module with a `FORMAT` and give it a line here."""

from fujiedit.formats import audio, command_table, foreign, pac, project, transcript
from fujiedit.formats.format import Format, Kind, Source
from fujiedit.formats.labels import (
    aligner_json,
    ctm,
    elan,
    elan_text,
    emu,
    headed_labels,
    htk,
    label_table,
    recogniser_json,
    subtitles,
    textgrid,
    xwaves,
)
from fujiedit.formats.praat_stream import object_class
from fujiedit.formats.tracks import (
    f0_ascii,
    f0_table,
    headed_f0,
    manipulation,
    npy,
    pitch,
    pitchtier,
    raw_floats,
    ssff,
    trace,
)

# The first format that recognises a file reads it, so those with a signature come first and bare
# tables last. Among companions of one kind, too, the earlier format is preferred.
FORMATS: tuple[Format, ...] = (
    project.FORMAT,
    audio.FORMAT,
    manipulation.WITHOUT_SOUND,
    manipulation.FORMAT,
    textgrid.FORMAT,
    elan.FORMAT,
    emu.FORMAT,
    aligner_json.FORMAT,
    recogniser_json.FORMAT,
    npy.FORMAT,
    ssff.FORMAT,
    raw_floats.FORMAT,
    pac.FORMAT,
    xwaves.FORMAT,
    subtitles.FORMAT,
    command_table.FORMAT,
    headed_f0.NORMALISED,
    headed_f0.FORMAT,
    headed_labels.FORMAT,
    headed_f0.OTHER_MEASURES,
    f0_ascii.FORMAT,
    pitch.FORMAT,
    pitch.MATRIX,
    pitchtier.FORMAT,
    ctm.FORMAT,
    elan_text.FORMAT,
    transcript.FORMAT,
    htk.FORMAT,
    label_table.FORMAT,
    trace.FORMAT,
    f0_table.FORMAT,
)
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
