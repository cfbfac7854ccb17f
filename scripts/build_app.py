"""Build a folder that runs fujiedit without Python, for this system, and check that it works.

First install the project with its extra for this: pip install -e ".[app]"
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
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
    parser.add_argument("--out", type=Path, default=ROOT / "dist", help="where the folder goes")
    parser.add_argument("--only-check", action="store_true", help="check the last build again")
    parser.add_argument("--no-device", action="store_true", help="there is no audio device here")
    arguments = parser.parse_args()
    out = arguments.out.resolve()
    if not arguments.only_check:
        build(out)
    folder = out / ("fujiedit.app/Contents/MacOS" if sys.platform == "darwin" else "fujiedit")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        passed = [
            check_window(folder, Path(name), has_device=not arguments.no_device),
            check_commands(folder, Path(name)),
        ]
    print(f"{folder}: {'all checks passed' if all(passed) else 'A CHECK FAILED'}")
    return 0 if all(passed) else 1


def build(out):
    with tempfile.TemporaryDirectory() as work:
        command = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--distpath", out]
        spec = ROOT / "scripts" / "app" / "fujiedit.spec"
        subprocess.run([*command, "--workpath", work, spec], cwd=ROOT, check=True)
    shutil.copy(ROOT / "LICENSE", out / "fujiedit")
    shutil.copytree(ROOT / "docs", out / "fujiedit" / "docs")


def check_window(folder, scratch, *, has_device):
    report = scratch / "report.txt"
    report.touch()
    words = ["--check-build", report, *([] if has_device else ["--no-device"])]
    result = run(folder / "fujiedit-window", words, scratch)
    print(report.read_text(encoding="utf-8"), end="", flush=True)
    return result.returncode == 0


def check_commands(folder, scratch):
    recording = shutil.copytree(ROOT / "resources" / "examples", scratch / "examples")
    recording /= "austen-0930.flac"
    write_m4a(recording, scratch / "sound.m4a")
    # The text is not what is said, but reading it takes the dictionary of pinyin.
    (scratch / "chinese").mkdir()
    shutil.copy(recording, scratch / "chinese" / "sound.flac")
    (scratch / "chinese" / "sound.txt").write_text("今天天气很好", encoding="utf-8")
    passed = []
    for words, made in COMMANDS.items():
        result = run(folder / "fujiedit", words.split(), scratch)
        passed.append(result.returncode == 0 and (scratch / made).exists())
        print(f"{'runs' if passed[-1] else 'FAILS'}: fujiedit {words}", flush=True)
    return all(passed)


def run(program, words, scratch):
    """Run a built program with no Python on its path, and with none of the user's settings."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTHON")}
    environment["PATH"] = os.pathsep.join(
        folder for folder in os.get_exec_path() if not has_python(folder)
    )
    environment["FUJIEDIT_HOME"] = str(scratch / "home")
    result = subprocess.run(
        [program, *words], cwd=scratch, env=environment, capture_output=True, timeout=900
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
        stream = copy.add_stream("aac", rate=original.streams.audio[0].rate, layout="mono")
        for frame in (*original.decode(audio=0), None):
            copy.mux(stream.encode(frame))


if __name__ == "__main__":
    sys.exit(main())
