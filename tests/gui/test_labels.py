"""Editing labels."""

from dataclasses import replace
from itertools import pairwise

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from fujiedit.gui.lanes.labels import LabelLane
from fujiedit.gui.lanes.pitch import PitchLane
from fujiedit.gui.lanes.waveform import WaveformLane
from fujiedit.model.labels import Label, Tier
from tests.gui import pixel_rig


def give_tiers(document, tiers):
    document.amend(lambda utterance: replace(utterance, tiers=tuple(tiers)))
    pixel_rig.settle(document.parent().parent())


def cut_at(name, *times):
    edges = (0.0, *times, 3.0)
    return Tier(name, tuple(Label(a, b, "x") for a, b in pairwise(edges)))


@pytest.fixture
def shared(fitted):
    """Seven tiers share a boundary at 1 s: one is of points, and one is hidden."""
    tiers = [cut_at(f"t{n}", 1.0) for n in range(4)]
    tiers += [cut_at("phones", 1.0, 1.3), Tier("breaks", (Label(1.0, 1.0, "3"),), True)]
    give_tiers(fitted, [*tiers, cut_at("contexts", 1.0), cut_at("other", 1.05)])
    return fitted


def first_boundaries(document):
    return [tier.labels[0].end for tier in document.utterance.tiers]


def test_a_shared_boundary_moves_in_one_drag_and_one_undo(user, window, shared):
    user.drag(LabelLane, (1.0, 0.95), (1.2, 0.95))
    *moved, other = first_boundaries(shared)
    assert (len(set(moved)), other) == (1, 1.05)
    assert moved[0] == pytest.approx(1.2, abs=0.005)
    assert "contexts" in window.work.tiers.hidden
    user.press("Ctrl+Z")
    assert not shared.is_modified


def test_a_shared_boundary_stops_in_all_tiers_where_one_has_no_room(user, shared):
    user.click(WaveformLane, 0.8, 0)
    user.choose("labels.move_boundary")
    assert first_boundaries(shared)[:7] == pytest.approx([0.8] * 7, abs=0.005)
    assert "in 7 tiers" in user.message
    user.drag(LabelLane, (0.8, 0.95), (2.0, 0.95))
    assert first_boundaries(shared)[:7] == pytest.approx([1.298] * 7)


def test_a_boundary_can_be_moved_in_one_tier_only(user, window, shared):
    user.drag(LabelLane, (1.0, 0.95), (1.2, 0.95), Qt.KeyboardModifier.ControlModifier)
    assert first_boundaries(shared)[:3] == pytest.approx([1.2, 1.0, 1.0], abs=0.005)
    window.timeline.set_cursor(0.9)
    user.press("T")
    user.choose("labels.move_own_boundary")
    assert first_boundaries(shared)[1:3] == [0.9, 1.0]


def test_tab_keeps_the_text_and_goes_on(user, window, fitted):
    give_tiers(fitted, [cut_at("words", 1.0, 2.0)])
    window.timeline.show(0, 1.1)
    user.double_click(LabelLane, 0.5, 0.5)
    for text, key in (("one", "Tab"), ("", "Tab"), ("three", "Shift+Tab"), ("two", "Tab")):
        for letter in text:
            user.type(letter)
        user.press(key)
    assert window.timeline.selection == (2.0, 3.0)
    user.press("Tab")
    assert [label.text for label in fitted.utterance.tiers[0].labels] == ["one", "two", "three"]
    assert "last label" in user.message
    assert window.lanes.hasFocus()


def test_a_boundary_without_a_tier_makes_one(user, window, fitted):
    give_tiers(fitted, [])
    window.timeline.select(0.0, 1.5)
    user.press("Ctrl+B")
    user.type("he")
    user.press("Return")
    assert fitted.utterance.tiers == (
        Tier("labels", (Label(0, 1.5, "he"), Label(1.5, fitted.utterance.duration, ""))),
    )
    user.press("Ctrl+Z", "Ctrl+Z")
    assert not fitted.utterance.tiers


def test_many_tiers_on_a_small_screen_leave_room_for_f0(user, window, fitted):
    give_tiers(fitted, [cut_at(f"t{n}", 0.2 + 0.2 * n) for n in range(11)])
    # What a screen of 1366 by 768 pixels leaves to a window at a scale of 1.5.
    window.resize(890, 460)
    user.press("E")
    user.choose("view.values")
    pixel_rig.settle(window)
    lane = window.lanes.lane(LabelLane)
    assert window.size().toTuple() == (890, 460)
    assert window.lanes.lane(PitchLane).height() >= 130
    assert lane.layout_of_rows.bar.isVisible()
    window.work.notices.say("Suspect 1 of 3 looks too high: H halves it, U unvoices it.")
    pixel_rig.settle(window)
    assert window.status.readout.x() > window.fontMetrics().horizontalAdvance(user.message)
    user.press("Esc", *["T"] * 10)
    assert lane.rect_of(10, Label(0, 1, "")).bottom() <= lane.height()
    pixel_rig.check_screen(window)
    name = QPoint(9, round(lane.rect_of(9, Label(0, 1, "")).center().y()))
    QTest.mouseClick(lane.viewport(), Qt.MouseButton.LeftButton, pos=name)
    assert window.work.tiers.guide.name == "t9"
