import shutil

import numpy as np
import pytest

import fujiedit
from fujiedit.cli.main import main
from fujiedit.paths import resource_folder


def test_the_calls_give_what_the_command_line_gives(tmp_path):
    recording = shutil.copy(resource_folder() / "examples" / "austen-0880.flac", tmp_path)
    out = tmp_path / "out"
    assert (
        main(["extract", str(recording), "--out", str(out), "--method", "mixdorff", "--jobs", "1"])
        == 0
    )
    project = out / "austen-0880.fuji.json"
    assert main(["resynth", str(recording), str(project), "--out", str(out / "cli.wav")]) == 0

    fitted = fujiedit.extract(fujiedit.load(recording), method="mixdorff")
    assert fitted.parameters == fujiedit.load(project).parameters
    fujiedit.resynthesize(fitted, out / "call.wav")
    assert (out / "call.wav").read_bytes() == (out / "cli.wav").read_bytes()
    fujiedit.save(fitted, tmp_path / "mine.fuji.json")
    assert fujiedit.load(tmp_path / "mine.fuji.json").versions == fitted.versions


def test_a_wrong_setting_is_named():
    track = fujiedit.F0Track.from_frames(np.arange(100) / 100, np.full(100, 120))
    with pytest.raises(fujiedit.FujieditError, match="no setting 'details'"):
        fujiedit.extract(fujiedit.Utterance("flat", track), details=1)
