"""The parts of the decoder, each against a slow and plain way of computing the same thing."""

from dataclasses import replace
from itertools import combinations, pairwise, product

import numpy as np
import pytest

from fujiedit.annotation.label_slots import label_slots
from fujiedit.annotation.slots import BARRED
from fujiedit.extraction.search import beam, kalman
from fujiedit.extraction.search.automaton import (
    END_ACCENT,
    START_ACCENT,
    START_PHRASE,
    WAIT,
    automaton_for,
)
from fujiedit.extraction.search.consensus import _best_in_order, agreed_commands
from fujiedit.extraction.search.costs import DURATIONS, Costs, touching_cost
from fujiedit.extraction.search.evidence import weigh
from fujiedit.extraction.search.moves import accent_costs, moves_for
from fujiedit.extraction.search.priors import INTONATION, Misfit, Priors
from fujiedit.extraction.search.readings import Drawn, Readings, draw_readings
from fujiedit.extraction.search.steps import FRAMES_PER_STEP, STEP, TURN, Steps
from fujiedit.model.arrays import SEMITONES_PER_LN
from fujiedit.model.commands import Parameters
from fujiedit.model.contour import accent_response, phrase_response
from fujiedit.model.labels import Label, Tier
from fujiedit.model.track import F0Track

PRIORS = Priors(misfit=Misfit(phrase_shift=0.0, edge_shift=0.0))
AUTOMATON = automaton_for(PRIORS, 2.0, 20.0, 0.9, "pulse", False)
JITTER, BASE_SPREAD = 0.05**2, 0.05


@pytest.fixture
def gaussian(monkeypatch):
    """Student's t becomes the normal distribution, and small sizes cost nothing extra."""
    freedom = 1e4
    for name, value in (
        ("_FREEDOM", freedom),
        ("_T_EXPONENT", (freedom + 1) / 2),
        ("_PER_FREEDOM", 1 / (freedom + 1)),
    ):
        monkeypatch.setattr(kalman, name, np.float64(value))
    monkeypatch.setattr(kalman, "_SIZE_FLOOR", -10.0)
    return (freedom + 1) / 2 * np.log(freedom)


def closed_form(values, phrases, accents):
    """Return the negative log density of F0 by step, given commands by step, less a constant."""
    values = values[:-1]  # The last step comes after the last turn.
    times = STEP * np.arange(len(values))
    shapes = [phrase_response(times - STEP * at, 2.0) for at in phrases]
    shapes += [accent_response(times - STEP * a, times - STEP * b, 20.0) for a, b in accents]
    shapes = np.array([*shapes, times * 0 + 1])
    priors = [PRIORS.magnitude] * len(phrases) + [PRIORS.amplitude] * len(accents)
    means, deviations = np.array([*priors, (0.0, BASE_SPREAD)]).T
    drift = (PRIORS.misfit.drift / SEMITONES_PER_LN) ** 2
    covariance = drift * np.exp(-abs(times[:, None] - times) / kalman._DRIFT_TIME)
    covariance += (shapes.T * deviations**2) @ shapes + JITTER * np.eye(len(times))
    rest = values - means @ shapes
    return (rest @ np.linalg.solve(covariance, rest) + np.linalg.slogdet(covariance)[1]) / 2


def search(values, shapes, phrase_costs, slots=None):
    times, zeros = STEP * np.arange(len(values)), np.zeros(len(values))
    steps = Steps(times, values, zeros + JITTER, zeros)
    frames = np.arange(FRAMES_PER_STEP * len(values))
    by_frame, turns = frames // FRAMES_PER_STEP, frames[:: FRAMES_PER_STEP * TURN, None]
    accents = accent_costs(times[by_frame], shapes[by_frame], slots, signed=False)
    moves = moves_for(times[by_frame], turns, accents, np.array([phrase_costs[by_frame]] * 2), None)
    return beam.search_lattice([steps], moves, AUTOMATON, PRIORS, BASE_SPREAD, 2000)


def only(count, accents, cost=0.0):
    shapes = np.full((count, len(DURATIONS)), BARRED)
    for first, stop in accents:
        shapes[first, stop - first] = cost
    return shapes


@pytest.mark.parametrize("seed", range(3))
def test_the_likelihood_of_one_reading_is_its_closed_form(gaussian, seed):
    random = np.random.default_rng(seed)
    values, accents = random.normal(0.3, 0.1, 30), [(4 + seed, 10), (19, 24 + seed)]
    # The rewards are so large that no other reading counts.
    phrase_costs = np.where(np.arange(30) == 2, -200.0, BARRED)
    lattice = search(values, only(30, accents, -200.0), phrase_costs)
    gap = STEP * np.array(accents[1][0] - accents[0][1])
    expected = closed_form(values, [2], accents) - 600 + touching_cost(gap, np.True_, PRIORS)
    assert lattice.cost - 29 * gaussian == pytest.approx(expected, abs=0.3)


