import os
import re
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from fujiedit.formats.opening import open_utterance
from fujiedit.formats.pac import write_pac
from fujiedit.formats.reading import read_parameters
from fujiedit.formats.saving import save_utterance
from fujiedit.model.contour import rmse

SOURCES = "F0 measured from the recording (1); read from *.f0_ascii (1)\n"


@pytest.fixture(params=["in", "out"])
def out(request):
    """Results go beside the input, or elsewhere."""
    return request.param


@pytest.fixture
def extract(command):
    def extract(options="", out="out", inputs="in"):
        """Return the status, the output but for where F0 came from, and the warnings."""
        words = f"extract {inputs} --out {out} --jobs 1 --method narusawa {options}"
        status, printed, warnings = command(words)
        return status, re.sub(r"(?m)^F0 .*\n", "", printed), warnings

    return extract


def files_in(folder):
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in Path(folder).rglob("*.*")}


def opened(path):
    return open_utterance(f"{path}.fuji.json").utterance


def change(path, edit):
    before = open_utterance(f"{path}.fuji.json")
    save_utterance(edit(before.utterance), before.project_path, before.stamps)


def base_of(path):
    return read_parameters(f"{path}.PAC").base_frequency


def test_results_mirror_subfolders_and_do_not_depend_on_the_number_of_jobs(speak, command):
    speak("in/anna/a.wav", 200)
    speak("in/ben/a.f0_ascii", 90)
    assert command("extract in --out one --jobs 1") == (0, SOURCES + "2 fitted\n", [])
    assert command("extract in --out two --jobs 2") == (0, SOURCES + "2 fitted\n", [])
    assert set(files_in("one")) == {
        f"{s}/a.{e}" for s in ("anna", "ben") for e in ("PAC", "fuji.json")
    }
    assert files_in("one") == files_in("two")
    for name in ("anna", "ben"):
        assert rmse(read_parameters(f"one/{name}/a.PAC"), opened(f"one/{name}/a").track) < 0.5
    assert base_of("one/anna/a") > 1.5 * base_of("one/ben/a")


@pytest.mark.parametrize("name", ["a.wav", "a.f0_ascii"])
def test_a_rerun_does_only_what_has_changed(speak, extract, out, name):
    speak(f"in/{name}")
    extract(out=out)
    before, base = files_in(out), base_of(f"{out}/a")
    assert extract(out=out)[1] == "1 up to date\n"
    assert files_in(out) == before
    assert extract("--redo", out)[1] == "1 refitted\n"
    assert extract("--alpha 3", out)[1] == "1 refitted\n"
    assert read_parameters(f"{out}/a.PAC").phrases[0].alpha == 3
    speak(f"in/{name}", 200)
    speak("in/b.f0_ascii")
    assert extract(out=out) == (0, "1 fitted, 1 refitted\n", [])
    assert base_of(f"{out}/a") == pytest.approx(2 * base, rel=0.1)
    speak(f"in/{name}", 150)
    Path(out, "b.PAC").unlink()
    assert extract(out=out)[1] == "2 refitted\n"
    assert extract(out=out)[1] == "2 up to date\n"


def as_of_an_earlier_release(utterance):
    """Release 0.1 noted no release, and measured other F0."""
    made = replace(utterance.result.made, release="")
    track = replace(utterance.track, measured=1.5 * utterance.track.measured)
    return replace(utterance, track=track).with_version(replace(utterance.result, made=made))


def test_an_earlier_release_is_measured_and_fitted_again(speak, extract, out):
    speak("in/a.wav")
    extract(out=out)
    fresh = opened(f"{out}/a")
    change(f"{out}/a", as_of_an_earlier_release)
    assert extract(out=out)[1] == "1 refitted\n"
    assert opened(f"{out}/a") == fresh
    change(f"{out}/a", lambda u: replace(as_of_an_earlier_release(u), status="checked"))
    before = files_in(out)
    assert "kept a: checked" in extract("--redo", out)[1]
    assert files_in(out) == before


