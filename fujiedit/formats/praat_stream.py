"""Praat's files as a stream of values: long, short and binary ones all have the same order."""

import math
import re
import struct
from abc import ABC, abstractmethod

import numpy as np

from fujiedit.errors import FileError
from fujiedit.formats import limits
from fujiedit.formats.format import Source
from fujiedit.formats.rows import is_number, to_number
from fujiedit.model.arrays import Floats

CHRONOLOGICAL = "Praat chronological TextGrid text file"

_BINARY = b"ooBinaryFile"
# A spreadsheet program takes the quotes away.
_TEXT_HEADER = re.compile(
    r'ooTextFile(?: short)?"?[\s;,]+(?:Object class *= *)?"?(\w+)(?:[ \d]*")?'
)
# As in Praat, whatever is not a string, a flag or a number is a comment.
_TOKEN = re.compile(
    r'(?P<value>"(?:[^"]++|"")*+"?[^\s!]*|(?<![^\s=;])[-+.\d<][^\s"!;]*)|![^\n]*|\[[ \d]*\]'
)


def object_class(source: Source) -> str | None:
    """Return the class of object, such as "TextGrid", if this is one of Praat's files."""
    if source.head.startswith(_BINARY):
        length, *name = source.head[len(_BINARY) :] or b"\0"
        word = re.match(rb"\w+", bytes(name[:length]))
        return word[0].decode() if word else None
    if f'"{CHRONOLOGICAL}"' in source.head_text[:500]:
        return CHRONOLOGICAL
    header = _TEXT_HEADER.search(source.head_text[:500])
    return header[1] if header else None


def open_stream(source: Source, *classes: str) -> "Stream":
    """Return the values that follow the header of a file with one of these classes."""
    if object_class(source) not in classes:
        raise source.error(f"this does not begin as a Praat {classes[0]} file does", 1)
    return _BinaryStream(source) if source.head.startswith(_BINARY) else _TextStream(source)


class Stream(ABC):
    """Each method takes the next value. `what` names it for the message if it is not there."""

    def __init__(self, source: Source) -> None:
        self.source = source

    @abstractmethod
    def number(self, what: str) -> float:
        """Return a real number, which is NaN if undefined."""

    @abstractmethod
    def count(self, what: str, *, short: bool = False) -> int:
        """Return a whole number. In binary files a `short` one has 16 bits."""

    @abstractmethod
    def string(self, what: str, *, is_class: bool = False) -> str: ...

    @abstractmethod
    def exists(self) -> bool: ...

    @abstractmethod
    def at_end(self) -> bool: ...

    @abstractmethod
    def error(self, cause: str) -> FileError: ...

    def numbers(self, count: int, what: str) -> Floats:
        return np.fromiter((self.number(what) for _ in range(count)), np.float64)

    def time(self, what: str) -> float:
        value = self.number(what)
        if math.isnan(value):
            raise self.error(f"{what} is undefined")
        if abs(value) > limits.LONGEST_TIME:
            hours = limits.LONGEST_HOURS
            raise self.error(f"{what} is {value:g} s, beyond the limit of {hours} hours")
        return value + 0.0


class _TextStream(Stream):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._text = source.text
        header = _TEXT_HEADER.search(self._text) or re.search(f'"{CHRONOLOGICAL}"', self._text)
        self._position = header.end() if header else 0
        self._tokens = (t for t in _TOKEN.finditer(self._text, self._position) if t["value"])
        self._ahead = next(self._tokens, None)

    def number(self, what: str) -> float:
        token = self._next(what)
        if is_number(token):
            return to_number(token)
        if token == "--undefined--":
            return math.nan
        raise self._unexpected(what, token)

    def count(self, what: str, *, short: bool = False) -> int:
        token = self._next(what)
        if not re.fullmatch(r"\d{1,10}([.,]0*)?", token):
            raise self._unexpected(what, token)
        return int(to_number(token))

    def string(self, what: str, *, is_class: bool = False) -> str:
        token = self._next(what)
        if not token.startswith('"'):
            raise self._unexpected(what, token)
        if not re.fullmatch(r'"(?:[^"]++|"")*+"', token):
            raise self.error(f"{what} lacks its closing quote, or has a quote that is not doubled")
        return token[1:-1].replace('""', '"')

    def exists(self) -> bool:
        token = self._next("<exists>")
        if token not in ("<exists>", "<absent>"):
            raise self._unexpected("<exists>", token)
        return token == "<exists>"

    def at_end(self) -> bool:
        if self._ahead is not None:
            self._position = self._ahead.start()
        return self._ahead is None

    def error(self, cause: str) -> FileError:
        return self.source.error(cause, self._text.count("\n", 0, self._position) + 1)

    def _next(self, what: str) -> str:
        token = self._ahead
        if token is None:
            self._position = len(self._text.rstrip())
            raise self.error(f"the file ends before {what}: it is cut off, or a count is too high")
        self._position, self._ahead = token.start(), next(self._tokens, None)
        return token[0]

    def _unexpected(self, what: str, token: str) -> FileError:
        found = " ".join(token[:30].split())
        return self.error(f"expected {what} but found {found}; a value or a count is wrong")


class _BinaryStream(Stream):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._data, self._position = source.data, len(_BINARY)
        self.string("the class", is_class=True)

    def number(self, what: str) -> float:
        return struct.unpack(">d", self._take(8, what))[0]

    def numbers(self, count: int, what: str) -> Floats:
        return np.frombuffer(self._take(8 * count, what), ">f8")

    def count(self, what: str, *, short: bool = False) -> int:
        return int.from_bytes(self._take(2 if short else 4, what))

    def string(self, what: str, *, is_class: bool = False) -> str:
        length = self._take(1, what)[0] if is_class else self.count(what, short=True)
        if length != 0xFFFF:
            return self._take(length, what).decode("latin-1")
        # UTF-16 follows, and its length counts a surrogate pair as one.
        units = bytearray()
        for _ in range(self.count(what, short=True)):
            units += self._take(2, what)
            if 0xD8 <= units[-2] <= 0xDB:
                units += self._take(2, what)
        return units.decode("utf-16-be", "replace")

    def exists(self) -> bool:
        return bool(self._take(1, "the tiers")[0])

    def at_end(self) -> bool:
        return self._position == len(self._data)

    def error(self, cause: str) -> FileError:
        return self.source.error(f"{cause} (at byte {self._position})")

    def _take(self, size: int, what: str) -> bytes:
        if self._position + size > len(self._data):
            raise self.error(f"the file ends before {what}: it is cut off, or a count is too high")
        self._position += size
        return self._data[self._position - size : self._position]
