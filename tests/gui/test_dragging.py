import math
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QWheelEvent
from PySide6.QtWidgets import QApplication

from fujiedit.gui.lanes.accents import AccentLane
from fujiedit.gui.lanes.lane import Lane
from fujiedit.gui.lanes.phrases import PhraseLane
from fujiedit.gui.lanes.pitch import PitchLane
from fujiedit.gui.lanes.waveform import WaveformLane
from fujiedit.model.commands import AccentCommand
from fujiedit.model.contour import contour, rmse

ALT, SHIFT = Qt.KeyboardModifier.AltModifier, Qt.KeyboardModifier.ShiftModifier
CTRL = Qt.KeyboardModifier.ControlModifier


def near(*values):
    """Within a pixel or two."""
    return pytest.approx(values, abs=0.015)


def accent(document, index=1):
    command = document.shown.parameters.accents[index]
    return command.onset, command.offset, command.amplitude


def phrase(document, index=1):
    command = document.shown.parameters.phrases[index]
    return command.onset, command.magnitude


@pytest.mark.parametrize(
    ("start", "end", "result", "name"),
    [
        ((1.2, 0.2), (1.0, 0.3), (1.0, 1.5, 0.4), "Drag T1"),
        ((1.5, 0.2), (1.9, 0.1), (1.2, 1.9, 0.4), "Drag T2"),
        ((1.35, 0.4), (1.6, 0.55), (1.2, 1.5, 0.55), "Drag Aa"),
        ((1.35, 0.4), (1.35, -0.1), (1.2, 1.5, -0.1), "Drag Aa"),
        ((1.35, 0.2), (1.65, 0.5), (1.5, 1.8, 0.4), "Drag Accent Command"),
    ],
)
def test_each_handle_changes_its_own_values_in_one_undo_step(
    user, fitted, start, end, result, name
):
    before = fitted.utterance
    user.drag(AccentLane, start, end, ALT)
    assert accent(fitted) == near(*result)
    assert (fitted.history.count(), fitted.history.undoText()) == (1, name)
    after = fitted.utterance
    user.press("Ctrl+Z")
    assert fitted.utterance == before
    assert not fitted.is_modified
    user.press("Ctrl+Shift+Z")
    assert fitted.utterance == after


def test_a_drag_stops_at_the_neighbours(user, fitted):
    user.drag(AccentLane, (1.35, 0.2), (3.0, 0.2))
    assert accent(fitted) == (1.9, 2.2, 0.4)
    user.drag(AccentLane, (1.9, 0.2), (0.1, 0.2))
    assert accent(fitted) == (0.85, 2.2, 0.4)
    user.drag(PhraseLane, (1.5, 0.1), (-0.4, 0.1))
    assert phrase(fitted) == (-0.08, 0.2)


def test_edges_snap_to_the_highlighted_tier_unless_alt_is_held(user, window, fitted):
    boundaries = window.work.tiers.guide.boundaries
    boundary = boundaries[boundaries > 1.6][0]
    user.drag(AccentLane, (1.5, 0.2), (boundary + 0.01, 0.2))
    assert accent(fitted)[1] == boundary
    user.press("Ctrl+Z")
    user.drag(AccentLane, (1.5, 0.2), (boundary + 0.01, 0.2), ALT)
    assert accent(fitted)[1] == pytest.approx(boundary + 0.01, abs=0.004)


def test_an_arrow_moves_in_both_axes_or_with_shift_in_one(user, fitted):
    user.drag(PhraseLane, (1.5, 0.2), (1.9, 0.45), ALT)
    assert phrase(fitted) == near(1.9, 0.45)
    magnitude = phrase(fitted)[1]
    user.drag(PhraseLane, (1.9, 0.3), (2.5, 0.2), ALT | SHIFT)
    assert phrase(fitted) == (pytest.approx(2.5, abs=0.01), magnitude)
    onset = phrase(fitted)[0]
    user.drag(PhraseLane, (2.5, 0.45), (2.53, 0.1), SHIFT)
    assert phrase(fitted) == (onset, pytest.approx(0.1, abs=0.02))


def test_the_contour_and_the_error_follow_before_release_and_escape_takes_it_back(
    user, window, fitted
):
    before, lane = fitted.utterance, window.lanes.lane(PitchLane)
    user.drag(AccentLane, (1.35, 0.4), (1.35, 0.6), release=False)
    shown = fitted.shown.parameters
    assert fitted.utterance is before
    assert accent(fitted) == near(1.2, 1.5, 0.6)
    assert window.status.readout.error.text() == f"RMSE {rmse(shown, before.track):.2f} st"
    assert f"{rmse(shown, before.track):.2f}" != f"{rmse(before.parameters, before.track):.2f}"
    times, drawn = lane.box.childGroup.childItems()[1].getData()
    assert np.exp(drawn) == pytest.approx(contour(shown, times))
    user.press("Esc")
    user.release()
    assert fitted.shown is before
    assert fitted.history.count() == 0


def test_a_key_in_mid_drag_ends_the_drag_and_acts_on_its_result(user, fitted):
    user.drag(AccentLane, (1.35, 0.4), (1.35, 0.6), release=False)
    user.choose("commands.invert")
    user.release()
    assert accent(fitted) == near(1.2, 1.5, -0.6)
    user.press("Ctrl+Z")
    before = fitted.utterance
    user.drag(AccentLane, (1.35, 0.2), (1.6, 0.2), release=False)
    user.press("Ctrl+Z")
    user.release()
    assert fitted.shown == before


