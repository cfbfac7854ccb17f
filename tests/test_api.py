import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import fujiedit
from fujiedit.cli.main import main
from fujiedit.formats.audio import read_recording
from fujiedit.paths import resource_folder

EXAMPLES = resource_folder() / "examples"


def test_the_calls_give_what_the_command_line_gives(tmp_path):
    recording = shutil.copy(EXAMPLES / "austen-0880.flac", tmp_path)
    out = tmp_path / "out"
    assert (
        main(["extract", str(recording), "--out", str(out), "--method", "mixdorff", "--jobs", "1"])
        == 0
    )
    project = out / "austen-0880.fuji.json"
    assert main(["resynth", str(recording), str(project), "--out", str(out / "cli.wav")]) == 0

    fitted = fujiedit.extract(fujiedit.load(recording), method="mixdorff")
    assert fitted.parameters == fujiedit.load(project).parameters
    fujiedit.resynthesize(fitted, out / "call.wav")
    assert (out / "call.wav").read_bytes() == (out / "cli.wav").read_bytes()
    samples, rate = fujiedit.resynthesize(fitted)
    written = read_recording(out / "cli.wav")
    assert rate == written.rate
    assert samples == pytest.approx(written.samples, abs=1e-4)
    fujiedit.save(fitted, tmp_path / "mine.fuji.json")
    assert fujiedit.load(tmp_path / "mine.fuji.json").versions == fitted.versions


def test_a_wrong_setting_is_named():
    track = fujiedit.F0Track.from_frames(np.arange(100) / 100, np.full(100, 120))
    with pytest.raises(fujiedit.FujieditError, match="no setting 'details'"):
        fujiedit.extract(fujiedit.Utterance("flat", track), details=1)


@pytest.fixture(scope="module")
def fitted():
    return fujiedit.extract(str(EXAMPLES / "austen-0880.flac"), method="mixdorff")


def test_what_a_notebook_tries_first_works(fitted):
    assert len(repr(fitted).splitlines()) <= 7
    assert len(repr(fitted)) + len(repr(fitted.track)) < 500
    assert fitted.tiers["words"] is fitted.tier("Words") is fitted.tiers[0]
    assert "words" in fitted.tiers
    with pytest.raises(fujiedit.FujieditError, match="the tiers are: 'words', 'phones'"):
        fitted.tiers["tones"]
    rising = fujiedit.contour(fitted.parameters, np.array([0.5, 1.0, 1.5]))
    assert fujiedit.contour(fitted.parameters, 0.5) == rising[0]
    assert fujiedit.contour(fitted.parameters, [1.5, 0.5, 1.0]).tolist() == [*rising[[2, 0, 1]]]
    phrase, accent = fujiedit.components(fitted.parameters, [1.5, 0.5])
    assert fitted.parameters.base_frequency * np.exp(phrase + accent) == pytest.approx(
        rising[[2, 0]]
    )
    assert not fujiedit.components(replace(fitted.parameters, accents=()), [0.5, 1.5])[1].any()
    with pytest.raises(fujiedit.FujieditError, match="not a dict"):
        fujiedit.extract({})


@pytest.mark.parametrize("per", ["command", "label", "utterance", "group", "contour"])
def test_records_are_the_command_lines_table(per, fitted, tmp_path):
    for name in ("anna/a", "ben/a"):
        fujiedit.save(fitted, tmp_path / f"in/{name}.fuji.json")
    sheet, out = tmp_path / "sheet.csv", tmp_path / "out.csv"
    sheet.write_text("file,mood\nanna/a,calm\nben/a,sad\n")
    options = f"--per {per} --by mood --metadata {sheet} --out {out}"
    assert main(["table", str(tmp_path / "in"), *options.split()]) == 0
    records = fujiedit.table(fujiedit.load_corpus(tmp_path / "in", metadata=sheet), per, by="mood")
    written = pd.read_csv(out, dtype=str, keep_default_na=False, encoding="utf-8-sig")
    frame = pd.DataFrame(records)
    assert list(frame.columns) == list(written.columns)
    for column, cells in frame.items():
        if cells.dtype.kind in "if":
            assert cells.tolist() == pytest.approx(pd.to_numeric(written[column]), nan_ok=True)
        else:
            texts = cells.fillna("").astype(str).str.upper()
            assert texts.tolist() == written[column].str.upper().tolist()


def test_a_bad_file_of_a_corpus_is_a_warning(fitted, tmp_path):
    fujiedit.save(fitted, tmp_path / "good.fuji.json")
    (tmp_path / "bad.PAC").write_text("no")
    with pytest.warns(UserWarning, match="bad.PAC"):
        assert [each.name for each in fujiedit.load_corpus(tmp_path)] == ["good"]


def test_a_plot_is_in_seconds_and_hertz_on_the_given_axes(fitted):
    given = Figure().subplots(3)
    f0, phrases, _ = fujiedit.plot(fitted, given, start=-1)
    assert f0 is given[0]
    assert f0.lines[0].get_ydata().tolist() == fitted.track.voiced_f0.tolist()
    times, model = f0.lines[1].get_data()
    assert model == pytest.approx(fujiedit.contour(fitted.parameters, times))
    assert phrases.lines[0].get_xdata().tolist() == [p.onset for p in fitted.parameters.phrases]
    assert "disposed" in [text.get_text() for text in f0.child_axes[0].texts]


def test_aligning_and_marking_add_tiers(fitted):
    aligned = fujiedit.align(replace(fitted, tiers=()), "en")
    marked = fujiedit.mark(fujiedit.mark(aligned), rules="paper")
    assert [t.name for t in marked.tiers] == ["words", "syllables", "phones", "accents", "breaks"]
    assert "a" in "".join(label.text for label in marked.tiers["accents"].labels)


def test_a_track_in_ln_f0_is_not_taken_for_hertz():
    with pytest.raises(fujiedit.FujieditError, match="should be in Hz"):
        fujiedit.F0Track.from_frames([0, 0.01, 0.02], np.log([120, 130, 140]))
