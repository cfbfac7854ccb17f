"""The sound system and its devices, for playing and for recording."""

import contextlib
import sys
import weakref
from typing import Any, Literal

from fujiedit.errors import FujieditError
from fujiedit.model.names import free_name

# The players and recorders that have a stream open.
stream_owners: "weakref.WeakSet[object]" = weakref.WeakSet()


class DeviceError(FujieditError):
    """Sound cannot be played or recorded just now."""


def fresh_sounddevice() -> Any:
    """Return the sounddevice module, with its list of devices as new as it can be made."""
    try:
        import sounddevice
    except OSError as error:
        remedy = "the package libportaudio2" if sys.platform == "linux" else "fujiedit again"
        raise DeviceError(f"the PortAudio library is not installed; install {remedy}") from error
    except Exception as error:
        raise DeviceError(f"the sound system does not start ({error})") from error
    # PortAudio lists devices only as it starts, and starting it again ends every open stream.
    if not stream_owners:
        with contextlib.suppress(sounddevice.PortAudioError):
            sounddevice._terminate()
        try:
            sounddevice._initialize()
        except sounddevice.PortAudioError as error:
            raise DeviceError(f"the sound system does not start ({error.args[0]})") from error
    return sounddevice


def device_numbers(sounddevice: Any, kind: Literal["input", "output"]) -> dict[str, int]:
    """Return the devices' numbers by name. Windows lists each once for each of its interfaces."""
    devices = sounddevice.query_devices()
    default = sounddevice.default.device[0 if kind == "input" else 1]
    interface = devices[default]["hostapi"] if 0 <= default < len(devices) else None
    numbers: dict[str, int] = {}
    for number, about in enumerate(devices):
        if about[f"max_{kind}_channels"] and interface in (None, about["hostapi"]):
            # Windows' usual interface, MME, cuts names to 31 characters, which can make two equal.
            numbers[free_name(about["name"], numbers, "{} ({})")] = number
    return numbers
