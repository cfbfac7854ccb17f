from dataclasses import replace

import numpy as np
import pytest
from parselmouth.praat import call

from fujiedit.alignment import viterbi
from fujiedit.alignment.aligning import align_segments, align_utterance
from fujiedit.alignment.realigning import realign
from fujiedit.annotation.cues import read_cues
from fujiedit.annotation.pauses import spoken
from fujiedit.annotation.script import has_dictionary_types
from fujiedit.errors import FujieditError
from fujiedit.formats.excerpts import recording_of
from fujiedit.model.label_doubts import BADLY_ALIGNED, UNWRITTEN, WRONG_TEXT
from fujiedit.model.labels import Label, Tier
from fujiedit.model.recording import Recording
from fujiedit.model.utterance import Utterance

# Where the decoder of PocketSphinx starts the example's words, by its own dictionary.
STARTS = [0.21, 0.33, 0.56, 1.13, 1.30, 2.11, 2.33]


def texts(tier):
    return [label.text for label in spoken(tier)]


def synthesised(pieces, voice):
    """Return speech with a pause after the second piece, and where each piece starts."""
    speaker = call("Create SpeechSynthesizer", voice, "Male1")
    parts, starts = [np.zeros(4000)], []
    for number, piece in enumerate(pieces):
        samples = call(speaker, "To Sound", piece, False)[0].resample(16000).values[0]
        loud = np.flatnonzero(abs(samples) > 0.01)
        starts.append(sum(map(len, parts)) / 16000)
        parts += [samples[loud[0] : loud[-1]], np.zeros(5000 if number == 1 else 0)]
    samples = np.concatenate([*parts, np.zeros(4000)])
    samples += np.random.default_rng(0).normal(0, 0.001, len(samples))
    return Recording(samples.astype(np.float32), 16000), starts


def test_the_tiers_hold_the_text_and_nest(aligned):
    words, syllables, phones = aligned.tiers
    assert [tier.name for tier in aligned.tiers] == ["words", "syllables", "phones"]
    assert texts(words) == ["He", "was", "not", "an", "ill-disposed", "young", "man"]
    assert texts(syllables)[4:7] == ["ˈɪl", "dɪ", "ˈspoʊzd"]
    starts = [label.start for label in spoken(words)]
    assert starts == pytest.approx(STARTS, abs=0.06)
    assert {*words.boundaries} <= {*syllables.boundaries} <= {*phones.boundaries}
    for tier in aligned.tiers:
        assert list(tier.starts[1:]) == list(tier.ends[:-1])
        assert (tier.starts[0], tier.end, tier.labels[0].text) == (0, aligned.duration, "")
    assert (aligned.language, aligned.label_doubts) == ("en", ())


def test_a_fit_is_told_of_the_stressed_syllables(aligned):
    cues = read_cues(aligned.tiers, aligned.text)
    assert "stress" in cues.sources
    stressed = [s for word in cues.script.words for s in word.syllables if s.stress >= 1]
    marked = [label for label in aligned.tiers[1].labels if "ˈ" in label.text]
    assert [s.start for s in stressed] == [label.start for label in marked]


@pytest.mark.parametrize(
    ("language", "voice", "text", "said"),
    [
        ("de", "German", "Morgen fahren 25 Leute nach Süden", ""),
        ("nl", "Dutch", "Morgen vliegen zeven mussen naar Leiden", ""),
        ("pt-br", "Portuguese (Brazil)", "Minha filha mora numa cidade linda", ""),
        ("eu", "Basque", "Gure lagunak mendira joan ziren", ""),
        ("zh", "Chinese (Mandarin)", "大家 今天 上午 学习 中文", ""),
        (
            "ja",
            "Japanese",
            "わたしの なまえは やまだ まさおです",
            "わたしの なまえわ やまだ まさおです",
        ),
    ],
)
def test_synthetic_speech_of_each_language_gets_its_words(language, voice, text, said):
    recording, starts = synthesised((said or text).split(), voice)
    found = align_utterance(Utterance("made"), text, language, recording=recording)
    words = spoken(found.tiers[0])
    assert [word.text for word in words] == text.split()
    assert [word.start for word in words] == pytest.approx(starts, abs=0.1)
    assert words[2].start - words[1].end > 0.2
    if language == "zh":
        sites = read_cues(found.tiers, text, tonal=True).sites
        assert "".join(str(site.tone) for site in sites) == "4111432212"


@pytest.mark.parametrize(
    ("text", "reason", "around"),
    [
        ("Seven bright ships sailed out of the harbour", WRONG_TEXT, 0.01),
        ("He was not an ill-disposed young man, " * 9, WRONG_TEXT, 0.01),
        ("He was not an ill-disposed", UNWRITTEN, 2.5),
        ("He was not an ill-disposed professor man", BADLY_ALIGNED, 2.2),
    ],
)
def test_a_text_that_does_not_fit_is_doubted_where_it_is_wrong(unlabelled, text, reason, around):
    found = align_utterance(unlabelled, text, "en")
    assert len(texts(found.tiers[0])) == len(text.split())
    [doubt] = found.label_doubts
    assert doubt.text == reason and doubt.start < around < doubt.end
    assert reason == WRONG_TEXT or doubt.start > 1


@pytest.mark.parametrize("level", [0, 0.1])
def test_silence_and_noise_fit_no_text(level):
    noise = np.random.default_rng(0).normal(0, level, 16000).astype(np.float32)
    found = align_utterance(
        Utterance("noise"), "Hello there", "en", recording=Recording(noise, 8000)
    )
    assert [doubt.text for doubt in found.label_doubts] == [WRONG_TEXT]


