from dataclasses import replace

import numpy as np
import pytest

from fujiedit.corpus.review import summarise, worst_stretches
from fujiedit.model.commands import AccentCommand
from fujiedit.model.contour import contour
from fujiedit.model.track import F0Track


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
        "high error": scaled(utterance, np.arange(200), 1.1),
        "1 doubtful command (very short)": with_accents(utterance, (0.3, 0.32, 0.2)),
        "over 2 accents in “你好”": with_accents(utterance, *three),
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


def test_the_worst_stretches_come_in_order_and_do_not_overlap(utterance):
    faulty = scaled(scaled(utterance, np.arange(20, 50), 1.1), np.arange(150, 180), 1.3)
    stretches = worst_stretches(faulty)
    assert [s.start for s in stretches[:2]] == pytest.approx([1.5, 0.2], abs=0.02)
    assert stretches[0].rmse == pytest.approx(12 * np.log2(1.3), rel=0.03)
    edges = np.ravel(sorted((s.start, s.end) for s in stretches))
    assert (np.diff(edges) > -1e-9).all()
    assert worst_stretches(replace(utterance, track=None)) == []
