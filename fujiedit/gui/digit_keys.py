"""Reading the digit keys on any layout. French and Czech keyboards have letters on that row."""

import sys

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

_DIGITS = (1, 2, 3, 4, 5, 6, 7, 8, 9, 0)
# The codes of the row's keys from left to right, which are the same whatever the layout: virtual
# key codes on macOS, scan codes on Windows, and XKB's key codes under X11 and Wayland.
_ROWS = {"darwin": (18, 19, 20, 21, 23, 22, 26, 28, 25, 29), "win32": tuple(range(2, 12))}
_XKB_ROW = tuple(range(10, 20))
_Modifier = Qt.KeyboardModifier
_COMMANDING = _Modifier.ControlModifier | _Modifier.AltModifier | _Modifier.MetaModifier


def digit_of(event: QKeyEvent) -> int | None:
    """Return the digit that a key types, or else the one whose place it has in the top row."""
    if event.modifiers() & _COMMANDING:
        return None
    if len(event.text()) == 1 and event.text().isdecimal():
        return int(event.text())
    if event.modifiers() & _Modifier.ShiftModifier:
        return None
    code = event.nativeVirtualKey() if sys.platform == "darwin" else event.nativeScanCode()
    return dict(zip(_ROWS.get(sys.platform, _XKB_ROW), _DIGITS, strict=True)).get(code)
