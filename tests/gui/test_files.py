import errno
import os
import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import soundfile
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QComboBox

from fujiedit.formats.exporting import EXPORTS
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.pac import pac_shift, write_pac
from fujiedit.formats.reading import read_parameters
from fujiedit.formats.recovery import pending_recoveries
from fujiedit.gui.app import fault_reporter
from fujiedit.gui.features import build_window
from fujiedit.gui.files.welcome import Welcome
from fujiedit.gui.lanes.accents import AccentLane
from fujiedit.gui.lanes.waveform import WaveformLane
from fujiedit.model.commands import Parameters
from fujiedit.paths import user_folder


@pytest.fixture
def edited(user, fitted):
    user.press(".", "Up")
    assert fitted.is_modified
    return fitted


def test_the_welcome_page_opens_the_example_where_it_can_be_saved(user, window):
    user.click_button(window.findChild(Welcome), "Open the Example")
    user.wait()
    utterance = window.document.utterance
    assert [tier.name for tier in utterance.tiers] == ["words", "phones"]
    assert utterance.track.voiced.sum() > 100
    assert window.document.project_path.is_relative_to(user_folder())
    assert not window.document.is_modified


# The older Qt that we allow has only the deprecated form.
@pytest.mark.filterwarnings("ignore:.*QDragEnterEvent:DeprecationWarning")
def test_a_dropped_file_opens_and_becomes_recent(user, window, examples):
    path, data = examples / "austen-0880.flac", QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    rest = (
        Qt.DropAction.CopyAction,
        data,
        Qt.MouseButton.LeftButton,
        Qt.KeyboardModifier.NoModifier,
    )
    QApplication.sendEvent(window, QDragEnterEvent(QPoint(300, 300), *rest))
    QApplication.sendEvent(window, QDropEvent(QPointF(300, 300), *rest))
    user.wait_until(lambda: window.document.utterance.name == "austen-0880")
    user.press("Ctrl+W")
    user.click_button(window.findChild(Welcome), path.name)
    assert window.document.utterance.recording_path == path


def test_a_pac_file_opens_alone_and_can_be_dragged(user, window, fitted, tmp_path):
    user.open(shutil.copy(fitted.project_path.with_name("austen-0930.PAC"), tmp_path / "alone.PAC"))
    assert not window.lanes.lane(WaveformLane).isVisible()
    user.drag(AccentLane, (1.35, 0.4), (1.35, 0.6))
    assert fitted.parameters.accents[1].amplitude == pytest.approx(0.6, abs=0.01)


def test_an_edit_made_before_f0_arrives_can_be_undone_without_losing_f0(user, window, examples):
    window.files.open(examples / "austen-0930.flac")
    window.work.edits.set_parameters("Early", Parameters(70))
    user.wait()
    user.press("Ctrl+Z")
    assert window.document.utterance.track is not None
    assert not window.document.is_modified


@pytest.mark.parametrize(
    ("samples", "cause"),
    [(np.zeros(16000), "silent"), (np.linspace(0, 1, 320), "too short"), (None, "empty")],
)
def test_a_bad_file_leaves_the_open_work_as_it_was(user, edited, tmp_path, samples, cause):
    name = "&lt;bad.wav" if sys.platform == "win32" else "<b>bad.wav"
    path, before = tmp_path / name, edited.utterance
    path.touch() if samples is None else soundfile.write(path, samples, 16000)
    message = user.will_click("OK")
    user.open(path)
    assert str(path) in message.text
    assert cause in message.text
    assert edited.utterance is before


def test_an_ambiguous_file_is_put_to_the_user(user, window, tmp_path):
    (tmp_path / "bare.txt").write_text("".join(f"{100 + n}\n" for n in range(101)))

    def choose_5_ms(dialog):
        box = dialog.findChild(QComboBox)
        box.setCurrentIndex(box.findText("0.005", Qt.MatchFlag.MatchStartsWith))
        user.click_button(dialog, "OK")

    user.will(choose_5_ms)
    user.open(tmp_path / "bare.txt")
    assert window.document.utterance.track.end == pytest.approx(0.5)


def test_closing_asks_about_unsaved_work(user, window, edited):
    work, path = edited.utterance, edited.project_path
    assert window.isWindowModified()
    user.will_click("Cancel")
    assert not window.close()
    user.will_click("Save")
    user.choose("file.close")
    assert not edited.is_open
    assert open_utterance(path).utterance == work


def test_a_file_changed_elsewhere_is_noticed_and_not_overwritten(user, window, edited):
    pac = edited.project_path.with_name("austen-0930.PAC")
    write_pac(pac, Parameters(123.0), duration=3)
    window.files.check_for_outside_changes()
    assert pac.name in user.notices
    user.will_click("Cancel")
    user.press("Ctrl+S")
    assert (read_parameters(pac).base_frequency, edited.is_modified) == (123, True)
    user.will_click("Replace It, Keeping a Copy")
    user.choose("file.save")
    assert read_parameters(pac).accent_table.tolist() == edited.parameters.accent_table.tolist()
    assert read_parameters(pac.with_name(pac.name + ".bak")).base_frequency == 123


