import shutil
from pathlib import Path

import pytest

from fujiedit.formats.audio import write_wav
from fujiedit.model.recording import Recording
from tests.audio_rigs import voice


@pytest.fixture
def released(tmp_path):
    """Stimuli, experiments, answers and summaries as version 0.1.0 wrote them."""
    return shutil.copytree(Path(__file__).with_name("released"), tmp_path / "released")


@pytest.fixture
def continua(tmp_path):
    """A folder with five short steps of Aa, from 0 to 0.4, for the sentences "one" and "two"."""
    for number, (name, manifest) in enumerate({"one": "manifest", "two": "manifest-two"}.items()):
        rows = ["file,pac,step,Aa:2,label,gain_db,sentence"]
        for step in range(5):
            file = f"{name}_{step + 1:02}.wav"
            write_wav(tmp_path / file, Recording(voice(150 + 90 * number + 9 * step, 0.03), 16000))
            rows.append(f"{file},,{step + 1},{step / 10},Aa {step / 10:g},0,{name}")
        (tmp_path / f"{manifest}.csv").write_text("\n".join(rows))
    return tmp_path
