"""The examples in a folder: saved parameters where there are any, and extracted ones elsewhere."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from fujiedit.collection.entry import Entry
from fujiedit.collection.listing import collect
from fujiedit.collection.opening import open_entry
from fujiedit.collection.rules import check_rule, key_of
from fujiedit.errors import AmbiguousFileError, FileError, FujieditError, counted, naming
from fujiedit.extraction.running import extract
from fujiedit.extraction.settings import Settings
from fujiedit.formats.measuring import with_f0
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.formats.pac import NOTABLE_SHIFT, pac_shift
from fujiedit.model.commands import DEFAULT_GAMMA, Parameters
from fujiedit.model.utterance import Utterance
from fujiedit.prediction.examples import Example, script_of
from fujiedit.prediction.settings import CorpusSettings

_DEFAULTS, _EXTRACTION = CorpusSettings(), Settings()


@dataclass(frozen=True)
class Gathered:
    """The usable utterances of a folder, how many had to be extracted, and what else was found."""

    examples: tuple[Example, ...]
    extracted: int
    warnings: tuple[str, ...]

    @property
    def summary(self) -> str:
        count, groups = len(self.examples), sum(len(e.script.groups) for e in self.examples)
        return (
            f"{counted(count, 'utterance')} with {counted(groups, 'accent group')}:"
            f" {count - self.extracted} with saved parameters, {self.extracted} extracted now"
        )


def gather(
    source: Path | str | Sequence[Entry],
    settings: CorpusSettings = _DEFAULTS,
    *,
    split: str = "",
    extraction: Settings = _EXTRACTION,
    options: ReadOptions = NO_OPTIONS,
    progress: Callable[[float], None] | None = None,
) -> Gathered:
    """Read every utterance in and below a folder, or some entries. Nothing is written.

    `split` is the rule that keeps utterances together in cross-validation. One that cannot be
    used gives a warning. `progress` takes the fraction that is done.
    """
    for rule in (settings.style, settings.speaker):
        check_rule(rule, is_kept=True)
    check_rule(split)
    if isinstance(source, Path | str):
        found = collect([source], options=options)
        entries, warnings = found.entries, found.warnings
    else:
        entries, warnings = list(source), []
    examples, problems, extracted = [], [], 0
    for number, entry in enumerate(entries):
        if progress:
            progress(number / len(entries))
        try:
            with naming(entry.path):
                opened = open_entry(entry, options)
                warnings += opened.warnings
                saved = saved_parameters(opened.utterance)
                examples.append(_example(opened.utterance, saved, settings, split, extraction))
            extracted += saved is None
        except AmbiguousFileError:
            raise
        except FileError as error:
            problems.append(error)
    if not examples:
        cause = problems[0] if problems else "it takes recordings or F0 tracks with label files"
        raise FujieditError(f"there is nothing to learn from; {cause}")
    warnings += [f"{problem}; left out" for problem in problems]
    return Gathered(tuple(examples), extracted, tuple(warnings))


def saved_parameters(utterance: Utterance) -> Parameters | None:
    """Return the active version, or if that is a prediction, the latest one that is a fit."""
    fits = [v for v in utterance.versions if v.parameters.commands and not v.is_prediction]
    fits.sort(key=lambda version: (version.name == utterance.active, version.edited))
    return fits[-1].parameters if fits else None


def _example(
    utterance: Utterance,
    saved: Parameters | None,
    settings: CorpusSettings,
    split: str,
    extraction: Settings,
) -> Example:
    # What is quick to fail comes before measuring and extracting.
    script, key = script_of(utterance, settings), key_of(utterance, split)
    utterance = with_f0(utterance)
    if utterance.track is None and saved is None:
        raise FujieditError("it needs saved parameters, an F0 track or a recording")
    if utterance.track is not None:
        times = utterance.track.voiced_times
        if not ((times > script.start) & (times < script.end)).any():
            raise FujieditError("there is no voiced frame within its labels")
    parameters = saved or extract(replace(utterance, versions=()), extraction)
    if pac_shift(parameters) >= NOTABLE_SHIFT:
        from fujiedit.extraction.refining import convert_convention

        parameters = convert_convention(parameters, "pulse", gamma=DEFAULT_GAMMA)
    flagged = utterance.status == "flagged"
    return Example(utterance.name, script, parameters, utterance.track, key, flagged)
