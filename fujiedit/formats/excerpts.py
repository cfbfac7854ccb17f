"""The sound of an utterance: its whole recording, or for an item just that stretch of it."""

import math
import tempfile
from functools import lru_cache
from pathlib import Path
from typing import IO

import numpy as np

from fujiedit.errors import FileError, FujieditError
from fujiedit.formats.audio import audio_info, open_recording, read_recording
from fujiedit.formats.text import file_state
from fujiedit.model.recording import Recording
from fujiedit.model.utterance import Utterance

# Lossy codings may overshoot full scale, so 16 bits are spread over twice that.
_STEPS = 2**14
_SECONDS_AT_ONCE = 30


def recording_of(utterance: Utterance) -> Recording:
    """Read an utterance's sound. That of an item keeps its place in the recording's time."""
    path, item = utterance.recording_path, utterance.item
    if path is None:
        raise FujieditError(f"{utterance.name} has no recording")
    if item is None:
        return read_recording(path, channel=utterance.channel)
    return read_excerpt(path, utterance.channel, item.start, item.end)


def read_excerpt(path: Path, channel: int | None, start: float, end: float) -> Recording:
    """Read what there is of a recording between two times, and not the rest of it."""
    info = audio_info(path, channel=channel)
    first, stop = (max(round(time * info.rate), 0) for time in (start, end))
    if info.can_seek:
        with open_recording(path, channel=channel) as sound:
            samples = sound.part(start, end).samples.copy()
    else:
        decoded = _decoded(path, channel, file_state(path))
        decoded.seek(2 * first)
        steps = np.frombuffer(decoded.read(2 * (stop - first)), np.int16)
        samples = (steps / _STEPS).astype(np.float32)
    if not len(samples):
        cause = f"there is no sound from {start:g} to {end:g} s; it lasts {info.duration:.2f} s"
        raise FileError(path, cause)
    return Recording(samples, info.rate, first)


@lru_cache(maxsize=1)
def _decoded(path: Path, channel: int | None, version: object) -> IO[bytes]:
    """Decode a recording that cannot be entered midway, such as an M4A file, once for all items.

    The samples go into a temporary file, as an hour of them would fill the memory. `version` keeps
    the cache from answering for a recording that has changed.
    """
    try:
        file = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as the cache holds it)
        with open_recording(path, channel=channel) as sound:
            for start in range(0, math.ceil(sound.duration), _SECONDS_AT_ONCE):
                samples = sound.part(start, start + _SECONDS_AT_ONCE).samples
                file.write(np.rint(samples * _STEPS).clip(-32768, 32767).astype(np.int16).tobytes())
    except OSError as error:
        raise FileError(path, f"cannot be decoded to a temporary file: {error.strerror}") from error
    return file
