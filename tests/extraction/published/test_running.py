from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fujiedit.errors import FujieditError
from fujiedit.extraction.base_frequency import hirose_base_frequency
from fujiedit.extraction.methods import METHODS
from fujiedit.extraction.origins import fit_origin
from fujiedit.extraction.presets import with_changes
from fujiedit.extraction.running import extract, run_stages, stages_of
from fujiedit.extraction.settings import Settings
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import rmse
from fujiedit.model.labels import Label, Tier
from fujiedit.model.oddities import odd_commands
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance

PUBLISHED = [name for name in METHODS if name != "search"]
MIXDORFF = Settings(method="mixdorff")
every_method = pytest.mark.parametrize("method", METHODS)


@every_method
def test_planted_commands_are_found(method, spoken, truth):
    found = extract(spoken, Settings(method=method))
    assert rmse(found, spoken.track) < 0.3
    assert found.accent_table[:, :3] == pytest.approx(truth.accent_table[:, :3], abs=0.08)
    strong = [phrase.onset for phrase in found.phrases if phrase.magnitude > 0.1]
    assert strong == pytest.approx(truth.phrase_table[:, 0], abs=0.25)


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("method", PUBLISHED)
def test_stepping_equals_running_all_and_every_stage_shows_something(method, signed, spoken):
    chosen, utterance = Settings(method=method, signed=signed), spoken
    for stage, whole in zip(stages_of(chosen), run_stages(spoken, chosen), strict=True):
        (step,) = run_stages(utterance, chosen, first=stage.name, last=stage.name)
        assert (step.stage, step.parameters) == (whole.stage, whole.parameters)
        assert step.error >= 0 and step.rmse == rmse(step.parameters, spoken.track)
        assert step.curves
        assert all(c.times.shape == c.values.shape for c in step.curves)
        utterance = utterance.with_extraction(step.parameters, "")


def test_a_later_stage_starts_from_the_edited_commands(spoken):
    placed = extract(spoken, MIXDORFF, to_stage="accents")
    edited = spoken.with_parameters(replace(placed, accents=placed.accents[:1]))
    *_, last = run_stages(edited, MIXDORFF, first="apart")
    assert len(last.parameters.accents) == 1
    assert extract(edited, MIXDORFF, to_stage="1").commands == ()


@every_method
def test_locked_values_and_the_convention_come_out_as_they_went_in(method, spoken):
    locked = PhraseCommand(2.3, 0.31, 3.0, True), AccentCommand(0.6, 0.9, 0.33, 25.0, True)
    given = Parameters(93.7, convention="step", gamma=0.8, base_locked=True).with_commands(locked)
    chosen = Settings(method=method, base_frequency=120.0)
    for result in run_stages(spoken.with_parameters(given), chosen):
        found = result.parameters
        assert found.with_commands(c for c in found.commands if c.locked).commands == locked
        assert (found.base_frequency, found.base_locked) == (93.7, True)
        assert (found.convention, found.gamma) == ("step", 0.8)
        assert not odd_commands(found)


@every_method
def test_settings_reach_the_parameters(method, spoken):
    chosen = Settings(method=method, base_frequency=95.5, alpha=3.0, beta=25.0, signed=True)
    found = extract(spoken, with_changes(chosen, {"kruschke": {"refine_time_constants": False}}))
    assert (found.base_frequency, found.base_locked, found.signed) == (95.5, False, True)
    assert {found.alpha, *found.phrase_table[:, 2]} == {3.0}
    assert {found.beta, *found.accent_table[:, 3]} == {25.0}


def test_corrections_count_and_uneven_frames_do_too(spoken):
    track = spoken.track
    frames = np.arange(60, 75)
    halved = track.with_corrections(frames, track.f0[frames] / 2)
    mended = F0Track.from_frames(track.times, halved.f0).with_corrections(frames, track.f0[frames])
    assert extract(replace(spoken, track=mended), MIXDORFF) == extract(spoken, MIXDORFF)
    points = F0Track.from_frames(track.voiced_times[::2], track.f0[track.voiced][::2])
    assert rmse(extract(replace(spoken, track=points), MIXDORFF), track) < 0.3


def test_the_hirose_rule_pools_all_tracks(spoken):
    tracks = [F0Track.from_frames([0, 0.01], [f0, 0]) for f0 in (100, 121)]
    assert hirose_base_frequency(iter(tracks)) == pytest.approx(110 / 1.1**3, abs=0.01)
    found = extract(spoken, replace(MIXDORFF, base_rule="hirose"))
    assert found.base_frequency == hirose_base_frequency([spoken.track])
    with pytest.raises(FujieditError, match="no voiced frame"):
        hirose_base_frequency([])


def test_what_cannot_be_run_is_explained(spoken):
    few = F0Track.from_frames([0, 0.01, 0.02], [100, 0, 100])
    for utterance, chosen, stages, message in [
        (Utterance("u"), MIXDORFF, {}, "no F0"),
        (Utterance("u", few), MIXDORFF, {}, "2 voiced frames"),
        (spoken, MIXDORFF, {"last": "end"}, "no stage 'end'; its stages are smooth, split"),
        (spoken, MIXDORFF, {"first": "fine", "last": "split"}, "comes before"),
        (spoken, Settings(method="guess"), {}, "no method 'guess'"),
    ]:
        with pytest.raises(FujieditError, match=message):
            list(run_stages(utterance, chosen, **stages))


def test_a_run_is_described_by_the_changes_that_bear_on_it():
    changes = {"alpha": 3, "mixdorff": {"momel": {"dip": 0.1}}, "narusawa": {"pause": 1}}
    described = str(
        replace(fit_origin(with_changes(MIXDORFF, changes), to_stage="joint"), release="")
    )
    assert described == "mixdorff, alpha = 3.0, mixdorff.momel.dip = 0.1, up to the stage joint"


# Each is a gap and then a voiced glide: frames of both, and the F0 at either end.
F0 = st.sampled_from([60.0, 100.0, 101.0, 140.0, 200.0, 500.0])
GLIDES = st.tuples(st.sampled_from([0, 1, 8, 45, 150]), st.sampled_from([1, 2, 5, 12, 60]), F0, F0)


@pytest.mark.parametrize("method", PUBLISHED)
@settings(max_examples=30)
@given(glides=st.lists(GLIDES, min_size=1, max_size=5), signed=st.booleans())
def test_any_track_gives_sound_commands(method, glides, signed):
    f0 = np.concatenate([np.r_[np.zeros(gap), np.linspace(a, b, n)] for gap, n, a, b in glides])
    track = F0Track.from_frames(np.arange(len(f0) + 5) / 100, np.r_[f0, [f0[-1]] * 5])
    words = Tier("words", tuple(Label(t, t + 0.3, "a") for t in np.arange(0, track.end, 0.3)))
    chosen = Settings(method=method, signed=signed)
    for result in run_stages(Utterance("u", track, (words,)), chosen):
        assert np.isfinite([result.error, result.rmse]).all()
        assert not odd_commands(result.parameters)
