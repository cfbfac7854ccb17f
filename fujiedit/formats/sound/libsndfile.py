"""WAV, FLAC, AIFF, MP3, Ogg, NIST SPHERE, AU, CAF and W64 whose headers give their length."""

import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from fujiedit.errors import FileError
from fujiedit.formats.sound.headers import understated_chunk
from fujiedit.formats.sound.stream import BLOCK_SAMPLES, DAMAGED, SoundStream, check_limits, cut_off
from fujiedit.formats.text import opened_file
from fujiedit.model.arrays import Samples

CONTAINERS = ("wav", "w64", "flac", "ogg", "aiff", "nistsphere", "au", "caf", "mp3")

# libsndfile reads what there is of a cut-off file, and only mentions it in its log.
_CUT_OFF = re.compile(r"^\s*(?:data|SSND|Data Size)\s*: (\d+) \(should be (\d+)\)", re.MULTILINE)
# A program that writes to a pipe cannot know the length, and claims about 2 or 4 GB.
_STREAMED_SIZE = 0x7F000000
_UNKNOWN_FRAMES = 2**62


@contextmanager
def open_sound(path: Path, head: bytes) -> Iterator[SoundStream | None]:
    """Open a recording. Gives None if libsndfile does not know its coding or finds no samples."""
    import soundfile

    if head.startswith(b"NIST_1A") and b"shorten" in head:
        raise FileError(
            path, "this SPHERE file is compressed with shorten; unpack it with sph2pipe"
        )
    try:
        sound = soundfile.SoundFile(_for_libsndfile(path, head))
    except (soundfile.SoundFileError, TypeError):
        yield None
        return
    try:
        with sound:
            if sound.frames:
                _check(path, sound, head)
            blocks = partial(_blocks, path, sound)
            stream = SoundStream(
                sound.samplerate, sound.channels, sound.frames, blocks, sound.seekable()
            )
            yield stream if sound.frames else None
    except soundfile.SoundFileError as error:
        raise FileError(path, DAMAGED) from error


def _for_libsndfile(path: Path, head: bytes) -> str | bytes | io.BytesIO:
    """Return the file's name, or a copy with the true length for an AIFF file that hides it."""
    if head.startswith(b"FORM"):
        with opened_file(path) as file:
            size = path.stat().st_size
            if size < 2**32 and (start := understated_chunk(file, size, b"SSND", "big")):
                file.seek(0)
                copy = io.BytesIO(file.read())
                for chunk in (0, start):
                    copy.getbuffer()[chunk + 4 : chunk + 8] = (size - chunk - 8).to_bytes(4)
                return copy
    # Windows would read bytes in its ANSI code page. Elsewhere a name need not be Unicode.
    return str(path) if sys.platform == "win32" else os.fsencode(path)


def _blocks(path: Path, sound: Any, first: int) -> Iterator[Samples]:
    # Some codings, such as GSM, can only be read from the start.
    position = sound.seek(first) if sound.seekable() else 0
    frames = BLOCK_SAMPLES // sound.channels
    while len(block := sound.read(frames, dtype="float32", always_2d=True)):
        if position + len(block) > first:
            yield block[max(0, first - position) :]
        position += len(block)
    # An MP3 file's length is only an estimate.
    if position < sound.frames * (0.9 if sound.subtype.startswith("MPEG") else 1):
        raise FileError(path, DAMAGED)


def _check(path: Path, sound: Any, head: bytes) -> None:
    if sound.frames >= _UNKNOWN_FRAMES:
        raise FileError(path, f"{DAMAGED}: it does not give its length")
    check_limits(path, sound.samplerate, sound.frames)
    sizes = [(int(claimed), int(there)) for claimed, there in _CUT_OFF.findall(sound.extra_info)]
    if sound.format == "NIST" and (count := re.search(rb"sample_count -i (\d+)", head)):
        # SPHERE counts the samples of one channel, but some corpora count those of all.
        counts_all = int(count[1]) == sound.frames * sound.channels
        sizes += [] if counts_all else [(int(count[1]), sound.frames)]
    for claimed, there in sizes:
        # Some programs count the header in with the samples.
        if there + 64 < claimed < _STREAMED_SIZE:
            raise cut_off(path, there, claimed)
    if "lacks an end-of-stream" in sound.extra_info and "Junk after" in sound.extra_info:
        raise FileError(path, DAMAGED)
    if sound.format == "FLAC":
        # This fails if the end is missing.
        sound.seek(sound.frames - 1)
        sound.seek(0)
