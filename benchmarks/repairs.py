"""Repairs by the window's own keys and mouse: how quick they are, and how well they label.

    xvfb-run -s "-screen 0 1366x768x24" python benchmarks/repairs.py speed
    xvfb-run -s "-screen 0 1366x768x24" python benchmarks/repairs.py labelling FOLDER

FOLDER has for each utterance NAME.f0_ascii, NAME.words (start, end, word), NAME.accents (start,
end, `accented` or `plain`) and NAME.key (`phrase` and its start).
"""

import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from window import drag_milliseconds, report, wait, write_speech

from fujiedit.annotation.pauses import spoken
from fujiedit.formats.options import ReadOptions
from fujiedit.gui.application import start_application
from fujiedit.gui.features import build_window
from fujiedit.gui.following import AFTER_EDITS, ALWAYS, FOLLOW
from fujiedit.gui.lanes.accents import AccentLane
from fujiedit.gui.lanes.phrases import PhraseLane
from fujiedit.model.commands import PhraseCommand
from fujiedit.model.contour import rmse
from fujiedit.model.editing import size_of, span_of

PLACES = 5


class Sitting:
    def __init__(self):
        self.application, self.window = start_application(), build_window()
        self.document, self.timeline = self.window.document, self.window.timeline
        self.window.resize(1366, 740)
        self.window.show()
        self.window.activateWindow()
        assert QTest.qWaitForWindowActive(self.window)

    def settle(self):
        wait(self.application, self.window)

    def press(self, key):
        combination = QKeySequence(key)[0]
        QTest.keyClick(self.window.lanes, combination.key(), combination.keyboardModifiers())
        self.application.processEvents()

    def click(self, command):
        lane = self.window.lanes.lane(
            PhraseLane if isinstance(command, PhraseCommand) else AccentLane
        )
        x, y = lane.x_of(sum(span_of(command)) / 2), lane.y_of(size_of(command) / 2)
        QTest.mouseClick(lane.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(round(x), round(y)))
        self.application.processEvents()

    def timed(self, key):
        """Return the milliseconds from a key to its refit on the screen, and undo it."""
        from tests.gui.pixel_rig import check_ink, screen_of

        self.application.processEvents()
        before, started = self.document.parameters, time.perf_counter()
        self.press(key)
        seconds, screen = time.perf_counter() - started, screen_of(self.window)
        if self.document.parameters == before:
            return None
        check_ink(self.window)
        lanes = slice(self.window.statusBar().y())
        assert (screen_of(self.window) == screen)[lanes].all(), "a refit was painted too late"
        self.press("Ctrl+Z")
        return 1000 * seconds


