"""Each common repair is a selection and one more action, and the tutorials' recipes work."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication

from fujiedit.annotation.reading import reading_of
from fujiedit.gui.lanes.accents import AccentLane
from fujiedit.gui.lanes.labels import LabelLane
from fujiedit.gui.lanes.phrases import PhraseLane
from fujiedit.gui.lanes.pitch import PitchLane
from fujiedit.gui.lanes.reading import ReadingLane
from fujiedit.gui.lanes.waveform import WaveformLane
from fujiedit.model import editing
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import contour, rmse
from fujiedit.model.labels import Label, Tier
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance
from tests.gui import pixel_rig

CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier
DOCS = Path(__file__).parents[2] / "docs"
ACCENTS = tuple(AccentCommand(t, t + 0.25, 0.35) for t in (0.48, 0.98, 1.98, 5.48))
TRUTH = Parameters(90.0, (PhraseCommand(-0.2, 0.4), PhraseCommand(4.8, 0.4)), ACCENTS)
TIMES = np.arange(0, 6.5, 0.01)
TRACK = F0Track.from_frames(TIMES, contour(TRUTH, TIMES))
WORDS = Tier(
    "words", tuple(Label(i / 2, i / 2 + 0.5, f"word{'abcdefghijklm'[i]}") for i in range(13))
)


@pytest.fixture
def show(window):
    """Open known F0 with a fit that has some commands in place of the right ones."""

    def open_with(right=(), wrong=(), track=TRACK, words=WORDS):
        parameters = editing.exchanged(TRUTH, right, wrong)
        utterance = Utterance("u", track, (words,)).with_extraction(parameters, "test")
        window.document.open(utterance, None, None)
        QApplication.processEvents()
        window.lanes.setFocus()
        return window.document

    return open_with


def error(document):
    return rmse(document.shown.parameters, document.utterance.track)


def assert_mended_in_one_step(user, document):
    assert error(document) < 0.1 and document.history.count() == 1
    assert len(document.parameters.commands) == len(TRUTH.commands)
    assert document.parameters.accents[-1] == ACCENTS[-1]
    pixel_rig.check_ink(user.window)
    user.press("Ctrl+Z")
    assert not document.is_modified


def test_a_missing_accent_takes_one_click_and_another_takes_it_away(user, show):
    document = show([ACCENTS[1]])
    user.click(ReadingLane, 1.25, 0.5)
    assert document.parameters.accents[1].link.text == "wordc"
    assert_mended_in_one_step(user, document)
    user.click(ReadingLane, 0.75, 0.5)
    assert len(document.parameters.accents) == 2


@pytest.mark.parametrize("is_silent", [True, False])
def test_a_label_without_text_is_accented_only_if_it_has_f0(user, show, is_silent):
    words = Tier("words", (Label(0, 0.9, ""), Label(0.9, 6.5, "rest")))
    track = replace(TRACK, measured=TRACK.measured * (TIMES > 0.8)) if is_silent else TRACK
    document = show([ACCENTS[0]], track=track, words=words)
    user.window.timeline.select(0, 0.9)
    user.press("A")
    assert document.is_modified != is_silent
    assert user.message.startswith("This is a pause") == is_silent


def test_a_missing_phrase_command_takes_one_click(user, show):
    document = show([TRUTH.phrases[0]])
    user.click(ReadingLane, 0.04, 0.5)
    assert_mended_in_one_step(user, document)


def test_a_spurious_phrase_command_is_clicked_and_deleted(user, show):
    document = show([TRUTH.phrases[0]], [PhraseCommand(-0.2, 0.28), PhraseCommand(0.4, 0.12)])
    user.click(PhraseLane, 0.4, 0.06)
    user.press("Del")
    assert_mended_in_one_step(user, document)


def test_two_accents_fitted_as_one_are_clicked_and_split(user, show):
    document = show(ACCENTS[:2], [AccentCommand(0.48, 1.23, 0.25)])
    user.click(AccentLane, 0.85, 0.1)
    user.press("S")
    assert_mended_in_one_step(user, document)


def test_an_octave_error_is_mended_with_its_refit(user, window, show):
    wrong = replace(TRACK, measured=TRACK.measured * np.where(abs(TIMES - 2.9) < 0.075, 2, 1))
    document = show([], [AccentCommand(2.75, 2.9, 0.7)], wrong)
    user.press("N", "H")
    user.wait_until(lambda: "The commands have followed. Refit fits" in user.message)
    assert_mended_in_one_step(user, document)


def test_the_help_can_be_turned_off(user, show):
    document = show()
    user.choose_in("Fit/Neighbours Follow", "Never")
    user.click(PhraseLane, -0.2, 0.2)
    user.press("Del")
    assert document.parameters.commands == TRUTH.commands[1:]


def test_a_drawn_command_stays_put_and_its_neighbours_give_way(user, show):
    document = show()
    user.drag(PhraseLane, (0.3, 0.05), (0.3, 0.2), release=False)
    (drawn,), unhelped = document.selection.commands, error(document)
    user.release()
    assert replace(document.selection.commands[0], link=None) == drawn
    assert error(document) < unhelped / 2 and document.history.count() == 1


def test_in_the_live_mode_the_neighbours_follow_before_release(user, window, show):
    document = show()
    user.drag(PhraseLane, (-0.2, 0.4), (-0.2, 0.3), SHIFT, release=False)
    dragged, unhelped = document.selection.commands, error(document)
    assert document.shown.parameters.accents == ACCENTS
    user.press("Esc")
    user.release()
    user.choose_in("Fit/Neighbours Follow", "Also in Drags")
    user.drag(PhraseLane, (-0.2, 0.4), (-0.2, 0.3), SHIFT, release=False)
    previewed = document.shown.parameters
    assert document.selection.commands == dragged and error(document) < 0.9 * unhelped
    pixel_rig.check_screen(window)
    user.release()
    assert document.parameters == previewed and document.history.count() == 1


def test_an_edge_that_two_commands_share_moves_as_one(user, show):
    document = show([ACCENTS[0]], [AccentCommand(0.48, 0.98, 0.2)])

    def edges():
        return document.parameters.accents[0].offset, document.parameters.accents[1].onset

    user.drag(AccentLane, (0.975, 0.1), (0.795, 0.1))
    assert edges()[0] == edges()[1] == pytest.approx(0.8, abs=0.01)
    user.click(AccentLane, 0.6, 0.1)
    user.press("Ctrl+Right", "Ctrl+Right", "Ctrl+Right", "Ctrl+Right", "Ctrl+Right")
    assert edges()[0] == edges()[1] == pytest.approx(0.85, abs=0.01)
    user.drag(AccentLane, (0.84, 0.1), (0.69, 0.1), CTRL)
    assert edges() == pytest.approx((0.7, 0.85), abs=0.01)


def test_a_selected_command_is_a_stretch_with_its_surroundings(user, window, show):
    off = [replace(accent, amplitude=0.2) for accent in ACCENTS]
    document = show(ACCENTS, off)
    user.click(AccentLane, 0.6, 0.1)
    assert window.timeline.selection_or_view == pytest.approx((0.18, 1.03))
    user.press("Z")
    assert window.timeline.view == pytest.approx((0.18, 1.03), abs=0.05)
    user.press("R")
    user.wait()
    accents = document.parameters.accents
    assert [a.amplitude for a in accents] == pytest.approx([0.35, 0.35, 0.2, 0.2], abs=0.02)
    assert document.selection.commands == accents[:1]
    user.press(".", ".", "R")
    user.wait()
    accents = document.parameters.accents
    assert [a.amplitude for a in accents] == pytest.approx([0.35, 0.35, 0.35, 0.2], abs=0.04)


def test_a_context_menu_is_short_and_for_the_thing_that_is_clicked(user, window, fitted):
    word = fitted.utterance.tiers[0].labels[2]
    for kind, time, value, wanted in (
        (WaveformLane, 1.0, 0, "Play Original"),
        (PitchLane, 1.0, 4.7, "Refit"),
        (AccentLane, 0.65, 0.1, "Split"),
        (AccentLane, 2.9, 0.3, "Add Accent Command"),
        (PhraseLane, 1.5, 0.1, "Delete"),
        (LabelLane, word.start + 0.1, 0.75, "Change Text"),
        (LabelLane, word.start, 0.75, "Remove Boundary"),
        (LabelLane, window.timeline.view[0] - 0.1, 0.75, "Rename Tier…"),
    ):
        viewport, place = user.place(kind, time, value)
        event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, place, place)
        QApplication.sendEvent(viewport, event)
        menu = QApplication.activePopupWidget()
        enabled = {action.text(): action.isEnabled() for action in menu.actions()}
        menu.close()
        assert enabled[wanted] and len(enabled) <= 7


def recipes(page):
    """Return a page's key sequences, which it writes in bold with commas between the keys."""
    found = re.findall(r"\*\*([\w+]+(?:,\s[\w+]+)+)\*\*", (DOCS / page).read_text(encoding="utf-8"))
    return [re.split(r",\s", recipe) for recipe in found]


