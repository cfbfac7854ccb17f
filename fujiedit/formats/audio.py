"""Recordings, read to their real end by one of the decoders in `sound`."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from fujiedit.errors import FileError
from fujiedit.formats.format import Contents, Format, Source
from fujiedit.formats.praat_stream import object_class
from fujiedit.formats.safe_write import write_bytes
from fujiedit.formats.sound import ffmpeg, libsndfile, praat_sound
from fujiedit.formats.sound.headers import container_of, hides_length, skip_id3_tag
from fujiedit.formats.sound.stream import BLOCK_SAMPLES, RecordingInParts, SoundStream
from fujiedit.formats.text import opened_file
from fujiedit.model.arrays import Samples
from fujiedit.model.recording import Recording, SoundSource

_SUFFIXES = (
    *(".wav", ".flac", ".aiff", ".aif", ".aifc", ".sph", ".nist", ".au", ".caf", ".w64", ".ogg"),
    *(".opus", ".mp3", ".m4a", ".aac", ".wma", ".amr", ".3gp", ".webm", ".mp4", ".mov", ".mkv"),
)
_UNKNOWN = (
    "this is not a recording in a known format (WAV, FLAC, AIFF, MP3, Ogg, SPHERE, M4A, MP4, WebM, "
    "WMA); convert it to WAV with the program that made it"
)
# Unrelated channels keep 1/N of their power in the mix. Below this share of that, they cancel.
_CANCELLED_SHARE = 0.4
_EXCERPTS = 4
_MOST_SAMPLES_HELD = 2**22


@dataclass(frozen=True)
class AudioInfo:
    """Samples per second, channels, and seconds of a recording, and if it can be entered midway."""

    rate: int
    channels: int
    duration: float
    can_seek: bool = True


def audio_info(path: Path | str, *, channel: int | None = None) -> AudioInfo:
    """Describe a recording without reading its samples, and check that it has `channel`."""
    with _sound(Path(path), channel) as sound:
        return AudioInfo(sound.rate, sound.channels, sound.frames / sound.rate, sound.can_seek)


def read_recording(path: Path | str, *, channel: int | None = None) -> Recording:
    """Read one channel, counted from 1, or the mean of all; the loudest, if they cancel."""
    channel = _channel_instead_of_mix(Path(path)) if channel is None else channel
    with _sound(Path(path), channel) as sound:
        return _whole(Path(path), sound, channel)


@contextmanager
def open_recording(path: Path | str, *, channel: int | None = None) -> Iterator[SoundSource]:
    """Give the same sound as `read_recording`, but read a long one only as it is asked for."""
    channel = _channel_instead_of_mix(Path(path)) if channel is None else channel
    with _sound(Path(path), channel) as sound:
        if sound.frames <= _MOST_SAMPLES_HELD:
            yield _whole(Path(path), sound, channel)
        else:
            blocks = partial(_mono_blocks, Path(path), sound, channel)
            length = sound.frames if sound.can_seek else sum(map(len, blocks(0)))
            yield RecordingInParts(blocks, sound.rate, length)


def _whole(path: Path, sound: SoundStream, channel: int | None) -> Recording:
    # The buffer grows with what is really there, whatever the header claims.
    buffer = bytearray()
    for samples in _mono_blocks(path, sound, channel, 0):
        buffer += samples.tobytes()
    return Recording(np.frombuffer(buffer, np.float32), sound.rate)


def _mono_blocks(
    path: Path, sound: SoundStream, channel: int | None, first: int
) -> Iterator[Samples]:
    for block in sound.blocks(first):
        if channel is None and sound.channels > 1:
            block = block @ np.full((sound.channels, 1), 1 / sound.channels, np.float32)
        samples = block[:, (channel or 1) - 1]
        if not np.isfinite(samples).all():
            time = (first + np.argmin(np.isfinite(samples))) / sound.rate
            raise FileError(path, f"the sample at {time:.3f} s is NaN or infinite")
        first += len(samples)
        yield samples


def is_mp3(path: Path) -> bool:
    with opened_file(path) as file:
        return "mp3" == container_of(file.read(16)) == (container_of(skip_id3_tag(file)) or "mp3")


def write_wav(path: Path | str, recording: Recording) -> None:
    """Write the file that `wav_bytes` gives."""
    write_bytes(path, wav_bytes(recording))


def wav_bytes(recording: Recording) -> bytes:
    """Return 16-bit WAV. Sound beyond full scale is turned down as a whole, not clipped."""
    import soundfile

    samples = recording.samples
    peak = max(float(samples.max(initial=0)), -float(samples.min(initial=0)), 1.0)
    scaled = np.rint(samples * np.float32(32768 / peak)).clip(-32768, 32767).astype(np.int16)
    output = io.BytesIO()
    soundfile.write(output, scaled, recording.rate, "PCM_16", format="WAV")
    return output.getvalue()


@contextmanager
def _sound(path: Path, channel: int | None) -> Iterator[SoundStream]:
    with _decoder(path) as sound:
        if channel is not None and not 1 <= channel <= sound.channels:
            cause = f"there is no channel {channel}; the recording has {sound.channels}"
            raise FileError(path, cause)
        yield sound


@contextmanager
def _decoder(path: Path) -> Iterator[SoundStream]:
    source = Source(path)
    if (container := container_of(source.head)) is None:
        if object_class(source) not in praat_sound.VERSIONS:
            # Going by the extension, libsndfile would take any bytes for samples, or for MP3.
            raise FileError(path, _UNKNOWN)
        yield praat_sound.open_sound(path)
        return
    with opened_file(path) as file:
        container = container_of(skip_id3_tag(file)) or container
        is_plain = container in libsndfile.CONTAINERS and not hides_length(path, file, container)
    with libsndfile.open_sound(path, source.head[:1024]) if is_plain else nullcontext() as plain:
        yield plain or ffmpeg.open_sound(path, container)


def _channel_instead_of_mix(path: Path) -> int | None:
    """Return the loudest channel if the channels cancel, as with a wrongly wired microphone."""
    with _sound(path, None) as sound:
        if sound.channels == 1:
            return None
        step = max(BLOCK_SAMPLES // sound.channels, sound.frames // _EXCERPTS + 1)
        power, mixed = np.zeros(sound.channels), 0.0
        for first in range(0, sound.frames, step) if sound.can_seek else [0]:
            for block in islice(sound.blocks(first), 1):
                # Every few samples are enough to compare powers by.
                excerpt = np.nan_to_num(block[::7], posinf=0, neginf=0).astype(np.float64)
                power += np.square(excerpt).sum(axis=0)
                mixed += np.square(excerpt.mean(axis=1)).sum()
    cancels = mixed < _CANCELLED_SHARE * power.mean() / len(power)
    # Of channels that are about equally loud, the first is taken.
    return int(np.argmax(power >= 0.9 * power.max())) + 1 if cancels else None


def _read(source: Source) -> Contents:
    channel = source.options.channel
    info = audio_info(source.path, channel=channel)
    if channel is None and info.channels > 1 and (channel := _channel_instead_of_mix(source.path)):
        source.warn(f"the channels cancel each other when mixed, so channel {channel} is used")
    return Contents(duration=info.duration, channel=channel, rate=info.rate)


FORMAT = Format(
    "recording", "recording", _SUFFIXES, lambda source: bool(container_of(source.head)), _read
)