def repair_times(sitting):
    """Make each kind of repair at several places in the middle of the recording."""
    document, timeline, times = sitting.document, sitting.timeline, {}
    start = max(document.utterance.duration / 2 - 10, -0.6)
    timeline.show(start, start + 20)

    def some(things):
        things = [
            thing for thing in things if timeline.view[0] + 1 < thing[0] < timeline.view[1] - 1
        ]
        return [thing for _, thing in things[:: max(len(things) // PLACES, 1)]]

    def note(name, key):
        if (milliseconds := sitting.timed(key)) is not None:
            times.setdefault(name, []).append(milliseconds)

    parameters = document.parameters
    for word in some((word.start, word) for word in spoken(sitting.window.work.tiers.guide)):
        for name, key in (("accent a word", "A"), ("begin a phrase", "P")):
            timeline.select(word.start, word.end)
            note(name, key)
    for accent in some((accent.onset, accent) for accent in parameters.accents):
        for name, key in (("delete an accent command", "Del"), ("split", "S"), ("merge", "M")):
            sitting.click(accent)
            note(name, key)
    sitting.press("E")
    # The picture of the harmonics waits for the axis to rest, and is no part of a refit.
    if (harmonics := sitting.window.action_table["view.harmonics"]).isChecked():
        harmonics.trigger()
    for accent in some((accent.onset, accent) for accent in parameters.accents):
        timeline.select(accent.onset + 0.05, accent.onset + 0.2)
        note("halve F0", "H")
    sitting.press("E")
    for phrase in some((phrase.onset, phrase) for phrase in parameters.phrases):
        sitting.click(phrase)
        note("delete a phrase command", "Del")
    return times


def speed(sitting, folder):
    for name, seconds in (("10 s", 10), ("10 min", 600)):
        sitting.window.files.open(write_speech(folder / f"{seconds}.wav", seconds))
        sitting.settle()
        sitting.press("Ctrl+R")
        sitting.settle()
        QTest.qWait(500)
        times = repair_times(sitting)
        for repair, each in times.items():
            report(f"{name}: {repair}, median of {len(each)}", np.median(each), "ms", 50)
        slowest = np.percentile(np.concatenate(list(times.values())), 95)
        report(f"{name}: all repairs, 95th percentile", slowest, "ms", 50)
        sitting.press("Esc")
        sitting.window.work.preferences.set(FOLLOW, ALWAYS)
        step = drag_milliseconds(sitting.application, sitting.window, steps_per_drag=100)
        report(f"{name}: drag step with the neighbours, 95th percentile", step, "ms", 33)
        sitting.window.work.preferences.set(FOLLOW, AFTER_EDITS)
        sitting.document.close()


def rows_of(path):
    return [line.split("\t") for line in path.read_text(encoding="utf-8").splitlines()]


def is_on(accent, word, words):
    """Say whether a command has its middle in a word, and overlaps no other word more."""

    def overlap(label):
        return min(accent.offset, label.end) - max(accent.onset, label.start)

    middle, most = (accent.onset + accent.offset) / 2, max(map(overlap, words))
    return word.start - 1e-5 <= middle <= word.end + 1e-5 and overlap(word) >= most - 1e-5


def labelling(sitting, folder, keys):
    """Go from word to word with K, and press P and A where the keys say so. Then press R."""
    document, rises, errors, counts = sitting.document, [], [], np.zeros(3, int)

    def error():
        return rmse(document.parameters, document.utterance.track)

    def on_their_words():
        accents = document.parameters.accents
        pairs = zip(accents, accented, strict=True) if len(accents) == len(accented) else ()
        return sum(is_on(accent, word, words) for accent, word in pairs)

    for path in sorted(keys.glob("*.f0_ascii")):
        for suffix in (".f0_ascii", ".words"):
            shutil.copy(path.with_suffix(suffix), folder)
        sitting.window.files.open_paths([folder / path.name], ReadOptions(labels_ext=".words"))
        sitting.settle()
        words = spoken(sitting.window.work.tiers.guide)

        def words_at(times, words=words):
            return [min(words, key=lambda word: abs(word.start - float(t))) for t in times]

        accented = words_at(
            r[0] for r in rows_of(path.with_suffix(".accents")) if r[2] == "accented"
        )
        begun = words_at(r[1] for r in rows_of(path.with_suffix(".key")) if r[0] == "phrase")
        for label in sitting.window.work.tiers.guide.labels:
            sitting.press("K")
            for key in "P" * (label in begun) + "A" * (label in accented):
                before = error()
                sitting.press(key)
                rises.append(error() - before)
        assert len(document.parameters.phrases) == len(begun), path.name
        labelled, kept = error(), on_their_words()
        sitting.press("Esc")
        sitting.press("R")
        sitting.settle()
        rises.append(error() - labelled)
        errors.append((labelled, error()))
        counts += len(accented), kept, on_their_words()
        document.close()
    report(f"largest rise of the error in {len(rises)} steps", max(rises), "st", 0.05)
    for index, when in enumerate(("after the last word", "after Polish")):
        report(f"{when}: mean RMSE of {len(errors)} utterances", np.mean(errors, 0)[index], "st")
        print(f"{when}: {counts[index + 1]} of {counts[0]} accent commands are on their words")


def main():
    sys.path.append(str(Path(__file__).parents[1]))
    with tempfile.TemporaryDirectory() as folder:
        os.environ["FUJIEDIT_HOME"] = folder
        sitting = Sitting()
        match sys.argv[1:]:
            case ["speed"]:
                speed(sitting, Path(folder))
            case ["labelling", keys]:
                labelling(sitting, Path(folder), Path(keys))
            case _:
                print(__doc__)
        sitting.window.close()


if __name__ == "__main__":
    main()
