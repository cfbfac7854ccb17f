"""How exactly and how quickly files are read and written.

    python benchmarks/files.py [FOLDER]

FOLDER is searched for PAC files with the original extractor's trace beside them, and for texts in
Unicode, which are encoded again in legacy code pages. Times are CPU times.
"""

import argparse
import re
import tempfile
import time
from collections import Counter
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
from measured import record, record_figure

from fujiedit.collection.listing import collect
from fujiedit.errors import AmbiguousFileError, FileError
from fujiedit.formats.audio import write_wav
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.pac import pac_text
from fujiedit.formats.reading import read_file, read_parameters
from fujiedit.formats.recovery import discard_recovery, write_recovery
from fujiedit.formats.saving import save_utterance
from fujiedit.formats.text import decode
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import log_contour
from fujiedit.model.labels import Label, Tier
from fujiedit.model.recording import Recording
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance

UTTERANCES = 15_000
OUTCOMES = ("Right", "Right, with a warning", "Asked", "Wrong, with a warning", "Wrong")


@contextmanager
def timed(what):
    start = time.process_time()
    yield
    record_figure("file-speed", what, time.process_time() - start, "s", "CPU time")


def made_up(seconds):
    """Return an utterance with as many frames, labels and commands as speech has."""
    chance, times = np.random.default_rng(0), np.arange(100 * seconds) / 100
    f0, energy, voicing = chance.random((3, len(times)))
    track = F0Track.from_frames(times, 100 + f0, energy=energy, voicing=voicing)
    phones = tuple(Label(i / 12, (i + 1) / 12, "a") for i in range(12 * seconds))
    phrases = tuple(PhraseCommand(t, 0.3) for t in range(0, seconds, 2))
    accents = tuple(AccentCommand(i / 2, i / 2 + 0.2, 0.3) for i in range(2 * seconds))
    utterance = Utterance("take", track, (Tier("phones", phones),))
    return utterance.with_parameters(Parameters(90.0, phrases, accents))


def agreement_with_traces(folder):
    for trace_path in sorted(folder.rglob("*.4.txt")):
        path = trace_path.with_name(trace_path.name.replace(".4.txt", ".PAC"))
        trace, parameters = np.loadtxt(trace_path), read_parameters(path)
        close = abs(log_contour(parameters, trace[:, 0]) - trace[:, [5, 6, 9]].sum(axis=1)) <= 0.002
        same = pac_text(parameters, name="", duration=0).encode() == path.read_bytes()
        row = {
            "Length": f"{trace[-1, 0]:.1f} s",
            "Frames within 0.002 in ln F0": f"{close.sum()} of {len(close)}",
            "Without the last frame": f"{close[:-1].mean():.1%}",
            "Written again byte for byte": "yes" if same else "no",
        }
        record("traces", row)


def outcome(text, encoding):
    try:
        read, doubt = decode(text.encode(encoding), Path(), None)
    except AmbiguousFileError:
        return "Asked"
    return ("Right" if read == text else "Wrong") + (", with a warning" if doubt else "")


def code_pages(folder):
    texts = set()
    for path in (*folder.rglob("*.txt"), *folder.rglob("*.TextGrid")):
        with suppress(FileError):
            contents = read_file(path).contents
            texts.add(contents.text)
            texts.update(" ".join(x.text for x in tier.labels) for tier in contents.tiers)
    words = {word for text in texts for word in re.findall("[\u3000-\u9fff]{2}|\\w+", text)}
    scripts = {"cp1252": "[à-ÿ]", "gb2312": "^[^\u3040-\u30ff]*[\u4e00-\u9fff][^\u3040-\u30ff]*$"}
    for encoding, pattern in (scripts | {"shift-jis": "[\u3040-\u9fff]"}).items():
        for what, samples in {"sentences": texts, "single words": words}.items():
            counts = Counter(dict.fromkeys(OUTCOMES, 0))
            for text in samples:
                with suppress(UnicodeEncodeError):
                    if re.search(pattern, text):
                        counts[outcome(text, encoding)] += 1
            record("code-pages", {"Code page": f"{encoding}, {what}", **counts})


def large_folder(folder):
    save_utterance(made_up(10), folder / "take.fuji.json")
    write_wav(folder / "take.wav", Recording(np.zeros(160_000, np.float32), 16_000))
    for number in range(UTTERANCES):
        for suffix in (".wav", ".TextGrid", ".txt"):
            (folder / f"utterance_{number}{suffix}").touch()
    with timed(f"Listing {UTTERANCES:,} utterances of 3 files"):
        collect([folder])
    # Saving has listed the folder while it was small, which leaves nothing to reuse.
    for which in ("first", "next"):
        with timed(f"Opening the {which} utterance there"):
            open_utterance(folder / "take.wav")


def long_utterance(folder):
    path = folder / "take.fuji.json"
    saved = save_utterance(made_up(600), path)
    with timed("Saving a project of 10 minutes"):
        save_utterance(replace(saved.utterance, note="seen"), path, saved.stamps)
    with timed("Opening it"):
        open_utterance(path)
    with timed("Writing its recovery file"):
        recovery = write_recovery(saved.utterance, path, saved.stamps)
    discard_recovery(recovery)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    folder = parser.parse_args().folder
    if folder:
        agreement_with_traces(folder)
        code_pages(folder)
    import soundfile  # noqa: F401 (loaded before anything is timed)

    for measure in (large_folder, long_utterance):
        with tempfile.TemporaryDirectory() as scratch:
            measure(Path(scratch))


if __name__ == "__main__":
    main()
