"""Recording from a microphone."""

import contextlib
import time
from typing import Any

import numpy as np

from fujiedit.listening.devices import DeviceError, device_numbers, fresh_sounddevice, stream_owners
from fujiedit.model.arrays import Samples
from fujiedit.model.recording import Recording

NO_MICROPHONE = "no microphone or other input device was found"
# In seconds. The window may be busy for a moment, and nobody listens to the input as it comes.
_LATENCY = 0.1
_SILENT_DEVICE_SECONDS = 5.0
_FULL_SCALE = 0.999


def input_devices() -> list[str]:
    """Return the names of the devices that can record now, with the system's choice first."""
    sounddevice = fresh_sounddevice()
    numbers = device_numbers(sounddevice, "input")
    return sorted(numbers, key=lambda name: numbers[name] != sounddevice.default.device[0])


class Recorder:
    """Listens to one device from `open` on, for its level, and keeps the sound after `start`.

    `has_clipped` and `has_gaps` are about the sound that has been kept.
    """

    def __init__(self) -> None:
        self.rate = 0
        self.is_recording = self.has_clipped = self.has_gaps = False
        self._stream: Any = None
        self._blocks: list[Samples] = []
        self._count = 0
        self._peak = self._last_call = 0.0

    @property
    def seconds(self) -> float:
        return self._count / self.rate if self.rate else 0.0

    @property
    def is_alive(self) -> bool:
        if self._stream is None or time.monotonic() - self._last_call > _SILENT_DEVICE_SECONDS:
            return False
        # Asking a stream whose device has gone can itself fail, with PortAudio's own error.
        with contextlib.suppress(Exception):
            return bool(self._stream.active)
        return False

    def open(self, device: str) -> None:
        """Listen to a device of `input_devices`, at its own sampling rate."""
        self.close()
        sounddevice = fresh_sounddevice()
        number = device_numbers(sounddevice, "input").get(device)
        if number is None:
            raise DeviceError(f"the input device '{device}' is no longer there")
        about, cause = sounddevice.query_devices(number), ""
        self.rate = round(about["default_samplerate"])
        # Some devices give only all their channels at once.
        for channels in dict.fromkeys([1, about["max_input_channels"]]):
            try:
                self._stream = sounddevice.InputStream(
                    samplerate=self.rate,
                    device=number,
                    channels=channels,
                    dtype="float32",
                    latency=_LATENCY,
                    callback=self._take,
                )
                stream_owners.add(self)
                self._last_call = time.monotonic()
                self._stream.start()
                return
            except sounddevice.PortAudioError as error:
                self.close()
                cause = error.args[0]
        raise DeviceError(f"the input device '{device}' cannot be used ({cause})")

    def take_peak(self) -> float:
        """Return the largest sample since the last call, with full scale at 1."""
        peak, self._peak = self._peak, 0.0
        return peak

    def start(self) -> None:
        self._blocks, self._count = [], 0
        self.has_clipped = self.has_gaps = False
        self.is_recording = True

    def stop(self) -> Recording:
        """Return all that has come in since `start`, even if the device has gone."""
        self.is_recording = False
        return Recording(np.concatenate([np.zeros(0, np.float32), *self._blocks]), self.rate)

    def close(self) -> None:
        """Let go of the device."""
        stream, self._stream = self._stream, None
        if stream is not None:
            stream.abort(ignore_errors=True)
            stream.close(ignore_errors=True)
        stream_owners.discard(self)

    def _take(self, block: Samples, count: int, _: object, status: Any) -> None:
        """Runs in the audio thread."""
        peak = float(abs(block).max(initial=0))
        self._last_call, self._peak = time.monotonic(), max(self._peak, peak)
        if self.is_recording:
            self._blocks.append(block.mean(axis=1))
            self._count += count
            self.has_clipped |= peak >= _FULL_SCALE
            self.has_gaps |= bool(status.input_overflow)
