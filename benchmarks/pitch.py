"""How right, how steady and how quick F0 measurement is, alone and among other voices.

    python benchmarks/pitch.py SPEECH [--every N] [--hour]

SPEECH has a folder of recordings for each corpus. In `de-emodb`, a name's first two digits are the
speaker. The script needs only `measure_f0`, so it can be run on an earlier version for comparison.
With --hour it measures one long file instead, made of the same speech; that needs Linux.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
import parselmouth
import soundfile
from measured import record, record_figure
from parselmouth.praat import call
from scipy import ndimage, signal

from fujiedit.formats.audio import read_recording
from fujiedit.model.arrays import runs
from fujiedit.model.recording import Recording
from fujiedit.pitch.tracker import measure_f0

RATE, FRAME = 16000, 160
GROSS = 0.2
SAME_SEMITONES = 0.5
DELAY, SPEED = 0.015, 1.01
MEASURE_FILE = """
import pathlib, sys, time, fujiedit
fujiedit.load(sys.argv[1])
status = pathlib.Path("/proc/self/status").read_text()
print(time.process_time(), status.split("VmHWM:")[1].split()[0])
"""


def read_speakers(folder, every):
    """Return each speaker's recordings at one rate, each a whole number of frames long."""
    speakers = defaultdict(list)
    for corpus in sorted(path for path in folder.iterdir() if path.is_dir()):
        paths = sorted(path for path in corpus.iterdir() if path.suffix in (".wav", ".flac"))
        is_emodb = corpus.name == "de-emodb"
        for path in (paths if is_emodb else paths[:12])[::every]:
            recording = read_recording(path)
            samples = signal.resample_poly(recording.samples, RATE, recording.rate)
            speaker = corpus.name + (path.name[:2] if is_emodb else "")
            speakers[speaker].append(np.pad(samples, (0, -len(samples) % FRAME)))
    return speakers


def f0_of(samples):
    return measure_f0(Recording(samples.astype(np.float32), RATE)).f0


