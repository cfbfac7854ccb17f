"""What the user says about words is kept by every fit."""

from dataclasses import replace

import numpy as np
import pytest

from fujiedit.annotation.reading import reading_of, with_statements
from fujiedit.errors import FujieditError
from fujiedit.extraction.running import extract
from fujiedit.extraction.settings import Settings
from fujiedit.extraction.stating import alternatives, refit_for
from fujiedit.model import editing
from fujiedit.model.commands import AccentCommand, Link, Parameters, PhraseCommand
from fujiedit.model.contour import contour, rmse
from fujiedit.model.labels import Label, Tier
from fujiedit.model.oddities import odd_commands
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance

EDGES = (0.1, 0.3, 0.75, 0.95, 1.35, 1.55, 2.2, 2.5, 3.0, 3.25, 4.0)
TEXTS = ("the", "robin", "has", "seldom", "been", "merrier,", "and", "never", "so", "lively.")
WORDS = Tier("words", tuple(map(Label, EDGES, EDGES[1:], TEXTS)))
SETTINGS = Settings()


def fitted(utterance):
    return utterance.with_extraction(extract(utterance), "search")


def said(utterance, *statements, withdrawn=()):
    fit = refit_for(utterance, SETTINGS, statements, withdrawn)
    return with_statements(utterance.with_parameters(fit), statements, withdrawn=withdrawn)


def marked(utterance, mark):
    return [each.word.text for each in reading_of(utterance) if mark in each.commands]


def word(utterance, text):
    return next(each for each in reading_of(utterance) if each.word.text == text)


@pytest.fixture
def robin(sentence, speak):
    return fitted(speak(sentence, tiers=[WORDS]))


@pytest.mark.parametrize("tiers", [[WORDS], []], ids=["words", "nuclei"])
@pytest.mark.parametrize("seed", range(4))
def test_any_statements_hold_after_each_refit_and_after_auto_pac(sentence, speak, tiers, seed):
    random, utterance = np.random.default_rng(seed), fitted(speak(sentence, tiers=tiers))
    # Phrases begin far enough apart for each to have its own command.
    choices = [(at, "accent") for at in range(10)] + [(3, "phrase"), (6, "phrase"), (5, "boundary")]

    def assert_kept(utterance):
        for each in reading_of(utterance):
            assert {mark: mark in each.commands for mark in each.stated} == each.stated, each
        assert not odd_commands(utterance.parameters)

    for choice in random.permutation(len(choices))[:6]:
        at, mark = choices[choice]
        each = reading_of(utterance)[at]
        utterance = said(utterance, each.statement(mark, mark not in each.commands))
        assert_kept(utterance)
    assert len(utterance.statements) == 6
    assert_kept(fitted(utterance))


def test_a_denied_accent_goes_and_comes_back_when_that_is_withdrawn(robin):
    denial = word(robin, "seldom").statement("accent", False)
    without = said(robin, denial)
    assert marked(without, "accent") == ["robin", "merrier,", "never", "lively."]
    assert word(without, "seldom").doubt("accent") == 0
    again = said(without, withdrawn=[denial])
    assert (marked(again, "accent"), again.statements) == (marked(robin, "accent"), ())


def test_a_phrase_command_passes_to_the_stated_word_and_is_not_doubled(robin):
    moved = said(robin, word(robin, "never").statement("phrase", True))
    assert marked(moved, "phrase") == ["the", "never"]
    assert rmse(moved.parameters, moved.track) < 0.5


def test_a_statement_overrules_a_drag_but_not_a_lock(robin):
    accent, denial = robin.parameters.accents[1], word(robin, "seldom").statement("accent", False)

    def held(**flag):
        changed = editing.replaced(robin.parameters, {accent: replace(accent, **flag)})
        return robin.with_parameters(changed)

    assert "seldom" not in marked(said(held(pinned=True), denial), "accent")
    with pytest.raises(FujieditError, match="locked"):
        said(held(locked=True), denial)


