import numpy as np
import pytest

from fujiedit.cli.main import main
from fujiedit.formats.audio import write_wav
from fujiedit.formats.saving import save_utterance
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import contour
from fujiedit.model.labels import Label, Tier
from fujiedit.model.recording import Recording
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance

TIMES = np.arange(200) / 100


def model(base=100.0):
    accents = (AccentCommand(0.3, 0.6, 0.4), AccentCommand(1.2, 1.5, 0.3))
    return Parameters(base, (PhraseCommand(-0.2, 0.4),), accents)


@pytest.fixture
def parameters():
    return model()


@pytest.fixture
def utterance(parameters):
    """Two seconds of F0 that its commands explain exactly, with words and tones."""
    spans = [(0.0, 0.2, ""), (0.2, 0.8, "=ʃə"), (0.8, 1.1, "sil"), (1.1, 2.0, "你好")]
    words = Tier("words", tuple(Label(*span) for span in spans))
    tones = Tier("tones", (Label(0.5, 0.5, "H*"), Label(1.9, 1.9, "L%")), is_points=True)
    track = F0Track.from_frames(TIMES, contour(parameters, TIMES))
    return Utterance("a", track, (words, tones)).with_extraction(parameters, "planted")


@pytest.fixture
def save(tmp_path):
    def save(utterance, name="a"):
        path = tmp_path / f"{name}.fuji.json"
        save_utterance(utterance, path)
        return path

    return save


@pytest.fixture
def speak(tmp_path):
    """Write the model's F0 at some Fb, as a track or, for a name that ends in .wav, as sound."""

    def speak(name, base=100.0):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.suffix == ".wav":
            phase = 2 * np.pi * np.cumsum(contour(model(base), np.arange(16000) / 8000)) / 8000
            write_wav(path, Recording((0.3 * np.sin(phase)).astype(np.float32), 8000))
        else:
            path.write_text("".join(f"{f0:.2f} 1 1 1\n" for f0 in contour(model(base), TIMES)))
        return path

    return speak


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Run a command line in the test's folder. Return its status, stdout and lines of stderr."""
    monkeypatch.chdir(tmp_path)

    def command(line, *more):
        status = main([*line.split(), *map(str, more)])
        printed = capsys.readouterr()
        return status, printed.out, printed.err.splitlines()

    return command
