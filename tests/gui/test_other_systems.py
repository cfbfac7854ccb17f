"""What macOS, other keyboards and other screens do to the window, as far as it can be imitated."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import (
    QAction,
    QGuiApplication,
    QKeyEvent,
    QKeySequence,
    QNativeGestureEvent,
    QPalette,
    QPointingDevice,
    QWheelEvent,
)
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractItemView, QApplication, QDialog, QDockWidget, QTabWidget

from fujiedit.gui import theme
from fujiedit.gui.lanes.phrases import PhraseLane
from fujiedit.gui.lanes.pitch import PitchLane
from tests.gui import pixel_rig


def press_on_macos(window, keys):
    """Do as Qt's Cocoa menus do: ask the focus, without a text, and else fire the entry."""
    window.action_table.dialogs_share_menus = True
    sequence, focus = QKeySequence(keys), QGuiApplication.focusObject()
    key, modifiers = sequence[0].key(), sequence[0].keyboardModifiers()
    entry = next((a for a in window.actions() if a.isEnabled() and a.shortcut() == sequence), None)
    question = QKeyEvent(QEvent.ShortcutOverride, key, modifiers)
    question.ignore()
    QApplication.sendEvent(focus, question)
    if entry is None or question.isAccepted():
        QTest.keyClick(focus, key, modifiers)
    else:
        entry.trigger()


def select_a_command(user):
    user.press(".")
    user.window.action_table.refresh()


def show_dialog(user, dialog):
    dialog.show()
    dialog.activateWindow()
    user.wait_until(dialog.isActiveWindow)


def test_no_key_in_a_modeless_dialog_reaches_the_editor(user, window, fitted, monkeypatch):
    select_a_command(user)
    ran = []
    monkeypatch.setattr(window.action_table, "perform", lambda action: ran.append(action.name))
    keys = {a.objectName(): a.shortcut() for a in window.actions() if not a.shortcut().isEmpty()}
    press_on_macos(window, keys["edit.delete"])
    assert ran.pop() == "edit.delete"
    # With no widget to take the focus, the dialog itself has it.
    dialog = QDialog(window)
    show_dialog(user, dialog)
    for key in keys.values():
        if key != QKeySequence("Esc"):
            press_on_macos(window, key)
    dialog.close()
    assert ran == ["file.quit"]


def test_letters_reach_the_search_of_the_key_list(user, window, fitted):
    select_a_command(user)
    before = fitted.utterance
    user.press("F1")
    dialog = window.findChild(QDialog)
    show_dialog(user, dialog)
    dialog.findChild(QTabWidget).setCurrentIndex(1)
    for letter in "SPAM":
        press_on_macos(window, letter)
    assert (dialog.listing.search.text(), fitted.utterance) == ("spam", before)
    dialog.close()


def test_from_a_dialog_only_an_opened_menu_counts(user, window, fitted):
    window.action_table.dialogs_share_menus = True
    select_a_command(user)
    dialog = QDialog(window)
    show_dialog(user, dialog)
    window.action_table["edit.delete"].trigger()
    assert len(fitted.parameters.commands) == 5
    user.choose("edit.delete")
    assert len(fitted.parameters.commands) == 4
    dialog.close()


@pytest.mark.parametrize("floats", [False, True])
def test_a_digit_without_text_starts_a_number_in_the_table(user, window, fitted, floats):
    select_a_command(user)
    user.choose("view.values")
    dock = window.findChild(QDockWidget, "values")
    dock.setFloating(floats)
    show_dialog(user, dock.window())
    table = next(v for v in dock.findChildren(QAbstractItemView) if v.inherits("QTableView"))
    table.setFocus()
    table.setCurrentIndex(table.model().index(0, 1))
    press_on_macos(window, "1")
    assert QApplication.focusWidget().text() == "1"
    QTest.keyClick(QApplication.focusWidget(), Qt.Key_Escape)
    dock.setFloating(False)


def test_macos_can_tell_the_actions_that_its_file_dialogs_need(window):
    guessed = {
        action.text()
        for action in window.actions()
        if action.menuRole() == QAction.MenuRole.TextHeuristicRole
    }
    assert guessed == {"Cut", "Copy", "Paste", "Select All", "Quit", "About fujiedit"}


def test_keyboard_layouts_under_xvfb(monkeypatch):
    if not (shutil.which("setxkbmap") and shutil.which("xdotool")):
        pytest.skip("needs setxkbmap and xdotool")
    monkeypatch.setenv("FUJIEDIT_TEST_OWN_DISPLAY", "1")
    pixel_rig.run_under_xvfb(f"{__file__}::test_the_top_row_switches_sources", ratio=1)


@pytest.mark.skipif(
    "FUJIEDIT_TEST_OWN_DISPLAY" not in os.environ, reason="it changes the keyboard's layout"
)
def test_the_top_row_switches_sources(user, window, fitted, monkeypatch):
    table, ran = window.action_table, []
    sources = [table.owner_of(QKeySequence(digit)).name for digit in "123"]
    monkeypatch.setattr(table, "perform", lambda action: ran.append(action.name))

    def run_by(*keys):
        ran.clear()
        # F1 marks the end, so that a key which runs nothing is noticed.
        subprocess.run(["xdotool", "key", *keys, "F1"], check=True)
        user.wait_until(lambda: "help.keys" in ran)
        return ran[:-1]

    for layout in ("us", "cz", "fr"):
        subprocess.run(["setxkbmap", layout], check=True)
        assert run_by(*map(str, range(10, 20))) == sources, layout
    # The French key for 6 types a minus.
    assert run_by("shift+10", "ctrl+15") == [sources[0], "view.zoom_out"]
    table.set_keys({"view.zoom_out": ["-"]})
    assert run_by("15") == ["view.zoom_out"]


