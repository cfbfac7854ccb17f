"""How the search does on tones, bad F0, other time constants and long tracks.

    python benchmarks/search.py PLANTED [--tones FOLDER] [--rival FOLDER]
        [--speaker FOLDER PATTERN]...

PLANTED holds F0 tracks with their true commands in NAME.truth, a PAC file. The tracks of --tones
have Mandarin tone numbers in NAME.tones, and those of --rival another program's NAME.PAC. Each
--speaker names one speaker's tracks, to see how steady Fb is. Times are CPU times on one core.
"""

import argparse
import time
from pathlib import Path

import numpy as np
from measured import record
from threadpoolctl import threadpool_limits

from fujiedit.annotation.pauses import spoken
from fujiedit.annotation.slots import POLARITIES
from fujiedit.corpus.comparison import agreement, compare
from fujiedit.extraction import refining
from fujiedit.extraction.presets import load_preset
from fujiedit.extraction.running import extract
from fujiedit.extraction.settings import Settings
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.options import ReadOptions
from fujiedit.formats.reading import read_parameters, read_track
from fujiedit.model.arrays import SEMITONES_PER_LN, runs
from fujiedit.model.contour import contour, rmse
from fujiedit.model.editing import with_alpha, with_beta
from fujiedit.model.track import FRAME_STEP, F0Track
from fujiedit.model.utterance import Utterance


def utterance_of(f0):
    return Utterance("benchmark", F0Track.from_frames(np.arange(len(f0)) * FRAME_STEP, f0))


def with_octave_errors(f0, random):
    """Halve or double 30 to 200 ms of every fifth voiced stretch."""
    for first, stop in runs(f0 > 0):
        if random.random() < 0.2:
            start = random.integers(first, stop)
            f0[start : min(start + random.integers(3, 21), stop)] *= random.choice([0.5, 2.0])
    return f0


def with_creak(f0, random):
    """Make the last 120 ms of the last voiced stretch, and of every fifth, low and irregular."""
    stretches = runs(f0 > 0)
    for first, stop in stretches:
        if random.random() < 0.2 or stop == stretches[-1, 1]:
            creaky = f0[max(first, stop - 12) : stop]
            creaky *= random.uniform(0.45, 0.85, len(creaky))
    return f0


def without_creaky_frames(f0, random):
    """Unvoice what `with_creak` would spoil: no treatment of creak can do better."""
    return f0 * (with_creak(f0.copy(), random) == f0)


def detection(truths, fits):
    figures = agreement([compare(*pair) for pair in zip(truths, fits, strict=True)])
    return f"accent F1 {figures['accent_f1']:.3f}, phrase F1 {figures['phrase_f1']:.3f}"


def timed(function, *arguments):
    started = time.process_time()
    return function(*arguments), time.process_time() - started


def report_robustness(tracks, truths):
    fits, seconds = timed(lambda: [extract(utterance_of(track.f0)) for track in tracks])
    print(f"as they are: {detection(truths, fits)} (goal 0.97, 0.95)")
    print(f"  {sum(track.end for track in tracks) / seconds:.0f} times real time (goal 200)")
    errors = [
        np.log(f.base_frequency / t.base_frequency) for f, t in zip(fits, truths, strict=True)
    ]
    print(f"  median error of Fb {SEMITONES_PER_LN * np.median(np.abs(errors)):.2f} st")
    for spoil in (with_octave_errors, with_creak, without_creaky_frames):
        random = np.random.default_rng(0)
        fits = [extract(utterance_of(spoil(track.f0.copy(), random))) for track in tracks]
        print(f"{spoil.__name__.replace('_', ' ')}: {detection(truths, fits)}")


def report_time_constants(tracks, truths):
    for alpha, beta in ((1.5, 15.0), (2.0, 20.0), (3.0, 28.0)):
        fits, changed = [], [with_beta(with_alpha(truth, alpha), beta) for truth in truths]
        for track, old, new in zip(tracks, truths, changed, strict=True):
            f0 = track.f0 * contour(new, track.times) / contour(old, track.times)
            fits.append(extract(utterance_of(f0), Settings(estimate_time_constants=True)))
        quartiles = np.percentile([(fit.alpha, fit.beta) for fit in fits], [25, 50, 75], axis=0)
        alphas, betas = quartiles.round(1).T.tolist()
        print(
            f"alpha {alpha}, beta {beta}: quartiles {alphas}, {betas}; {detection(changed, fits)}"
        )


