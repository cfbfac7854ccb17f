"""How quick a large folder and a batch run are.

    xvfb-run -s "-screen 0 1366x768x24" python benchmarks/corpus.py [FOLDER]

The corpus is made of copies of the recordings under FOLDER, or else of the examples. It needs
Linux, and two idle cores for the scaling.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from itertools import cycle, islice
from pathlib import Path

import numpy as np
from measured import record_figure

from fujiedit.collection.listing import collect
from fujiedit.formats.audio import audio_info
from fujiedit.paths import resource_folder

UTTERANCES = 15_000
STEPS = 40
report = partial(record_figure, "corpus")


def files_in(folder):
    return [entry.files() for entry in collect([folder]).entries]


def copy_corpus(sources, folder, count, copy=shutil.copyfile):
    """Give `count` new names to the sources in turn. Return the seconds of speech."""
    folder.mkdir()
    seconds = 0.0
    for number, files in enumerate(islice(cycle(sources), count)):
        for name in files.file_names:
            copy(files.folder / name, folder / f"{number:05}{name[len(files.name) :]}")
        seconds += audio_info(files.of_kind("recording")[0]).duration
    return seconds


def extract(folder, out, jobs):
    """Return the command's seconds, and the peak MB of its largest process."""
    line = [sys.executable, "-m", "fujiedit", "extract", folder, "--out", out, f"--jobs={jobs}"]
    # A child starts with its parent's peak memory, so a small process stands in between.
    watch = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    # Libraries have threads of their own, so even a single job spreads over every core it may use.
    allowed = sorted(os.sched_getaffinity(0))[:jobs]
    started = time.perf_counter()
    printed = subprocess.check_output(
        [sys.executable, "-c", watch, *line], preexec_fn=lambda: os.sched_setaffinity(0, allowed)
    )
    return time.perf_counter() - started, int(printed.splitlines()[-1]) / 2**10


def batch(sources, scratch, count):
    few, many = scratch / "few", scratch / "many"
    copy_corpus(sources, few, count // 4)
    speech = copy_corpus(sources, many, count)
    print(f"A batch of {count} recordings, {speech:.0f} s in all")
    one, one_peak = extract(many, scratch / "one", 1)
    two, _ = extract(many, scratch / "two", 2)
    report("Batch on one core", speech / one, "× real time")
    report("On two cores against one", one / two, "×")
    report("Peak memory with a quarter of the files", extract(few, few, 1)[1], "MB")
    report("Peak memory with all", one_peak, "MB")
    return few


def listing(folder):
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest

    from fujiedit.gui.application import start_application
    from fujiedit.gui.corpus.file_list import FileList
    from fujiedit.gui.features import build_window

    application, window = start_application(), build_window()
    window.show()
    window.activateWindow()
    QTest.qWaitForWindowActive(window)
    files = window.findChild(FileList)

    def timed(act):
        """Return the milliseconds until the window has repainted, by the clock and by CPU time."""
        started = time.perf_counter(), time.thread_time()
        act()
        for _ in range(3):
            application.processEvents()
        return 1000 * (np.array([time.perf_counter(), time.thread_time()]) - started)

    def show(what, times):
        report(what, times[0], "ms")
        print(f"  by CPU time: {times[1]:.0f} ms")

    def stepping(key):
        first = files.rows.current
        times = [timed(lambda: QTest.keyClick(window.lanes, key)) for _ in range(STEPS)]
        assert files.rows.shown.index(files.rows.current) == files.rows.shown.index(first) + STEPS
        return np.percentile(times, 95, axis=0)

    started = time.perf_counter()
    opening = timed(lambda: window.files.open_paths([folder]))
    print(f"A folder of {len(files.rows.all)} fitted utterances")
    show("Listing the folder and showing the first utterance", opening)
    show("Next utterance while the list fills, 95th percentile", stepping(Qt.Key.Key_PageDown))
    stall = np.zeros(2)
    while files.is_reading:
        stall = np.maximum(stall, timed(lambda: time.sleep(0.005)))
    assert all(row.summary for row in files.rows.all)
    report("Filling in every row", time.perf_counter() - started, "s")
    show("Longest stall of the window meanwhile", stall)
    show("Worst first", timed(files.worst_first))
    show("Check, save and show the next, 95th percentile", stepping(Qt.Key.Key_Return))
    window.close()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, default=resource_folder() / "examples")
    parser.add_argument("--files", type=int, default=400, help="in the batch (default: 400)")
    arguments = parser.parse_args()
    sources = [files for files in files_in(arguments.folder) if files.of_kind("recording")]
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        os.environ["FUJIEDIT_HOME"] = str(scratch / "home")
        fitted = files_in(batch(sources, scratch, arguments.files))
        copy_corpus(fitted, scratch / "large", UTTERANCES, os.link)
        listing(scratch / "large")


if __name__ == "__main__":
    main()
