"""Files that cannot be read: what each is, and what the user can do about it."""

import re

from fujiedit.formats.format import Source
from fujiedit.formats.text import is_binary

_AS_CSV = "save its table as CSV"
_AS_TEXTGRID = "export it as a TextGrid"
_AS_TABLE = "write time and F0 as a table of text"
# By their first bytes, which no format of ours shares.
_SIGNED = (
    (rb"PK\x03\x04.{26}[^\0]{0,80}\.npy", "a NumPy archive", "save F0 alone, as .npy"),
    (rb"PK\x03\x04.*word/", "a Word document", "save it as plain text"),
    (rb"PK\x03\x04|\xd0\xcf\x11\xe0", "a workbook or an archive", f"{_AS_CSV}, or unpack it"),
    (rb"\x1f\x8b\x08|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a", "a compressed file", "unpack it"),
    (rb"MATLAB \d\.\d MAT", "a MATLAB file", f"{_AS_TABLE} (in VoiceSauce: Output to Text)"),
    (rb"\x89HDF", "an HDF5 file", _AS_TABLE),
    (rb"RD[AX][23]\n", "a file of R's data", _AS_TABLE),
    (rb"\x80[\x04\x05]\x95.{4}\0{4}", "a Python pickle", _AS_TABLE),
    (rb"PAR1\x15|ARROW1\0", "a Parquet or Arrow table", "save it as CSV"),
    (rb"SQLite format 3\0", "a database or an Audacity project", "export its sound or labels"),
    (rb".{16}(\0\0\x6a\x1a|\x1a\x6a\0\0)", "a binary ESPS file", "print it as text with pplain"),
    (rb"EST_File.*DataType binary", "a binary EST track", "write it as text (in REAPER: -a)"),
    (rb"%PDF-", "a PDF document", "open the data that it was made from"),
    (rb"\x89PNG|\xff\xd8\xff[\xe0-\xef]|GIF8[79]a", "a picture", "open the recording instead"),
    (rb"MThd\0", "a MIDI file, which has notes and no sound", "open a recording instead"),
    (rb"\{\\rtf", "rich text (RTF)", "save it as plain text"),
    (rb"\0\x05\x16\x07", "a note that macOS keeps on a file", "open the file without the ._"),
    (rb"version https://git-lfs", "a Git LFS pointer, not the file", "fetch it with git lfs pull"),
)
# By their text, where no format has recognised it.
_WORDED = (
    (r"<basic-transcription", "an EXMARaLDA transcription", _AS_TEXTGRID),
    (r"<Trans[ >]", "a Transcriber file", f"import it into ELAN, and {_AS_TEXTGRID}"),
    (r"(?i)<html|<!doctype html", "a web page", "download the file itself"),
    (r"\A\s*<[?\w]", "XML, but not an ELAN file", f"{_AS_TEXTGRID} or as CSV"),
    (r"(?m)^@Begin", "a CHAT transcript", "convert it with CLAN's chat2praat"),
    (r"(?m)^LHD: ?Partitur", "a BAS Partitur file", "ask MAUS for a TextGrid"),
    (r"(?im)^@relation", "an ARFF table", "have openSMILE write CSV instead"),
    (r"(?m)^SPEAKER \S+ \d+ [\d.]+ ", "a list of speakers' turns (RTTM)", _AS_TEXTGRID),
    (r'"format": *"fujiedit.', "another of fujiedit's files, not a project", "see the manual"),
    (
        r'\A\s*(\{\s*["}]|\[\s*[\[{"\d\]])',
        "JSON, but not that of an aligner, a recogniser or EMU, with words and their times",
        "have its program write a TextGrid or CSV",
    ),
)


def refuse_by_signature(source: Source) -> None:
    for signature, what, advice in _SIGNED:
        if re.match(signature, source.head, re.DOTALL):
            raise source.error(f"this is {what}; {advice}")


def refuse_by_content(source: Source) -> None:
    """Name a file that no format has recognised, if it can be named."""
    if source.head.startswith(b"\x93NUMPY"):
        cause = "this NumPy array is neither a row of F0 values nor a table of time and F0"
        raise source.error(f"{cause}; save F0 alone")
    if is_binary(source.head):
        cause = "this is a binary file, and not a recording or F0 track in a known format"
        raise source.error(f"{cause}; have its program write WAV, a TextGrid or a table of text")
    for pattern, what, advice in _WORDED:
        if re.search(pattern, source.head_text):
            raise source.error(f"this is {what}; {advice}")
