"""F0 in hum, by telephone and in short pieces, beside Praat's raw autocorrelation.

    python benchmarks/spoilt_speech.py FOLDER...

The reference is our track of each clean, whole recording in the folders. The script needs only
`measure_f0`, so it can be run on an earlier version for comparison.
"""

import argparse
import time
from functools import partial
from pathlib import Path

import numpy as np
import parselmouth
from measured import record
from pitch import FRAME, GROSS, RATE, f0_of
from scipy import signal

from fujiedit.formats.audio import read_recording
from fujiedit.model.arrays import nearest


def with_hum(hertz, decibels, samples, random, *, harmonics=1, drift=0.0, start=0.0):
    """The level is against the recording's. `start` is a share of its length."""
    times = np.arange(len(samples)) / RATE
    wander = drift * np.sin(1.5 * times + random.uniform(0, 7))
    phase = 2 * np.pi * np.cumsum(hertz * (1 + wander)) / RATE
    hum = sum(np.sin(k * phase + random.uniform(0, 7)) / k for k in range(1, harmonics + 1))
    hum *= samples.std() / hum.std() * 10 ** (decibels / 20)
    return samples + hum * (times >= start * times[-1])


def through_band(lowest, order, samples, _):
    band = signal.butter(order, (lowest, 3400), "band", fs=RATE, output="sos")
    return signal.sosfiltfilt(band, samples)


def through_channel(samples, random):
    """An elliptic filter with its delays, and noise 35 dB down."""
    band = signal.ellip(5, 0.5, 60, (300, 3400), "band", fs=RATE, output="sos")
    samples = signal.sosfilt(band, samples)
    return samples + random.normal(0, 0.018 * samples.std(), len(samples))


CONDITIONS = {
    "Clean": lambda samples, _: samples,
    "50 Hz at -10 dB": partial(with_hum, 50, -10),
    "60 Hz at -15 dB": partial(with_hum, 60, -15),
    "120 Hz, 5 harmonics, -15 dB": partial(with_hum, 120, -15, harmonics=5),
    "50 Hz, 20 harmonics, -5 dB": partial(with_hum, 50, -5, harmonics=20),
    "100 Hz, 6 harmonics, -10 dB, drifting 0.5%": partial(
        with_hum, 100, -10, harmonics=6, drift=0.005
    ),
    "83 Hz, 3 harmonics, -15 dB, from midway": partial(with_hum, 83, -15, harmonics=3, start=0.5),
    "300-3400 Hz, steep": partial(through_band, 300, 8),
    "300-3400 Hz, elliptic, with noise": through_channel,
    "200-3400 Hz, gentle": partial(through_band, 200, 2),
}


def praat_f0(samples):
    pitch = parselmouth.Sound(samples.astype(float), RATE).to_pitch_ac(0.01, 60)
    times = np.arange(len(samples) // FRAME) * FRAME / RATE
    return pitch.selected_array["frequency"][nearest(pitch.xs(), times)]


def compare(name, sounds, references):
    reference, row = np.concatenate(references), {"Condition": name}
    for heading, tracker in (("Ours", f0_of), ("Praat", praat_f0)):
        started = time.process_time()
        f0 = np.concatenate([tracker(sound) for sound in sounds])
        cost = 1e5 * (time.process_time() - started) / len(f0)
        voiced, both = np.sum(reference > 0), (f0 > 0) & (reference > 0)
        gross = np.mean(abs(f0[both] / reference[both] - 1) > GROSS)
        gained = (np.sum(f0 > 0) - both.sum()) / voiced
        row[heading] = f"{gross:.1%}, {1 - both.sum() / voiced:.1%}, {gained:.1%}"
        print(f"{heading}: {cost:.1f} ms of CPU time for a second")
    record("f0-spoilt", row)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", type=Path, nargs="+")
    sounds = []
    for folder in parser.parse_args().folders:
        for path in sorted(path for path in folder.iterdir() if path.suffix in (".wav", ".flac")):
            recording = read_recording(path)
            samples = signal.resample_poly(recording.samples, RATE, recording.rate)
            sounds.append(samples[: len(samples) // FRAME * FRAME])
    references = [f0_of(sound) for sound in sounds]
    print(f"{len(sounds)} recordings, {sum(map(len, sounds)) / RATE:.0f} s")
    random = np.random.default_rng(0)
    for name, spoil in CONDITIONS.items():
        compare(name, [spoil(sound, random) for sound in sounds], references)
    pieces = []
    for sound, f0 in zip(sounds, references, strict=True):
        cuts = np.cumsum(random.integers(50, 101, len(f0) // 100))
        pieces += [*zip(np.split(sound, cuts * FRAME), np.split(f0, cuts), strict=True)][:-1]
    compare("Cut into pieces of 0.5 to 1 s", *zip(*pieces, strict=True))


if __name__ == "__main__":
    main()
