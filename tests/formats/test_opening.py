import os
import shutil
from dataclasses import replace

import numpy as np
import pytest

from fujiedit.errors import AmbiguousFileError, FileError
from fujiedit.formats.audio import write_wav
from fujiedit.formats.companions import file_groups, is_utterance
from fujiedit.formats.measuring import with_f0
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.options import ReadOptions
from fujiedit.formats.saving import save_utterance
from fujiedit.model.recording import Recording


def save(path, to=None):
    opened = open_utterance(path)
    return save_utterance(opened.utterance, to or opened.project_path, opened.stamps).utterance


@pytest.mark.parametrize("suffix", [".wav", ".f0_ascii", ".PAC", ".TextGrid", ".txt"])
def test_any_file_opens_with_its_companions(take, made_up, suffix):
    opened = open_utterance(take / f"take{suffix}")
    utterance = opened.utterance
    assert (opened.project_path, opened.warnings) == (take / "take.fuji.json", ())
    assert (utterance.recording_path, utterance.duration) == (take / "take.wav", 1)
    assert (utterance.track, utterance.tiers) == (made_up.track, made_up.tiers)
    assert (utterance.parameters, utterance.text) == (made_up.parameters, "Guten Tag!")


def test_letter_case_does_not_count(take, made_up):
    (take / "take.PAC").rename(take / "TAKE.pac")
    (take / "take.TextGrid").rename(take / "Take.TEXTGRID")
    utterance = open_utterance(take / "take.wav").utterance
    assert (utterance.parameters, utterance.tiers) == (made_up.parameters, made_up.tiers)


def test_stems_that_differ_only_in_case_can_be_two_utterances(take):
    if (take / "TAKE.wav").exists():
        pytest.skip("this file system ignores letter case")
    shutil.copy(take / "take.wav", take / "TAKE.wav")
    assert [files.name for files in file_groups(take)] == ["TAKE", "take"]
    assert not open_utterance(take / "TAKE.wav").utterance.versions


@pytest.mark.parametrize("suffix", [".wav", ".f0_ascii", ".PAC", ".TextGrid", ".fuji.json"])
def test_a_broken_companion_is_a_warning(take, suffix):
    broken = take / f"take{suffix}"
    broken.write_bytes(broken.read_bytes()[:25] if broken.exists() else b'{"format": "fuj')
    (warning,) = open_utterance(take / "take.txt").warnings
    assert warning.startswith(str(broken))
    with pytest.raises(FileError):
        open_utterance(broken)


def test_an_ambiguous_companion_lets_the_user_choose_once(take):
    (take / "take.TextGrid").unlink()
    (take / "take.txt").write_bytes("0\t1\tмама мыла\n".encode("cp1251"))
    with pytest.raises(AmbiguousFileError):
        open_utterance(take / "take.wav")
    opened = open_utterance(take / "take.wav", ReadOptions(encoding="cp1251"))
    save_utterance(opened.utterance, opened.project_path, opened.stamps)
    assert open_utterance(take / "take.wav").utterance.tiers[0].labels[0].text == "мама мыла"


def test_labels_can_be_chosen_by_extension(take):
    (take / "take.tones").write_text("0.1\t0.5\t3\n0.5\t0.9\t4\n")
    assert open_utterance(take / "take.wav").utterance.tiers[0].name == "words"
    chosen = open_utterance(take / "take.wav", ReadOptions(labels_ext="TONES"))
    assert [tier.name for tier in chosen.utterance.tiers] == ["tones"]
    absent = open_utterance(take / "take.wav", ReadOptions(labels_ext=".syl"))
    assert not absent.utterance.tiers
    assert "no .syl file" in absent.warnings[0]


def test_f0_is_measured_only_where_there_is_none(take, made_up):
    assert with_f0(open_utterance(take / "take.wav").utterance).track == made_up.track
    (take / "take.f0_ascii").unlink()
    (take / "take.PitchTier").write_text("0.1\t100\n0.5\t140\n0.9\t90\n")
    opened = open_utterance(take / "take.wav")
    assert "stylised" in opened.warnings[0]
    assert with_f0(opened.utterance).track.f0[50] == pytest.approx(150, abs=1)


