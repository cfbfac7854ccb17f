"""What all subcommands do alike with their options, their outputs and their users' slips."""

import errno
import shlex
from dataclasses import replace
from pathlib import Path

import pytest

from fujiedit.cli import extract
from fujiedit.cli.parsing import assigned
from fujiedit.cli.subcommands import SUBCOMMANDS, load
from fujiedit.formats.labels.textgrid import write_textgrid
from fujiedit.formats.pac import write_pac
from fujiedit.formats.reading import read_parameters, read_tiers
from fujiedit.formats.saving import save_utterance
from fujiedit.model.labels import Label, Tier
from fujiedit.model.utterance import Version


@pytest.fixture
def run(command_line, take, monkeypatch):
    monkeypatch.chdir(take)
    return lambda line: command_line(*shlex.split(line))


def files():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


@pytest.mark.parametrize("name", SUBCOMMANDS)
def test_missing_arguments_get_one_line(run, name):
    status, printed, message = run(name)
    assert (status, printed, message.count("\n")) == (2, [], 1)
    assert "required" in message
    assert f"`fujiedit {name} --help`" in message


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        (
            "extrct take.wav --out o",
            2,
            "extrct: there is no such file or subcommand; is it extract",
        ),
        ("extract take.wav --out o --alpha two", 2, "--alpha: give a number, not 'two'"),
        ("extract take.wav --out o --fb all=-5 --speaker all", 1, "from 20 to 1000, not -5"),
        ("extract take.wav --out o --set alpha", 1, "NAME=VALUE"),
        ("extract take.wav --out o --preset take.wav", 1, "take.wav: this is not a text file"),
        ("extract *.flac --out o", 1, "*.flac: there is no such file"),
        ("compare take.PAC take.PAC --tolerance 99", 2, "--tolerance: give a number from 0 to"),
        ("resynth take.wav take.PAC --out o.wav --start nan", 2, "--start: give a number"),
        ("resynth take.wav take.PAC --out take.wav", 1, "source recording"),
        ("convert take.PAC", 2, "give one file to write"),
        ("convert take.PAC o", 1, "a name without extension"),
        ("mark take.PAC take.TextGrid --out o.PAC", 1, "o.PAC: cannot be written"),
        ("contour take.PAC --version best", 1, "take.PAC: there is no version 'best'"),
        ("train take.wav --out m.json", 1, "take.wav: too little data"),
        ("predict take.TextGrid m.json --out o", 1, "take.TextGrid: this is not a prediction"),
    ],
)
def test_a_slip_gets_one_line_and_changes_nothing(run, line, status, cause):
    before = files()
    found, _, message = run(line)
    assert (found, message.count("\n")) == (status, 1)
    assert cause in message
    assert files() == before


@pytest.mark.parametrize(
    "line",
    [
        "extract none.wav other.wav --out take.txt/o",
        "convert none.PAC take.txt/o.csv",
        "resynth none.wav none.PAC --out take.txt/o.wav",
        "stimuli none.wav none.PAC --vary Fb 80 90 --out take.txt/o",
        "mark none.PAC none.lab --out take.txt/o.TextGrid",
        "table none --out take.txt/o.csv",
        "compare none other --out take.txt/o.csv",
        "plot none --out take.txt/o.pdf",
        "plot none --each svg --out take.txt/o",
        "train none --out take.txt/o.json",
        "evaluate none --out take.txt/o.csv",
        "predict none.json none --out take.txt/o",
    ],
)
def test_the_output_is_checked_before_any_input_is_read(run, line):
    status, printed, message = run(line)
    assert (status, printed, message.count("\n")) == (1, [], 1)
    assert "cannot be written: a file has the name of its folder" in message


@pytest.mark.parametrize("line", ["table own.csv", "compare own.csv take.PAC"])
def test_a_table_never_replaces_its_input(run, line):
    run("convert take.PAC --out own.csv")
    before = files()
    assert "own.csv: this is one of the inputs" in run(f"{line} --out own.csv")[2]
    assert files() == before


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("table take.PAC", "theirs.csv"),
        ("compare take.PAC take.PAC", "theirs.csv"),
        ("resynth take.wav take.PAC", "theirs.wav"),
    ],
)
def test_someone_elses_file_is_kept_as_a_copy(run, line, name):
    Path(name).write_bytes(b"a day's work")
    assert f"kept as {name}.bak" in run(f"{line} --out {name}")[2]
    assert run(f"{line} --out {name}")[::2] == (0, "")
    assert [path.read_bytes() for path in Path().glob("*.bak")] == [b"a day's work"]