def report_long_track(tracks):
    utterance = utterance_of(np.resize(np.concatenate([track.f0 for track in tracks]), 60_000))
    fit, seconds = timed(extract, utterance)
    print(f"ten minutes: {600 / seconds:.0f} times real time (no lower than above)")
    utterance, accent = utterance.with_extraction(fit, ""), fit.accents[len(fit.accents) // 2]
    for function, *arguments in (
        (refining.extract_span, accent.onset - 2, accent.onset + 2),
        (refining.polish, [accent]),
        (refining.refit_amplitudes, [accent]),
    ):
        seconds = timed(function, utterance, Settings(), *arguments)[1]
        print(f"  {function.__name__} within them: {1000 * seconds:.0f} ms")


def has_polarities(fit, syllable):
    """Whether the tone's signs come in order, each for 30 ms of the syllable or just before it."""
    onsets, offsets, amplitudes, _ = fit.accent_table.T
    shared = np.minimum(offsets, syllable.end) - np.maximum(onsets, syllable.start - 0.05)
    remaining = np.sign(amplitudes[shared >= 0.03]).tolist()
    for sign in POLARITIES[syllable.text]:
        if sign not in remaining:
            return False
        remaining = remaining[remaining.index(sign) + 1 :]
    return True


def report_tones(folder):
    paths, options = sorted(folder.glob("*.f0_ascii")), ReadOptions(labels_ext=".tones")
    labelled = [open_utterance(path, options).utterance for path in paths]
    for name in ("without labels", "with labels"):
        found, errors, commands, syllables = [], [], 0, 0
        for utterance in labelled:
            given = utterance if name == "with labels" else Utterance("", utterance.track)
            fit, toned = extract(given, load_preset("mandarin")), spoken(utterance.tiers[0])
            found += [has_polarities(fit, label) for label in toned if POLARITIES[label.text]]
            errors.append(rmse(fit, utterance.track))
            commands, syllables = commands + len(fit.accents), syllables + len(toned)
        cells = {
            "Tones found": np.mean(found),
            "Commands a syllable": commands / syllables,
            "RMSE (st)": np.median(errors),
        }
        record("tones", {"Mandarin": name} | {key: f"{value:.2f}" for key, value in cells.items()})


def report_rival(folder):
    for path in sorted(folder.glob("*.PAC")):
        track = read_track(path.with_suffix(".f0_ascii"))
        fits = extract(Utterance("", track)), read_parameters(path)
        ours, theirs = (f"{rmse(f, track):.2f} st with {len(f.commands)} commands" for f in fits)
        print(f"{path.stem}: {ours}, against {theirs}")


def report_speaker(folder, pattern):
    tracks = [read_track(path) for path in sorted(Path(folder).glob(pattern))]
    bases = np.log([extract(Utterance("", track)).base_frequency for track in tracks])
    lows = [np.percentile(track.voiced_log_f0, 5) for track in tracks]
    print(
        f"{pattern}, {len(tracks)} tracks: Fb {np.exp(bases.mean()):.0f} Hz, standard deviation"
        f" {SEMITONES_PER_LN * bases.std():.1f} st; of the 5th percentile of F0,"
        f" {SEMITONES_PER_LN * np.std(lows):.1f} st"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("planted", type=Path)
    parser.add_argument(
        "--speaker", nargs=2, action="append", default=[], metavar=("FOLDER", "PATTERN")
    )
    parser.add_argument("--tones", type=Path, metavar="FOLDER")
    parser.add_argument("--rival", type=Path, metavar="FOLDER")
    arguments = parser.parse_args()
    paths = sorted(arguments.planted.glob("*.truth"))
    if not paths:
        parser.error(f"{arguments.planted} holds no .truth files")
    truths = [read_parameters(path) for path in paths]
    tracks = [read_track(path.with_suffix(".f0_ascii")) for path in paths]
    extract(utterance_of(tracks[0].f0))  # imports are no part of the speed
    report_robustness(tracks, truths)
    report_long_track(tracks)
    report_time_constants(tracks, truths)
    if arguments.tones:
        report_tones(arguments.tones)
    if arguments.rival:
        report_rival(arguments.rival)
    for folder, pattern in arguments.speaker:
        report_speaker(folder, pattern)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
