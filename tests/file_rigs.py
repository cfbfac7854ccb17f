"""Fixtures for tests of files: a whole utterance, and its files in a scratch folder."""

from dataclasses import replace

import numpy as np
import pytest

from fujiedit.cli.main import main
from fujiedit.formats.audio import write_wav
from fujiedit.formats.exporting import export
from fujiedit.formats.labels.textgrid import write_textgrid
from fujiedit.formats.pac import write_pac
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import contour
from fujiedit.model.labels import Label, Tier
from fujiedit.model.recording import Recording
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance, Version


@pytest.fixture
def made_up():
    """An utterance of 1 s with F0, two tiers and a version, in numbers that every format holds."""
    accents = (AccentCommand(0.15, 0.4, 0.35), AccentCommand(0.6, 0.8, 0.25))
    parameters = Parameters(95.5, (PhraseCommand(-0.2, 0.45),), accents)
    times = np.arange(101) / 100
    voiced = ((times > 0.095) & (times < 0.455)) | ((times > 0.545) & (times < 0.905))
    track = F0Track.from_frames(times, np.round(contour(parameters, times), 2) * voiced)
    spans = [(0.0, 0.1, ""), (0.1, 0.5, "ɡuːtn̩"), (0.5, 0.9, '声调, "Tag"'), (0.9, 1.0, "")]
    words = Tier("words", tuple(Label(*span) for span in spans))
    tones = Tier("tones", (Label(0.3, 0.3, "H*"), Label(0.9, 0.9, "-L%")), is_points=True)
    return Utterance("take", track, (words, tones), (Version("mine", parameters, edited=True),))


@pytest.fixture
def take(tmp_path, made_up):
    """The folder of take.wav, .f0_ascii, .PAC, .TextGrid and .txt, as if from other programs."""
    folder = tmp_path.resolve() / "Aufnahmen 声"
    tone = 0.3 * np.sin(2 * np.pi * 150 * np.arange(8000) / 8000)
    write_wav(folder / "take.wav", Recording(tone.astype(np.float32), 8000))
    export(replace(made_up, versions=()), folder / "take.f0_ascii")
    write_pac(folder / "take.PAC", made_up.parameters, duration=1.0)
    write_textgrid(folder / "take.TextGrid", made_up.tiers, duration=1.0)
    (folder / "take.txt").write_text("Guten Tag!\n", encoding="utf-8")
    return folder


@pytest.fixture
def file_of(tmp_path):
    """A function that writes text or bytes under a name, and returns the path."""

    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def command_line(capsys):
    """A function that runs fujiedit, and returns its status, its rows of TSV and its stderr."""

    def run(*words):
        status = main([str(word) for word in words])
        printed = capsys.readouterr()
        return status, [line.split("\t") for line in printed.out.splitlines()], printed.err

    return run
