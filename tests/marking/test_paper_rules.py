import pytest

ACCENTS = {
    "covers over 60%": ([(0.72, 0.95, 0.3)], {"c": "a"}),
    "covers less": ([(0.72, 0.9, 0.3)], {}),
    "word too short": ([(0.55, 0.7, 0.3)], {}),
    "several combine": ([(0.72, 0.81, 0.3), (0.9, 1.0, 0.3)], {"c": "a"}),
    "across words": ([(0.95, 1.2, 0.3)], {"d": "a"}),
    "in a pause": ([(1.42, 1.68, 0.3)], {}),
    "long and low": ([(0.2, 1.3, 0.15)], {}),
    "long but not low": ([(0.6, 1.65, 0.25)], {"c": "a"}),
    "very long": ([(0.2, 1.8, 0.5)], {}),
    "high and fast": ([(0.72, 1.0, 0.85, 20)], {"c": "aa"}),
    "high but slow": ([(0.72, 1.0, 0.85, 12)], {"c": "a"}),
    "over 0.4 s": ([(1.75, 2.2, 0.3)], {"e": "aa"}),
    "short and high": ([(0.72, 0.79, 1.0), (0.9, 1.0, 0.3)], {}),
    "short but not high": ([(0.72, 0.79, 0.7), (0.9, 1.0, 0.3)], {"c": "a"}),
    "tiny": ([(0.72, 1.0, 0.01)], {}),
}

BREAKS = {
    "before the utterance": ([(-0.2, 0.3)], {"a": "s"}),
    "large, before the utterance": ([(-0.2, 0.5)], {"a": "ss"}),
    "in the last word": ([(3.6, 0.3)], {}),
    "after the utterance": ([(3.9, 0.3)], {}),
    "in a pause": ([(1.5, 0.3)], {"e": "s"}),
    "in the word before a pause": ([(1.1, 0.3)], {"e": "s"}),
    "in the word after a pause": ([(3.4, 0.3)], {"f": "ss"}),
    "early between pauses": ([(1.8, 0.3)], {"e": "s"}),
    "late between pauses": ([(2.2, 0.3)], {"f": "ss"}),
    "away from pauses, always minor": ([(0.8, 0.9)], {"d": "s"}),
    "tiny": ([(1.5, 0.01)], {}),
    "large": ([(1.5, 0.5, 2.0)], {"e": "ss"}),
    "large but slow": ([(1.5, 0.5, 1.5)], {"e": "s"}),
    "in a long pause": ([(2.9, 0.1)], {"f": "ss"}),
}


@pytest.mark.parametrize(("accents", "expected"), ACCENTS.values(), ids=ACCENTS)
def test_accent_rules(marked, accents, expected):
    assert marked("paper", accents=accents) == expected


@pytest.mark.parametrize(("phrases", "expected"), BREAKS.values(), ids=BREAKS)
def test_break_rules(marked, phrases, expected):
    assert marked("paper", phrases=phrases) == expected


def test_thresholds_are_settings(marked):
    assert marked("paper", accents=[(0.72, 0.9, 0.3)], least_share=0.4) == {"c": "a"}
    assert marked("paper", accents=[(0.95, 1.2, 0.3)], stretch=False) == {}
    assert marked("paper", phrases=[(1.5, 0.3)], major_pause=0.25) == {"e": "ss"}
