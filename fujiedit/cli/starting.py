"""The two programs that are installed: `fujiedit`, and `fujiedit-window`, which has no console.

On Windows the first would keep a console open beside the editor, and closing it would end both.
"""

import ctypes
import sys

from fujiedit.errors import FujieditError
from fujiedit.libraries import as_library_error
from fujiedit.log import log_fault, replace_missing_streams

# EX_SOFTWARE of sysexits.h, so that a script can tell our fault from a bad file.
_INTERNAL_ERROR = 70


def in_terminal() -> int:
    """Run the command line. An unexpected error is one line too, and leaves a log."""
    try:
        from fujiedit.cli.main import main

        return main()
    except Exception as error:
        message, status = _explained(error)
    print(f"fujiedit: {message}", file=sys.stderr)
    return status


def without_terminal() -> int:
    """Open the editor. Nobody would see a printed error, so it is shown in a message box."""
    replace_missing_streams()
    try:
        from fujiedit.cli.main import run_words

        return run_words(sys.argv[1:])
    except Exception as error:
        message, status = _explained(error)
    print(f"fujiedit: {message}", file=sys.stderr)
    _show(f"fujiedit could not start: {message}")
    return status


def _explained(error: Exception) -> tuple[str, int]:
    """Return the message and the exit status."""
    if known := error if isinstance(error, FujieditError) else as_library_error(error):
        return str(known), 1
    cause = " ".join(f"{type(error).__name__}: {error}".split())
    return f"an unexpected error occurred ({cause}); {log_fault(error)}", _INTERNAL_ERROR


def _show(message: str) -> None:
    if sys.platform == "win32":
        # The system's own box works even if it is Qt that failed to load.
        error_icon = 0x10
        ctypes.windll.user32.MessageBoxW(None, message, "fujiedit", error_icon)
        return
    try:
        from fujiedit.cli.window import check_display

        check_display()
        from fujiedit.gui.dialogs import tell_without_window
    except (FujieditError, ImportError):
        return
    tell_without_window(message)


if __name__ == "__main__":
    sys.exit(without_terminal())
