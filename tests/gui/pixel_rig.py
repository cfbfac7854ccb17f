"""Checks of what is really on the screen, which a test of the window's state cannot see.

The pixels come from the window system, and not from a new painting, so a missed repaint shows.
Nothing here is a stored picture: a new lane is compared with a fresh window's without more ado.
"""

import math
import os
import shutil
import subprocess
import sys
import tempfile
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QPoint, Qt, QTimer
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QApplication, QLabel

from fujiedit.gui import theme
from fujiedit.gui.features import build_window
from fujiedit.gui.lanes.accents import AccentLane
from fujiedit.gui.lanes.canvas import AXIS_WIDTH, Canvas
from fujiedit.gui.lanes.labels import LabelLane
from fujiedit.gui.lanes.phrases import PhraseLane
from fujiedit.gui.lanes.pitch import PitchLane
from fujiedit.gui.lanes.waveform import WaveformLane
from fujiedit.model.contour import accent_component, log_contour, phrase_component

# Legends, badges and other curves cover parts of a curve.
LEAST_INKED = 0.75
# Out of 255. A drag does not repaint where a curve has moved by a five-hundredth of a pixel.
UNNOTICED_LEVELS = 16


def check_screen(window):
    check_ink(window)
    check_equals_fresh_window(window)


def check_ink(window):
    """Assert that the waveform, the F0 points and each curve have ink where their values say."""
    shares = inked_shares(window)
    missing = {name: round(share, 2) for name, share in shares.items() if share < LEAST_INKED}
    assert not missing, f"too little ink in {missing}; see {_keep(screen_of(window), 'screen')}"
    return shares


def check_equals_fresh_window(window):
    """Assert that each lane looks as it does in a new window that is put into the same state."""
    settle(window)
    screen = screen_of(window)
    seen = {type(lane): _part(screen, lane) for lane in _lanes(window)}
    fresh = _fresh_window_like(window)
    try:
        assert [type(lane) for lane in _lanes(fresh)] == list(seen)
        for lane in _lanes(fresh):
            old, new = seen[type(lane)], _pixels(lane.grab())
            assert old.shape == new.shape, f"the lane {lane.title} has another size"
            wrong = (abs(old - new).max(axis=2) > UNNOTICED_LEVELS).sum()
            assert not wrong, (
                f"{wrong} pixels of the lane {lane.title} differ from a fresh window's;"
                f" see {_keep(np.vstack([old, new]), 'screen-over-fresh')}"
            )
        assert _figures(window) == _figures(fresh), (_figures(window), _figures(fresh))
    finally:
        fresh.document.close()
        fresh.close()
        fresh.deleteLater()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def inked_shares(window):
    """Return, for each thing that should be drawn, the share of its places that have its ink."""
    settle(window)
    screen, shares = screen_of(window), {}
    for name, lane, times, values, colour in _expected_ink(window):
        share = _inked_share(_part(screen, lane), lane, times, values, colour)
        if share is not None:
            shares[name] = share
    return shares


def screen_of(window):
    """Return the window as the screen has it: rows, columns, and red, green and blue."""
    return _pixels(window.screen().grabWindow(window.winId()))


def ink_of(pixmap, colour):
    """Say of each pixel whether it has a colour."""
    return _is_ink(_pixels(pixmap), colour)


def coverage_of(pixmap, colour):
    """Return how much of each pixel a colour covers, which smoothing shares out between rows."""
    pixels, ink = _pixels(pixmap), np.array(QColor(colour).getRgb()[:3])
    hue, hues = ink - ink.mean(), pixels - pixels.mean(axis=-1, keepdims=True)
    along = hues @ hue / (hue @ hue)
    is_that_hue = along * np.linalg.norm(hue) > 0.9 * np.linalg.norm(hues, axis=-1)
    return np.where(is_that_hue, along, 0)


def settle(window):
    """Let layouts and repaints happen, and the pictures that wait for the view to rest."""
    for _ in range(3):
        QApplication.processEvents()
        for lane in _lanes(window):
            for timer in lane.findChildren(QTimer):
                if timer.isActive():
                    timer.stop()
                    timer.timeout.emit()
    QApplication.processEvents()


