"""Repairs by the window's own keys and mouse: how quick they are, and how few a checker needs.

    xvfb-run -s "-screen 0 1366x768x24" python benchmarks/repairs.py speed
    xvfb-run -s "-screen 0 1366x768x24" python benchmarks/repairs.py checking BY_WORD.py SET...

A SET has for each utterance NAME.f0_ascii, NAME.words (start, end, word), NAME.accents (start, end,
`accented`, `plain` or `unknown`) and NAME.key (`phrase` or `boundary`, and its time). The script
BY_WORD.py counts the repairs that a fit needs.
"""

import importlib
import os
import shutil
import sys
import tempfile
import time
from collections import Counter
from itertools import product
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from window import drag_milliseconds, report, wait, write_speech

from fujiedit.annotation.pauses import spoken
from fujiedit.annotation.reading import reading_of
from fujiedit.corpus.problems import problems_of
from fujiedit.formats.options import ReadOptions
from fujiedit.gui.application import start_application
from fujiedit.gui.features import build_window
from fujiedit.gui.following import AFTER_EDITS, ALWAYS, FOLLOW
from fujiedit.gui.lanes.accents import AccentLane
from fujiedit.gui.lanes.phrases import PhraseLane
from fujiedit.gui.lanes.reading import ReadingLane
from fujiedit.model.commands import PhraseCommand
from fujiedit.model.editing import size_of, span_of
from fujiedit.model.reading import MARKS

