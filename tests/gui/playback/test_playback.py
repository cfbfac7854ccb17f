import os
import signal
import time
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from PySide6.QtWidgets import QLabel, QToolButton

from fujiedit.formats.audio import read_recording
from fujiedit.formats.pac import write_pac
from fujiedit.gui.document import Selection
from fujiedit.gui.playback import supply
from fujiedit.gui.playback.playback import Playback
from fujiedit.listening.sources import gain_against_clipping
from fujiedit.model.commands import Parameters, PhraseCommand
from fujiedit.model.contour import contour
from fujiedit.model.recording import Recording
from fujiedit.model.utterance import Version
from tests.audio_rigs import offset_of, resynthesize, semitones_from

INSIDE = slice(100, -100)


@pytest.fixture
def playback(window, fake_audio):
    fake_audio.speed = 8
    return window.findChild(Playback)


@pytest.fixture
def hear(user, playback, fake_audio):
    def hear(*keys):
        fake_audio.forget()
        user.press(*keys)
        user.wait_until(lambda: fake_audio.played.any() and not playback.is_playing)
        return fake_audio.played

    return hear


def as_played(document, parameters=None):
    recording = document.recording
    sound = (
        resynthesize(recording, document.utterance.track, parameters) if parameters else recording
    )
    return gain_against_clipping(recording.samples, 0.5) * sound.samples


def is_in(part, played):
    start = offset_of(part[INSIDE], played)
    found = played[start : start + len(part[INSIDE])]
    return len(found) == len(part[INSIDE]) and np.allclose(found, part[INSIDE], atol=1e-4)


def sounding(window):
    return window.findChild(QToolButton, "sounding").accessibleName()


def test_the_keys_play_the_view_or_the_selection(user, window, fitted, hear, monkeypatch):
    monkeypatch.setattr(supply, "_BLOCK_SECONDS", 1)
    positions = []
    window.timeline.play_position_changed.connect(
        lambda: positions.append(window.timeline.play_position)
    )
    assert is_in(as_played(fitted), hear("Shift+Space"))
    assert positions.pop() is None
    assert len(positions) > 1
    assert positions == sorted(positions)
    window.timeline.select(0.5, 2.0)
    model = as_played(fitted, fitted.parameters)[8000:32000]
    hear("Space")
    played = hear("Tab")
    assert is_in(model, played)
    assert np.ptp(np.flatnonzero(played)) <= len(model)


def test_the_sources_button_waits_for_an_utterance_and_shows_a_loop(
    user, window, playback, examples
):
    button = window.findChild(QToolButton, "sounding")
    assert not button.isEnabled()
    user.open(examples / "austen-0930.flac")
    assert button.isEnabled()
    user.choose("listen.loop")
    assert user.message == "Loop is on."
    user.press("Shift+Space")
    user.wait_until(lambda: button.text().strip() == "↻ Original")


def test_one_key_switches_in_a_loop_and_the_toolbar_says_what_sounds(
    user, window, fitted, playback
):
    user.window.work.edits.apply(
        "Keep", fitted.utterance.with_version(Version("<b>", Parameters(90)), activate=False)
    )
    user.press("3")
    assert user.message == "Edit the commands first."
    user.choose("listen.loop")
    user.press("Space")
    for key, title in [
        ("1", "Original"),
        ("2", "Model"),
        ("listen.source.measured", "Measured F0, resynthesised"),
        ("listen.source.phrases", "Phrase component alone"),
        ("listen.source.flat", "Flat F0"),
        ("listen.source.hum", "Hum of the model"),
        ("listen.source.next_version", "Version “<b>”"),
        ("X", "Hum of the model"),
        ("listen.source.next_version", "Version “<b>”"),
    ]:
        user.do(key)
        user.wait_until(lambda title=title: sounding(window) == f"Sounding: {title}")
    user.press("Esc")
    assert not playback.is_playing
    assert window.timeline.play_position is None


def test_edits_are_heard_at_once_and_can_be_compared_with_before(user, window, fitted, hear):
    window.timeline.select(0.3, 1.1)
    span, before = slice(4800, 17600), fitted.parameters
    user.choose("listen.after_edits")
    fitted.select(Selection(before.accents[:1]))
    played = hear("Up", "Up", "Up")
    assert fitted.parameters != before
    assert is_in(as_played(fitted, fitted.parameters)[span], played)
    assert is_in(as_played(fitted, before)[span], hear("3"))
    track = fitted.utterance.track
    user.window.work.edits.apply(
        "Unvoice", replace(fitted.utterance, track=track.with_corrections(np.arange(30, 120), 0.0))
    )
    assert is_in(as_played(fitted)[6000:17000], hear())


