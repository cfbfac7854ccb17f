"""How quick and how small the window stays with an hour of items, and with sibling folders.

    xvfb-run -s "-screen 0 1366x768x24" python benchmarks/collection.py [hour] [siblings]

The hour is the example sentences over and over, at 44.1 kHz, with their words and phones and a
tier of items. Memory is read from /proc, and so is reported on Linux only.
"""

import os
import shutil
import sys
import tempfile
import time
from collections import defaultdict
from functools import partial
from itertools import cycle
from pathlib import Path

import numpy as np
from measured import record_figure

from fujiedit.collection.listing import Layout, collect
from fujiedit.formats.audio import read_recording, write_wav
from fujiedit.formats.labels.textgrid import write_textgrid
from fujiedit.formats.reading import read_tiers
from fujiedit.model.labels import Label, Tier
from fujiedit.paths import resource_folder

RATE, SECONDS, PAUSE = 44100, 3600, 0.8
STEPS, FITTED = 30, 12
SPEAKERS, EACH = 15, 1000
EXAMPLES = sorted((resource_folder() / "examples").glob("*.flac"))
report = partial(record_figure, "collection")


def write_hour(path):
    import soundfile

    sentences = []
    for source in EXAMPLES:
        sound = read_recording(source)
        times = np.arange(round((sound.duration + PAUSE) * RATE)) / RATE
        samples = np.interp(
            times * sound.rate, np.arange(len(sound.samples)), sound.samples, right=0
        )
        tiers = read_tiers(source.with_suffix(".TextGrid"))
        sentences.append((np.rint(32767 * samples).astype(np.int16), sound.duration, tiers))
    labels, now = defaultdict(list), 0.0
    with soundfile.SoundFile(path, "w", RATE, 1, "PCM_16") as file:
        for number, (samples, duration, tiers) in cycle(enumerate(sentences, 1)):
            if now >= SECONDS:
                break
            file.write(samples)
            labels["items"].append(Label(now, now + duration, f"sentence {number}"))
            for tier in tiers:
                labels[tier.name] += [
                    Label(now + x.start, now + x.end, x.text) for x in tier.labels
                ]
            now += len(samples) / RATE
    tiers = tuple(Tier(name, tuple(own)) for name, own in labels.items())
    write_textgrid(path.with_suffix(".TextGrid"), tiers, duration=now)
    return path


def write_siblings(folder):
    """All are links to one short recording, its labels and its text."""
    folder.mkdir()
    write_wav(folder / "a.wav", read_recording(EXAMPLES[1]))
    for suffix in (".TextGrid", ".txt"):
        shutil.copy(EXAMPLES[1].with_suffix(suffix), folder / f"a{suffix}")
    for kind, suffix in (("audio", ".wav"), ("aligned", ".TextGrid"), ("txt", ".txt")):
        for speaker in range(SPEAKERS):
            (place := folder / "corpus" / kind / f"spk{speaker}").mkdir(parents=True)
            for number in range(EACH):
                os.link(folder / f"a{suffix}", place / f"s{number:04}{suffix}")
    return folder / "corpus"


class Memory:
    """The peak of each process, from the window down to the workers' own workers."""

    def __init__(self):
        self.peaks = {}

    def look(self, process=None):
        process = process or os.getpid()
        try:
            status = Path(f"/proc/{process}/status").read_text()
            self.peaks[process] = int(status.split("VmHWM:")[1].split()[0]) / 1024
            children = [p.read_text() for p in Path(f"/proc/{process}/task").glob("*/children")]
        except (OSError, IndexError):
            return
        for child in " ".join(children).split():
            self.look(int(child))


def shown_window(application):
    from fujiedit.gui.corpus.file_list import FileList
    from fujiedit.gui.features import build_window

    window = build_window()
    window.resize(1366, 740)
    window.show()
    application.processEvents()
    return window, window.findChild(FileList)


def measure_hour(application, folder):
    from fujiedit.corpus.base_policy import BasePolicy
    from fujiedit.corpus.fitting import FitOptions
    from fujiedit.gui.corpus.batch import Batch

    path, memory = write_hour(folder / "hour.wav"), Memory()
    window, files = shown_window(application)

    def wait(is_busy):
        while is_busy():
            application.processEvents()
            memory.look()
            time.sleep(0.005)

    def step_through(name):
        drawn, with_f0, used = [], [], []
        for _ in range(STEPS if name == "new" else FITTED - 1):
            before = window.lanes.grab().toImage()
            started, cpu = time.perf_counter(), time.process_time()
            window.action_table["corpus.next"].trigger()
            application.processEvents()
            drawn.append(time.perf_counter() - started)
            used.append(time.process_time() - cpu)
            wait(lambda: window.document.utterance.track is None)
            application.processEvents()
            with_f0.append(time.perf_counter() - started)
            assert window.lanes.grab().toImage() != before, "the next item was not drawn"
            assert window.document.utterance.track.voiced.any()
        report(f"Next {name} item, 95th percentile", 1000 * np.percentile(drawn, 95), "ms")
        print(f"  by CPU time: {1000 * np.percentile(used, 95):.0f} ms")
        if name == "new":
            report("Until its F0 is drawn too", 1000 * np.percentile(with_f0, 95), "ms")

    started = time.perf_counter()
    window.files.open_paths([path], layout=Layout(segments="items"))
    application.processEvents()
    rows = files.rows.all
    print(f"Listing {len(rows)} items and showing the first: {time.perf_counter() - started:.1f} s")
    wait(lambda: window.jobs.is_busy)
    files.open(rows[-STEPS - 1])
    wait(lambda: window.jobs.is_busy)
    step_through("new")
    window.action_table["fit.run"].trigger()
    wait(lambda: window.jobs.is_busy)
    assert window.files.save()
    batch, chosen = window.findChild(Batch), rows[-FITTED - 1 : -1]
    batch.start([row.entry for row in chosen], FitOptions(), BasePolicy("all"))
    wait(lambda: batch.is_running or files.is_reading)
    assert all(row.status == "automatic" for row in chosen)
    files.open(chosen[0])
    step_through("fitted")
    if memory.peaks:
        report("Peak memory, with the workers", sum(memory.peaks.values()), "MB")
    window.close()


def measure_siblings(application, folder):
    corpus = write_siblings(folder / "siblings")
    started, used = time.perf_counter(), time.process_time()
    entries = collect([corpus]).entries
    report("Pairing the sibling folders", time.perf_counter() - started, "s")
    print(f"  by CPU time: {time.process_time() - used:.1f} s")
    assert len(entries) == SPEAKERS * EACH
    assert all(len(entry.partners) == 2 for entry in entries)
    window, _ = shown_window(application)
    started, used = time.perf_counter(), time.process_time()
    window.files.open_paths([corpus])
    application.processEvents()
    report("Listing them in the window and showing the first", time.perf_counter() - started, "s")
    print(f"  by CPU time: {time.process_time() - used:.1f} s")
    assert window.document.utterance.tiers
    window.close()


def main():
    from fujiedit.gui.application import start_application

    parts = {"hour": measure_hour, "siblings": measure_siblings}
    with tempfile.TemporaryDirectory() as folder:
        os.environ["FUJIEDIT_HOME"] = folder
        application = start_application()
        for name in sys.argv[1:] or parts:
            parts[name](application, Path(folder))


if __name__ == "__main__":
    main()
