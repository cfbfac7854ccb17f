"""How quick the window is, on ten seconds and on ten minutes of the example speech.

    xvfb-run -s "-screen 0 1366x768x24" python benchmarks/window.py

Each drag is checked against the screen's pixels, so that a curve which is not drawn cannot make
it quick. Memory is read from /proc, and so is reported on Linux only.
"""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from measured import record_figure

from fujiedit.annotation.pauses import spoken
from fujiedit.formats.audio import read_recording
from fujiedit.formats.labels.textgrid import write_textgrid
from fujiedit.formats.reading import read_tiers
from fujiedit.paths import resource_folder

RATE = 44100
DRAG_STEPS, STEPS_BETWEEN_CHECKS = 300, 47
CURVES = {"waveform", "model", "accent component", "phrase component"}
LAUNCH = """
import sys
from PySide6.QtCore import QCoreApplication, QTimer
from fujiedit.cli.main import main
from fujiedit.gui.lanes.waveform import WaveformLane

def report_first_paint(lane, painter):
    WaveformLane.paint_foreground = lambda *_: None
    print(flush=True)
    QTimer.singleShot(0, QCoreApplication.quit)

WaveformLane.paint_foreground = report_first_paint
main(sys.argv[1:])
"""


def write_speech(path, seconds):
    """Write the examples end to end, again and again, with their labels."""
    import soundfile
    from scipy.signal import resample_poly

    clips = []
    for source in sorted((resource_folder() / "examples").glob("*.flac")):
        recording = read_recording(source)
        samples = resample_poly(recording.samples, RATE, recording.rate)
        clips.append((samples, read_tiers(source.with_suffix(".TextGrid"))))
    labels, start = [[], []], 0.0
    with soundfile.SoundFile(path, "w", RATE, 1) as file:
        while start < seconds:
            samples, tiers = clips[0]
            clips = clips[1:] + clips[:1]
            file.write(samples[: round((seconds - start) * RATE)])
            for row, tier in zip(labels, tiers, strict=True):
                row += [replace(x, start=x.start + start, end=x.end + start) for x in spoken(tier)]
            start += len(samples) / RATE
    kept = [tuple(label for label in row if label.end <= seconds) for row in labels]
    tiers = [replace(tier, labels=row) for tier, row in zip(tiers, kept, strict=True)]
    write_textgrid(path.with_suffix(".TextGrid"), tiers, duration=seconds)
    return path


def launch_seconds(path):
    """Return the time from starting Python to the waveform's first paint."""
    started = time.perf_counter()
    with subprocess.Popen([sys.executable, "-c", LAUNCH, path], stdout=subprocess.PIPE) as editor:
        assert editor.stdout.readline()
        return time.perf_counter() - started


def wait(application, window):
    """Run the event loop until the tasks are done. Return the time, and the longest stall."""
    started = last = time.perf_counter()
    stall = 0.0
    while window.jobs.is_busy:
        application.processEvents()
        time.sleep(0.001)
        stall, last = max(stall, time.perf_counter() - last), time.perf_counter()
    # Actions are enabled again on the loop's next turn.
    application.processEvents()
    return last - started, stall


