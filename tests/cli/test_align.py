import shutil
from dataclasses import replace

import pytest

from fujiedit.cli.main import main
from fujiedit.corpus.review import summarise
from fujiedit.formats.labels.textgrid import write_textgrid
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.reading import read_tiers
from fujiedit.formats.saving import save_utterance
from fujiedit.model.label_doubts import DOUBTS_TIER, WRONG_TEXT
from fujiedit.model.labels import Label, Tier
from fujiedit.paths import resource_folder

TIERS = ["words", "syllables", "phones"]


@pytest.fixture
def folder(tmp_path):
    """Two recordings with their texts, and no labels."""
    folder = tmp_path / "Señora 山田"
    folder.mkdir()
    for name, number in (("a", "0880"), ("b", "0930")):
        for suffix in (".flac", ".txt"):
            source = resource_folder() / "examples" / f"austen-{number}{suffix}"
            shutil.copy(source, folder / f"{name}{suffix}")
    return folder


def align(source, out, *more, language="en"):
    return main(["align", str(source), "--language", language, "--out", str(out), *more])


def names(path):
    return [tier.name for tier in read_tiers(path)]


def test_a_folder_gets_a_textgrid_for_each_recording(folder, tmp_path, capsys):
    mine = Tier("words", (Label(0, 2.99, "mine"),))
    write_textgrid(folder / "a.TextGrid", [mine], duration=2.99)
    assert align(folder, tmp_path / "out", "--jobs", "2") == 0
    assert capsys.readouterr() == ("2 aligned\n", "")
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [
        "a.TextGrid",
        "b.TextGrid",
    ]
    assert names(tmp_path / "out/a.TextGrid") == TIERS
    assert read_tiers(folder / "a.TextGrid") == (mine,)


def test_labels_are_replaced_only_when_asked_and_then_kept_as_a_copy(folder, capsys):
    tiers = [Tier("words", (Label(0, 1, "mine"),)), Tier("tones", (Label(1, 1, "H*"),), True)]
    write_textgrid(folder / "a.TextGrid", tiers, duration=1)
    before = (folder / "a.TextGrid").read_bytes()
    assert align(folder / "a.flac", folder) == 0
    assert "--overwrite" in capsys.readouterr().out
    assert (folder / "a.TextGrid").read_bytes() == before
    assert align(folder / "a.flac", folder, "--overwrite") == 0
    assert names(folder / "a.TextGrid") == [*TIERS, "tones"]
    assert (folder / "a.TextGrid.bak").read_bytes() == before


def test_a_wrong_text_is_reported_and_stays_suspect_until_it_is_mended(folder, capsys):
    right = (folder / "a.txt").read_text()
    shutil.copy(folder / "b.txt", folder / "a.txt")
    assert align(folder / "a.flac", folder) == 0
    assert f"a.flac: {WRONG_TEXT}" in capsys.readouterr().err
    assert names(folder / "a.TextGrid") == [*TIERS, DOUBTS_TIER]
    opened = open_utterance(folder / "a.flac")
    assert [tier.name for tier in opened.utterance.tiers] == TIERS
    save_utterance(replace(opened.utterance, note="odd"), opened.project_path, opened.stamps)
    assert summarise(open_utterance(folder / "a.flac").utterance).reasons == (WRONG_TEXT,)

    (folder / "a.txt").write_text(right)
    assert align(folder / "a.flac", folder, "--overwrite") == 0
    mended = open_utterance(folder / "a.flac").utterance
    assert (summarise(mended).reasons, mended.note, mended.language) == ((), "odd", "en")


def test_segments_are_aligned_to_their_labels_in_one_textgrid(folder):
    labels = (Label(0, 1.1, "He was not"), Label(1.1, 2.99, "an ill-disposed young man"))
    write_textgrid(folder / "a.TextGrid", [Tier("turns", labels)], duration=2.99)
    assert align(folder / "a.flac", folder, "--segments", "turns", "--jobs", "2") == 0
    words, _, _, turns = read_tiers(folder / "a.TextGrid")
    assert turns.labels == labels
    assert [w.text for w in words.labels if w.text and w.end <= 1.1] == ["He", "was", "not"]
    assert words.labels[-2].text == "man"


def test_one_bad_file_does_not_stop_the_others(folder, tmp_path, capsys):
    (tmp_path / "a.TextGrid").write_text("someone's notes")
    shutil.copy(folder / "b.flac", folder / "c.flac")
    assert align(folder, tmp_path, "--jobs", "1") == 1
    out, err = capsys.readouterr()
    assert out == "1 aligned, 1 without a text, 1 failed\n"
    assert "it was not replaced" in err and "such as c.txt" in err
    assert (tmp_path / "a.TextGrid").read_text() == "someone's notes"


def test_an_unknown_language_gets_the_list(folder, tmp_path, capsys):
    assert align(folder, tmp_path / "out", language="xx") == 1
    [line] = capsys.readouterr().err.splitlines()
    assert all(f" {code} (" in line for code in ("en", "de", "nl", "pt-br", "eu", "zh", "ja"))
    assert not (tmp_path / "out").exists()


def test_texts_come_from_a_tier_of_sentences_or_a_list_beside_them(folder, capsys):
    said = {path.stem: path.read_text().strip() for path in folder.glob("*.txt")}
    for name in said:
        (folder / f"{name}.txt").unlink()
    sentences = Tier("words", (Label(0, 2.99, f"MOT: {said['a']}"),))
    write_textgrid(folder / "a.TextGrid", [sentences], duration=2.99)
    (folder / "prompts.txt").write_text(f"b:{said['b']}\n")
    assert align(folder, folder, "--jobs", "1") == 0
    out, err = capsys.readouterr()
    assert out == "2 aligned\n" and "“MOT:”" in err and "prompts.txt: 1 text taken" in err
    assert read_tiers(folder / "a.TextGrid")[3:] == (replace(sentences, name="segments"),)
    assert names(folder / "b.TextGrid") == TIERS
