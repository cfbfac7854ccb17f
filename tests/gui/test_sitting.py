"""A checker's whole sitting on a real X server, with every curve on the screen throughout."""

import numpy as np
import pytest
import soundfile
from PySide6.QtWidgets import QApplication

from fujiedit.formats.opening import open_utterance
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.lanes.accents import AccentLane
from fujiedit.gui.playback.playback import Playback
from tests.gui import pixel_rig

CURVES = {"waveform", "measured F0", "model", "accent component", "phrase component", "Fb"}


@pytest.fixture
def folder(tmp_path, speech):
    """A man's voice, the same played faster for a woman's and a child's, and ten minutes."""
    samples, rate = speech.recording.samples, speech.recording.rate
    for name, speed in (("a-man", 1), ("b-woman", 2), ("d-child", 3)):
        soundfile.write(tmp_path / f"{name}.wav", np.tile(samples, speed), speed * rate)
    # Long pauses keep the fit quick.
    third = np.concatenate([samples, np.zeros(200 * rate - 2 * len(samples)), samples])
    soundfile.write(tmp_path / "c-long.wav", np.tile(third, 3), rate)
    return tmp_path


def test_the_sitting_under_xvfb():
    pixel_rig.run_under_xvfb(f"{__file__}::test_the_sitting", ratio=1)


def test_the_sitting(user, window, folder, fake_audio):
    if QApplication.platformName() == "offscreen":
        pytest.skip("it is run under Xvfb by the test above")
    document, files = window.document, window.findChild(FileList)

    def look():
        user.wait()
        assert set(pixel_rig.check_ink(window)) >= CURVES

    user.open(folder)
    user.will(lambda dialog: user.click_button(dialog, "Run"))
    user.choose("corpus.batch")
    user.wait_until(lambda: [row.status for row in files.rows.shown] == ["automatic"] * 4)
    user.wait_until(lambda: document.parameters.commands)
    bases = []
    for _ in range(4):
        look()
        bases.append(document.parameters.base_frequency)
        user.press("PgDown")
    assert bases[3] > bases[1] > 1.5 * bases[0]

    user.press("PgUp")
    assert document.utterance.duration == 600
    for _ in range(3):
        user.choose("view.on")
        pixel_rig.check_ink(window)
    user.choose("view.end")
    user.press("Ctrl++", "Ctrl++")
    look()
    assert window.timeline.view[0] > 590

    accent = max(document.parameters.accents[-3:], key=lambda a: a.offset - a.onset)
    middle = (accent.onset + accent.offset) / 2
    user.drag(
        AccentLane, (middle, accent.amplitude), (middle, accent.amplitude + 0.2), release=False
    )
    look()
    user.release()
    edited = document.parameters
    assert accent not in edited.accents

    fake_audio.speed = 8
    user.press("Space")
    user.wait_until(lambda: fake_audio.played.any() and not window.findChild(Playback).is_playing)
    look()
    user.press("V", "Ctrl+S", "PgUp")
    look()
    user.press("PgDown")
    user.choose("view.end")
    look()
    pixel_rig.check_equals_fresh_window(window)
    assert (
        document.parameters == edited == open_utterance(folder / "c-long.PAC").utterance.parameters
    )