def test_a_failure_leaves_no_copy_behind(run):
    Path("theirs.wav").write_bytes(b"a day's work")
    before = files()
    assert run("resynth take.wav take.PAC --out theirs.wav --start 99")[0] == 1
    assert files() == before


def test_numbers_may_have_a_decimal_comma(run):
    assert run("stimuli take.wav take.PAC --out o --vary Aa:1 -0,2 0,3 --steps 2")[0] == 0
    sizes = [read_parameters(p).accents[0].amplitude for p in sorted(Path("o").glob("*.PAC"))]
    assert sizes == [-0.2, 0.3]
    assert run("extract take.wav --out f --speaker all --fb all=90,5 --set alpha=2,5")[0] == 0
    fit = read_parameters("f/take.fuji.json")
    assert (fit.base_frequency, fit.alpha) == (90.5, 2.5)
    assert [assigned(f"a={text}")["a"] for text in ("3", "-,5", "x,y")] == [3, -0.5, "x,y"]


def test_wildcards_are_expanded_and_options_may_stand_between_files(run, made_up):
    for name in ("a[1]x", "a[1]y", "a1z"):
        write_pac(f"{name}.PAC", made_up.parameters, duration=1)
    rows = run("table a[1]?.PAC --per utterance take.PAC")[1]
    assert [row[0].split(",")[0] for row in rows[1:]] == ["a[1]x", "a[1]y", "take"]


@pytest.mark.parametrize(
    ("line", "written"),
    [
        ("show {}", None),
        ("contour {}", None),
        ("mark {} take.TextGrid", None),
        ("convert {} o.csv", "o.csv"),
        ("resynth take.wav {} --out o.wav", "o.wav"),
    ],
)
def test_a_version_gives_what_its_own_file_gives(run, made_up, line, written):
    def result(words):
        status, printed, _ = run(line.format(words))
        assert status == 0
        return Path(written).read_bytes() if written else printed

    other = replace(made_up.parameters, accents=made_up.parameters.accents[:1])
    save_utterance(made_up.with_version(Version("other", other), activate=False), "p.fuji.json")
    write_pac("q.PAC", other, duration=1)
    write_pac("p.truth", other, duration=1)
    expected = result("q.PAC")
    assert result("p.fuji.json --version other") == expected != result("p.fuji.json")
    assert result("p.fuji.json --version .truth") == expected


def test_convert_takes_several_tiers(run):
    run("convert take.TextGrid o.csv --tier tones --tier words")
    assert [tier.name for tier in read_tiers("o.csv")] == ["tones", "words"]


def test_mark_joins_syllables_by_the_text_beside_them_and_writes_by_extension(run):
    labels = Label(0.1, 0.3, "gu"), Label(0.3, 0.5, "ten"), Label(0.5, 0.9, "tag")
    write_textgrid("take.TextGrid", [Tier("syllables", labels)], duration=1)
    status, [[sentence]], _ = run("mark take.PAC take.TextGrid --out o.csv")
    assert (status, [word for word in sentence.split() if word.isalpha()]) == (0, ["Guten", "Tag"])
    assert Path("o.csv").read_text("utf-8").startswith("tier,start,end,label\naccents,0.1,0.5,a")


@pytest.mark.parametrize(
    ("error", "cause"),
    [(MemoryError(), "not enough memory"), (OSError(errno.ENOSPC, "full"), "the disk is full")],
)
def test_running_out_of_room_is_one_line(run, monkeypatch, error, cause):
    def exhausted(*_, **__):
        raise error

    monkeypatch.setattr(extract, "find_entries", exhausted)
    status, _, message = run("extract take.wav --out o")
    assert (status, message.count("\n")) == (1, 1)
    assert cause in message


@pytest.mark.parametrize("export", ["copy.PAC", "theirs.PAC"])
def test_an_equal_export_does_not_make_the_original_ours(run, made_up, export):
    write_pac("theirs.PAC", replace(made_up.parameters, base_frequency=80.0), duration=1)
    original = Path("theirs.PAC").read_bytes()
    run(f"convert theirs.PAC {export}")
    assert Path(export).read_bytes() == original
    run("convert take.PAC theirs.PAC")
    assert Path("theirs.PAC.bak").read_bytes() == original


def test_one_of_a_kind_is_in_the_singular(run):
    lines = Path("take.PAC").read_bytes().splitlines(keepends=True)
    Path("cut.PAC").write_bytes(b"".join(lines[:21]))
    assert run("show cut.PAC")[2].endswith("and 2 accent commands, but the file has 1 row\n")


@pytest.mark.parametrize("name", SUBCOMMANDS)
def test_each_subcommand_loads_the_module_of_its_name(name):
    assert load(name).__name__ == f"fujiedit.cli.{name}"
