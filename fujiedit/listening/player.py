"""The audio device: opening it, feeding it from a mixer, and finding it again when it goes."""

import contextlib
import time
from collections import deque
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fujiedit.listening.devices import DeviceError, device_numbers, fresh_sounddevice, stream_owners
from fujiedit.listening.mixer import Mixer, Resampler, Tape
from fujiedit.model.arrays import Samples

# Short enough for a switch to feel instant, long enough to outlast a repaint of the window.
# A device that asks for more gets it, and after an underflow the latency doubles, up to a limit.
_SHORTEST_LATENCY, _LONGEST_LATENCY = 0.05, 0.4
# Devices swallow the start and the end of a stream. So it opens with silence, and stays open for a
# while after a sound, which also lets the next one start at once.
_LEAD_IN_SECONDS = 0.06
_LINGER_SECONDS = 3.0
_SILENT_DEVICE_SECONDS = 3.0


class Heard(NamedTuple):
    """What reaches the ear at a time of `time.perf_counter`: a tape, and the sample in it."""

    time: float
    tape: Tape | None
    position: int
    is_over: bool


def output_devices() -> list[str]:
    """Return the names of the devices that can play now."""
    try:
        return list(device_numbers(fresh_sounddevice(), "output"))
    except DeviceError:
        return []


