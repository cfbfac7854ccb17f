"""The one place that reads files and turns their bytes into text."""

import codecs
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from fujiedit.errors import AmbiguousFileError, FileError
from fujiedit.formats.code_pages import Reading, readings
from fujiedit.formats.held_files import when_released
from fujiedit.formats.limits import LARGEST_TEXT_MB

# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!(?i:utf))([\w.-]+)["']""")
# How far, in bits, the best reading must be ahead to be taken; and to be taken without a word.
_LIKELY_LEAD = 4
_CERTAIN_LEAD = 10


def read_text(path: Path | str, *, encoding: str | None = None) -> str:
    """Return a file's text, without byte-order mark and with "\\n" for every kind of line end.

    `encoding` is for files that are not in Unicode. Without it, the code page is told from the
    text, and `AmbiguousFileError` is raised where that cannot be done.
    """
    return decode(read_bytes(Path(path)), Path(path), encoding)[0]


@contextmanager
def opened_file(path: Path) -> Iterator[BinaryIO]:
    """Open a file for reading, or say why that cannot be done."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise FileError(path, "this is a folder, not a file")
        if not stat.S_ISREG(status.st_mode):
            raise FileError(path, "this is not an ordinary file")
        if not status.st_size:
            raise FileError(path, "the file is empty")
        with when_released(lambda: path.open("rb")) as file:
            yield file
    except OSError as error:
        # Windows calls a name invalid (its error 123) if it has a wildcard that matched nothing.
        if isinstance(error, FileNotFoundError) or getattr(error, "winerror", 0) == 123:
            raise FileError(path, "there is no such file") from error
        raise FileError(path, f"cannot be read: {error.strerror or error}") from error


def file_state(path: Path) -> tuple[int, ...] | None:
    """Return a value that changes when a file does, for a cache's key. None if it is not there."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def read_bytes(path: Path) -> bytes:
    """Return the bytes of any file but a recording."""
    with opened_file(path) as file:
        if path.stat().st_size > LARGEST_TEXT_MB * 10**6:
            raise FileError(path, f"the file is larger than the limit of {LARGEST_TEXT_MB} MB")
        return file.read()


def decode(data: bytes, path: Path, encoding: str | None) -> tuple[str, str]:
    """Return the text, and a warning if its code page is likely but not certain."""
    if is_binary(data):
        raise FileError(path, "this is not a text file, but a binary one")
    doubt = ""
    chosen = _marked_encoding(data)
    if chosen is None and _is_utf8(data) and not _only_looks_like_utf8(data, encoding):
        chosen = "utf-8"
    if chosen is None:
        declared = _DECLARED.match(data)
        chosen = encoding or (declared[1].decode() if declared else None)
    if chosen is None:
        chosen, doubt = _guess(data, path)
    try:
        text = data.decode(chosen)
    except UnicodeDecodeError as error:
        line = _tidied(data[: error.start].decode(chosen, "replace")).count("\n") + 1
        raise FileError(
            path, f"the text is cut off, or not in the encoding {chosen}", line
        ) from None
    except (LookupError, ValueError):
        raise FileError(path, f"there is no encoding '{chosen}'") from None
    text = _tidied(text)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise FileError(path, "there is binary data in the text", line)
    return text, doubt


def is_binary(data: bytes) -> bool:
    """Say whether a file begins with more control characters than any text has."""
    start = rough_text(data[:1000])
    return len(re.findall("[\0-\x08\x0e-\x1a\x1c-\x1f]", start)) > 1 + len(start) / 25


def rough_text(data: bytes) -> str:
    """Return text that is right in its ASCII, which is enough to tell the format by."""
    return _tidied(data.decode(_marked_encoding(data) or "utf-8", "replace"))


def _tidied(text: str) -> str:
    # CR CR LF comes from writing CR LF in text mode on Windows; Ctrl-Z ended files under DOS.
    text = text.replace("\ufeff", "").rstrip("\x1a")
    return re.sub(r"\r\r\n|\r\n?", "\n", text) if "\r" in text else text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero in every other byte of its digits and spaces.
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > max(min(len(data), 2000) / 8, 8 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def _only_looks_like_utf8(data: bytes, encoding: str | None) -> bool:
    """Say whether the user's Chinese code page fits bytes that are, by chance, UTF-8 as well."""
    if data.isascii() or not (encoding or "").lower().startswith(("gb", "cp936")):
        return False
    text = data.decode("utf-8")
    in_latin_word = re.search(r"[A-Za-z][^\x00-\x7f]|[^\x00-\x7f][A-Za-z]", text)
    return (
        not in_latin_word
        and max(text) < "\u0800"
        and "\ufffd" not in data.decode("gb2312", "replace")
    )


def _guess(data: bytes, path: Path) -> tuple[str, str]:
    as_utf8 = data.decode("utf-8", "replace")
    broken = as_utf8.count("\ufffd")
    intact = len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) - broken
    if b"\0" in data:
        # Any bytes are Latin-1, so it is the binary data that will be reported.
        return "latin-1", ""
    if intact >= 4 * broken:
        # Damaged UTF-8. Decoding it will say where.
        return "utf-8", ""
    best, *others = readings(data)
    lead = others[0].bits - best.bits if others else _CERTAIN_LEAD
    if best.odd or lead < _LIKELY_LEAD:
        choices = [(reading.encoding, _sample(reading)) for reading in (best, *others[:4])]
        cause = "the text is not in Unicode, and its encoding cannot be told"
        raise AmbiguousFileError(path, cause, "encoding", choices)
    if lead >= _CERTAIN_LEAD:
        return best.encoding, ""
    rival = others[0]
    return best.encoding, (
        f"the encoding was taken to be {best.encoding} ({_sample(best, rival)}), "
        f"but may be {rival.encoding} ({_sample(rival, best)})"
    )


def _sample(reading: Reading, unlike: Reading | None = None) -> str:
    words = [word for word in reading.words if unlike is None or word not in unlike.words]
    return "".join(c if c.isprintable() else "?" for c in " ".join(words[:4])[:30])
