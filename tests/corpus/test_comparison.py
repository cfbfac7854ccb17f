import csv
import math
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fujiedit.corpus.comparison import agreement, compare, matched_pairs
from fujiedit.formats.pac import write_pac
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.track import F0Track

accents = st.lists(
    st.builds(
        lambda onset, length, size: AccentCommand(onset / 16, (onset + length) / 16, size),
        st.integers(0, 24),
        st.integers(1, 6),
        st.sampled_from([0.3, 0.3, -0.3]),
    ),
    max_size=8,
).map(lambda commands: Parameters(100, (), tuple(commands)).accents)


def distance(a, b):
    return (abs(a.onset - b.onset) + abs(a.offset - b.offset)) / 2


@given(accents, accents, st.sampled_from([0, 0.125, 0.25, 2]))
def test_matching_is_the_best_of_all_that_keep_the_order(first, second, tolerance):
    @cache
    def best(i, j):
        if i == len(first) or j == len(second):
            return 0, 0
        choices, apart = [best(i + 1, j), best(i, j + 1)], distance(first[i], second[j])
        if apart <= tolerance and first[i].amplitude == second[j].amplitude:
            count, closeness = best(i + 1, j + 1)
            choices.append((count + 1, closeness - apart))
        return max(choices)

    pairs = matched_pairs(first, second, tolerance)
    assert (len(pairs), -sum(distance(*pair) for pair in pairs)) == best(0, 0)


@pytest.fixture
def other():
    moved = (AccentCommand(0.36, 0.6, 0.5), AccentCommand(1.14, 1.5, 0.24))
    return Parameters(100.0, (PhraseCommand(0.5, 0.4),), (*moved, AccentCommand(1.8, 1.9, 0.2)))


def test_the_errors_of_navas_by_hand(utterance, other):
    figures = agreement([compare(utterance.parameters, other)])
    expected = {
        **{"accents_matched": 2, "accents_inserted": 1, "accents_deleted": 0, "accent_f1": 0.8},
        **{"phrases_matched": 0, "phrases_inserted": 1, "phrases_deleted": 1},
        "accent_amplitude_mean_error": (0.1 + 0.06) / 2,
        "accent_amplitude_relative_error": (0.1 / 0.4 + 0.06 / 0.3) / 2,
        "accent_position_mean_error": 0.06,
        "accent_position_relative_error": (0.06 / 0.3 + 0.06 / 1.2) / 2,
        "accent_duration_mean_error": 0.06,
        "accent_duration_relative_error": 0.2,
    }
    assert {name: figures[name] for name in expected} == pytest.approx(expected)
    assert math.isnan(figures["phrase_position_mean_error"])
    from_words = agreement([compare(utterance.parameters, other, tier=utterance.tiers[0])])
    assert from_words["accent_position_relative_error"] == pytest.approx(0.06 / 0.1)


def test_f0mse_is_over_voiced_frames_and_averaged_over_utterances(parameters):
    times = np.arange(300) / 100
    track = F0Track.from_frames(times, np.where(times < 1, 100, 0))
    higher = replace(parameters, base_frequency=100 * math.exp(0.2))
    differs_when_unvoiced = replace(parameters, accents=parameters.accents[:1])
    comparisons = [compare(parameters, each, track) for each in (higher, differs_when_unvoiced)]
    assert agreement(comparisons)["f0mse"] == pytest.approx(0.04 / 2)


def figures_of(printed):
    return dict(line.split("\t") for line in printed.splitlines())


def test_two_files(command, parameters, other):
    write_pac("a.PAC", parameters, duration=2)
    write_pac("b.PAC", other, duration=2)
    status, printed, warnings = command("compare a.PAC b.PAC")
    assert (status, figures_of(printed)["accents_inserted"]) == (0, "1")
    assert "F0MSE is over all" in warnings[0]
    tight = figures_of(command("compare a.PAC b.PAC --tolerance 0.01 --phrase-tolerance 1")[1])
    assert (tight["accents_matched"], tight["phrases_matched"]) == ("0", "1")


def test_folders_pair_by_name_and_say_what_is_left(command, save, utterance, other):
    for name in ("x/one/a", "x/two/a", "x/alone", "x/broken"):
        save(utterance, name)
    write_pac("y/one/a.PAC", utterance.parameters, duration=2)
    write_pac("y/two/a.PAC", other, duration=2)
    Path("y/broken.PAC").write_text("no")
    status, printed, errors = command("compare x y --out details.csv")
    assert (status, figures_of(printed)["utterances"]) == (1, "2")
    assert ["alone" in errors[0], "broken.PAC" in errors[1], len(errors)] == [True, True, 2]
    rows = list(csv.DictReader(Path("details.csv").read_text().splitlines()))
    assert [(r["utterance"], r["accents_inserted"]) for r in rows] == [
        ("one/a", "0"),
        ("two/a", "1"),
    ]


def test_unchecked_utterances_that_meet_themselves_are_pointed_out(command, save, utterance, other):
    save(utterance.with_parameters(other), "edited")
    save(replace(utterance, status="checked"), "accepted")
    assert command("compare . --version-b automatic")[2] == []
    save(utterance, "unseen")
    [warning] = command("compare . --version-b automatic")[2]
    assert "1 of 3 utterances are unchecked" in warning


def test_versions_of_one_utterance(command, save, utterance, other):
    save(utterance.with_parameters(other))
    write_pac("a.truth", other, duration=2)
    assert figures_of(command("compare . --version-b automatic")[1])["accents_deleted"] == "1"
    assert figures_of(command("compare . --version-a .truth")[1])["f0mse"] == "0"
    status, _, errors = command("compare . --version-b hers")
    assert (status, len(errors)) == (1, 1)
    assert "'automatic', 'mine'" in errors[0]