def test_measuring_again_keeps_what_was_done_to_f0_by_hand(speak, extract, out):
    def by_hand(utterance):
        track = utterance.track.with_corrections(np.array([50]), 222.0)
        return replace(utterance, track=replace(track, settings=replace(track.settings, floor=70)))

    speak("in/a.wav")
    extract("--pitch-floor 60 --pitch-ceiling 500", out)
    measured = opened(f"{out}/a").track.f0[100]
    change(f"{out}/a", lambda utterance: by_hand(as_of_an_earlier_release(utterance)))
    extract(out=out)
    assert opened(f"{out}/a").track.f0[100] == pytest.approx(1.5 * measured, abs=0.01)
    extract("--redo --pitch-ceiling 400", out)
    extract("--redo", out)
    track = opened(f"{out}/a").track
    assert (track.settings.floor, track.settings.ceiling, track.f0[50]) == (70, None, 222)
    assert track.f0[100] == pytest.approx(measured, rel=0.01)


def test_a_folder_that_was_copied_is_still_up_to_date(speak, extract):
    speak("in/a.wav")
    extract(out="in")
    shutil.copytree("in", "copy")
    assert extract(out="copy", inputs="copy")[1] == "1 up to date\n"


@pytest.mark.parametrize(
    "edit",
    [
        lambda u: u.with_parameters(replace(u.parameters, base_frequency=77.0)),
        lambda u: replace(u, status="checked"),
        lambda u: replace(u, status="flagged"),
    ],
)
def test_hand_work_stays_unless_the_user_says_otherwise(speak, extract, out, edit):
    speak("in/a.f0_ascii")
    extract(out=out)
    change(f"{out}/a", edit)
    before, versions = files_in(out), opened(f"{out}/a").versions
    status, printed, _ = extract("--fb 85 --redo", out)
    assert (status, files_in(out)) == (0, before)
    assert "kept a: " in printed
    assert extract("--fb 85 --overwrite", out)[:2] == (0, "1 refitted\n")
    assert base_of(f"{out}/a") == 85
    assert opened(f"{out}/a").versions[1:] == versions[1:]


@pytest.mark.parametrize("was_ours", [False, True])
@pytest.mark.parametrize("is_broken", [False, True])
def test_a_pac_file_of_another_tool_stays(speak, extract, out, parameters, was_ours, is_broken):
    speak("in/a.f0_ascii")
    if was_ours:
        extract(out=out)
    write_pac(Path(out, "a.PAC"), parameters, duration=2)
    if is_broken:
        Path(out, "a.PAC").write_text("half a file")
    before = files_in(out)
    extract(out=out)
    assert files_in(out) == before
    assert extract("--overwrite", out)[0] == 0
    assert files_in(out)["a.PAC.bak"] == before["a.PAC"] != files_in(out)["a.PAC"]


def test_a_project_that_cannot_be_read_is_not_replaced(speak, extract):
    speak("in/a.f0_ascii")
    speak("out/a.fuji.json").write_text("{ damaged")
    status, _, errors = extract()
    assert (status, len(errors), files_in("out")) == (1, 1, {"a.fuji.json": b"{ damaged"})
    assert extract("--overwrite")[0] == 0
    assert files_in("out")["a.fuji.json.bak"] == b"{ damaged"


def test_corrections_and_notes_are_used_and_kept(speak, extract, out):
    speak("in/a.wav")
    extract(out=out)
    base = base_of(f"{out}/a")

    def double(utterance):
        track = utterance.track.with_corrections(np.arange(200), 2 * utterance.track.f0)
        return replace(utterance, track=track, note="mended")

    change(f"{out}/a", double)
    assert extract(out=out)[1] == "1 refitted\n"
    assert base_of(f"{out}/a") == pytest.approx(2 * base, rel=0.05)
    assert opened(f"{out}/a").note == "mended"
    assert extract(out=out)[1] == "1 up to date\n"


def test_each_bad_file_is_one_line_and_the_rest_goes_on(speak, extract):
    speak("in/good.f0_ascii")
    Path("in/empty.wav").touch()
    Path("in/unvoiced.f0_ascii").write_text("0 0 0 0\n" * 100)
    status, printed, errors = extract(inputs="in missing.wav")
    assert status == 1
    assert "3 failed" in printed
    for name, line in zip(["empty.wav", "unvoiced.f0_ascii", "missing.wav"], errors, strict=True):
        assert name in line
    assert set(files_in("out")) == {"good.PAC", "good.fuji.json"}


