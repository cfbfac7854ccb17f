"""A file that merely shares a recording's name has to agree with it."""

import numpy as np
import pytest
import soundfile

from fujiedit.formats.labels.textgrid import write_textgrid
from fujiedit.formats.measuring import with_f0
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.saving import save_utterance
from fujiedit.model.labels import Label, Tier

TONE = 0.3 * np.sin(2 * np.pi * 150 * np.arange(16000) / 8000)


@pytest.fixture
def recording(tmp_path):
    soundfile.write(tmp_path / "u.wav", TONE, 8000)
    return tmp_path / "u.wav"


def listing(value, seconds, header=""):
    return header + "".join(f"{i / 100} {value}\n" for i in range(round(100 * seconds)))


def test_bare_numbers_are_f0_only_if_the_recording_bears_them_out(recording, file_of):
    file_of("u.txt", listing(71.5, 2))
    opened = open_utterance(recording)
    assert opened.utterance.track is None
    assert "not the F0 of the recording" in opened.warnings[0]
    file_of("u.txt", listing(151, 2))
    opened = open_utterance(recording)
    assert (opened.utterance.track.f0[0], opened.warnings) == (151, ())


@pytest.mark.parametrize(("seconds", "cause"), [(6, "ends at 5.99 s"), (0.4, "covers only")])
def test_f0_of_another_length_is_used_only_when_it_is_named(recording, file_of, seconds, cause):
    path = file_of("u.csv", listing(150, seconds, "time f0\n"))
    beside, named = open_utterance(recording), open_utterance(path)
    assert beside.utterance.track is None
    assert named.utterance.track is not None
    assert cause in beside.warnings[0]
    assert cause in named.warnings[0]


@pytest.mark.parametrize(("end", "cause"), [(5, "end at 5.00 s"), (0.3, "cover only"), (2.05, "")])
def test_labels_of_another_length_get_a_warning(recording, end, cause):
    words = Tier("words", (Label(0, end, "a"),))
    write_textgrid(recording.with_suffix(".TextGrid"), [words], duration=end)
    opened = open_utterance(recording)
    assert opened.utterance.tiers == (words,)
    assert [cause in warning for warning in opened.warnings] == [True] * bool(cause)


def test_the_recording_settles_a_frame_step(recording, file_of):
    file_of("u.f0", "150\n" * 401)
    opened = open_utterance(recording)
    assert opened.utterance.track.end == 2
    assert "5 ms" in opened.warnings[0]
    file_of("u.f0", "150\n" * 300)
    assert "left out: a bare column" in open_utterance(recording).warnings[0]


def test_a_textgrid_with_an_mp3_gets_a_warning(tmp_path):
    soundfile.write(tmp_path / "u.mp3", TONE, 8000)
    assert not open_utterance(tmp_path / "u.mp3").warnings
    write_textgrid(tmp_path / "u.TextGrid", [Tier("words", (Label(0, 2, "a"),))], duration=2)
    assert "37 to 66 ms late" in open_utterance(tmp_path / "u.mp3").warnings[0]


def test_the_channel_that_is_used_instead_of_the_mix_is_recorded(recording):
    soundfile.write(recording, np.column_stack([TONE, -TONE]), 8000)
    assert open_utterance(recording).utterance.channel == 1


def test_where_the_f0_came_from_is_known_and_saved(recording, file_of):
    assert with_f0(open_utterance(recording).utterance).track.provenance.startswith("measured")
    table = file_of("u.csv", listing(150, 2, "time f0\n"))
    opened = open_utterance(recording)
    save_utterance(opened.utterance, opened.project_path, opened.stamps)
    table.unlink()
    assert open_utterance(recording).utterance.track.provenance == "read from u.csv"
