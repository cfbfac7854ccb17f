import math
from dataclasses import replace

import numpy as np
import pytest
import soundfile
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from fujiedit.corpus.problems import problems_of
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.pac import write_pac
from fujiedit.gui.forms import SettingsForm
from fujiedit.gui.lanes.accents import AccentLane
from fujiedit.gui.lanes.labels import LabelLane
from fujiedit.gui.lanes.pitch import PitchLane
from fujiedit.gui.lanes.residual import ResidualLane
from fujiedit.gui.lanes.spectrogram import SpectrogramLane
from fujiedit.gui.lanes.waveform import WaveformLane
from fujiedit.model.commands import Parameters, PhraseCommand
from fujiedit.model.labels import Label

WORDS_ROW = 0.75
ERROR = slice(145, 155)


@pytest.fixture
def spoilt(fitted):
    """The document, with an octave error in its measurement."""
    track = fitted.utterance.track
    measured = track.measured.copy()
    assert measured[ERROR].all()
    measured[ERROR] *= 2
    fitted.amend(lambda utterance: replace(utterance, track=replace(track, measured=measured)))
    # The fit is a rough one, and its misfits are not what is tested here.
    others = tuple(p.place for p in problems_of(fitted.utterance) if p.place.concern == "misfit")
    fitted.amend(lambda utterance: replace(utterance, seen=others))
    return fitted


def test_an_octave_error_is_found_halved_saved_and_restored(user, spoilt, example_track):
    wrong = spoilt.utterance.track
    user.press("N")
    assert spoilt.selection.frames == tuple(range(145, 155))
    user.press("H", "Ctrl+S")
    assert spoilt.utterance.track.f0 == pytest.approx(example_track.f0)
    assert open_utterance(spoilt.project_path).utterance.track == spoilt.utterance.track
    user.choose("pitch.restore")
    assert spoilt.utterance.track == wrong


def test_the_problem_key_also_goes_to_speech_without_f0(user, window, spoilt):
    track = replace(spoilt.utterance.track, missed=((0.5, 0.7),))
    spoilt.amend(lambda utterance: replace(utterance, track=track))
    user.press("N")
    assert window.timeline.selection == (0.5, 0.7)
    assert "Ctrl+U: Voice" in user.message
    user.press("N")
    assert spoilt.selection.frames == tuple(range(145, 155))


def test_points_are_boxed_dragged_and_unvoiced(user, spoilt):
    wrong = spoilt.utterance.track
    user.press("E")
    low, high = np.log(wrong.f0[ERROR].min()) - 0.05, np.log(wrong.f0[ERROR].max()) + 0.05
    user.drag(PitchLane, (1.4, low), (1.6, high))
    assert spoilt.selection.frames == tuple(range(145, 155))
    start = math.log(wrong.f0[150])
    user.drag(PitchLane, (1.5, start), (1.7, start - 0.3))
    assert spoilt.utterance.track.f0[ERROR] == pytest.approx(
        wrong.f0[ERROR] * math.exp(-0.3), rel=0.01
    )
    user.press("U")
    assert not spoilt.utterance.track.voiced[ERROR].any()
    assert spoilt.utterance.track.corrected.sum() == 10
    user.press("Ctrl+Z", "Ctrl+Z")
    assert spoilt.utterance.track == wrong


def test_measuring_again_keeps_the_corrections(user, fitted):
    user.drag(WaveformLane, (1.4, 0), (1.6, 0), Qt.KeyboardModifier.AltModifier)
    user.press("E", "D")
    before = fitted.utterance.track

    def lower_the_threshold(dialog):
        dialog.findChild(SettingsForm).fields["voicing_threshold"].setValue(0.2)
        user.click_button(dialog, "Measure")

    user.will(lower_the_threshold)
    user.choose("pitch.measure")
    user.wait()
    after = fitted.utterance.track
    assert after.settings.voicing_threshold == 0.2
    assert after.voiced.sum() > before.voiced.sum()
    assert after.f0[145:155] == pytest.approx(2 * before.measured[145:155])


