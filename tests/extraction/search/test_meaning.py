"""Links, certainty and rival readings, on F0 made from known commands."""

from dataclasses import replace

import numpy as np
import pytest

from fujiedit.annotation.label_slots import label_slots
from fujiedit.annotation.links import with_links
from fujiedit.extraction.refining import extract_span, polish, rival_readings
from fujiedit.extraction.running import extract, last_result
from fujiedit.extraction.settings import Settings
from fujiedit.model.commands import AccentCommand, PhraseCommand
from fujiedit.model.label_doubts import WRONG_TEXT
from fujiedit.model.labels import Label, Tier
from fujiedit.model.oddities import odd_commands

EDGES = (0.1, 0.3, 0.75, 0.95, 1.35, 1.55, 2.2, 2.5, 3.0, 3.25, 4.0)
TEXTS = ("the", "robin", "has", "seldom", "been", "merrier,", "and", "never", "so", "lively.")
WORDS = Tier("words", tuple(map(Label, EDGES, EDGES[1:], TEXTS)))


def texts_of(commands):
    return [command.link.text.strip(",.") for command in commands]


def test_commands_are_linked_to_their_words_and_phrases(sentence, speak):
    result = last_result(speak(sentence, tiers=[WORDS]), Settings())
    assert texts_of(result.parameters.accents) == ["robin", "seldom", "merrier", "never", "lively"]
    assert texts_of(result.parameters.phrases) == ["the", "and"]
    assert result.guided_by == ("words", "punctuation")


def test_an_empty_tier_name_fits_as_if_there_were_no_labels(sentence, speak):
    result = last_result(speak(sentence, tiers=[WORDS]), Settings(tier=""))
    assert result.parameters == extract(speak(sentence))
    assert result.guided_by == ()
    assert {command.link for command in result.parameters.commands} == {None}


def test_a_clear_accent_on_an_unstressed_word_is_still_found(sentence, speak, assert_recovered):
    marks = ("ðə", "ˈrɒ", "ˈhæz", "sel", "bɪn", "ˈme", "ænd", "ˈne", "səʊ", "ˈlaɪ")
    syllables = Tier("syllables", tuple(map(Label, EDGES, EDGES[1:], marks)))
    result = last_result(speak(sentence, tiers=[WORDS, syllables]), Settings())
    assert "stress" in result.guided_by
    assert_recovered(result.parameters, sentence)


def test_labels_of_another_recording_do_not_spoil_the_fit(sentence, speak, assert_recovered):
    elsewhere = Tier("words", (Label(30, 31, "far"), Label(31, 32, "away")))
    assert_recovered(extract(speak(sentence, tiers=[elsewhere])), sentence)


@pytest.mark.parametrize(
    ("until", "settings", "guides"),
    [(4.0, Settings(), False), (1.0, Settings(), True), (4.0, Settings(tier="words"), True)],
    ids=["all wrong", "the start wrong", "named"],
)
def test_the_words_of_a_wrong_text_guide_only_if_named(sentence, speak, until, settings, guides):
    doubts = (Label(0.1, until, WRONG_TEXT),)
    utterance = replace(speak(sentence, tiers=[WORDS]), label_doubts=doubts)
    result = last_result(utterance, settings)
    assert ("words" in result.guided_by) == guides
    assert any(command.link for command in result.parameters.commands) == guides


def test_a_phrase_does_not_begin_between_an_article_and_its_noun(sentence, speak):
    edges = (0.1, 0.75, 1.35, 2.05, 2.15, 3.0, 4.0)
    texts = ("robins", "seldom", "visited", "the", "neighbours'", "garden")
    words = Tier("words", tuple(map(Label, edges, edges[1:], texts)))
    assert texts_of(extract(speak(sentence, tiers=[words])).phrases) == ["robins", "the"]


def test_a_plateau_that_rises_on_function_words_belongs_to_the_word_after_them(sentence):
    edges, texts = (0.1, 0.59, 0.7, 0.86, 1.22), ("unless", "to", "be", "rather")
    slots = label_slots([Tier("words", tuple(map(Label, edges, edges[1:], texts)))])
    plateau = replace(sentence, accents=[AccentCommand(0.62, 1.0, 0.3)])
    assert texts_of(with_links(plateau, slots.accents, None).accents) == ["rather"]