@pytest.mark.parametrize("samples", [np.zeros(8000), np.sin(np.arange(160))])
def test_a_recording_without_f0_is_named(tmp_path, samples):
    write_wav(tmp_path / "a.wav", Recording(samples.astype(np.float32), 8000))
    with pytest.raises(FileError, match=r"a\.wav: "):
        with_f0(open_utterance(tmp_path / "a.wav").utterance)


def test_a_frame_step_that_does_not_fit_the_recording_is_noticed(take):
    assert (
        "frame step" in open_utterance(take / "take.wav", ReadOptions(frame_step=0.005)).warnings[0]
    )


def test_new_f0_replaces_the_projects_only_when_it_is_named(take):
    before = save(take / "take.wav").track
    (take / "take.f0_ascii").write_text("200\n" * 101)
    assert open_utterance(take / "take.wav").utterance.track == before
    named = open_utterance(take / "take.f0_ascii")
    assert named.utterance.track.f0[0] == 200
    assert "differs" in named.warnings[0]


def test_a_folder_can_be_moved_with_its_results(take, tmp_path):
    saved = save(take / "take.wav", take / "out" / "take.fuji.json")
    assert '"../take.wav"' in (take / "out" / "take.fuji.json").read_text("utf-8")
    moved = take.rename(take.with_name("moved"))
    opened = open_utterance(moved / "out" / "take.PAC")
    paths = {"recording_path": moved / "take.wav", "labels_path": moved / "take.TextGrid"}
    assert (opened.utterance, opened.warnings) == (replace(saved, **paths), ())


def test_a_project_opens_without_its_recording_and_keeps_the_link(take, tmp_path):
    saved = save(take / "take.wav")
    away = (take / "take.wav").rename(tmp_path / "away.wav")
    (take / "take.TextGrid").unlink()
    opened = open_utterance(take / "take.fuji.json")
    assert opened.utterance == saved
    assert "take.wav has moved" in opened.warnings[0]
    assert "label file is gone" in opened.warnings[1]
    assert save(take / "take.fuji.json") == saved
    away.rename(take / "take.wav")
    assert len(open_utterance(take / "take.fuji.json").warnings) == 1


def test_files_renamed_together_stay_together(take):
    save(take / "take.wav")
    for path in list(take.iterdir()):
        path.rename(take / path.name.replace("take", "new"))
    utterance = open_utterance(take / "new.fuji.json").utterance
    assert (utterance.name, utterance.recording_path) == ("new", take / "new.wav")
    assert utterance.labels_path == take / "new.TextGrid"


def test_a_folder_lists_each_utterance_once(take):
    save(take / "take.wav")
    (take / "sub").mkdir()
    others = {
        "sub/take.PAC": "",
        "table.csv": "time,f0\n0.1,100\n",
        "README.txt": "About these files.",
        "._take.wav": "",
        "old.PAC.bak": "",
    }
    for name, text in others.items():
        (take / name).write_text(text)
    found = [
        files.path.relative_to(take).as_posix() for files in filter(is_utterance, file_groups(take))
    ]
    assert found == ["table.csv", "take.fuji.json", "sub/take.PAC"]


def test_a_large_folder_is_listed_once_and_new_files_are_still_found(take, monkeypatch):
    for number in range(600):
        (take / f"{number}.wav").touch()
    listed, listdir = [], os.listdir
    monkeypatch.setattr(os, "listdir", lambda path: listed.append(path) or listdir(path))
    opened = open_utterance(take / "take.wav")
    save_utterance(replace(opened.utterance, note="new"), opened.project_path, opened.stamps)
    assert open_utterance(take / "take.wav").utterance.note == "new"
    assert listed.count(take) == 1
