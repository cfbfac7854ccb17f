import sys
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QTableWidgetItem

from fujiedit.formats.audio import write_wav
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.reading import read_parameters
from fujiedit.formats.saving import save_utterance
from fujiedit.gui.listening.abx_dialog import AbxDialog
from fujiedit.gui.listening.axis_row import AxisRow
from fujiedit.gui.listening.experiment_dialog import ExperimentDialog
from fujiedit.gui.listening.experiment_form import ExperimentForm
from fujiedit.gui.listening.participant import ParticipantWindow
from fujiedit.gui.listening.results_dialog import ResultsDialog
from fujiedit.gui.listening.stimuli_dialog import StimuliDialog
from fujiedit.gui.playback.playback import Playback
from fujiedit.listening.answers import read_answers
from fujiedit.listening.experiment import Design, Experiment, Wording
from fujiedit.listening.experiment_file import read_experiment
from fujiedit.listening.sitting import Sitting
from fujiedit.listening.summary import summarize
from fujiedit.model.commands import AccentCommand, Parameters
from fujiedit.model.labels import Label, Tier
from fujiedit.model.recording import Recording
from fujiedit.model.utterance import Utterance
from tests.audio_rigs import offset_of, voice


def shown(user, kind):
    user.wait_until(lambda: user.window.findChild(kind))
    return user.window.findChild(kind)


def test_a_listener_who_hears_the_difference_is_told_so(user, window, fitted, fake_audio):
    fake_audio.speed = 8
    playback = window.findChild(Playback)
    window.timeline.select(0.5, 0.9)
    user.choose("listen.abx")
    dialog = shown(user, AbxDialog)
    dialog.trials.setValue(6)
    user.wait_until(dialog.start_button.isEnabled)

    def hear(key):
        user.wait_until(lambda: not playback.is_playing)
        fake_audio.forget()
        QTest.keyClick(dialog, key)
        user.wait_until(lambda: playback.sounding or not playback.is_playing)
        assert playback.sounding == ""
        return fake_audio.played

    a = np.trim_zeros(hear("a"))
    user.click_button(dialog, "Start")
    for trial in range(6):
        assert dialog.status.text() == f"Trial {trial + 1} of 6"
        x = hear("x")
        is_a = np.array_equal(x[offset_of(a, x) :][: len(a)], a)
        QTest.keyClick(dialog, "1" if is_a else "2")
    assert "6 of 6 right, p = 0.016" in dialog.status.text()
    user.click_button(dialog, "Close")


def test_from_a_continuum_to_an_experiment_to_its_result(user, window, fitted, fake_audio):
    fake_audio.speed = 8
    window.timeline.select(1.1, 1.7)
    user.choose("listen.stimuli")
    stimuli = shown(user, StimuliDialog)
    stimuli.axes[0].steps.setValue(3)
    assert [step.label for step in stimuli.steps] == ["Aa 0", "Aa 0.3", "Aa 0.6"]
    assert len(stimuli.fan.curves.yData) == 3 * len(stimuli.fan.chosen.yData)
    user.click_button(stimuli, "Play Step")
    user.wait_until(lambda: fake_audio.played.any())
    folder = stimuli.folder
    user.click_button(stimuli, "Write 3 Stimuli")
    user.wait()
    user.click_button(window.banner, "Set Up an Experiment…")

    set_up = shown(user, ExperimentDialog)
    assert read_parameters(folder / "austen-0930_03.PAC").accents[-1].amplitude == 0.6
    assert not set_up.buttons["Run…"].isEnabled()
    set_up.form.answers.setPlainText("平\n<b>强</b>")
    set_up.form.design.fields["blocks"].setValue(2)
    set_up.form.design.fields["gap"].setValue(0)
    assert set_up.status.text() == "6 trials."
    user.will_type("Ann")
    user.click_button(set_up, "Run…")
    assert read_experiment(set_up.path) == set_up.experiment

    run = shown(user, ParticipantWindow)
    QTest.keyClick(run, Qt.Key.Key_Space)
    while run.sitting.trial:
        user.wait_until(run.answer_buttons[0].isEnabled)
        assert not any("austen" in label.text() for label in run.findChildren(QLabel))
        QTest.keyClick(run, "1" if run.sitting.trial.item[0].endswith("01.wav") else "2")
    assert run.message.text() == Wording().end_text
    QTest.keyClick(run, Qt.Key.Key_Escape)
    assert not run.isVisible()
    assert set_up.status.text() == "6 trials; 1 participant so far."

    user.click_button(set_up, "Results…")
    results = shown(user, ResultsDialog)
    rows = [[results.table.item(row, column).text() for column in range(5)] for row in (0, 5)]
    assert rows == [["Aa 0", "平", "2", "1", "1.00"], ["Aa 0.6", "<b>强</b>", "2", "1", "1.00"]]
    assert results.table.item(6, 1).text() == "boundary"
    assert not results.plot.pixmap().isNull()
    user.will_pick(folder / "summary.csv")
    user.click_button(results, "Save Table…")
    assert (folder / "summary.csv").exists()
    user.will_pick(folder / "trials.csv")
    user.click_button(results, "Save Trials…")
    assert (folder / "trials.csv").read_text("utf-8").count("\nAnn,") == 6
    user.click_button(results, "Close")
    user.will_pick(folder / "home.html")
    user.will_click("OK")
    user.click_button(set_up, "Export as Web Page…")
    assert (folder / "home.html").read_text("utf-8").count('<script type="audio/flac"') == 3
    user.click_button(set_up, "Close")


