from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fujiedit.annotation.matching import matching_stretches
from fujiedit.listening.transplant import keeping, transplanted
from fujiedit.model.arrays import SEMITONES_PER_LN
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import log_contour
from fujiedit.model.labels import Label, Tier
from fujiedit.model.utterance import Utterance

SAID = "das schwar ze blatt be fin det sich da o ben"
FIT = Parameters(
    180.0,
    (PhraseCommand(-0.1, 0.6),),
    (AccentCommand(0.35, 0.6, 0.5), AccentCommand(1.2, 1.4, 0.2), AccentCommand(1.95, 2.2, 0.4)),
)


def reading(text, lengths=(0.2,), start=0.2, tier="syllables"):
    """Each `_` is a pause."""
    edges = start + np.cumsum([0, *np.resize(lengths, len(text.split()))])
    spans = zip(pairwise(edges.tolist()), text.split(), strict=True)
    return Utterance("it", tiers=(Tier(tier, tuple(Label(*s, word) for s, word in spans)),))


def means(commands, utterance):
    labels = [label for label in utterance.tiers[0].labels if label.text != "_"]
    values = [log_contour(commands, np.linspace(s.start, s.end, 20)).mean() for s in labels]
    return SEMITONES_PER_LN * np.array(values)


@pytest.mark.parametrize(
    ("target", "phrases"),
    [
        (reading(SAID, (0.12, 0.2, 0.15), 0.7), 1),
        (reading(SAID, (0.3, 0.2, 0.26), 0.0), 1),
        (reading(SAID.replace("blatt", "blatt _ _ _ _")), 2),
    ],
)
def test_each_syllable_gets_the_pitch_that_it_had(target, phrases):
    source = reading(SAID)
    carried = transplanted(FIT, source, target).commands
    assert abs(means(FIT, target) - means(FIT, source)).mean() > 1
    assert abs(means(carried, target) - means(FIT, source)).mean() < 0.5
    assert (len(carried.phrases), len(carried.accents)) == (phrases, 3)
    assert (carried.base_frequency, carried.accents[0].beta) == (180, 20)


@pytest.mark.parametrize(
    ("text", "tier", "partners", "left"),
    [
        (
            "Das ˈschwar tse blatt, be fin det sich da o bm",
            "syllables",
            {"ze": "tse", "ben": "bm"},
            [],
        ),
        ("das schwar ze be fin det sich äh da o ben", "syllables", {"da": "da"}, ["blatt", "äh"]),
        ("Das schwarze Blatt befindet sich da oben", "words", {"be fin det": "befindet"}, []),
    ],
)
def test_labels_match_despite_spelling_gaps_and_other_divisions(text, tier, partners, left):
    pairs, unmatched = matching_stretches(reading(SAID), reading(text, tier=tier))
    assert {a.text: b.text for a, b in pairs}.items() >= partners.items()
    assert unmatched == left


@pytest.mark.parametrize(
    ("target", "cause"),
    [
        (Utterance("bare"), "bare has no labelled words"),
        (reading("der lap pen liegt auf dem eis schrank"), "not those of the same sentence"),
        (reading("S W S W"), "it has no labelled words"),
        (reading("das sich ben"), "not those of the same sentence"),
    ],
)
def test_without_matching_labels_the_times_stay_and_that_is_said(target, cause):
    found = transplanted(FIT, reading(SAID), target)
    assert (found.commands, found.is_carried) == (FIT, False)
    assert cause in found.notes[0]


def test_parts_of_the_own_fit_can_be_kept():
    own = Parameters(90.0, (PhraseCommand(0.0, 0.1, 3.0),), (AccentCommand(1, 2, 0.1),), gamma=1.0)
    utterance = Utterance("").with_parameters(own)
    assert keeping(["fb"], utterance, FIT) == replace(FIT, base_frequency=90)
    assert keeping(["fb", "accents"], utterance, FIT) == replace(own, phrases=FIT.phrases)
    assert keeping(["phrases"], utterance, FIT) == replace(FIT, phrases=own.phrases)


@given(
    lengths=st.lists(st.sampled_from([0.001, 0.05, 0.2, 3.0]), min_size=1, max_size=5),
    accents=st.lists(st.tuples(*[st.sampled_from([-1, 0, 0.5, 0.5001, 2, 9])] * 3), max_size=4),
    magnitude=st.sampled_from([-0.3, 0, 0.5]),
)
def test_any_commands_on_any_timing_give_commands(lengths, accents, magnitude):
    commands = Parameters(100, (PhraseCommand(0, magnitude),), [AccentCommand(*a) for a in accents])
    target = reading(SAID.replace("blatt", "_ _"), lengths)
    carried = transplanted(commands, reading(SAID), target).commands
    assert np.isfinite(means(carried, target)).all()