def test_a_pinned_command_survives_refits_and_auto_pac(robin):
    phrase = robin.parameters.phrases[1]
    dragged = replace(phrase, onset=phrase.onset - 0.1, pinned=True)
    edited = robin.with_parameters(editing.replaced(robin.parameters, {phrase: dragged}))
    assert dragged in said(edited, word(robin, "so").statement("accent", True)).parameters.phrases
    assert dragged in extract(edited).phrases


def test_fb_moves_only_if_it_is_free(robin):
    denial = word(robin, "robin").statement("accent", False)
    locked = robin.with_parameters(replace(robin.parameters, base_locked=True))
    assert said(robin, denial).parameters.base_frequency != robin.parameters.base_frequency
    assert said(locked, denial).parameters.base_frequency == robin.parameters.base_frequency


def test_in_a_long_recording_only_the_stretch_changes(sentence, speak):
    starts = range(0, 20, 4)
    words = [Label(w.start + t, w.end + t, w.text) for t in starts for w in WORDS.labels]
    truth = replace(
        sentence,
        phrases=[PhraseCommand(p.onset + t, p.magnitude) for t in starts for p in sentence.phrases],
        accents=[
            AccentCommand(a.onset + t, a.offset + t, a.amplitude)
            for t in starts
            for a in sentence.accents
        ],
    )
    before = fitted(speak(truth, seconds=20, tiers=[Tier("words", tuple(words))]))
    assert marked(before, "accent") == ["robin", "seldom", "merrier,", "never", "lively."] * 5
    assert [each.start for each in before.parameters.chances] == [each.start for each in words]
    after = said(before, reading_of(before)[23].statement("accent", False)).parameters
    changed = set(after.commands) ^ set(before.parameters.commands)
    assert changed and all(5.5 < command.onset < 11 for command in changed)
    assert after.base_frequency == before.parameters.base_frequency
    assert len(after.chances) == len(words)


def test_a_word_without_f0_cannot_be_accented(sentence, speak):
    def spoil(times, f0):
        f0[(times > 0.7) & (times < 1.0)] = 0

    utterance = fitted(speak(sentence, tiers=[WORDS], spoil=spoil))
    with pytest.raises(FujieditError, match="no F0"):
        said(utterance, word(utterance, "has").statement("accent", True))


def test_alternatives_are_named_by_what_they_say(robin):
    found = {each.name: each for each in alternatives(robin, SETTINGS, (0.95, 1.35))}
    without = robin.with_parameters(found["no accent on “seldom”"].parameters)
    assert "seldom" not in marked(without, "accent")
    assert 2 <= len(found) <= 5


def test_a_hat_pattern_can_become_two_peaks():
    words = Tier("words", (Label(0.2, 0.8, "one"), Label(0.8, 1.4, "two")))
    one, two = (Link("word", word.start, word.end, word.text) for word in words.labels)
    peaks = Parameters(100.0, (), (AccentCommand(0.3, 0.6, 0.4), AccentCommand(0.85, 1.1, 0.5)))
    hat = replace(peaks, accents=(AccentCommand(0.3, 1.1, 0.35, link=one, second_link=two),))
    times = np.arange(150) / 100
    utterance = Utterance("", F0Track.from_frames(times, contour(peaks, times)), (words,))
    first, *_ = alternatives(utterance.with_extraction(hat, "test"), Settings(), (0.8, 1.4))
    assert first.name == "separate accents on “one” and “two”"
    assert [accent.link for accent in first.parameters.accents] == [one, two]
    assert first.parameters.accent_table == pytest.approx(peaks.accent_table, abs=0.05)


def test_a_phrase_can_begin_with_a_word_that_has_no_f0(robin):
    track, first = robin.track, word(robin, "has")
    has_f0 = (track.times < first.word.start - 0.02) | (track.times > first.word.end + 0.02)
    robin = replace(robin, track=replace(track, measured=track.measured * has_f0))
    assert "has" in marked(said(robin, first.statement("phrase", True)), "phrase")
    with pytest.raises(FujieditError, match="no F0"):
        said(robin, first.statement("accent", True))