def test_a_channel_is_chosen_and_the_choice_undone(user, window, tmp_path):
    times = np.arange(16000) / 16000
    soundfile.write(
        tmp_path / "two.wav", 0.4 * np.sin(2 * np.pi * np.outer(times, [120, 240])), 16000
    )
    user.open(tmp_path / "two.wav")
    document, mixed = window.document, window.document.recording.samples
    user.choose_in("Edit/Pitch/Channel", "Channel 2")
    user.wait()
    assert np.median(document.utterance.track.voiced_f0) == pytest.approx(240, abs=1)
    assert document.recording.samples == pytest.approx(
        0.4 * np.sin(2 * np.pi * 240 * times), abs=1e-3
    )
    user.press("Ctrl+Z")
    assert np.array_equal(document.recording.samples, mixed)


def test_the_optional_views_appear(user, window, fitted):
    lanes = [window.lanes.lane(kind) for kind in (SpectrogramLane, ResidualLane)]
    assert not any(lane.isVisible() for lane in lanes)
    for name in ("spectrogram", "residual", "harmonics", "semitones"):
        user.choose(f"view.{name}")
    pitch = window.lanes.lane(PitchLane)
    user.wait_until(lambda: lanes[0].picture.image and pitch.picture.image)
    assert all(lane.isVisible() for lane in lanes)
    assert {text: value for value, text in pitch.ticks()}["0"] == pytest.approx(math.log(100))


def test_labels_are_edited_and_saved_as_typed(user, window, fitted):
    word = fitted.utterance.tiers[0].labels[2]
    user.double_click(LabelLane, word.start + 0.1, WORDS_ROW)
    user.type("<p:> a")
    window.lanes.findChild(QLineEdit).insert("ɕ声")
    user.press("Return")
    user.drag(LabelLane, (word.end, WORDS_ROW), (word.end + 0.05, WORDS_ROW))
    first, second = fitted.utterance.tiers[0].labels[2:4]
    assert (first.text, first.end) == ("<p:> aɕ声", second.start)
    assert first.end == pytest.approx(word.end + 0.05, abs=0.005)
    user.will_type("tones")
    user.choose("labels.add_tier")
    user.activate()
    window.timeline.select(1.0, 1.5)
    user.press("Ctrl+B")
    user.type("H*")
    user.press("Return")
    user.choose("view.end")
    user.press("Ctrl+S")
    assert fitted.utterance.tiers[2].labels[1] == Label(1.0, 1.5, "H*")
    assert open_utterance(fitted.project_path).utterance.tiers == fitted.utterance.tiers
    window.timeline.set_cursor(1.45)
    user.choose("labels.move_boundary")
    assert fitted.utterance.tiers[2].labels[1].end == 1.45
    user.choose("labels.remove_boundary")
    assert fitted.utterance.tiers[2].labels[1] == Label(1.0, fitted.utterance.duration, "H*")


def test_escape_drops_a_typed_label(user, fitted):
    user.press("K", "F2")
    user.type("oops")
    user.press("Esc")
    assert not fitted.is_modified


def test_text_that_is_still_being_typed_is_saved_and_asked_about(user, window, fitted):
    user.choose("select.base")
    user.press("F2")
    user.type("70")
    user.press("Ctrl+S", "K", "F2")
    assert open_utterance(fitted.project_path).utterance.parameters.base_frequency == 70
    user.type("XYZ")
    user.will_click("Cancel")
    assert not window.close()
    assert fitted.utterance.tiers[0].labels[0].text == "XYZ"


def test_a_hidden_tier_no_longer_guides(user, window, fitted):
    user.choose_in("Labels/Tiers/Show", "words")
    assert [tier.name for _, tier in window.lanes.lane(LabelLane).rows()] == ["phones"]
    assert window.work.tiers.guide.name == "phones"


def test_versions_are_switched_imported_and_overlaid(user, window, fitted, tmp_path):
    automatic, theirs = fitted.parameters, Parameters(70.0, (PhraseCommand(0.0, 0.5),))
    user.drag(AccentLane, (1.35, 0.4), (1.35, 0.6))
    user.choose("versions.overlay")
    assert window.work.overlays.versions == [("automatic", automatic)]
    write_pac(tmp_path / "ana.PAC", theirs, duration=3)
    user.will_pick(tmp_path / "ana.PAC")
    user.choose("versions.import")
    user.activate()
    user.press("V")
    assert fitted.parameters == theirs
    assert [name for name, _ in window.work.overlays.versions] == ["automatic", "mine"]
    user.choose("versions.delete")
    assert [version.name for version in fitted.utterance.versions] == ["automatic", "mine"]
