from dataclasses import replace

import numpy as np
import pytest

from fujiedit.formats.reading import read_parameters
from fujiedit.formats.saving import save_utterance
from fujiedit.model.contour import contour


def test_a_row_every_10_ms_with_components_that_add_up(command_line, take, made_up):
    status, (header, *rows), _ = command_line("contour", take / "take.PAC")
    assert (status, header) == (0, ["time", "f0", "phrase", "accent"])
    time, f0, phrase, accent = np.array(rows, float).T
    assert np.array_equal(time, np.arange(101) / 100)
    assert np.allclose(f0, contour(made_up.parameters, time))
    assert np.allclose(f0, 95.5 * np.exp(phrase + accent))


def test_a_project_keeps_its_convention(command_line, tmp_path, made_up):
    parameters = replace(made_up.parameters, convention="step")
    save_utterance(made_up.with_parameters(parameters), tmp_path / "a.fuji.json")
    time, f0, _, _ = np.array(command_line("contour", tmp_path / "a.fuji.json")[1][1:], float).T
    assert np.allclose(f0, contour(parameters, time))


def test_a_file_without_commands_is_named(command_line, take):
    status, _, message = command_line("contour", take / "take.TextGrid")
    assert status == 1
    assert "take.TextGrid: this holds no commands" in message


@pytest.mark.parametrize("name", ["male", "short"])
def test_the_contour_is_that_of_the_original_tool(command_line, outside_data, name):
    folder = outside_data / "files" / "original-tool"
    trace = np.loadtxt(folder / f"{name}.4.txt")
    ours = np.array(command_line("contour", folder / f"{name}.PAC")[1][1:], float)
    assert np.allclose(ours[:, 0], trace[:, 0])
    differences = abs(np.log(ours[:, 1]) - trace[:, [5, 6, 9]].sum(axis=1))
    # The tool drops the phrase component on the last frame, and starts each accent a frame early.
    onsets = read_parameters(folder / f"{name}.PAC").accent_table[:, 0]
    quirks = {len(trace) - 1, *np.floor(100 * onsets).astype(int)}
    assert set(np.flatnonzero(differences > 0.002)) <= quirks
    assert np.mean(differences[:-1] <= 0.002) >= 0.99
