"""Tables that have been through a spreadsheet, a script or someone's hands."""

import numpy as np
import pytest

from fujiedit.errors import FileError
from fujiedit.formats.reading import read_file
from tests.formats.test_other_tools import labels, voiced
from tests.formats.tools_files import F0_FILES, LABEL_FILES, VOICED, WORDS, frames, words

ELAN, GEMAPS = LABEL_FILES["elan.txt"], F0_FILES["gemaps.csv"]


@pytest.mark.parametrize(
    "text",
    [
        ELAN + "Total\t\t0.75\t2.25\t1.5\t\n",
        ELAN + "Sum:\t\t\t\t1.5\t\nMean\t\t0.38\t1.13\t0.75\t\n",
        "# Exported today\n# Anna\n# Session 2\n" + ELAN,
        LABEL_FILES["order.csv"] + ";;;\n;;;\n",
        LABEL_FILES["elan-columns.txt"].lower(),
        words("", "words, , {ms}, {end}, {text}"),
    ],
)
def test_labels(file_of, text):
    assert labels(file_of("a.txt", text)) == {"words": WORDS}


def test_quoted_labels_are_no_sentence(file_of):
    text = words("", '"{a}"\t"{b}"\t"{text} ahoy"')
    assert labels(file_of("a.txt", text))["labels"][1] == (0.5, 1.75, "boat ahoy")


def test_a_last_label_may_be_the_word_total(file_of):
    text = words("label,start,end\n", "{text},{a},{b}") + "total,1.75,2.25\n"
    assert labels(file_of("a.csv", text))["labels"] == [*WORDS, (1.75, 2.25, "total")]


@pytest.mark.parametrize(
    "text",
    [
        F0_FILES["a.samplef0"] + "Total\t0.075\t359.75\n",
        frames("frame,f0", "{n}.0,{f0}"),
        frames("frame, f0", "{n}, {f0}"),
        F0_FILES["pyin.csv"].replace(",", ", "),
        F0_FILES["smile-log.csv"].upper(),
        GEMAPS.lower(),
        GEMAPS.replace("From27.5Hz", "_from27_5hz"),
        GEMAPS.replace(",0.3,", ",loud,"),
    ],
)
def test_f0(file_of, text):
    assert np.allclose(voiced(file_of("a.csv", text), frame_step=0.005), VOICED)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LABEL_FILES["elan-ms.csv"].replace("250", "n/a"), "line 1: the begin should be a number"),
        (ELAN.replace("0.25", "#REF!", 1), "line 3: the begin should be a number"),
        ("start\tend\ttext\n", "there are no rows"),
        ("time;f0\n", "there are no F0 values"),
    ],
)
def test_damage_is_named(file_of, text, cause):
    with pytest.raises(FileError, match=cause):
        read_file(file_of("a.txt", text))
