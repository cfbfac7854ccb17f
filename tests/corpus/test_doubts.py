from dataclasses import replace

import numpy as np

from fujiedit.corpus.doubtful_places import doubtful_places
from fujiedit.corpus.review import summarise
from fujiedit.corpus.table_rows import command_rows
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import contour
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
    odd = [row["odd"] for row in command_rows(unheard, [])]
    assert odd == [None, None, "rests on little F0", "rests on little F0"]
    assert summarise(unheard).reasons == ("2 commands with little F0",)


def test_files_rank_by_the_repairs_to_be_expected():
    sure, unsure = (AccentCommand(0.3, 0.6, 0.3, certainty=c) for c in (0.95, 0.4))
    fits = [fit(replace(sure, onset=1.1, offset=1.4)), fit(unsure), fit(sure)]
    assert [round(summarise(each).suspicion, 2) for each in fits] == [1.0, 0.6, 0.05]


def test_doubts_that_overlap_are_one_place_and_a_lock_settles_one():
    times = [(0.2, 0.4), (0.45, 0.7), (2.0, 2.3), (2.6, 2.8)]
    accents = [AccentCommand(*span, 0.3, certainty=0.5) for span in times]
    accents[3] = replace(accents[3], locked=True)
    places = doubtful_places(fit(*accents))
    assert [place.commands for place in places] == [tuple(accents[:2]), (accents[2],)]
