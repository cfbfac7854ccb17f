import random
import subprocess
import sys
from types import SimpleNamespace

import av
import numpy as np
import pytest
import soundfile

from fujiedit.errors import FileError
from fujiedit.formats.audio import audio_info, read_recording, write_wav
from fujiedit.formats.reading import read_file
from fujiedit.model.recording import Recording


def tone(rate, frequency=200):
    return 0.4 * np.sin(2 * np.pi * frequency * np.arange(rate) / rate)


@pytest.mark.parametrize(
    ("container", "coding", "rate"),
    [
        ("WAV", "PCM_U8", 8000),
        ("WAV", "PCM_24", 96000),
        ("WAV", "PCM_32", 44100),
        ("WAV", "FLOAT", 22050),
        ("WAV", "ULAW", 8000),
        ("WAVEX", "PCM_16", 48000),
        ("FLAC", "PCM_16", 16000),
        ("AIFF", "PCM_16", 16000),
        ("NIST", "PCM_16", 16000),
        ("OGG", "VORBIS", 16000),
        ("MP3", "MPEG_LAYER_III", 44100),
    ],
)
def test_recordings_are_read_by_content_and_in_time(tmp_path, container, coding, rate):
    path = tmp_path / "запись 1.dat"
    soundfile.write(path, tone(rate), rate, coding, format=container)
    assert read_file(path).contents.duration == pytest.approx(1)
    recording = read_recording(path)
    assert recording.rate == rate
    assert np.std(recording.samples - tone(rate)) < 0.02


def test_a_channel_can_be_chosen(tmp_path):
    path, left, right = tmp_path / "a.wav", tone(8000), tone(8000, 300)
    soundfile.write(path, np.column_stack([left, right]), 8000, "FLOAT")
    assert audio_info(path).channels == 2
    assert np.allclose(read_recording(path, channel=2).samples, right)
    assert np.allclose(read_recording(path).samples, (left + right) / 2, atol=1e-6)
    with pytest.raises(FileError, match="no channel 3"):
        read_recording(path, channel=3)


@pytest.mark.parametrize("container", ["WAV", "AIFF", "NIST", "FLAC", "OGG", "MP3"])
def test_a_cut_off_recording_is_refused(tmp_path, container):
    path = tmp_path / "a"
    noise = np.random.default_rng(0).uniform(-0.5, 0.5, 80000)
    soundfile.write(path, noise, 16000, format=container)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    with pytest.raises(FileError, match="cut off"):
        audio_info(path)


def test_a_recording_from_a_pipe_is_not_taken_for_cut_off(tmp_path):
    path = tmp_path / "a.wav"
    soundfile.write(path, tone(8000), 8000)
    data = path.read_bytes()
    path.write_bytes(data[:4] + b"\xff" * 4 + data[8:40] + b"\xff" * 4 + data[44:])
    assert read_recording(path).duration == 1


def test_a_header_that_claims_days_is_refused(tmp_path):
    path = tmp_path / "a.flac"
    soundfile.write(path, tone(8000), 8000)
    data = bytearray(path.read_bytes())
    data[22:26] = b"\xff" * 4
    path.write_bytes(data)
    with pytest.raises(FileError, match="limit of 3 hours"):
        read_recording(path)


def test_bad_samples_are_refused(tmp_path, file_of):
    soundfile.write(tmp_path / "nan.wav", [0.0] * 4000 + [np.nan], 8000, "FLOAT")
    soundfile.write(tmp_path / "none.wav", [], 8000)
    file_of("text.au", "no sound at all " * 100)
    causes = {"nan.wav": "0.500 s is NaN", "none.wav": "no samples", "text.au": "not a recording"}
    for name, cause in causes.items():
        with pytest.raises(FileError, match=cause):
            read_recording(tmp_path / name)


def test_loud_sound_is_turned_down_and_not_clipped(tmp_path):
    write_wav(tmp_path / "a.wav", Recording((5 * tone(8000)).astype(np.float32), 8000))
    assert np.allclose(read_recording(tmp_path / "a.wav").samples, tone(8000) / 0.4, atol=1e-4)