def test_a_second_screen(tmp_path):
    sizes = {"y": 0, "width": 2800, "height": 1800, "logicalBaseDpi": 96}
    screens = [
        {"name": "fine", "x": 0, "logicalDpi": 192},
        {"name": "plain", "x": 2800, "logicalDpi": 96},
    ]
    (tmp_path / "screens.json").write_text(json.dumps({"screens": [sizes | s for s in screens]}))
    test = f"{__file__}::test_lines_are_as_wide_on_every_screen"
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "--tb=short", test],
        # A drive's colon would end the option.
        env=os.environ
        | {
            "QT_QPA_PLATFORM": "offscreen:configfile=screens.json",
            "PYTHONPATH": str(Path(__file__).parents[2]),
        },
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert "1 passed" in result.stdout, result.stdout + result.stderr


def thickness(lane, colour):
    """Return the median height of a colour's ink in the lane's columns, in logical pixels."""
    ratio = lane.devicePixelRatioF()
    heights = pixel_rig.coverage_of(lane.grab(), colour).sum(axis=0)
    return np.median(heights[heights > 0.3]) / ratio


def test_lines_are_as_wide_on_every_screen(qapp, request):
    if len(qapp.screens()) < 2:
        pytest.skip("test_a_second_screen runs it with two")
    user, _ = request.getfixturevalue("user"), request.getfixturevalue("fitted")
    window, widths = user.window, {}
    lane, colours = window.lanes.lane, theme.colours()
    # Zoomed in so far, the curves are nearly level.
    window.timeline.show(1.35, 1.45)
    for screen in qapp.screens():
        window.windowHandle().setScreen(screen)
        window.move(screen.geometry().topLeft() + QPoint(20, 20))
        pixel_rig.settle(window)
        assert window.devicePixelRatioF() == screen.devicePixelRatio()
        widths[screen.name()] = [
            thickness(lane(PitchLane), colours.model),
            thickness(lane(PitchLane), colours.base),
            thickness(lane(PhraseLane), colours.phrase),
        ]
    assert widths["plain"] == pytest.approx(widths["fine"], abs=0.3)
    assert widths["plain"][0] == pytest.approx(2, abs=0.3)


def contrast(first, second):
    """Return the contrast ratio of two colours, as WCAG 2 defines it."""

    def luminance(colour):
        parts = np.array(colour.getRgbF()[:3])
        linear = np.where(parts < 0.04045, parts / 12.92, ((parts + 0.055) / 1.055) ** 2.4)
        return linear @ [0.2126, 0.7152, 0.0722] + 0.05

    return max(luminance(first), luminance(second)) / min(luminance(first), luminance(second))


def test_the_dark_theme_is_dark_and_legible(user, window, fitted):
    user.choose("view.values")
    try:
        user.choose_in("View/Theme", "Dark")
        pixel_rig.check_screen(window)
        assert np.median(pixel_rig.screen_of(window)) < 70
        assert (pixel_rig.screen_of(window).min(axis=-1) > 200).mean() < 0.02
        dark = theme.colours()
        for ink in (dark.ink, dark.faint, dark.model, dark.phrase, dark.accent, dark.base):
            assert contrast(theme.tint(ink, 1), theme.tint(dark.paper, 1)) > 4.5
        role, colour = QPalette.ColorRole, window.palette().color
        for text, ground in (
            (role.Text, role.Base),
            (role.WindowText, role.Window),
            (role.ButtonText, role.Button),
            (role.HighlightedText, role.Highlight),
        ):
            assert contrast(colour(text), colour(ground)) > 4.5
    finally:
        theme.apply_theme("system")


def pinch(window, place, step):
    """As macOS and Wayland report it."""
    device, kind = QPointingDevice.primaryPointingDevice(), Qt.NativeGestureType.ZoomNativeGesture
    return QNativeGestureEvent(
        kind, device, 2, place, place, window.mapToGlobal(place), step, QPointF()
    )


def fine_wheel(window, place, step):
    """Windows reports a pinch as small turns of the wheel, with Ctrl."""
    turn, held = QPoint(0, round(step * 400)), Qt.ControlModifier
    on_screen = window.mapToGlobal(place)
    return QWheelEvent(place, on_screen, QPoint(), turn, Qt.NoButton, held, Qt.NoScrollPhase, False)


@pytest.mark.parametrize("gesture", [pinch, fine_wheel])
def test_a_pinch_zooms_about_the_pointer(user, window, fitted, gesture):
    lane = window.lanes.lane(PitchLane)
    # With a panel on the left, places in the lane differ from places in the window.
    user.choose("view.files")
    x = round(lane.x_of(0.8))
    place = QPointF(lane.viewport().mapTo(window, QPoint(x, 40)))
    scales = [lane.pixels_per_second]
    for step in (0.05, -0.02):
        for _ in range(10):
            QApplication.sendEvent(window.windowHandle(), gesture(window, place, step))
        scales.append(lane.pixels_per_second)
        assert lane.time_at(x) == pytest.approx(0.8, abs=0.01)
    assert scales[0] < scales[2] < scales[1] and scales[1] > 1.3 * scales[0]
    pixel_rig.check_ink(window)
