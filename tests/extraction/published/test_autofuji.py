from dataclasses import replace
from itertools import combinations, pairwise, product

import numpy as np
import pytest

from fujiedit.annotation.sentences import read_sentences
from fujiedit.errors import FujieditError
from fujiedit.extraction.autofuji.grid import best_pulses
from fujiedit.extraction.presets import with_changes
from fujiedit.extraction.running import extract, run_stages
from fujiedit.extraction.settings import Settings
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import accent_component
from fujiedit.model.labels import Label, Tier

AUTOFUJI = Settings(method="autofuji")


def tier(name, *texts, duration=0.5):
    labels = (Label(i * duration, (i + 1) * duration, text) for i, text in enumerate(texts))
    return Tier(name, tuple(labels))


def sentences(*tiers, text=""):
    return read_sentences(tiers, tier_name="", text=text, pause=0.7)


@pytest.mark.parametrize("seed", range(5))
def test_the_chain_is_as_good_as_an_exhaustive_search(seed):
    times, model = np.arange(150) / 100, Parameters(100.0)
    target = np.interp(times, times[::15], np.random.default_rng(seed).uniform(0, 0.5, 10))
    grids = [start + np.array([0, 0.2, 0.4]) for start in (0, 0.3, 0.6)]
    choices, amplitudes = [np.array(list(combinations(g, 2))) for g in grids], [0.1, 0.3, 0.5]

    def error(pulses):
        return np.sum((target - accent_component(replace(model, accents=pulses), times)) ** 2)

    options = [[AccentCommand(*t, size) for t in c for size in amplitudes] for c in choices]
    chains = [c for c in product(*options) if all(b.onset > a.offset for a, b in pairwise(c))]
    found = best_pulses(choices, np.array(amplitudes), times, target, model=model, least_gap=0.02)
    assert error(found) == pytest.approx(min(map(error, chains)), rel=1e-3)


def test_the_constraints_of_the_paper_hold(speak):
    # The second accent starts before its group and the third is too short: neither is allowed.
    accents = (0.4, 0.7, 0.33), (0.9, 1.3, 0.41), (1.6, 1.65, 0.6), (2.0, 2.3, 0.5)
    truth = Parameters(100.0, (PhraseCommand(0.1, 0.4),), tuple(AccentCommand(*a) for a in accents))
    words = [(0.5, 1.0, "a 1"), (1.0, 1.5, "b 2"), (1.5, 2.2, "c 2?")]
    found = extract(speak(truth, (0.5, 2.2), words=words), AUTOFUJI)
    onsets, offsets, amplitudes, _ = found.accent_table.T
    assert found.phrase_table[:, 0] == pytest.approx([0.18])
    assert onsets[0] < 0.5 and (onsets[1:] >= [1.0, 1.5, 1.5 + 0.6 * 0.7 - 1e-9]).all()
    assert (offsets[:3] <= [1.0, 1.5, 2.2]).all()
    assert (offsets - onsets > 0.0999).all() and (onsets[1:] - offsets[:-1] > 0.0199).all()
    steps = np.r_[
        onsets / 0.02, offsets / 0.02, amplitudes / 0.05, found.phrases[0].magnitude / 0.05
    ]
    assert steps == pytest.approx(steps.round())


def test_ap_can_be_set_by_sentence_type(spoken):
    changes = {"autofuji": {"statement_magnitude": 0.33, "question_magnitude": 0.21}}
    found = extract(replace(spoken, text="One two. Three four?"), with_changes(AUTOFUJI, changes))
    assert [(p.magnitude, p.locked) for p in found.phrases] == [(0.33, False), (0.21, False)]
    assert len(found.accents) == 5


def test_unvoiced_frames_count_on_request(spoken):
    counts = []
    for wanted in (False, True):
        settings = with_changes(AUTOFUJI, {"autofuji": {"count_unvoiced": wanted}})
        counts.append(len(next(run_stages(spoken, settings)).curves[0].times))
    assert counts[1] - counts[0] == 12


def test_accent_position_is_read_from_the_group_or_the_tiers_below():
    groups = tier("AG", "1", "etxea 2", "'ama", "la.'gu.na", "mutiˈla", "don't")
    (sentence,) = sentences(tier("words", "x"), groups)
    assert [g.has_late_accent for g in sentence.groups] == [False, True, False, True, True, False]
    syllables = tier("syllables", "'ca", "sa", "ca", "'fé", duration=0.25)
    phones = tier("phones", "AE1", "ER0", "AH0", "AW1", duration=0.25)
    for below in (syllables, phones):
        (sentence,) = sentences(tier("words", "x", "y"), below)
        assert [group.has_late_accent for group in sentence.groups] == [False, True]


def test_sentences_end_at_punctuation_and_long_pauses():
    found = sentences(tier("words", "a", "b?", "c", "", "d", "", "", "e"), text="… e?")
    assert [(len(s.groups), s.is_question) for s in found] == [(2, True), (2, False), (1, True)]


def test_missing_or_foreign_labels_are_explained(spoken):
    with pytest.raises(FujieditError, match="needs labels"):
        extract(replace(spoken, tiers=()), AUTOFUJI)
    with pytest.raises(FujieditError, match="no voiced frame lies within"):
        extract(replace(spoken, tiers=(Tier("words", (Label(9, 10, "a"),)),)), AUTOFUJI)
