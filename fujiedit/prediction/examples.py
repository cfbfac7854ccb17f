"""Utterances as something to learn from: what they share, and which fits are left out."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fujiedit.annotation.script import read_script
from fujiedit.annotation.units import Script
from fujiedit.collection.rules import key_of, tier_of
from fujiedit.errors import counted
from fujiedit.model.arrays import Floats
from fujiedit.model.commands import DEFAULT_ALPHA, DEFAULT_BETA, Parameters
from fujiedit.model.contour import log_contour, rmse
from fujiedit.model.track import FRAME_STEP, F0Track
from fujiedit.model.utterance import Utterance
from fujiedit.prediction.outputs import (
    AccentOutputs,
    PhraseOutputs,
    accent_outputs,
    phrase_outputs,
)
from fujiedit.prediction.settings import CorpusSettings
from fujiedit.prediction.voices import Voices, fit_voices

ALPHAS, BETAS = (0.1, 50.0), (1.0, 200.0)


@dataclass(frozen=True, eq=False)
class Example:
    """A script with its fitted commands, and the measured F0 if there is any.

    Examples with the same `split` key are never parted by cross-validation.
    """

    name: str
    script: Script
    parameters: Parameters
    track: F0Track | None = None
    split: str = ""
    flagged: bool = False

    @cached_property
    def phrases(self) -> PhraseOutputs:
        return phrase_outputs(self.script, self.parameters)

    @cached_property
    def accents(self) -> AccentOutputs:
        return accent_outputs(self.script, self.parameters)

    @cached_property
    def target(self) -> tuple[Floats, Floats]:
        """Times and ln F0: the voiced frames, or without a track the fit's contour in the words."""
        if self.track is not None:
            return self.track.voiced_times, self.track.voiced_log_f0
        times = np.concatenate([np.arange(w.start, w.end, FRAME_STEP) for w in self.script.words])
        return times, log_contour(self.parameters, times)

    def errors_of(self, predicted: Parameters) -> Floats:
        """Return how far a prediction lies above each frame of the target, in ln units."""
        times, log_f0 = self.target
        return log_contour(predicted, times) - log_f0


def script_of(
    utterance: Utterance,
    settings: CorpusSettings,
    *,
    style: str | None = None,
    speaker: str | None = None,
) -> Script:
    """Read an utterance's tiers and text. A `style` or `speaker` overrides the settings' rule."""
    ignored = [*settings.ignore.split(","), tier_of(settings.style), tier_of(settings.speaker)]
    script = read_script(
        utterance.tiers,
        utterance.text,
        group_tier=settings.group_tier,
        words_tier=settings.word_tier,
        ignored=[name for name in ignored if name.strip()],
    )
    return replace(
        script,
        style=key_of(utterance, settings.style) if style is None else style,
        speaker=key_of(utterance, settings.speaker) if speaker is None else speaker,
    )


def usual_constants(examples: Sequence[Example]) -> Parameters:
    """Return parameters without commands, with the corpus's α and β and its use of signs."""
    alphas = [p.alpha for e in examples for p in e.parameters.phrases] or [DEFAULT_ALPHA]
    accents = [accent for example in examples for accent in example.parameters.accents]
    betas = [accent.beta for accent in accents] or [DEFAULT_BETA]
    # A PAC file shows that negative commands are meant only by having many.
    many_negative = sum(accent.amplitude < 0 for accent in accents) > 0.1 * len(accents)
    return Parameters(
        1.0,
        alpha=round(float(np.clip(np.median(alphas), *ALPHAS)), 4),
        beta=round(float(np.clip(np.median(betas), *BETAS)), 4),
        signed=many_negative or any(example.parameters.signed for example in examples),
    )


def has_fixed_base(examples: Sequence[Example]) -> bool:
    """Say whether the labeller has kept to one Fb for each voice."""
    voices = {(e.script.speaker, e.script.style) for e in examples}
    bases = {(e.script.speaker, e.script.style, e.parameters.base_frequency) for e in examples}
    return len(bases) == len(voices) < len(examples)


def base_voices(examples: Sequence[Example]) -> Voices:
    """Return the usual Fb of each voice's fits."""
    bases = np.log([example.parameters.base_frequency for example in examples])
    return fit_voices([e.script for e in examples], bases, exact=has_fixed_base(examples))


def fault_of(example: Example, settings: CorpusSettings) -> str:
    """Say why a fit is not one to learn from, or return "" (Hirose and colleagues, 3.3)."""
    if example.flagged:
        return "flagged in review"
    if example.track is not None and rmse(example.parameters, example.track) > settings.worst_rmse:
        return f"with an RMSE over {settings.worst_rmse:g} st"
    if _most_accents_in_a_word(example) > settings.most_accents:
        return f"with more than {counted(settings.most_accents, 'accent command')} in one word"
    return ""


def screened(examples: Sequence[Example], settings: CorpusSettings) -> tuple[list[Example], str]:
    """Return the good fits, and a sentence that says how many were left out by each rule."""
    faults = [fault_of(example, settings) for example in examples]
    good = [example for example, fault in zip(examples, faults, strict=True) if not fault]
    reasons = ", ".join(f"{n} {fault}" for fault, n in Counter(filter(None, faults)).items())
    summary = f"left out {len(examples) - len(good)} of {counted(len(examples), 'fit')}"
    return good, f"{summary}: {reasons}" if reasons else summary


def _most_accents_in_a_word(example: Example) -> int:
    # In a tone language every syllable has its own commands, and is as a rule a morpheme.
    words, parameters = example.script.words, example.parameters
    units = [s for word in words for s in word.syllables] if parameters.signed else words
    middles = np.sort(parameters.accent_table[:, :2].mean(axis=1))
    counts = np.diff(middles.searchsorted([(unit.start, unit.end) for unit in units]))
    return int(counts.max())
