import io
import os
import sys
import threading
from pathlib import Path

import pytest

from fujiedit.formats.safe_write import WriteError, write_bytes, write_together
from fujiedit.formats.stamps import Stamps, changed_files, checksum
from fujiedit.formats.text import read_bytes


@pytest.fixture
def held(tmp_path, monkeypatch):
    """A file that can be neither opened nor replaced for 0.3 s, by a clock that sleeping moves."""
    path, slept = tmp_path.resolve() / "take.PAC", []
    path.write_bytes(b"old")

    def refusing(step):
        def refuse(*arguments, **options):
            if path in arguments and sum(slept) < 0.3:
                raise PermissionError(13, "Access is denied")
            return step(*arguments, **options)

        return refuse

    monkeypatch.setattr("time.sleep", slept.append)
    monkeypatch.setattr(os, "replace", refusing(os.replace))
    monkeypatch.setattr(io, "open", refusing(io.open))
    return path


@pytest.mark.parametrize("write", [write_bytes, lambda path, data: write_together({path: data})])
def test_writing_waits_for_a_held_file(held, write):
    write(held, b"new")
    assert [path.read_bytes() for path in held.parent.glob("*.PAC")] == [b"new"]


def test_reading_waits_for_a_held_file(held):
    assert read_bytes(held) == b"old"


def test_a_change_is_noticed_while_the_sync_client_still_holds_the_file(held):
    assert changed_files(Stamps({held: checksum(b"older")})) == [held]


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows refuses to replace an open file")
def test_a_file_that_is_really_open(tmp_path: Path):
    path = tmp_path / "take.PAC"
    path.write_bytes(b"old")
    with path.open("rb") as holder:
        with pytest.raises(WriteError, match="another program has the file open"):
            write_bytes(path, b"lost")
        release = threading.Timer(0.1, holder.close)
        release.start()
        write_bytes(path, b"new")
        release.join()
    assert path.read_bytes() == b"new"