def test_a_final_rise_is_a_boundary_rise_and_no_phrase(sentence, speak):
    rising = replace(sentence, accents=(*sentence.accents, AccentCommand(3.78, 4.05, 0.5)))
    found = extract(speak(rising, tiers=[WORDS]))
    assert len(found.phrases) == 2
    assert [accent.link.kind for accent in found.accents[-2:]] == ["word", "boundary"]


def test_a_final_fall_leaves_fb_and_the_commands(sentence, speak, assert_recovered):
    def spoil(times, f0):
        f0[-12:] *= np.linspace(1, 0.7, 12)

    assert_recovered(extract(speak(sentence, spoil=spoil)), sentence)


def test_certainty_grows_with_the_evidence(sentence, speak):
    def certainty(amplitude):
        accents = (*sentence.accents[:4], replace(sentence.accents[4], amplitude=amplitude))
        found = extract(speak(replace(sentence, accents=accents)))
        return max((a.certainty for a in found.accents if a.onset > 3.0), default=0.0)

    certainties = [certainty(amplitude) for amplitude in (0.0, *np.arange(0.05, 0.12, 0.005), 0.3)]
    assert certainties[0] == 0.0 < certainties[-2] < certainties[-1] < 1.0
    assert any(0.0 < value < certainties[-2] - 0.1 for value in certainties)


def test_polishing_keeps_the_link_and_the_certainty(sentence, speak):
    utterance = speak(sentence, tiers=[WORDS])
    utterance = utterance.with_extraction(fit := extract(utterance), "search")
    polished = polish(utterance, Settings(), [fit.accents[1]])
    assert (polished.accents[1].link, polished.accents[1].certainty) == (
        fit.accents[1].link,
        fit.accents[1].certainty,
    )
    assert polished.accents[0] == fit.accents[0]


def test_a_stretch_that_is_extracted_again_is_linked_again(sentence, speak):
    found = extract_span(speak(sentence, tiers=[WORDS], given=sentence), Settings(), 0.8, 1.4)
    assert [bool(accent.link) for accent in found.accents] == [False, True, False, False, False]


def test_the_first_rival_of_a_wrong_reading_is_the_true_one(sentence, speak, assert_recovered):
    merged = (AccentCommand(0.3, 1.2, 0.2), *sentence.accents[2:])
    utterance = speak(sentence, given=replace(sentence, accents=merged))
    rivals = rival_readings(utterance, Settings(), 0.5, 0.8)
    assert_recovered(rivals[0], sentence)
    for rival in rivals:
        assert {*sentence.phrases, *sentence.accents[2:]} <= set(rival.commands)
        assert not odd_commands(rival)


def test_rivals_differ_from_the_present_reading_and_spare_locks(sentence, speak):
    faint = replace(sentence.accents[4], amplitude=0.1)
    given = replace(sentence, accents=(*sentence.accents[:4], faint))
    assert len(rival_readings(speak(given, given=given), Settings(), 3.3, 3.4)[0].accents) == 4
    locked = replace(given, accents=(*given.accents[:4], replace(faint, locked=True)))
    for rival in rival_readings(speak(given, given=locked), Settings(), 3.3, 3.4):
        assert locked.accents[4] in rival.accents


def test_a_stretch_without_f0_has_no_rivals(sentence, speak):
    assert rival_readings(speak(sentence, given=sentence), Settings(), 20.0, 21.0) == []


def test_a_long_track_has_no_seams(sentence, speak, assert_recovered):
    starts = np.arange(0, 40, 4.0).tolist()
    phrases = [PhraseCommand(p.onset + t, p.magnitude) for t in starts for p in sentence.phrases]
    accents = [
        AccentCommand(a.onset + t, a.offset + t, a.amplitude)
        for t in starts
        for a in sentence.accents
    ]
    truth = replace(sentence, phrases=phrases, accents=accents)
    assert_recovered(extract(speak(truth, seconds=40)), truth)
