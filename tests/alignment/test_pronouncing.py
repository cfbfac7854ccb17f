import os
import re
import shutil
import subprocess
import sys

import espeakng_loader
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fujiedit.alignment import japanese
from fujiedit.alignment.acoustic_model import acoustic_model
from fujiedit.alignment.languages import language_code, languages
from fujiedit.alignment.numerals import in_full
from fujiedit.alignment.phones import model_phones
from fujiedit.alignment.pronouncing import pronounced_text
from fujiedit.alignment.spelling import written_words
from fujiedit.errors import FujieditError


def readings(text, language):
    """Return each word's pronunciations, with stops between the syllables."""
    return [
        [".".join(syllable.text for syllable in way) for way in word.pronunciations]
        for word in pronounced_text(text, language)
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "'Hello,' said Mr. O'Neil--i.e. the dogs' vet.",
            "Hello said Mr O'Neil i.e. the dogs' vet",
        ),
        ("(1,000.5) & 50% at 12:30; well-known * -3", "1,000.5 & 50% at 12:30 well-known -3"),
        ("„Ja“,sagte er … – ¿Qué?", "Ja sagte er Qué"),
        ("'s Ochtends gaat 't zo'n gang", "'s Ochtends gaat 't zo'n gang"),
        ("「はい」と、いう。", "はい と いう"),
    ],
)
def test_words_are_as_spelt(text, words):
    assert [word.text for word in written_words(text)] == words.split()


@given(
    st.text(max_size=30) | st.text("aB1 (:)-#+\n王はー", max_size=12),
    st.sampled_from(["en", "de", "zh", "ja"]),
)
def test_any_text_gives_words_that_can_be_aligned(text, language):
    try:
        words = pronounced_text(text, language)
    except FujieditError as error:
        assert "kanji" in str(error)
        return
    if language != "ja" and not any(word.mark for word in words):
        kept = "".join(word.text for word in words)
        assert [c for c in kept if c.isalnum()] == [c for c in text if c.isalnum()]
    for way in (way for word in words for way in word.pronunciations):
        assert way and all(syllable.phones for syllable in way)
        for phone in (phone for syllable in way for phone in syllable.phones):
            assert {name for part in model_phones(phone) for name in part} <= {
                *acoustic_model().phones
            }


@pytest.mark.parametrize(
    ("language", "text", "expected"),
    [
        ("en", "of the extra danger", "ʌv ðɪ ˈɛk.stɹə ˈdeɪn.dʒɚ"),
        ("en", "I record a record", "aɪ ɹɪ.ˈkɔːɹd ɐ ˈɹɛ.kɚd"),
        ("de", "wieder abgeben", "ˈviː.dɐ ˈap.ˌɡeː.bən"),
        ("pt-br", "barco naufragado", "ˈbaɾ.kʊ naʊ.fra.ˈɡa.dʊ"),
        ("en", "I`m I´m I’m", "aɪm aɪm aɪm"),
        ("en", "sh- str- Th-", "ʃ stɹ θ"),
        ("fr", "nuage bruit cruel pays", "ˈnɥaʒ ˈbʁɥi kʁy.ˈɛl pɛ.ˈi"),
        ("it", "buono, causa, noi, paura, via", "ˈbwɔ.no ˈkau.za ˈnoi pa.ˈu.ra ˈvi.a"),
        ("vi", "má học", "maː hɔk"),
        ("da", "fem", "ˈfɛm"),
        ("zh", "你#1好#4。\n\tni2 hao3", "ni2 hao3"),
        ("zh", "你 ni2 好 hao3", "ni2 hao3"),
        ("eu", "kaixo", "ˈkaɪ.ʃo"),
        ("zh", "银行，行人", "yin2 hang2 xing2 ren2"),
        ("zh", "你好 世界", "ni3.hao3 shi4.jie4"),
        ("zh", "Ni2hao3 nǚrén ma xi1'an1 fang1an4", "ni2.hao3 nü3.ren2 ma5 xi1.an1 fang1.an4"),
        ("zh", "ni hao", "ni hao"),
        (
            "ja",
            "やっぱり きょうは トーキョーへ ほんを 300",
            "jap.pa.ɾi kjoː.wa toː.kjoː.e hoɴ.o saɴ.ça.kɯ",
        ),
    ],
)
def test_syllables_carry_stress_or_tone(language, text, expected):
    assert [ways[0] for ways in readings(text, language) if ways] == expected.split()


