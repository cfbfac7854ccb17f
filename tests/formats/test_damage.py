"""However a file is damaged, reading gives sound values or a message of one line."""

import random
import struct
from dataclasses import replace

import numpy as np
import pytest

from fujiedit.errors import FileError
from fujiedit.formats.audio import read_recording
from fujiedit.formats.exporting import EXPORTS
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.formats.project import Project, project_text
from fujiedit.model.contour import log_contour
from tests.formats.tools_files import TOOLS_FILES

ROUNDS = 40
SPLINTERS = [
    *b'\n \t ; , " # - . e 0 \0 \xff \xfe \\ ! < [ {'.split(b" "),
    *(b" ", b"nan", b"inf", b"1e999", b"-1", b"99999999999", b"\n\n", b"--undefined--"),
]
OTHER_FILES = {
    ".lab": b"0 1000000 sil !SIL\n1000000 2000000 x^x-a+b=c[2] ab\n2000000 3000000 b\n",
    ".txt": b"0.1\t0.5\tguten\n0.5\t0.9\tTag\n",
    ".Pitch": b'"ooTextFile" "Pitch 1" 0 1 2 0.01 0.1 600 2\n0.5 1 100 0.9\n0.5 2 0 0 99 0.2\n',
    ".TextGrid": b"ooBinaryFile\x08TextGrid"
    + struct.pack(">ddBi", 0, 1, 1, 1)
    + b"\x0cIntervalTier\0\x01a"
    + struct.pack(">ddidd", 0, 1, 1, 0, 1)
    + b"\xff\xff\0\x01\x02\x59",
    ".eaf": b'<ANNOTATION_DOCUMENT><TIME_SLOT TIME_SLOT_ID="1" TIME_VALUE="5"/><TIER TIER_ID="a">'
    b'<ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a" TIME_SLOT_REF1="1" TIME_SLOT_REF2="1"/>'
    b"</ANNOTATION></TIER></ANNOTATION_DOCUMENT>",
}


def damaged(data, chance):
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(data) + 1)
        removed = chance.choice([0, 1, 1, 5, 40, len(data)])
        added = chance.choice([b"", chance.choice(SPLINTERS), data[at // 2 : at][-30:]])
        data = data[:at] + added + data[at + removed :]
    return data


def is_read(path, options=NO_OPTIONS):
    """Say whether a file opens, having checked what it gave."""
    try:
        utterance = open_utterance(path, options).utterance
        if utterance.recording_path:
            assert np.isfinite(read_recording(path).samples).all()
    except FileError as error:
        assert len(str(error).splitlines()) == 1
        return False
    if (track := utterance.track) is not None:
        assert np.isfinite([track.times, track.f0, track.energy, track.voicing]).all()
        assert (np.diff(track.times) > 0).all()
    for tier in utterance.tiers:
        assert (np.diff(tier.starts) >= 0).all()
        assert (tier.ends >= tier.starts).all()
    assert np.isfinite(log_contour(utterance.parameters, np.arange(9.0))).all()
    return True


@pytest.mark.parametrize("name", TOOLS_FILES)
def test_damaged_files_of_other_tools(file_of, name):
    data, options = TOOLS_FILES[name], ReadOptions(frame_step=0.005)
    data = data if isinstance(data, bytes) else data.encode()
    assert is_read(file_of(name, data), options)
    chance = random.Random(name)
    outcomes = [is_read(file_of(name, damaged(data, chance)), options) for _ in range(ROUNDS)]
    assert not all(outcomes)


@pytest.mark.parametrize("kind", [*(chosen.name for chosen in EXPORTS), *OTHER_FILES, ".fuji.json"])
def test_damaged_files(file_of, made_up, kind):
    utterance = replace(made_up, track=made_up.track.resampled(made_up.track.times[5:25]))
    suffix, data = kind, OTHER_FILES.get(kind)
    if kind == ".fuji.json":
        data = project_text(Project(utterance), file_of("a" + kind, "")).encode()
    for chosen in EXPORTS:
        if chosen.name == kind:
            suffix, data = chosen.suffix, chosen.render(utterance)[0].encode()
    assert is_read(file_of("a" + suffix, data))
    chance = random.Random(kind)
    outcomes = [is_read(file_of("a" + suffix, damaged(data, chance))) for _ in range(80)]
    assert not all(outcomes)
