"""There is one selection, and no key changes anything out of sight."""

import pytest
from PySide6.QtGui import QInputMethodEvent
from PySide6.QtWidgets import QApplication, QLineEdit

from fujiedit.gui.document import Selection
from fujiedit.gui.lanes.accents import AccentLane
from fujiedit.gui.lanes.labels import LabelLane
from fujiedit.gui.lanes.waveform import WaveformLane

WORDS_ROW = 0.75
FAR_AWAY = (2.7, 3.2)


def sees(window, time):
    return window.timeline.view[0] <= time <= window.timeline.view[1]


def test_a_stretch_takes_the_place_of_a_selected_command(user, fitted):
    user.press(".")
    user.drag(WaveformLane, (1.0, 0), (1.3, 0))
    user.press("Del")
    assert (fitted.is_modified, user.message) == (False, "Select a command first.")


def test_a_stretch_takes_the_place_of_selected_points(user, window, fitted):
    user.press("E")
    fitted.select(Selection(frames=(50, 51)))
    user.drag(WaveformLane, (1.0, 0), (1.3, 0))
    user.press("U")
    (start, end), track = window.timeline.selection, fitted.utterance.track
    changed = track.times[track.corrected]
    assert start <= changed.min() < changed.max() <= end and start > 0.6


def test_a_command_takes_the_place_of_a_stretch_which_can_still_be_played(user, window, fitted):
    user.drag(WaveformLane, (1.0, 0), (2.0, 0))
    stretch = window.timeline.selection
    user.click(AccentLane, 1.35, 0.2)
    assert window.timeline.selection is None
    user.press("E", "U", "E")
    assert not fitted.is_modified and not window.jobs.is_busy
    assert window.timeline.selection_or_view == stretch
    user.press("Esc")
    assert window.timeline.selection_or_view == (0, fitted.utterance.duration)


def test_the_time_under_the_pointer_follows_the_view(user, window, fitted):
    window.timeline.show(0.0, 1.0)
    user.hover(WaveformLane, 0.25, 0)
    user.window.action_table["view.end"].trigger()
    assert window.timeline.view[0] > 2
    assert window.timeline.pointer == pytest.approx(window.timeline.view[0] + 0.25, abs=0.01)


def test_each_edit_and_its_undoing_come_into_view(user, window, fitted):
    boundary = fitted.utterance.tiers[0].labels[2].end
    # The keys that select something, the key that changes it, and a time at which it changes.
    cases = [(["."], key, 0.65) for key in ("Del", "Ctrl+X", "S", "M", "Up", "Ctrl+L", "R")]
    cases += [(["Right"], "P", 0.01), (["Right"], "A", 0.05), (["Right"], "Ctrl+V", 0.1)]
    word = fitted.utterance.tiers[0].labels[2]
    middle = (word.start + word.end) / 2
    cases += [(["E", "K", "K", "K"], key, middle) for key in "UHD"]
    cases += [(["K", "K", "K"], "labels.remove_boundary", boundary), (["Right"], "Ctrl+B", 0.01)]
    for choosing, key, time in cases:
        user.press("Esc", "Home", *choosing)
        before = fitted.utterance
        for step in (key, "Ctrl+Z"):
            window.timeline.show(*FAR_AWAY)
            user.do(step)
            assert (fitted.utterance == before) == (step == "Ctrl+Z"), key
            assert sees(window, time), (key, step)


def test_all_of_a_changed_selection_is_shown_but_a_new_fit_keeps_the_zoom(user, window, fitted):
    window.timeline.show(2.0, 2.7)
    user.click_button(window.toolbar, "Auto PAC")
    user.wait()
    assert window.timeline.view == pytest.approx((2.0, 2.7))
    first, last = (f(c.onset for c in fitted.parameters.commands) for f in (min, max))
    user.press("Ctrl+A", "Del")
    assert sees(window, first) and sees(window, last)


def test_dragging_the_end_of_a_long_command_keeps_the_view(user, window, fitted):
    window.timeline.show(0.7, 1.0)
    user.drag(AccentLane, (0.85, 0.1), (0.9, 0.1))
    assert fitted.is_modified and window.timeline.view == pytest.approx((0.7, 1.0))


def test_undoing_in_a_hidden_tier_shows_the_tier(user, window, fitted):
    user.press("K", "K")
    user.choose("labels.remove_boundary")
    user.choose("labels.hide_tier")
    user.press("Ctrl+Z")
    assert window.work.tiers.shown == [0, 1]


def test_letters_keep_their_actions_after_a_click_on_a_word(user, window, fitted):
    before, word = fitted.utterance, fitted.utterance.tiers[0].labels[4]
    user.click(LabelLane, word.start + 0.05, WORDS_ROW)
    user.do("P", "O", "Return")
    assert window.lanes.findChild(QLineEdit) is None
    assert fitted.utterance.tiers == before.tiers
    assert fitted.parameters.phrases != before.parameters.phrases


def test_text_is_typed_in_an_open_editor_also_by_an_input_method(user, window, fitted):
    before, word = fitted.utterance, fitted.utterance.tiers[0].labels[2]
    user.click(LabelLane, word.start + 0.1, WORDS_ROW)
    user.press("F2")
    editor = window.focusWidget()
    assert editor.isVisible() and editor.selectedText() == word.text
    for plain in ("t", ""):
        composed = QInputMethodEvent()
        composed.setCommitString("é")
        QApplication.sendEvent(editor, composed)
        user.type(plain)
    user.press("Return")
    assert fitted.utterance.tiers[0].labels[2].text == "été"
    assert fitted.utterance.versions == before.versions


def test_the_letters_that_change_f0_need_its_mode(user, window, fitted):
    user.click(LabelLane, 1.0, WORDS_ROW)
    user.drag(LabelLane, (2.7, WORDS_ROW), (2.8, WORDS_ROW))
    user.press("Z")
    assert window.lanes.findChild(QLineEdit) is None and not sees(window, 1.0)
    for key in "UHD":
        user.press(key)
        assert (fitted.is_modified, user.message) == (
            False,
            "To change F0, turn on Mend F0 (E) first.",
        )
