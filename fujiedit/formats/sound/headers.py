"""What a recording's first bytes say that it is, and whether its header can be believed."""

import re
from pathlib import Path
from typing import BinaryIO, Literal

from fujiedit.errors import FileError
from fujiedit.formats.sound.stream import DAMAGED

# The names are FFmpeg's. Told the container, it never guesses at a playlist that names other files.
_SIGNATURES = {
    "wav": rb"RIF[FX]....WAVE|RF64",
    "w64": rb"riff\x2e\x91",
    "flac": rb"fLaC",
    "ogg": rb"OggS\0",
    "aiff": rb"FORM....AIF",
    "nistsphere": rb"NIST_1A",
    "au": rb"\.snd\0",
    "caf": rb"caff\0",
    "mp3": rb"ID3[\x02-\x04]|\xff[\xe2\xe3\xf2\xf3\xfa\xfb]",
    "aac": rb"\xff[\xf1\xf9]",
    "mp4": rb"\0...(?:ftyp(?!hei[cx]|mif1|avif)|moov|wide)",
    "matroska": rb"\x1a\x45\xdf\xa3",
    "asf": rb"\x30\x26\xb2\x75\x8e\x66\xcf\x11",
    "amr": rb"#!AMR",
    "avi": rb"RIFF....AVI ",
    "mpeg": rb"\0\0\x01\xba",
}
_XING = re.compile(rb"\xff.{12,40}(?:Xing|Info)\0\0\0[\x03\x07\x0b\x0f]....(....)", re.DOTALL)
# Fewer stray bytes than this after a WAV file's samples are padding.
_LONGEST_PADDING = 512
_TAIL_BYTES = 2**16


def container_of(head: bytes) -> str | None:
    """Return the kind of recording that begins with these bytes, if any does."""
    matching = (name for name, start in _SIGNATURES.items() if re.match(start, head, re.DOTALL))
    return next(matching, None)


def skip_id3_tag(file: BinaryIO) -> bytes:
    """Go to where the sound begins, and return its first bytes."""
    file.seek(0)
    head, start = file.read(10), 0
    if head.startswith(b"ID3"):
        # The tag's size is given in four bytes of seven bits.
        start = 10 + sum(byte << 7 * place for place, byte in enumerate(head[9:5:-1]))
    file.seek(start)
    head = file.read(1024)
    file.seek(start)
    return head


def hides_length(path: Path, file: BinaryIO, container: str) -> bool:
    """Say whether the header gives no length or too short a one, where libsndfile would stop."""
    head, size = skip_id3_tag(file), path.stat().st_size
    if container == "mp3":
        return _mp3_goes_on(path, file, head, size)
    if file.tell():
        # libsndfile expects an ID3 tag only before MP3.
        return True
    if container == "flac":
        return _flac_goes_on(file, head, size)
    if container == "ogg":
        return _ogg_goes_on(file, head, size)
    is_riff = head.startswith(b"RIFF") and container == "wav"
    return is_riff and understated_chunk(file, size, b"data", "little") is not None


def understated_chunk(
    file: BinaryIO, size: int, wanted: bytes, order: Literal["little", "big"]
) -> int | None:
    """Return where the chunk of samples of a WAV or AIFF file starts, if what follows its
    claimed end is more samples, and not other chunks, a tag or padding.
    """
    start, end, name, length = 0, 12, b"", 0
    while name != wanted:
        start = file.seek(end)
        name, length = file.read(4), int.from_bytes(file.read(4), order)
        end += 8 + length + length % 2
        if end >= size or not name.strip(b"\0"):
            return None
    # Some programs leave out the byte that pads a chunk to an even length.
    for position in {end, end - length % 2}:
        file.seek(position)
        after = file.read(_TAIL_BYTES)
        fits = position + 8 + int.from_bytes(after[4:8], order) <= size + 1
        if re.match(rb"ID3|TAG|APET|LIST", after) or (fits and re.match(rb"[\w ]{4}", after)):
            return None
    is_padding = len(after) <= _LONGEST_PADDING or (len(after) < _TAIL_BYTES and not any(after))
    return None if length and is_padding else start


def _mp3_goes_on(path: Path, file: BinaryIO, head: bytes, size: int) -> bool:
    """Say whether there is no Xing header, or another recording after the one that it counts."""
    if not (header := _XING.match(head)):
        return True
    claimed = int.from_bytes(header[1])
    if size - file.tell() < 0.99 * claimed:
        raise FileError(path, DAMAGED)
    file.seek(file.tell() + claimed)
    after = file.read(2 * _LONGEST_PADDING)
    return len(after) > _LONGEST_PADDING and not re.match(rb"APETAGEX|LYRICSBEGIN", after)


def _ogg_goes_on(file: BinaryIO, head: bytes, size: int) -> bool:
    """Say whether the last page has another stream's serial number than the first."""
    file.seek(max(0, size - _TAIL_BYTES))
    serials = re.findall(rb"OggS\0[\0-\x07].{8}(....)", file.read(), re.DOTALL)
    return bool(serials) and serials[-1] != head[14:18]


def _flac_goes_on(file: BinaryIO, head: bytes, size: int) -> bool:
    """Say whether the last frame starts after the length that is claimed (RFC 9639, 8.2, 9.1)."""
    block_size, claimed = int.from_bytes(head[10:12]), int.from_bytes(head[21:26]) % 2**36
    if not claimed:
        return True
    file.seek(max(0, size - _TAIL_BYTES))
    tail = file.read()
    # A header is a sync code, two bytes of settings and a number spelled as UTF-8 would be.
    header = rb"\xff\xf8(?=(.).([\0-\x7f]|[\xc2-\xdf].|[\xe0-\xef]..|[\xf0-\xf4]...))"
    for match in reversed(list(re.finditer(header, tail, re.DOTALL))):
        size_code, rate_code = divmod(match[1][0], 16)
        end = match.end(2) + {6: 1, 7: 2}.get(size_code, 0)
        end += {12: 1, 13: 2, 14: 2}.get(rate_code, 0)
        number = match[2].decode("utf-8", "ignore")
        if len(number) == 1 and not _crc8(tail[match.start() : end + 1]):
            return ord(number) * block_size >= claimed
    return False


def _crc8(data: bytes) -> int:
    remainder = 0
    for byte in data:
        remainder ^= byte
        for _ in range(8):
            remainder = remainder << 1 ^ (0x107 if remainder & 0x80 else 0)
    return remainder
