import sys

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent

from fujiedit.gui.digit_keys import digit_of

NONE, SHIFT, CONTROL = (Qt.NoModifier, Qt.ShiftModifier, Qt.ControlModifier)


@pytest.mark.parametrize(
    ("platform", "text", "scan_code", "virtual_key", "modifiers", "digit"),
    [
        ("linux", "&", 10, 38, NONE, 1),  # French
        ("linux", "2", 11, 50, SHIFT, 2),
        ("linux", "é", 19, 233, NONE, 0),  # Czech
        ("linux", "3", 89, 0, Qt.KeypadModifier, 3),
        ("linux", "!", 10, 33, SHIFT, None),
        ("linux", "1", 10, 49, CONTROL, None),
        ("linux", "-", 20, 45, NONE, None),
        ("win32", "ě", 3, 0x32, NONE, 2),
        ("darwin", "(", 0, 23, NONE, 5),
        ("darwin", "a", 0, 0, NONE, None),
    ],
)
def test_the_top_row_gives_digits(
    qapp, monkeypatch, platform, text, scan_code, virtual_key, modifiers, digit
):
    event = QKeyEvent(QEvent.KeyPress, 0, modifiers, scan_code, virtual_key, 0, text)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        assert digit_of(event) == digit
