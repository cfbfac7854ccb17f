"""Recording, through the real PortAudio from the monitor of a null sink, and with none."""

import os
import subprocess
from contextlib import contextmanager

import numpy as np
import pytest
import soundfile

from fujiedit.paths import user_folder
from tests.audio_rigs import voice


@contextmanager
def speaking(sink, path, level):
    soundfile.write(path, voice(150, 60, level=level), 16000)
    speaker = subprocess.Popen(["paplay", str(path)], env=os.environ | sink.environment)
    try:
        yield
    finally:
        speaker.kill()
        speaker.wait()


def record_a_second(user, dialog):
    user.wait_until(lambda: dialog.meter.level > -30)
    user.click_button(dialog, "Record")
    user.wait_until(lambda: dialog.recorder.seconds > 1)


def test_speech_is_metered_recorded_and_opened(user, window, null_sink, tmp_path):
    def act(dialog):
        record_a_second(user, dialog)
        peak = 20 * np.log10(abs(voice(150, 1)).max())
        user.wait_until(lambda: dialog.meter.level == pytest.approx(peak, abs=1))
        user.click_button(dialog, "Stop")

    with speaking(null_sink, tmp_path / "voice.wav", 0.3):
        user.will(act)
        user.choose("file.record")
    user.wait()
    utterance = window.document.utterance
    assert utterance.recording_path.parent == user_folder() / "recordings"
    assert utterance.duration > 1
    assert np.median(utterance.track.voiced_f0) == pytest.approx(150, abs=0.5)


def test_a_take_outlives_its_device_and_a_bad_folder(user, window, null_sink, tmp_path):
    window.work.preferences.set("record.folder", str(tmp_path / "voice.wav" / "inside"))

    def act(dialog):
        record_a_second(user, dialog)
        null_sink.stop()
        user.wait_until(lambda: dialog.button.text() == "Save")
        user.will_pick(tmp_path)
        user.click_button(dialog, "Folder…")
        user.click_button(dialog, "Save")

    with speaking(null_sink, tmp_path / "voice.wav", 0.3):
        user.will(act)
        user.choose("file.record")
    assert window.document.utterance.recording_path.parent == tmp_path
    assert window.document.utterance.duration > 1
    assert "device stopped" in user.notices


def test_silence_is_not_saved(user, window, null_sink):
    def act(dialog):
        user.click_button(dialog, "Record")
        user.wait_until(lambda: dialog.recorder.seconds > 0.2)
        user.click_button(dialog, "Stop")
        assert "is silent" in dialog.state.text()
        user.click_button(dialog, "Cancel")

    user.will(act)
    user.choose("file.record")
    assert not window.document.is_open
    assert not (user_folder() / "recordings").exists()


def test_without_an_input_device_that_is_said(user):
    told = user.will_click("OK")
    user.choose("file.record")
    assert "no microphone" in told.text
