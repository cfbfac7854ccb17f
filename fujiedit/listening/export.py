"""Writing one source as a WAV file."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from fujiedit.errors import FileError
from fujiedit.formats.audio import write_wav
from fujiedit.formats.exporting import refuse_to_replace_recording
from fujiedit.listening.mixer import faded
from fujiedit.listening.sources import PlaybackSource, Renderer, gain_against_clipping, sample_span
from fujiedit.model.recording import Recording
from fujiedit.model.utterance import Utterance

_SECONDS_PER_REPORT = 30


def write_source(
    path: Path | str,
    source: PlaybackSource,
    utterance: Utterance,
    recording: Recording | None,
    *,
    start: float = 0.0,
    end: float | None = None,
    progress: Callable[[float], None] | None = None,
) -> list[str]:
    """Write a source of an utterance from `start` to `end` seconds. Return notes for the user."""
    refuse_to_replace_recording(utterance, path)
    if Path(path).suffix.lower() != ".wav":
        raise FileError(path, "sound is written as WAV, so the name must end in .wav")
    sound, notes = render_source(
        source, utterance, recording, start=start, end=end, progress=progress
    )
    write_wav(path, sound)
    return notes


def render_source(
    source: PlaybackSource,
    utterance: Utterance,
    recording: Recording | None,
    *,
    start: float = 0.0,
    end: float | None = None,
    progress: Callable[[float], None] | None = None,
) -> tuple[Recording, list[str]]:
    """Return the sound that `write_source` writes, and the notes."""
    duration = recording.duration if recording else utterance.duration
    renderer = Renderer(recording, utterance.track, duration)
    rate = renderer.rate
    first, stop = sample_span(start, end, duration, rate, utterance.start)
    samples = np.empty(stop - first, dtype=np.float32)
    for done in range(0, len(samples), _SECONDS_PER_REPORT * rate):
        part = samples[done : done + _SECONDS_PER_REPORT * rate]
        part[:] = renderer.render(source, first + done, first + done + len(part))
        if progress:
            progress((done + len(part)) / len(samples))
    if len(samples) < round(duration * rate) - round(utterance.start * rate):
        samples = faded(samples, rate)
    gain = gain_against_clipping(samples)
    samples *= gain
    quieter = f"the sound was turned down by {-20 * np.log10(gain):.1f} dB, so as not to clip"
    limited = source.range_note(utterance.track, first / rate, stop / rate)
    notes = [note for note in (limited, quieter if gain < 0.99 else None) if note]
    return Recording(samples, rate), notes
