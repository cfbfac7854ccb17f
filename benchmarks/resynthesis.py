"""How exact and how quick resynthesis and playback are.

    xvfb-run -s "-screen 0 1366x768x24" python benchmarks/resynthesis.py [FOLDER]

Accuracy is measured on every FLAC and WAV file under FOLDER, or else on the examples. The switch
is recorded from a PulseAudio null sink, where that is installed. It needs Linux.
"""

import argparse
import os
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from measured import record_figure
from window import wait, write_speech

from fujiedit.formats.audio import read_recording
from fujiedit.listening.continuum import morph
from fujiedit.model.arrays import SEMITONES_PER_LN
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import contour, residual
from fujiedit.paths import resource_folder
from fujiedit.pitch.tracker import measure_f0
from fujiedit.praat.resynthesis import LOWEST_F0, Resynthesizer
from fujiedit.praat.retiming import manipulation_of

SHIFTS = (-12, -6, 0, 6, 12)
EDITS = 40
SWITCHES = 20
report = partial(record_figure, "sound")


def unrelated_model(track, semitones=0):
    """Return evenly spaced commands that owe the speech only its register, shifted."""
    base = 0.8 * np.median(track.f0[track.voiced]) * 2 ** (semitones / 12)
    return Parameters(
        max(float(base), LOWEST_F0),
        tuple(PhraseCommand(t, 0.4) for t in np.arange(-0.2, track.end, 2.5).tolist()),
        tuple(AccentCommand(t, t + 0.3, 0.35) for t in np.arange(0.3, track.end, 0.7).tolist()),
    )


def accuracy(paths):
    medians, level_changes, step_errors = [], [], []
    for path in paths:
        recording = read_recording(path)
        track = measure_f0(recording)
        render = Resynthesizer(recording, track).render
        for shift in SHIFTS:
            model = unrelated_model(track, shift)
            sound = render(partial(contour, model))
            medians.append(SEMITONES_PER_LN * np.median(abs(residual(model, measure_f0(sound)))))
            level_changes.append(abs(20 * np.log10(sound.samples.std() / recording.samples.std())))
        steps = morph(unrelated_model(track), unrelated_model(track, 4), 5)
        f0 = np.array([measure_f0(render(step.melody)).f0 for step in steps])
        rises = np.median(np.diff(12 * np.log2(f0[:, f0.all(axis=0)]), axis=0), axis=1)
        step_errors.append(abs(rises - 1).max())
    print(f"{len(paths)} recordings, with models shifted by {SHIFTS} semitones")
    report("Median distance of F0 from the model, typical", np.median(medians), "st")
    report("The same at worst", max(medians), "st")
    report("Level against the original's, worst", max(level_changes), "dB")
    report("A morph in steps of 1 st: a step's error, worst", max(step_errors), "st")


def bare_overlap_add(recording, track):
    from parselmouth.praat import call

    manipulation, times = manipulation_of(recording, track.f0, track.f0), []
    for _ in range(EDITS):
        started = time.perf_counter()
        call(manipulation, "Get resynthesis (overlap-add)")
        times.append(time.perf_counter() - started)
    return 1000 * np.median(times)


def spin(application, is_done):
    """Run the event loop until something holds, and return the milliseconds that took."""
    started = time.perf_counter()
    while not is_done():
        application.processEvents()
        time.sleep(0.0005)
    return 1000 * (time.perf_counter() - started)


def rest(application, seconds):
    end = time.perf_counter() + seconds
    spin(application, lambda: time.perf_counter() > end)


def open_editor(application, path):
    from fujiedit.gui.features import build_window
    from fujiedit.gui.playback.playback import Playback

    window = build_window()
    window.resize(1366, 740)
    window.show()
    window.files.open(path)
    wait(application, window)
    window.work.edits.set_parameters("Model", unrelated_model(window.document.utterance.track))
    playback = window.findChild(Playback)
    # Rendering ahead, which starts the worker, waits until the view has come to rest.
    rest(application, 0.5)
    spin(application, lambda: not playback.supply.worker.is_busy)
    return window, playback


def edit_to_samples(application, window, playback, spans):
    """Return the times from committing a change of Fb, which moves every sample, to its sound."""
    times = []
    for number, span in enumerate(spans):
        window.timeline.select(*span)
        application.processEvents()
        parameters = window.document.parameters
        changed = replace(parameters, base_frequency=80.0 + number / 4 + span[0] / 1000)
        started = time.perf_counter()
        window.work.edits.set_parameters("Move Fb", changed)
        tape = playback.supply.tape(playback.choices.model.source(), span)
        spin(application, partial(tape.has, 0, tape.length))
        times.append(1000 * (time.perf_counter() - started))
        rest(application, 0.05)
    return np.percentile(times, 95)


def switch_delays(application, window, playback, sink):
    """Return the times from choosing a source until the sink has played it in full."""
    from tests.audio_rigs import offset_of

    window.timeline.select(0.7, 2.2)
    choices, delays = (playback.choices.original, playback.choices.hum), []
    for _ in range(SWITCHES):
        with sink.recording() as heard:
            playback.play(choices[0])
            spin(application, lambda: (window.timeline.play_position or 0) > 1.7)
            chosen = len(heard())
            playback.switch(choices[1])
            spin(application, lambda: not playback.is_playing)
            rest(application, 0.2)
            sound = heard()
        old, new = (playback.supply.tape(c.source(), (0.7, 2.2)).blocks[0] for c in choices)
        start, edge = offset_of(old[: sink.rate], sound), sink.rate // 100
        differs = abs(sound[start : start + len(new)] - new)[:-edge] > 1e-4
        delays.append(1000 * (start + np.flatnonzero(differs)[-1] - chosen) / sink.rate)
    return delays


def latencies(folder, short, long):
    from fujiedit.gui.application import start_application

    sys.path.append(str(Path(__file__).parents[1]))
    from tests.audio_rigs import NullSink

    application = start_application()
    window, playback = open_editor(application, short)
    delay = edit_to_samples(application, window, playback, [(0.0, 10.0)] * EDITS)
    report("From an edit to all samples of 10 s, 95th percentile", delay, "ms")
    bare = bare_overlap_add(window.document.recording, window.document.utterance.track)
    report("Praat's bare overlap-add of those", bare, "ms")
    if NullSink.is_installed():
        sink = NullSink(folder, window.document.recording.rate)
        os.environ.update(sink.environment)
        sink.start()
        try:
            delays = switch_delays(application, window, playback, sink)
        finally:
            playback.release()
            sink.stop()
        report("From a switch until only the new source sounds, median", np.median(delays), "ms")
        report("The slowest switch", max(delays), "ms")
    window.document.close()
    window.close()
    window, playback = open_editor(application, long)
    same, fresh = [(300.0, 305.0)] * EDITS, [(30.0 + 13 * n, 35.0 + 13 * n) for n in range(EDITS)]
    for what, spans in (("a 5 s selection", same), ("5 s never played before", fresh)):
        delay = edit_to_samples(application, window, playback, spans)
        report(f"In 10 minutes, from an edit to {what}, 95th percentile", delay, "ms")
    window.document.close()
    window.close()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, nargs="?", default=resource_folder() / "examples")
    files = parser.parse_args().folder.rglob("*")
    accuracy(sorted(path for path in files if path.suffix.lower() in (".flac", ".wav")))
    with tempfile.TemporaryDirectory() as folder:
        os.environ["FUJIEDIT_HOME"] = folder
        short, long = (write_speech(Path(folder, f"{s}.wav"), s) for s in (10, 600))
        latencies(folder, short, long)


if __name__ == "__main__":
    main()
