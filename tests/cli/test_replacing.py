"""No subcommand destroys what another run made, and each can be run again."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from fujiedit.cli.main import main
from fujiedit.formats.pac import write_pac

RELEASED = Path(__file__).parents[1] / "listening" / "released"


@pytest.fixture(autouse=True)
def in_take(take, made_up, monkeypatch):
    monkeypatch.chdir(take)
    shutil.copytree(RELEASED, "heard")
    write_pac("other.PAC", replace(made_up.parameters, base_frequency=80.0), duration=1)


@pytest.mark.parametrize(
    ("first", "second", "name"),
    [
        ("table take.PAC --out", "table other.PAC --out", "o.csv"),
        ("compare take.PAC take.PAC --out", "table other.PAC --out", "o.csv"),
        ("table other.PAC --out", "compare take.PAC take.PAC --out", "o.csv"),
        ("convert take.PAC", "convert other.PAC", "o.PAC"),
        ("convert take.TextGrid", "mark take.PAC take.TextGrid --out", "o.TextGrid"),
        ("resynth take.wav take.PAC --out", "resynth take.wav other.PAC --out", "o.wav"),
        ("plot take.PAC --out", "plot other.PAC --out", "o.svg"),
        ("plot take.PAC --out", "plot take.PAC --contours --out", "o.svg"),
        ("listen heard/pairs.toml --csv", "listen heard/natural.toml --csv", "o.csv"),
        ("listen heard/pairs.toml --plot", "listen heard/natural.toml --plot", "o.svg"),
        ("listen heard/pairs.toml --praat", "listen heard/natural.toml --praat", "o.txt"),
    ],
)
def test_another_runs_file_is_kept_as_a_copy(first, second, name, capsys):
    assert main([*first.split(), name]) == 0
    earlier = Path(name).read_bytes()
    for _ in range(2):
        assert main([*second.split(), name]) == 0
    assert capsys.readouterr().err.count(f"kept as {name}.bak") == 1
    assert [path.read_bytes() for path in Path().glob("*.bak")] == [earlier]


def test_figures_in_a_folder_are_kept_too():
    for title in ("one", "two", "two"):
        assert main(["plot", "take.PAC", "--each", "svg", "--out", "o", "--title", title]) == 0
    assert sorted(path.name for path in Path("o").iterdir()) == ["take.svg", "take.svg.bak"]


def test_the_fit_of_another_track_of_the_same_name_is_kept():
    def extract(speaker, f0):
        Path(speaker).mkdir(exist_ok=True)
        Path(speaker, "s1.f0_ascii").write_text(f"{f0} 1 1 1\n" * 100)
        assert main(["extract", speaker, "--out", "fits", "--jobs", "1"]) == 0
        return Path("fits/s1.fuji.json").read_bytes()

    assert extract("anna", 200) != (annas := extract("anna", 210))
    extract("ben", 100)
    assert [path.read_bytes() for path in Path("fits").glob("*.bak")] == [annas]


def test_the_same_command_renews_its_own_file_unless_that_was_edited(made_up):
    def table_with(base):
        write_pac("other.PAC", replace(made_up.parameters, base_frequency=base), duration=1)
        assert main(["table", "other.PAC", "--per", "utterance", "--out", "o.csv"]) == 0
        return Path("o.csv").read_bytes()

    assert table_with(81.0) != table_with(82.0)
    assert not list(Path().glob("*.bak"))
    Path("o.csv").write_bytes(b"edited")
    table_with(82.0)
    assert Path("o.csv.bak").read_bytes() == b"edited"
