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
