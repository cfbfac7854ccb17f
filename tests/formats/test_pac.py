from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fujiedit.errors import FileError
from fujiedit.formats.pac import pac_shift, pac_text, write_pac
from fujiedit.formats.reading import read_parameters
from fujiedit.model.arrays import SEMITONES_PER_LN
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import log_contour

# As untidy as real output: Fb of 2 Hz, Ap of 0, rows out of order, T2 before T1, a huge Aa.
UNTIDY = ("D:\\daten\\s01\n" + "\n" * 5 + "250\n2\n3\n2.013400\n0.01\n0.5\n7\n" + "\n" * 7) + (
    "-0.3100  2.4000  0.0000  1.7500\n"
    " 1.2000  2.4900 -0.2000  1.7500\n"
    " 1.5000  1.4000  5.0000 25.0000\n"
    " 0.2000  0.5000 -0.3000 25.0000\n"
    " 0.7000  0.9000  0.3000 18.0000\n"
)


def test_an_untidy_file_opens_as_it_is_and_is_written_unchanged(file_of):
    parameters = read_parameters(file_of("a.PAC", UNTIDY))
    assert parameters.accents[2] == AccentCommand(1.5, 1.4, 5.0, 25.0)
    assert (parameters.alpha, parameters.beta, parameters.signed) == (1.75, 25.0, False)
    assert pac_text(parameters, name="other", duration=9.0) == UNTIDY


def test_an_edit_keeps_the_rest_of_the_header(file_of):
    parameters = read_parameters(file_of("a.PAC", UNTIDY))
    edited = replace(parameters, base_frequency=80.0, accents=parameters.accents[:1])
    lines = pac_text(edited, name="other", duration=9.0).split("\n")
    assert lines[0] == "D:\\daten\\s01"
    assert lines[6:13] == ["250", "2", "1", "80.000000", "0.01", "0.5", "7"]
    assert lines[20:] == [
        "-0.3100  2.4900  0.0000  1.7500",
        " 1.2000  2.4900 -0.2000  1.7500",
        " 0.2000  0.5000 -0.3000 25.0000",
        "",
    ]


@pytest.mark.parametrize(
    "saved",
    [
        UNTIDY.replace(".", ",").replace("\n", "\r\n").encode("utf-16"),
        UNTIDY.replace("  ", ";").replace(".", ",").encode(),
        UNTIDY.replace("  ", ",").encode(),
        "\n".join(filter(None, UNTIDY.split("\n"))).encode(),
        ("Speaker one\n\n" + UNTIDY.replace("\n", "\n\n")).encode(),
        UNTIDY.replace("daten", "мама").encode("cp1251"),
        UNTIDY.replace("D:\\daten\\s01", "000001").encode(),
    ],
)
def test_files_as_people_save_them(file_of, saved):
    assert read_parameters(file_of("b", saved)) == read_parameters(file_of("a.PAC", UNTIDY))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("250\n2\n3", "250\n2\n4", "line 8: the header counts 2 phrase and 4 accent .* 5 rows"),
        ("250\n2\n3", "250\n2\n2", "line 8: the header counts"),
        ("250\n2\n3", "250\n999999999\n3", "line 8: the header counts"),
        ("250\n", "99999999\n", "line 7: .* limit of 3 hours"),
        ("2.013400", "NaN", "line 10: Fb should be a number"),
        ("0.01\n0.5\n", "", "header is incomplete"),
        (UNTIDY[24:], "", "header is incomplete"),
        ("2.013400", "0", "line 10: Fb is 0"),
        ("5.0000", "NaN", "line 23: Aa should be a number"),
        ("18.0000\n", "1", "line 25: the file is cut off"),
        (" 18.0000", "", "line 25: a command has 4 numbers"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(file_of, old, new, message):
    with pytest.raises(FileError, match=message):
        read_parameters(file_of("a.PAC", UNTIDY.replace(old, new)))


def numbers(low, high):
    return st.integers(int(low * 1e4), int(high * 1e4)).map(lambda n: n / 1e4)


@given(
    numbers(1, 500),
    st.lists(st.builds(PhraseCommand, numbers(-5, 600), numbers(-2, 2), numbers(0.1, 9))),
    st.lists(st.builds(AccentCommand, *[numbers(-5, 600)] * 2, numbers(-5, 5), numbers(1, 150))),
)
def test_what_is_written_is_read(tmp_path, base, phrases, accents):
    written = Parameters(base, tuple(phrases), tuple(accents))
    write_pac(tmp_path / "0001.PAC", written, duration=600)
    read = read_parameters(tmp_path / "0001.PAC")
    assert (read.base_frequency, read.commands) == (base, written.commands)


def test_negative_accents_throughout_mean_a_tone_language(tmp_path):
    accents = tuple(AccentCommand(i, i + 0.2, 0.3 * (-1) ** i) for i in range(6))
    write_pac(tmp_path / "a.PAC", Parameters(200, (), accents), duration=6)
    assert read_parameters(tmp_path / "a.PAC").signed


@pytest.mark.parametrize("change", [{"convention": "step"}, {"gamma": 1.0}])
def test_the_shift_is_what_reading_the_file_back_gives(tmp_path, made_up, change):
    assert pac_shift(made_up.parameters) == 0
    parameters, times = replace(made_up.parameters, **change), np.arange(0, 2, 0.0005)
    write_pac(tmp_path / "a.PAC", parameters, duration=1)
    moved = log_contour(read_parameters(tmp_path / "a.PAC"), times) - log_contour(parameters, times)
    assert pac_shift(parameters) == pytest.approx(SEMITONES_PER_LN * abs(moved).max(), abs=0.01)


@pytest.mark.parametrize("name", ["male", "short"])
def test_the_original_tools_files_are_written_byte_for_byte(outside_data, tmp_path, name):
    original = outside_data / "files" / "original-tool" / f"{name}.PAC"
    write_pac(tmp_path / "a.PAC", read_parameters(original), duration=1)
    assert (tmp_path / "a.PAC").read_bytes() == original.read_bytes()
