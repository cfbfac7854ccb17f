"""After a random walk of real actions, the screen shows what the window's state says."""

import math
import os
import random
from dataclasses import replace

import numpy as np
import pytest
import soundfile
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from fujiedit.formats.opening import open_utterance
from fujiedit.formats.saving import save_utterance
from fujiedit.gui import theme
from fujiedit.gui.document import Selection
from fujiedit.gui.lanes.accents import AccentLane
from fujiedit.gui.lanes.canvas import Canvas
from fujiedit.gui.lanes.phrases import PhraseLane
from fujiedit.gui.lanes.pitch import PitchLane
from fujiedit.gui.lanes.waveform import WaveformLane
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import contour
from fujiedit.model.labels import Label, Tier
from fujiedit.model.track import F0Track
from tests.gui import pixel_rig

# More walks, for when the drawing has changed: FUJIEDIT_TEST_WALKS=20.
WALKS = int(os.environ.get("FUJIEDIT_TEST_WALKS", "1"))
STEPS_BETWEEN_COMPARISONS = 12


@pytest.fixture
def voices(tmp_path, speech):
    """Projects of a low voice, a high one and four minutes, each with two versions."""
    paths = []
    for name, base, seconds in (("low", 65, 3), ("high", 260, 5), ("long", 120, 240)):
        samples = np.resize(speech.recording.samples[::2], seconds * 8000)
        soundfile.write(tmp_path / f"{name}.wav", samples * 60 / base, 8000)
        fit = Parameters(
            base,
            tuple(PhraseCommand(t, 0.4) for t in np.arange(-0.2, seconds, 2.1).tolist()),
            tuple(AccentCommand(t, t + 0.3, 0.4) for t in np.arange(0.3, seconds, 0.9).tolist()),
        )
        times = np.arange(100 * seconds) / 100
        f0 = contour(fit, times) * (1 + 0.1 * np.sin(9 * times)) * (times % 0.7 < 0.5)
        words = Tier("words", tuple(Label(t / 2, t / 2 + 0.5, f"w{t}") for t in range(2 * seconds)))
        opened = open_utterance(tmp_path / f"{name}.wav")
        utterance = replace(opened.utterance, track=F0Track.from_frames(times, f0), tiers=(words,))
        mine = replace(fit, base_frequency=1.1 * base, accents=fit.accents[::2])
        save_utterance(
            utterance.with_extraction(fit, "test").with_parameters(mine), opened.project_path
        )
        paths.append(opened.project_path)
    return paths


class Walk:
    """Each step is something that a user does. Any toggle of the View menu is one by itself."""

    def __init__(self, user, voices, seed):
        self.user, self.window, self.voices = user, user.window, voices
        self.random = random.Random(seed)

    def steps(self):
        keys = ["Home", "Ctrl++", "Ctrl+-", "Shift+Z", "Z", "V", "Ctrl+Z", "Ctrl+Shift+Z"]
        keys += [".", "K", "N", "Up", "Del", "A", "Esc"]
        toggles = [
            action.name
            for menu, action in self.window.action_table.entries()
            if menu == "View" and action.checked
        ]
        steps = [(self.user.press, key) for key in keys] + [(self.toggle, name) for name in toggles]
        others = "view.on view.on view.back view.end view.semitones view.values versions.overlay"
        steps += [(self.toggle, name) for name in (*others.split(), "pitch.mend")]
        steps += [(self.open, path) for path in self.voices]
        steps += [(self.drag, kind) for kind in (AccentLane, PhraseLane, PitchLane, WaveformLane)]
        steps += [(self.wheel, zooms) for zooms in (False, True)]
        steps += [(self.resize, width) for width in (1000, 1250)]
        steps += [(self.use_theme, name) for name in ("Dark", "Light")]
        self.random.shuffle(steps)
        return steps

    def toggle(self, name):
        if self.window.action_table[name].isEnabled():
            self.user.choose(name)
            self.window.lanes.setFocus()

    def open(self, path):
        self.user.press("Ctrl+S")
        self.user.open(path)

    def drag(self, kind):
        (start, end), parameters = self.window.timeline.view, self.window.document.parameters
        time = self.random.uniform(start + 0.2 * (end - start), end - 0.2 * (end - start))
        places = {
            AccentLane: [((c.onset + c.offset) / 2, c.amplitude) for c in parameters.accents],
            PhraseLane: [(c.onset, c.magnitude) for c in parameters.phrases],
            PitchLane: [(time, math.log(parameters.base_frequency))],
        }.get(kind, [])
        time, value = self.random.choice([p for p in places if start < p[0] < end] or [(time, 0.1)])
        self.user.drag(
            kind, (time, value), (time + 0.03 * (end - start), value + 0.08), release=False
        )
        if self.window.document.is_previewing and not self.window.lanes.context.mends_f0:
            pixel_rig.check_screen(self.window)
        self.user.release()

    def wheel(self, zooms):
        viewport, place = self.window.lanes.lane(PitchLane).viewport(), QPointF(400, 30)
        turn = QPoint(0, self.random.choice([-960, -360, 480]))
        keys = Qt.KeyboardModifier.ControlModifier if zooms else Qt.KeyboardModifier.NoModifier
        rest = (Qt.MouseButton.NoButton, keys, Qt.ScrollPhase.NoScrollPhase, False)
        QApplication.sendEvent(viewport, QWheelEvent(place, place, QPoint(), turn, *rest))

    def resize(self, width):
        self.window.resize(width, self.random.randrange(600, 760))

    def use_theme(self, name):
        self.user.choose_in("View/Theme", name)

    def take_the_mouse_away(self):
        for lane in self.window.lanes.findChildren(Canvas):
            if lane.underMouse():
                QApplication.sendEvent(lane, QEvent(QEvent.Type.Leave))


