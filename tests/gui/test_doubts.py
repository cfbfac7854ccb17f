from dataclasses import replace

import pytest

from fujiedit.model.commands import AccentCommand, Link


@pytest.fixture
def doubted(fitted):
    """The first and the last accent command are doubtful."""
    version = fitted.utterance.result
    pairs = zip(version.parameters.accents, (0.3, 0.9, 0.5), strict=True)
    accents = tuple(replace(accent, certainty=certainty) for accent, certainty in pairs)
    version = replace(version, parameters=replace(version.parameters, accents=accents))
    fitted.amend(lambda utterance: utterance.with_version(version))
    return fitted


def test_one_key_goes_round_the_doubtful_places(user, window, doubted):
    first, _, last = doubted.parameters.accents
    for accent in (first, last, first):
        user.press("C")
        start, end = window.timeline.selection_or_view
        assert doubted.selection.commands == (accent,)
        assert start < accent.onset < accent.offset < end < start + 1.5
        assert f"certainty {accent.certainty:.2f}" in user.message


def test_another_cycles_through_rivals_and_leaves_one_step_to_undo(user, window, doubted):
    before, readings = doubted.utterance, []
    user.press("C")
    stretch = window.timeline.selection_or_view
    for _ in range(5):
        user.press("Shift+C")
        user.wait()
        assert window.timeline.selection_or_view == stretch
        if doubted.utterance == before:
            break
        assert doubted.history.index() == 1
        assert doubted.parameters.accents[-1] == before.parameters.accents[-1]
        readings.append(doubted.parameters)
    assert doubted.utterance == before and "first reading" in user.message
    assert len(set(readings)) == len(readings) > 0


def test_each_doubt_of_a_place_is_told_with_its_word(user, fitted):
    accents = tuple(
        AccentCommand(start, start + 0.2, 0.3, certainty=sure, link=Link("word", 0.4, 1.0, word))
        for start, sure, word in ((0.45, 0.3, "one"), (0.7, 0.5, "two"))
    )
    version = fitted.utterance.result
    version = replace(version, parameters=replace(version.parameters, accents=accents))
    fitted.amend(lambda utterance: utterance.with_version(version))
    user.press("C")
    assert "“one”, certainty 0.30; “two”, certainty 0.50." in user.message
