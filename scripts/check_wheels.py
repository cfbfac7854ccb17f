"""Check that installing needs no compiler, with each allowed Python on each supported system.

uv takes a package's newest release even if only an older one has a wheel, and then compiles it.
So this asks uv for the newest releases, and looks among their wheels for one that fits.
"""

import subprocess
import sys
import tomllib
from itertools import product
from pathlib import Path

from packaging import tags
from packaging.markers import Marker
from packaging.specifiers import SpecifierSet
from packaging.utils import parse_wheel_filename

# The platform tags of the oldest systems that docs/installing.md promises.
SYSTEMS = {
    ("Windows", "win32", "AMD64"): ["win_amd64"],
    ("Darwin", "darwin", "arm64"): list(tags.mac_platforms((14, 0), "arm64")),
    ("Darwin", "darwin", "x86_64"): list(tags.mac_platforms((14, 0), "x86_64")),
    ("Linux", "linux", "x86_64"): [f"manylinux_2_{glibc}_x86_64" for glibc in range(5, 35)]
    + ["manylinux2014_x86_64"],
}
EXTRAS_FOR_DEVELOPERS = {"app", "dev"}


def main(path):
    project = tomllib.loads(path.read_text(encoding="utf-8"))["project"]
    allowed = SpecifierSet(project["requires-python"])
    minors = [minor for minor in range(30) if f"3.{minor}" in allowed]
    extras = project["optional-dependencies"].keys() - EXTRAS_FOR_DEVELOPERS
    releases = newest_releases(path, f"3.{minors[0]}", extras)
    problems = [
        f"{release['name']} {release['version']} has no wheel for Python 3.{minor} on {system[1:]}"
        for minor, system, release in product(minors, SYSTEMS, releases)
        if is_needed(release, minor, system) and not has_wheel(release, minor, system)
    ]
    print("\n".join(problems) or f"All {len(releases)} releases have wheels for Python {allowed}.")
    return 1 if problems else 0


def newest_releases(path, oldest_python, extras):
    """Return what uv would choose on any system and Python, as the entries of a pylock.toml."""
    command = [sys.executable, "-m", "uv", "pip", "compile", path, "--universal", "--refresh"]
    command += ["--format", "pylock.toml", "--python-version", oldest_python]
    command += [f"--extra={extra}" for extra in extras]
    return tomllib.loads(subprocess.check_output(command, encoding="utf-8"))["packages"]


def is_needed(release, minor, system):
    facts = dict(zip(("platform_system", "sys_platform", "platform_machine"), system, strict=True))
    facts["os_name"] = "nt" if "Windows" in system else "posix"
    facts |= {"python_version": f"3.{minor}", "python_full_version": f"3.{minor}.0"}
    return "marker" not in release or Marker(release["marker"]).evaluate(facts)


def has_wheel(release, minor, system):
    usable = {
        *tags.cpython_tags((3, minor), [f"cp3{minor}"], SYSTEMS[system]),
        *tags.compatible_tags((3, minor), f"cp3{minor}", SYSTEMS[system]),
    }
    names = (wheel.get("name") or Path(wheel["url"]).name for wheel in release.get("wheels", ()))
    return any(parse_wheel_filename(name)[3] & usable for name in names)


if __name__ == "__main__":
    sys.exit(main(Path(__file__).parent.parent / "pyproject.toml"))
