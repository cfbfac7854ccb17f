import shutil

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox, QPlainTextEdit

from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.lanes.labels import LabelLane
from fujiedit.model.label_doubts import WRONG_TEXT

TIERS = ["words", "syllables", "phones"]


@pytest.fixture
def unlabelled(examples):
    for path in examples.iterdir():
        if path.suffix == ".TextGrid" or path.stem[-4:] not in ("0880", "0930"):
            path.unlink()
    return examples


def will_enter(user, text=None, language=None):
    def act(dialog):
        box = dialog.findChild(QPlainTextEdit)
        if text:
            box.selectAll()
            QTest.keyClicks(box, text)
        if language:
            choice = dialog.findChild(QComboBox)
            choice.setCurrentIndex(choice.findData(language))
        QTest.keyClick(box, Qt.Key.Key_Return)

    return user.will(act)


def word(window, text):
    return next(label for label in window.document.utterance.tiers[0].labels if label.text == text)


def test_a_text_without_labels_is_offered_aligned_and_mended(user, window, unlabelled):
    document = window.document
    user.open(unlabelled / "austen-0880.flac")
    assert window.banner.isVisible() and "no labels" in user.notices
    will_enter(user, language="en-gb")
    user.click_button(window.banner, "Align Text…")
    user.wait()
    assert [tier.name for tier in document.utterance.tiers] == TIERS
    assert (
        document.utterance.language
        == window.work.preferences.get("alignment.language", "")
        == "en-gb"
    )
    assert not window.banner.isVisible()
    user.press("Ctrl+Z")
    assert not document.utterance.tiers
    user.press("Ctrl+Shift+Z")

    man = word(window, "man")
    # With Ctrl, the syllables and phones stay behind.
    keys = Qt.KeyboardModifier.ControlModifier
    user.drag(LabelLane, (man.start, 0.95), (man.start + 0.093, 0.95), keys)
    moved = word(window, "man").start
    assert moved > man.start + 0.05 and moved not in document.utterance.tiers[2].boundaries
    window.timeline.select(2.0, 2.7)
    user.choose("alignment.selection")
    user.wait()
    assert all(moved in tier.boundaries for tier in document.utterance.tiers)


def test_a_wrong_text_is_shown_until_the_right_one_replaces_it(user, window, unlabelled):
    user.open(unlabelled / "austen-0880.flac")
    will_enter(user, "Seven bright ships sailed out of the harbour")
    user.choose("alignment.text")
    user.wait()
    assert "does not seem to fit" in user.notices
    assert [label.text for label in window.work.overlays.tiers[0].labels] == [WRONG_TEXT]
    user.choose("alignment.accept")
    assert not window.work.overlays.tiers and not window.banner.isVisible()
    user.press("Ctrl+Z")
    asked = will_enter(user, "He was not an ill-disposed young man")
    user.choose("alignment.text")
    user.wait()
    assert "replaces the labels of “words”" in asked.text
    assert not window.work.overlays.tiers and word(window, "young")


def test_the_list_is_aligned_and_shows_what_is_suspect(user, window, unlabelled):
    shutil.copy(unlabelled / "austen-0880.txt", unlabelled / "austen-0930.txt")
    user.open(unlabelled)
    user.will_click("Align")
    user.choose("alignment.files")
    user.wait_until(lambda: "Files:" in user.notices)
    files = window.findChild(FileList)
    user.wait_until(lambda: not files.is_reading and not window.jobs.is_busy)
    assert "1 aligned, 1 aligned but doubtful" in user.notices
    assert [row.reasons for row in files.rows.all] == ["", WRONG_TEXT]
    assert [tier.name for tier in window.document.utterance.tiers] == TIERS


def test_the_script_of_the_text_tells_the_language(user, window, fitted):
    offered = []

    def act(dialog):
        box, choice = dialog.findChild(QPlainTextEdit), dialog.findChild(QComboBox)
        for text in ("人間にちがいない", "经广州日报报道", "the α band"):
            box.setPlainText(text)
            offered.append(choice.currentData())
        QTest.keyClicks(choice, "Dutch")
        box.setPlainText("ありがとう")
        offered.append(choice.currentData())
        QTest.keyClick(box, Qt.Key.Key_Escape)

    user.will(act)
    user.choose("alignment.text")
    assert offered == ["ja", "zh", "en", "nl"]


def test_subtitles_are_offered_and_what_is_left_out_is_said(user, window, unlabelled):
    (unlabelled / "austen-0880.txt").unlink()
    (unlabelled / "austen-0880.srt").write_text(
        "1\n00:00:00,100 --> 00:00:01,100\nA: He was not\n\n"
        "2\n00:00:01,100 --> 00:00:02,900\nan ill-disposed [noise] young man\n"
    )
    user.open(unlabelled / "austen-0880.flac")
    assert "sentences but no words" in user.notices
    user.will(lambda dialog: QTest.keyClick(dialog, Qt.Key.Key_Return))
    user.click_button(window.banner, "Align Text…")
    user.wait()
    assert [tier.name for tier in window.document.utterance.tiers] == [*TIERS, "subtitles"]
    assert word(window, "young").start == pytest.approx(2.11, abs=0.06)
    assert "“A:”, “[noise]”" in user.notices and "no words" not in user.notices
