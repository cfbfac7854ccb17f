"""F0 and labels from other tools' files, in the window."""

import soundfile
from PySide6.QtWidgets import QComboBox

from fujiedit.gui.status_bar import Readout
from tests.pitch.test_spoilt_sound import hum_for


def test_f0_is_taken_from_the_column_that_the_user_chooses(user, window, fitted, tmp_path):
    rows = "".join(f"{i / 100},110,{130 + i}\n" for i in range(50))
    (path := tmp_path / "t.csv").write_text("time,f0,pF0\n" + rows)
    source = window.findChild(Readout).f0_source
    assert source.text() == "F0 measured"

    def choose_second(dialog):
        dialog.findChild(QComboBox).setCurrentIndex(1)
        user.click_button(dialog, "OK")

    user.will_pick(path)
    user.will(choose_second)
    user.choose("file.take_f0")
    assert fitted.utterance.track.f0[:2].tolist() == [130, 131]
    assert source.text() == "F0: t.csv, column pF0"
    assert "covers only" in user.notices
    user.press("Ctrl+Z")
    assert source.text() == "F0 measured"


def test_added_labels_that_outlast_the_recording_get_a_warning(user, window, fitted, tmp_path):
    (path := tmp_path / "t.srt").write_text("1\n00:00:01,000 --> 00:00:20,000\nfar too long\n")
    user.will_pick(path)
    user.choose("file.add_labels")
    assert fitted.utterance.tiers[-1].name == "subtitles"
    assert "the labels end at 20.00 s" in user.notices


def test_hum_that_the_measurement_allowed_for_is_named(user, window, speech, tmp_path):
    samples = speech.recording.samples
    soundfile.write(tmp_path / "room.wav", samples + hum_for(samples, 50, -10), 16000)
    user.open(tmp_path / "room.wav")
    assert user.message == "F0 measured from the recording, allowing for hum at 50 Hz."
    assert window.findChild(Readout).f0_source.text() == "F0 measured, 50 Hz hum"
