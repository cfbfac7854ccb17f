import pytest

from fujiedit.extraction.origins import in_plain_words, keeping_other_fit
from fujiedit.model.commands import Parameters
from fujiedit.model.utterance import Utterance


def fitted(utterance, origin, base):
    method = origin.split(",")[0].split()[0]
    return keeping_other_fit(utterance, method).with_extraction(Parameters(base), origin)


def test_each_method_keeps_its_latest_fit():
    utterance = Utterance("u")
    for base, origin in enumerate(["search (input a-b)", "mixdorff, alpha = 3", "kruschke"], 70):
        utterance = fitted(utterance, origin, base)
    utterance = fitted(fitted(utterance, "search", 80), "search", 81)
    assert {v.name: v.parameters.base_frequency for v in utterance.versions} == {
        "automatic": 81,
        "automatic (mixdorff)": 71,
        "automatic (kruschke)": 72,
    }
    assert utterance.active == "automatic"


@pytest.mark.parametrize(
    ("origin", "words"),
    [
        ("search, signed = True (input 1-2)", "Search method, tone language"),
        (
            "search, base_frequency = 80.0, tier = ",
            "Search method, fixed Fb 80 Hz, guiding tier: none",
        ),
        ("search, accented = H*, L*", "Search method, accented labels H*, L*"),
        ("by hand, from automatic", "by hand, from automatic"),
    ],
)
def test_an_origin_in_plain_words(origin, words):
    assert in_plain_words(origin) == words
