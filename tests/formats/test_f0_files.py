import numpy as np
import pytest

from fujiedit.errors import AmbiguousFileError, FileError
from fujiedit.formats.options import ReadOptions
from fujiedit.formats.reading import read_track

F0 = [0, 0, 120.5, 121.25, 0, 0, 0, 118, 117.5, 116, 0, 0]
VOICED = [(i / 100, f0) for i, f0 in enumerate(F0) if f0]


def voiced(path, **options):
    track = read_track(path, ReadOptions(**options))
    return list(zip(track.voiced_times.tolist(), track.f0[track.voiced].tolist(), strict=True))


def table(row, unvoiced="0"):
    cells = [
        {"t": i / 100, "ms": 10 * i, "n": i + 1, "f0": f0 or unvoiced, "flag": int(f0 > 0)}
        for i, f0 in enumerate(F0)
    ]
    return "".join(row.format(**values) + "\n" for values in cells)


@pytest.mark.parametrize("unvoiced", ["0", "NaN", "NA", "--undefined--", "", "-1"])
@pytest.mark.parametrize(
    ("separator", "point"),
    [("\t", "."), (" ", "."), (",", "."), (", ", "."), (";", ","), ("\t", ","), (" ", ",")],
)
@pytest.mark.parametrize("top", ["", "time|f0\n", "Speaker 1, take 2\n\nTime (s)|F0 (Hz)\n"])
def test_tables_of_time_and_f0(file_of, unvoiced, separator, point, top):
    text = (top + table("{t}|{f0}", unvoiced)).replace(".", point).replace("|", separator)
    assert voiced(file_of("a.txt", text)) == VOICED


@pytest.mark.parametrize(
    "text",
    [
        '"","time","f0"\n' + table('"{n}",{t},{f0}', "NA"),
        '"time" "f0"\n' + table('"{n}" {t} {f0}', "NA"),
        "F0_Hz;speaker;time_ms\n" + table("{f0};anna;{ms}"),
        "f0,time\n" + table("{f0},{t}"),
        "# time f0 energy\n" + table("{t} {f0} 60.5"),
        "time\tpitch\nms\tHz\n" + table("{ms}\t{f0}"),
        table('"{t}"|"{f0}"').replace(".", ",").replace("|", ","),
        "EST_File Track\nEST_Header_End\n" + table("{t} {flag} {f0}", "-1"),
        table("{f0} {flag} 1.0 {flag}"),
        "ooTextFile;\nPitchTier;\n0 0,11 12;\n" + table("{t};{f0}").replace(".", ","),
        "f0;voiced;energy;degree\n\n" + table("{f0};{flag};1.0;{flag}\n").replace(".", ","),
        table("{f0} {flag} 1.0 {flag}", "117"),
    ],
)
def test_other_layouts(file_of, text):
    assert voiced(file_of("a.dat", text)) == VOICED


def test_f0_without_the_voiced_flag_is_kept_but_has_no_weight(file_of):
    track = read_track(file_of("a.f0_ascii", "0 0 1 0\n99 0 2 0\n100 1 30 0.8\n"))
    assert track.f0.tolist() == [0, 99, 100]
    assert track.voicing.tolist() == [0, 0, 0.8]
    assert track.energy.tolist() == [1, 2, 30]


@pytest.mark.parametrize("unvoiced", ["0", "NA", ""])
@pytest.mark.parametrize("point", ".,")
def test_a_bare_column_needs_a_frame_step_unless_it_is_f0_ascii(file_of, unvoiced, point):
    text = table("{f0}", unvoiced).replace(".", point)
    assert voiced(file_of("a.F0_ASCII", text)) == VOICED
    with pytest.raises(AmbiguousFileError) as caught:
        read_track(file_of("a.txt", text))
    assert caught.value.option == "frame_step"
    assert voiced(file_of("a.txt", text), frame_step=0.005)[0] == (0.01, 120.5)


def test_times_that_are_not_seconds_need_a_unit(file_of):
    path = file_of("a.csv", table("{ms},{f0}"))
    with pytest.raises(AmbiguousFileError, match="unit"):
        read_track(path)
    assert voiced(path, time_unit=0.001) == VOICED


def test_the_pauses_of_a_pitchtier_are_not_bridged(file_of):
    points = "".join(f"{time}\t{f0}\n" for time, f0 in VOICED)
    track = read_track(file_of("a", f'"ooTextFile"\n"PitchTier"\n0 0.11 5\n{points}'))
    assert track.f0_at(np.array([0.02, 0.05, 0.07])).tolist() == [120.5, 0, 118]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.f0_ascii", "0 0 1 0\n0 0 1 0\n", "no frame is voiced"),
        ("a.f0_ascii", "NaN\nNaN\n", "no frame is voiced"),
        ("a.f0_ascii", "100 1 1 1\n101 1 1 1\n102 1", "line 3: this row has 2 values"),
        ("a.f0_ascii", "#DIV/0! 1 1 1\n" + "101 1 1 1\n" * 9, "line 1: F0 should be a number"),
        ("a.f0_ascii", "4.61\n4.62\n4.6\n", "should be in Hz"),
        ("a.f0_ascii", "100\n" * 2_200_000, "limit of 3 hours"),
        ("a.csv", "time,f0\n0.1,100\n0.1,101\n", "line 3: the time 0.1 is not after"),
        ("a.csv", "time,f0\n0.1,100\nNaN,101\n", "line 3: the time is missing"),
        ("a.csv", "time,f0\n0.1,inf\n", "line 2: F0 should be a number"),
        ("a", '"ooTextFile"\n"PitchTier"\n0 1 2000000000\n0.1 100\n', "line 4: the file ends"),
        ("a", '"ooTextFile"\n"PitchTier"\n0 1 1\n0.1 100\n0.2 99\n', "line 5: there are more"),
        ("a", '"ooTextFile"\n"Formant 2"\n0 1\n', "this is a Praat Formant"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_tracks(file_of, name, text, message):
    with pytest.raises(FileError, match=message):
        read_track(file_of(name, text))
