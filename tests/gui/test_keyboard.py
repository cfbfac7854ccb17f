import runpy
import sys
from dataclasses import astuple
from functools import partial
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QKeySequenceEdit, QTabWidget

from fujiedit.gui.docks.command_table import CommandTable
from fujiedit.gui.forms import NumberBox
from fujiedit.gui.help.keys import KeyList
from fujiedit.gui.help.listing import Palette
from fujiedit.gui.notices import Notice
from fujiedit.model.commands import AccentCommand, PhraseCommand


def test_commands_are_selected_in_time_order_and_nudged(user, fitted):
    user.press(".", ".")
    assert fitted.selection.commands == (AccentCommand(1.2, 1.5, 0.4),)
    user.press("Right", "Right", "Shift+Left", "Up", "Shift+Up")
    assert fitted.selection.commands == (AccentCommand(1.17, 1.47, 0.46, pinned=True),)
    user.press(
        "Ctrl+Right",
        "Ctrl+Right",
        "Ctrl+Right",
        "Ctrl+Right",
        "Ctrl+Right",
        "Ctrl+Right",
        "Alt+Left",
    )
    assert fitted.selection.commands == (AccentCommand(1.16, 1.53, 0.46, pinned=True),)
    user.press(".", "Down", "Left")
    assert fitted.parameters.phrases[1] == PhraseCommand(1.49, 0.19, pinned=True)
    user.choose("select.base")
    user.press("Shift+Up", "Down")
    assert fitted.parameters.base_frequency == 64


def test_without_the_help_commands_lie_exactly_where_they_are_put(user, window, examples):
    user.open(examples / "austen-0930.flac")
    document = window.document
    user.choose_in("Fit/Neighbours Follow", "Never")
    user.press("P")
    (phrase,) = document.parameters.phrases
    user.press("K", "K", "K", "A")
    word = window.work.tiers.guide.labels[2]
    assert astuple(document.parameters.accents[0])[:2] == (word.start, word.end)
    user.press("S")
    assert len(document.parameters.accents) == 2
    user.press("M")
    user.choose("commands.invert")
    (accent,) = document.parameters.accents
    assert (accent.onset, accent.offset, accent.amplitude < 0) == (word.start, word.end, True)
    user.press("Del", "K", "K")
    user.choose("select.next_label.extend")
    user.press("Shift+A")
    (accent,) = document.parameters.accents
    assert (accent.onset, accent.offset) == (word.end, window.work.tiers.guide.labels[4].end)
    assert accent.amplitude < 0 and document.parameters.phrases == (phrase,)


def test_the_cursor_and_the_selection_move_by_keys(user, window, fitted):
    user.press("Right", "Right", "Shift+Right", "Shift+Right")
    assert window.timeline.selection == (0.02, 0.12)
    user.press("Z")
    assert window.timeline.view == pytest.approx((0.015, 0.125))
    user.press("Esc")
    user.choose("view.end")
    assert (window.timeline.selection, window.timeline.cursor) == (None, fitted.utterance.duration)
    assert window.timeline.view[0] > 3


def test_copy_and_paste_go_through_plain_text(user, window, fitted):
    user.press(".", "Ctrl+C")
    assert QGuiApplication.clipboard().text() == "accent\t0.45\t0.85\t0.3\t20.0\n"
    window.timeline.set_cursor(2.8)
    user.press("Ctrl+V")
    assert astuple(fitted.parameters.accents[-1])[:3] == (2.8, 3.2, 0.3)
    QGuiApplication.clipboard().setText("accent nan 1 1 1")
    user.press("Ctrl+V")
    assert (len(fitted.parameters.accents), user.message) == (4, "The clipboard holds no commands.")


