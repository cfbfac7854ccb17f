"""Repairs by the window's own keys and mouse: how quick they are, and how few a checker needs.

    xvfb-run -s "-screen 0 1366x768x24" python benchmarks/repairs.py speed
    xvfb-run -s "-screen 0 1366x768x24" python benchmarks/repairs.py checking YARDSTICK SET...

A SET has for each utterance NAME.f0_ascii, NAME.words (start, end, word), NAME.accents (start, end,
`accented`, `plain` or `unknown`) and NAME.key (`phrase` or `boundary`, and its time). YARDSTICK
is the scoring script, which counts the repairs that a fit needs.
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
from measured import record, record_figure
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from window import drag_milliseconds, wait, write_speech

from fujiedit.annotation.pauses import spoken
from fujiedit.annotation.reading import reading_of
from fujiedit.corpus.problems import problems_of
from fujiedit.formats.options import ReadOptions
from fujiedit.formats.pac import write_pac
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
CHECKERS = ("strict", "lenient")
LEFT = Qt.MouseButton.LeftButton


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
        """Return the CPU milliseconds from a key to its refit on the screen, and undo it."""
        from tests.gui.pixel_rig import check_ink, screen_of

        self.application.processEvents()
        before, started = self.document.parameters, time.process_time()
        self.press(key)
        seconds, screen = time.process_time() - started, screen_of(self.window)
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
        for key in "APB":
            timeline.select(word.start, word.end)
            note("statement", key)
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
    for name, seconds in (("10 s of speech", 10), ("10 minutes", 600)):
        sitting.window.files.open(write_speech(folder / f"{seconds}.wav", seconds))
        sitting.settle()
        sitting.press("Ctrl+R")
        sitting.settle()
        QTest.qWait(500)
        times = repair_times(sitting)
        stated, others = times.pop("statement"), np.concatenate(list(times.values()))
        for what, each in (
            ("A statement", stated),
            ("Deleting, splitting, merging or halving", others),
        ):
            record_figure(
                "repairs", f"{what}, 95th percentile", np.percentile(each, 95), "ms", name
            )
        sitting.press("Esc")
        sitting.window.work.preferences.set(FOLLOW, ALWAYS)
        step = drag_milliseconds(sitting.application, sitting.window, steps_per_drag=100)
        record_figure("repairs", "Drag step with the neighbours, 95th percentile", step, "ms", name)
        sitting.window.work.preferences.set(FOLLOW, AFTER_EDITS)
        sitting.document.close()


class Key:
    """What people have labelled in one utterance, word by word."""

    def __init__(self, track, yardstick):
        self.yardstick, self.f0 = yardstick, np.loadtxt(track)[:, 0]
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

    def repairs(self, utterance, pac):
        """Write a fit, and share out the yardstick's repairs: a row per word, a column per mark.

        The last column has the misfits.
        """
        write_pac(pac, utterance.parameters, duration=utterance.duration)
        fit, counts = self.yardstick.score.read_pac(pac), np.zeros((len(self.words), 4))
        for reach, limit in self.yardstick.TOLERANCES:
            missed, verdicts = self._judge(fit, reach)
            for command, verdict in zip(utterance.parameters.commands, verdicts, strict=True):
                mark = "phrase" if command.link.kind == "phrase" else "accent"
                counts[self.word_at(command.link.start, command.link.end), MARKS.index(mark)] += (
                    verdict == 0
                )
            # A mark is missed in a word if fewer are missed once the key leaves that word out.
            gains = np.array([missed - self._judge(fit, reach, at)[0] for at in range(len(counts))])
            counts[:, :2] += gains * missed / np.maximum(gains.sum(axis=0), 1)
            counts[:, 3] += [
                self.yardstick.count_misfits(self.f0, [w], fit, limit) for w in self.words
            ]
        return counts / len(self.yardstick.TOLERANCES)

    def _judge(self, fit, reach, without=-1):
        """Return the numbers of missed phrases and accents, and a verdict on each command."""
        _, phrases, accents = fit
        starts = np.array([time for time in self.phrases if self.word_from(time) != without])
        labels = np.where(np.arange(len(self.words)) == without, "plain", self.labels)
        ends = self.words[sorted(self.may_rise), 1]
        missed, verdicts = zip(
            self.yardstick.judge_phrases(phrases[:, 0], starts, self.minor, reach),
            self.yardstick.judge_accents(accents, self.words, labels, ends, reach),
            strict=True,
        )
        return np.array(missed), np.concatenate(verdicts)


def first_difference(key, utterance, tried, repairs=None):
    """Return a mark that differs from the key, with its word, or the two between which to move it.

    With `repairs`, only a difference that the yardstick counts at most tolerances will do. What has
    been `tried` twice is given up, as a word without F0 cannot get an accent.
    """
    words = reading_of(utterance)

    def differs(word, mark):
        return key.wants(word, mark) not in (None, mark in word.commands)

    for (at, word), mark in product(enumerate(words), MARKS):
        if not differs(word, mark) or tried[at, mark] == 2:
            continue
        has = mark in word.commands
        pair = [
            w for w in words[at + 1 : at + 2] if differs(w, mark) and (mark in w.commands) != has
        ]
        path = [word, *pair] if has else [*pair, word]
        rows = [key.word_at(each.word.start, each.word.end) for each in path]
        if repairs is None or repairs[rows, int(mark != "phrase")].sum() > 0.5:
            tried[at, mark] += 1
            return mark, path
    return None


def check(sitting, key, pac, *, is_strict):
    """State differences by a click or a drag until there is none. Return how many it took."""
    lane, tried = sitting.window.lanes.lane(ReadingLane), Counter()
    while True:
        utterance = sitting.document.utterance
        repairs = key.repairs(utterance, pac)
        if not (found := first_difference(key, utterance, tried, None if is_strict else repairs)):
            return tried.total()
        mark, path = found
        sitting.timeline.show(path[0].word.start - 2, path[0].word.end + 2)
        sitting.application.processEvents()
        places = [QPoint(round(lane.x_of_mark(word, mark)), lane.height() // 2) for word in path]
        QTest.mousePress(lane.viewport(), LEFT, pos=places[0])
        QTest.mouseMove(lane.viewport(), places[-1])
        QTest.mouseRelease(lane.viewport(), LEFT, pos=places[-1])


def checking(sitting, folder, yardstick, keys):
    """Fit each utterance of a set, and let both checkers work on that fit."""
    document, statements, doubts, repairs = sitting.document, Counter(), [], []
    for name in ("automatic", *CHECKERS):
        (folder / name).mkdir(parents=True)
    for track in sorted(keys.glob("*.f0_ascii")):
        for suffix in (".f0_ascii", ".words"):
            shutil.copy(track.with_suffix(suffix), folder)
        sitting.window.files.open_paths([folder / track.name], ReadOptions(labels_ext=".words"))
        sitting.settle()
        sitting.press("Ctrl+R")
        sitting.settle()
        key, pac, fitted = Key(track, yardstick), f"{track.stem}.PAC", document.history.index()
        repairs += list(key.repairs(document.utterance, folder / "automatic" / pac).sum(axis=1))
        own = np.zeros(len(key.words))
        for problem in problems_of(document.utterance, least=0):
            own[key.word_at(problem.place.start, problem.place.end)] += problem.repairs
        doubts += list(own)
        for name in CHECKERS:
            statements[name] += check(sitting, key, folder / name / pac, is_strict=name == "strict")
            document.history.setIndex(fitted)
        document.close()
    fifth = np.argsort(doubts)[::-1][: round(len(doubts) / 5)]
    for name in ("automatic", *CHECKERS):
        figures = yardstick.by_word(keys, folder / name)
        row = {"Set and fit": f"{keys.name}, {name}", "Statements": statements.get(name, "")}
        if name == "automatic":
            share = np.take(repairs, fifth).sum() / sum(repairs)
            row |= {"Repairs": f"{sum(repairs):.0f}", "In the most doubtful fifth": f"{share:.0%}"}
        row["Repairs per 100 words"] = f"{figures['repairs']:.1f}"
        record("checker", row | {"Median RMSE": f"{figures['median_rmse_st']:.2f} st"})


def main():
    sys.path.append(str(Path(__file__).parents[1]))
    with tempfile.TemporaryDirectory() as folder:
        os.environ["FUJIEDIT_HOME"] = folder
        sitting = Sitting()
        match sys.argv[1:]:
            case ["speed"]:
                speed(sitting, Path(folder))
            case ["checking", script, *sets]:
                # First, since one of our own scripts has the same name.
                sys.path.insert(0, str(Path(script).parent))
                yardstick = importlib.import_module(Path(script).stem)
                for keys in map(Path, sets):
                    checking(sitting, Path(folder, keys.name), yardstick, keys)
            case _:
                print(__doc__)
        sitting.window.close()


if __name__ == "__main__":
    main()
