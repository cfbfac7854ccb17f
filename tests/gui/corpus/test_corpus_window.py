import csv
import itertools
import shutil
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QDesktopServices
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QPlainTextEdit

from fujiedit.formats.measuring import with_f0
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.pac import write_pac
from fujiedit.formats.saving import save_utterance
from fujiedit.gui.corpus import batch as batch_module
from fujiedit.gui.corpus.batch import Batch, BatchForm
from fujiedit.gui.corpus.compare import CompareDialog
from fujiedit.gui.corpus.figure_form import FigureForm
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.corpus.panel import FilePanel
from fujiedit.gui.corpus.rows import ACCENTS, NAME, NOTE, RMSE, STATUS
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import contour
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance

TIMES = np.arange(200) / 100
MODEL = Parameters(100.0, (PhraseCommand(-0.2, 0.4),), (AccentCommand(0.3, 0.6, 0.4),))
LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def folder(tmp_path):
    """Fitted utterances of which c is the worst and b the next, both from 1.2 s to 1.5 s."""
    for name, factor in {"a": 1.0, "b": 1.1, "c": 1.3, "sub/a": 1.02}.items():
        f0 = contour(MODEL, TIMES) * np.where((TIMES >= 1.2) & (TIMES < 1.5), factor, 1)
        utterance = Utterance(name[-1], F0Track.from_frames(TIMES, f0)).with_extraction(
            MODEL, "test"
        )
        save_utterance(utterance, tmp_path / "corpus" / f"{name}.fuji.json")
    (tmp_path / "corpus/bad.wav").write_text("no sound")
    return tmp_path / "corpus"


@pytest.fixture
def files(user, folder):
    user.window.work.fit_settings.change(method="narusawa")
    user.open(folder)
    return user.window.findChild(FileList)


@pytest.fixture
def read(user, files):
    user.wait_until(lambda: not files.is_reading)


def names(files):
    return [row.entry.name for row in files.rows.shown]


def saved(folder, name):
    return open_utterance(folder / f"{name}.fuji.json").utterance


def click_row(user, number, keys=Qt.KeyboardModifier.NoModifier):
    table = user.window.findChild(FilePanel).table
    QTest.mouseClick(
        table.viewport(), LEFT, keys, table.visualRect(table.model().index(number, 0)).center()
    )


def edit(window):
    window.work.edits.set_parameters("Edit", replace(MODEL, base_frequency=77.0))


def run_batch(user, prepare=lambda form: None):
    def act(dialog):
        prepare(dialog.findChild(BatchForm))
        user.click_button(dialog, "Run")

    user.will(act)
    user.choose("corpus.batch")
    return user.window.findChild(Batch)


@pytest.mark.usefixtures("read")
def test_the_checker_goes_through_worst_first_by_single_keys(user, window, files, folder):
    assert [row.status for row in files.rows.shown] == ["automatic"] * 2 + ["error"] + [
        "automatic"
    ] * 2
    user.choose("corpus.worst_first")
    order = ["c", "b", "sub/a", "a", "bad"]
    assert (names(files), window.document.utterance.name) == (order, "c")
    assert "misfit" in window.findChild(FilePanel).details.text()
    user.press("N")
    assert window.timeline.selection == pytest.approx((1.2, 1.5), abs=0.08)
    edit(window)
    user.press("Return", "F")
    user.will_type("<b>creak")
    user.choose("corpus.note")
    user.press("PgDown", "Enter")
    assert files.rows.current.entry.name == "a"
    user.press("Return")
    assert "end of the list, with 2 files unchecked" in user.message
    user.press("PgUp")
    assert (names(files), files.rows.current.entry.name) == (order, "sub/a")
    assert (saved(folder, "c").status, saved(folder, "c").parameters.base_frequency) == (
        "checked",
        77,
    )
    assert (saved(folder, "b").status, saved(folder, "b").note) == ("flagged", "<b>creak")
    assert [row.status for row in files.rows.shown][:4] == [
        "checked",
        "flagged",
        "checked",
        "checked",
    ]