def drag_milliseconds(application, window, steps_per_drag=DRAG_STEPS):
    """Return the worst 95th percentile, over the kinds of handle, of a step with its repaint."""
    from PySide6.QtCore import QPoint, Qt
    from PySide6.QtTest import QTest

    from fujiedit.gui.lanes.accents import AccentLane
    from fujiedit.gui.lanes.phrases import PhraseLane
    from fujiedit.gui.lanes.pitch import PitchLane
    from tests.gui.pixel_rig import check_ink, screen_of

    document, middle = window.document, sum(window.timeline.view) / 2
    parameters, button = document.parameters, Qt.MouseButton.LeftButton
    accent = min(parameters.accents, key=lambda command: abs(command.onset - middle))
    phrase = min(parameters.phrases, key=lambda command: abs(command.onset - middle))
    percentiles = []
    for kind, at, value in (
        (AccentLane, (accent.onset + accent.offset) / 2, accent.amplitude),
        (PhraseLane, phrase.onset, phrase.magnitude),
        (PitchLane, middle, np.log(parameters.base_frequency)),
    ):
        lane, steps = window.lanes.lane(kind), []
        start = lane.mapTo(window, QPoint(round(lane.x_of(at)), round(lane.y_of(value))))
        QTest.mousePress(window.windowHandle(), button, pos=start)
        earlier = screen_of(window)
        for step in range(steps_per_drag):
            started = time.perf_counter()
            QTest.mouseMove(window.windowHandle(), start + QPoint(step % 7, -4 - step % 20))
            application.processEvents()
            steps.append(time.perf_counter() - started)
            if step % STEPS_BETWEEN_CHECKS == 0:
                # Taken before any further event is handled: the timed step itself has painted.
                screen = screen_of(window)
                assert (screen != earlier).any(), f"a step in the {lane.title} was not painted"
                assert set(check_ink(window)) >= CURVES
                assert (screen_of(window) == screen).all(), "a step was painted after its timing"
                earlier = screen
        assert document.shown.parameters != parameters, f"nothing was dragged in the {lane.title}"
        window.lanes.cancel_drag()
        QTest.mouseRelease(window.windowHandle(), button, pos=start)
        percentiles.append(1000 * np.percentile(steps, 95))
    return max(percentiles)


def peak_megabytes():
    """Return the sum of the peak memory of this process and its workers."""
    import multiprocessing

    ids = [os.getpid(), *(child.pid for child in multiprocessing.active_children())]
    texts = [Path(f"/proc/{id}/status").read_text() for id in ids]
    return sum(int(text.split("VmHWM:")[1].split()[0]) for text in texts) / 1024


def measure(application, path, name):
    from fujiedit.gui.features import build_window

    figure = partial(record_figure, "window", column=name)
    window = build_window()
    window.resize(1366, 740)
    window.show()
    application.processEvents()
    started = time.perf_counter()
    window.files.open(path)
    application.processEvents()
    figure("From Open to the waveform", time.perf_counter() - started, "s")
    figure("Measuring F0", wait(application, window)[0], "s")
    window.action_table["fit.run"].trigger()
    seconds, stall = wait(application, window)
    figure("Auto PAC", seconds, "s")
    figure("Longest stall of the window meanwhile", 1000 * stall, "ms")
    figure("Drag step, 95th percentile", drag_milliseconds(application, window), "ms")
    window.action_table["view.values"].trigger()
    application.processEvents()
    figure("The same with the Values panel", drag_milliseconds(application, window), "ms")
    window.action_table["view.values"].trigger()
    window.action_table["view.end"].trigger()
    application.processEvents()
    figure("The same at the end", drag_milliseconds(application, window), "ms")
    window.action_table["view.all"].trigger()
    application.processEvents()
    figure("The same with everything in view", drag_milliseconds(application, window), "ms")
    if sys.platform == "linux":
        figure("Peak memory, with the workers", peak_megabytes(), "MB")
    window.document.close()
    window.close()


def main():
    from fujiedit.gui.application import start_application

    sys.path.append(str(Path(__file__).parents[1]))
    with tempfile.TemporaryDirectory() as folder:
        os.environ["FUJIEDIT_HOME"] = folder
        short = write_speech(Path(folder, "short.wav"), 10)
        long = write_speech(Path(folder, "long.wav"), 600)
        for name, path in (("10 s", short), ("10 min", long)):
            seconds = np.median([launch_seconds(path) for _ in range(5)])
            record_figure("window", "From launch to the waveform", seconds, "s", name)
        application = start_application()
        measure(application, short, "10 s")
        measure(application, long, "10 min")


if __name__ == "__main__":
    main()
