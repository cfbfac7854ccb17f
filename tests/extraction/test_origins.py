import pytest

from fujiedit.extraction.origins import fit_origin, in_plain_words, keeping_other_fit
from fujiedit.extraction.presets import load_preset
from fujiedit.extraction.settings import Settings
from fujiedit.formats.old_origins import origin_from_words
from fujiedit.model.commands import Parameters
from fujiedit.model.origins import this_release
from fujiedit.model.utterance import Utterance


def fitted(utterance, method, base):
    origin = fit_origin(Settings(method))
    return keeping_other_fit(utterance, method).with_extraction(Parameters(base), origin)


def test_each_method_keeps_its_latest_fit():
    utterance = Utterance("u")
    for base, method in enumerate(["search", "mixdorff", "kruschke"], 70):
        utterance = fitted(utterance, method, base)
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
def test_an_old_origin_in_plain_words(origin, words):
    assert in_plain_words(origin_from_words(origin)) == words


def test_hand_work_remembers_the_fit_that_it_started_from():
    fit = Utterance("u").with_extraction(Parameters(90), fit_origin(load_preset("japanese")))
    mine = fit.with_parameters(Parameters(95)).result
    assert mine.origin == "by hand, from automatic"
    made = mine.made
    assert (made.release, made.method, made.preset) == (this_release(), "search", "japanese")
    assert (made.settings, made.base_policy) == ({"alpha": 3.0, "pitch_accent": True}, "estimated")