@pytest.mark.usefixtures("read")
def test_sorting_filtering_and_opening_from_the_list(user, window, files):
    panel = window.findChild(FilePanel)
    header = panel.table.horizontalHeader()
    QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(header.sectionPosition(RMSE) + 15, 8))
    assert names(files) == ["a", "sub/a", "b", "c", "bad"]
    click_row(user, 2)
    user.press("Down")
    assert window.document.utterance.name == "c"
    panel.kind.setCurrentText("Doubtful")
    user.press("Return")
    assert names(files) == ["b", "c"]
    panel.kind.setCurrentText("All")
    user.choose("corpus.find")
    user.type("SUB")
    assert names(files) == ["sub/a"]


def test_return_in_the_filter_opens_a_match(user, window, files, folder):
    user.choose("corpus.find")
    user.type("sub")
    user.press("Return")
    assert files.rows.current.entry.name == "sub/a"
    assert saved(folder, "a").status == saved(folder, "sub/a").status == "automatic"
    user.press("Ctrl+W")
    assert not window.findChild(FilePanel).table.selected_rows()


def test_long_names_leave_room_for_notes_without_a_scroll_bar(user, window, folder):
    shutil.copy(folder / "a.fuji.json", folder / f"{'a-long-name-' * 5}.fuji.json")
    user.will_pick(folder)
    user.choose_in("File", "Open Folder…")
    table = window.findChild(FilePanel).table
    user.wait_until(table.isVisible)
    QApplication.processEvents()
    assert table.horizontalHeader().length() <= table.viewport().width()
    assert table.columnWidth(NOTE) > 50


def test_unsaved_work_is_not_left_or_saved_unasked(user, window, files, folder):
    edit(window)
    user.press("F")
    assert saved(folder, "a").status == "automatic"
    user.will_click("Cancel")
    click_row(user, 3)
    assert [row.entry.name for row in (files.rows.current, *files.chosen)] == ["a", "a"]
    user.will_click("Discard Changes")
    user.press("PgDown")
    assert window.document.utterance.name == "b"


@pytest.mark.usefixtures("read")
def test_the_list_follows_edits_until_they_are_discarded(user, window, files):
    def line(number):
        return [files.rows.index(number, column).data() for column in (NAME, STATUS, ACCENTS)]

    user.press(".", ".", "Backspace")
    user.wait_until(lambda: line(0) == ["a*", "edited", "0"])
    user.will_click("Discard Changes")
    user.press("PgDown", ".", ".", "Backspace", "Ctrl+S")
    assert [line(0), line(1)] == [["a", "automatic", "1"], ["b", "edited", "0"]]
    user.press("PgDown")
    user.choose("corpus.refresh")
    user.wait_until(lambda: not files.is_reading)
    QTest.keyClick(window.findChild(FilePanel).kind, "e")
    assert names(files) == ["b"]


def test_a_folder_opens_where_it_was_left(user, window, files, folder):
    user.press("Return", "Ctrl+W")
    user.choose("corpus.close")
    user.open(folder)
    assert window.document.utterance.name == "b"


def test_return_leaves_a_lone_file_alone_but_the_menu_marks_it(user, window, folder):
    user.open(folder / "a.fuji.json")
    user.press("Return")
    assert window.document.utterance.status == "automatic"
    user.choose("corpus.checked")
    assert (window.document.utterance.status, saved(folder, "a").status) == ("checked", "automatic")
    user.choose("corpus.checked")
    assert window.document.utterance.status == "automatic"


def test_what_cannot_be_saved_is_not_checked(user, window, files, folder):
    save_utterance(replace(saved(folder, "a"), note="a colleague's"), folder / "a.fuji.json")
    user.will_click("Cancel")
    user.press("Return")
    assert (window.document.utterance.name, window.document.utterance.status) == ("a", "automatic")


