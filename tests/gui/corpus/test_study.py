"""Distributions, Mean Contours and Mark Files give what the command line gives."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox

from fujiedit.cli.main import main
from fujiedit.corpus.quantities import QUANTITIES
from fujiedit.formats.pac import write_pac
from fujiedit.formats.saving import save_utterance
from fujiedit.gui import dialogs
from fujiedit.gui.corpus.figure_form import FigureForm
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.corpus.study_choices import OrderedChoice
from fujiedit.gui.corpus.study_form import StudyForm
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import contour
from fujiedit.model.labels import Label, Tier
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance

TIMES = np.arange(100) / 100
MODEL = Parameters(100.0, (PhraseCommand(-0.2, 0.4),), (AccentCommand(0.3, 0.6, 0.4),))
WORDS = Tier("words", (Label(0, 0.25, "a"), Label(0.25, 1, "word")))


@pytest.fixture
def folder(user, tmp_path):
    folder, rows = tmp_path / "corpus", ["file,speaker,mood"]
    for number, name in enumerate(
        ("ann_calm_1", "ann_sad_1", "ben_calm_1", "ben_sad_1", "ben_sad_2")
    ):
        model = replace(MODEL, base_frequency=200.0 - 20 * number)
        track = F0Track.from_frames(TIMES, contour(model, TIMES))
        utterance = Utterance(name, track, (WORDS,), status="flagged" if "2" in name else "new")
        save_utterance(utterance.with_extraction(model, "test"), folder / f"{name}.fuji.json")
        rows.append(",".join([name, *name.split("_")[:2]]))
    (folder / "metadata.csv").write_text("\n".join(rows))
    user.open(folder)
    user.wait_until(lambda: user.window.banner.rows)
    user.click_button(user.window.banner, "Use as Metadata")
    files = user.window.findChild(FileList)
    user.wait_until(lambda: files.entries[0].conditions and not files.is_reading)
    return folder


@pytest.fixture
def write(user, tmp_path):
    def write(action, name, prepare):
        user.will(lambda dialog: (prepare(dialog), user.click_button(dialog, "Save…")))
        user.will_pick(tmp_path / name)
        user.choose(action)
        user.wait()
        QApplication.processEvents()
        return (tmp_path / name).read_bytes()

    return write


@pytest.fixture
def typed(folder, tmp_path):
    def typed(line, name):
        word, *options = line.split()
        out, sheet = tmp_path / f"typed-{name}", folder / "metadata.csv"
        assert main([word, str(folder), "--metadata", str(sheet), *options, "--out", str(out)]) == 0
        return out.read_bytes()

    return typed


def tick(choice, *rows):
    for row in rows:
        choice.setCurrentRow(row)
        QTest.keyClick(choice, Qt.Key.Key_Space)


def test_box_plots_and_contours_follow_the_choices(user, write, typed):
    def boxes(dialog):
        form = dialog.findChild(StudyForm)
        user.wait_until(lambda: "1 flagged utterance" in form.notes.text())
        pooled = form.picture.pixmap().toImage()
        tick(form.by, 0)
        tick(form.panels, *map(list(QUANTITIES).index, ["aa", "ap", "fb_st", "ap"]))
        QTest.keyClicks(form.order, "sad")
        QTest.keyClicks(form.baseline, "calm")
        form.counted.status.setCurrentText("Unflagged")
        form.format.setCurrentText("SVG")
        user.wait_until(lambda: "Left out 1 utterance" in form.notes.text())
        assert form.picture.pixmap().toImage() != pooled

    def contours(dialog):
        form = dialog.findChild(StudyForm)
        tick(form.by, 0, 1)
        user.wait_until(lambda: not form.picture.pixmap().isNull())
        form.format.setCurrentIndex(form.format.findData(".csv"))

    line = "plot --by mood --panels aa,fb_st --order sad --baseline calm --status unflagged"
    assert write("corpus.distributions", "a.svg", boxes) == typed(line, "a.svg")
    line = "table --per contour --by mood,speaker"
    assert write("corpus.contours", "b.csv", contours) == typed(line, "b.csv")


def test_means_marks_and_overlaid_files(user, folder, write, typed, tmp_path, monkeypatch):
    def means(dialog):
        dialog.findChildren(QComboBox)[1].setCurrentText("Group")
        tick(dialog.findChild(OrderedChoice), 0)

    def one_table(dialog):
        dialog.findChildren(QComboBox)[-1].setCurrentText("One CSV table")

    def overlay(dialog):
        form = dialog.findChild(FigureForm)
        QTest.mouseClick(form.add_file, Qt.MouseButton.LeftButton)
        form.format.setCurrentText("SVG")

    assert write("corpus.table", "a.csv", means) == typed("table --by mood", "a.csv")
    assert "1 flagged utterance (ben_sad_2)" in user.notices
    assert write("corpus.marks", "b.csv", one_table) == typed("mark", "b.csv")
    write_pac(tmp_path / "guess/other.PAC", MODEL, duration=1)
    monkeypatch.setattr(dialogs, "file_to_open", lambda *_: tmp_path / "guess/other.PAC")
    assert b"> other.PAC<" in write("corpus.figure", "c.svg", overlay)


def test_the_first_table_is_brief_and_the_methods_are_one_action(user, write, typed):
    assert write("corpus.table", "a.csv", lambda _: None) == typed("table --brief", "a.csv")
    QApplication.clipboard().clear()
    user.will(lambda dialog: user.click_button(dialog, "Copy"))
    user.choose("corpus.methods")
    user.wait_until(lambda: QApplication.clipboard().text())
    assert "fitted to 5 utterances" in QApplication.clipboard().text()