def follow(user, recipe):
    """Press each key, none of which may be refused."""
    refusals = []
    user.window.action_table.refused.connect(refusals.append)
    for key in recipe:
        user.press(key)
        user.wait()
    assert not refusals


def test_the_recipes_of_the_labelling_tutorial(user, window, examples):
    accenting, phrasing, spoiling, mending = recipes("labelling.md")
    user.open(examples / "austen-0890.flac")
    document = window.document

    def stated():
        words = [word for word in reading_of(document.viewed) if word.stated]
        assert all((mark in w.commands) == holds for w in words for mark, holds in w.stated.items())
        return {word.word.text: word.stated for word in words}

    follow(user, ["Ctrl+R", *accenting])
    assert stated() == {"cold": {"accent": False}}
    follow(user, phrasing)
    assert stated() == {"cold": {"accent": True}, "and": {"phrase": True}}
    right, before = document.utterance.track.f0, error(document)
    follow(user, spoiling)
    assert (document.utterance.track.f0 < 0.6 * right).sum() > 10
    follow(user, mending)
    assert document.utterance.track.f0 == pytest.approx(right)
    assert user.message.startswith("Refit") and error(document) < before + 0.1


def test_the_recipes_of_the_checking_tutorial(user, window, examples):
    user.open(examples)
    user.open(examples / "austen-0890.flac")
    document = window.document
    hearing, going_on = recipes("checking.md")
    follow(user, ["Ctrl+R", *hearing])
    assert len(document.utterance.seen) == 1
    follow(user, going_on)
    assert document.utterance.name == "austen-0920"
