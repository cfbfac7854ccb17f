from dataclasses import replace

import numpy as np
import pytest

from fujiedit.formats.reading import read_parameters, read_tiers, read_track
from fujiedit.formats.saving import save_utterance
from fujiedit.model.contour import log_contour
from fujiedit.model.utterance import Version


@pytest.mark.parametrize("suffix", [".PAC", ".f0_ascii"])
def test_a_file_converted_to_its_own_format_is_the_same(command_line, take, tmp_path, suffix):
    assert command_line("convert", take / f"take{suffix}", tmp_path / f"b{suffix}") == (0, [], "")
    assert (tmp_path / f"b{suffix}").read_bytes() == (take / f"take{suffix}").read_bytes()


@pytest.mark.parametrize("name", ["take.PAC", "take.f0_ascii", "take.TextGrid"])
def test_csv_holds_what_the_named_file_holds(command_line, take, tmp_path, name):
    command_line("convert", take / name, tmp_path / "b.csv")
    shown = command_line("show", tmp_path / "b.csv")[1]
    assert shown == command_line("show", take / name)[1]


def test_a_pitchtier_of_commands_is_their_contour(command_line, take, tmp_path, made_up):
    command_line("convert", take / "take.PAC", tmp_path / "model.PitchTier")
    command_line("convert", take / "take.PAC", tmp_path / "f0.PitchTier", "--format", "pitchtier")
    assert len(read_track(tmp_path / "model.PitchTier").times) == 101
    assert len(read_track(tmp_path / "f0.PitchTier").times) == made_up.track.voiced.sum()


def test_a_textgrid_has_the_labels_beside_the_commands(command_line, take, tmp_path):
    command_line("convert", take / "take.PAC", tmp_path / "b.TextGrid", "--tier", "tones")
    names = [tier.name for tier in read_tiers(tmp_path / "b.TextGrid")]
    assert names == ["tones", "phrase commands", "accent commands"]


def test_a_recording_is_measured(command_line, take, tmp_path):
    (take / "take.f0_ascii").unlink()
    command_line("convert", take / "take.wav", tmp_path / "b.f0_ascii")
    assert read_track(tmp_path / "b.f0_ascii").f0[50] == pytest.approx(150, abs=1)


@pytest.mark.parametrize("change", [{"convention": "step"}, {"gamma": 1.0}])
def test_a_refit_moves_the_contour_less(command_line, tmp_path, made_up, change):
    parameters, project = replace(made_up.parameters, **change), tmp_path / "a.fuji.json"
    save_utterance(made_up.with_version(Version("other", parameters), activate=False), project)
    words, times = ("convert", project, "--version", "other"), made_up.track.times
    plain = command_line(*words[:2], tmp_path / "plain.PAC", *words[2:])[2]
    assert "moves by up to" in plain
    assert "--refit" in plain
    assert "refitted" in command_line(*words[:2], tmp_path / "refit.PAC", *words[2:], "--refit")[2]
    moved = [
        np.std(
            log_contour(read_parameters(tmp_path / name), times) - log_contour(parameters, times)
        )
        for name in ("refit.PAC", "plain.PAC")
    ]
    assert moved[0] < 0.9 * moved[1]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["b.docx"], "the extensions are"),
        (["b.lab", "--tier", "feet"], "no tier 'feet'"),
        (["b.PAC", "--version", "best"], "no version 'best'"),
        (["take.wav", "--format", "pac"], "source recording"),
    ],
)
def test_what_cannot_be_done_is_one_line(command_line, take, words, cause):
    status, _, message = command_line("convert", take / "take.PAC", take / words[0], *words[1:])
    assert (status, message.count("\n")) == (1, 1)
    assert cause in message
