import re
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.image import imread
from pypdf import PdfReader

from fujiedit.corpus import reading
from fujiedit.corpus.drawing import UtteranceDrawing
from fujiedit.corpus.figure_options import FigureOptions
from fujiedit.corpus.figures import plot_utterance
from fujiedit.formats.figures import figure_style
from fujiedit.formats.pac import write_pac
from fujiedit.model.labels import Label, Tier
from fujiedit.model.track import F0Track


def texts_of(path):
    return [node.text.strip() for node in ElementTree.parse(path).iterfind(".//{*}text")]


def test_labels_stay_text_in_any_script(save, utterance, command):
    save(utterance.with_parameters(replace(utterance.parameters, base_frequency=90.0)))
    title = "$a_$ <b> & \x07"
    assert command("plot a.PAC --out a.svg --overlay automatic --title", title)[0] == 0
    expected = {"=ʃə", "你好", "H*", "$a_$ <b> &", "Ap", "Aa", "F0 (Hz)", "mine", "automatic"}
    assert expected <= set(texts_of("a.svg"))


def test_a_png_is_grey_and_has_the_wanted_size(save, speak, utterance, command):
    save(replace(utterance, recording_path=speak("a.wav"), tiers=()))
    assert command("plot a.wav --out a.png --width 12.7 --height 7.62 --dpi 100") == (0, "", [])
    picture = imread("a.png")[..., :3]
    assert picture.shape[:2] == pytest.approx((300, 500), abs=1)
    assert np.ptp(picture, axis=2).max() == 0
    assert 0.02 < (picture < 0.5).mean() < 0.3


def test_the_drawing_shows_the_values_against_true_axes(utterance):
    with figure_style():
        figure = UtteranceDrawing(utterance, None, FigureOptions(tiers=()), "").figure()
    f0, phrases, accents = figure.axes
    assert f0.lines[0].get_ydata() == pytest.approx(utterance.track.f0)
    ticks = [float(label.get_text()) for label in f0.get_yticklabels()]
    assert f0.get_yticks() == pytest.approx(ticks)
    assert phrases.lines[0].get_xydata().tolist() == [[-0.2, 0.4]]
    assert accents.lines[0].get_xydata()[1:3].tolist() == [[0.3, 0.4], [0.6, 0.4]]
    assert {axes.get_xlim() for axes in figure.axes} == {f0.get_xlim()}
    assert f0.get_xlim()[0] < -0.2


def test_what_cannot_be_shown_is_said(utterance, tmp_path):
    tier = Tier("t", (Label(0, 0.002, "long"), Label(0.002, 2, "\U0010fffd")))
    missing, crowded = plot_utterance(replace(utterance, tiers=(tier,)), tmp_path / "a.pdf")
    assert missing.startswith("no installed font has")
    assert crowded.startswith("no room for 1 label:")


def test_commands_alone_and_f0_alone_can_be_drawn(speak, parameters, command):
    write_pac("in/a.PAC", parameters, duration=2)
    speak("in/sub/b.f0_ascii")
    assert command("plot in --each svg --out figures --semitones") == (0, "", [])
    assert {"model", "measured"} & set(texts_of("figures/a.svg")) == {"model"}
    assert {"model", "measured"} & set(texts_of("figures/sub/b.svg")) == {"measured"}


def test_a_sheet_has_pages_and_goes_past_a_bad_file(save, utterance, command):
    for name in "abc":
        save(replace(utterance, tiers=()), name)
    Path("bad.PAC").write_text("no")
    status, _, errors = command("plot . --out sheet.pdf --per-page 2 --worst-first")
    assert (status, len(errors)) == (1, 1)
    assert len(re.findall(rb"/Type /Page\b", Path("sheet.pdf").read_bytes())) == 2


def test_a_sheet_keeps_the_words_of_a_long_utterance_and_its_numbers_apart(
    utterance, command, save
):
    times = np.arange(2000) / 100
    track = F0Track.from_frames(times, 100 + 30 * np.sin(times))
    words = Tier("words", tuple(Label(n / 4, (n + 1) / 4, f"no{n}") for n in range(80)))
    save(replace(utterance, track=track, tiers=(words,)))
    assert command("plot . --sheet --out sheet.pdf --per-page 4") == (0, "", [])
    (page,) = PdfReader("sheet.pdf").pages
    assert re.findall(r"no\d+", page.extract_text()) == [label.text for label in words.labels]
    low = UtteranceDrawing(utterance, None, FigureOptions(height=6), "").figure()
    for axes in low.axes:
        heights = axes.transData.transform([(0, y) for y in axes.get_yticks()] or [(0, 1)])[:, 1]
        assert (np.diff(heights) * 72 / low.dpi >= 8).all()


def test_pages_from_several_processes_keep_their_order(save, utterance, command, monkeypatch):
    monkeypatch.setattr(reading, "_UTTERANCES_PER_PROCESS", 1)
    for name in ("first", "second", "third"):
        save(replace(utterance, tiers=(), status="new" if name == "second" else "checked"), name)
    for jobs in "12":
        line = f"plot . --out {jobs}.pdf --per-page 1 --worst-first --jobs {jobs}"
        assert command(line) == (0, "", [])
    assert Path("1.pdf").read_bytes() == Path("2.pdf").read_bytes()
    pages = [page.extract_text() for page in PdfReader("2.pdf").pages]
    assert [re.search("first|second|third", p)[0] for p in pages] == ["second", "first", "third"]
    assert command("plot . --out checked.pdf --per-page 1 --status checked")[0] == 0
    assert len(PdfReader("checked.pdf").pages) == 2


def test_pac_files_are_laid_over_their_utterances(save, utterance, command):
    for name in "ab":
        save(replace(utterance, tiers=()), f"in/{name}")
    write_pac("guess/a.PAC", replace(utterance.parameters, base_frequency=70.0), duration=2)
    assert command("plot in/a.PAC --overlay guess/a.PAC --out a.svg") == (0, "", [])
    assert {"automatic", "a.PAC"} <= set(texts_of("a.svg"))
    status, _, [note] = command("plot in --overlay guess --each svg --out all")
    assert (status, note) == (0, "fujiedit: 1 of 2 figures lack an overlay of: guess")
    assert ["guess" in texts_of(f"all/{name}.svg") for name in "ab"] == [True, False]
    assert "no such file" in command("plot in/b.PAC --overlay guess/b.PAC --out b.svg")[2][0]


def test_distributions_gather_every_command(save, utterance, command):
    for name in ("anna/a", "anna/b", "ben/a"):
        save(utterance, name)
    assert command("plot . --distributions --out all.svg") == (0, "", [])
    assert "n = 6, median 0.35" in texts_of("all.svg")
    assert command("plot . --distributions --speaker folder --out each.svg") == (0, "", [])
    assert {"anna", "ben", "Fb (Hz)"} <= set(texts_of("each.svg"))


@pytest.mark.parametrize(
    "options",
    [
        *("--out a.PAC", "--sheet --out x.png", "--out x.pdf --tier no", "--out x.pdf --width 0"),
        *("--out x.pdf --start 2 --end 1", "--out x.pdf --overlay no"),
        "--out x.png --width 100 --height 60 --dpi 1200",
    ],
)
def test_a_bad_option_is_one_line_and_writes_nothing(save, utterance, command, options):
    save(utterance)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    status, _, errors = command(f"plot a.fuji.json {options}")
    assert (status, len(errors)) == (1, 1)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
