"""Writing the steps of a continuum as sound files, with their PAC files and a manifest."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from fujiedit.errors import FileError, FujieditError
from fujiedit.formats.audio import wav_bytes
from fujiedit.formats.pac import pac_text
from fujiedit.formats.safe_write import encoded
from fujiedit.listening.continuum import Step
from fujiedit.listening.manifest import ManifestRow, Stimulus, manifest_bytes, manifest_path
from fujiedit.listening.mixer import faded
from fujiedit.listening.sources import gain_against_clipping, sample_span
from fujiedit.listening.stimulus_set import write_set
from fujiedit.model.arrays import SEMITONES_PER_LN, Floats, Samples
from fujiedit.model.commands import DEFAULT_GAMMA, Parameters
from fujiedit.model.contour import REACH, contour
from fujiedit.model.recording import Recording
from fujiedit.model.track import F0Track
from fujiedit.praat.resynthesis import Resynthesizer, range_note

_NEGLIGIBLE_SEMITONES = 0.02


def stimulus_stems(name: str, steps: Sequence[Step]) -> list[str]:
    """Return file names without extension, padded with zeros so that they sort in step order."""
    if not name or "/" in name or "\\" in name:
        raise FujieditError(f"'{name}' cannot be the start of a file's name")
    width = max(2, len(str(max(steps[-1].numbers))))
    return ["_".join([name, *(f"{n:0{width}}" for n in step.numbers)]) for step in steps]


def stimulus_files(folder: Path, name: str, steps: Sequence[Step]) -> list[Path]:
    """Return every file that `write_stimuli` writes."""
    stems = stimulus_stems(name, steps)
    names = [f"{stem}{suffix}" for stem in stems for suffix in (".wav", ".PAC")]
    return [*(folder / file for file in names), manifest_path(folder, name)]


def write_stimuli(
    recording: Recording,
    track: F0Track,
    steps: Sequence[Step],
    folder: Path | str,
    *,
    name: str = "step",
    start: float = 0.0,
    end: float | None = None,
    inputs: Collection[Path] = (),
    overwrite: bool = False,
    progress: Callable[[float], object] | None = None,
) -> list[str]:
    """Write NAME_01.wav, NAME_01.PAC and so on, then their manifest. Return notes.

    If any step would clip, all are turned down alike. With `start` and `end` the stimuli are an
    excerpt, and their PAC files count time from its start. None of `inputs` is ever replaced,
    and `write_set` says when other files are.
    """
    folder, rate = Path(folder), recording.rate
    first, stop = sample_span(start, end, recording.duration, rate, recording.start)
    times = track.voiced_times[slice(*track.voiced_times.searchsorted([first / rate, stop / rate]))]
    if not len(times):
        raise FujieditError("there is no voiced frame, so there is no F0 to change")
    paths = stimulus_files(folder, name, steps)
    for path in paths:
        if path.exists() and any(map(path.samefile, inputs)):
            raise FileError(path, "the stimuli are made from this file, and would replace it")
    resynthesizer = Resynthesizer(recording, track)

    def render(step: Step, done: int) -> Samples:
        if progress:
            progress(done / (2 * len(steps)))
        samples = resynthesizer.render(step.melody, first, stop).samples
        return samples if len(samples) == len(recording.samples) else faded(samples, rate)

    # Rendering twice costs less than holding a thousand stimuli in memory.
    gain = min(gain_against_clipping(render(step, done)) for done, step in enumerate(steps))
    stems, duration = stimulus_stems(name, steps), (stop - first) / rate
    gain_db = round(20 * math.log10(gain), 2)

    def contents() -> Iterator[tuple[Path, bytes]]:
        rows = []
        for done, (stem, step) in enumerate(zip(stems, steps, strict=True), len(steps)):
            values = dict(zip(("step", "step2"), step.numbers, strict=False)) | step.values
            about = Stimulus(name, step.label, values)
            rows.append(row := ManifestRow(f"{stem}.wav", f"{stem}.PAC", about, gain_db))
            yield folder / row.file, wav_bytes(Recording(gain * render(step, done), rate))
            parameters = _excerpt(step.parameters, first / rate, stop / rate)
            yield folder / row.pac, encoded(pac_text(parameters, name=stem, duration=duration))
        yield paths[-1], manifest_bytes(rows)

    kept = write_set(paths[-1], paths, contents, overwrite=overwrite)
    return [*stimulus_notes(steps, times), *kept]


def stimulus_notes(steps: Sequence[Step], voiced_times: Floats) -> list[str]:
    """Return what the user should know before trusting these steps."""
    limited = next(filter(None, (range_note(step.melody, voiced_times) for step in steps)), None)
    notes = [limited] if limited else []
    with np.errstate(all="ignore"):
        first = steps[0].melody(voiced_times)
        apart = max(_distance(first, step.melody(voiced_times)) for step in steps)
        as_pac = (replace(s.parameters, gamma=DEFAULT_GAMMA, convention="pulse") for s in steps)
        shift = max(
            _distance(contour(parameters, voiced_times), step.melody(voiced_times))
            for step, parameters in zip(steps, as_pac, strict=True)
        )
    if apart < _NEGLIGIBLE_SEMITONES:
        notes.append("the steps do not differ anywhere that the sound is voiced")
    if shift > _NEGLIGIBLE_SEMITONES:
        notes.append(
            "PAC files cannot hold this gamma or its convention, so their contours are up to "
            f"{shift:.2f} semitones from the sounds"
        )
    return notes


def _distance(first: Floats, second: Floats) -> float:
    """Return the greatest distance in semitones between two series of F0."""
    return SEMITONES_PER_LN * float(abs(np.log(first / second)).max(initial=0))


def _excerpt(parameters: Parameters, start: float, end: float) -> Parameters:
    """Return the commands that bear on a stretch, with time counted from its start."""
    phrases = [
        replace(p, onset=p.onset - start)
        for p in parameters.phrases
        if p.onset < end and (not start or p.onset + REACH / p.alpha > start)
    ]
    accents = [
        replace(a, onset=a.onset - start, offset=a.offset - start)
        for a in parameters.accents
        if min(a.onset, a.offset) < end
        and (not start or max(a.onset, a.offset) + REACH / a.beta > start)
    ]
    return replace(parameters.with_commands([*phrases, *accents]), pac_lines=())