class Player:
    """Plays one mixer at a time. Call `poll` many times a second for as long as `is_open`.

    `device` is a name from `output_devices`. If it is empty or gone, the system's choice is used.

    An underflow is a gap in a sound, because the device ran out of samples. `underflows` counts
    all that the device has reported, and `dropouts` those since the last call of `play`.
    """

    def __init__(self, device: str = "") -> None:
        self.device = device
        self.started_at: float | None = None
        self._mixer: Mixer | None = None
        self._handed_over: deque[Mixer] = deque()
        self._mixing: list[Mixer] = []
        self._timetable: deque[tuple[Mixer, Heard]] = deque(maxlen=2000)
        self._heard: Heard | None = None
        self._stream: Any = None
        self._opened_for = (0, "")
        self._latency = self._last_call = self._last_sound = 0.0
        self._lead_in = self._calls = 0
        self.underflows = self._underflows_at_play = self._underflows_at_opening = 0
        self._asked_latency = 0.0
        self._raised_latencies: dict[str, float] = {}

    @property
    def dropouts(self) -> int:
        return self.underflows - self._underflows_at_play

    @property
    def is_open(self) -> bool:
        return self._stream is not None

    def play(self, mixer: Mixer) -> None:
        """Start a playback in place of the last one."""
        # Opening anew would cut off a sound that is still playing, with a click.
        if self._mixer is None and self._needs_more_latency():
            self.close()
        self.stop()
        self._underflows_at_play = self.underflows
        if self._opened_for != (mixer.rate, self.device) or not self._is_alive():
            self._open(mixer.rate)
        self._mixer, self.started_at = mixer, None
        self._heard = Heard(0.0, None, mixer.position, False)
        self._handed_over.append(mixer)

    def stop(self) -> None:
        """Fade out at once."""
        if self._mixer is not None:
            self._mixer.stop()
        self._mixer = self._heard = None

    def poll(self, *, recover: bool = True) -> Heard | None:
        """Return what is being heard, or None once it is over.

        If the device has gone, playback goes on with whichever there is now. If there is none, or
        without `recover`, it ends with a DeviceError.
        """
        now = time.perf_counter()
        while self._timetable and self._timetable[0][1].time <= now:
            mixer, heard = self._timetable.popleft()
            if mixer is self._mixer:
                self._heard = heard
                if self.started_at is None and heard.tape is not None:
                    self.started_at = heard.time
        if self._heard is not None and self._heard.is_over:
            self._mixer = self._heard = None
        if self._mixer is None:
            if not self._is_alive() or now - self._last_sound > _LINGER_SECONDS:
                self.close()
        elif not self._is_alive():
            mixer, had_worked = self._mixer, self._calls > 1
            self.close()
            if not (recover and had_worked):
                raise DeviceError("the audio device has stopped playing")
            self.play(mixer)
        return self._heard

    def close(self) -> None:
        """Let go of the device."""
        stream, self._stream = self._stream, None
        if stream is not None:
            stream.abort(ignore_errors=True)
            stream.close(ignore_errors=True)
            if self._needs_more_latency():
                doubled = min(2 * self._asked_latency, _LONGEST_LATENCY)
                self._raised_latencies[self._opened_for[1]] = doubled
        stream_owners.discard(self)
        self._mixer = self._heard = None
        self._mixing = []
        self._handed_over.clear()
        self._timetable.clear()

    def _needs_more_latency(self) -> bool:
        has_run_dry = self.underflows > self._underflows_at_opening
        return has_run_dry and self._asked_latency < _LONGEST_LATENCY

    def _is_alive(self) -> bool:
        if self._stream is None or time.perf_counter() - self._last_call > _SILENT_DEVICE_SECONDS:
            return False
        # Asking a stream whose device has gone can itself fail, with PortAudio's own error.
        with contextlib.suppress(Exception):
            return bool(self._stream.active)
        return False

    def _open(self, rate: int) -> None:
        self.close()
        sounddevice = fresh_sounddevice()
        chosen = device_numbers(sounddevice, "output").get(self.device)
        cause = "no audio device was found"
        for device in dict.fromkeys([chosen, None]):
            try:
                about = sounddevice.query_devices(device, "output")
            except (sounddevice.PortAudioError, ValueError):
                continue
            self._asked_latency = max(
                self._raised_latencies.get(self.device, _SHORTEST_LATENCY),
                about["default_low_output_latency"],
            )
            self._underflows_at_opening = self.underflows
            for device_rate in dict.fromkeys([rate, round(about["default_samplerate"])]):
                channels = min(2, about["max_output_channels"])
                try:
                    self._start(sounddevice, device, channels, rate, device_rate)
                    return
                except sounddevice.PortAudioError as error:
                    self.close()
                    cause = f"the audio device '{about['name']}' cannot be used ({error.args[0]})"
        raise DeviceError(cause)

    def _start(
        self, sounddevice: Any, device: int | None, channels: int, rate: int, device_rate: int
    ) -> None:
        pull: Callable[[int], Samples] = self._pull
        if device_rate != rate:
            pull = Resampler(pull, rate, device_rate).pull

        def feed(out: Samples, count: int, _: object, status: Any) -> None:
            # The flag is about the time before this block, when there may have been no sound.
            if status.output_underflow and self._mixing:
                self.underflows += 1
            out[:] = pull(count).clip(-1, 1)[:, None]

        self._stream = sounddevice.OutputStream(
            samplerate=device_rate,
            device=device,
            channels=channels,
            dtype="float32",
            latency=self._asked_latency,
            callback=feed,
        )
        stream_owners.add(self)
        self._opened_for, self._latency = (rate, self.device), self._stream.latency
        self._lead_in, self._calls = round(_LEAD_IN_SECONDS * rate), 0
        self._last_call = self._last_sound = time.perf_counter()
        self._stream.start()

    def _pull(self, count: int) -> Samples:
        """Runs in the audio thread."""
        self._last_call, self._calls = time.perf_counter(), self._calls + 1
        samples = np.zeros(count, dtype=np.float32)
        if self._lead_in > 0:
            self._lead_in -= count
            return samples
        while self._handed_over:
            self._mixing.append(self._handed_over.popleft())
        due = self._last_call + self._latency
        for mixer in self._mixing:
            self._last_sound, position = due, mixer.position
            samples += mixer.pull(count)
            self._timetable.append((mixer, Heard(due, mixer.sounding, position, False)))
            if mixer.is_finished:
                over = Heard(due + count / mixer.rate, None, mixer.position, True)
                self._timetable.append((mixer, over))
        self._mixing = [mixer for mixer in self._mixing if not mixer.is_finished]
        return samples