def test_a_selected_command_is_varied_in_the_whole_sentence(user, window, fitted, tmp_path):
    user.press(".", ".")
    user.choose("listen.stimuli")
    dialog = shown(user, StimuliDialog)
    assert dialog.span == (0, fitted.utterance.duration)
    assert dialog.only_selection.text() == "Only from 0.90 to 1.80 s"
    dialog.axes[0].steps.setValue(2)
    dialog.folder_line.setText(str(tmp_path / "study"))
    user.click_button(dialog, "Write 2 Stimuli")
    user.wait()
    user.wait_until(lambda: not window.findChild(StimuliDialog))
    user.choose("listen.stimuli")
    dialog = shown(user, StimuliDialog)
    assert dialog.folder == tmp_path / "study"
    user.click_button(dialog, "Cancel")


def test_versions_become_stimuli_for_an_experiment(user, window, fitted):
    user.will_click("Write")
    user.choose("corpus.stimuli")
    user.wait()
    user.click_button(window.banner, "Set Up an Experiment…")
    set_up = shown(user, ExperimentDialog)
    labels = [about.label for about in set_up.experiment.about.values()]
    assert labels == ["original", "measured", "result"]
    user.click_button(set_up, "Close")


def test_the_stimuli_dialog_explains_what_it_cannot_make(user, fitted):
    user.choose("listen.stimuli")
    dialog = shown(user, StimuliDialog)
    dialog.is_grid.setChecked(True)
    assert len(dialog.steps) == 21
    dialog.axes[0].quantity.setCurrentText("T1")
    dialog.axes[0].last.setValue(2)
    assert "must come before T2" in dialog.notes.text()
    assert not dialog.write_button.isEnabled()
    dialog.kinds.setCurrentIndex(1)
    assert dialog.write_button.text() == "Write 5 Stimuli"
    assert dialog.steps[-1].parameters.accents == ()
    user.click_button(dialog, "Cancel")


@pytest.mark.parametrize(
    ("size", "ends"),
    [(0.781, (0.38, 0.98)), (0.2, (0, 0.3)), (0.01, (0, 0.12)), (-0.5, (-0.1, -0.7))],
)
def test_a_continuum_starts_from_a_likely_range_and_names_the_word(qtbot, size, ends):
    accent, words = AccentCommand(1, 1.3, size), Tier("words", (Label(0.9, 1.4, "cold"),))
    row = AxisRow(Parameters(90, (), (accent,)), accent, words, steps=7)
    qtbot.addWidget(row)
    assert (row.axis().first, row.axis().last) == ends
    assert row.command.currentText() == "accent 1 on “cold”"


@pytest.fixture
def run(qtbot, tmp_path, fake_audio):
    for name in "ab":
        write_wav(tmp_path / f"{name}.wav", Recording(voice(ord(name), 0.1), 16000))
    design = Design("abx", blocks=1, replays=1, gap=0.05, break_every=2)
    run = ParticipantWindow(
        Sitting(Experiment(tmp_path / "x.toml", ("a.wav", "b.wav"), design), "P")
    )
    qtbot.addWidget(run)
    run.show()
    return run


def test_answers_wait_for_the_sound_and_replays_are_limited(qtbot, run):
    QTest.keyClicks(run, " 1")
    QTest.keyClick(run, Qt.Key.Key_Escape)
    assert run.isVisible()
    assert not run.sitting.answers
    qtbot.waitUntil(run.replay_button.isEnabled)
    QTest.keyClicks(run, " ")
    qtbot.wait(800)
    assert not run.replay_button.isEnabled()
    QTest.keyClicks(run, " 32")
    [answer] = run.sitting.answers
    assert (answer.answer, answer.replays) == (2, 1)
    assert answer.reaction_time > 0.85
    qtbot.waitUntil(run.answer_buttons[0].isEnabled)
    QTest.mouseClick(run.answer_buttons[0], Qt.MouseButton.LeftButton)
    assert run.message.isVisible()
    assert run.message.text() == Wording().break_text


def test_a_trial_that_was_not_heard_cannot_be_answered(qtbot, run, fake_audio):
    QTest.keyClicks(run, " ")
    fake_audio.plugged_in = []
    qtbot.waitUntil(run.message.isVisible)
    assert "Sound cannot be played" in run.message.text()
    QTest.keyClicks(run, "1")
    assert not run.sitting.answers
    fake_audio.plugged_in = ["Speakers"]
    QTest.keyClicks(run, " ")
    qtbot.waitUntil(run.answer_buttons[0].isEnabled)
    assert run.counter.text() == "1 / 4"


