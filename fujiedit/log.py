"""The log of our own faults, which a user can send with a report. Nothing sends it by itself."""

import faulthandler
import os
import sys
import time
import traceback
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from fujiedit.paths import user_folder

_MOST_BYTES = 500_000
_LIBRARIES = ("fujiedit", "PySide6-Essentials", "pyqtgraph", "praat-parselmouth", "numpy")


def log_path() -> Path:
    return user_folder() / "fujiedit.log"


def log_fault(error: BaseException) -> str:
    """Log an unexpected error, and return a clause that tells the user where it is."""
    if log_entry("".join(traceback.format_exception(error))):
        return f"the details are in {log_path()}"
    return f"the log {log_path()} cannot be written"


def log_entry(text: str) -> bool:
    """Add a text under the time and the versions in use, and say whether that worked."""
    try:
        with _opened() as log:
            log.write(f"\n{time.strftime('%Y-%m-%d %H:%M:%S')}  {_versions()}\n{text.rstrip()}\n")
    except OSError:
        return False
    return True


def log_crashes() -> None:
    """Have the log say where Python was, should Praat or Qt bring the whole process down."""
    if not faulthandler.is_enabled():
        with suppress(OSError):
            faulthandler.enable(_opened())


def replace_missing_streams() -> None:
    """Print into the log. A Windows program without a console has None for stdout and stderr."""
    if sys.stdout is None or sys.stderr is None:
        try:
            stream = _opened()
        except OSError:
            stream = Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115
        sys.stdout, sys.stderr = sys.stdout or stream, sys.stderr or stream


def _opened() -> TextIO:
    path = log_path()
    path.parent.mkdir(parents=True, exist_ok=True)
    # There may be no log yet, and Windows does not rename one that another process has open.
    with suppress(OSError):
        if path.stat().st_size > _MOST_BYTES:
            path.replace(path.with_suffix(".old.log"))
    return path.open("a", encoding="utf-8", errors="backslashreplace", buffering=1)


def _versions() -> str:
    import platform
    from importlib import metadata

    found = []
    for name in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            found.append(f"{name} {metadata.version(name)}")
    return ", ".join([*found, f"Python {platform.python_version()}", platform.platform()])
