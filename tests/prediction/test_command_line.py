import shutil
from dataclasses import replace

import numpy as np
import pytest

from fujiedit.annotation.pauses import spoken
from fujiedit.cli.main import main
from fujiedit.collection.entry import Entry
from fujiedit.formats.audio import read_recording
from fujiedit.formats.labels.textgrid import write_textgrid
from fujiedit.formats.reading import read_parameters, read_tiers
from fujiedit.model.commands import Parameters, PhraseCommand
from fujiedit.model.labels import Label
from fujiedit.model.origins import Origin
from fujiedit.model.recording import Recording
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Version
from fujiedit.paths import resource_folder
from fujiedit.pitch.tracker import measure_f0
from fujiedit.praat.retiming import retime
from fujiedit.prediction.gathering import gather, saved_parameters
from fujiedit.prediction.model_file import load_model
from fujiedit.prediction.predicting import phone_durations
from fujiedit.prediction.writing import read_labelled


def run(*words):
    return main([str(word) for word in words])


@pytest.fixture(scope="module")
def utterances(corpora):
    return corpora.utterances(corpora.by_word_class, 22, styles="ab")


@pytest.fixture(scope="module")
def folder(corpora, utterances, tmp_path_factory):
    return corpora.write(utterances[2:], tmp_path_factory.mktemp("corpus"))


@pytest.fixture(scope="module")
def model(folder, tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "model.json"
    options = ["--method", "hirose", "--style", "name:2", "--leaf-size", 2]
    assert run("train", folder, "--out", path, *options) == 0
    return path


@pytest.fixture
def labels(corpora, utterances, tmp_path):
    return corpora.write(utterances[:2], tmp_path / "new", suffixes=()) / "ua000.TextGrid"


def test_predict_reads_nothing_but_labels_and_text(model, labels, utterances, tmp_path, capsys):
    for suffix in (".wav", ".f0_ascii", ".PAC", ".fuji.json"):
        labels.with_suffix(suffix).write_text("broken", "ascii")
    assert run("predict", model, labels.parent, "--out", tmp_path / "out") == 0
    assert not capsys.readouterr().err
    for utterance in utterances[:2]:
        found, truth = read_parameters(tmp_path / f"out/{utterance.name}.PAC"), utterance.parameters
        assert found.base_frequency == truth.base_frequency
        assert found.accent_table == pytest.approx(truth.accent_table, abs=0.002)
        assert found.phrase_table == pytest.approx(truth.phrase_table, abs=0.002)


def test_a_style_and_an_fb_can_be_chosen(model, labels, tmp_path, capsys):
    assert run("predict", model, labels, "--out", tmp_path, "--as-style", "b") == 0
    assert read_parameters(tmp_path / "ua000.PAC").base_frequency == 160
    assert run("predict", model, labels, "--out", tmp_path, "--fb", "88") == 0
    assert read_parameters(tmp_path / "ua000.PAC").base_frequency == 88
    assert run("predict", model, labels, "--out", tmp_path, "--as-style", "c") == 1
    assert "no style 'c'; it has a, b" in capsys.readouterr().err


def test_a_missing_tier_is_named_and_the_other_files_go_on(model, labels, utterances, capsys):
    write_textgrid(labels, [t for t in utterances[0].tiers if t.name != "pos"], duration=9)
    assert run("predict", model, labels.parent, "--out", labels.parent) == 1
    assert "ua000.TextGrid: the model needs labels for part of speech" in capsys.readouterr().err
    assert [path.name for path in labels.parent.glob("*.PAC")] == ["ub001.PAC"]


def test_another_runs_model_and_prediction_are_kept_as_copies(model, folder, tmp_path):
    other, pac = shutil.copy(model, tmp_path), tmp_path / "ua002.PAC"
    assert run("train", folder, "--out", other, "--method", "hirose") == 0
    assert (tmp_path / "model.json.bak").read_bytes() == model.read_bytes()
    words = [folder / "ua002.TextGrid", "--out", tmp_path]
    assert run("predict", model, *words) == 0
    earlier = pac.read_bytes()
    assert run("predict", other, *words) == run("predict", other, *words) == 0
    assert [path.read_bytes() for path in tmp_path.glob("*.PAC*.bak")] == [earlier]


def test_a_fit_is_not_replaced_by_a_prediction(model, folder, tmp_path, capsys):
    fit = tmp_path / "ua002.PAC"
    before = shutil.copy(folder / fit.name, fit).read_bytes()
    words = ["predict", model, folder / "ua002.TextGrid", "--out", tmp_path]
    assert run(*words) == 1
    assert fit.read_bytes() == before
    assert "--overwrite" in capsys.readouterr().err
    assert run(*words, "--overwrite") == 0
    assert fit.read_bytes() != before == fit.with_name("ua002.PAC.bak").read_bytes()


def test_training_extracts_where_there_is_no_fit_and_never_learns_from_predictions(
    corpora, model, utterances, tmp_path
):
    corpora.write(utterances[:1], tmp_path)
    corpora.write(utterances[1:2], tmp_path, suffixes=[".f0_ascii"])
    corpora.write(utterances[2:3], tmp_path, suffixes=[])
    assert run("predict", model, tmp_path / "ub001.TextGrid", "--out", tmp_path) == 0
    before, gathered = sorted(tmp_path.iterdir()), gather(tmp_path)
    assert gathered.summary.endswith("1 with saved parameters, 1 extracted now")
    assert ["needs saved parameters" in warning for warning in gathered.warnings] == [True]
    assert sorted(tmp_path.iterdir()) == before
    guess = Version("predicted", Parameters(99, (PhraseCommand(0, 1),)), Origin("prediction"))
    assert saved_parameters(utterances[0].with_version(guess)) == utterances[0].parameters
    assert (
        saved_parameters(utterances[0].with_version(replace(guess, edited=True)))
        == guess.parameters
    )


def test_evaluate_prints_the_methods_beside_both_baselines(folder, tmp_path, capsys):
    options = ["--method", "navas", "--method", "teixeira", "--folds", 2, "--style", "name:2"]
    options += ["--set", "refit=false", "--set", "navas.by_sentence_type=false"]
    outputs = ["--out", tmp_path / "e.csv", "--figures", tmp_path / "e.pdf"]
    assert run("evaluate", folder, *options, "--split", "text", *outputs) == 0
    rows = {
        row[0]: row[1:]
        for row in (line.split("\t") for line in capsys.readouterr().out.splitlines())
    }
    assert rows["measure"] == ["navas", "teixeira", "mean commands", "flat contour"]
    assert float(rows["F0MSE"][1]) < float(rows["F0MSE"][3])
    assert {"F0MSE, style b", "phrases missed at 1 s", "correlation of T0"} <= set(rows)
    assert len((tmp_path / "e.csv").read_text("utf-8").splitlines()) == len(rows)
    assert b"/Count 6" in (tmp_path / "e.pdf").read_bytes()


def test_figures_show_the_questions_and_importances(folder, tmp_path, capsys):
    options = ["--method", "navas", "--leaf-size", 10, "--figures", tmp_path / "t.svg"]
    options += ["--set", "refit=false", "--set", "navas.by_sentence_type=false"]
    assert run("train", folder, "--out", tmp_path / "m.json", *options) == 0
    assert "importances for amplitude: part of speech" in capsys.readouterr().out
    assert len(list(tmp_path.glob("t-*.svg"))) == 3
    drawn = (tmp_path / "t-2-amplitude.svg").read_text("utf-8")
    assert all(text in drawn for text in ("part of speech", "importance", "(n = ", ">yes<"))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--method", "x"], "one of default, hirose"),
        (["--style", "letter"], "is not a rule"),
        (["--leaf-size", "0"], "leaf_size must be"),
        (["--set", "hirose.steps=2"], "no setting 'steps'"),
        (["--figures", "a.doc"], "must end in .pdf"),
        (["--group-tier", "ag"], "there is no tier 'ag'"),
        (["--worst-rmse", "0.01"], "too little data"),
    ],
)
def test_a_mistake_gets_one_line(folder, tmp_path, capsys, options, cause):
    assert run("train", folder, "--out", tmp_path / "m.json", *options) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert not list(tmp_path.iterdir())


