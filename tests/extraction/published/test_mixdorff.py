from dataclasses import replace

import numpy as np
import pytest

from fujiedit.extraction.presets import with_changes
from fujiedit.extraction.running import extract, run_stages
from fujiedit.extraction.settings import Settings
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import residual, rmse

PLAIN = Settings(method="mixdorff")
TONAL = replace(PLAIN, signed=True)


def test_the_seven_stages_close_in_on_the_f0(spoken):
    results = list(run_stages(spoken, PLAIN))
    names = ["smooth", "split", "phrases", "accents", "apart", "joint", "fine"]
    assert [result.stage for result in results] == names
    errors = [result.rmse for result in results[3:]]
    assert errors == sorted(errors, reverse=True)
    smooth, split = ({c.name: c.values for c in result.curves} for result in results[:2])
    assert split["LFC"] + split["HFC"] == pytest.approx(smooth["Smooth contour"])


@pytest.mark.parametrize("settings", [PLAIN, TONAL])
def test_phrase_commands_align_with_major_pauses(settings, spoken):
    placed = extract(spoken, settings, to_stage="phrases")
    assert placed.phrase_table[:, 0] == pytest.approx([0.05, 2.55], abs=0.011)


def test_a_long_pause_gets_a_phrase_command_without_a_minimum(speak):
    rising = Parameters(100.0, (PhraseCommand(0.0, 1.5, 0.25),))
    for resumes, onsets in ((1.6, [0.05]), (2.4, [0.05, 2.15])):
        placed = extract(speak(rising, (0.3, 1.0), (resumes, 3.5)), TONAL, to_stage="phrases")
        assert placed.phrase_table[-1, 0] == pytest.approx(onsets[-1], abs=0.011)


def test_tone_commands_alternate_and_stop_at_a_pause(speak):
    onsets = [0.25, 0.45, 0.65, 0.85, 1.75, 1.95, 2.15]
    tones = [AccentCommand(t, t + 0.2, 0.25 * (-1) ** i) for i, t in enumerate(onsets)]
    truth = Parameters(160.0, (PhraseCommand(0.0, 0.3),), tuple(tones), signed=True)
    utterance = speak(truth, (0.3, 1.1), (1.8, 2.4))
    placed = extract(utterance, TONAL, to_stage="accents")
    assert not [a for a in placed.accents if a.onset < 1.4 < a.offset]
    for tone in tones:
        (found,) = (a for a in placed.accents if a.onset < tone.onset + 0.1 < a.offset)
        assert found.amplitude * tone.amplitude > 0
    assert rmse(extract(utterance, TONAL), utterance.track) < 0.15


@pytest.mark.parametrize("remove", [False, True])
def test_extreme_commands_are_removed_on_request(remove, speak):
    long_low, usual = AccentCommand(0.4, 1.2, 0.04), AccentCommand(1.5, 1.8, 0.3)
    truth = Parameters(
        100.0, (), (long_low, usual, AccentCommand(2.3, 2.36, 1.2)), base_locked=True
    )
    settings = with_changes(PLAIN, {"mixdorff": {"extremes": {"remove": remove}}})
    (result,) = run_stages(speak(truth, (0.1, 3)).with_parameters(truth), settings, first="fine")
    assert len(result.parameters.accents) == (1 if remove else 3)


@pytest.mark.parametrize("column", ["energy", "voicing"])
def test_fine_tuning_passes_over_weak_frames(column, spoken, truth):
    track = spoken.track
    wrong = (track.times > 0.6) & (track.times < 0.75)
    raised = replace(track, measured=track.measured * np.where(wrong, 1.3, 1))
    misses = []
    for tried in (raised, replace(raised, **{column: np.where(wrong, 0.001, 1)})):
        utterance = replace(spoken, track=tried).with_parameters(truth)
        (result,) = run_stages(utterance, PLAIN, first="fine")
        misses.append(abs(residual(result.parameters, track)).max())
    assert misses[0] > 0.1 > 0.01 > misses[1]