def test_numbers_and_abbreviations_have_their_other_readings():
    year, letters = readings("1455 NASA", "en")
    assert "ˈfɔːɹ.tiːn.ˈfɪf.ti.ˈfaɪv" in year
    assert [way.count(".") + 1 for way in letters] == [2, 4]
    assert readings("am 3. Mai", "de")[1] == ["ˈdʁaɪ", "ˈdʁɪ.tə"]
    assert in_full("15, 10,203 and 1.05") == "十五, 一万零二百零三 and 一点零五"


@pytest.mark.parametrize(
    ("text", "sure", "left_to_the_sound"),
    [
        ("B: yes\nS_01: no\n*CHI:\tmore +...\n%mor:\tqn|more", "yes no more", ""),
        ("Dr Smith: at 12:30 [noise] he said: go", "at 12:30 he said go", "Dr Smith"),
        ("so ((coughs)) one + two *sighs* &=laughs", "so one two", "coughs + sighs"),
        ("(be)cause w- well-known <I want> C++", "be)cause well-known C++", "w- I want"),
    ],
)
def test_marks_are_told_from_speech(text, sure, left_to_the_sound):
    words = pronounced_text(text, "en")
    assert [w.text for w in words if not w.mark] == sure.split()
    assert [w.text for w in words if w.mark and w.pronunciations] == left_to_the_sound.split()


def test_the_dictionary_gives_words_and_accent_phrases():
    pytest.importorskip("pyopenjtalk")
    words = pronounced_text("猫が（笑）学校へ走った。", "ja")
    said = [(word.text, word.accent_type) for word in words if not word.mark]
    assert said == [("猫", "1"), ("が", None), ("学校", "0"), ("へ", None), ("走った", "2")]
    assert [syllable.text for syllable in words[-1].pronunciations[0]] == ["ha", "ɕit", "ta"]


def test_without_the_dictionary_kana_are_read_and_kanji_say_what_to_install(monkeypatch):
    monkeypatch.setattr(japanese, "find_spec", lambda name: None)
    assert readings("ねこ", "ja") == [["ne.ko"]]
    with pytest.raises(FujieditError, match=r"kanji, such as '人間'.*\[ja\]"):
        pronounced_text("人間です", "ja")


def test_languages_go_by_code_or_name():
    given = ["pt_BR", "DE-at", "cmn", "zh-CN", "Basque", "japanese", "en-GB"]
    assert list(map(language_code, given)) == ["pt-br", "de", "zh", "zh", "eu", "ja", "en-gb"]
    with pytest.raises(FujieditError, match=r"'xx' is not known.* de \(German\),.* eu \(Basque\)"):
        language_code("xx")


def test_every_listed_language_gives_ipa(capfd):
    for code in languages().keys() - {"zh"}:
        words = pronounced_text("3 4 5 6 7 8", code)
        phones = "".join(p for word in words for s in word.pronunciations[0] for p in s.phones)
        assert phones and not re.search(r"[^a-z\x80-\uffff]", phones), code
    assert not capfd.readouterr().err
    with pytest.raises(FujieditError, match="'yue' cannot be aligned"):
        language_code("yue")


def test_espeak_works_from_a_long_folder_with_other_letters(tmp_path):
    folder = tmp_path / ("Łukasz 山田 " + "x" * 100)
    shutil.copytree(espeakng_loader.get_data_path(), folder / "espeak-ng-data")
    script = """
import os, sys, espeakng_loader
espeakng_loader.get_data_path = lambda: sys.argv[1]
from fujiedit.alignment.espeak import transcribe
here = os.getcwd()
assert transcribe("Hund", "de") == [["h", "ˈʊ", "n", "t"]] and os.getcwd() == here
"""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-c", script, folder / "espeak-ng-data"]
    subprocess.run(command, check=True, env=environment)