def test_exact_values_are_typed(user, window, fitted):
    user.press(".", "F2")
    user.type("0,4321")
    user.press("Return")
    user.wait_until(lambda: fitted.parameters.accents[0].onset == 0.4321)
    user.press("Right")
    user.type("9")
    user.press("Return")
    user.wait_until(lambda: fitted.parameters.accents[0].offset == 1.2)
    assert "stopped at 1.2" in user.message
    user.press("Esc")
    user.choose("select.base")
    user.press("F2")
    user.type("71.5")
    user.press("Return")
    assert fitted.parameters.base_frequency == 71.5
    assert QApplication.focusWidget() is window.lanes
    panel = window.findChild(CommandTable)
    for box, text in ((panel.alpha, "3"), (panel.beta, "25,0")):
        box.setFocus()
        box.selectAll()
        user.type(text)
        user.press("Return")
    user.will(lambda dialog: (dialog.findChild(NumberBox).setValue(0.8), dialog.accept()))
    user.click_button(panel, "γ…")
    parameters = fitted.parameters
    assert {p.alpha for p in parameters.phrases} == {3} == {window.work.fit_settings.value.alpha}
    assert ({a.beta for a in parameters.accents}, parameters.gamma) == ({25}, 0.8)
    assert fitted.utterance.status == "automatic"


def test_return_and_escape_in_a_number_box_stay_there(user, window, fitted):
    user.open(fitted.project_path.parent)
    user.wait_until(window.action_table["corpus.check"].isEnabled)
    window.lanes.setFocus()
    user.choose("select.base")
    user.press("F2")
    user.type("90")
    user.press("Return", "F2")
    user.type("55")
    user.press("Esc")
    assert (fitted.utterance.name, fitted.utterance.status) == ("austen-0930", "automatic")
    assert fitted.parameters.base_frequency == 90


def test_selecting_by_key_takes_the_arrows_back_from_a_panel(user, fitted):
    user.choose("view.stages")
    user.press(".", "Up")
    assert fitted.parameters.accents[0].amplitude == 0.31


def test_a_disabled_action_says_why_when_its_key_is_pressed(user, fitted):
    user.press("S")
    assert user.message == "Select a command first."


def test_every_action_has_a_hint_and_no_key_serves_two(window):
    entries = [action for _, action in window.action_table.entries()]
    assert all(action.run and action.hint and not action.hint.endswith(".") for action in entries)
    keys = [key.toString() for action in entries for key in window.action_table.keys(action)]
    assert [key for key in keys if keys.count(key) > 1] == []
    titles = [entry.text() for entry in window.menuBar().actions()]
    assert not {QKeySequence.mnemonic(title).toString() for title in titles} & set(keys)


def test_the_palette_finds_and_runs_an_action(user, window, fitted):
    user.press("Ctrl+K")
    search = window.findChild(Palette).listing.search
    QTest.keyClicks(search, "lock fb")
    QTest.keyClick(search, Qt.Key.Key_Return)
    user.wait_until(lambda: fitted.parameters.base_locked)


def test_a_key_can_be_changed_and_taken_from_another_action(user, window, fitted):
    user.press("F1")
    dialog = window.findChild(KeyList)
    dialog.findChild(QTabWidget).setCurrentIndex(1)
    QTest.keyClicks(dialog.listing.search, "add phrase command")

    def press_the_key(prompt):
        QTest.keyClick(prompt.findChild(QKeySequenceEdit), Qt.Key.Key_A)

    user.will(press_the_key)
    conflict = user.will_click("Take It Over")
    user.click_button(dialog, "Change Key…")
    user.click_button(dialog, "Close")
    assert "Add Accent Command" in conflict.text
    user.activate()
    user.choose("view.end")
    user.press("A")
    assert (len(fitted.parameters.phrases), len(fitted.parameters.accents)) == (3, 3)
    assert window.work.preferences.get("keys", {}) == {
        "commands.add_phrase": ["A"],
        "commands.add_accent": [],
    }


def test_a_notice_is_answered_by_keys(user, window, fitted):
    taken = []
    offers = {name: partial(taken.append, name) for name in "ab"}
    window.work.notices.post(Notice("A notice", offers=offers))
    QApplication.processEvents()
    user.choose("view.notice")
    user.press("Tab", "Return")
    assert taken == ["b"]
    assert window.banner.isHidden() and QApplication.focusWidget() is window.lanes


@pytest.mark.skipif(sys.platform == "darwin", reason="the page has the keys of Linux and Windows")
def test_the_manual_lists_the_keys_as_they_are(window):
    root = Path(__file__).parents[2]
    page = runpy.run_path(root / "scripts" / "make_manual.py")["keys_page"](window.action_table)
    assert page == (root / "docs" / "keys.md").read_text(encoding="utf-8")