def f0_in_join(sounds, gap):
    """Measure sounds joined with `gap` seconds of silence, and return the F0 of each."""
    padded = [np.pad(sound, (0, round(gap * RATE))) for sound in sounds]
    starts = np.cumsum([len(sound) // FRAME for sound in padded])[:-1]
    parts = np.split(f0_of(np.concatenate(padded)), starts)
    return [part[: len(sound) // FRAME] for part, sound in zip(parts, sounds, strict=True)]


def semitones(f0, other):
    return abs(12 * np.log2(np.maximum(f0, 1) / np.maximum(other, 1)))


def median_f0(samples):
    """By Praat alone, so that every version of the tracker is given the same joins."""
    return call(
        parselmouth.Sound(samples.astype(float), RATE).to_pitch(),
        "Get quantile",
        0,
        0,
        0.5,
        "Hertz",
    )


def joins(speakers):
    everyone = [sound for sounds in speakers.values() for sound in sounds]
    alone = {id(sound): f0_of(sound) for sound in everyone}
    mixed = [everyone[index] for index in np.random.default_rng(0).permutation(len(everyone))]
    # The lowest voice takes turns with the highest, the next lowest with the next highest, ...
    by_height = sorted(speakers.values(), key=lambda own: median_f0(own[0]))
    dialogues = [
        [sound for turn in zip(low, high, strict=False) for sound in turn]
        for low, high in zip(by_height[: len(by_height) // 2], by_height[::-1], strict=False)
    ]
    for name, groups, gap, decibels in (
        ("Each speaker's own utterances", speakers.values(), 0.5, 0),
        ("All speakers, shuffled", [mixed], 0.5, 0),
        ("The same, every other one 30 dB down", [mixed], 0.5, 30),
        ("A low and a high voice in turn", dialogues, 0.5, 0),
        ("The same, one of them 20 dB down", dialogues, 0.5, 20),
        ("Those two with no gap", dialogues, 0, 0),
        ("With no gap, and one 20 dB down", dialogues, 0, 20),
    ):
        kept, added = [], []
        for group in groups:
            sounds = [sound * 10 ** (-decibels / 20 * (n % 2)) for n, sound in enumerate(group)]
            for sound, f0 in zip(group, f0_in_join(sounds, gap), strict=True):
                own = alone[id(sound)]
                kept.append(np.mean(semitones(f0, own)[own > 0] < SAME_SEMITONES))
                added.append(np.sum((f0 > 0) & (own == 0)) / np.sum(own > 0))
        row = {
            "Joined": name,
            "Least kept": f"{min(kept):.0%}",
            "Utterances under 95%": f"{np.sum(np.array(kept) < 0.95)} of {len(kept)}",
            "Frames gained": f"{np.mean(added):.1%}",
        }
        record("f0-joins", row)


def steadiness(sounds):
    same, differing, jumps, frames = [], 0, 0, 0
    for sound in sounds:
        track = measure_f0(Recording(sound, RATE))
        late = np.pad(sound, (round(DELAY * RATE), 0))
        other = measure_f0(Recording(late, round(RATE * SPEED)))
        again = other.f0_at((track.times + DELAY) / SPEED) / SPEED
        both = ndimage.binary_erosion(track.voiced & (again > 0))
        same.extend(semitones(track.f0, again)[both])
        # The frames fall elsewhere, so an edge of voicing may move by one without any fault.
        moved = [stop - first for first, stop in runs(track.voiced != (again > 0))]
        differing += sum(length for length in moved if length > 1)
        jumps += np.sum(semitones(track.f0, again)[both] > 1)
        frames += track.voiced.sum()
    record_figure("f0", "15 ms later and 1% faster: voicing differs", 100 * differing / frames, "%")
    record_figure("f0", "F0 then differs by over 1 st", 100 * jumps / frames, "%")
    record_figure("f0", "Its difference, 95th percentile", np.percentile(same, 95), "st")


def synthesise(samples, random, *, final_rise):
    """Return speech with a recording's formants, loudness and voicing, and its known F0.

    The melody is the recording's, smoothed, as Praat's cross-correlation measures it. The source
    is a train of glottal pulses with jitter, shimmer and breath, and noise where there is no voice.
    """
    sound = parselmouth.Sound(samples.astype(float), RATE)
    times = np.arange(len(samples) // FRAME) * FRAME / RATE
    pitch = sound.to_pitch_cc(0.01, 65, pitch_ceiling=600)
    rough = np.interp(times, pitch.xs(), pitch.selected_array["frequency"] > 0) > 0.5
    voiced = ndimage.binary_opening(rough, np.ones(5))
    found = pitch.selected_array["frequency"]
    known = ndimage.median_filter(np.log(found[found > 0]), 15, mode="mirror")
    melody = ndimage.gaussian_filter1d(np.interp(times, pitch.xs()[found > 0], known), 2)
    if final_rise:
        last = times[np.flatnonzero(voiced)[-30:]]
        melody += np.interp(times, last, np.linspace(0, np.log(2.5), len(last)))
    melody = np.exp(melody).clip(max=750)

    clock = np.arange(len(samples)) / RATE
    jitter = 1 + 0.01 * random.normal(size=len(times))
    phase = np.cumsum(np.interp(clock, times, melody * jitter)) / RATE
    # A sum of all harmonics below the Nyquist frequency, in closed form.
    half_angle = np.pi * (phase % 1) + 1e-9
    harmonics = np.floor(RATE / 2 / np.interp(clock, times, melody))
    pulses = np.sin((2 * harmonics + 1) * half_angle) / np.sin(half_angle) - 1
    shimmer = 1 + 0.08 * random.normal(size=int(phase[-1]) + 2)
    pulses *= shimmer[np.rint(phase).astype(int)] / np.sqrt(2 * harmonics)
    gate = np.interp(clock, times, voiced)
    source = gate * pulses + (1 - 0.8 * gate) * random.normal(size=len(clock))
    formants = call(sound, "To LPC (autocorrelation)", 16, 0.025, 0.005, 50)
    speech = call([formants, parselmouth.Sound(source, RATE)], "Filter", False)
    call(speech, "De-emphasize (in-place)", 50)
    speech = signal.sosfilt(signal.butter(2, 60, "high", fs=RATE, output="sos"), speech.values[0])
    power = [ndimage.gaussian_filter1d(s**2, FRAME) + 1e-14 for s in (samples, speech)]
    return speech * np.sqrt(power[0] / power[1]), melody * voiced


def gross_errors(sounds):
    random = np.random.default_rng(0)
    plain = [synthesise(sound, random, final_rise=False) for sound in sounds]
    rising = [synthesise(sound, random, final_rise=True) for sound in sounds]
    band = signal.butter(4, (300, 3400), "band", fs=RATE, output="sos")
    room = np.append(1, 0.02 * random.normal(size=4800) * 1e-3 ** np.linspace(0, 1, 4800))
    for name, pairs, spoil in (
        ("As it is", plain, None),
        ("With a final rise of 16 st", rising, None),
        ("In noise 10 dB down", plain, lambda s: s + random.normal(0, 0.32 * s.std(), len(s))),
        ("In a reverberant room", plain, lambda s: signal.fftconvolve(s, room)[: len(s)]),
        ("By telephone", plain, lambda s: signal.sosfilt(band, s)),
        ("Joined", plain, None),
    ):
        spoilt = [spoil(sound) if spoil else sound for sound, _ in pairs]
        f0 = np.concatenate(f0_in_join(spoilt, 0.5) if name == "Joined" else [*map(f0_of, spoilt)])
        truth = np.concatenate([known for _, known in pairs])
        both = (f0 > 0) & (truth > 0)
        row = {
            "Synthesised speech": name,
            "Gross errors": f"{np.mean(abs(f0[both] / truth[both] - 1) > GROSS):.2%}",
            "Voiced frames lost": f"{np.mean(f0[truth > 0] == 0):.1%}",
            "Unvoiced frames with F0": f"{np.mean(f0[truth == 0] > 0):.1%}",
        }
        record("f0-errors", row)


def hour(sounds):
    speech = signal.resample_poly(np.concatenate(sounds), 441, 160).clip(-1, 1)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "hour.wav")
        with soundfile.SoundFile(path, "w", 44100, 1, "PCM_16") as file:
            while file.frames < 3600 * 44100:
                file.write(speech[: 3600 * 44100 - file.frames])
        # A process of its own, whose high-water mark is that of the measurement alone.
        found = subprocess.run(
            [sys.executable, "-c", MEASURE_FILE, path], check=True, capture_output=True, text=True
        )
    seconds, kilobytes = map(float, found.stdout.split())
    record_figure("f0", "CPU time for an hour at 44.1 kHz", seconds, "s")
    record_figure("f0", "Its peak memory", kilobytes / 1e3, "MB")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("speech", type=Path)
    parser.add_argument("--every", type=int, default=1, help="take only every Nth recording")
    parser.add_argument("--hour", action="store_true", help="time and memory for a long file")
    arguments = parser.parse_args()
    speakers = read_speakers(arguments.speech, arguments.every)
    sounds = [sound for own in speakers.values() for sound in own]
    if arguments.hour:
        hour(sounds)
        return
    seconds = sum(map(len, sounds)) / RATE
    started = time.process_time()
    for sound in sounds:
        f0_of(sound)
    cost = 1000 * (time.process_time() - started) / seconds
    print(f"{len(sounds)} recordings, {seconds:.0f} s")
    record_figure("f0", "CPU time for a second of speech", cost, "ms")
    joins(speakers)
    steadiness(sounds)
    gross_errors(sounds)


if __name__ == "__main__":
    main()