def test_saving_asks_about_files_that_were_renamed_while_open(user, edited):
    old, work = edited.project_path, edited.utterance
    stem = work.recording_path.stem
    for path in old.parent.glob(f"{stem}.*"):
        path.rename(path.with_name(path.name.replace(stem, "renamed")))
    user.will_click("Cancel")
    user.press("Ctrl+S")
    assert edited.is_modified
    question = user.will_click("Save with the Recording")
    user.press("Ctrl+S")
    assert "renamed.flac" in question.text
    assert not list(old.parent.glob(f"{stem}.*"))
    again = open_utterance(old.with_name("renamed.flac"))
    assert (again.utterance.versions, again.warnings) == (work.versions, ())
    assert (edited.project_path, edited.is_modified) == (again.project_path, False)


def test_a_full_disk_keeps_the_old_files_and_offers_another_place(
    user, edited, tmp_path, monkeypatch
):
    old_path, work = edited.project_path, edited.utterance
    old = old_path.read_bytes()

    def no_space(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    def go_elsewhere(dialog):
        disk.undo()
        user.click_button(dialog, "Save Elsewhere…")

    with pytest.MonkeyPatch.context() as disk:
        disk.setattr(os, "fsync", no_space)
        message = user.will(go_elsewhere)
        user.will_pick(tmp_path / "other")
        user.press("Ctrl+S")
    assert "full" in message.text
    assert old_path.read_bytes() == old
    assert open_utterance(tmp_path / "other.fuji.json").utterance.versions == work.versions
    assert not edited.is_modified


def test_a_moved_recording_is_reported_and_can_be_located(user, window, fitted, tmp_path):
    moved = fitted.utterance.recording_path.rename(tmp_path / "moved.flac")
    user.choose("file.reload")
    assert fitted.recording is None
    assert "has moved" in user.notices
    user.will_pick(moved)
    user.choose("file.link_recording")
    assert fitted.recording.duration == pytest.approx(fitted.utterance.duration)
    assert len(fitted.parameters.accents) == 3


def test_every_export_writes_a_file_that_opens(user, fitted, tmp_path):
    for kind in EXPORTS:
        path = tmp_path / kind.name / f"out{kind.suffix}"
        path.parent.mkdir()
        user.will_pick(path)
        user.choose(f"file.export.{kind.name}")
        assert open_utterance(path).utterance.duration > 2.5


def test_saving_the_step_convention_says_how_far_the_contour_moves_and_refits(user, fitted):
    user.window.work.edits.set_parameters("Step", replace(fitted.parameters, convention="step"))
    shift = pac_shift(fitted.parameters)
    question = user.will_click("Refit")
    user.press("Ctrl+S")
    assert f"{shift:.2f} semitones" in question.text
    assert (fitted.parameters.convention, fitted.is_modified) == ("pulse", False)


EDIT_AND_WAIT = """
import sys
from pathlib import Path
from PySide6.QtCore import QTimer
from PySide6.QtTest import QTest
from fujiedit.gui import app
from fujiedit.gui.features import build_window
from fujiedit.model.editing import with_base

application = app.start_application()
window = build_window()
window.files.open(Path(sys.argv[1]))
window.work.edits.set_parameters("Set Fb", with_base(window.document.parameters, 77))
QTimer.singleShot(60_000, application.quit)
application.exec()
"""


def test_work_is_recovered_after_the_editor_is_killed(user, window, fitted):
    path = fitted.project_path
    user.press("Ctrl+W")
    with subprocess.Popen([sys.executable, "-c", EDIT_AND_WAIT, path]) as editor:
        try:
            user.wait_until(lambda: list((user_folder() / "recovery").glob("[!.]*.json")))
            assert pending_recoveries() == []
        finally:
            editor.kill()
    user.will_click("Recover")
    user.choose("file.recover")
    assert (fitted.parameters.base_frequency, fitted.is_modified) == (77, True)
    user.choose("file.save")
    assert open_utterance(path).utterance.parameters.base_frequency == 77
    assert not list((user_folder() / "recovery").glob("*.json"))


EDIT_SAVE_AND_QUIT = """
import sys
from PySide6.QtCore import QTimer
from fujiedit.cli.main import main
from fujiedit.gui.files.controller import Files

def open_and_work(files, *arguments):
    open_paths(files, *arguments)
    for name in ("commands.add_accent", "file.save", "file.quit"):
        files.parent().actions.refresh()
        files.parent().actions[name].trigger()

open_paths, Files.open_paths = Files.open_paths, open_and_work
sys.exit(main(sys.argv[1:]))
"""


def test_quitting_is_quiet(examples):
    command = [sys.executable, "-c", EDIT_SAVE_AND_QUIT, examples / "austen-0880.flac"]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (result.returncode, "Traceback" in result.stderr) == (0, False), result.stderr
    assert len(read_parameters(examples / "austen-0880.PAC").accents) == 1


def test_a_fault_of_ours_keeps_the_work_before_it_is_reported(user, window, edited):
    message = user.will_click("OK")
    fault_reporter(window)(ValueError, ValueError("on purpose"), None)
    assert len(list((user_folder() / "recovery").glob("*.json"))) == 1
    user.wait_until(lambda: message.text)
    assert "Your work is safe" in message.text


def test_layout_and_settings_are_remembered(user, window, fitted):
    user.choose("view.values")
    user.choose_in("Fit/Preset", "mandarin")
    assert window.close()
    again = build_window()
    again.show()
    assert again.action_table["view.values"].isChecked()
    assert not again.action_table["view.stages"].isChecked()
    assert (again.work.fit_settings.preset, again.work.fit_settings.value.signed) == (
        "mandarin",
        True,
    )
    again.close()
    again.deleteLater()
