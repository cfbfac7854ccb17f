"""Helping other people's libraries to load, and saying what to do when one does not."""

import os
import sys
import traceback
from importlib.util import find_spec
from pathlib import Path

from fujiedit.errors import FujieditError


class LibraryError(FujieditError):
    """A library cannot be loaded, which is a fault of the installation."""


def provide_cpp_runtime() -> None:
    """Let Parselmouth and eSpeak find Qt's copy of MSVCP140.dll, which a new Windows lacks."""
    if sys.platform == "win32" and (qt := find_spec("shiboken6")) and qt.origin:
        folder = Path(qt.origin).parent
        if folder.is_dir():
            os.add_dll_directory(str(folder))


def as_library_error(error: BaseException) -> LibraryError | None:
    """Return what to tell the user, if this error arose in importing a library."""
    modules = [
        frame.f_globals.get("__name__", "")
        for frame, _ in traceback.walk_tb(error.__traceback__)
        if frame.f_code.co_name == "<module>"
    ]
    if isinstance(error, ImportError):
        modules.append(error.name or "")
    packages = (module.partition(".")[0] for module in modules)
    library = next((name for name in packages if name not in ("", "fujiedit", "__main__")), None)
    return library_error(library, error) if library else None


def library_error(library: str, error: BaseException) -> LibraryError:
    """Name a library that did not load, with the cause and the remedy."""
    # Some libraries wrap the cause in a page of advice for programmers.
    while error.__cause__:
        error = error.__cause__
    cause = " ".join(str(error).split())
    if "cannot open shared object file" in cause:
        remedy = f"install the system's package that has {cause.partition(':')[0]}"
    elif sys.platform == "win32" and not isinstance(error, ModuleNotFoundError):
        remedy = "install Microsoft's Visual C++ Redistributable for x64, or else fujiedit again"
    else:
        remedy = "install fujiedit again"
    return LibraryError(f"the library {library} cannot be loaded ({cause}); {remedy}")
