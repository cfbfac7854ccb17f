"""Accuracy on the example recordings.

They have no labeller's commands. The list of function words below is model-written, and the
phrase starts are the aligner's pauses.
"""

from dataclasses import replace

import numpy as np
import pytest

from fujiedit.annotation.cues import read_cues
from fujiedit.corpus.comparison import agreement, compare
from fujiedit.extraction.running import extract
from fujiedit.extraction.settings import Settings
from fujiedit.formats.audio import read_recording
from fujiedit.formats.opening import open_utterance
from fujiedit.model.contour import rmse
from fujiedit.model.doubts import faulty_commands, is_uncertain
from fujiedit.model.recording import Recording
from fujiedit.paths import resource_folder
from fujiedit.pitch.tracker import measure_f0

FUNCTION_WORDS = "a an and be been for had have he his in is of than them there to was"
BLIND = Settings(tier="")


@pytest.fixture(scope="module")
def examples():
    paths = sorted((resource_folder() / "examples").glob("*.flac"))
    return [
        replace(open_utterance(path).utterance, track=measure_f0(read_recording(path)))
        for path in paths
    ]


@pytest.fixture(scope="module")
def guided(examples):
    return [extract(utterance) for utterance in examples]


@pytest.fixture(scope="module")
def blind(examples):
    return [extract(utterance, BLIND) for utterance in examples]


@pytest.mark.parametrize("fits", ["guided", "blind"])
def test_fits_are_close_with_few_commands_and_none_to_strike(examples, fits, request):
    pairs = list(zip(examples, request.getfixturevalue(fits), strict=True))
    assert np.median([rmse(fit, utterance.track) for utterance, fit in pairs]) < 1.0
    seconds = sum(np.ptp(utterance.track.voiced_times) for utterance in examples)
    assert 1.1 < sum(len(fit.accents) for _, fit in pairs) / seconds < 2.2
    for utterance, fit in pairs:
        assert not faulty_commands(fit, utterance.track)
        for phrase in fit.phrases:
            is_late = phrase.onset + 1 / phrase.alpha > utterance.track.voiced_times[-1]
            assert not is_late or is_uncertain(phrase)
            assert not any(a.onset < phrase.onset < a.offset - 0.15 for a in fit.accents)


def test_accents_belong_to_content_words(guided):
    words = [accent.link.text.lower() for fit in guided for accent in fit.accents]
    assert np.mean([word not in FUNCTION_WORDS.split() for word in words]) >= 0.8


def test_each_sentence_and_each_clear_pause_begins_a_phrase(examples, guided):
    for utterance, fit in zip(examples, guided, strict=True):
        junctions = read_cues(utterance.tiers, utterance.text).junctions
        expected = {junction.link for junction in junctions if junction.pause >= 0.2}
        assert expected <= {phrase.link for phrase in fit.phrases}


def test_an_inaudible_change_leaves_the_commands(examples, blind):
    comparisons = []
    for utterance, fit in zip(examples, blind, strict=True):
        sound = read_recording(utterance.recording_path)
        later = Recording(np.pad(sound.samples, (round(0.015 * sound.rate), 0)), sound.rate)
        again = extract(replace(utterance, track=measure_f0(later)), BLIND)
        comparisons.append(compare(fit, again))
    figures = agreement(comparisons)
    assert figures["accent_f1"] >= 0.85
    assert figures["phrase_f1"] >= 0.85
