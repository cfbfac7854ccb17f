"""The set-up script chooses a Python for which Parselmouth has wheels."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

SETUP = Path(__file__).parent.parent / "scripts" / "setup.sh"
PRETENDER = """#!{python} -S
import sys, sysconfig
sysconfig.get_config_vars()
sys.version_info, sysconfig.get_platform = {version}, lambda: "{platform}"
exec(sys.argv[2])
"""
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the pretenders are POSIX scripts")


@pytest.mark.parametrize(
    ("pythons", "has_uv", "chosen"),
    [
        ({"python3": ((3, 14, 2), "linux")}, True, "python3"),
        (
            {"python3": ((3, 15, 0), "linux"), "python3.12": ((3, 12, 0), "linux")},
            False,
            "python3.12",
        ),
        (
            {"python3": ((3, 11, 0), "linux"), "python3.12": ((3, 12, 0), "linux")},
            False,
            "python3.12",
        ),
        ({"python3": ((3, 10, 9), "linux")}, False, ""),
        ({"python": ((3, 12, 0), "win-arm64")}, False, ""),
        ({"python3": ((3, 15, 0), "linux")}, True, "/fetched/3.12"),
    ],
)
def test_a_python_that_works_is_chosen(tmp_path, pythons, has_uv, chosen):
    programs = {
        name: PRETENDER.format(python=sys.executable, version=version, platform=platform)
        for name, (version, platform) in pythons.items()
    }
    if has_uv:
        programs["uv"] = '#!/bin/sh\necho "/fetched/$4"\n'
    for name, code in programs.items():
        (tmp_path / name).write_text(code)
        (tmp_path / name).chmod(0o755)
    script = 'source "$1"; PATH=$2; find_python'
    command = [shutil.which("bash"), "-c", script, "-", SETUP, tmp_path]
    result = subprocess.run(command, capture_output=True, text=True)
    assert (result.stdout.strip(), result.returncode) == (chosen, 0 if chosen else 1)
    assert chosen or "3.11 to 3.14" in result.stderr


def test_the_checks_use_the_python_that_the_readme_installs():
    readme = (SETUP.parent.parent / "README.md").read_text(encoding="utf-8")
    (recommended,) = re.findall(r"^recommended=(.+)", SETUP.read_text(), re.MULTILINE)
    assert set(re.findall(r"--python (?:cpython-)?([\d.]+)", readme)) == {recommended}
