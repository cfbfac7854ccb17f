from dataclasses import replace

import numpy as np
import pytest

from fujiedit.corpus.problems import problems_of
from fujiedit.corpus.review import summarise
from fujiedit.corpus.selection import EVERYTHING
from fujiedit.corpus.table_rows import command_rows
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import contour
from fujiedit.model.labels import Label, Tier
from fujiedit.model.reading import Statement, WordChances
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance

OPENING = PhraseCommand(-0.2, 0.4, certainty=1.0)


def fit(*commands):
    """Three seconds that the commands explain exactly, unvoiced from 1 s to 1.6 s."""
    parameters, times = Parameters(100.0).with_commands([OPENING, *commands]), np.arange(300) / 100
    track = F0Track.from_frames(times, contour(parameters, times) * ((times < 1) | (times > 1.6)))
    return Utterance("", track).with_extraction(parameters, "test")


def test_commands_over_no_f0_are_reported_whoever_made_them():
    unheard = fit(
        AccentCommand(0.3, 0.6, 0.3), AccentCommand(1.1, 1.4, 0.3), PhraseCommand(2.9, 0.3)
    )
    odd = [row["odd"] for row in command_rows(unheard, [], EVERYTHING)]
    assert odd == [None, None, "rests on little F0", "rests on little F0"]
    assert summarise(unheard).reasons == ("2 odd commands",)


def test_files_rank_by_the_repairs_to_be_expected():
    sure, unsure = (AccentCommand(0.3, 0.6, 0.3, certainty=c) for c in (0.95, 0.4))
    fits = [fit(replace(sure, onset=1.1, offset=1.4)), fit(unsure), fit(sure)]
    assert [round(summarise(each).suspicion, 2) for each in fits] == [0.9, 0.6, 0.05]


def test_the_likeliest_problem_comes_first_and_each_can_be_settled():
    words = Tier("words", (Label(0.2, 0.7, "one"), Label(1.7, 2.2, "two"), Label(2.3, 2.9, "six")))
    utterance = fit(AccentCommand(0.3, 0.6, 0.3, certainty=0.6))
    odds = (0.6, 1.0), (0.45, 0.0), (0.1, 0.0)
    chances = tuple(
        WordChances(w.start, w.end, *p) for w, p in zip(words.labels, odds, strict=True)
    )
    parameters = replace(utterance.parameters, chances=chances)
    utterance = replace(utterance.with_extraction(parameters, "test"), tiers=(words,))
    missing, doubted = problems_of(utterance)
    assert (str(missing), str(doubted)) == ("“two” may lack an accent", "Is “one” really accented?")
    assert summarise(utterance).suspicion == pytest.approx(0.95)
    seen = replace(utterance, seen=(missing.place,))
    assert problems_of(seen) == [doubted] and summarise(seen).reasons == ("1 doubtful command",)
    stated = replace(seen, statements=(Statement("accent", 0.2, 0.7, True),))
    for settled in (stated, replace(utterance, status="checked")):
        assert not problems_of(settled) and not summarise(settled).reasons


def with_accents(utterance, *rows, signed=False):
    """Return the utterance with other commands, and F0 that they explain exactly."""
    accents = tuple(AccentCommand(*row) for row in rows)
    parameters, times = (
        replace(utterance.parameters, accents=accents, signed=signed),
        utterance.track.times,
    )
    track = F0Track.from_frames(times, contour(parameters, times))
    return replace(utterance.with_parameters(parameters), track=track)


def scaled(utterance, frames, factor):
    track = utterance.track
    return replace(utterance, track=track.with_corrections(frames, factor * track.f0[frames]))


def test_each_kind_of_fault_is_named_and_ranks_above_a_good_fit(utterance):
    three = [(1.1, 1.3, 0.2), (1.4, 1.6, 0.2), (1.7, 1.9, 0.2)]
    faults = {
        "1 misfit": scaled(utterance, np.arange(200), 1.1),
        "1 odd command": with_accents(utterance, (0.3, 0.32, 0.2)),
        "1 crowded word": with_accents(utterance, *three),
        "1 likely F0 error": scaled(utterance, np.array([100]), 0.5),
    }
    good = summarise(utterance)
    assert not good.reasons
    for reason, faulty in faults.items():
        assert summarise(faulty).reasons == (reason,)
        assert summarise(faulty).urgency < good.urgency
        assert summarise(replace(faulty, status="checked")).urgency > good.urgency
    assert not summarise(with_accents(utterance, *three, signed=True)).reasons
    assert not summarise(with_accents(utterance, *three[:2], (0.3, 0.5, 0.2))).reasons


def test_misfits_are_found_where_they_are_the_larger_first(utterance):
    faulty = scaled(scaled(utterance, np.arange(20, 50), 1.12), np.arange(150, 180), 1.2)
    spans = [(problem.place.start, problem.place.end) for problem in problems_of(faulty)]
    assert np.ravel(spans) == pytest.approx([1.5, 1.8, 0.2, 0.5], abs=0.08)