def test_resynthesis_applies_the_duration_trees_repeatably(tmp_path):
    examples, model = resource_folder() / "examples", tmp_path / "m.json"
    assert run("train", examples, "--method", "hirose", "--leaf-size", 999, "--out", model) == 0
    audio, labels = examples / "austen-0880.flac", examples / "austen-0880.TextGrid"
    assert run("predict", model, labels, "--out", tmp_path) == 0
    outputs = [tmp_path / "a.wav", tmp_path / "b.wav"]
    for out in outputs:
        assert (
            run("resynth", audio, tmp_path / "austen-0880.PAC", "--out", out, "--durations", model)
            == 0
        )
    assert outputs[0].read_bytes() == outputs[1].read_bytes()
    durations = phone_durations(load_model(model), read_labelled(Entry(labels, ""), labels)[0])[0]
    gain = sum(np.clip(d, p.duration / 3, 3 * p.duration) - p.duration for p, d in durations)
    assert abs(gain) > 0.05
    lengths = [read_recording(path).duration for path in (outputs[0], audio)]
    assert lengths[0] - lengths[1] == pytest.approx(gain, abs=0.02)


def test_the_melody_is_stretched_with_its_phone():
    times = np.arange(16_000) / 16_000
    buzz = Recording((0.5 * (times * 120 % 1 - 0.5)).astype(np.float32), 16_000)
    track = F0Track.from_frames(np.arange(101) / 100, np.full(101, 120.0))
    sound = retime(
        buzz, track, lambda t: np.where(t < 0.4, 150.0, 100.0), [(Label(0.1, 0.4, "a"), 0.6)]
    )
    assert sound.duration == pytest.approx(1.3, abs=0.02)
    assert measure_f0(sound).f0_at(np.array([0.6, 0.8])) == pytest.approx([150, 100], rel=0.02)


def test_a_bare_text_is_predicted_through_its_pronunciation(folder, tmp_path, capsys):
    model, options = tmp_path / "model.json", ["--ignore", "focus,part of speech"]
    assert run("train", folder, "--out", model, "--method", "hirose", *options) == 0
    text = tmp_path / "texts" / "ua900.txt"
    text.parent.mkdir()
    text.write_text("Nobody answered, so we left.")
    assert run("predict", model, text, "--out", tmp_path / "out") == 1
    assert "--language" in capsys.readouterr().err
    assert run("predict", model, text.parent, "--out", tmp_path / "out", "--language", "en") == 0
    assert "typical durations" in capsys.readouterr().err
    words = spoken(read_tiers(tmp_path / "out/ua900.TextGrid")[0])
    assert [word.text for word in words] == ["Nobody", "answered", "so", "we", "left"]
    assert words[2].start - words[1].end > 0.2
    accents = read_parameters(tmp_path / "out/ua900.PAC").accents
    assert 0 < accents[0].onset < accents[-1].offset < words[-1].end + 0.3