@pytest.fixture
def own_theme():
    yield
    theme.apply_theme("system")


@pytest.mark.usefixtures("own_theme")
@pytest.mark.parametrize("walk_number", range(WALKS))
def test_a_random_walk(user, window, voices, walk_number):
    ratio = int(os.environ.get("QT_SCALE_FACTOR", "1"))
    assert window.devicePixelRatioF() == ratio
    walk = Walk(user, voices, seed=f"{walk_number} {ratio}")
    user.open(voices[0])
    for number, (step, argument) in enumerate(walk.steps(), 1):
        print(number, step.__name__, argument)
        step(argument)
        walk.take_the_mouse_away()
        pixel_rig.check_ink(window)
        if number % STEPS_BETWEEN_COMPARISONS == 0:
            pixel_rig.check_equals_fresh_window(window)
    pixel_rig.check_screen(window)


def test_a_random_walk_at_a_pixel_ratio_of_two():
    pixel_rig.run_under_xvfb(f"{__file__}::test_a_random_walk", ratio=2)


def test_curves_are_drawn_beyond_the_first_view(user, window, voices):
    user.open(voices[0])
    everything = set(pixel_rig.check_ink(window))
    assert {"waveform", "model", "Fb + phrase", "measured F0", "accent component"} <= everything
    user.open(voices[1])
    assert set(pixel_rig.check_ink(window)) == everything
    user.open(voices[2])
    user.choose("view.on")
    user.choose("view.on")
    user.choose("view.on")
    assert set(pixel_rig.check_ink(window)) == everything
    user.choose("view.end")
    pixel_rig.check_screen(window)


def test_points_that_are_drawn_anew_in_a_strip_leave_no_trace(user, window, voices):
    user.open(voices[0])
    user.press("E")
    pixel_rig.settle(window)
    window.timeline.select(1.5, 1.7)
    user.press("H")
    pixel_rig.settle(window)
    window.document.select(Selection(frames=tuple(range(75, 90))))
    user.press("Up")
    assert window.document.utterance.track.corrected[[80, 160]].all()
    pixel_rig.check_screen(window)


def test_a_small_phrase_command_has_no_ink_below_zero(user, window, fitted):
    phrases = (fitted.parameters.phrases[0], PhraseCommand(1.5, 0.01))
    window.work.edits.set_parameters("Shrink", replace(fitted.parameters, phrases=phrases))
    pixel_rig.settle(window)
    lane = window.lanes.lane(PhraseLane)
    x, zero = round(lane.x_of(1.5)), round(lane.y_of(0))
    ink = pixel_rig.ink_of(lane.grab(), theme.colours().phrase)[:, x - 4 : x + 5]
    assert ink[zero - 3 : zero + 1].any() and not ink[zero + 3 :].any()


def test_the_checks_notice_a_missing_curve_and_a_missed_repaint(user, window, voices, monkeypatch):
    user.open(voices[0])
    with monkeypatch.context() as patch:
        patch.setattr(Canvas, "plot", lambda *_, **__: None)
        user.press("Ctrl++")
        shares = pixel_rig.inked_shares(window)
    for curve in ("waveform", "model", "Fb + phrase", "accent component", "phrase component"):
        assert shares[curve] < pixel_rig.LEAST_INKED, curve
    user.press("Ctrl+-")
    pixel_rig.check_screen(window)
    monkeypatch.setattr(window.lanes.lane(AccentLane).viewport(), "update", lambda *_: None)
    user.press(".", "Shift+Up")
    with pytest.raises(AssertionError, match="pixels of the lane Accent"):
        pixel_rig.check_equals_fresh_window(window)
