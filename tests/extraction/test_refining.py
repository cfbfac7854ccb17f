from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fujiedit.errors import FujieditError
from fujiedit.extraction.refining import (
    convert_convention,
    extract_span,
    polish,
    refit_amplitudes,
)
from fujiedit.extraction.settings import Settings
from fujiedit.model.commands import AccentCommand
from fujiedit.model.contour import log_contour, rms_semitones
from fujiedit.model.editing import replaced, span_of
from fujiedit.model.oddities import odd_commands
from fujiedit.model.utterance import Utterance

SETTINGS = Settings()


def without(parameters, *commands):
    return parameters.with_commands(c for c in parameters.commands if c not in commands)


def test_a_selection_is_extracted_anew(sentence, speak, assert_recovered):
    wrong = replaced(
        without(sentence, sentence.phrases[1]), {sentence.accents[3]: AccentCommand(2.1, 3.0, 0.2)}
    )
    found = extract_span(speak(sentence, given=wrong), SETTINGS, 1.8, 3.1)
    assert_recovered(found, sentence)


@settings(max_examples=25)
@given(st.floats(-0.5, 3.5), st.floats(0.7, 3))
def test_everything_outside_a_selection_stays_exactly(sentence, speak, start, length):
    end = start + length
    locked = AccentCommand(1.0, 1.1, 0.1, locked=True)
    wrong = replace(replaced(sentence, {sentence.accents[1]: locked}), base_frequency=97.3)
    found = extract_span(speak(sentence, given=wrong), SETTINGS, start, end)

    def outside(parameters):
        return [c for c in parameters.commands if span_of(c)[0] < start or span_of(c)[1] > end]

    assert outside(found) == outside(wrong)
    assert locked in found.accents
    assert found.base_frequency == 97.3
    assert not odd_commands(found)


@pytest.mark.parametrize("span", [(-1.0, 0.05), (20.0, 30.0)])
def test_a_selection_without_voice_is_reported(sentence, speak, span):
    with pytest.raises(FujieditError, match="no voiced frame in the selection"):
        extract_span(speak(sentence), SETTINGS, *span)


def test_an_utterance_without_f0_is_reported():
    with pytest.raises(FujieditError, match="no F0"):
        extract_span(Utterance("empty"), SETTINGS, 1.0, 2.0)


def test_polishing_moves_only_the_chosen_unlocked_commands(sentence, speak, assert_recovered):
    rough, locked = AccentCommand(2.4, 2.95, 0.2), replace(sentence.accents[0], locked=True)
    wrong = replaced(sentence, {sentence.accents[3]: rough, sentence.accents[0]: locked})
    found = polish(speak(sentence, given=wrong), SETTINGS, [rough, locked])
    assert_recovered(found, sentence)
    assert without(found, found.accents[3]) == without(wrong, rough)


def test_a_command_far_from_any_f0_is_left_alone(sentence, speak):
    stray = AccentCommand(30.0, 30.2, 0.3)
    more = sentence.with_commands([*sentence.commands, stray])
    assert polish(speak(sentence, given=more), SETTINGS, [stray]) == more


def test_refitting_amplitudes_keeps_the_times(sentence, speak, assert_recovered):
    flat = replace(sentence, accents=[replace(a, amplitude=0.1) for a in sentence.accents])
    found = refit_amplitudes(speak(sentence, given=flat), SETTINGS, flat.commands)
    assert_recovered(found, sentence)
    assert (found.accent_table[:, :2] == flat.accent_table[:, :2]).all()
    assert (found.phrase_table[:, 0] == flat.phrase_table[:, 0]).all()
    assert found.base_frequency == flat.base_frequency


@pytest.mark.parametrize("change", [{"convention": "step"}, {"gamma": 0.8}])
def test_a_conversion_keeps_the_contour_better_than_relabelling(sentence, change):
    old, times = replace(sentence, **change), np.arange(400) / 100
    new = convert_convention(old, "pulse", gamma=0.9)
    shifts = [log_contour(p, times) - log_contour(old, times) for p in (new, sentence)]
    assert rms_semitones(shifts[0]) < 0.7 * rms_semitones(shifts[1])
    assert replace(new, accents=()) == replace(sentence, accents=())
