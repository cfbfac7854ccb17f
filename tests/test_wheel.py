import os
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parent.parent
OPEN_THE_EXAMPLE = """
from PySide6.QtCore import QCoreApplication
import fujiedit
from fujiedit.cli.main import main
from fujiedit.gui.document import Document

def report(document, track):
    names = [tier.name for tier in document.utterance.tiers]
    print(fujiedit.__file__, track.voiced.any(), *names, sep="\\n")
    QCoreApplication.quit()

Document.supply_track = report
main(["--example"])
"""


def test_the_example_opens_from_a_wheel_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    (wheel,) = tmp_path.glob("*.whl")
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    result = subprocess.run(
        [sys.executable, "-c", OPEN_THE_EXAMPLE],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(tmp_path / "site")},
        capture_output=True,
        text=True,
        timeout=120,
    )
    package = tmp_path / "site" / "fujiedit"
    assert result.stdout.splitlines() == [str(package / "__init__.py"), "True", "words", "phones"]
    assert (package / "py.typed").exists()
