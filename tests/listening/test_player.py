import sys
import time

import numpy as np
import pytest

from fujiedit.listening.devices import DeviceError
from fujiedit.listening.mixer import Mixer, Tape
from fujiedit.listening.player import Player, output_devices
from fujiedit.model.recording import Recording
from tests.audio_rigs import offset_of, semitones_from, voice, wait_for

SOUND = voice(200, 0.4)


@pytest.fixture
def player():
    player = Player()
    yield player
    player.close()


def play_out(player, samples=SOUND):
    player.play(Mixer(Tape.of(samples), 16000))
    wait_for(lambda: player.poll() is None)


def test_the_chosen_device_is_used_and_the_default_once_it_has_gone(fake_audio, player):
    fake_audio.speed = 10
    assert output_devices() == ["Speakers", "Headphones"]
    player.device = "Headphones"
    player.play(Mixer(Tape.of(SOUND), 16000, loop=True))
    wait_for(lambda: player.poll().position)
    fake_audio.plugged_in.remove("Headphones")
    wait_for(lambda: player.poll() and fake_audio.played.any() and len(fake_audio.streams) == 2)
    assert [stream.device for stream in fake_audio.streams] == ["Headphones", "Speakers"]
    wait_for(lambda: np.any(fake_audio.streams[1].blocks))


def test_a_device_that_refuses_the_rate_gets_its_own(fake_audio, player):
    fake_audio.speed, fake_audio.only_rate = 10, 48000
    play_out(player)
    errors = semitones_from(lambda _: 200, Recording(fake_audio.played, 48000))
    assert len(errors) == pytest.approx(40, abs=3)
    assert np.median(abs(errors)) < 0.02


@pytest.mark.parametrize(("safe", "asked"), [(0.01, 0.05), (0.09, 0.09), (0.5, 0.5)])
def test_the_latency_is_never_under_the_devices_own(fake_audio, player, safe, asked):
    fake_audio.speed, fake_audio.safe_latency = 10, safe
    play_out(player)
    assert fake_audio.streams[0].asked_latency == asked


def test_underflows_are_counted_and_raise_the_latency_up_to_a_limit(fake_audio, player):
    fake_audio.speed, dropouts = 10, []
    for underflows in (0, 2, 1, 1, 1, 0):
        fake_audio.underflows_to_come = underflows
        play_out(player)
        dropouts.append(player.dropouts)
    assert (dropouts, player.underflows) == ([0, 2, 1, 1, 1, 0], 5)
    assert [stream.asked_latency for stream in fake_audio.streams] == [0.05, 0.1, 0.2, 0.4]


def test_a_real_device_reports_a_stall(null_sink, player):
    class Stalling(Mixer):
        def pull(self, count):
            if self.position <= 16000 < self.position + count:
                time.sleep(0.6)
            return super().pull(count)

    with null_sink.recording():
        player.play(Stalling(Tape.of(voice(200, 1.5)), 16000))
        wait_for(lambda: player.poll() is None)
    assert player.dropouts >= 1


def test_a_missing_portaudio_is_an_error_to_show(monkeypatch, tmp_path, player):
    (tmp_path / "sounddevice.py").write_text("raise OSError('PortAudio library not found')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "sounddevice", raising=False)
    assert output_devices() == []
    with pytest.raises(DeviceError, match="PortAudio library is not installed"):
        play_out(player)


def test_a_real_device_may_go_and_come_back(null_sink, player):
    with null_sink.recording():
        player.play(Mixer(Tape.of(SOUND), 16000, loop=True))
        wait_for(lambda: player.poll().position)
    null_sink.stop()
    with pytest.raises(DeviceError):
        wait_for(lambda: player.poll() is None)
    null_sink.start()
    with null_sink.recording() as heard:
        play_out(player)
        time.sleep(0.2)
        sound = heard()
    start = offset_of(SOUND, sound)
    assert sound[start : start + len(SOUND)].std() == pytest.approx(SOUND.std(), rel=0.2)
