"""Build a folder that runs fujiedit without Python, for this system, and check that it works.

First install the project with its extra for this: pip install -e ".[app]"
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from check_app import ROOT, check


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "dist", help="where the folder goes")
    parser.add_argument("--no-device", action="store_true", help="there is no audio device here")
    arguments = parser.parse_args()
    out = arguments.out.resolve()
    build(out)
    folder = out / ("fujiedit.app/Contents/MacOS" if sys.platform == "darwin" else "fujiedit")
    return check(folder, has_device=not arguments.no_device)


def build(out):
    with tempfile.TemporaryDirectory() as work:
        command = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--distpath", out]
        spec = ROOT / "scripts" / "app" / "fujiedit.spec"
        subprocess.run([*command, "--workpath", work, spec], cwd=ROOT, check=True)
    shutil.copy(ROOT / "LICENSE", out / "fujiedit")
    shutil.copytree(ROOT / "docs", out / "fujiedit" / "docs")


if __name__ == "__main__":
    sys.exit(main())
