import pytest


def test_labels_take_one_line_each(command_line, file_of):
    path = file_of("a.csv", 'tier,start,end,label\nwords,0,0.5,"two\nlines"\ntones,0.25,0.25,H*\n')
    status, rows, _ = command_line("show", path)
    assert status == 0
    assert rows == [
        ["tier", "start", "end", "label"],
        ["words", "0", "0.5", "two\\nlines"],
        ["tones", "0.25", "0.25", "H*"],
    ]


def test_f0_is_the_voiced_points(command_line, file_of):
    _, rows, _ = command_line("show", file_of("a.f0_ascii", "0 0 1 0\n100.5 1 1 1\n0 0 1 0\n"))
    assert rows == [["time", "f0"], ["0.01", "100.5"]]


def test_a_recording_is_measured(command_line, take):
    _, rows, _ = command_line("show", take / "take.wav")
    assert float(rows[50][1]) == pytest.approx(150, abs=1)


def test_parameters_are_a_row_per_command(command_line, take):
    _, rows, _ = command_line("show", take / "take.PAC")
    assert [row[:4] for row in rows[1:]] == [
        ["phrase", "-0.2", "", "0.45"],
        ["accent", "0.15", "0.4", "0.35"],
        ["accent", "0.6", "0.8", "0.25"],
    ]


def test_each_part_of_a_project(command_line, take):
    project = take / "take.fuji.json"
    command_line("convert", take / "take.wav", project)
    assert command_line("show", project) == command_line("show", take / "take.PAC")
    for part, name in {
        "f0": "take.f0_ascii",
        "labels": "take.TextGrid",
        "text": "take.txt",
    }.items():
        assert command_line("show", project, "--part", part) == command_line("show", take / name)


def test_an_ambiguous_file_names_the_option_that_settles_it(command_line, file_of):
    path = file_of("a.txt", "100\n101\n")
    status, rows, message = command_line("show", path)
    assert (status, rows, message.count("\n")) == (1, [], 1)
    assert "--frame-step 0.005" in message
    assert command_line("show", path, "--frame-step", "0,005")[1][2] == ["0.005", "101"]


def test_every_sample_file_is_shown(command_line, outside_data):
    paths = sorted((outside_data / "files").glob("*/*"))
    assert paths
    for path in paths:
        status, rows, _ = command_line("show", path)
        assert status == 0
        assert len(rows) > 1
        assert {len(row) for row in rows} == {len(rows[0])}
