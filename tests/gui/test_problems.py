"""Checking a fit by its words: statements, the next problem, and alternatives."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fujiedit.annotation.reading import reading_of
from fujiedit.corpus.problems import problems_of
from fujiedit.extraction.running import extract
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.saving import save_utterance
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.lanes.accents import AccentLane
from fujiedit.gui.lanes.phrases import PhraseLane
from fujiedit.gui.lanes.pitch import PitchLane
from fujiedit.gui.lanes.reading import ReadingLane
from fujiedit.gui.playback.playback import Playback
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import contour
from fujiedit.model.labels import Label, Tier
from fujiedit.model.reading import Statement
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance
from tests.gui import pixel_rig
from tests.gui.conftest import LEFT

TRUTH = Parameters(
    90.0, (PhraseCommand(-0.2, 0.4),), tuple(AccentCommand(t, t + 0.25, 0.35) for t in (0.48, 1.98))
)
TIMES = np.arange(0, 3, 0.01)
WORDS = Tier("words", tuple(Label(i / 2, i / 2 + 0.5, f"word{c}") for i, c in enumerate("abcdef")))


@pytest.fixture(scope="module")
def sentence():
    utterance = Utterance("u", F0Track.from_frames(TIMES, contour(TRUTH, TIMES)), (WORDS,))
    return utterance.with_extraction(extract(utterance), "test")


@pytest.fixture
def document(window, sentence):
    window.document.open(sentence, None, None)
    QApplication.processEvents()
    window.lanes.setFocus()
    return window.document


def marked(document, mark):
    return [w.word.text for w in reading_of(document.viewed) if mark in w.commands]


def doubting(utterance, *chances):
    """Return the fit with these chances of an accent on its words, and sure of all else."""
    fit = utterance.parameters
    pairs = zip(fit.chances, chances, strict=True)
    sure = tuple(replace(w, accent=p, phrase=round(w.phrase)) for w, p in pairs)
    fit = fit.with_commands(replace(command, certainty=1.0) for command in fit.commands)
    return utterance.with_extraction(replace(fit, chances=sure), "test")


def test_a_statement_takes_one_click_outlasts_auto_pac_and_can_be_withdrawn(user, window, document):
    user.click(ReadingLane, 0.75, 0.5)
    assert document.utterance.statements == (Statement("accent", 0.5, 1.0, False),)
    assert marked(document, "accent") == ["worde"] and document.history.count() == 1
    user.hover(ReadingLane, -0.3, 0.5)
    pixel_rig.check_screen(window)
    user.do("Ctrl+R")
    assert "wordb" not in marked(document, "accent")
    user.choose("reading.withdraw")
    assert "wordb" in marked(document, "accent") and not document.utterance.statements


@pytest.mark.parametrize(("key", "mark"), [("A", "accent"), ("P", "phrase"), ("B", "boundary")])
def test_one_key_gives_a_mark_and_takes_it_away(user, window, document, key, mark):
    window.timeline.select(2.5, 3.0)
    for holds in (True, False):
        user.press(key)
        assert ("wordf" in marked(document, mark)) == holds
        assert document.utterance.statements == (Statement(mark, 2.5, 3.0, holds),)


@pytest.mark.parametrize("kind", [ReadingLane, AccentLane])
def test_a_link_is_dragged_by_its_mark_or_its_bracket(user, window, document, kind):
    lane = window.lanes.lane(kind)
    height = lane.value_at(lane.height() - 4)
    user.drag(kind, (0.75, height), (1.25, height))
    assert marked(document, "accent") == ["wordc", "worde"]
    assert len(document.parameters.accents) == 2 and document.history.count() == 1


def test_what_is_dragged_stays_through_every_fit_until_it_is_withdrawn(user, document):
    (phrase,), base = document.parameters.phrases, np.log(document.parameters.base_frequency)
    user.drag(PitchLane, (2.9, base), (2.9, base - 0.04))
    user.drag(PhraseLane, (phrase.onset, 0.1), (phrase.onset - 0.15, 0.1))
    (dragged,), base = document.selection.commands, document.parameters.base_frequency
    user.do("R", "Ctrl+R")
    user.click(ReadingLane, 1.25, 0.5)
    assert dragged in document.parameters.phrases and document.parameters.base_frequency == base
    user.click(PhraseLane, dragged.onset, 0.1)
    user.do("reading.withdraw", "Esc", "R")
    assert document.parameters.phrases[0].onset > dragged.onset + 0.05


def test_a_statement_that_cannot_be_met_is_refused(user, document):
    accent = document.parameters.accents[0]
    user.drag(AccentLane, (accent.offset, 0.1), (1.7, 0.1))
    before = document.utterance
    user.click(ReadingLane, 1.25, 0.5)
    assert document.utterance is before and "no room" in user.message


def test_to_delete_a_command_is_to_say_that_its_word_has_none(user, document):
    user.click(AccentLane, 0.6, 0.1)
    user.press("Del")
    assert document.utterance.statements == (Statement("accent", 0.5, 1.0, False),)


def test_without_labels_the_marks_are_on_syllables(user, fitted):
    fitted.amend(lambda utterance: replace(utterance, tiers=()))
    word = next(w.word for w in reading_of(fitted.viewed) if "accent" in w.commands)
    QApplication.processEvents()
    user.click(ReadingLane, (word.start + word.end) / 2, 0.5)
    (stated,) = (w for w in reading_of(fitted.viewed) if w.stated)
    assert stated.word == word and "accent" not in stated.commands
    assert "There are no words" in user.notices


def test_a_doubt_outlasts_the_refits_around_it(user, window, document):
    document.amend(lambda utterance: doubting(utterance, 0, 0.6, 0, 0, 1, 0))
    user.click(ReadingLane, 1.25, 0.5)
    user.do("Esc", "R")
    assert "Is “wordb” really accented?" in map(str, problems_of(document.viewed))


def test_one_key_goes_through_the_problems_of_all_files(user, window, sentence, tmp_path):
    for name, chances in (
        ("a", (0, 0.6, 0, 0.5, 1, 0)),
        ("b", (0, 1, 0, 0, 1, 0)),
        ("c", (0, 1, 0.4, 0, 1, 0)),
    ):
        save_utterance(
            doubting(replace(sentence, name=name), *chances), tmp_path / f"{name}.fuji.json"
        )
    user.open(tmp_path)
    files, document = window.findChild(FileList), window.document
    user.wait_until(lambda: not files.is_reading)
    assert [bool(row.reasons) for row in files.rows.all] == [True, False, True]
    for name, start in (("a", 1.5), ("a", 0.5), ("c", 1.0)):
        user.press("N")
        assert (document.utterance.name, window.timeline.selection) == (name, (start, start + 0.5))
    assert window.timeline.selection_or_view == (0.5, 2.0)
    assert window.work.overlays.all[-1].remark[0] == "“wordc” may lack an accent"
    user.press("N")
    assert user.message == "No problem is left in this list."
    assert not any(row.reasons for row in files.rows.all)
    assert len(open_utterance(tmp_path / "a.fuji.json").utterance.seen) == 2


def test_alternatives_are_named_and_heard_before_one_is_taken(user, window, document):
    window.timeline.select(0.5, 1.0)
    user.do("O")
    menu = QApplication.activePopupWidget()
    entry = next(a for a in menu.actions() if a.text().startswith("no accent on “wordb”"))
    menu.setActiveAction(entry)
    ((_, shown),) = window.work.overlays.versions
    playback = window.findChild(Playback)
    assert playback.is_playing and playback.choice.source().parameters == shown
    assert not document.is_modified
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(entry).center())
    assert document.parameters == shown and document.utterance.statements
    assert not window.work.overlays.versions and not playback.is_playing
