"""For tests of sound: speech, a fake sounddevice, and a private PulseAudio with a null sink."""

import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from fujiedit.formats.audio import read_recording
from fujiedit.model.arrays import SEMITONES_PER_LN
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import contour
from fujiedit.paths import resource_folder
from fujiedit.pitch.tracker import measure_f0
from fujiedit.praat.resynthesis import Resynthesizer


def wait_for(condition, seconds=20):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.005)


class FakeSounddevice:
    """What the player uses of sounddevice. It keeps what is played, at `speed` x real time."""

    class PortAudioError(Exception):
        pass

    def __init__(self):
        self.plugged_in = ["Speakers", "Headphones"]
        self.only_rate = None
        self.speed = 1.0
        self.safe_latency = 0.01
        # Each of the next so many blocks with sound is followed by a reported underflow.
        self.underflows_to_come = 0
        self.streams = []
        self._initialize()

    @property
    def played(self):
        """Every sample so far, of all streams in turn."""
        blocks = [block for stream in self.streams for block in list(stream.blocks)]
        return np.concatenate([np.zeros(0, np.float32), *blocks])

    def forget(self):
        for stream in self.streams:
            stream.blocks.clear()

    def _initialize(self):
        # As in PortAudio, the list stays as it is until the next start.
        self._listed = list(self.plugged_in)
        self.default = SimpleNamespace(device=(-1, 0 if self._listed else -1))

    def _terminate(self):
        assert not any(stream.active for stream in self.streams)

    def query_devices(self, device=None, kind=None):
        about = {"hostapi": 0, "max_output_channels": 2, "default_samplerate": 48000.0}
        about["max_input_channels"] = 0
        about["default_low_output_latency"] = self.safe_latency
        devices = [{"name": name, **about} for name in self._listed]
        if kind and not devices:
            raise self.PortAudioError("Error querying device -1")
        return devices[device or 0] if kind else devices

    def OutputStream(self, *, samplerate, device, channels, callback, latency, **_):
        if self.only_rate not in (None, samplerate):
            raise self.PortAudioError("Invalid sample rate")
        name = self._listed[device or 0]
        self.streams.append(_FakeStream(self, name, samplerate, channels, callback))
        self.streams[-1].asked_latency = latency
        return self.streams[-1]


class _FakeStream:
    latency = 0.0

    def __init__(self, system, device, rate, channels, callback):
        self.device, self.rate, self.blocks = device, rate, []
        self._system, self._channels, self._callback = system, channels, callback
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self.start = self._thread.start

    @property
    def active(self):
        return self._thread.is_alive()

    def close(self, **_):
        self._closed.set()
        self._thread.join()

    abort = close

    def _run(self):
        ran_dry = False
        while self.device in self._system.plugged_in:
            block = np.empty((self.rate // 50, self._channels), np.float32)
            self._callback(block, len(block), None, SimpleNamespace(output_underflow=ran_dry))
            ran_dry = bool(self._system.underflows_to_come and block.any())
            self._system.underflows_to_come -= ran_dry
            self.blocks.append(block[:, 0])
            if self._closed.wait(len(block) / self.rate / self._system.speed):
                break


@pytest.fixture
def fake_audio(monkeypatch):
    """Play into a FakeSounddevice."""
    fake = FakeSounddevice()
    monkeypatch.setitem(sys.modules, "sounddevice", fake)
    yield fake
    for stream in fake.streams:
        stream.close()


class NullSink:
    """A sound server of our own, which only processes with `environment` can reach."""

    def __init__(self, folder, rate=16000):
        self.folder, self.rate = Path(folder), rate
        self._server = None
        address = f"unix:{self.folder / 'socket'}"
        alsa = self.folder / "alsa.conf"
        alsa.write_text(f'pcm.default {{ type pulse server "{address}" }}\n', encoding="utf-8")
        self.environment = {
            "PULSE_SERVER": address,
            "PULSE_COOKIE": str(self.folder / "cookie"),
            "ALSA_CONFIG_PATH": str(alsa),
        }

    @staticmethod
    def is_installed():
        has_plugin = any(Path("/usr").glob("lib/*/alsa-lib/libasound_module_pcm_pulse.so"))
        return bool(shutil.which("pulseaudio") and shutil.which("parec") and has_plugin)

    def start(self):
        socket = self.folder / "socket"
        socket.unlink(missing_ok=True)
        own = {name: str(self.folder) for name in ("HOME", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME")}
        self._server = subprocess.Popen(
            [
                *("pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=60", "--use-pid-file=no"),
                f"--load=module-null-sink sink_name=nowhere rate={self.rate} norewinds=1",
                f"--load=module-native-protocol-unix auth-anonymous=1 socket={socket}",
            ],
            env={"PATH": os.environ["PATH"], **own},
            stderr=subprocess.DEVNULL,
        )
        wait_for(socket.exists)

    def stop(self):
        self._server.kill()
        self._server.wait()

    @contextmanager
    def recording(self):
        """Yield a function that returns all that the sink has played so far."""
        path = self.folder / "heard.raw"
        command = ["parec", "--device=nowhere.monitor", f"--rate={self.rate}", "--channels=1"]
        with path.open("wb") as file:
            recorder = subprocess.Popen(
                [*command, "--format=float32le", "--latency-msec=10"],
                env=os.environ | self.environment,
                stdout=file,
            )
        try:
            wait_for(lambda: path.stat().st_size)
            yield lambda: np.fromfile(path, "<f4")
        finally:
            recorder.kill()
            recorder.wait()


@pytest.fixture
def null_sink(monkeypatch):
    """Play through the real PortAudio into a NullSink."""
    if not NullSink.is_installed():
        pytest.skip("needs pulseaudio, pulseaudio-utils and libasound2-plugins")
    # pytest's own folders can be too deep for the name of a socket.
    with tempfile.TemporaryDirectory() as folder:
        sink = NullSink(folder)
        for name, value in sink.environment.items():
            monkeypatch.setenv(name, value)
        if isinstance(sys.modules.get("sounddevice"), FakeSounddevice):
            monkeypatch.delitem(sys.modules, "sounddevice")
        sink.start()
        yield sink
        sink.stop()


def offset_of(part, whole):
    """Return the sample of `whole` at which `part` fits best."""
    size = len(whole) + len(part)
    return int(
        np.fft.irfft(np.fft.rfft(whole, size) * np.fft.rfft(part, size).conj(), size).argmax()
    )


def voice(f0, seconds, rate=16000, level=0.3):
    """Return the samples of a buzz at a steady F0."""
    phase = 2 * np.pi * f0 * np.arange(round(seconds * rate)) / rate
    return (level / 2 * sum(np.sin(k * phase) / k for k in range(1, 8))).astype(np.float32)


def resynthesize(recording, track, parameters):
    return Resynthesizer(recording, track).render(lambda times: contour(parameters, times))


def semitones_from(melody, recording):
    """Measure a recording's F0, and return how far each voiced frame is above a melody."""
    track = measure_f0(recording)
    return SEMITONES_PER_LN * (track.voiced_log_f0 - np.log(melody(track.voiced_times)))


@pytest.fixture(scope="session")
def speech():
    """A real recording of 3.3 s, its F0, and commands that roughly suit it."""
    path = resource_folder() / "examples" / "austen-0930.flac"
    recording = read_recording(path)
    accents = (AccentCommand(0.35, 0.7, 0.3), AccentCommand(1.7, 2.0, 0.4))
    parameters = Parameters(70.0, (PhraseCommand(-0.1, 0.4),), accents)
    return SimpleNamespace(
        path=path, recording=recording, track=measure_f0(recording), parameters=parameters
    )
