import pytest

from fujiedit.annotation.pauses import spoken
from fujiedit.cli.main import main
from fujiedit.formats.pac import write_pac
from fujiedit.formats.reading import read_tiers
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    accents = (AccentCommand(0.22, 0.45, 0.4), AccentCommand(1.55, 1.8, 0.9))
    write_pac(
        "u.PAC",
        Parameters(100.0, (PhraseCommand(-0.1, 0.3), PhraseCommand(1.25, 0.2)), accents),
        duration=2,
    )
    rows = ["0.2\t0.55\taccented", "0.55\t0.7\tplain", "0.7\t1.1\taccented", "1.5\t1.9\tplain"]
    (tmp_path / "u.words").write_text("\n".join(rows))


def test_marks_are_written_printed_and_scored(capsys):
    assert main(["mark", "u.PAC", "u.words", "--out", "m.TextGrid", "--reference", "words"]) == 0
    sentence, header, row = capsys.readouterr().out.splitlines()
    assert sentence == "<s> accented <a> plain accented <s> plain <aa>"
    figures = dict(zip(header.split(), row.split(), strict=True))
    assert [figures[name] for name in ("Ref", "Del", "Ins", "SR%", "ACC%")] == [
        *"211",
        "50.0",
        "0.0",
    ]
    accents, breaks = read_tiers("m.TextGrid")
    assert (accents.name, breaks.name, breaks.is_points) == ("accents", "breaks", True)
    assert [(a.start, a.end, a.text) for a in spoken(accents)] == [
        (0.2, 0.55, "a"),
        (1.5, 1.9, "aa"),
    ]
    assert [(point.start, point.text) for point in breaks.labels] == [(0.2, "s"), (1.5, "s")]


def test_the_papers_rules_can_be_chosen_and_changed(capsys):
    main(["mark", "u.PAC", "u.words", "--rules", "paper", "--set", "least_share=0.65"])
    assert capsys.readouterr().out == "<s> accented <a> plain accented <s> plain\n"


def test_marks_agree_with_themselves_as_a_reference(capsys):
    main(["mark", "u.PAC", "u.words", "--out", "m.TextGrid", "--with-labels"])
    main(["mark", "u.PAC", "m.TextGrid", "--reference", "accents", "--break-reference", "breaks"])
    rows = [line.split() for line in capsys.readouterr().out.splitlines()[3:]]
    assert [row[1] for row in rows] == ["both", "minor", "major", "both"]
    assert {cell for row in rows for cell in row[-2:]} == {"100.0"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("u.words u.words", "u.words: this holds no commands"),
        ("u.PAC u.PAC", "u.PAC: this holds no labels"),
        ("u.PAC u.words --tier x", "u.words: there is no tier 'x'"),
        ("u.PAC u.words --reference x", "u.words: there is no tier 'x'"),
        ("u.PAC u.words --out u.words", "one of the inputs"),
        ("u.PAC u.words --set =1", "NAME=VALUE"),
        ("u.PAC u.words --set major_pause=99", "major_pause must be a number from 0.01 to 10"),
    ],
)
def test_mistakes_get_one_line(arguments, message, capsys):
    assert main(["mark", *arguments.split()]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
