import os
import sys
from dataclasses import replace

import numpy as np
import pytest

from fujiedit.errors import FileError
from fujiedit.formats.exporting import EXPORTS, export, refuse_to_replace_recording
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.reading import read_parameters, read_tiers, read_track
from fujiedit.formats.spreadsheet import csv_text
from fujiedit.model.contour import contour
from fujiedit.model.utterance import Utterance


def exported(utterance, folder, name):
    export(utterance, folder / "out", format=name)
    return folder / "out"


@pytest.mark.parametrize("name", ["f0_ascii", "pitchtier", "f0-csv"])
def test_f0_is_written_with_its_corrections(tmp_path, made_up, name):
    track = made_up.track.with_corrections(np.array([5, 20]), np.array([99.0, 0.0]))
    read = read_track(exported(replace(made_up, track=track), tmp_path, name))
    assert np.allclose(read.f0_at(track.times), track.f0)


@pytest.mark.parametrize("name", ["contour-pitchtier", "contour-csv"])
def test_the_model_contour(tmp_path, made_up, name):
    read = read_track(exported(made_up, tmp_path, name))
    assert np.allclose(read.f0, contour(made_up.parameters, made_up.track.times))


def test_a_table_of_commands_keeps_the_convention(tmp_path, made_up):
    parameters = replace(made_up.parameters, gamma=0.8, convention="step")
    path = exported(made_up.with_parameters(parameters), tmp_path, "commands-csv")
    assert read_parameters(path) == parameters


def test_a_table_of_labels(tmp_path, made_up):
    assert read_tiers(exported(made_up, tmp_path, "labels-csv")) == made_up.tiers


def test_a_lab_file_holds_one_tier_and_says_which(tmp_path, made_up):
    (note,) = export(made_up, tmp_path / "a.LAB")
    assert "'words'" in note
    lines = (tmp_path / "a.LAB").read_text("utf-8").splitlines()
    assert lines[:5] == ["separator ;", "fields 1", "#", "0.100000 26 #", "0.500000 26 ɡuːtn̩"]


def test_exporting_an_export_does_not_repeat_the_command_tiers(tmp_path, made_up):
    once = read_tiers(exported(made_up, tmp_path, "textgrid"))
    assert [tier.name for tier in once] == ["words", "tones", "phrase commands", "accent commands"]
    assert read_tiers(exported(replace(made_up, tiers=once), tmp_path, "textgrid")) == once


@pytest.mark.parametrize("chosen", EXPORTS, ids=lambda chosen: chosen.name)
def test_an_export_says_what_it_lacks(tmp_path, chosen):
    with pytest.raises(FileError, match="empty has no"):
        export(Utterance("empty"), tmp_path / "a", format=chosen.name)
    assert not list(tmp_path.iterdir())


def test_only_what_we_did_not_write_is_copied(take, made_up):
    original = (take / "take.PAC").read_bytes()
    for base in (80, 81):
        parameters = replace(made_up.parameters, base_frequency=base)
        export(made_up.with_parameters(parameters), take / "take.PAC")
    assert [path.read_bytes() for path in take.glob("*.bak")] == [original]


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege there")
def test_the_recording_is_never_replaced(take, made_up):
    utterance, sound = open_utterance(take / "take.wav").utterance, (take / "take.wav").read_bytes()
    (take / "soft.csv").symlink_to(take / "take.wav")
    os.link(take / "take.wav", take / "hard.csv")
    for name in ("take.wav", "TAKE.WAV", "soft.csv", "hard.csv", f"../{take.name}/take.wav"):
        with pytest.raises(FileError, match="source recording"):
            export(utterance, take / name, format="f0-csv")
    with pytest.raises(FileError, match="this is a recording"):
        export(made_up, take / "take.wav", format="pac")
    assert (take / "take.wav").read_bytes() == sound
    refuse_to_replace_recording(utterance, take / "other.wav")


def test_labels_stay_text_in_a_spreadsheet_and_numbers_stay_numbers():
    row = ["=1+1", "@", " -x", "a,b", -0.25, np.float64("nan"), None, np.int64(3)]
    assert csv_text(["+"], [row]) == "'+\n'=1+1,'@,' -x,\"a,b\",-0.25,,,3\n"