def test_digital_silence_and_noise_do_not_upset_the_words(unlabelled):
    samples = recording_of(unlabelled).samples
    noise = np.random.default_rng(0).normal(0, 0.15 * samples.std(), len(samples))
    for changed in (np.pad(samples, (0, 80000)), samples + noise.astype(np.float32)):
        recording = Recording(changed, 16000)
        found = align_utterance(unlabelled, unlabelled.text, "en", recording=recording)
        assert [word.start for word in spoken(found.tiers[0])] == pytest.approx(STARTS, abs=0.1)
        assert not found.label_doubts


def test_the_sound_decides_which_marks_were_said(unlabelled, aligned):
    text, left_out = "Ann: He was (laughs) not + an (ill-disposed) [noise] young sh- man", []
    found = align_utterance(unlabelled, text, "en", left_out=left_out)
    assert texts(found.tiers[0]) == texts(aligned.tiers[0]) and not found.label_doubts
    assert left_out == ["Ann:", "(laughs)", "+", "[noise]", "sh-"]


def test_a_noise_that_the_text_notes_raises_no_doubt(unlabelled):
    samples = recording_of(unlabelled).samples
    babble = samples[22000:33000][::-1]
    recording = Recording(np.insert(samples, 17500, babble), 16000)
    plain, noted = (
        align_utterance(
            unlabelled, f"He was not {mark} an ill-disposed young man", "en", recording=recording
        )
        for mark in ("", "<laugh>")
    )
    assert plain.label_doubts and not noted.label_doubts
    assert spoken(noted.tiers[0])[4].start == pytest.approx(STARTS[4] + 11000 / 16000, abs=0.06)


def test_ordinary_japanese_guides_a_fit_by_its_accent_types():
    pytest.importorskip("pyopenjtalk")
    recording, starts = synthesised(["ねこが", "がっこうえ", "はしります"], "Japanese")
    found = align_utterance(Utterance("made"), "猫が学校へ走ります。", "ja", recording=recording)
    for each in (found, realign(found, 0.4, 9, "ja", recording=recording)):
        morae, phrases, types = each.tiers[3:]
        assert " ".join(texts(morae)) == "ne ko ɡa ɡa k ko o e ha ɕi ɾi ma sɯ"
        assert (texts(phrases), texts(types)) == (["猫が", "学校へ", "走ります"], ["1", "0", "4"])
        assert [label.start for label in spoken(types)] == pytest.approx(starts, abs=0.1)
    cues, morae = read_cues(found.tiers, found.text), spoken(morae)
    highs = [(morae[first].start, morae[last].end) for first, last in ((0, 0), (4, 7), (9, 11))]
    assert np.allclose([(site.start, site.end) for site in cues.sites], highs, atol=0.03)
    assert has_dictionary_types(cues.script)

    own = Tier("accent type", (Label(0, 1, "2"),))
    labelled = Utterance("made", tiers=(own,))
    assert align_utterance(labelled, "猫が", "ja", recording=recording).tiers[3:] == (own,)


def test_a_narrow_band_follows_a_long_recording(unlabelled, aligned, monkeypatch):
    monkeypatch.setattr(viterbi, "_MARGIN_FRAMES", 10)
    monkeypatch.setattr(viterbi, "_MOST_BLOCKS", 4)
    once = recording_of(unlabelled)
    recording = Recording(np.tile(once.samples, 8), once.rate)
    found = align_utterance(unlabelled, f"{unlabelled.text} " * 8, "en", recording=recording)
    expected = [w.start + n * once.duration for n in range(8) for w in spoken(aligned.tiers[0])]
    assert [word.start for word in spoken(found.tiers[0])] == pytest.approx(expected, abs=0.05)


def test_labels_are_replaced_only_when_asked(unlabelled):
    tones = Tier("tones", (Label(1, 1, "H*"),), is_points=True)
    labelled = replace(unlabelled, tiers=(tones, Tier("Words", (Label(0, 1, "mine"),))))
    with pytest.raises(FujieditError, match="would replace the tier 'Words'"):
        align_utterance(labelled, "He was", "en")
    found = align_utterance(labelled, unlabelled.text, "en", overwrite=True)
    assert found.tiers[3:] == (tones,)


def test_what_cannot_be_aligned_says_why(unlabelled):
    with pytest.raises(FujieditError, match="no words"):
        align_utterance(unlabelled, " ... ", "en")
    with pytest.raises(FujieditError, match="no recording"):
        align_utterance(Utterance("track"), "Yes", "en")
    with pytest.raises(FujieditError, match="too little sound"):
        align_utterance(unlabelled, "Yes", "en", recording=Recording(np.ones(9, np.float32), 8000))


def test_each_segment_is_aligned_to_its_own_label(unlabelled, aligned):
    halves = Tier(
        "turns",
        (
            Label(0.105, 1.1, "He was not"),
            Label(1.1, 2.9, "an ill-disposed young man"),
            Label(4, 5, "Too late"),
        ),
    )
    found = align_segments(replace(unlabelled, tiers=(halves,)), "turns", "en")
    assert found.tiers[3] == halves
    assert [(d.start, d.text[:17]) for d in found.label_doubts] == [(4, "there is no sound")]
    assert texts(found.tiers[0]) == texts(aligned.tiers[0])
    assert [word.start for word in spoken(found.tiers[0])] == pytest.approx(STARTS, abs=0.06)
