"""The things that can be heard of one utterance, all on its time axis and at its loudness."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from fujiedit.errors import FujieditError
from fujiedit.listening.hum import hum, hum_levels
from fujiedit.model.arrays import Floats, Samples
from fujiedit.model.commands import Parameters
from fujiedit.model.contour import contour
from fujiedit.model.recording import Recording
from fujiedit.model.track import FRAME_STEP, F0Track
from fujiedit.praat.resynthesis import Melody, Resynthesizer, range_note

RATE_WITHOUT_RECORDING = 22050
HIGHEST_PEAK = 0.98

SOURCE_TITLES = {
    "original": "Original",
    "model": "Model",
    "phrases": "Phrase component alone",
    "flat": "Flat F0",
    "measured": "Measured F0, resynthesised",
    "hum": "Hum of the model",
}


@dataclass(frozen=True)
class PlaybackSource:
    """What to sound. The melody is that of `parameters`, or the measured F0 if there are none."""

    voice: Literal["original", "resynthesis", "hum"]
    parameters: Parameters | None = None

    def __hash__(self) -> int:
        # Hashing the thousand commands of a long recording one by one would delay every edit.
        model = self.parameters
        tables = (model.phrase_table.tobytes(), model.accent_table.tobytes()) if model else ()
        return hash((self.voice, model and model.base_frequency, tables))

    def melody(self, track: F0Track | None) -> Melody:
        if self.parameters is not None:
            return partial(contour, self.parameters)
        voiced = _voiced(track)
        return lambda times: np.exp(np.interp(times, voiced.voiced_times, voiced.voiced_log_f0))

    def range_note(self, track: F0Track | None, start: float, end: float) -> str | None:
        """Say so if a stretch cannot be sounded at the F0 that the source asks for."""
        if self.voice == "original":
            return None
        times = np.arange(start, end, FRAME_STEP) if track is None else track.voiced_times
        return range_note(self.melody(track), times[(times >= start) & (times < end)])


def named_source(name: str, parameters: Parameters, track: F0Track | None) -> PlaybackSource:
    """Return one of the sources in SOURCE_TITLES. `flat` lies at the median of the measured F0."""
    match name:
        case "original":
            return PlaybackSource("original")
        case "model":
            return PlaybackSource("resynthesis", parameters)
        case "phrases":
            return PlaybackSource("resynthesis", replace(parameters, accents=()))
        case "flat":
            median = float(np.exp(np.median(_voiced(track).voiced_log_f0)))
            return PlaybackSource("resynthesis", Parameters(median))
        case "measured":
            return PlaybackSource("resynthesis")
        case "hum":
            return PlaybackSource("hum", parameters)
    raise FujieditError(f"there is no source '{name}'; there are {', '.join(SOURCE_TITLES)}")


class Renderer:
    """Makes the samples of an utterance's sources. Without a recording, every melody is hummed."""

    def __init__(self, recording: Recording | None, track: F0Track | None, duration: float) -> None:
        self.rate = recording.rate if recording else RATE_WITHOUT_RECORDING
        self._recording = recording
        self._resynthesizer: Resynthesizer | None = None
        self.use_track(track, duration)

    def use_track(self, track: F0Track | None, duration: float) -> None:
        """Go on with another track, such as one with more corrections."""
        self._track, self._duration = track, duration
        self._hum_levels: Floats | None = None
        if self._resynthesizer is not None and track is not None:
            self._resynthesizer.use_track(track)

    def render(self, source: PlaybackSource, first: int = 0, stop: int | None = None) -> Samples:
        """Return a source's samples from `first` up to `stop`. Peaks may pass full scale."""
        stop = round(self._duration * self.rate) if stop is None else stop
        if source.voice == "original":
            if self._recording is None:
                raise FujieditError("there is no recording")
            return self._recording.between(first, stop)
        melody = source.melody(self._track)
        if source.voice == "hum" or self._recording is None:
            if self._hum_levels is None:
                self._hum_levels = hum_levels(self._track, self._recording, self._duration)
            return hum(melody, self._hum_levels, self.rate, first, stop)
        track = _voiced(self._track)
        self._resynthesizer = self._resynthesizer or Resynthesizer(self._recording, track)
        return self._resynthesizer.render(melody, first, stop).samples


def sample_span(
    start: float, end: float | None, duration: float, rate: int, origin: float = 0.0
) -> tuple[int, int]:
    """Return the first sample of a stretch and the one past its last, as far as there is sound.

    The sound lasts from `origin` to `duration`.
    """
    end = duration if end is None else end
    if not max(start, origin) + 1 / rate <= min(end, duration):
        raise FujieditError(
            f"there is no sound from {start:g} to {end:g} s; it lasts from {origin:g} to"
            f" {duration:g} s"
        )
    return round(max(start, origin) * rate), round(min(end, duration) * rate)


def gain_against_clipping(samples: Samples, highest: float = HIGHEST_PEAK) -> float:
    """Return the factor, at most 1, that brings the samples' peak down to `highest`."""
    peak = max(float(samples.max(initial=0)), -float(samples.min(initial=0)))
    return highest / max(peak, highest)


def _voiced(track: F0Track | None) -> F0Track:
    if track is None or not track.voiced.any():
        raise FujieditError("there is no voiced frame, so there is no F0 to change")
    return track
