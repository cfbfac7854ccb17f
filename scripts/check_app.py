"""Do a new user's first jobs, in the window and on the command line, and say which work.

This checks the fujiedit that is installed for this Python, or else a build in a given folder.
"""

import argparse
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
EXAMPLE = ROOT / "resources" / "examples" / "austen-0930.flac"
# Each needs a library, or data of one, that the editor's own check does not reach.
COMMANDS = {
    "extract examples --out examples --jobs 2": "examples/austen-0930.PAC",
    "extract sound.m4a --out m4a --method mixdorff": "m4a/sound.PAC",
    "align chinese --language zh --out labels": "labels/sound.TextGrid",
    "resynth examples/austen-0930.flac examples/austen-0930.PAC --out model.wav": "model.wav",
    "plot examples/austen-0930.fuji.json --out figure.pdf": "figure.pdf",
    "plot examples/austen-0930.fuji.json --out figure.svg": "figure.svg",
    "train examples --out model.json": "model.json",
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", nargs="?", type=Path, help="the folder with a build's programs")
    parser.add_argument("--no-device", action="store_true", help="there is no audio device here")
    arguments = parser.parse_args()
    return check(arguments.build and arguments.build.resolve(), has_device=not arguments.no_device)


def check(build, *, has_device):
    """Return an exit status."""
    folder = build or Path(sysconfig.get_path("scripts"))
    window = (
        [build / "fujiedit-window"] if build else [sys.executable, ROOT / "scripts/app/start.py"]
    )
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        scratch = Path(name)
        write_m4a(EXAMPLE, scratch / "sound.m4a")
        passed = [
            check_window(window, scratch, has_device=has_device, is_build=bool(build)),
            check_commands(folder, scratch, is_build=bool(build)),
        ]
    print("All checks passed." if all(passed) else "A CHECK FAILED.")
    return 0 if all(passed) else 1


def check_window(window, scratch, *, has_device, is_build):
    report = scratch / "report.txt"
    report.touch()
    words = ["--check-build", report, *([] if has_device else ["--no-device"])]
    result = run([*window, *words], scratch, is_build=is_build)
    print(report.read_text(encoding="utf-8"), end="", flush=True)
    return result.returncode == 0


def check_commands(folder, scratch, *, is_build):
    shutil.copytree(EXAMPLE.parent, scratch / "examples")
    # The text is not what is said, but reading it takes the dictionary of pinyin.
    (scratch / "chinese").mkdir()
    shutil.copy(EXAMPLE, scratch / "chinese" / "sound.flac")
    (scratch / "chinese" / "sound.txt").write_text("今天天气很好", encoding="utf-8")
    passed = []
    for words, made in COMMANDS.items():
        result = run([folder / "fujiedit", *words.split()], scratch, is_build=is_build)
        passed.append(result.returncode == 0 and (scratch / made).exists())
        print(f"{'runs' if passed[-1] else 'FAILS'}: fujiedit {words}", flush=True)
    return all(passed)


def run(command, scratch, *, is_build):
    """Run a program with none of the user's settings, and a build with no Python on its path."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTHON")}
    environment["PATH"] = os.pathsep.join(
        folder for folder in os.get_exec_path() if not (is_build and has_python(folder))
    )
    environment["FUJIEDIT_HOME"] = str(scratch / "home")
    result = subprocess.run(
        command, cwd=scratch, env=environment, input=b"", capture_output=True, timeout=900
    )
    if result.returncode:
        logs = [log.read_bytes() for log in (scratch / "home").glob("*.log")]
        print(ascii(b"".join([result.stderr, *logs]).decode(errors="replace")).replace("\\n", "\n"))
    return result


def has_python(folder):
    return any(shutil.which(name, path=folder) for name in ("python", "python3"))


def write_m4a(source, path):
    import av

    with av.open(source) as original, av.open(path, "w") as copy:
        stream = copy.add_stream(
            "aac", rate=original.streams.audio[0].codec_context.rate, layout="mono"
        )
        for frame in (*original.decode(audio=0), None):
            copy.mux(stream.encode(frame))


if __name__ == "__main__":
    sys.exit(main())
