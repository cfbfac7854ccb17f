"""Voicing, candidates, intensity, the F0 axis, and channels."""

import math
from dataclasses import replace

import numpy as np
import pytest
import soundfile
from PySide6.QtWidgets import QApplication

from fujiedit.gui.lanes.pitch import PitchLane
from fujiedit.gui.lanes.waveform import WaveformLane
from fujiedit.model.track import F0Track
from tests.audio_rigs import voice
from tests.gui import pixel_rig

VOWEL = slice(145, 155)


def scale_measurement(document, frames, factor):
    track = document.utterance.track
    measured = track.measured.copy()
    measured[frames] *= factor
    document.amend(lambda utterance: replace(utterance, track=replace(track, measured=measured)))


def test_a_missed_stretch_is_boxed_and_voiced_from_the_sound(user, fitted, example_track):
    scale_measurement(fitted, VOWEL, 0)
    user.press("E")
    user.drag(PitchLane, (1.445, math.log(70)), (1.545, math.log(120)))
    user.press("Ctrl+U")
    assert fitted.utterance.track.f0 == pytest.approx(example_track.f0, rel=0.03)
    assert user.message.startswith("Voice: 10 points.")


def test_a_gap_between_the_points_of_a_pitch_tier_is_bridged(user, window):
    times = np.r_[0:50, 70:100] / 100
    track = F0Track.from_frames(times, np.where(times < 0.6, 100, 200))
    window.document.open(replace(window.document.utterance, name="u", track=track), None, None)
    user.press("E")
    window.timeline.select(0.4, 0.8)
    user.press("Ctrl+U")
    voiced = window.document.utterance.track
    assert voiced.times == pytest.approx(np.arange(100) / 100)
    assert voiced.f0[49:71] == pytest.approx(np.geomspace(100, 200, 22), abs=0.01)
    assert "lie on a line" in user.message


def test_candidates_are_taken_by_key_and_by_click(user, window, fitted, example_track):
    scale_measurement(fitted, VOWEL, 0.7)
    user.press("E")
    window.timeline.select(1.445, 1.545)
    user.choose("pitch.higher_candidate")
    assert fitted.utterance.track.f0 == pytest.approx(example_track.f0, rel=0.03)
    user.press("Ctrl+Z")
    window.timeline.show(1.3, 1.7)
    pixel_rig.check_screen(window)
    user.click(PitchLane, 1.5, math.log(example_track.f0[150]))
    assert np.flatnonzero(fitted.utterance.track.corrected).tolist() == [150]
    assert fitted.utterance.track.f0[150] == pytest.approx(example_track.f0[150], rel=0.03)


def test_a_double_click_sets_a_point(user, window, fitted):
    user.press("E")
    window.timeline.show(0, 0.2)
    user.double_click(PitchLane, 0.02, math.log(90))
    assert fitted.utterance.track.f0[2] == pytest.approx(90, rel=0.04)


def test_mending_shows_harmonics_and_intensity_and_puts_them_away(user, window, fitted):
    sound, pitch = window.lanes.lane(WaveformLane), window.lanes.lane(PitchLane)
    user.press("E")
    pixel_rig.check_screen(window)
    assert pitch.picture.image is not None
    assert sound.axis_title() == "dB"
    user.choose("view.intensity")
    assert sound.axis_title() == "Sound"
    user.press("E")
    assert not window.action_table["view.harmonics"].isChecked()
    pixel_rig.check_screen(window)


def test_stray_points_lie_at_the_edge_and_can_be_picked_there(user, window, fitted):
    lane = window.lanes.lane(PitchLane)
    before = lane.value_range
    scale_measurement(fitted, [150, 151], 5)
    assert lane.value_range == before
    user.press("E")
    pixel_rig.settle(window)
    user.drag(PitchLane, (1.3, lane.value_at(12)), (1.7, lane.value_at(1)))
    assert fitted.selection.frames == (150, 151)


def test_the_axis_comes_back_with_an_undo(user, window, fitted):
    lane = window.lanes.lane(PitchLane)
    before = lane.value_range
    user.choose("select.base")
    user.press("Shift+Down", "Shift+Down")
    widened = lane.value_range
    assert widened[0] < before[0]
    while fitted.history.canUndo():
        user.press("Ctrl+Z")
    assert lane.value_range == before


def test_the_channel_is_named_and_holds_for_the_next_file(user, window, tmp_path):
    for name in "ab":
        both = np.column_stack([voice(120, 0.5), voice(200, 0.5)])
        soundfile.write(tmp_path / f"{name}.wav", both, 16000)
    soundfile.write(tmp_path / "mono.wav", voice(120, 0.5), 16000)
    lane, document = window.lanes.lane(WaveformLane), window.document
    user.open(tmp_path / "a.wav")
    assert lane.channel_sign() == "Mix of 2 channels"
    user.choose_in("Edit/Pitch/Channel", "Channel 2")
    user.wait()
    user.press("Ctrl+S")
    user.open(tmp_path / "mono.wav")
    assert (lane.channel_sign(), document.utterance.channel) == ("", None)
    user.open(tmp_path / "b.wav")
    assert (lane.channel_sign(), document.is_modified) == ("Channel 2 of 2", False)
    assert np.median(document.utterance.track.voiced_f0) == pytest.approx(200, abs=1)


def test_a_value_to_type_over_is_short_and_whole_in_view(user, fitted):
    exact = replace(fitted.parameters.phrases[0], onset=-0.1640240424)
    user.window.work.edits.set_parameters(
        "Set", replace(fitted.parameters, phrases=(exact,)), select=[exact]
    )
    user.press("F2")
    editor = QApplication.focusWidget()
    assert editor.text() == "-0.164"
    assert editor.width() > editor.fontMetrics().horizontalAdvance("-0.164") + 10
    user.press("Return")
    assert fitted.parameters.phrases[0].onset == exact.onset