def test_equal_names_of_different_inputs_do_not_collide(speak, extract):
    speak("anna/wav/a.wav", 200)
    speak("ben/wav/a.wav")
    assert extract(inputs="anna/wav ben/wav/a.wav")[1] == "2 fitted\n"
    assert base_of("out/anna/wav/a") > 1.5 * base_of("out/ben/wav/a")
    extract(inputs="anna/wav", out="both")
    before = files_in("both")
    status, _, errors = extract(inputs="ben/wav", out="both")
    assert (status, files_in("both")) == (1, before)
    assert "holds the fit of" in errors[0]


def test_results_inside_the_input_are_not_input(speak, extract):
    speak("in/a.f0_ascii")
    extract(out="in/fits")
    assert extract(out="in/fits")[1] == "1 up to date\n"


def test_results_can_be_fitted_again_from_their_own_f0(speak, extract):
    speak("in/read.wav")
    speak("in/read.f0_ascii", 200)
    speak("in/gone.wav")
    extract()
    tracks = [opened(f"out/{name}").track for name in ("read", "gone")]
    Path("in/gone.wav").unlink()
    assert extract("--alpha 3", inputs="out")[:2] == (0, "2 refitted\n")
    assert [opened(f"out/{name}").track for name in ("read", "gone")] == tracks


def test_a_second_recording_of_one_name_is_not_passed_over_silently(speak, extract):
    shutil.copy(speak("in/a.wav"), "in/a.flac")
    assert "a.flac: not fitted" in extract()[2][0]


def test_options_reach_the_fit(speak, command):
    speak("in/a.f0_ascii")
    Path("in/a.words").write_text("0.2\t0.8\tone\n0.8\t2.0\tsil\n")
    command("extract in --out out --preset mandarin --detail 0,8 --beta 25 --set alpha=1.5")
    found = opened("out/a")
    assert (found.parameters.signed, found.parameters.alpha, found.parameters.beta) == (
        True,
        1.5,
        25,
    )
    assert "detail = 0.8" in found.versions[0].origin
    command("extract in --out out --alpha 3 --beta 12 --estimate-alpha-beta")
    assert opened("out/a").parameters.beta == pytest.approx(20, abs=4)
    command("extract in --out out --method mixdorff --to-stage 1")
    assert not opened("out/a").parameters.commands
    command("extract in --out out --labels-ext .words")
    guided = opened("out/a")
    assert guided.result.guided_by and guided.parameters.accents[0].link.text == "one"
    command("extract in --out out --labels-ext .words --tier", "")
    blind = opened("out/a")
    assert not blind.result.guided_by and blind.parameters.accents[-1].onset > 1.0


@pytest.mark.parametrize(
    "options",
    [
        *("--method no", "--preset no", "--to-stage no", "--alpha 0", "--fb nan", "--fb no"),
        *("--fb nobody=90", "--fb in=0", "--speaker (", "--speaker z", "--jobs 0", "--set no"),
    ],
)
def test_a_bad_option_is_one_line_before_any_work(speak, extract, options):
    speak("in/a.f0_ascii")
    status, _, errors = extract(options)
    assert (status, len(errors), Path("out").exists()) == (1, 1, False)


@pytest.mark.skipif(sys.platform == "win32", reason="sends a signal to a process group")
def test_ctrl_c_leaves_whole_results_and_no_process(speak, extract):
    first = speak("in/0.f0_ascii")
    for number in range(1, 300):
        shutil.copy(first, f"in/{number}.f0_ascii")
    words = "-m fujiedit extract in --out out --jobs 2 --method narusawa"
    line = [sys.executable, *words.split()]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(line, start_new_session=True, text=True, **pipes) as process:
        while process.poll() is None and not list(Path("out").glob("[0-9]*.PAC")):
            time.sleep(0.01)
        os.killpg(process.pid, signal.SIGINT)
        # The pipes end only when every worker, which shares them, has gone.
        printed, errors = process.communicate(timeout=60)
    assert (process.returncode, errors) == (130, "")
    assert printed.startswith("stopped")
    done = {name.split(".")[0] for name in files_in("out")}
    assert set(files_in("out")) == {
        f"{name}.{end}" for name in done for end in ("PAC", "fuji.json")
    }
    assert 0 < len(done) < 300
    inputs = " ".join(f"in/{name}.f0_ascii" for name in done)
    assert extract(inputs=inputs)[1] == f"{len(done)} up to date\n"
