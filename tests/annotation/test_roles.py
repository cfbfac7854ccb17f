import pytest

from fujiedit.annotation.accents import accented_labels, heard_accents
from fujiedit.annotation.pauses import is_pause
from fujiedit.annotation.roles import roles_of, with_roles
from fujiedit.annotation.script import read_script
from fujiedit.annotation.sentences import read_sentences
from fujiedit.annotation.words import word_tier
from fujiedit.cli.main import main
from fujiedit.formats.labels.textgrid import write_textgrid
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.options import ReadOptions
from fujiedit.formats.saving import save_utterance
from fujiedit.model.labels import Label, Tier
from fujiedit.paths import resource_folder


@pytest.mark.parametrize(
    ("name", "texts", "points", "role"),
    [
        ("Anna - phones", "a b", False, "phones"),
        ("phones@Anna", "a b", False, "phones"),
        ("stress [B]", "a b", False, "stress"),
        ("SyllAlign", "a b", False, "syllables"),
        ("Lettergrepen", "a b", False, "syllables"),
        ("fonemak", "a b", False, "phones"),
        ("音節", "a b", False, "syllables"),
        ("AP", "x y", False, "accent groups"),
        ("mora", "ne ko", False, "morae"),
        ("Tone", "H* L- L%", True, "pitch accents"),
        ("tones", "1 3 4", False, "tones"),
        ("Intermediate", "L- H-", False, "breaks"),
        ("BI", "1 4", True, "breaks"),
        ("x", "plain accented", False, "pitch accents"),
        ("x", "pes ˈki za ˈmu", False, "syllables"),
        ("syllables", "a b", True, "other"),
        ("mood", "glad sad", False, "other"),
    ],
)
def test_a_role_follows_from_the_name_or_the_labels(tier, name, texts, points, role):
    assert roles_of([tier("words", "a b"), tier(name, texts, points=points)]) == ("words", role)


@pytest.mark.parametrize("name", ["words@A", "TokensAlign", "woorden", "Слова", "hitzak", "単語"])
def test_words_go_by_many_names(tier, name):
    assert roles_of([tier("x", "a b"), tier(name, "c d")]) == ("other", "words")


@pytest.mark.parametrize(
    ("name", "text", "role"),
    [
        ("Anna", "The boat is red.", "sentences"),
        ("words", "The boat is red.", "sentences"),
        ("text", "今日は晴れです。", "sentences"),
        ("segments", "Yes.", "sentences"),
        ("Anna", "Yes.", "words"),
        ("words", "New York", "words"),
    ],
)
def test_sentences_are_not_words(name, text, role):
    tiers = [Tier(name, (Label(0, 1, text),))]
    assert roles_of(tiers) == (role,)
    assert (word_tier(tiers) is None) == (role == "sentences")


def test_punctuation_comes_from_the_sentences_and_not_from_their_marks(tier):
    sentences = Tier("turns", (Label(0, 1, "A: so, (laughs) yes.\nB: it is?"),))
    words = read_script([tier("words", "so yes it is"), sentences]).words
    assert [word.mark for word in words] == [",", ".", "", "?"]


def test_the_user_has_the_last_word(tier):
    tiers = [tier("words", "N V"), tier("mine", "cats sleep"), tier("dots", "a", points=True)]
    chosen, problems = with_roles(tiers, [("MINE", "words"), ("dots", "words"), ("x", "stress")])
    assert roles_of(chosen) == ("other", "words", "other")
    assert word_tier(chosen).name == "mine" and len(problems) == 2
    assert word_tier([tier("labels", "cats sleep", role="other")]) is None


@pytest.mark.parametrize("texts", ["no yes", "weak strong", "unaccented accented", "W S", "0 1"])
def test_a_yes_is_the_same_to_fitting_scoring_and_prediction(tier, texts):
    marks = tier("stress", texts)
    assert accented_labels(marks) == heard_accents(marks) == marks.labels[1:]
    assert accented_labels(tier("mine", texts)) == marks.labels[1:]
    (word,) = read_script([tier("words", "ago", 0.5), tier("syllables", "a go"), marks]).words
    assert [syllable.stressed for syllable in word.syllables] == [False, True]


def test_words_are_not_taken_for_marks(tier):
    for texts in ("no yes", "1 0", "'t is"):
        assert len(accented_labels(tier("words", texts))) == 2


def test_markers_of_corpora_are_not_words():
    markers = "<SIL> <VOCNOISE> {B_TRANS} {E_TRANS} <IVER> <p:> [SIL] [noise] {pause} </s> sp"
    markers += " !SENT_START !SENT_END SENT-END !ENTER !EXIT silB silE"
    assert all(map(is_pause, markers.split()))
    assert not any(map(is_pause, ["<unk>", "<LAUGH-yes>", "[ba]", "{", "{n}", "noise", "<"]))


def test_autofuji_and_prediction_take_the_same_accent_groups(tier):
    tiers = [tier("words", "a b c d"), tier("AP", "x y", 0.5)]
    (sentence,) = read_sentences(tiers, tier_name="", text="", pause=0.7)
    assert (
        [g.end for g in sentence.groups] == [g.end for g in read_script(tiers).groups] == [0.5, 1]
    )


def test_a_role_survives_the_textgrid_being_read_again_and_does_not_rewrite_it(tier, tmp_path):
    path = tmp_path / "a.TextGrid"
    write_textgrid(path, [tier("A", "a b"), tier("B", "c d")], duration=0.5)
    written = path.read_bytes() + b"\n\n"
    path.write_bytes(written)
    opened = open_utterance(path, ReadOptions(roles=(("B", "words"),)))
    save_utterance(opened.utterance, opened.project_path, opened.stamps)
    assert path.read_bytes() == written
    write_textgrid(path, [tier("B", "c e"), tier("A", "a b")], duration=0.5)
    words = word_tier(open_utterance(opened.project_path).utterance.tiers)
    assert (words.role, words.labels[1].text) == ("words", "e")


def test_the_command_line_shows_and_changes_roles(tier, tmp_path, capsys):
    path = tmp_path / "a.TextGrid"
    write_textgrid(path, [tier("words", "a b"), tier("B", "c d")], duration=0.5)
    main(["show", str(path), "--part", "roles", "--role", "B=accent-groups"])
    rows = capsys.readouterr().out.splitlines()[1:]
    assert rows == ["words\twords\tfujiedit", "B\taccent groups\tuser"]


def test_a_new_role_makes_extract_fit_again_and_is_kept(tmp_path):
    example = resource_folder() / "examples/austen-0930.flac"
    extract = ["extract", str(example), "--out", str(tmp_path), "--jobs", "1"]
    for options, guide in (([], "words"), (["--role", "words=accent groups"], "accent groups")):
        for arguments in (extract + options, extract):
            main(arguments)
            fit = open_utterance(tmp_path / "austen-0930.fuji.json").utterance.result
            assert fit.guided_by[0] == guide