def test_a_dead_renderer_is_replaced(user, window, fitted, playback, hear):
    window.timeline.select(0.3, 0.8)
    hear("Space")
    user.wait_until(lambda: not playback.supply.worker.is_busy)
    os.kill(playback.supply.worker.process_id, signal.SIGTERM)
    time.sleep(0.3)
    window.timeline.select(1.2, 1.7)
    assert is_in(as_played(fitted, fitted.parameters)[19200:27200], hear("Space"))


def test_commands_alone_are_hummed(user, window, playback, hear, tmp_path):
    write_pac(tmp_path / "alone.PAC", Parameters(150, (PhraseCommand(0, 0),)), duration=1)
    user.open(tmp_path / "alone.PAC")
    errors = semitones_from(lambda _: 150, Recording(hear("Space"), playback.supply.rate))
    assert np.median(abs(errors)) < 0.05
    user.press("Shift+Space")
    assert user.message == "This utterance has no recording."


def test_a_missing_device_is_said_once_and_found_again(user, window, fitted, fake_audio, hear):
    fake_audio.plugged_in = []
    user.press("Shift+Space")
    assert window.banner.isVisible()
    assert "no audio device" in window.banner.findChild(QLabel).text()
    window.banner.hide()
    user.press("Shift+Space")
    assert not window.banner.isVisible()
    assert sounding(window) == "No audio device"
    fake_audio.plugged_in = ["Speakers", "USB"]
    user.choose_in("Listen/Output Device", "USB")
    assert is_in(as_played(fitted), hear("Shift+Space"))
    assert [stream.device for stream in fake_audio.streams] == ["USB"]


def test_the_resynthesis_is_exported(user, fitted, tmp_path):
    user.will_pick(tmp_path / "out")
    user.choose("listen.export")
    user.wait()
    errors = semitones_from(
        partial(contour, fitted.parameters), read_recording(tmp_path / "out.wav")
    )
    assert np.median(abs(errors)) < 0.25


def record(user, playback, null_sink, act):
    """Record a playback, again only if the device reported that a busy machine let it run dry."""
    for _ in range(5):
        underflows = playback.player.underflows
        with null_sink.recording() as heard:
            result = act(heard)
            user.wait_until(lambda: not playback.is_playing)
            user.qtbot.wait(300)
            playback.release()
            if playback.player.underflows == underflows:
                return heard(), result
    pytest.fail("the device ran dry in each of five playbacks")


def test_a_null_sink_gets_all_of_the_model_at_its_pitch(user, window, fitted, playback, null_sink):
    window.timeline.select(0.3, 2.0)
    expected = as_played(fitted, fitted.parameters)[4800:32000]
    heard, _ = record(user, playback, null_sink, lambda _: user.press("Space"))
    assert is_in(expected, heard)
    sound = Recording(heard[offset_of(expected, heard) :], 16000)
    errors = semitones_from(lambda times: contour(fitted.parameters, times + 0.3), sound)
    assert np.median(abs(errors)) < 0.25


def test_a_null_sink_hears_a_switch_without_gap_or_click(user, window, fitted, playback, null_sink):
    window.timeline.select(0.3, 3.0)
    old, new = (as_played(fitted, p)[4800:48000] for p in (None, fitted.parameters))
    # With the model rendered beforehand, the switch need not wait for the worker.
    record(user, playback, null_sink, lambda _: user.press("Space"))

    def switch(heard):
        user.press("1")
        user.wait_until(lambda: (window.timeline.play_position or 0) > 1.25)
        pressed = len(heard())
        user.press("2")
        return pressed

    heard, pressed = record(user, playback, null_sink, switch)
    start = offset_of(old[:12000], heard)
    heard, pressed = heard[start : start + len(old)], pressed - start
    assert len(heard) == len(old)
    assert not is_in(old, heard)
    first = np.flatnonzero(abs(heard - old)[INSIDE] > 1e-4)[0] + INSIDE.start
    last = np.flatnonzero(abs(heard - new)[INSIDE] > 1e-4)[-1] + INSIDE.start
    # Up to `first` it is the old source, and after `last` the new, sample for sample.
    assert pressed <= first < last < first + 0.02 * 16000
    fade = slice(first, last)
    telling = abs(new - old)[fade] > 0.01
    share = (heard - old)[fade][telling] / (new - old)[fade][telling]
    assert np.allclose(share, np.linspace(0, 1, last - first)[telling], atol=0.25)