def test_a_batch_spares_hand_work_and_shows_its_results(user, window, files, folder):
    user.press("Return")
    edit(window)
    batch = run_batch(user)
    user.wait_until(lambda: not batch.is_running)
    origins = [saved(folder, name).versions[0].origin.split()[0] for name in ("a", "b", "c")]
    assert origins == ["test", "test", "narusawa"]
    assert window.document.parameters.base_frequency == 77
    assert files.rows.shown[3].summary.accents == len(saved(folder, "c").parameters.accents) > 1
    for part in ("2 refitted", "2 kept", "1 failed"):
        assert part in user.notices
    details = []
    user.will(lambda d: (details.append(d.findChild(QPlainTextEdit).toPlainText()), d.accept()))
    user.click_button(window.banner, "Details…")
    assert "bad.wav" in details[0]


def test_a_batch_on_chosen_files_shows_the_open_one_anew(user, window, files, folder):
    click_row(user, 1, Qt.KeyboardModifier.ControlModifier)
    batch = run_batch(user, lambda form: form.base.setCurrentIndex(1))
    user.wait_until(lambda: not batch.is_running)
    assert window.document.utterance == saved(folder, "a")
    bases = [saved(folder, name).parameters.base_frequency for name in "abc"]
    assert bases[0] == bases[1] != bases[2] == 100


def test_a_batch_fits_the_chosen_channel(user, window, tmp_path):
    voices = 0.3 * np.sin(2 * np.pi * np.outer(np.arange(4000) / 8000, [120, 200]))
    folder = tmp_path / "talks"
    folder.mkdir()
    for name in ("a", "checked", "fitted", "new"):
        soundfile.write(folder / f"{name}.wav", voices, 8000)
    soundfile.write(folder / "mono.wav", voices[:, 0], 8000)
    for name, status in {"checked": "checked", "fitted": "automatic"}.items():
        mixed = with_f0(open_utterance(folder / f"{name}.wav").utterance)
        utterance = replace(mixed.with_extraction(MODEL, "test"), status=status)
        save_utterance(utterance, folder / f"{name}.fuji.json")
    user.open(folder)
    user.choose_in("Edit/Pitch/Channel", "Channel 2")
    user.wait()
    batch = run_batch(user)
    user.wait_until(lambda: not batch.is_running)
    found = [saved(folder, name) for name in ("fitted", "new", "mono", "checked")]
    assert [utterance.channel for utterance in found] == [2, 2, None, None]
    assert [round(np.median(u.track.f0[u.track.voiced])) for u in found[:3]] == [200, 200, 120]


def test_an_edit_made_during_a_batch_wins(user, window, files, folder):
    batch = run_batch(user, lambda form: form.scope.setCurrentIndex(0))
    edit(window)
    user.wait_until(lambda: not batch.is_running)
    assert saved(folder, "a").versions[0].origin.startswith("narusawa")
    user.press("Ctrl+S")
    assert saved(folder, "a").parameters.base_frequency == 77


def test_a_long_batch_says_how_much_time_is_left(user, files, monkeypatch):
    clock = SimpleNamespace(monotonic=itertools.count(step=1800).__next__)
    monkeypatch.setattr(batch_module, "time", clock)
    (files.folder / "bad.wav").unlink()
    files.refresh()
    batch, texts = run_batch(user), []
    batch.advanced.connect(lambda text, _: texts.append(text))
    user.wait_until(lambda: not batch.is_running)
    assert {"1 of 4", "2 of 4, about 1 h 0 min left", "3 of 4, about 30 min left"} <= {*texts}


