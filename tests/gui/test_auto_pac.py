import math
import os
import signal
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox, QDockWidget

from fujiedit.extraction.running import extract, run_stages
from fujiedit.extraction.settings import Settings
from fujiedit.formats.reading import read_parameters
from fujiedit.formats.saving import save_utterance
from fujiedit.gui.docks.auto_pac import AutoPacPanel
from fujiedit.gui.lanes.accents import AccentLane
from fujiedit.gui.lanes.phrases import PhraseLane
from fujiedit.gui.lanes.pitch import PitchLane
from fujiedit.gui.lanes.waveform import WaveformLane
from fujiedit.model import editing
from fujiedit.model.contour import contour, rmse
from fujiedit.model.labels import Label, Tier
from fujiedit.model.recording import Recording
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance
from fujiedit.pitch.tracker import measure_f0

ALT = Qt.KeyboardModifier.AltModifier
MIXDORFF = Settings(method="mixdorff")


def test_the_whole_job(user, window, examples, fake_audio):
    document = window.document
    user.will_pick(examples / "austen-0930.flac")
    user.press("Ctrl+O")
    user.wait()
    user.activate()
    user.click_button(window.toolbar, "Auto PAC")
    user.wait()
    automatic = document.parameters
    assert rmse(automatic, document.utterance.track) < 1
    assert document.history.count() == 1

    index = max(range(len(automatic.accents)), key=lambda i: automatic.accents[i].duration)
    for field, handle, change in (
        ("amplitude", lambda a: ((a.onset + a.offset) / 2, a.amplitude), (0, 0.2)),
        ("onset", lambda a: (a.onset + 0.004, a.amplitude / 2), (0.04, 0)),
        ("offset", lambda a: (a.offset - 0.004, a.amplitude / 2), (-0.06, 0)),
        ("offset", lambda a: ((a.onset + a.offset) / 2, a.amplitude / 3), (0.03, 0)),
    ):
        old = document.parameters.accents[index]
        user.drag(AccentLane, handle(old), np.add(handle(old), change), ALT)
        new = document.parameters.accents[index]
        assert getattr(new, field) == pytest.approx(getattr(old, field) + sum(change), abs=0.012)
    phrase = automatic.phrases[0]
    user.drag(
        PhraseLane,
        (phrase.onset, phrase.magnitude),
        (phrase.onset + 0.1, phrase.magnitude + 0.1),
        ALT,
    )
    assert document.parameters.phrase_table[0, :2] == pytest.approx(
        automatic.phrase_table[0, :2] + 0.1, abs=0.015
    )
    base = math.log(automatic.base_frequency)
    user.drag(PitchLane, (1, base), (1, base + 0.2))
    raised = document.parameters
    assert math.log(raised.base_frequency) == pytest.approx(base + 0.2, abs=0.01)
    user.press("Ctrl+Z")
    assert document.parameters == replace(
        raised, base_frequency=automatic.base_frequency, base_pinned=False
    )
    user.press("Ctrl+Shift+Z")

    fake_audio.speed = 4
    user.press("Space")
    user.wait_until(lambda: window.timeline.play_position is not None)
    user.wait_until(lambda: window.timeline.play_position is None)
    heard = measure_f0(Recording(fake_audio.played, int(fake_audio.streams[0].rate)))
    meant = contour(raised, document.utterance.track.voiced_times)
    assert np.median(heard.voiced_f0) == pytest.approx(np.median(meant), rel=0.03)

    work = document.utterance
    user.press("Ctrl+S", "Ctrl+W")
    assert not document.is_open
    user.open(examples / "austen-0930.flac")
    assert document.utterance == work
    assert read_parameters(examples / "austen-0930.PAC").accent_table == pytest.approx(
        raised.accent_table, abs=1e-4
    )


def test_stages_are_stepped_through_and_start_from_edits(user, window, fitted):
    user.choose_in("Other/Method", "Mixdorff")
    panel = window.findChild(AutoPacPanel)
    user.do("fit.step", "fit.step")
    assert panel.stage_list.topLevelItemCount() == 7
    assert {curve.lane for curve in window.work.overlays.curves} >= {"accent"}
    user.do("fit.step", "fit.step")
    placed = fitted.parameters
    assert panel.stage_list.topLevelItem(3).text(2).endswith(" st")
    user.choose("fit.back")
    assert (fitted.parameters.accents, fitted.parameters.phrases) == ((), placed.phrases)
    user.press("Ctrl+Z", ".", ".", "Del")
    mine = fitted.utterance
    assert len(mine.parameters.commands) == len(placed.commands) - 1
    user.do("fit.rest")
    fifth = [result.stage for result in run_stages(mine, MIXDORFF)][4]
    *_, expected = run_stages(mine, MIXDORFF, first=fifth)
    assert fitted.parameters == expected.parameters != extract(mine, MIXDORFF)
    assert fitted.utterance.active == "mine"
    user.press("Ctrl+Z")
    assert fitted.utterance == mine


