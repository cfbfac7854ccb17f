"""What phones, cameras and meeting programs record, and any recording that hides its length.

PyAV, which wraps FFmpeg, decodes these. Of a film, the first sound track is read.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from fujiedit.errors import FileError
from fujiedit.formats.format import Source
from fujiedit.formats.sound.stream import BLOCK_SAMPLES, DAMAGED, SoundStream, check_limits, cut_off
from fujiedit.formats.text import file_state, opened_file
from fujiedit.libraries import library_error
from fujiedit.model.arrays import Samples

# These state their duration. For the others, FFmpeg estimates it from the file's size.
_WITH_DURATION = ("mp4", "matroska")
# WMA states its size in bytes, 40 bytes after this identifier; or 0, if it was streamed.
_ASF_SIZE = re.compile(rb"\xa1\xdc\xab\x8c\x47\xa9\xcf\x11.{32}(.{8})", re.DOTALL)
# Meeting programs record nothing while a speaker is muted. Shorter jumps, in seconds, are jitter.
_SHORTEST_GAP = 0.2
# An MP3 file may have tags between its frames, which the decoder takes for broken frames.
_MOST_BROKEN_FRAMES = 4


def open_sound(path: Path, container: str) -> SoundStream:
    status = path.stat()
    if container == "asf" and (stated := _ASF_SIZE.search(Source(path).head)):
        claimed = int.from_bytes(stated[1], "little")
        if status.st_size < 0.98 * claimed:
            raise cut_off(path, status.st_size, claimed)
    rate, layout, channels, frames = _survey(path.absolute(), container, file_state(path))
    # AAC fills up its last frame, and MP4 says where the sound really ends.
    stop = frames if container == "mp4" else None
    blocks = partial(_blocks, path, container, rate, layout, stop)
    return SoundStream(rate, channels, frames, blocks, can_seek=False)


@contextmanager
def _opened(path: Path, container: str) -> Iterator[tuple[Any, Any]]:
    """Give the file's container and its first sound track."""
    try:
        import av
    except ImportError as error:
        cause = f"{library_error('av', error)}, or convert the file to WAV"
        raise FileError(path, cause) from error
    # Before version 19, PyAV refuses a file whose tags are not UTF-8 unless it is told otherwise.
    lenient = {"metadata_errors": "ignore"} if int(av.__version__.split(".")[0]) < 19 else {}
    options = {"ignore_length": "1"} if container == "wav" else {}
    with opened_file(path) as file:
        try:
            with av.open(file, "r", container, options, **lenient) as opened:
                if not opened.streams.audio:
                    raise FileError(path, "this file has no sound track")
                if opened.streams.audio[0].codec_context is None:
                    raise FileError(path, "the coding of its sound is unknown; convert it to WAV")
                yield opened, opened.streams.audio[0]
        except (av.FFmpegError, ValueError, EOFError, OSError) as error:
            raise FileError(path, DAMAGED) from error


@lru_cache(maxsize=32)
def _survey(path: Path, container: str, version: object) -> tuple[int, Any, int, int]:
    """Return rate, layout, channels and frames. Going through the packets is far quicker than
    decoding them. `version` keeps the cache from answering for a file that has changed.
    """
    with _opened(path, container) as (opened, track):
        first, earlier, end, end_of_any = None, 0.0, 0.0, 0.0
        for packet in opened.demux():
            if packet.pts is None:
                continue
            packet_end = float((packet.pts + (packet.duration or 0)) * packet.time_base)
            end_of_any = max(end_of_any, packet_end)
            if packet.stream.index == track.index:
                # In Ogg files that were joined together, the clock starts again.
                starts_again = container == "ogg" and packet_end + earlier < end - _SHORTEST_GAP
                earlier = end if starts_again else earlier
                end = max(end, earlier + packet_end)
                if first is None:
                    first = next(iter(_decoded(packet, container) or ()), None)
        claimed = (opened.duration or 0) / 1e6 if container in _WITH_DURATION else 0
    if end_of_any < 0.98 * claimed - 0.3:
        raise cut_off(path, end_of_any, claimed)
    if first is None:
        raise FileError(path, "the recording has no samples")
    frames = max(1, round((end - (first.time or 0)) * first.sample_rate))
    check_limits(path, first.sample_rate, frames)
    return first.sample_rate, first.layout, len(first.layout.channels), frames


def _decoded(packet: Any, container: str) -> list[Any] | None:
    """Return a packet's frames, or None for a stray one in an MP3 file."""
    import av

    try:
        return list(packet.decode())
    except av.InvalidDataError:
        if container != "mp3":
            raise
        return None


def _blocks(
    path: Path, container: str, rate: int, layout: Any, stop: int | None, first: int
) -> Iterator[Samples]:
    waiting: list[Samples] = []
    position = size = 0
    for piece in _pieces(path, container, rate, layout):
        wanted = piece[max(0, first - position) : None if stop is None else max(0, stop - position)]
        position += len(piece)
        check_limits(path, rate, position)
        if len(wanted):
            waiting.append(wanted)
            size += wanted.size
        if size >= BLOCK_SAMPLES:
            yield np.concatenate(waiting)
            waiting, size = [], 0
    if waiting:
        yield np.concatenate(waiting)


def _pieces(path: Path, container: str, rate: int, layout: Any) -> Iterator[Samples]:
    """Yield the samples frame by frame, with silence where the file's clock jumps ahead."""
    import av

    channels, position, broken = len(layout.channels), 0, 0
    start = coding = None
    with _opened(path, container) as (opened, track):
        for packet in opened.demux(track):
            frames = _decoded(packet, container)
            broken += frames is None
            if frames and broken > _MOST_BROKEN_FRAMES:
                raise FileError(path, f"the recording is damaged at {position / rate:.2f} s")
            for frame in frames or ():
                if frame.time is not None:
                    start = frame.time if start is None else start
                    gap = round((frame.time - start) * rate) - position
                    if gap > _SHORTEST_GAP * rate:
                        position += gap
                        for left in range(gap, 0, -rate):
                            yield np.zeros((min(left, rate), channels), np.float32)
                # Files that were joined together may change their rate or channels midway.
                if coding != (coding := (frame.format.name, frame.layout.name, frame.sample_rate)):
                    converter = av.AudioResampler("flt", layout, rate)
                frame.pts = None
                for converted in converter.resample(frame):
                    position += converted.samples
                    yield converted.to_ndarray().reshape(-1, channels).astype("f4", copy=False)