def run_under_xvfb(test, *, ratio):
    """Run a test in a new process, since Qt fixes the platform and the pixel ratio at its start."""
    if not shutil.which("xvfb-run"):
        pytest.skip("needs xvfb")
    screen = f"-screen 0 {1400 * ratio}x{900 * ratio}x24"
    result = subprocess.run(
        ["xvfb-run", "-a", "-s", screen, sys.executable, "-m", "pytest", "-q", "--tb=short", test],
        env=os.environ | {"QT_QPA_PLATFORM": "xcb", "QT_SCALE_FACTOR": str(ratio)},
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0 and " passed" in result.stdout, result.stdout + result.stderr


def _expected_ink(window):
    document, colours, lane = window.document, theme.colours(), window.lanes.lane
    parameters, track, pitch = document.shown.parameters, document.shown.track, lane(PitchLane)
    times = pitch.curve_times()
    if document.recording is not None:
        peaks = _peaks(document.recording, *window.timeline.view)
        yield "waveform", lane(WaveformLane), *peaks, colours.faint
    phrase, accent = phrase_component(parameters, times), accent_component(parameters, times)
    yield "phrase component", lane(PhraseLane), times, phrase, colours.phrase
    yield "accent component", lane(AccentLane), times, accent, colours.accent
    base = math.log(parameters.base_frequency)
    model = base + phrase + accent

    def is_clear(at, values):
        """Say where the model, which is drawn last, leaves a curve to be seen."""
        return abs(pitch.y_of(values) - pitch.y_of(log_contour(parameters, at))) > 5

    if parameters.commands:
        yield "model", pitch, times, model, colours.model
        clear = is_clear(times, base + phrase)
        yield "Fb + phrase", pitch, times[clear], (base + phrase)[clear], colours.phrase
    yield "Fb", pitch, times, np.full(len(times), base), colours.base
    for name, version in window.work.overlays.versions:
        values = log_contour(version, times)
        clear = is_clear(times, values)
        yield f"version {name}", pitch, times[clear], values[clear], colours.ink
    if track is not None:
        plain = track.voiced & ~track.corrected
        at, values = track.times[plain], np.log(track.f0[plain])
        clear = is_clear(at, values)
        yield "measured F0", pitch, at[clear], values[clear], colours.ink


def _peaks(recording, start, end):
    """Return the time and value of the largest sample in each hundredth of a stretch."""
    edges = (np.linspace(start, end, 101) * recording.rate).clip(0, len(recording.samples))
    edges = np.unique(edges.astype(int))
    parts = pairwise(edges)
    peaks = np.array([a + abs(recording.samples[a:b]).argmax() for a, b in parts], int)
    return peaks / recording.rate, recording.samples[peaks]


def _inked_share(pixels, lane, times, values, colour):
    xs, ys, ratio = lane.x_of(times), lane.y_of(values), lane.devicePixelRatioF()
    inside = (xs > AXIS_WIDTH + 3) & (xs < lane.width() - 4) & (ys > 3) & (ys < lane.height() - 4)
    if inside.sum() < 20:
        return None
    places = np.column_stack([ys, xs])[inside][:: max(1, inside.sum() // 300)]
    rows, columns = np.round(places * ratio).astype(int).T
    around = np.arange(-round(2 * ratio), round(2 * ratio) + 1)
    near = pixels[rows[:, None, None] + around[:, None], columns[:, None, None] + around]
    return float(_is_ink(near, colour).any(axis=(1, 2)).mean())


def _is_ink(pixels, colour):
    """Tell a colour by its hue, and a grey by its lightness. Smoothed lines are paler than pens."""
    ink, paper = (np.array(QColor(c).getRgb()[:3]) for c in (colour, theme.colours().paper))
    if np.ptp(ink) < 40:
        return (pixels - paper) @ (ink - paper) > 0.4 * ((ink - paper) ** 2).sum()
    hue, hues = ink - ink.mean(), pixels - pixels.mean(axis=-1, keepdims=True)
    along = hues @ hue / np.linalg.norm(hue)
    return (along > 0.3 * np.linalg.norm(hue)) & (along > 0.9 * np.linalg.norm(hues, axis=-1))


def _fresh_window_like(window):
    """State that is neither in the document nor in the preferences has to be carried over here."""
    fresh, document, timeline = build_window(), window.document, window.timeline
    fresh.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    fresh.document.open(document.utterance, document.recording, None)
    fresh.document.look_at(document.viewed.active)
    fresh.lanes.context.set_mends_f0(window.lanes.context.mends_f0)
    if window.work.tiers.guide_index is not None:
        fresh.work.tiers.set_guide(window.work.tiers.guide_index)
    fresh.timeline.extent = timeline.extent
    fresh.timeline.select(timeline.anchor, timeline.cursor)
    fresh.document.select(document.selection)
    fresh.timeline.passage, fresh.timeline.view = timeline.passage, timeline.view
    for overlay in window.work.overlays.all:
        if overlay.remark:
            fresh.work.overlays.set("problem", overlay)
    fresh.timeline.set_pointer(timeline.pointer)
    if document.is_previewing:
        fresh.document.preview(document.shown, document.selection)
    fresh.show()
    settle(fresh)
    for old, new in zip(_lanes(window), _lanes(fresh), strict=False):
        new.setFixedSize(old.size())
        # A lane keeps its scale for as long as that will do, so the scale is state too.
        new.value_range = old.value_range
        new.value_range = new.fitted_range()
        new.refresh()
    settle(fresh)
    old_bar, new_bar = (each.lanes.lane(LabelLane).layout_of_rows.bar for each in (window, fresh))
    new_bar.setValue(old_bar.value())
    return fresh


def _lanes(window):
    lanes = [lane for lane in window.lanes.findChildren(Canvas) if lane.isVisible()]
    return sorted(lanes, key=lambda lane: type(lane).__name__)


def _figures(window):
    return [label.text() for label in window.status.readout.findChildren(QLabel)]


def _part(screen, widget):
    corner, ratio = widget.mapTo(widget.window(), QPoint()), widget.devicePixelRatioF()
    left, top, width, height = (
        round(ratio * n) for n in (*corner.toTuple(), *widget.size().toTuple())
    )
    return screen[top : top + height, left : left + width]


def _pixels(pixmap):
    image = pixmap.toImage().convertToFormat(QImage.Format.Format_RGBX8888)
    pixels = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1, 4)
    return pixels[:, : image.width(), :3].astype(np.int16)


def _keep(pixels, name):
    path = Path(tempfile.mkdtemp(prefix="fujiedit-"), f"{name}.png")
    data, (height, width, _) = pixels.astype(np.uint8).tobytes(), pixels.shape
    QImage(data, width, height, 3 * width, QImage.Format.Format_RGB888).save(str(path))
    return path