def test_any_run_of_stages_can_be_chosen(user, window, fitted):
    user.choose_in("Other/Method", "Mixdorff")
    user.choose("view.stages")
    panel, start = window.findChild(AutoPacPanel), fitted.utterance
    for row, keys in ((4, Qt.KeyboardModifier.NoModifier), (5, Qt.KeyboardModifier.ShiftModifier)):
        place = panel.stage_list.visualItemRect(panel.stage_list.topLevelItem(row)).center()
        QTest.mouseClick(panel.stage_list.viewport(), Qt.MouseButton.LeftButton, keys, place)
    user.click_button(panel, "Run Selected")
    user.wait()
    *_, expected = run_stages(start, MIXDORFF, first="5", last="6")
    assert fitted.parameters == expected.parameters


def test_a_run_gives_way_to_escape_and_to_an_edit(user, window, fitted):
    before = fitted.utterance
    user.press("Ctrl+R")
    assert window.jobs.is_busy
    user.press("Esc")
    assert not window.jobs.is_busy
    user.press("Ctrl+R")
    user.choose("select.base")
    user.press("Up")
    assert not window.jobs.is_busy
    user.do("G")
    assert fitted.parameters == replace(before.parameters, base_frequency=61, base_pinned=True)


def test_a_dead_worker_is_reported_and_replaced(user, window, fitted):
    before = fitted.utterance
    message = user.will_click("OK")
    user.press("Ctrl+R")
    user.wait_until(lambda: window.jobs.worker.process_id)
    os.kill(window.jobs.worker.process_id, signal.SIGTERM)
    user.wait_until(lambda: message.text)
    assert "stopped unexpectedly" in message.text
    assert fitted.utterance is before
    user.activate()
    user.do("Ctrl+R")
    assert fitted.parameters == extract(before)


def test_locks_and_what_is_outside_the_selection_stay(user, window, fitted):
    track, first = fitted.utterance.track, fitted.parameters
    user.drag(WaveformLane, (1.95, 0), (3.0, 0), ALT)
    user.do("R")
    outside = editing.commands_between(first, -1, 1.9)
    assert editing.commands_between(fitted.parameters, -1, 1.9) == outside
    assert rmse(fitted.parameters, track) < rmse(first, track)
    user.press("Home", ".")
    user.do("fit.amplitudes")
    (resized,) = fitted.selection.commands
    assert (resized.onset, resized.offset) == (0.45, 0.85)
    assert resized.amplitude != 0.3
    user.do("R")
    assert fitted.selection.commands[0].onset != 0.45
    user.press("Ctrl+L")
    user.choose("commands.lock_base")
    (locked,), mine = fitted.selection.commands, fitted.parameters
    user.do("Ctrl+R")
    assert locked in fitted.parameters.accents
    assert fitted.utterance.version("before Auto PAC").parameters == mine
    assert fitted.parameters.base_frequency == 60


def test_labels_guide_until_none_is_chosen(qtbot, user, window, fitted):
    user.do("Ctrl+R")
    assert "words" in fitted.utterance.result.guided_by
    (box,) = (b for b in window.findChildren(QComboBox) if b.accessibleName() == "Guide")
    next(d for d in window.findChildren(QDockWidget) if d.isAncestorOf(box)).show()
    assert box.currentText() == "all labels"
    qtbot.keyClick(box, Qt.Key.Key_Down)
    assert box.currentText() == "none"
    user.do("Ctrl+R")
    assert fitted.utterance.result.guided_by == ()
    assert not any(command.link for command in fitted.parameters.commands)


def test_labels_with_tones_bring_up_the_preset_for_mandarin(user, window, tmp_path):
    times = np.arange(100) / 100
    for name, texts in {"items": "1 2 3", "a": "ni3 hao3 ma5", "b": "ni3 hao3 ma5"}.items():
        labels = tuple(Label(n / 4, (n + 1) / 4, text) for n, text in enumerate(texts.split()))
        track = F0Track.from_frames(times, 200 + 20 * times)
        save_utterance(Utterance(name, track, (Tier("x", labels),)), tmp_path / f"{name}.fuji.json")
    user.open(tmp_path / "items.fuji.json")
    assert window.banner.isHidden()
    user.open(tmp_path / "a.fuji.json")
    user.wait_until(window.banner.isVisible)
    user.click_button(window.banner, "Use That Preset")
    assert window.work.fit_settings.value.signed
    user.choose_in("Fit/Preset", "default")
    user.open(tmp_path / "b.fuji.json")
    assert window.banner.isHidden()