def test_a_dropout_is_recorded_with_its_trial(qtbot, run, fake_audio):
    fake_audio.speed, fake_audio.underflows_to_come = 5, 1
    QTest.keyClicks(run, " ")
    for _ in range(2):
        qtbot.waitUntil(run.answer_buttons[0].isEnabled)
        QTest.keyClicks(run, "1")
    assert [answer.dropouts for answer in read_answers(run.sitting.path)] == [1, 0]
    assert "dropped out in 1 trial of P" in summarize(run.sitting.experiment).notes[-1]


@pytest.mark.skipif(sys.platform != "linux", reason="the key codes are those of X11")
def test_questions_practice_and_swapped_buttons_on_a_french_keyboard(qtbot, run, fake_audio):
    fake_audio.speed = 5
    draft = Experiment(run.sitting.experiment.path, ("a.wav", "b.wav"), answers=("no", "yes"))
    form = ExperimentForm(draft)
    qtbot.addWidget(form)
    form.design.fields["practice"].setValue(1)
    form.design.fields["counterbalance"].click()
    for row, cells in enumerate([("age", "Quel âge ?"), ("hand", "Main", "gauche; droite")]):
        for column, text in enumerate(cells):
            form.questions.setItem(row, column, QTableWidgetItem(text))
    window = ParticipantWindow(Sitting(form.value(draft.path), "P2"))
    qtbot.addWidget(window)
    window.show()
    QTest.keyClicks(window.reply_form.fields["hand"], "d")
    QTest.keyClicks(window.reply_form.fields["age"], "31 ans\r")
    assert window.counter.text() == "Practice 1 / 1"
    qtbot.waitUntil(window.answer_buttons[0].isEnabled)
    ampersand = QKeyEvent(QEvent.KeyPress, Qt.Key_Ampersand, Qt.NoModifier, 10, 38, 0, "&")
    QApplication.sendEvent(window, ampersand)
    [answer] = read_answers(window.sitting.path)
    assert window.answer_buttons[0].accessibleName() == answer.label == "yes"
    assert (answer.block, answer.replies) == (0, {"age": "31 ans", "hand": "droite"})
    assert window.message.text() == Wording().practice_end_text
    assert not window.reply_form.isVisible()


def test_on_a_scale_from_0_each_key_is_the_number_on_its_button(qtbot, run):
    design, labels = Design("rating", blocks=1, gap=0), tuple(map(str, range(11)))
    sitting = Sitting(replace(run.sitting.experiment, design=design, answers=labels), "Q")
    qtbot.addWidget(rating := ParticipantWindow(sitting))
    rating.show()
    QTest.keyClicks(rating, " ")
    for key in "0a":
        qtbot.waitUntil(rating.answer_buttons[0].isEnabled)
        QTest.keyClicks(rating, key)
    assert [answer.label for answer in sitting.answers] == ["0", "10"]


def test_another_readings_melody_comes_in_by_its_labels(user, window, fitted, tmp_path):
    own = fitted.parameters
    tiers = tuple(
        replace(tier, labels=tuple(Label(s.start + 1, s.end + 1, s.text) for s in tier.labels))
        for tier in fitted.utterance.tiers
    )
    theirs = Parameters(200.0, (), (AccentCommand(1.5, 1.8, 0.7),))
    path = tmp_path / "late.fuji.json"
    save_utterance(Utterance("late", tiers=tiers).with_parameters(theirs), path)

    def keep_base(dialog):
        user.click_button(dialog, "Keep the Fb of austen-0930")
        user.click_button(dialog, "OK")

    user.will_pick(path)
    user.will(keep_base)
    user.choose("versions.import")
    carried = fitted.parameters
    assert (fitted.viewed.active, fitted.utterance.parameters) == ("late", own)
    assert (carried.base_frequency, carried.phrases) == (60, ())
    assert carried.accent_table[0] == pytest.approx([0.5, 0.8, 0.7, 20], abs=1e-3)
    user.press("Ctrl+S")
    saved = open_utterance(fitted.project_path).utterance
    assert saved.version("late").origin == "carried over from late.fuji.json"

    user.choose("listen.stimuli")
    dialog = shown(user, StimuliDialog)
    dialog.axes[0].quantity.setCurrentText("Aa_scale")
    assert dialog.steps[-1].parameters.accents[0].amplitude == pytest.approx(1.05, abs=1e-3)
    dialog.kinds.setCurrentIndex(1)
    user.will_pick(path)
    user.will_click("OK")
    user.click_button(dialog, "From a File…")
    assert dialog.steps[-1].parameters == replace(carried, base_frequency=200)
    user.click_button(dialog, "Cancel")