def test_a_batch_can_be_stopped(user, window, folder):
    for number in range(200):
        shutil.copy(folder / "a.fuji.json", folder / f"{number:03}.fuji.json")
    user.open(folder)
    batch = run_batch(user)
    user.wait_until(lambda: (folder / "001.PAC").exists())
    user.press("Esc")
    assert batch.is_running
    QTest.mouseClick(window.findChild(FilePanel).stop_button, LEFT)
    assert not batch.is_running
    user.wait_until(lambda: not window.findChild(FileList).is_reading)
    assert not (folder / "199.PAC").exists()
    assert not list(folder.glob(".*"))


def test_comparing_versions_files_and_folders(user, window, files, folder, tmp_path):
    user.choose("corpus.compare")
    dialog = window.findChild(CompareDialog)
    assert "are the same" in dialog.verdict.text()
    window.work.edits.set_parameters("Delete", replace(MODEL, accents=()))
    user.wait_until(lambda: dialog.comparisons)
    assert [dialog.figures.topLevelItem(1).text(c) for c in (0, 1)] == ["Inserted (only in B)", "1"]
    place = dialog.lines.visualItemRect(dialog.lines.topLevelItem(1)).center()
    QTest.mouseClick(dialog.lines.viewport(), LEFT, pos=place)
    assert window.timeline.selection == (0.3, 0.6)
    for name in "bc":
        write_pac(tmp_path / "hers" / f"{name}.PAC", MODEL, duration=2)
    dialog.scope.setCurrentIndex(dialog.scope.count() - 1)
    user.will_pick(tmp_path / "hers")
    QTest.keyClick(dialog.b, Qt.Key.Key_End)
    user.wait_until(lambda: list(dialog.comparisons) == ["b", "c"])
    user.will_pick(tmp_path / "agreement")
    QTest.mouseClick(dialog.save_button, LEFT)
    assert len((tmp_path / "agreement.csv").read_text().splitlines()) == 3
    dialog.close()


@pytest.mark.usefixtures("read")
def test_unchecked_files_do_not_flatter_a_comparison_unnoticed(user, window, files):
    edit(window)
    user.press("Return")
    user.choose("corpus.compare")
    dialog = window.findChild(CompareDialog)
    assert dialog.scope.currentText() == "The 1 checked file"
    dialog.scope.setCurrentText("All 5 files")
    user.wait_until(lambda: len(dialog.comparisons) == 4)
    assert "3 of 4 utterances are unchecked" in dialog.verdict.text()
    dialog.scope.setCurrentText("The 1 checked file")
    user.wait_until(lambda: list(dialog.comparisons) == ["a"])
    assert "unchecked" not in dialog.verdict.text()
    dialog.close()


def test_tables_and_figures_are_written_with_the_unsaved_work(
    user, window, files, tmp_path, monkeypatch
):
    def write(action, name, prepare=lambda dialog: None):
        user.will(lambda dialog: (prepare(dialog), user.click_button(dialog, "Save…")))
        user.will_pick(tmp_path / name)
        user.choose(action)
        user.wait()
        QApplication.processEvents()
        return (tmp_path / name).read_bytes()

    def per_utterance(dialog):
        dialog.findChildren(QComboBox)[1].setCurrentText("Utterance")

    def as_svg(dialog):
        form = dialog.findChild(FigureForm)
        user.wait_until(lambda: not form.picture.pixmap().isNull())
        form.format.setCurrentText("SVG")
        form.overlays.item(0).setCheckState(Qt.CheckState.Checked)

    edit(window)
    rows = csv.DictReader(write("corpus.table", "t.csv", per_utterance).decode().splitlines())
    assert [row["fb"] for row in rows] == ["77", "100", "100", "100"]
    assert "bad.wav" in user.notices
    assert b"> mine<" in write("corpus.figure", "f.svg", as_svg)
    assert b"/Count 2" in write("corpus.sheet", "s.pdf")
    assert write("corpus.distributions", "d.pdf").startswith(b"%PDF")
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toLocalFile()))
    QTest.mouseClick(window.banner.rows[0].buttons[0], LEFT)
    assert list(map(Path, opened)) == [tmp_path / "d.pdf"]
