import pytest

from fujiedit.annotation.pauses import without_pauses
from fujiedit.marking.levels import Level
from fujiedit.marking.scoring import Score, reference_accents, reference_breaks, score, score_breaks
from fujiedit.model.labels import Label, Tier


def points(*labels):
    return Tier("reference", tuple(Label(t, t, text) for t, text in labels), is_points=True)


def test_the_formulas_give_the_figures_of_the_papers_table():
    for counts, rates in [
        ((255, 57, 108, 330), (60.71, -17.86)),
        ((337, 0, 100, 217), (77.11, 27.46)),
    ]:
        counted = Score(*counts)
        assert (counted.success_rate, counted.accuracy) == pytest.approx(rates, abs=0.01)


def test_marks_are_counted_by_level_or_together():
    found, right = [1, 2, 0, 1, 2, 0], [1, 1, 1, 0, 2, 0]
    assert score(found, right) == Score(3, 0, 1, 1)
    assert score(found, right, Level.MINOR) == Score(1, 1, 1, 1)
    assert score(found, right, Level.MAJOR) == Score(1, 0, 0, 0)
    assert score_breaks(found, right) + Score(1) == score(found, right)


def test_references_are_read_in_several_notations(words):
    spoken = without_pauses(words)
    tobi = points((0.3, "L+H*"), (1.39, "L-"), (2.0, "H*"), (2.31, "H-H%"), (3.8, "L%"))
    assert reference_accents(tobi, spoken) == [1, 0, 0, 0, 1, 0, 0]
    assert reference_breaks(tobi, spoken) == [0, 0, 0, 0, 1, 2, 0]
    indices = points((0.55, "1"), (0.7, "3"), (2.3, "4"))
    assert reference_breaks(indices, spoken) == [0, 0, 1, 0, 0, 2, 0]
    assert reference_breaks(points((0.2, "s"), (3.1, "ss")), spoken) == [1, 0, 0, 0, 0, 2, 0]
    texts = ["plain", "accented", "", "aa", "W", "S", "a"]
    tier = Tier("r", tuple(map(Label, spoken.starts, spoken.ends, texts)))
    assert reference_accents(tier, spoken) == [0, 1, 0, 2, 0, 1, 1]
