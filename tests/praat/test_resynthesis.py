from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fujiedit.model.commands import Parameters
from fujiedit.model.contour import contour
from fujiedit.model.recording import Recording
from fujiedit.model.track import F0Track
from fujiedit.praat.overlap_add import OverlapAdd
from fujiedit.praat.resynthesis import (
    LOWEST_F0,
    Resynthesizer,
    glottal_pulses,
    range_note,
)
from fujiedit.praat.retiming import manipulation_of
from tests.audio_rigs import resynthesize, semitones_from, voice


@pytest.mark.parametrize("base", [52, 70, 140])
def test_the_result_has_the_models_f0_and_the_originals_level(speech, base):
    parameters = replace(speech.parameters, base_frequency=base)
    result = resynthesize(speech.recording, speech.track, parameters)
    errors = semitones_from(partial(contour, parameters), result)
    assert len(errors) > 0.8 * speech.track.voiced.sum()
    assert np.median(abs(errors)) < 0.25
    assert len(result.samples) == len(speech.recording.samples)
    assert abs(20 * np.log10(result.samples.std() / speech.recording.samples.std())) < 0.5


@pytest.mark.parametrize("base", [52, 140])
def test_overlap_add_gives_the_waveform_that_praats_gives(speech, base):
    from parselmouth.praat import call

    rate = speech.recording.rate
    sound = Recording(speech.recording.samples - speech.recording.samples.mean(), rate)
    times = np.arange(0, sound.duration + 0.01, 0.01)
    f0, target = (
        speech.track.f0_at(times),
        contour(replace(speech.parameters, base_frequency=base), times),
    )
    ours = OverlapAdd(sound.samples, rate, glottal_pulses(sound, f0)).with_f0(target, 0.01)
    praats = call(manipulation_of(sound, f0, target), "Get resynthesis (overlap-add)").values[0]
    # What is left comes from rounding the pulses to samples.
    assert np.corrcoef(ours, praats)[0, 1] > 0.98
    assert ours.std() == pytest.approx(praats.std(), rel=0.01)


def test_a_span_has_the_samples_that_it_has_in_the_whole(speech):
    whole = resynthesize(speech.recording, speech.track, speech.parameters).samples
    melody = partial(contour, speech.parameters)
    for first, stop in [(0, 100), (9000, 47000), (50000, 10**6), (7, 7)]:
        part = Resynthesizer(speech.recording, speech.track).render(melody, first, stop)
        assert np.array_equal(part.samples, whole[first:stop])


def test_pulses_follow_the_corrected_f0():
    recording = Recording(voice(200, 1), 16000)
    missed = F0Track.from_frames(np.arange(100) / 100, np.zeros(100))
    resynthesizer = Resynthesizer(recording, missed)
    melody = partial(contour, Parameters(150))
    assert np.array_equal(resynthesizer.render(melody).samples, recording.samples)
    resynthesizer.use_track(missed.with_corrections(np.arange(50), 200.0))
    errors = semitones_from(melody, resynthesizer.render(melody))
    assert np.median(errors[:40]) == pytest.approx(0, abs=0.1)
    assert np.median(errors[-40:]) == pytest.approx(12 * np.log2(200 / 150), abs=0.1)


def test_a_model_too_low_is_held_at_the_limit_and_that_is_said(speech):
    low = Parameters(30)
    result = resynthesize(speech.recording, speech.track, low)
    assert np.median(abs(semitones_from(lambda _: LOWEST_F0, result))) < 0.25
    assert "held at the limit" in range_note(partial(contour, low), speech.track.voiced_times)
    assert range_note(partial(contour, speech.parameters), speech.track.voiced_times) is None


@given(
    rate=st.sampled_from([8000, 11025, 22050, 44100, 96000]),
    seconds=st.floats(0.001, 0.4),
    f0=st.lists(st.sampled_from([0, 0, 3, 45, 120, 700, 3900, 9000]), min_size=1, max_size=12),
    base=st.sampled_from([1, 100, 1e5]),
    level=st.sampled_from([0, 0.3]),
)
def test_any_track_on_any_sound_gives_samples(rate, seconds, f0, base, level):
    recording = Recording(voice(120, seconds, rate, level), rate)
    track = F0Track.from_frames(np.arange(4 * len(f0)) / 100, np.repeat(f0, 4))
    samples = resynthesize(recording, track, Parameters(base)).samples
    assert len(samples) == len(recording.samples)
    assert np.isfinite(samples).all()
