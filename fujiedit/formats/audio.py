"""Recordings: WAV, FLAC, AIFF, MP3, Ogg, NIST SPHERE, AU, CAF and W64, through libsndfile."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from fujiedit.errors import FileError
from fujiedit.formats.format import Contents, Format, Source
from fujiedit.formats.limits import LONGEST_HOURS, LONGEST_TIME, SAMPLE_RATES
from fujiedit.formats.safe_write import write_bytes
from fujiedit.formats.text import opened_file
from fujiedit.model.recording import Recording

_SIGNATURE = re.compile(
    rb"RIF[FX]....WAVE|RF64|riff\x2e\x91|fLaC|OggS\0|FORM....AIF|NIST_1A|\.snd\0|caff\0"
    rb"|ID3[\x02-\x04]|\xff[\xe2\xe3\xf2\xf3\xfa\xfb]",
    re.DOTALL,
)
_XING = re.compile(rb"\xff.{12,40}(?:Xing|Info)\0\0\0[\x03\x07\x0b\x0f]....(....)", re.DOTALL)
_BLOCK_SAMPLES = 2**20
# libsndfile reads what there is of a cut-off file, and only mentions it in its log.
_CUT_OFF = re.compile(r"^\s*(?:data|SSND|Data Size)\s*: (\d+) \(should be (\d+)\)", re.MULTILINE)
# A program that writes to a pipe cannot know the length, and claims about 2 or 4 GB.
_STREAMED_SIZE = 0x7F000000
_UNKNOWN_FRAMES = 2**62
_UNKNOWN = "this is not a recording in a known format (WAV, FLAC, AIFF, MP3, Ogg, SPHERE)"
_DAMAGED = "the recording is cut off or damaged"


@dataclass(frozen=True)
class AudioInfo:
    """What a recording's header says: samples per second, channels, and seconds."""

    rate: int
    channels: int
    duration: float


def audio_info(path: Path | str, *, channel: int | None = None) -> AudioInfo:
    """Describe a recording without reading its samples, and check that it has `channel`."""
    with _sound(Path(path), channel) as sound:
        return AudioInfo(sound.samplerate, sound.channels, sound.frames / sound.samplerate)


def read_recording(path: Path | str, *, channel: int | None = None) -> Recording:
    """Read one channel, counted from 1, or the mean of all."""
    # The buffer grows with what is really there, whatever the header claims.
    buffer = bytearray()
    with _sound(Path(path), channel) as sound:
        frames = _BLOCK_SAMPLES // sound.channels
        while len(block := sound.read(frames, dtype="float32", always_2d=True)):
            if channel is None and sound.channels > 1:
                block = block @ np.full((sound.channels, 1), 1 / sound.channels, np.float32)
            samples = block[:, (channel or 1) - 1]
            if not np.isfinite(samples).all():
                time = (len(buffer) // 4 + np.argmin(np.isfinite(samples))) / sound.samplerate
                raise FileError(path, f"the sample at {time:.3f} s is NaN or infinite")
            buffer += samples.tobytes()
        # An MP3 file's length is only an estimate.
        if len(buffer) // 4 < sound.frames * (0.9 if sound.format == "MP3" else 1):
            raise FileError(path, _DAMAGED)
        return Recording(np.frombuffer(buffer, np.float32), sound.samplerate)


def write_wav(path: Path | str, recording: Recording) -> None:
    """Write 16-bit WAV. Sound beyond full scale is turned down as a whole, not clipped."""
    import soundfile

    samples = recording.samples
    peak = max(float(samples.max(initial=0)), -float(samples.min(initial=0)), 1.0)
    scaled = np.rint(samples * np.float32(32768 / peak)).clip(-32768, 32767).astype(np.int16)
    output = io.BytesIO()
    soundfile.write(output, scaled, recording.rate, "PCM_16", format="WAV")
    write_bytes(path, output.getvalue())


@contextmanager
def _sound(path: Path, channel: int | None) -> Iterator[Any]:
    import soundfile

    with opened_file(path) as file:
        head = file.read(1024)
        if not _SIGNATURE.match(head):
            # Going by the extension, libsndfile would take any bytes for samples, or for MP3.
            raise FileError(path, _UNKNOWN)
        _check_mp3(path, file, head)
    if head.startswith(b"NIST_1A") and b"shorten" in head:
        raise FileError(
            path, "this SPHERE file is compressed with shorten; unpack it with sph2pipe"
        )
    try:
        # Only Windows needs the name as text; elsewhere it may not be valid Unicode.
        with soundfile.SoundFile(str(path) if path.drive else bytes(path)) as sound:
            _check(path, sound, head, channel)
            yield sound
    except (soundfile.SoundFileError, TypeError) as error:
        raise FileError(path, _DAMAGED) from error


def _check_mp3(path: Path, file: BinaryIO, head: bytes) -> None:
    """Compare an MP3 file's size with the one in its Xing header, if it has such a header."""
    start = 0
    if head.startswith(b"ID3"):
        # The tag's size is given in four bytes of seven bits.
        start = 10 + sum(byte << 7 * place for place, byte in enumerate(head[9:5:-1]))
    file.seek(start)
    header = _XING.match(file.read(64))
    if header and path.stat().st_size - start < 0.99 * int.from_bytes(header[1]):
        raise FileError(path, _DAMAGED)


def _check(path: Path, sound: Any, head: bytes, channel: int | None) -> None:
    lowest, highest = SAMPLE_RATES
    if not lowest <= sound.samplerate <= highest:
        cause = f"the sampling rate of {sound.samplerate} Hz is outside {lowest} to {highest} Hz"
        raise FileError(path, cause)
    if sound.frames >= _UNKNOWN_FRAMES:
        raise FileError(path, f"{_DAMAGED}: it does not give its length")
    if sound.frames > LONGEST_TIME * sound.samplerate:
        raise FileError(path, f"the recording is longer than the limit of {LONGEST_HOURS} hours")
    sizes = [(int(claimed), int(there)) for claimed, there in _CUT_OFF.findall(sound.extra_info)]
    if sound.format == "NIST" and (count := re.search(rb"sample_count -i (\d+)", head)):
        sizes.append((int(count[1]), sound.frames * sound.channels))
    for claimed, there in sizes:
        # Some programs count the header in with the samples.
        if there + 64 < claimed < _STREAMED_SIZE:
            cause = f"the recording is cut off: only {100 * there // claimed}% of it is there"
            raise FileError(path, cause)
    if "lacks an end-of-stream" in sound.extra_info and "Junk after" in sound.extra_info:
        raise FileError(path, _DAMAGED)
    if not sound.frames:
        raise FileError(path, "the recording has no samples")
    if channel is not None and not 1 <= channel <= sound.channels:
        raise FileError(path, f"there is no channel {channel}; the recording has {sound.channels}")
    if sound.format == "FLAC":
        # This fails if the end is missing.
        sound.seek(sound.frames - 1)
        sound.seek(0)


def _read(source: Source) -> Contents:
    return Contents(duration=audio_info(source.path, channel=source.options.channel).duration)


FORMAT = Format(
    "recording",
    "recording",
    (".wav", ".flac", ".aiff", ".aif", ".aifc", ".sph", ".nist", ".au", ".ogg", ".opus", ".mp3"),
    lambda source: bool(_SIGNATURE.match(source.head)),
    _read,
)