def test_fb_is_dragged_and_f0_points_are_not(user, fitted):
    track = fitted.utterance.track
    user.drag(PitchLane, (1.0, math.log(60)), (1.0, math.log(66)))
    assert fitted.parameters.base_frequency == pytest.approx(66, abs=0.5)
    time, value = track.voiced_times[60], track.voiced_log_f0[60]
    user.drag(PitchLane, (time, value), (time + 0.3, value + 0.2))
    assert fitted.utterance.track is track


def test_new_commands_of_either_sign_by_drag_and_double_click(user, fitted):
    user.drag(AccentLane, (1.7, 0.1), (2.0, -0.1), ALT)
    assert accent(fitted, 2) == near(1.7, 2.0, -0.1)
    user.double_click(AccentLane, 2.95, 0.5)
    assert accent(fitted, 4) == near(2.85, 3.05, 0.5)
    user.double_click(PhraseLane, 2.5, -0.1)
    assert phrase(fitted, 2) == near(2.5, -0.1)
    user.drag(PhraseLane, (0.75, 0.1), (0.8, 0.5), ALT)
    assert phrase(fitted, 1) == near(0.8, 0.5)
    assert fitted.history.count() == 4


def test_no_command_is_added_over_another(user, fitted):
    user.double_click(AccentLane, 0.65, 0.6)
    assert len(fitted.parameters.accents) == 3
    assert "no room" in user.message


def test_several_selected_commands_move_together(user, fitted):
    user.click(AccentLane, 0.65, 0.15)
    user.click(AccentLane, 1.35, 0.15, SHIFT)
    user.drag(AccentLane, (1.35, 0.15), (1.55, 0.15), ALT)
    assert accent(fitted, 0) + accent(fitted, 1) == near(0.65, 1.05, 0.3, 1.4, 1.7, 0.4)


def test_a_locked_command_stays(user, fitted):
    user.click(AccentLane, 1.35, 0.2)
    user.press("Ctrl+L")
    user.drag(AccentLane, (1.35, 0.2), (1.7, 0.2))
    user.press("Right", "Up", "Del")
    assert accent(fitted) == (1.2, 1.5, 0.4)
    assert "locked" in user.message


def test_odd_commands_are_within_reach(user, fitted):
    backwards, huge = AccentCommand(1.0, 0.6, 0.3), AccentCommand(2.0, 2.5, 5.0)
    odd = replace(fitted.parameters, base_frequency=2.0, accents=(backwards, huge))
    user.window.work.edits.set_parameters("Odd", odd)
    user.drag(AccentLane, (0.6, 0.15), (1.5, 0.15), ALT)
    assert accent(fitted, 0) == near(1.0, 1.5, 0.3)
    user.drag(AccentLane, (2.25, 5.0), (2.25, 1.0))
    assert accent(fitted, 1)[2] == pytest.approx(1.0, abs=0.1)
    user.drag(PitchLane, (1.0, math.log(2)), (1.0, math.log(55)))
    assert fitted.parameters.base_frequency == pytest.approx(55, abs=2)


def test_lanes_stay_aligned_through_zoom_scroll_and_selection(user, window, fitted):
    widget, point = user.place(WaveformLane, 2.0, 0)
    under_pointer = window.lanes.lane(WaveformLane).time_at(point.x())

    def turn(notches, keys):
        event = QWheelEvent(
            QPointF(point), QPointF(widget.mapToGlobal(point)), QPoint(), QPoint(0, 120 * notches),
            Qt.MouseButton.NoButton, keys, Qt.ScrollPhase.NoScrollPhase, False,
        )  # fmt: skip
        QApplication.sendEvent(widget, event)

    width = np.ptp(window.timeline.view)
    turn(4, CTRL)
    assert np.ptp(window.timeline.view) < width / 2
    assert window.lanes.lane(WaveformLane).time_at(point.x()) == pytest.approx(under_pointer)
    start = window.timeline.view[0]
    turn(-1, SHIFT)
    assert window.timeline.view[0] > start
    lanes = [lane for lane in window.lanes.findChildren(Lane) if lane.isVisible()]
    assert len(lanes) == 7
    for lane in lanes:
        drawn = lane.viewportTransform().map(lane.box.mapViewToScene(QPointF(2.0, 0))).x()
        assert drawn + lane.x() == pytest.approx(lanes[0].x_of(2.0), abs=0.6)
    user.drag(WaveformLane, (1.9, 0), (2.4, 0), ALT)
    assert window.timeline.selection == near(1.9, 2.4)


@pytest.mark.parametrize(
    ("kind", "start", "end"),
    [
        (AccentLane, (1.35, 0.2), (1.65, 0.2)),
        (AccentLane, (1.35, 0.4), (1.35, 0.1)),
        (AccentLane, (1.7, 0.3), (2.1, 0.3)),
        (PhraseLane, (1.5, 0.2), (2.1, 0.4)),
    ],
)
def test_a_drag_repaints_all_that_it_changes(user, window, fitted, kind, start, end):
    def pixels(pixmap):
        image = pixmap.toImage().convertToFormat(QImage.Format.Format_RGB32)
        return np.frombuffer(image.constBits(), np.uint8).astype(int)

    before = pixels(window.grab())
    user.drag(kind, start, end, release=False)
    QApplication.processEvents()
    on_screen = pixels(window.screen().grabWindow(window.winId()))
    afresh = pixels(window.grab())
    user.release()
    assert (abs(afresh - before) > 100).sum() > 500
    assert abs(afresh - on_screen).max() < 64
