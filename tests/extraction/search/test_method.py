from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fujiedit.extraction.running import extract, run_stages, stage_range, stages_of
from fujiedit.extraction.settings import Settings
from fujiedit.formats.pac import write_pac
from fujiedit.formats.reading import read_parameters
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import rmse
from fujiedit.model.editing import with_alpha, with_beta
from fujiedit.model.labels import Label, Tier
from fujiedit.model.oddities import odd_commands
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance


def of_f0(f0):
    return Utterance("test", F0Track.from_frames(np.arange(len(f0)) / 100, f0))


def wandering(seed, frames=300):
    """F0 that no commands made, with gaps and wild frames."""
    random = np.random.default_rng(seed)
    f0 = 150 * np.exp(random.normal(0, random.uniform(0.002, 0.05), frames).cumsum())
    f0[random.random(frames) < 0.02] *= random.uniform(0.3, 3)
    f0[5:] *= (random.random(frames // 10) < 0.7).repeat(10)[5:]
    return of_f0(f0)


def test_finds_the_commands(sentence, speak, assert_recovered):
    assert_recovered(extract(speak(sentence)), sentence)


def test_gives_the_same_commands_every_time():
    assert extract(wandering(1)) == extract(wandering(1))


def test_each_stage_shows_something_and_fits_better(sentence, speak):
    results = list(run_stages(speak(sentence), Settings()))
    names = ["weigh", "words", "base", "phrases", "commands", "refine"]
    assert [result.stage for result in results] == names
    assert len({curve.name for result in results for curve in result.curves}) >= len(names)
    assert [len(result.parameters.commands) for result in results] == [0, 0, 0, 2, 7, 7]
    errors = [result.error for result in results[2:]]
    assert errors == sorted(errors, reverse=True)


def test_the_stages_keep_their_released_numbers():
    names = [stage.name for stage in stages_of(Settings())]
    last = [names[stage_range(Settings(), last=number)[-1]] for number in "1234"]
    assert last == ["weigh", "base", "commands", "refine"]


def test_one_word_can_have_an_accent_and_a_boundary_rise(speak):
    accents = AccentCommand(0.15, 0.35, 0.4), AccentCommand(0.8, 1.0, 0.5)
    truth = Parameters(110.0, (PhraseCommand(-0.2, 0.3),), accents)
    word = Tier("words", (Label(0.1, 1.0, "really?"),))
    found = extract(speak(truth, seconds=1.0, tiers=[word]))
    assert [accent.link.kind for accent in found.accents] == ["word", "boundary"]


def test_refining_starts_from_the_commands_that_it_is_handed(sentence, speak):
    few = replace(sentence, accents=sentence.accents[:4])
    (result,) = run_stages(speak(sentence, given=few), Settings(), first="refine")
    assert len(result.parameters.accents) == 4
    assert result.parameters != few


@pytest.mark.parametrize("factor", [0.5, 2.0])
def test_withstands_octave_errors(sentence, speak, assert_recovered, factor):
    def spoil(times, f0):
        f0[((times > 0.5) & (times < 0.65)) | ((times > 2.25) & (times < 2.45))] *= factor

    assert_recovered(extract(speak(sentence, spoil=spoil)), sentence)


def test_withstands_creak(sentence, speak, assert_recovered):
    def spoil(times, f0):
        f0[-20:] *= np.random.default_rng(0).uniform(0.45, 0.8, 20)

    assert_recovered(extract(speak(sentence, spoil=spoil)), sentence)


def test_a_high_accent_is_not_taken_for_an_octave_error(sentence, speak, assert_recovered):
    high = replace(sentence.accents[3], amplitude=0.8)
    lively = replace(sentence, accents=(*sentence.accents[:3], high, sentence.accents[4]))
    assert_recovered(extract(speak(lively)), lively)


def test_a_long_pause_holds_no_commands(sentence, speak, assert_recovered):
    twice = sentence.with_commands(
        [
            *sentence.commands,
            *(replace(p, onset=p.onset + 60) for p in sentence.phrases),
            *(replace(a, onset=a.onset + 60, offset=a.offset + 60) for a in sentence.accents),
        ]
    )

    def spoil(times, f0):
        f0[(times > 4) & (times < 60.1)] = 0

    assert_recovered(extract(speak(twice, seconds=64, spoil=spoil)), twice)


def test_more_detail_fits_better_with_more_commands():
    utterance = wandering(4, frames=600)
    fits = [extract(utterance, Settings(detail=detail)) for detail in (0.0, 0.5, 1.0)]
    assert len(fits[0].commands) < len(fits[1].commands) < len(fits[2].commands)
    assert rmse(fits[0], utterance.track) > rmse(fits[2], utterance.track)


def test_estimates_the_time_constants(sentence, speak, assert_recovered):
    truth = with_beta(with_alpha(sentence, 3.0), 27.0)
    found = extract(speak(truth), Settings(estimate_time_constants=True))
    assert_recovered(found, truth)
    assert (found.alpha, found.beta) == pytest.approx((3.0, 27.0), rel=0.1)


def test_works_around_locked_commands_and_a_fixed_base(sentence, speak):
    locked = (replace(sentence.phrases[1], locked=True), AccentCommand(0.9, 1.1, 0.2, locked=True))
    utterance = speak(sentence, given=sentence.with_commands(locked))
    found = extract(utterance, Settings(base_frequency=108.0))
    assert set(locked) < set(found.commands)
    assert found.base_frequency == 108.0
    assert len(found.phrases) == 2
    assert not odd_commands(found)
    assert rmse(found, utterance.track) < 0.5


def test_finds_commands_of_both_signs_in_a_tone_language(speak):
    signs = [1, -1, 1, -1, 1, -1]
    accents = [AccentCommand(0.2 + 0.3 * k, 0.38 + 0.3 * k, 0.3 * s) for k, s in enumerate(signs)]
    truth = Parameters(200.0, [PhraseCommand(-0.2, 0.25)], accents, signed=True)
    found = extract(speak(truth, seconds=2.1), Settings(signed=True))
    assert np.sign(found.accent_table[:, 2]).tolist() == signs


@pytest.mark.parametrize(
    "f0",
    [[120.0] * 5, [120.0] * 300, [120.0, 0, 0, 0] * 5, [100.0] * 3 + [0] * 3000 + [130.0] * 3],
    ids=["five frames", "flat", "single frames", "far apart"],
)
@pytest.mark.parametrize("options", [{}, {"signed": True, "estimate_time_constants": True}])
def test_hardly_any_melody_is_still_fitted(f0, options):
    utterance = of_f0(f0)
    found = extract(utterance, Settings(**options))
    assert rmse(found, utterance.track) < 1.0
    assert not odd_commands(found)


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.booleans(), st.sampled_from([0.0, 0.5, 1.0]))
def test_nothing_is_odd_even_after_rounding(tmp_path, seed, signed, detail):
    utterance = wandering(seed)
    found = extract(utterance, Settings(signed=signed, detail=detail))
    write_pac(tmp_path / "fit.PAC", found, duration=3.0)
    read = replace(read_parameters(tmp_path / "fit.PAC"), signed=signed)
    low, high = np.percentile(np.exp(utterance.track.voiced_log_f0), [5, 75 if signed else 50])
    assert not odd_commands(read)
    assert 0.6 * low < read.base_frequency < high
