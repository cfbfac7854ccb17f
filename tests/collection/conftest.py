import csv
import io

import pytest

from fujiedit.formats.labels.textgrid import write_textgrid
from fujiedit.model.labels import Label, Tier
from tests.corpus.conftest import command, speak

__all__ = ["command", "speak"]


@pytest.fixture
def label(tmp_path):
    """Write a TextGrid whose one word says where the file lies."""

    def label(name, word=None):
        path = tmp_path / f"{name}.TextGrid"
        path.parent.mkdir(parents=True, exist_ok=True)
        write_textgrid(path, (Tier("words", (Label(0.2, 1.8, word or name),)),), duration=2.0)
        return path

    return label


@pytest.fixture
def table(command):
    """Run `fujiedit table`, which must succeed, and return its rows."""

    def table(line):
        status, text, errors = command(f"table {line}")
        assert status == 0, errors
        return list(csv.DictReader(io.StringIO(text)))

    return table