@pytest.mark.parametrize("with_words", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_beam_sums_the_same_readings_as_brute_force(gaussian, seed, with_words):
    random, count = np.random.default_rng(seed), 24
    allowed = [(1, 4), (2, 6), (4, 7), (5, 9), (3, 13), (9, 12), (11, 16), (14, 18)]
    times = STEP * np.arange(count)
    values = 0.3 * accent_response(times - 0.06, times - 0.2, 20.0) + random.normal(0, 0.05, count)
    slots, shapes = None, only(count, allowed, 0.5)
    if with_words:
        words = Tier("words", (Label(0.03, 0.33, "one"), Label(0.33, 0.6, "two")))
        slots = replace(label_slots([words]).accents, costs=random.uniform(-5, 1, 2))
    totals = {}
    for size in range(5):
        for reading in combinations(sorted(allowed), size):
            gaps = [STEP * (b[0] - a[1]) for a, b in pairwise(reading)]
            if min(gaps, default=0) >= 0:
                cost = 0.5 * size + touching_cost(np.array(gaps), np.True_, PRIORS).sum()
                cost += cost_of_words(reading, slots) if slots else 0.0
                totals[reading] = cost + closed_form(values, [], reading)
    lattice = search(values, shapes, np.full(count, BARRED), slots)
    whole = -np.logaddexp.reduce(-np.array(list(totals.values())))
    rewards = np.maximum(-slots.costs, 0).sum() if slots else 0.0
    assert lattice.cost - (count - 1) * gaussian - rewards == pytest.approx(whole, abs=0.35)
    drawn = draw_readings(lattice, 400).accents
    for accent in allowed:
        share = (abs(drawn.times / STEP - accent).max(axis=1) < 0.1).sum() / 400
        exact = sum(np.exp(whole - cost) for reading, cost in totals.items() if accent in reading)
        assert share == pytest.approx(exact, abs=0.12)


def cost_of_words(reading, slots):
    """Each command takes its likeliest meaning, and no word is accented twice."""
    total, filled = 0.0, -1
    for edges in reading:
        onset, offset = STEP * np.array(edges, float)[:, None]
        claims = slots.claims(onset, offset)[int(filled >= slots.next_open(onset)[0])]
        total += claims.cost.item()
        filled = claims.last.item() if claims.first.item() >= 0 else filled
    return total


@pytest.mark.parametrize(("delay", "length"), list(product(range(TURN), (2, 5, 8))))
def test_the_automaton_gives_the_models_response(delay, length):
    state, responses = AUTOMATON.started[START_ACCENT + delay], []
    for step in range(1, 40):
        state = AUTOMATON.older[state]
        responses.append(AUTOMATON.response[state])
        if step % TURN == 0:
            ends_in = delay + length - step
            state = AUTOMATON.after[END_ACCENT + ends_in if 0 <= ends_in < TURN else WAIT, state]
    lags = STEP * (np.arange(1, 40) - delay)
    assert responses == pytest.approx(accent_response(lags, lags - STEP * length, 20.0), abs=1e-3)
    phrase = AUTOMATON.started[START_PHRASE] + np.arange(40)
    expected = phrase_response(STEP * np.arange(40.0), 2.0)
    assert AUTOMATON.response[phrase] == pytest.approx(expected, abs=1e-5)


def test_commands_cost_least_where_a_labeller_would_put_them():
    times = np.arange(400) / 100
    voiced = ((times >= 0.5) & (times < 1.8)) | (times >= 2.4)
    costs = Costs(weigh(F0Track.from_frames(times, 100.0 * voiced)), INTONATION, Parameters(90.0))
    usual, in_pause, before_pause = costs.accents(costs.frames(np.array([0.8, 1.95, 1.6])))
    assert 0.15 < DURATIONS[usual.argmin()] < 0.3
    assert in_pause[8] > usual[8] + 20 and before_pause[35] > usual[35] + 5
    onsets = costs.frames(np.array([0.22, 2.12, 0.9, 3.7]))
    at_start, after_pause, in_speech, at_end = costs.phrases(onsets, None)[0]
    assert at_start < after_pause < in_speech < at_end - 10


def test_the_consensus_keeps_what_most_readings_share():
    rows = [(number, 0.3 + number % 3 / 100, 0.55) for number in range(100)]
    rows += [(number, 1.0, 1.2) for number in range(70)] + [(n, 2.0, 2.2) for n in range(20)]
    table = np.array(sorted(rows))
    accents = Drawn(table[:, 0].astype(int), table[:, 1:], np.ones(len(table), int))
    phrases = Drawn(np.arange(100), np.zeros((100, 1)), np.ones(100, int))
    agreed = agreed_commands(Readings(100, phrases, accents), Parameters(90.0), None, None)
    found = [(accent.onset, accent.certainty) for accent in agreed.accents]
    assert np.array(found) == pytest.approx(np.array([(0.31, 1.0), (1.0, 0.7)]))
    assert len(agreed.phrases) == 1


@pytest.mark.parametrize("seed", range(20))
def test_the_best_compatible_commands_are_those_of_brute_force(seed):
    random = np.random.default_rng(seed)
    starts, gains = np.sort(random.uniform(0, 2, 8)), random.normal(0.3, 0.5, 8)
    ends, words = starts + random.uniform(0.05, 0.5, 8), (starts / 0.5).astype(int)
    possible = (
        list(chosen)
        for size in range(9)
        for chosen in combinations(range(8), size)
        if all(ends[a] <= starts[b] and words[a] < words[b] for a, b in combinations(chosen, 2))
    )
    best = max(possible, key=lambda chosen: gains[chosen].sum())
    assert _best_in_order(starts, ends, gains, words, words) == best