def encode(path, container, codec, samples, rate, *, options=None, jump=0):
    """Write samples with a column per channel. `jump` samples are missing in the middle."""
    samples = np.atleast_2d(samples.T).astype(np.float32).copy(order="C")
    layout = "mono" if len(samples) == 1 else "stereo"
    with av.open(str(path), "w", container, options=options or {}) as output:
        stream = output.add_stream(codec, rate=rate, layout=layout)
        stream.codec_context.bit_rate = 64000
        frame = av.AudioFrame.from_ndarray(samples, "fltp", layout)
        frame.sample_rate, frame.pts = rate, 0
        packets = stream.encode(frame) + stream.encode(None)
        for packet in packets[len(packets) // 2 :] if jump else ():
            packet.pts = packet.dts = packet.pts + jump
        output.mux(packets)
    return path


def noise(count):
    return np.random.default_rng(0).uniform(-0.5, 0.5, count)


@pytest.mark.parametrize(
    ("container", "codec", "rate", "delay"),
    [
        ("ipod", "aac", 44100, 0),
        ("ipod", "alac", 44100, 0),
        ("mp4", "aac", 16000, 0),
        ("webm", "libopus", 48000, 0),
        ("adts", "aac", 44100, 0.03),
        ("asf", "wmav2", 44100, 0.05),
    ],
)
def test_what_phones_and_meeting_programs_record(tmp_path, container, codec, rate, delay):
    burst = np.concatenate([np.zeros(rate // 2), tone(rate), np.zeros(rate // 2)])
    path = encode(tmp_path / "a", container, codec, np.column_stack([burst, 0 * burst]), rate)
    recording = read_recording(path, channel=1)
    assert audio_info(path).duration == pytest.approx(recording.duration, abs=0.05)
    assert recording.duration == pytest.approx(2, abs=0.06)
    onset = np.argmax(abs(recording.samples) > 0.2) / recording.rate
    assert onset == pytest.approx(0.5, abs=delay + 0.002)
    assert abs(read_recording(path, channel=2).samples).max() < 0.1


def test_a_phone_recording_opens_whatever_the_encoding_of_its_tags(tmp_path):
    path = encode(tmp_path / "a.webm", "webm", "libopus", tone(48000), 48000)
    assert b"Lavf" in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(b"Lavf", "Café".encode("latin-1")))
    assert read_recording(path).duration == pytest.approx(1, abs=0.02)


def test_time_in_which_nothing_was_recorded_stays(tmp_path):
    path = encode(tmp_path / "a.webm", "webm", "libopus", tone(48000), 48000, jump=96000)
    recording = read_recording(path)
    assert recording.duration == pytest.approx(3, abs=0.02)
    assert not recording.part(0.7, 2.3).samples.any()


@pytest.mark.parametrize(
    ("container", "codec", "options"),
    [
        ("mp4", "aac", {}),
        ("mp4", "aac", {"movflags": "faststart"}),
        ("webm", "libopus", {}),
        ("asf", "wmav2", {}),
    ],
)
def test_a_cut_off_phone_recording_is_refused(tmp_path, container, codec, options):
    path = encode(tmp_path / "a", container, codec, noise(144000), 48000, options=options)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    with pytest.raises(FileError, match="cut off"):
        read_recording(path)


@pytest.mark.parametrize("is_quiet_first", [True, False])
def test_an_mp3_of_varying_rate_without_a_header_is_read_to_its_end(tmp_path, is_quiet_first):
    path, parts = tmp_path / "a.mp3", [noise(16000), np.zeros(16000)]
    samples = np.concatenate([parts[is_quiet_first], tone(16000), tone(16000)])
    soundfile.write(path, samples, 16000, bitrate_mode="VARIABLE", compression_level=0.2)
    data = path.read_bytes()
    path.write_bytes(data[data.index(data[:2], data.index(b"LAME")) :])
    assert audio_info(path).duration == pytest.approx(3.05, abs=0.1)
    assert np.std(read_recording(path).part(2.8, 3).samples) == pytest.approx(0.28, abs=0.02)


@pytest.mark.parametrize(("container", "codec"), [("mp3", "libmp3lame"), ("ogg", "libopus")])
def test_files_that_were_joined_are_read_whole(tmp_path, container, codec):
    parts = [encode(tmp_path / name, container, codec, tone(48000), 48000) for name in "ab"]
    (path := tmp_path / "joined").write_bytes(b"".join(part.read_bytes() for part in parts))
    assert audio_info(path).duration == pytest.approx(2, abs=0.15)
    assert read_recording(path).duration == pytest.approx(2, abs=0.15)


@pytest.mark.parametrize("claimed", [0, 2000])
@pytest.mark.parametrize(
    ("container", "at", "order"), [("WAV", 40, "little"), ("FLAC", 22, "big"), ("AIFF", 42, "big")]
)
def test_a_header_that_claims_too_little_is_not_believed(tmp_path, container, at, order, claimed):
    soundfile.write(path := tmp_path / "a", tone(16000), 16000, format=container)
    data = path.read_bytes()
    path.write_bytes(data[:at] + claimed.to_bytes(4, order) + data[at + 4 :])
    assert audio_info(path).duration == pytest.approx(1)
    assert np.allclose(read_recording(path).samples, tone(16000), atol=1e-4)


@pytest.mark.parametrize(
    ("container", "more"),
    [
        ("WAV", b"iXML" + (4000).to_bytes(4, "little") + b"x" * 4000),
        ("WAV", bytes(4000)),
        ("MP3", b"APETAGEX" + b"\xff\xfbx" * 4000),
    ],
    ids=["chunk", "padding", "tag"],
)
def test_what_follows_the_samples_is_not_sound(tmp_path, container, more):
    soundfile.write(path := tmp_path / "a", tone(8000), 8000, format=container)
    path.write_bytes(path.read_bytes() + more)
    assert read_recording(path).duration == 1


def test_a_cut_off_stereo_sphere_file_is_refused(tmp_path):
    soundfile.write(path := tmp_path / "a.sph", noise(32000).reshape(-1, 2), 8000, format="NIST")
    assert audio_info(path).duration == 2
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    with pytest.raises(FileError, match="cut off: only 66%"):
        audio_info(path)


def test_a_sphere_file_may_count_the_samples_of_both_channels(tmp_path):
    soundfile.write(path := tmp_path / "a.sph", noise(32000).reshape(-1, 2), 8000, format="NIST")
    samples = read_recording(path).samples
    path.write_bytes(path.read_bytes().replace(b"sample_count -i 16000", b"sample_count -i 32000"))
    assert b"-i 32000" in path.read_bytes()
    assert np.array_equal(read_recording(path).samples, samples)


def test_channels_that_cancel_are_not_mixed(tmp_path):
    path = tmp_path / "a.wav"
    soundfile.write(path, np.column_stack([-0.8 * tone(8000), tone(8000)]), 8000, "FLOAT")
    assert np.allclose(read_recording(path).samples, tone(8000))
    assert "channel 2 is used" in read_file(path).warnings[0]


def test_windows_gets_a_relative_name_as_text(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    soundfile.write("Müller.flac", tone(8000), 8000)
    names, real = [], soundfile.SoundFile
    monkeypatch.setattr(
        soundfile, "SoundFile", lambda name: names.append(name) or real(tmp_path / "Müller.flac")
    )
    monkeypatch.setattr("fujiedit.formats.sound.libsndfile.sys", SimpleNamespace(platform="win32"))
    audio_info("Müller.flac")
    assert names == ["Müller.flac"]


def test_an_ordinary_recording_does_not_load_the_decoder(tmp_path):
    soundfile.write(tmp_path / "a.flac", tone(8000), 8000)
    lines = "import sys; from fujiedit.formats.audio import read_recording as read;"
    lines += "read(sys.argv[1]); sys.exit('av' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", lines, tmp_path / "a.flac"]).returncode == 0


@pytest.mark.parametrize(
    ("container", "codec"),
    [("ipod", "aac"), ("webm", "libopus"), ("asf", "wmav2"), ("adts", "aac"), ("flac", "flac")],
)
def test_damaged_recordings_give_sound_or_a_message(tmp_path, container, codec):
    data = encode(tmp_path / "whole", container, codec, tone(48000)[:9600], 48000).read_bytes()
    chance, refused = random.Random(container), 0
    for number in range(25):
        at = chance.randrange(len(data))
        rest = chance.choice([b"", chance.randbytes(4) + data[at + 4 :], data[at + 9 :]])
        (path := tmp_path / str(number)).write_bytes(data[:at] + rest)
        try:
            assert np.isfinite(read_recording(path).samples).all()
        except FileError as error:
            refused += len(str(error).splitlines())
    assert refused


def test_a_phone_recording_beyond_the_limit_is_refused(tmp_path):
    path = encode(tmp_path / "a", "webm", "libopus", tone(48000), 48000, jump=4 * 3600 * 48000)
    with pytest.raises(FileError, match="limit of 3 hours"):
        audio_info(path)