PLACES = 5
LEFT = Qt.MouseButton.LeftButton
STATEMENTS = {"A": "state an accent", "P": "state a phrase", "B": "state a boundary rise"}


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
        QTest.mouseClick(lane.viewport(), LEFT, pos=QPoint(round(x), round(y)))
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

    def some(things, count=PLACES):
        things = [
            thing for thing in things if timeline.view[0] + 1 < thing[0] < timeline.view[1] - 1
        ]
        return [thing for _, thing in things[:: max(len(things) // count, 1)]]

    def note(name, key):
        if (milliseconds := sitting.timed(key)) is not None:
            times.setdefault(name, []).append(milliseconds)

    parameters = document.parameters
    words = spoken(sitting.window.work.tiers.guide)
    for word in some(((word.start, word) for word in words), 4 * PLACES):
        for key, name in STATEMENTS.items():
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
            report(f"{name}: {repair}, median of {len(each)}", np.median(each), "ms")
        stated = np.concatenate([times.pop(repair) for repair in STATEMENTS.values()])
        report(f"{name}: statements, 95th percentile", np.percentile(stated, 95), "ms", 150)
        slowest = np.percentile(np.concatenate(list(times.values())), 95)
        report(f"{name}: other repairs, 95th percentile", slowest, "ms", 50)
        sitting.press("Esc")
        sitting.window.work.preferences.set(FOLLOW, ALWAYS)
        step = drag_milliseconds(sitting.application, sitting.window, steps_per_drag=100)
        report(f"{name}: drag step with the neighbours, 95th percentile", step, "ms", 33)
        sitting.window.work.preferences.set(FOLLOW, AFTER_EDITS)
        sitting.document.close()


class Key:
    """What people have labelled in one utterance, word by word."""

    def __init__(self, track):
        rows = [line.split("\t") for line in track.with_suffix(".accents").read_text().splitlines()]
        self.words = np.array([row[:2] for row in rows], float)
        self.labels = np.array([row[2] for row in rows])
        rows = [line.split() for line in track.with_suffix(".key").read_text().splitlines()]
        self.phrases, self.minor = (
            np.array([float(row[1]) for row in rows if row[0] == kind])
            for kind in ("phrase", "boundary")
        )
        self.begins = {self.word_from(time) for time in self.phrases}
        self.may_begin = {self.word_from(time) for time in self.minor}
        self.may_rise = {at - 1 for at in (*self.begins, *self.may_begin, len(self.words)) if at}

    def word_from(self, time):
        return int(abs(self.words[:, 0] - time).argmin())

    def word_at(self, start, end):
        middle = (start + end) / 2
        return int(np.maximum(self.words[:, 0] - middle, middle - self.words[:, 1]).argmin())

    def wants(self, word, mark):
        """Say whether a word should have a mark, or None if either is right."""
        at = self.word_at(word.word.start, word.word.end)
        if mark == "accent":
            return {"accented": True, "plain": False}.get(self.labels[at])
        if mark == "boundary":
            return None if at in self.may_rise else False
        return at in self.begins or (None if at in self.may_begin else False)


def state_first_difference(sitting, key, tried):
    """Click a mark that differs from the key, or drag it next door. Say whether there was one.

    What has been `tried` twice is given up, as a word without F0 cannot get an accent.
    """
    lane, words = sitting.window.lanes.lane(ReadingLane), reading_of(sitting.document.viewed)

    def differs(word, mark):
        return key.wants(word, mark) not in (None, mark in word.commands)

    def place(word, mark):
        return QPoint(round(lane.x_of_mark(word, mark)), lane.height() // 2)

    for (at, word), mark in product(enumerate(words), MARKS):
        if not differs(word, mark) or tried[at, mark] == 2:
            continue
        tried[at, mark] += 1
        sitting.timeline.show(word.word.start - 1, word.word.start + 2)
        sitting.application.processEvents()
        has = mark in word.commands
        pair = [
            w for w in words[at + 1 : at + 2] if differs(w, mark) and (mark in w.commands) != has
        ]
        path = [word, *pair] if has else [*pair, word]
        QTest.mousePress(lane.viewport(), LEFT, pos=place(path[0], mark))
        QTest.mouseMove(lane.viewport(), place(path[-1], mark))
        QTest.mouseRelease(lane.viewport(), LEFT, pos=place(path[-1], mark))
        return True
    return False


def repairs_by_word(yardstick, key, track, pac, utterance):
    """Share out the yardstick's repairs: a missed mark is one whose removal from the key helps."""
    fit = yardstick.score.read_pac(pac)
    (_, phrases, accents), f0, counts = fit, np.loadtxt(track)[:, 0], np.zeros(len(key.words))
    ends, commands = key.words[sorted(key.may_rise), 1], utterance.parameters.commands
    for reach, limit in yardstick.TOLERANCES:
        no_accent, of_accents = yardstick.judge_accents(accents, key.words, key.labels, ends, reach)
        no_phrase, of_phrases = yardstick.judge_phrases(
            phrases[:, 0], key.phrases, key.minor, reach
        )
        for command, verdict in zip(commands, [*of_phrases, *of_accents], strict=True):
            link = command.link
            counts[key.word_at(*((link.start, link.end) if link else span_of(command)))] += (
                verdict == 0
            )
        lacks_accent, lacks_phrase = np.zeros((2, len(counts)))
        for at, word in enumerate(key.words):
            counts[at] += yardstick.count_misfits(f0, [word], fit, limit)
            labels = np.where(np.arange(len(counts)) == at, "plain", key.labels)
            lacks_accent[at] = (
                no_accent - yardstick.judge_accents(accents, key.words, labels, ends, reach)[0]
            )
        for time_ in key.phrases:
            others = key.phrases[key.phrases != time_]
            missed = yardstick.judge_phrases(phrases[:, 0], others, key.minor, reach)[0]
            lacks_phrase[key.word_from(time_)] = no_phrase - missed
        for lacks, total in ((lacks_accent, no_accent), (lacks_phrase, no_phrase)):
            counts += lacks * total / max(lacks.sum(), 1)
    return counts / len(yardstick.TOLERANCES)


def checking(sitting, folder, yardstick, keys):
    """Fit each utterance of a set, and state what differs from its key until nothing does."""
    document, statements, judged, doubts, repairs = sitting.document, 0, 0, [], []
    before, after = folder / "automatic", folder / "checked"
    for each in (before, after):
        each.mkdir(parents=True)
    for track in sorted(keys.glob("*.f0_ascii")):
        for suffix in (".f0_ascii", ".words"):
            shutil.copy(track.with_suffix(suffix), after)
        sitting.window.files.open_paths([after / track.name], ReadOptions(labels_ext=".words"))
        sitting.settle()
        sitting.press("Ctrl+R")
        sitting.settle()
        sitting.press("Ctrl+S")
        key, tried, pac = Key(track), Counter(), shutil.copy(after / f"{track.stem}.PAC", before)
        repairs += list(repairs_by_word(yardstick, key, track, Path(pac), document.utterance))
        own = np.zeros(len(key.words))
        for problem in problems_of(document.utterance, least=0):
            own[key.word_at(problem.place.start, problem.place.end)] += problem.repairs
        doubts += list(own)
        while state_first_difference(sitting, key, tried):
            statements += 1
        judged += (key.labels != "unknown").sum()
        sitting.press("Ctrl+S")
    first, last = (yardstick.by_word(keys, fits) for fits in (before, after))
    fifth = np.argsort(doubts, kind="stable")[::-1][: round(len(doubts) / 5)]
    print(keys.name, first, last, sep="\n")
    report("statements", statements, "", round(first["repairs"] * judged / 100, 1))
    report("repairs per 100 words afterwards", last["repairs"], "", 3)
    report("median RMSE afterwards", last["median_rmse_st"], "st", 1.0)
    report(
        "repairs in the most doubtful fifth of the words",
        100 * np.take(repairs, fifth).sum() / sum(repairs),
        "%",
    )


def main():
    sys.path.append(str(Path(__file__).parents[1]))
    with tempfile.TemporaryDirectory() as folder:
        os.environ["FUJIEDIT_HOME"] = folder
        sitting = Sitting()
        match sys.argv[1:]:
            case ["speed"]:
                speed(sitting, Path(folder))
            case ["checking", script, *sets]:
                sys.path.append(str(Path(script).parent))
                yardstick = importlib.import_module(Path(script).stem)
                for keys in map(Path, sets):
                    checking(sitting, Path(folder, keys.name), yardstick, keys)
            case _:
                print(__doc__)
        sitting.window.close()


if __name__ == "__main__":
    main()
